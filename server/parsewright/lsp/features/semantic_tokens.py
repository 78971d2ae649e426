"""Highlights as the protocol's numbers. They are kept as JSON text, a chunk for each run, which edits mostly reuse."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, count
from operator import itemgetter, ne
from typing import cast

from lsprotocol import types

from grammar_engine.editing.relative import Move, RelativeHighlights
from grammar_engine.editing.styles import STYLES, HighlightRun
from grammar_engine.edits.answers import Highlight
from grammar_engine.syntax.text import Measure, Text

LEGEND = types.SemanticTokensLegend(list(STYLES), ["definition"])

_NUMBERS_PER_TOKEN = 5
_MOST_COMPARED = 50_000

Chunk = tuple[str, int]
"""Some numbers, each after a comma, and how many they are. Two chunks, a move and the rest, hold whole tokens."""


@dataclass(frozen=True, slots=True)
class _Encoded:
    head: Move
    """To the first token."""
    chunks: list[Chunk]
    """All numbers but those two."""
    tail: Move
    """From the start of the last token, or of a run that has none, to the end."""


def legend_for(known_types: Sequence[str] | None) -> types.SemanticTokensLegend:
    """`decorator` is our only type that the first version of semantic tokens lacks."""
    if known_types is None or "decorator" in known_types:
        return LEGEND
    names = ["macro" if name == "decorator" else name for name in LEGEND.token_types]
    return types.SemanticTokensLegend(names, LEGEND.token_modifiers)


def encoding_steps(text: Text, measure: Measure, run: HighlightRun, base: int) -> Iterator[None]:
    """Recurses only through the few levels of runs."""
    if run.encoded is not None:
        return
    if not run.inner:
        run.encoded = _encode(text.slice(base, base + run.length + 1), measure, run)
        yield
        return
    head, behind = None, (0, 0)
    found: list[Chunk] = []
    for inner in run.inner:
        yield from encoding_steps(text, measure, inner, base)
        encoded, base = cast(_Encoded, inner.encoded), base + inner.length
        if encoded.chunks:
            move = _then(behind, encoded.head)
            found += [*([_as_chunk(move)] if head else []), *encoded.chunks]
            head = head or move
        behind = encoded.tail if encoded.chunks else _then(behind, encoded.tail)
    run.encoded = _Encoded(head or (0, 0), found, behind)


def chunks_of(run: HighlightRun, position: Move) -> list[Chunk]:
    """Of one that has been encoded."""
    encoded = cast(_Encoded, run.encoded)
    return [_as_chunk(_then(position, encoded.head)), *encoded.chunks] if encoded.chunks else []


def run_for(highlights: list[Highlight]) -> tuple[HighlightRun, int]:
    """With its offset."""
    base = highlights[0].start if highlights else 0
    run = HighlightRun(highlights[-1].end - base if highlights else 0)
    for start, end, style, is_definition in highlights:
        run.add(start - base, end - base, style, is_definition)
    return run, base


def as_json(result_id: str | None, chunks: list[Chunk]) -> str:
    return "{" + (f'"resultId":"{result_id}",' if result_id else "") + f'"data":[{_joined(chunks)}]}}'


def delta_json(result_id: str, before: list[Chunk], after: list[Chunk]) -> str:
    """One edit of whole tokens, or none."""
    front = _common(before, after) // 2 * 2
    back = _common(before[front:][::-1], after[front:][::-1]) // 2 * 2
    old, new = (chunks[front : len(chunks) - back] for chunks in (before, after))
    start, deleted, data = _count(before[:front]), _count(old), _joined(new)
    if 0 < deleted < _MOST_COMPARED and data:
        old_numbers, numbers = _joined(old).split(","), data.split(",")
        same = _common(old_numbers, numbers) // _NUMBERS_PER_TOKEN * _NUMBERS_PER_TOKEN
        same_end = _common(old_numbers[same:][::-1], numbers[same:][::-1]) // _NUMBERS_PER_TOKEN * _NUMBERS_PER_TOKEN
        start, deleted, data = (
            start + same,
            deleted - same - same_end,
            ",".join(numbers[same : len(numbers) - same_end]),
        )
    edit = f'{{"start":{start},"deleteCount":{deleted},"data":[{data}]}}' if deleted or data else ""
    return f'{{"resultId":"{result_id}","edits":[{edit}]}}'


def _as_chunk(move: Move) -> Chunk:
    return f",{move[0]},{move[1]}", 2


def _joined(chunks: list[Chunk]) -> str:
    return "".join(map(itemgetter(0), chunks))[1:]


def _count(chunks: list[Chunk]) -> int:
    return sum(map(itemgetter(1), chunks))


def _common(left: Sequence[object], right: Sequence[object]) -> int:
    return next(compress(count(), map(ne, left, right)), min(len(left), len(right)))


def _then(first: Move, second: Move) -> Move:
    return first[0] + second[0], second[1] + (0 if second[0] else first[1])


def _encode(text: str, measure: Measure, run: HighlightRun) -> _Encoded:
    relative = RelativeHighlights(text, measure, run)
    numerals = relative.numerals
    return _Encoded(relative.head, [("".join(numerals), len(numerals))] if numerals else [], relative.tail)
