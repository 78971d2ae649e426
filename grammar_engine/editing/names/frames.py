"""A rule whose children are being looked through, and which of them its places pick."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.editing.names.rules import NameRules, Spot
from grammar_engine.editing.names.scopes import NameUse, Scope
from grammar_engine.syntax.view import Node

NO_SPOTS: Final[list[Spot]] = []
_UNKNOWN: Final = -1


@final
class Frame:
    """A rule whose children are being looked through."""

    def __init__(self, node: Node, parent: "Frame | None", outer: Scope) -> None:
        self.node = node
        self.parent = parent
        self.outer = outer
        self.scope = outer
        self.spots = NO_SPOTS
        """Those whose path ends here."""
        self.children = node.children
        """Without comments, if there are such spots."""
        self.index: i64 = 0
        self.first_name: i64 = -1
        self.last_name: i64 = -1
        self.chain: NameUse | None = None
        """The latest of the rule's first name and the members selected from it."""
        self.stops: dict[Spot, int] | None = None
        self.looks_through = False
        """Whether it has spots that pick the names in its holders."""
        self.first_holder: i64 = -1
        self.last_holder: i64 = -1
        """Among its names and holders."""
        self.inherited = NO_SPOTS
        """In a holder: the spots of outer rules that pick its names."""
        self.host: Frame | None = None
        """The innermost of those rules."""

    def ancestor(self, levels: int) -> "Frame":
        frame = self
        for _ in range(levels):
            frame = frame.parent or frame
        return frame

    def has_path(self, path: list[str]) -> bool:
        """Given that its last rule is this one."""
        frame = self.parent
        for index in range(len(path) - 2, -1, -1):
            if frame is None or frame.node.name != path[index]:
                return False
            frame = frame.parent
        return True

    def stop(self, spot: Spot) -> i64:
        """The index of the first child that ends a spot, or the number of children."""
        stops = self.stops = self.stops or {}
        index = stops.get(spot, _UNKNOWN)
        if index == _UNKNOWN:
            index = 0
            while index < len(self.children) and not _is_one_of(self.children[index], spot.until):
                index += 1
            stops[spot] = index
        return index


def with_key(spots: list[Spot], key: str) -> Spot | None:
    for spot in spots:
        if spot.key == key:
            return spot
    return None


def holds(spot: Spot, frame: Frame) -> bool:
    """Of the child that was just passed."""
    index = frame.index - 1
    if spot.is_first and index != (frame.first_holder if spot.looks_through else frame.first_name):
        return False
    if spot.is_last and index != (frame.last_holder if spot.looks_through else frame.last_name):
        return False
    return has_neighbours(spot, frame, index)


def has_neighbours(spot: Spot, frame: Frame, index: i64) -> bool:
    children = frame.children
    if spot.after is not None and not (index and _is_one_of(children[index - 1], spot.after)):
        return False
    if spot.before is not None and not (index + 1 < len(children) and _is_one_of(children[index + 1], spot.before)):
        return False
    return spot.until is None or index < frame.stop(spot)


def kinds_of(spots: list[Spot]) -> list[str]:
    return [spot.expects for spot in spots if spot.expects]


def is_name(node: Node, rules: NameRules) -> bool:
    return rules.is_name(node.number) and node.kind in ("token", "missing")


def is_qualifier(frame: Frame, rules: NameRules) -> bool:
    """Whether the child that was just passed is as the `a` of `a.b`."""
    return frame.index < len(frame.children) and _is_one_of(frame.children[frame.index], rules.qualifiers)


def is_holder(children: list[Node], rules: NameRules) -> bool:
    has_room = True
    for child in children:
        if child.kind == "rule" or is_name(child, rules):
            if not has_room:
                return False
            has_room = False
        elif _is_one_of(child, rules.separators):
            has_room = True
        elif child.kind != "skipped":
            return False
    return True


def _is_one_of(node: Node, terminals: set[int] | None) -> bool:
    return terminals is not None and node.kind in ("token", "missing", "skipped") and node.number in terminals
