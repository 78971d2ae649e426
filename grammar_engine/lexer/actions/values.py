"""C's operators and pure library functions, over values that may be unknown."""

import operator
import re
import string
from collections.abc import Callable
from typing import Any

from grammar_engine.grammar.lexer_model import FIRST_TOKEN, OWN_CHARACTER, Value

# While an action is surveyed without a text. `OWN_CHARACTER` is such a value too.
LATER = " known with the text"
TEXT = " the text"
_KNOWN_LATER = (LATER, TEXT, OWN_CHARACTER)

_LIMIT = 1 << 63
_COMPARISONS: dict[str, Callable[[int, int], int]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_OPERATORS: dict[str, Callable[[int, int], int | None]] = {
    **_COMPARISONS,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "/": lambda left, right: int(left / right) if right else None,
    "%": lambda left, right: left - int(left / right) * right if right else None,
    "<<": lambda left, right: left << right if 0 <= right < 64 else None,
    ">>": lambda left, right: left >> right if 0 <= right < 64 else None,
}
CHARACTER_CLASSES = {
    "alnum": string.ascii_letters + string.digits,
    "alpha": string.ascii_letters,
    "blank": " \t",
    "cntrl": "".join(map(chr, [*range(32), 127])),
    "digit": string.digits,
    "graph": string.ascii_letters + string.digits + string.punctuation,
    "lower": string.ascii_lowercase,
    "print": string.ascii_letters + string.digits + string.punctuation + " ",
    "punct": string.punctuation,
    "space": string.whitespace,
    "upper": string.ascii_uppercase,
    "xdigit": string.hexdigits,
}
_INTEGER = re.compile(r"\s*[-+]?[0-9]{1,18}(?![0-9])")


def is_unknown(value: Value) -> bool:
    """Even with a text. A token's name stands for what a function that we cannot see has made of that token."""
    return value is None or (isinstance(value, str) and value not in _KNOWN_LATER)


def first_byte(char: str) -> int:
    return ord(char) if char < "\x80" else char.encode("utf-8", "replace")[0]


def as_bytes(text: str) -> str:
    """As C sees it: one character for each byte of its UTF-8."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode("latin-1")


def combined(sign: str, left: Value, right: Value) -> Value:
    if isinstance(left, int) and isinstance(right, int):
        # Our numbers for tokens are not Bison's, so nothing can be worked out from them.
        if sign not in ("==", "!=") and FIRST_TOKEN in (left & ~0xFFFF, right & ~0xFFFF) and left and right:
            return None
        result = _OPERATORS[sign](left, right)
        return int(result) if result is not None and abs(result) < _LIMIT else None
    if isinstance(left, tuple) and isinstance(right, int):
        if sign in ("+", "-"):
            return left[0], left[1] + (right if sign == "+" else -right)
        return int(sign == "!=") if right == 0 and sign in ("==", "!=") else None
    if isinstance(left, int) and isinstance(right, tuple):
        return None if sign == "-" else combined(sign, right, left)
    if isinstance(left, tuple) and isinstance(right, tuple):
        return combined(sign, left[1], right[1]) if left[0] is right[0] else None
    if left == TEXT and right == 0 and sign == "+":
        return TEXT
    return None if is_unknown(left) or is_unknown(right) else LATER


def pointed_at(place: Value) -> Value:
    if not isinstance(place, tuple):
        return OWN_CHARACTER if place == TEXT else LATER if place == LATER else None
    items, index = place
    if isinstance(items, str):
        return ord(items[index]) if 0 <= index < len(items) else 0 if index == len(items) else None
    item: Value = items[index] if 0 <= index < len(items) else None
    return item


def _order(one: str, other: str) -> int:
    return (one > other) - (one < other)


def _found(place: tuple[str, int], index: int) -> Value:
    return (place[0], place[1] + index) if index >= 0 else 0


def _rest(place: tuple[str, int]) -> str:
    return place[0][place[1] :]


def _in_class(members: str) -> Callable[[int], int]:
    return lambda code: int(0 <= code < 128 and chr(code) in members)


# With the kinds of their arguments: `s` for a string and `n` for a number.
LIBRARY: dict[str, tuple[str, Callable[..., Any]]] = {
    **{f"is{name}": ("n", _in_class(members)) for name, members in CHARACTER_CLASSES.items()},
    "tolower": ("n", lambda code: code + 32 if 65 <= code <= 90 else code),
    "toupper": ("n", lambda code: code - 32 if 97 <= code <= 122 else code),
    "strlen": ("s", lambda place: len(_rest(place))),
    "strdup": ("s", lambda place: (_rest(place), 0)),
    "atoi": ("s", lambda place: int(found[0]) if (found := _INTEGER.match(_rest(place))) else None),
    "strcmp": ("ss", lambda one, other: _order(_rest(one), _rest(other))),
    "strcasecmp": ("ss", lambda one, other: _order(_rest(one).lower(), _rest(other).lower())),
    "strncmp": ("ssn", lambda one, other, size: _order(_rest(one)[:size], _rest(other)[:size])),
    "strncasecmp": ("ssn", lambda one, other, size: _order(_rest(one)[:size].lower(), _rest(other)[:size].lower())),
    "strchr": ("sn", lambda place, code: _found(place, (_rest(place) + "\0").find(chr(code & 0xFF)))),
    "strrchr": ("sn", lambda place, code: _found(place, (_rest(place) + "\0").rfind(chr(code & 0xFF)))),
    "strstr": ("ss", lambda place, part: _found(place, _rest(place).find(_rest(part)))),
}
LIBRARY |= {"memcmp": LIBRARY["strncmp"], "stricmp": LIBRARY["strcasecmp"], "atol": LIBRARY["atoi"]}


def called(name: str, arguments: list[Value]) -> Value:
    kinds, function = LIBRARY[name]
    if any(map(is_unknown, arguments)):
        return None
    if any(isinstance(argument, str) for argument in arguments):
        return LATER
    for kind, argument in zip(kinds, arguments, strict=True):
        is_string = isinstance(argument, tuple) and isinstance(argument[0], str)
        if not (is_string if kind == "s" else isinstance(argument, int)):
            return None
    result: Value = function(*arguments)
    return result
