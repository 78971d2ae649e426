"""The word that the cursor touches, which is what a completion replaces."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.cursor import path_to_token
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.tree import NO_NODE

_LONGEST_WORD = 200
_LETTERS = re.compile(r"\w*")
# One token that starts or ends with a letter or digit: `1.5`, `$total`, `is-empty?`.
_WORDLIKE = re.compile(r"\w\S*|\S*\w")


@dataclass(frozen=True, slots=True)
class CursorWord:
    position: int
    """Where the token before it ends."""
    start: int
    end: int
    typed: str
    """Its text up to the cursor."""


def word_at(document: Document, offset: int) -> CursorWord | None:
    """A word is a run of letters and digits, with all of each token or half-typed keyword that it is a part of."""
    text = document.source
    before = text.slice(max(0, offset - _LONGEST_WORD), offset)
    start = _word_start(document, offset - _letter_count(before[::-1]), offset)
    keyword_end = offset
    for keyword_start, end in _begun_keywords(document, before, offset):
        if start is None or keyword_start <= start:
            start, keyword_end = keyword_start, max(keyword_end, end)
    if start is None:
        return None
    position, _, token_end, terminal = _token_at(document, start)
    end = max(keyword_end, token_end) if _is_wordlike(document, start, token_end, terminal) else keyword_end
    end += _letter_count(text.slice(end, end + _LONGEST_WORD))
    return CursorWord(position, start, end, text.slice(start, offset))


def is_keyword(literal: str | None) -> bool:
    return any(map(str.isalpha, literal or ""))


def ignores_case(grammar: FlatGrammar, terminal: int) -> bool:
    pattern = grammar.terminals[terminal].pattern
    return pattern is not None and "i" in pattern.flags


def as_spelt(grammar: FlatGrammar, terminal: int, text: str) -> str:
    """A text as it compares with a terminal's spelling."""
    return text.lower() if ignores_case(grammar, terminal) else text


def context_at(document: Document, position: int, column: int = -1) -> int:
    return document.parser.context_after(document.parser.path_before(position), column)


def is_whole(document: Document, word: CursorWord) -> bool:
    """Whether the word could stay as it is: it is, or starts with, a whole token that fits."""
    contexts, context = document.parser.contexts, context_at(document, word.position)
    text = document.source.slice(word.start, word.end)
    _, _, end, terminal = _token_at(document, word.start)
    length = end - word.start
    if terminal <= END or contexts.advance(context, terminal) == REJECTED:
        scanner = Scanner(document.language.dfa, StringSource(text))
        length = scanner.end if scanner.scan_among(0, contexts.acceptable(context)) else 0
    return length > 0 and _letter_count(text[length - 1 : length + 1]) < 2


def is_in_comment(document: Document, offset: int) -> bool:
    if not offset:
        return False
    tree = document.parser.tree
    path, position = path_to_token(tree, offset - 1)
    comment = tree.first_child(path[-1])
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


def _word_start(document: Document, letters_start: int, offset: int) -> int | None:
    """Given where the letters before the cursor start."""
    if letters_start < offset:
        return min(letters_start, _token_at(document, letters_start)[1])
    if offset:
        _, start, end, terminal = _token_at(document, offset - 1)
        # A keyword such as `print(` ends in punctuation.
        is_past_keyword = offset == end and document.language.grammar.literal(terminal)
        if start < offset and _is_wordlike(document, start, end, terminal) and not is_past_keyword:
            return start
    if offset == document.source.length:
        return None
    _, start, end, terminal = _token_at(document, offset)
    is_before_letter = _letter_count(document.source.slice(offset, offset + 1)) > 0
    if is_before_letter or (start == offset and _is_wordlike(document, start, end, terminal)):
        return min(start, offset)
    return None


def _begun_keywords(document: Document, before: str, offset: int) -> Iterator[tuple[int, int]]:
    """The stretches around the cursor that spell the start of a keyword that fits, where that has a sign or space."""
    grammar, contexts = document.language.grammar, document.parser.contexts
    for terminal in range(grammar.terminal_count):
        literal = grammar.literal(terminal) or ""
        if literal.isidentifier() or not is_keyword(literal):
            continue
        literal = as_spelt(grammar, terminal, literal)
        for count in range(min(len(literal) - 1, len(before)), -1, -1):
            start = offset - count
            if start == document.source.length or not as_spelt(grammar, terminal, before).endswith(literal[:count]):
                continue
            written = as_spelt(grammar, terminal, document.source.slice(start, start + len(literal)))
            shared = next(written[:size] for size in range(len(written), -1, -1) if literal.startswith(written[:size]))
            if not shared:
                continue
            length = max(count, len(shared.rstrip()))
            position, token_start, _, first = _token_at(document, start)
            context = context_at(document, position)
            # The `<` of `<b>` may be a sign of its own.
            is_sign = not is_keyword(shared) and (not count or contexts.advance(context, first) != REJECTED)
            if token_start == start and not is_sign and contexts.advance(context, terminal) != REJECTED:
                yield start, start + length


def _token_at(document: Document, offset: int) -> tuple[int, int, int, int]:
    """Of the token that holds a character: where its padding starts, where its text starts and ends; its terminal."""
    tree = document.parser.tree
    path, position = path_to_token(tree, offset)
    return position, position + tree.padding(path[-1]), position + tree.width(path[-1]), tree.symbol(path[-1])


def _is_wordlike(document: Document, start: int, end: int, terminal: int) -> bool:
    if terminal <= END or end - start > _LONGEST_WORD:
        return False
    literal = document.language.grammar.literal(terminal)
    return is_keyword(literal) or bool(_WORDLIKE.fullmatch(document.source.slice(start, end)))


def _letter_count(text: str) -> int:
    """At its start."""
    match = _LETTERS.match(text)
    return match.end() if match else 0
