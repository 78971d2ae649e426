"""Places an automaton from left to right, after Sugiyama, Tagawa and Toda (1981).

States stand in the even columns, by their distance from the start. Labels have places of their own in the odd ones,
and an edge has a place in each column that it crosses, so no line runs through a box. Edges with the same label and
target share their way, which leaves an LR automaton with few lines.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean

_SWEEPS = 12
_SPACE = 14
_LINE_SPACE = 8
_MARGIN = 12
_ENTRANCE = 30


@dataclass(eq=False, slots=True)
class Slot:
    """Of a state, a label, or a line that passes through a column."""

    column: int
    width: float = 0
    height: float = 0
    headroom: float = 0
    """Kept free above it."""
    x: float = 0
    y: float = 0
    """With `x`, its middle."""
    neighbours: list["Slot"] = field(default_factory=list)
    leads_to: "Slot | None" = None
    """For a label: the state that it should be level with."""


class GraphLayout:
    def __init__(self) -> None:
        self.columns: list[list[Slot]] = []
        self.edges: list[tuple[float, float]] = []
        """The left and the right edge of each column."""
        self.width = self.height = 0.0

    def add(self, slot: Slot) -> Slot:
        self.columns += [[] for _ in range(slot.column + 1 - len(self.columns))]
        self.columns[slot.column].append(slot)
        return slot

    def connect(self, one: Slot, other: Slot) -> None:
        """They are in columns next to each other."""
        if other not in one.neighbours:
            one.neighbours.append(other)
            other.neighbours.append(one)

    def arrange(self) -> None:
        self._order()
        for sweep in range(2 * _SWEEPS):
            for column in self.columns[:: -1 if sweep % 2 else 1]:
                _settle(column, [fmean(each.y for each in slot.neighbours or [slot]) for slot in column])
        for column in self.columns[1::2]:
            _settle(column, [(slot.leads_to or slot).y for slot in column])
        slots = [slot for column in self.columns for slot in column]
        top = min(slot.y - slot.height / 2 - slot.headroom for slot in slots) - _MARGIN
        for slot in slots:
            slot.y -= top
        self.height = max(slot.y + slot.height / 2 for slot in slots) + _MARGIN
        self._spread()

    def _order(self) -> None:
        """Sorts each column by where its neighbours are, and keeps the order with the fewest crossings."""
        for column in self.columns:
            _settle(column, [0] * len(column))
        fewest, best = self._crossings(), [column[:] for column in self.columns]
        for sweep in range(_SWEEPS):
            step = -1 if sweep % 2 else 1
            for column in self.columns[::step]:
                column.sort(
                    key=lambda slot: fmean(each.y for each in _beside(slot, -step) or slot.neighbours or [slot])
                )
                _settle(column, [0] * len(column))
            if (crossings := self._crossings()) < fewest:
                fewest, best = crossings, [column[:] for column in self.columns]
        self.columns = best
        for column in self.columns:
            _settle(column, [0] * len(column))

    def _crossings(self) -> int:
        count = 0
        for column in self.columns:
            lines = [(slot.y, other.y) for slot in column for other in _beside(slot, 1)]
            count += sum(left < other_left and right > other for left, right in lines for other_left, other in lines)
        return count

    def _spread(self) -> None:
        """Steep lines get a wider gap, or they would run together."""
        left = float(_ENTRANCE)
        for column in self.columns:
            right = left + max(slot.width for slot in column)
            self.edges.append((left, right))
            for slot in column:
                slot.x = (left + right) / 2
            climb = max((abs(slot.y - other.y) for slot in column for other in _beside(slot, 1)), default=0)
            left = right + min(26 + climb / 7, 110)
        self.width = self.edges[-1][1] + _MARGIN


def _beside(slot: Slot, side: int) -> list[Slot]:
    return [other for other in slot.neighbours if other.column == slot.column + side]


def _settle(column: list[Slot], wishes: list[float]) -> None:
    """As near to the wished heights as order and spacing allow, by pooling neighbours that press on each other."""
    offsets = [0.0]
    for upper, lower in pairwise(column):
        space = _SPACE if upper.height or lower.height else _LINE_SPACE
        offsets.append(offsets[-1] + (upper.height + lower.height) / 2 + lower.headroom + space)
    pools: list[list[float]] = []
    for wish, offset in zip(wishes, offsets, strict=True):
        pools.append([wish - offset])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    bases = [base for pool in pools for base in [fmean(pool)] * len(pool)]
    for slot, base, offset in zip(column, bases, offsets, strict=True):
        slot.y = base + offset
