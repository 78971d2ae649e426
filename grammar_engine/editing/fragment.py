"""The shortest sentence around a piece of text."""

from dataclasses import dataclass

from grammar_engine.grammar.wording import quoted
from grammar_engine.syntax.fragments import read_fragment
from grammar_engine.syntax.language import Language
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


def complete_fragment(language: Language, text: str) -> Completion:
    parser, pieces, fits = read_fragment(text, language.dfa, language.substring_tables())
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
