"""What ABNF's strings and numeric values mean."""

import re

from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.character_sets import LAST_CODE, CharacterSet
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.terms import Characters, Quoted
from grammar_engine.readers.token_stream import NotationError, Token

_BASES = {"b": (2, "[01]+", "binary"), "d": (10, "[0-9]+", "decimal"), "x": (16, "[0-9A-Fa-f]+", "hexadecimal")}
_MOST_DIGITS = LAST_CODE.bit_length()
_REPEATED_BASE = re.compile(r"(?<=[.-])%[bdxBDX]|(?<=[.-])[xX]")


def string_meaning(reading: Reading, token: Token) -> Quoted:
    has_prefix = token.text.startswith("%")
    value = token.text[3 if has_prefix else 1 : -1]
    if not has_prefix and token.text[0] != '"':
        mended = as_values(value) if '"' in value else f'"{value}"'
        reading.slip(token.span, "a string in ABNF stands in plain double quotes", mended)
    elif not value.isascii() or not value.isprintable():
        reading.slip(token.span, "a string can hold only printable ASCII characters", as_values(value))
    return Quoted(value, token.span, folds_case=token.text[:2].lower() != "%s")


def as_values(text: str) -> str:
    return "%x" + ".".join(f"{ord(each):02X}" for each in text)


def value_meaning(reading: Reading, token: Token) -> Quoted | Characters:
    """Raises NotationError."""
    text = _REPEATED_BASE.sub("", "%" + token.text[1:])
    if text[1:2].lower() not in _BASES:
        raise NotationError(token.span, 'after `%` comes `x`, `d` or `b` with a number, or `s` or `i` with a "string"')
    if "-" in text and ("." in text or text.count("-") > 1):
        raise NotationError(token.span, "a value is one range, as in `%x30-39`, or one series, as in `%x0D.0A`")
    numbers = re.split("[.-]", text[2:])
    codes = [_code(number, text[1].lower(), token) for number in numbers]
    if text != token.text:
        reading.slip(token.span, "a value names its base once, after a `%`", text)
    if "-" not in text:
        return Quoted("".join(map(chr, codes)), token.span)
    if codes[0] > codes[1]:
        reading.slip(token.span, "this range is empty, as it runs downwards", f"{text[:2]}{numbers[1]}-{numbers[0]}")
    return Characters(CharacterSet.of([(min(codes), max(codes))]), token.span)


def _code(number: str, letter: str, token: Token) -> int:
    base, digits, name = _BASES[letter]
    if not re.fullmatch(digits, number):
        found = f", not {quoted(number, 20)}" if number else ""
        raise NotationError(token.span, f"expected a {name} number in this value{found}")
    significant = number.lstrip("0") or "0"
    if len(significant) > _MOST_DIGITS or int(significant, base) > LAST_CODE:
        raise NotationError(token.span, f"this is past the last character of Unicode, which is `%x{LAST_CODE:X}`")
    return int(significant, base)
