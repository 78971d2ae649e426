"""The search for an ambiguity keeps only its moves. This turns the moves of one side into its tree."""

from collections import deque
from typing import Final, final

from grammar_engine.explain.examples.corners import Climb, Corners
from grammar_engine.tables.derivation import Derivation, around

STAY: Final = 0
VANISH: Final = 1
"""The first part derives nothing."""
CORNER: Final = 2
"""The first part starts with a symbol, which is matched."""
CLIMB: Final = 3
"""The first part is a gap, and goes on in one of its ways."""
UP: Final = 4
"""The side becomes the start of the symbol after an item's dot."""
PARENT: Final = 5
"""The side becomes the symbol after an item's dot."""
ROOT: Final = 6
"""The side becomes the start of a rule."""

_NO_GAP: Final = -1


@final
class Move:
    def __init__(self, kind: int, argument: int, climb: Climb | None) -> None:
        self.kind = kind
        self.argument = argument
        self.climb = climb


NO_MOVE: Final = Move(STAY, 0, None)


@final
class _Part:
    """A node that is yet to be derived; for a gap, with the subtree that it starts with."""

    def __init__(self, node: Derivation, gap: int = _NO_GAP, built: Derivation | None = None) -> None:
        self.node = node
        self.gap = gap
        self.built = built or node


def replay(corners: Corners, item: int, moves: list[Move]) -> Derivation:
    side = _Side(corners, item)
    for move in moves:
        side.make(move)
    return side.top


@final
class _Side:
    def __init__(self, corners: Corners, item: int) -> None:
        self.corners = corners
        self.items = corners.items
        self.top = around(self.items, item, None)
        self.parts = deque(self.rest(self.top, item))

    def make(self, move: Move) -> None:
        items = self.items
        if move.kind == VANISH:
            self.parts.popleft()
        elif move.kind == CORNER:
            node = self.parts.popleft().node
            self.parts.extendleft(
                self.gap(node, self.corners.gap(node.symbol, move.argument, False), Derivation(move.argument))
            )
        elif move.climb is not None:
            self.climb(self.parts.popleft(), move.climb)
        elif move.kind == PARENT:
            self.top = around(items, move.argument, self.top)
            self.parts.extend(self.rest(self.top, move.argument + 1))
        elif move.kind != STAY:
            node = Derivation(move.argument if move.kind == ROOT else items.next_symbol[move.argument])
            self.parts.extend(self.gap(node, self.corners.gap(node.symbol, self.top.symbol, True), self.top))
            self.top = node
            if move.kind == UP:
                self.make(Move(PARENT, move.argument, None))

    def climb(self, part: _Part, climb: Climb) -> None:
        built = self.wrapped(part.built, climb.items)
        if climb.closes:
            part.node.become(built)
        else:
            following = self.gap(part.node, self.corners.after_climb(part.gap, climb), built)
            self.parts.extendleft([*self.rest(built, climb.items[-1] + 1), *following][::-1])

    def gap(self, node: Derivation, gap: int, built: Derivation) -> list[_Part]:
        if self.corners.as_parts(gap):
            return [_Part(node, gap, built)]
        node.become(self.wrapped(built, self.corners.shortest_closing(gap)))
        return []

    def wrapped(self, built: Derivation, items: tuple[int, ...]) -> Derivation:
        for item in items:
            built = around(self.items, item, built)
        return built

    def rest(self, node: Derivation, item: int) -> list[_Part]:
        return [_Part(child) for child in node.children[self.items.dot(item) :]]
