"""Finds which part of a rule, as its author wrote it, took each child of a node.

The parsers run lowered productions, which have lost that. A rule's body is a regular expression over its children, so
an automaton finds it again. Its states are ordered lists of places in the body, and are made as children call for them.
"""

from collections.abc import Callable
from typing import Final, final

from grammar_engine.grammar.model import Choice, Expression, Ref, Repeat, Sequence

DIRECTLY: Final = -1
NOT_AT_ALL: Final = -2

Route = Callable[[str, str], int]
"""How a use of the first name takes a child of the second: one of the two above, or a number of the caller's."""


@final
class Taking:
    """How one child was taken."""

    def __init__(self, use: Ref, route: int, gaps_after: int, origin: int) -> None:
        self.use = use
        self.route = route
        self.gaps_after = gaps_after
        self.origin = origin
        """The index of the place that it came from, in the state before."""


@final
class _Place:
    """Before a use, which leads to the one target; or else a fork, or the end if it has no target."""

    def __init__(self, use: Ref | None, targets: list["_Place"], gaps: int = 0) -> None:
        self.use = use
        self.targets = targets
        self.gaps = gaps


@final
class _State:
    def __init__(self, places: list[_Place], end: _Place) -> None:
        self.places = places
        self.end_index = places.index(end) if end in places else -1
        self.moves: dict[str, _Move] = {}


@final
class _Move:
    def __init__(self, target: _State, takings: list[Taking]) -> None:
        self.target = target
        self.takings = takings
        """One for each place of the target."""


@final
class Matcher:
    """For some alternatives of one rule. Of two ways to match, it takes the earlier alternative or the longer loop."""

    def __init__(self, bodies: list[Sequence], route: Route, gaps_of: Callable[[Repeat], int]) -> None:
        """`gaps_of` says how many gaps an optional part leaves where it is absent."""
        self._route = route
        self._gaps_of = gaps_of
        self._end = _Place(None, [])
        self._states: dict[tuple[_Place, ...], _State] = {}
        reached = self._reached(_Place(None, [self._before(body, self._end) for body in bodies]), set())
        self._first = self._state([place for place, _ in reached])
        self._first_gaps = [gaps for _, gaps in reached]
        self.gaps_before = 0
        """In the latest match, those before the first child."""

    def match(self, names: list[str]) -> list[Taking] | None:
        state = self._first
        moves: list[_Move] = []
        for name in names:
            move = state.moves.get(name)
            if move is None:
                move = state.moves[name] = self._move(state, name)
            moves.append(move)
            state = move.target
        index = state.end_index
        if index < 0:
            return None
        takings: list[Taking] = []
        while moves:
            taking = moves.pop().takings[index]
            takings.append(taking)
            index = taking.origin
        takings.reverse()
        self.gaps_before = self._first_gaps[index]
        return takings

    def _move(self, state: _State, name: str) -> _Move:
        places: list[_Place] = []
        takings: list[Taking] = []
        seen: set[_Place] = set()
        for origin, place in enumerate(state.places):
            use = place.use
            if use is not None and (route := self._route(use.name, name)) != NOT_AT_ALL:
                for reached, gaps in self._reached(place.targets[0], seen):
                    places.append(reached)
                    takings.append(Taking(use, route, gaps, origin))
        return _Move(self._state(places), takings)

    def _state(self, places: list[_Place]) -> _State:
        key = tuple(places)
        if key not in self._states:
            self._states[key] = _State(places, self._end)
        return self._states[key]

    def _reached(self, start: _Place, seen: set[_Place]) -> list[tuple[_Place, int]]:
        """The uses, and perhaps the end, that come next; each with the gaps on the way."""
        found = []
        pending = [(start, 0)]
        while pending:
            place, gaps = pending.pop()
            if place not in seen:
                seen.add(place)
                if place.use is not None or place is self._end:
                    found.append((place, gaps))
                else:
                    pending += [(target, gaps + place.gaps) for target in reversed(place.targets)]
        return found

    def _before(self, expression: Expression, after: _Place) -> _Place:
        if isinstance(expression, Ref):
            return _Place(expression, [after])
        if isinstance(expression, Choice):
            return _Place(None, [self._before(option, after) for option in expression.options])
        if isinstance(expression, Sequence):
            for item in reversed(expression.items):
                after = self._before(item, after)
            return after
        return self._before_repeat(expression, after)

    def _before_repeat(self, repeat: Repeat, after: _Place) -> _Place:
        item, order = repeat.whole_item or repeat.item, -1 if repeat.is_lazy else 1
        leaving = _Place(None, [after], self._gaps_of(repeat))
        required, place = repeat.minimum, after
        if repeat.maximum is None:
            loop = _Place(None, [])
            again = self._before(item, loop)
            loop.targets = [again, leaving][::order]
            required, place = (required - 1, again) if required else (0, loop)
        else:
            for _ in range(repeat.maximum - repeat.minimum):
                place = _Place(None, [self._before(item, place), leaving][::order])
        for _ in range(required):
            place = self._before(item, place)
        return place
