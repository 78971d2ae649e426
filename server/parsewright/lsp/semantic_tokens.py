"""Highlights as the protocol's numbers. They are kept as JSON text, a chunk for each run, which edits mostly reuse."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

from lsprotocol import types

from grammar_engine.editing.answers import Highlight
from grammar_engine.editing.styles import STYLES, Run
from grammar_engine.syntax.text import Measure, Text

LEGEND = types.SemanticTokensLegend(list(STYLES), ["definition"])

_LINE = re.compile(r"[^\r\n]+")
_NUMBERS_PER_TOKEN = 5

_Move = tuple[int, int]
"""Lines down, and then columns to the right; those count from the margin after a line break."""


@dataclass(frozen=True, slots=True)
class _Encoded:
    head: _Move
    """To the first token."""
    body: str
    """All numbers but those two, each after a comma."""
    tail: _Move
    """From the start of the last token, or of a run that has none, to the end."""


def chunks(text: Text, measure: Measure, runs: list[tuple[int, Run]]) -> Iterator[str | None]:
    """Each starts with a comma. Two of them hold whole tokens."""
    behind = text.position(runs[0][0]) if runs else (0, 0)
    for base, run in runs:
        if run.encoded is None:
            run.encoded = _encode(text.slice(base, base + run.length + 1), measure, run)
        encoded = cast(_Encoded, run.encoded)
        if encoded.body:
            yield ",{},{}".format(*_then(behind, encoded.head))
            yield encoded.body
        behind = encoded.tail if encoded.body else _then(behind, encoded.tail)
        yield None


def run_for(highlights: list[Highlight]) -> list[tuple[int, Run]]:
    if not highlights:
        return []
    base = highlights[0].start
    run = Run(highlights[-1].end - base)
    for start, end, style, is_definition in highlights:
        run.add(start - base, end - base, style, is_definition)
    return [(base, run)]


def as_json(result_id: str | None, parts: list[str]) -> str:
    return "{" + (f'"resultId":"{result_id}",' if result_id else "") + f'"data":[{"".join(parts)[1:]}]}}'


def difference(before: list[str], after: list[str]) -> list[dict[str, object]]:
    """One edit of whole tokens, or none."""
    front = _common(before, after) // 2 * 2
    back = _common(before[front:][::-1], after[front:][::-1]) // 2 * 2
    old, new = ("".join(parts[front : len(parts) - back]).split(",")[1:] for parts in (before, after))
    same = _common(old, new) // _NUMBERS_PER_TOKEN * _NUMBERS_PER_TOKEN
    same_end = _common(old[same:][::-1], new[same:][::-1]) // _NUMBERS_PER_TOKEN * _NUMBERS_PER_TOKEN
    start = sum(part.count(",") for part in before[:front]) + same
    data = [int(number) for number in new[same : len(new) - same_end]]
    return [{"start": start, "deleteCount": len(old) - same - same_end, "data": data}] if old != new else []


def _common(left: list[str], right: list[str]) -> int:
    differing = (index for index, (one, other) in enumerate(zip(left, right, strict=False)) if one != other)
    return next(differing, min(len(left), len(right)))


def _then(first: _Move, second: _Move) -> _Move:
    return first[0] + second[0], second[1] + (0 if second[0] else first[1])


def _encode(text: str, measure: Measure, run: Run) -> _Encoded:
    """The text goes on for one character, which may be the second half of a line break."""
    has_returns = "\r" in text
    measure = len if text.isascii() else measure

    def move(start: int, end: int) -> _Move:
        lines = text.count("\n", start, end)
        if has_returns:
            lines += text.count("\r", start, end) - text.count("\r\n", start, end + 1)
        if lines:
            start = max(text.rfind("\n", start, end), text.rfind("\r", start, end)) + 1
        return lines, measure(text[start:end])

    numbers: list[int] = []
    position = 0
    for start, end, code in zip(*[iter(run.numbers)] * 3, strict=True):
        for line in _LINE.finditer(text, start, end):
            numbers += (*move(position, line.start()), measure(line[0]), code >> 1, code & 1)
            position = line.start()
    head = (numbers[0], numbers[1]) if numbers else (0, 0)
    return _Encoded(head, "".join([f",{number}" for number in numbers[2:]]), move(position, run.length))
