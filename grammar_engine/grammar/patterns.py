"""Token patterns: literal text, regular expressions as Python reads them, or the shapes of ANTLR's lexer rules."""

import re
import warnings
from contextlib import suppress
from functools import lru_cache
from re import _compiler, _parser  # type: ignore[attr-defined]
from typing import Any

from grammar_engine.values import value

_ESCAPE = re.compile(r"\\[pP](?:\{[^}]*\}|\w)|\\.", re.DOTALL)
# The `regex` package takes any other shape for plain text, which would mean something else inside a class.
_PROPERTY = re.compile(r"\\[pP](?:[CLMNPSZ]|\{\^?[\w &.-]+(?:[:=] *[\w&./-][\w &./-]*)?\})", re.ASCII)
_CALL = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*+\]?|\(\?(?:(R|[0-9]{1,9})|(?:&|P>)(\w+))\)", re.DOTALL)
_FIRST_STAND_IN = 0x10F000
_FIRST_CALL = 0x10E000


class PatternError(Exception):
    """The message says what is wrong with a regular expression."""


@value
class Spelling:
    text: str
    folds_case: bool


@value
class OneOf:
    """One character of a set."""

    regex: str
    edges: str
    """The ends of its ranges."""
    is_blank: bool


@value
class Row:
    parts: tuple["Shape", ...]


@value
class Either:
    parts: tuple["Shape", ...]


@value
class Again:
    """`?`, `*` or `+`."""

    item: "Shape"
    is_optional: bool
    repeats: bool
    is_lazy: bool


@value
class Call:
    """Of one of the lexer's `parts`."""

    name: str


@value
class AtEnd:
    """The end of the text."""


Shape = Spelling | OneOf | Row | Either | Again | Call | AtEnd


def case_variants(code: int) -> tuple[int, int]:
    """In lower and in upper case, where that is one character."""
    lower, upper = chr(code).lower(), chr(code).upper()
    return ord(lower[0]), ord(upper) if len(upper) == 1 else code


@value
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
        parsed = parse_regex(self.regex)
        shortest, longest = parsed.items.getwidth()
        return (min(shortest, 1), parse_regex(".*").items.getwidth()[1]) if parsed.calls else (shortest, longest)


@value
class ParsedRegex:
    items: Any
    """The tree of Python's own parser, so that the syntax is exactly Python's."""
    properties: dict[int, str]
    """Python has no `\\p{..}`: each one is parsed as a private-use character, mapped back here."""
    calls: dict[int, int]
    """Likewise for the `regex` package's `(?R)`, `(?1)` and `(?&name)`: the group that each runs; 0 is the whole."""
    groups: dict[int, tuple[Any, int]]
    """If there are calls: the items of each group, and the flags in force there."""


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

    called: dict[int, str] = {}

    def hide_call(match: re.Match[str]) -> str:
        if match.lastindex is None:
            return match[0]
        stand_in = _FIRST_CALL + len(called)
        called[stand_in] = match[match.lastindex] if match[1] != "R" else "0"
        return f"(?u:{chr(stand_in)})"  # With a flag, it is not merged into a class with its alternatives.

    try:
        with warnings.catch_warnings(action="ignore"):
            items = _parser.parse(_CALL.sub(hide_call, _ESCAPE.sub(hide_property, source)))
            _compiler.compile(items)  # The parser alone lets a look-behind of varying width pass.
    except re.error as problem:
        raise PatternError(problem.msg) from None
    except RecursionError:
        raise PatternError("its groups are nested too deeply") from None
    except (OverflowError, ValueError) as problem:
        raise PatternError(str(problem)) from None
    groups = _groups(items) if called else {}
    calls = {
        code: int(name) if name.isdecimal() else items.state.groupdict.get(name, -1) for code, name in called.items()
    }
    if missing := [called[code] for code, group in calls.items() if group not in groups]:
        raise PatternError(f"there is no group `{missing[0]}` to run again")
    return ParsedRegex(items, properties, calls, groups)


def _groups(whole: Any) -> dict[int, tuple[Any, int]]:
    groups = {0: (whole, whole.state.flags)}
    pending = [groups[0]]
    while pending:
        part, flags = pending.pop()
        if isinstance(part, tuple) and part and part[0] is _parser.SUBPATTERN:
            number, added, removed, items = part[1]
            pending.append((items, (flags | added) & ~removed))
            if number:
                groups[number] = pending[-1]
        elif isinstance(part, tuple | list | _parser.SubPattern):
            pending += [(inner, flags) for inner in part]
    return groups


def _check_property(escape: str) -> None:
    import regex  # Slow to import, and few grammars need it.

    if _PROPERTY.fullmatch(escape):
        with suppress(regex.error):
            regex.compile(escape)
            return
    raise PatternError(f"unknown Unicode property {escape}")
