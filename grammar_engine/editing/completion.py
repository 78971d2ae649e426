"""The tokens that can come next at a place in a document."""

import re
from dataclasses import dataclass
from typing import Literal

from grammar_engine.grammar.flat import END
from grammar_engine.grammar.graphs import members_of
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.cursor import path_to_token
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.tree import NO_NODE, TOKEN

_WORD = re.compile(r"[^\W\d]\w*")


@dataclass(frozen=True, slots=True)
class Suggestion:
    text: str
    kind: Literal["keyword", "sign", "placeholder"]
    """A placeholder is the name of a token that has many spellings."""
    start: int
    """It replaces the text from here to the cursor."""


def suggestions(document: Document, offset: int) -> list[Suggestion]:
    tree = document.parser.tree
    if not offset:
        return _next_tokens(document, 0, 0)
    path, position = path_to_token(tree, offset - 1)
    token = path[-1]
    start, end = position + tree.padding(token), position + tree.width(token)
    if offset <= start:
        return [] if _is_in_comment(document, token, position, offset) else _next_tokens(document, position, offset)
    typed = document.source.slice(start, offset)
    fits = document.parser.contexts.advance(_context_at(document, position), tree.symbol(token)) != REJECTED
    is_whole = offset == end and tree.kind(token) == TOKEN and fits
    found = [
        suggestion
        for suggestion in _next_tokens(document, position, start)
        if suggestion.kind != "placeholder"
        and suggestion.text.casefold().startswith(typed.casefold())
        and (suggestion.kind == "keyword" or not is_whole)
    ]
    if is_whole:
        following = _next_tokens(document, end, end)
        # After a word, another word would only make the first one longer.
        found += [suggestion for suggestion in following if suggestion.kind == "sign" or not typed[-1].isalnum()]
    return found


def _context_at(document: Document, position: int) -> int:
    return document.parser.context_after(document.parser.path_before(position))


def _next_tokens(document: Document, position: int, start: int) -> list[Suggestion]:
    found = []
    for number in members_of(document.parser.contexts.acceptable(_context_at(document, position))):
        terminal = document.language.grammar.terminals[number]
        if number == END or terminal.pattern is None:
            continue
        if not terminal.pattern.is_literal:
            found.append(Suggestion(terminal.name, "placeholder", start))
        elif terminal.pattern.text.strip():
            kind: Literal["keyword", "sign"] = "keyword" if _WORD.match(terminal.pattern.text) else "sign"
            found.append(Suggestion(terminal.pattern.text, kind, start))
    return found


def _is_in_comment(document: Document, token: int, position: int, offset: int) -> bool:
    tree = document.parser.tree
    comment = tree.first_child(token)
    while comment != NO_NODE:
        start, position = position + tree.padding(comment), position + tree.width(comment)
        if start < offset <= position:
            return offset < position or _would_grow(document, document.source.slice(start, position))
        comment = tree.thread(comment)
    return False


def _would_grow(document: Document, comment: str) -> bool:
    """True of a comment that runs to the end of its line, and false of one that has been closed."""
    scanner = Scanner(document.language.dfa, StringSource(comment + "x"))
    scanner.scan(0)
    return scanner.terminal == END
