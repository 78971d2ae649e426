"""What GBNF's strings, classes and tokens mean."""

import re

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.character_sets import LAST_CODE, CharacterSet, escaped
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.terms import Characters, Quoted, Special
from grammar_engine.readers.token_stream import NotationError, Token

_CHARACTER = r"(?:\\x[0-9A-Fa-f]{2}|\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}|\\.|.)"
_IN_STRING = re.compile(_CHARACTER, re.DOTALL)
_IN_CLASS = re.compile(f"({_CHARACTER})(?:-({_CHARACTER}))?", re.DOTALL)
_ESCAPES = {"t": "\t", "r": "\r", "n": "\n"} | {each: each for each in '\\"[]-'}
_DIGIT_COUNTS = {"x": 2, "u": 4, "U": 8}
_CONTROLS = {"0": r"\x00", "a": r"\x07", "b": r"\x08", "v": r"\x0B", "f": r"\x0C", "^": r"\x5E"}
_SHORTHANDS = {"d": "0-9", "w": "a-zA-Z0-9_", "s": r" \t\r\n"}
_TOKEN_NUMBERS = re.compile(r"<\[[0-9]+(?:[,-][0-9]+)*\]>")


def string_meaning(reading: Reading, token: Token) -> Quoted:
    """Raises NotationError."""
    span = token.span
    if token.text[0] == "'":
        mended = re.sub(r'\\.|"', lambda match: match[0] if len(match[0]) > 1 else r"\"", token.text[1:-1])
        reading.slip(span, "a string in GBNF stands in double quotes", f'"{mended}"')
    pieces = _IN_STRING.finditer(reading.text, span.start + 1, span.end - 1)
    return Quoted("".join(_character(reading, Span(span.path, *piece.span())) for piece in pieces), span)


def class_meaning(reading: Reading, token: Token) -> Characters:
    """Raises NotationError."""
    span, is_negated = token.span, token.text.startswith("[^")
    ranges = []
    for piece in _IN_CLASS.finditer(reading.text, span.start + 1 + is_negated, span.end - 1):
        ends = [Span(span.path, *piece.span(group)) for group in (1, 2) if piece[group]]
        codes = [ord(_character(reading, end, is_in_class=True)) for end in ends]
        if codes[0] > codes[-1]:
            message = "this range is empty, as it runs downwards"
            reading.slip(Span(span.path, *piece.span()), message, f"{piece[2]}-{piece[1]}")
        ranges.append((min(codes), max(codes)))
    if not ranges:
        raise NotationError(span, r"this class has no characters; write `.` for any character, or `\]` for a bracket")
    members = CharacterSet.of(ranges)
    return Characters(members.complement() if is_negated else members, span)


def token_meaning(token: Token) -> Quoted | Special:
    """With no vocabulary, a token is its text, and any other token is a character where that text does not start."""
    text = token.text.removeprefix("!")
    if text.startswith("<["):
        if not _TOKEN_NUMBERS.fullmatch(text):
            raise NotationError(token.span, "expected the number of a token, as in `<[1000]>`")
        return Special(None, token.span)
    return Quoted(text, token.span) if text == token.text else Special(rf"(?!{escaped(text)})[\s\S]", token.span)


def _character(reading: Reading, span: Span, is_in_class: bool = False) -> str:
    piece = reading.text[span.start : span.end]
    if len(piece) == 1:
        return piece
    if len(piece) > 2:
        if int(piece[2:], 16) > LAST_CODE:
            raise NotationError(span, "this is past the last character of Unicode")
        return chr(int(piece[2:], 16))
    letter = piece[1]
    if letter in _DIGIT_COUNTS:
        raise NotationError(span, f"expected {_DIGIT_COUNTS[letter]} hexadecimal digits after {quoted(piece)}")
    if letter not in _ESCAPES:
        message = f"GBNF has no escape {quoted(piece)}"
        if letter in _SHORTHANDS and not is_in_class:
            raise NotationError(span, f"{message}; write {quoted(f'[{_SHORTHANDS[letter]}]')} outside the string")
        plain = f"\\{piece}" if letter.isalnum() else letter
        reading.slip(span, message, _SHORTHANDS.get(letter) or _CONTROLS.get(letter, plain))
    return _ESCAPES.get(letter, letter)
