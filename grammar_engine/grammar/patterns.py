"""Token patterns: literal text, regular expressions as Python reads them, or the shapes of ANTLR's lexer rules."""

import re
import warnings
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from re import _compiler, _parser  # type: ignore[attr-defined]
from typing import Any

_ESCAPE = re.compile(r"\\[pP](?:\{[^}]*\}|\w)|\\.", re.DOTALL)
# The `regex` package takes any other shape for plain text, which would mean something else inside a class.
_PROPERTY = re.compile(r"\\[pP](?:[CLMNPSZ]|\{\^?[\w &.-]+(?:[:=] *[\w&./-][\w &./-]*)?\})", re.ASCII)
_FIRST_STAND_IN = 0x10F000


class PatternError(Exception):
    """The message says what is wrong with a regular expression."""


@dataclass(frozen=True, slots=True)
class Spelling:
    text: str
    folds_case: bool


@dataclass(frozen=True, slots=True)
class OneOf:
    """One character of a set."""

    regex: str
    edges: str
    """The ends of its ranges."""
    is_blank: bool


@dataclass(frozen=True, slots=True)
class Row:
    parts: tuple["Shape", ...]


@dataclass(frozen=True, slots=True)
class Either:
    parts: tuple["Shape", ...]


@dataclass(frozen=True, slots=True)
class Again:
    """`?`, `*` or `+`."""

    item: "Shape"
    is_optional: bool
    repeats: bool
    is_lazy: bool


@dataclass(frozen=True, slots=True)
class Call:
    """Of one of the lexer's `parts`."""

    name: str


@dataclass(frozen=True, slots=True)
class AtEnd:
    """The end of the text."""


Shape = Spelling | OneOf | Row | Either | Again | Call | AtEnd


def case_variants(code: int) -> tuple[int, int]:
    """In lower and in upper case, where that is one character."""
    lower, upper = chr(code).lower(), chr(code).upper()
    return ord(lower[0]), ord(upper) if len(upper) == 1 else code


@dataclass(frozen=True, slots=True)
class Pattern:
    text: str
    is_literal: bool
    flags: str = ""
    shape: Shape | None = None
    """If it has one, that is what it matches. A text that is no literal is then only for people to read."""

    @property
    def regex(self) -> str:
        source = re.escape(self.text) if self.is_literal else self.text
        for flag in self.flags:
            source = f"(?{flag}:{source})"
        return source

    @property
    def shown(self) -> str:
        return self.text if self.is_literal or self.shape else self.regex

    def widths(self) -> tuple[int, int]:
        """The shortest and the longest match; the longest is huge if there is no bound. Not for a shape."""
        if self.is_literal:
            return len(self.text), len(self.text)
        shortest, longest = parse_regex(self.regex).items.getwidth()
        return shortest, longest


@dataclass(frozen=True, slots=True)
class ParsedRegex:
    items: Any
    """The tree of Python's own parser, so that the syntax is exactly Python's."""
    properties: dict[int, str]
    """Python has no `\\p{..}`: each one is parsed as a private-use character, mapped back here."""


@lru_cache(maxsize=4096)
def parse_regex(source: str) -> ParsedRegex:
    properties: dict[int, str] = {}

    def hide_property(match: re.Match[str]) -> str:
        escape = match[0]
        if escape[1] not in "pP" or len(escape) == 2:
            return escape
        _check_property(escape)
        stand_in = _FIRST_STAND_IN + len(properties)
        properties[stand_in] = escape
        return chr(stand_in)

    try:
        with warnings.catch_warnings(action="ignore"):
            items = _parser.parse(_ESCAPE.sub(hide_property, source))
            _compiler.compile(items)  # The parser alone lets a look-behind of varying width pass.
    except re.error as problem:
        raise PatternError(problem.msg) from None
    except RecursionError:
        raise PatternError("its groups are nested too deeply") from None
    except (OverflowError, ValueError) as problem:
        raise PatternError(str(problem)) from None
    return ParsedRegex(items, properties)


def _check_property(escape: str) -> None:
    import regex  # Slow to import, and few grammars need it.

    if _PROPERTY.fullmatch(escape):
        with suppress(regex.error):
            regex.compile(escape)
            return
    raise PatternError(f"unknown Unicode property {escape}")
