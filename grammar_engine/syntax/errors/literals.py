"""Stricter spellings of a number or a string, which keep its value."""

import re
from typing import Final

from grammar_engine.grammar.wording import quoted

_NUMBER: Final = re.compile(r"(?:\+|(-))?(?=\.?[0-9])0*([0-9]*)(?:(\.)([0-9]*))?([eE][-+]?[0-9]+)?(?![\w.])")
_STRING: Final = re.compile(r'"(?:[^"\\]|\\.)*+"')
# Only plain words count as quoted within it, or two strings that lack an operator would.
_WITH_QUOTES: Final = re.compile(r'"(?:[^"\\]|\\.)*+(?:"\w[\w ]*+"(?:[^"\\]|\\.)*+)+"')


def other_spellings(text: str) -> list[tuple[str, str, str]]:
    """The literal that starts a text, another way to write it, and what would be wrong with the first."""
    found: list[tuple[str, str, str]] = []
    if number := _NUMBER.match(text):
        sign, whole, point, fraction, exponent = number.groups("")
        plain = sign + (whole or "0") + (point and f".{fraction or 0}") + exponent
        found.append((number[0], plain, f"this language does not write a number as {quoted(number[0])}"))
    if string := _STRING.match(text):
        found.append((string[0], string[0].replace("\t", "\\t"), "this string has a tab in it"))
    if string := _WITH_QUOTES.match(text):
        inside = re.sub(r'\\.|"', lambda part: '\\"' if part[0] == '"' else part[0], string[0][1:-1])
        found.append((string[0], f'"{inside}"', "a quote in this string ends it early"))
    return [each for each in found if each[0] != each[1]]
