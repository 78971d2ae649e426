"""The shortest sentence around a piece of text."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from grammar_engine.editing.completion.cursor_word import as_spelt, is_keyword
from grammar_engine.grammar.wording import quoted
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.fragments import Piece, read_fragment
from grammar_engine.syntax.language import Language
from grammar_engine.syntax.substring.parser import SubstringParser
from grammar_engine.syntax.words import written


class NoCompletionError(ValueError):
    """No sentence contains the text. The message names the token at fault."""


@dataclass(frozen=True, slots=True)
class Completion:
    """Tokens; what is missing and has many spellings is `‹Name›`."""

    before: list[str]
    tokens: list[str]
    after: list[str]
    ends_in_comment: bool


def complete_typed_text(language: Language, text: str) -> Completion:
    """As a fragment. If no sentence contains the text, its end may be a half-typed keyword."""
    try:
        return complete_fragment(language, text)
    except NoCompletionError:
        for finished in sorted(_with_keyword_finished(language, text), key=len):
            with suppress(NoCompletionError):
                return complete_fragment(language, finished)
        raise


def _with_keyword_finished(language: Language, text: str) -> Iterator[str]:
    grammar = language.grammar
    for terminal in range(grammar.terminal_count):
        literal = grammar.literal(terminal) or ""
        for count in range(1, min(len(literal), len(text) + 1)) if is_keyword(literal) else ():
            before, typed = text[:-count], text[-count:]
            cuts_word = before[-1:].isalnum() and typed[0].isalnum()
            if not cuts_word and as_spelt(grammar, terminal, typed) == as_spelt(grammar, terminal, literal[:count]):
                yield before + literal


def complete_fragment(language: Language, text: str) -> Completion:
    parser, pieces, fits = read_fragment(text, language.dfa, language.substring_tables())
    if not fits and (reading := _read_keywords_first(language, text)):
        (parser, pieces), fits = reading, True
    layout = language.dfa.lexicon.layout
    tokens = [
        written(language.grammar, symbol)
        if symbol >= 0 and (not text[start:end].strip() or (layout and symbol == layout.newline))
        else text[start:end]
        for symbol, start, end in pieces
    ]
    if not fits:
        before = f" after {quoted(' '.join(tokens[-6:-1]))}" if len(tokens) > 1 else ""
        raise NoCompletionError(f"{quoted(tokens[-1])} can stand nowhere{before}")
    shortest = language.shortest
    left, right = (
        [
            written(language.grammar, part)
            for symbol in side
            for part in shortest.sketch(symbol)
            if shortest.length[part]
        ]
        for side in parser.completion()
    )
    return Completion(left, tokens, right, bool(text[pieces[-1][2] if pieces else 0 :].strip()))


def _read_keywords_first(language: Language, text: str) -> tuple[SubstringParser, list[Piece]] | None:
    """With no context, the start of `read-only` is read as a name. In a sentence, maybe only the keyword fits there."""
    grammar = language.grammar
    literals = {each: grammar.literal(each) or "" for each in range(grammar.terminal_count)}
    compounds = sum(1 << each for each, word in literals.items() if is_keyword(word) and not word.isalpha())
    if not compounds or not language.dfa.is_contextual or language.dfa.lexicon.layout:
        return None
    parser, scanner = SubstringParser(language.substring_tables()), Scanner(language.dfa, StringSource(text))
    pieces: list[Piece] = []
    position = 0
    while position < len(text.rstrip()):
        acceptable = parser.acceptable()
        is_read = scanner.scan_among(position, acceptable & compounds) or scanner.scan_among(position, acceptable)
        if not is_read or scanner.end == position or not parser.feed((scanner.terminal,)):
            return None
        pieces.append((scanner.terminal, scanner.start, scanner.end))
        position = scanner.end
    return parser, pieces
