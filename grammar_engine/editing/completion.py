"""What can come next at a place in a document: tokens, whole statements, and the rest of the current one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from typing import Literal

from grammar_engine.editing.finishing import rest_of_statement
from grammar_engine.editing.templates import Margins, Part, as_text, parts_of
from grammar_engine.grammar.flat import END
from grammar_engine.grammar.graphs import members_of
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.blocks import indentation
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.cursor import path_to_token
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.tree import NO_NODE, TOKEN
from grammar_engine.syntax.words import gap_between

_WORD = re.compile(r"[^\W\d]\w*")
_MAX_ERRORS = 1000
_MAX_FORMS = 3
_LINES_SEARCHED = 200


@dataclass(frozen=True, slots=True)
class Suggestion:
    parts: tuple[Part, ...]
    kind: Literal["finish", "keyword", "sign", "placeholder", "statement"]
    """A placeholder is the name of a token that has many spellings."""
    start: int
    """It replaces the text from here to the cursor."""

    @property
    def label(self) -> str:
        return " ".join(as_text(self.parts).split())


def suggestions(document: Document, offset: int) -> list[Suggestion]:
    """The likeliest come first."""
    tree, layout = document.parser.tree, document.language.dfa.lexicon.layout
    earlier = [*takewhile(lambda problem: problem.start < offset, islice(document.each_error(), _MAX_ERRORS))]
    if earlier and earlier[-1].hides_the_rest:
        return []

    def after(position: int, start: int, column: int = -1) -> list[Suggestion]:
        since = max((problem.end for problem in earlier if problem.end < position), default=None)
        # A repair may have guessed the context wrong, so we add what can follow the text since the error anywhere.
        more = 0 if since is None else document.fragments.acceptable_after(since, position)
        return list(_after(document, position, start, _context_at(document, position, column), more))

    if not offset:
        return after(0, 0)
    path, position = path_to_token(tree, offset - 1)
    token = path[-1]
    start, end = position + tree.padding(token), position + tree.width(token)
    if offset <= start:
        return [] if is_in_comment(document, token, position, offset) else after(position, offset)
    typed = document.source.slice(start, offset)
    if layout and tree.symbol(token) == layout.newline:
        line = typed.rpartition("\n")[2]  # The token holds blank lines and comments.
        return [] if line.strip() else after(end, offset, len(line.replace("\t", " " * layout.tab_width)))
    fits = document.parser.contexts.advance(_context_at(document, position), tree.symbol(token)) != REJECTED
    is_whole = offset == end and tree.kind(token) == TOKEN and fits
    found = [
        _in_case_of(document, typed, suggestion)
        for suggestion in after(position, start)
        if not suggestion.parts[0].is_placeholder
        and suggestion.label.casefold().startswith(typed.casefold())
        and (_WORD.fullmatch(typed) or not is_whole or (suggestion.kind == "sign" and suggestion.label != typed))
    ]
    if is_whole or (offset == end and tree.symbol(token) > END and not found):
        is_word_begun = bool(found and _WORD.fullmatch(typed))
        following = [each for each in after(end, end) if not is_word_begun or len(each.parts) == 1]
        found += [_kept_apart(document, typed, suggestion) for suggestion in following]
    return found


def _in_case_of(document: Document, typed: str, suggestion: Suggestion) -> Suggestion:
    """Where the language ignores case, keywords follow a start in capitals."""
    patterns = (terminal.pattern for terminal in document.language.grammar.terminals)
    if not typed.isupper() or not any(
        each and each.text == suggestion.parts[0].text and "i" in each.flags for each in patterns
    ):
        return suggestion
    return replace(
        suggestion, parts=tuple(part if part.is_placeholder else Part(part.text.upper()) for part in suggestion.parts)
    )


def _context_at(document: Document, position: int, column: int = -1) -> int:
    return document.parser.context_after(document.parser.path_before(position), column)


def _after(document: Document, position: int, start: int, context: int, more: int) -> Iterator[Suggestion]:
    """What can follow the token that ends at a position, and some more terminals."""
    language, contexts = document.language, document.parser.contexts
    grammar, layout = language.grammar, language.dfa.lexicon.layout
    acceptable = contexts.acceptable(context)
    margins = _margins(document, start)
    if finish := _finish(document, position, start, margins):
        yield Suggestion(tuple(finish), "finish", start)
    for number in members_of(acceptable) + members_of(more & ~acceptable):
        literal = grammar.literal(number)
        is_blank = (literal and literal.isspace()) or (layout and number == layout.newline)
        if number == END or grammar.terminals[number].pattern is None or is_blank:
            continue
        kind: Literal["keyword", "sign"] = "keyword" if _WORD.match(literal or "") else "sign"
        yield Suggestion(
            (Part(literal or grammar.name(number), not literal),), kind if literal else "placeholder", start
        )
    for number in filter(grammar.literal, members_of(acceptable)):
        forms: dict[object, tuple[int, ...]] = {}
        for production in sorted(
            (grammar.productions[each] for each in contexts.started(context, number)), key=lambda p: len(p.rhs)
        ):
            if len(production.rhs) > 1 and not production.is_prefix and not grammar.is_helper(production.lhs):
                forms.setdefault(production.span, production.rhs)
        for rhs in islice(forms.values(), _MAX_FORMS):
            parts = parts_of(language, list(rhs), margins)
            is_enclosing = not parts[-1].is_placeholder and len(parts) > 1
            if is_enclosing or (_WORD.match(parts[0].text) and len(parts) > 1):
                yield Suggestion(tuple(parts), "statement", start)


def _finish(document: Document, position: int, start: int, margins: Margins) -> list[Part]:
    """A last closer goes on a line of its own, under its opener, if that is on an earlier line."""
    text, language = document.source, document.language
    symbols, opener = rest_of_statement(document, position)
    is_below = bool(symbols) and text.line_of(opener) < text.line_of(position) == text.line_of(start)
    if is_below and language.grammar.literal(symbols[-1]) not in (None, ")", "]", ";"):
        closer = Part(
            margins.line_break + indentation(text, opener) + as_text(parts_of(language, symbols[-1:], margins))
        )
        return [*parts_of(language, symbols[:-1], margins), closer] if len(symbols) > 1 else []
    parts = parts_of(language, symbols, margins)
    return parts if len(parts) > 1 else []


def _margins(document: Document, offset: int) -> Margins:
    text = document.source
    margins = Margins(text.slice(text.line_end(0), text.line_start(1)) or "\n", indentation(text, offset))
    if document.language.dfa.lexicon.layout is None:
        return margins
    indents = (indentation(text, text.line_start(line)) for line in range(_LINES_SEARCHED))
    return replace(margins, step=next(filter(None, indents), margins.step))


def _kept_apart(document: Document, typed: str, suggestion: Suggestion) -> Suggestion:
    """With a space before it, if it would otherwise run into the token before."""
    first = suggestion.parts[0]
    following = "x" if first.is_placeholder else first.text
    scanner = Scanner(document.language.dfa, StringSource(typed + following))
    scanner.scan(0)
    would_fuse = scanner.end != len(typed) or scanner.terminal < END or (typed[-1] + following[:1]).isalnum()
    if would_fuse or (suggestion.kind == "finish" and gap_between(typed, following)):
        return replace(suggestion, parts=(Part(" "), *suggestion.parts))
    return suggestion


def is_in_comment(document: Document, token: int, position: int, offset: int) -> bool:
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
    return scanner.terminal == END or scanner.start == 0
