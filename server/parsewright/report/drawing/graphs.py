"""An automaton as a drawing."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from parsewright.report.drawing.layout import GraphLayout, Slot
from parsewright.report.markup import Markup, drawing, number, shortened, tag, text_width

_LINE_HEIGHT = 16
_LOOP_HEIGHT = 36
_LONGEST_LABEL = 24


@dataclass(frozen=True, slots=True)
class State:
    heading: str
    moves: dict[int, str]
    """The label of the edge to each target."""
    lines: list[str] = field(default_factory=list)
    is_accepting: bool = False
    has_conflict: bool = False
    anchor: str | None = None


def draw_automaton(states: list[State], title: str) -> Markup:
    """The first state is the start."""
    return _Drawing(states).drawn(title)


class _Drawing:
    def __init__(self, states: list[State]) -> None:
        self._states = states
        self._layout = GraphLayout()
        self._slots = [
            self._layout.add(_slot(state, 2 * depth, state.moves.get(index)))
            for index, (state, depth) in enumerate(zip(states, _depths(states), strict=True))
        ]
        self._labels: dict[Slot, str] = {}
        self._stops: dict[tuple[int, str, int], Slot] = {}
        self._ways = {
            (source, target): self._way(source, target, label)
            for source, state in enumerate(states)
            for target, label in state.moves.items()
            if source != target
        }
        self._layout.arrange()

    def drawn(self, title: str) -> Markup:
        start = self._slots[0]
        left = start.x - _frame_width(self._states[0]) / 2
        entrance = tag("path", d=f"M4 {number(start.y)}H{number(left)}{_arrow(left, start.y, 1)}", class_="edge")
        edges = (self._edge(source, target, way) for (source, target), way in self._ways.items())
        labels = (_label(text, slot.x, slot.y) for slot, text in self._labels.items())
        boxes = (part for index in range(len(self._states)) for part in self._state(index))
        return drawing("automaton", title, self._layout.width, self._layout.height, entrance, edges, labels, boxes)

    def _way(self, source: int, target: int, label: str) -> list[Slot]:
        """An edge that does not lead onwards has its label on the right of its target."""
        first, last = self._slots[source], self._slots[target]
        if first.column < last.column:
            columns = list(range(first.column + 1, last.column))
        else:
            columns = [*range(first.column - 1, last.column + 1, -1), last.column + 1]
        for column in columns:
            if (target, label, column) not in self._stops:
                stop = self._stops[target, label, column] = self._layout.add(Slot(column))
                if column == columns[-1]:
                    self._labels[stop] = label
                    stop.width, stop.height = _label_width(label), _LINE_HEIGHT
                    stop.leads_to = last if first.column < last.column else None
        way = [first, *(self._stops[target, label, column] for column in columns), last]
        for one, other in pairwise(way):
            self._layout.connect(one, other)
        return way

    def _edge(self, source: int, target: int, way: list[Slot]) -> Markup:
        side = way[1].column - way[0].column
        x = way[0].x + side * _frame_width(self._states[source]) / 2
        path = f"M{number(x)} {number(self._port(way[0], way[1]))}"
        for one, other in pairwise(way):
            side = other.column - one.column
            start, end = self._layout.edges[one.column][side > 0], self._layout.edges[other.column][side < 0]
            middle, y, next_y = number((start + end) / 2), self._port(one, other), self._port(other, one)
            path += f"H{number(start)}C{middle} {number(y)} {middle} {number(next_y)} {number(end)} {number(next_y)}"
            if other in self._labels:
                path += f"H{number(other.x)}M{number(other.x)} {number(next_y)}"
        x = way[-1].x - side * _frame_width(self._states[target]) / 2
        path += f"H{number(x)}{_arrow(x, next_y, side)}"
        return tag("path", d=path, class_="edge" if side > 0 else "edge back", data_from=source, data_to=target)

    def _port(self, slot: Slot, towards: Slot) -> float:
        """Lines meet a state at separate heights, so that it is clear which of them has the arrow."""
        if slot.column % 2 or not slot.height:
            return slot.y
        peers = sorted((other for other in slot.neighbours if other.column == towards.column), key=lambda it: it.y)
        return slot.y + (slot.height - 8) * ((peers.index(towards) + 0.5) / len(peers) - 0.5)

    def _state(self, index: int) -> Iterator[Markup]:
        state, slot = self._states[index], self._slots[index]
        width = _frame_width(state)
        left, top = slot.x - width / 2, slot.y - slot.height / 2
        if (loop := state.moves.get(index)) is not None:
            x, y = number(slot.x - 7), number(top)
            yield tag("path", d=f"M{x} {y}c-9-22 23-22 14 0m-1-7l1 7l5-5", class_="edge", data_from=index)
            yield _label(loop, slot.x, top - _LOOP_HEIGHT + _LINE_HEIGHT / 2 + 2)
        corner = 4 if state.lines else 12
        parts = [tag("rect", x=left, y=top, width=width, height=slot.height, rx=corner)]
        if state.is_accepting:
            parts.append(tag("rect", x=left + 3, y=top + 3, width=width - 6, height=slot.height - 6, rx=corner - 3))
        parts.append(tag("text", state.heading, x=slot.x, y=top + 19, class_="heading"))
        for row, line in enumerate(state.lines, 1):
            parts.append(tag("text", line, x=left + 9, y=top + 19 + row * _LINE_HEIGHT, class_="line"))
        kind = "state contested" if state.has_conflict else "state"
        if state.is_accepting:
            kind += " accepting"
        href = state.anchor and f"#{state.anchor}"
        yield tag("a" if href else "g", parts, class_=kind, href=href, data_state=index)


def _depths(states: list[State]) -> list[int]:
    depths, order = {0: 0}, [0]
    for source in order:
        for target in states[source].moves:
            if target not in depths:
                depths[target] = depths[source] + 1
                order.append(target)
    return [depths.get(index, 0) for index in range(len(states))]


def _slot(state: State, column: int, loop: str | None) -> Slot:
    height = 29 + len(state.lines) * _LINE_HEIGHT
    if loop is None:
        return Slot(column, _frame_width(state), height)
    return Slot(column, max(_frame_width(state), _label_width(loop)), height, _LOOP_HEIGHT)


def _frame_width(state: State) -> float:
    return max(30, *(text_width(line) + 18 for line in (state.heading, *state.lines)))


def _label_width(text: str) -> float:
    return text_width(shortened(text, _LONGEST_LABEL)) + 8


def _label(text: str, x: float, y: float) -> Markup:
    width, shown = _label_width(text), shortened(text, _LONGEST_LABEL)
    frame = tag("rect", x=x - width / 2, y=y - _LINE_HEIGHT / 2, width=width, height=_LINE_HEIGHT, rx=3)
    tooltip = [] if shown == text else [tag("title", text)]
    return tag("g", tooltip, frame, tag("text", shown, x=x, y=y + 4), class_="label")


def _arrow(x: float, y: float, side: int) -> str:
    return f"M{number(x - 7 * side)} {number(y - 4)}l{7 * side} 4l{-7 * side} 4"
