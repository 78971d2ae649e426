"""Token patterns in the syntax of Oniguruma, which TextMate engines run, with enough structure to cut them up."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from grammar_engine.grammar.patterns import (
    Again,
    Call,
    Either,
    OneOf,
    Pattern,
    PatternError,
    Row,
    Shape,
    Spelling,
    parse_regex,
)
from grammar_engine.lexer.characters import character_test, class_source, is_blank, named_characters

NEVER = "(?!)"
_MAX_LENGTH = 50_000
_SAMPLES = "a0A_" + "".join(map(chr, range(33, 127))) + " \t\n"
_ESCAPES = {"\n": r"\n", "\r": r"\r", "\t": r"\t", "\f": r"\f"}
_CATEGORIES = {"DIGIT": "d", "NOT_DIGIT": "D", "SPACE": "s", "NOT_SPACE": "S", "WORD": "w", "NOT_WORD": "W"}
_ANCHORS = {"AT_BEGINNING_STRING": r"\A", "AT_BOUNDARY": r"\b", "AT_NON_BOUNDARY": r"\B"}
# A group's number depends on the piece that it ends up in, so it is a mark until `numbered` has run.
_GROUP_MARK = re.compile("\0([(=])([0-9]+)\0")


@dataclass(frozen=True, slots=True)
class Part:
    """A piece of a pattern. Its source can stand in a row without brackets."""

    kind: Literal["atom", "row", "either", "loop"]
    source: str
    sample: str = ""
    """A shortest match."""
    breaks: bool = False
    """Whether it can match a line break."""
    is_blank: bool = True
    is_endless: bool = False
    inner: tuple["Part", ...] = ()
    is_lazy: bool = False
    recurs: bool = False
    """Whether the pattern calls itself here. That call is written as what never matches."""


def row(parts: Iterable[Part]) -> Part:
    inner = tuple(each for part in parts for each in (part.inner if part.kind == "row" else (part,)))
    return _joined("row", "".join(each.source for each in inner), "".join(each.sample for each in inner), inner)


def either(parts: Iterable[Part]) -> Part:
    inner = tuple(parts)
    samples = [each.sample for each in inner if NEVER not in each.source or not each.recurs] or [""]
    return _joined("either", f"(?:{'|'.join(each.source for each in inner)})", min(samples, key=len), inner)


def _joined(kind: Literal["row", "either"], source: str, sample: str, inner: tuple[Part, ...]) -> Part:
    if len(inner) == 1:
        return inner[0]
    if len(source) > _MAX_LENGTH:
        raise PatternError("it is too long")
    breaks, is_endless = any(each.breaks for each in inner), any(each.is_endless for each in inner)
    is_all_blank, recurs = all(each.is_blank for each in inner), any(each.recurs for each in inner)
    return Part(kind, source, sample, breaks, is_all_blank, is_endless, inner, recurs=recurs)


def not_empty(part: Part) -> Part | None:
    """Its matches that take some text. At an empty one, an engine gives up the rest of the line."""
    if part.sample or part.kind == "atom":
        return part if part.sample else None
    options = []
    for place, inner in enumerate(part.inner):
        if (first := not_empty(inner)) is not None:
            rest = part.inner[place + 1 :] if part.kind == "row" else ()
            options.append(row([first, part] if part.kind == "loop" and part.is_endless else [first, *rest]))
    return either(options) if options else None


def numbered(*sources: str) -> list[str]:
    """Later ones may refer to the groups of the first, as `end` may to those of `begin`. Raises PatternError."""
    numbers: dict[str, int] = {}
    count = 0

    def resolve(mark: re.Match[str]) -> str:
        nonlocal count
        if mark[1] == "(":
            numbers[mark[2]] = count = count + 1
            return "("
        if mark[2] not in numbers:
            raise PatternError("it refers to a group that TextMate cannot reach")
        return f"(?:\\{numbers[mark[2]]})"

    return [_GROUP_MARK.sub(resolve, source) for source in sources]


def has_groups(part: Part) -> bool:
    return "\0" in part.source


def escaped(text: str, special: str = r"\.^$*+?{}[]|()") -> str:
    def written(char: str) -> str:
        if char in special:
            return "\\" + char
        return char if char.isascii() and char.isprintable() else _ESCAPES.get(char) or f"\\x{{{ord(char):x}}}"

    return "".join(map(written, text))


def part_of(pattern: Pattern, parts: dict[str, Shape]) -> Part:
    """Raises PatternError."""
    try:
        return _Translator(_as_regex(pattern.shape, parts, [pattern.shape]) if pattern.shape else pattern.regex).whole
    except RecursionError:
        raise PatternError("its groups are nested too deeply") from None


def _as_regex(shape: Shape, parts: dict[str, Shape], callers: list[Shape]) -> str:
    match shape:
        case Spelling(text, folds_case):
            return f"(?i:{re.escape(text)})" if folds_case else re.escape(text)
        case OneOf(regex=regex):
            return regex
        case Row() | Either():
            source = ("" if isinstance(shape, Row) else "|").join(
                _as_regex(each, parts, callers) for each in shape.parts
            )
            if len(source) > _MAX_LENGTH * 10:
                raise PatternError("it is too long")
            return f"(?:{source})"
        case Again(item, is_optional, repeats, is_lazy):
            operator = ("*" if is_optional else "+") if repeats else "?"
            return f"(?:{_as_regex(item, parts, callers)}){operator}{'?' if is_lazy else ''}"
        case Call(name):
            return "(?R)" if parts[name] in callers else _as_regex(parts[name], parts, [*callers, parts[name]])
    return NEVER  # An engine ends every line with a break, and never sees the end of the text.


class _Translator:
    """From the tree of Python's own parser."""

    def __init__(self, regex: str) -> None:
        self._parsed = parse_regex(regex)
        self._keeps_groups = re.search(r"\\[1-9]|\(\?P=", regex) is not None
        self.whole = self._row(self._parsed.items, self._parsed.items.state.flags)

    def _row(self, items: Any, flags: int) -> Part:
        return row(self._item(operator.name, argument, flags) for operator, argument in items)

    def _item(self, operator: str, argument: Any, flags: int) -> Part:
        if operator == "LITERAL" and argument in self._parsed.calls:
            return Part("atom", NEVER, recurs=True)
        if operator in ("LITERAL", "NOT_LITERAL", "ANY", "IN"):
            return self._character(operator, argument, flags)
        if operator == "BRANCH":
            return either(self._row(option, flags) for option in argument[1])
        if operator == "SUBPATTERN":
            group, added, removed, items = argument
            inner = self._row(items, (flags | added) & ~removed)
            if group and self._keeps_groups and not inner.breaks:
                return Part(
                    "atom", f"\0({group}\0{inner.source})", inner.sample, False, inner.is_blank, inner.is_endless
                )
            return inner
        if operator in ("MAX_REPEAT", "MIN_REPEAT", "POSSESSIVE_REPEAT"):
            return _loop(self._row(argument[2], flags), argument[0], argument[1], operator == "MIN_REPEAT")
        if operator == "ATOMIC_GROUP":
            return self._row(argument, flags)
        return Part("atom", self._condition(operator, argument, flags))

    def _condition(self, operator: str, argument: Any, flags: int) -> str:
        if operator == "AT":
            line_start = "^" if flags & re.MULTILINE else r"\A"
            return line_start if argument.name == "AT_BEGINNING" else _ANCHORS.get(argument.name, "$")
        if operator == "GROUPREF":
            return f"\0={argument}\0"
        if operator == "FAILURE":
            return NEVER
        if operator not in ("ASSERT", "ASSERT_NOT"):
            raise PatternError("it has a conditional group")
        sign = ("<" if argument[0] < 0 else "") + ("=" if operator == "ASSERT" else "!")
        return f"(?{sign}{self._row(argument[1], flags).source})"

    def _character(self, operator: str, argument: Any, flags: int) -> Part:
        properties = self._parsed.properties
        if operator == "LITERAL" and argument not in properties:
            char = chr(argument)
            cases = sorted({each for each in (char, char.lower(), char.upper()) if len(each) == 1})
            source = f"[{escaped(''.join(cases))}]" if flags & re.IGNORECASE and len(cases) > 1 else escaped(char)
            return Part("atom", source, char, char == "\n", char.isspace())
        if operator == "ANY":
            source = r"[\s\S]" if flags & re.DOTALL else "."
        else:
            members = [(kind.name, value) for kind, value in argument] if operator == "IN" else [("LITERAL", argument)]
            source = f"[{'^' if operator == 'NOT_LITERAL' else ''}{''.join(self._member(*each) for each in members)}]"
            source = f"(?i:{source})" if flags & re.IGNORECASE else source
        matches = character_test(class_source(operator, argument, flags, properties))
        sample = next(filter(matches, [*_SAMPLES, *map(chr, named_characters(operator, argument))]), "é")
        return Part("atom", source, sample, bool(matches("\n")), is_blank(operator, argument))

    def _member(self, kind: str, value: Any) -> str:
        if kind == "LITERAL" and (written := self._parsed.properties.get(value)):
            return f"{written[:2]}{{{re.split('[:=]', written[2:].strip('{}'))[-1]}}}"
        if kind in ("LITERAL", "RANGE"):
            return "-".join(
                escaped(chr(code), r"\^-[]&") for code in sorted({value} if kind == "LITERAL" else {*value})
            )
        return "^" if kind == "NEGATE" else "\\" + _CATEGORIES[value.name.removeprefix("CATEGORY_")]


def _loop(item: Part, least: int, most: Any, is_lazy: bool) -> Part:
    is_endless = str(most) == "MAXREPEAT"
    if not item.sample and item.kind == "atom" and not item.recurs and not has_groups(item):
        return item if least else row([])  # Oniguruma does not repeat a condition.
    counts = f"{{{least},{'' if is_endless else most}}}"
    operator = {"{0,}": "*", "{1,}": "+", "{0,1}": "?"}.get(counts, counts) + ("?" if is_lazy else "")
    source = (item.source if item.kind in ("atom", "either") else f"(?:{item.source})") + operator
    sample, is_endless = item.sample * min(least, 100), is_endless or item.is_endless
    return Part("loop", source, sample, item.breaks, item.is_blank, is_endless, (item,), is_lazy, item.recurs)
