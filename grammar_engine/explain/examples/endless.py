"""Proof that no fixed lookahead settles a conflict: both of its actions can read on alike for as long as one likes.

Two parsers start at the conflict. Each takes its own action, and then they get the same tokens. If they come back to
where they were without having looked below it, those tokens can be repeated for ever.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.tables.conflict import Conflict
from grammar_engine.tables.lr.table import LRTable

_MAX_STEPS_FOR_ONE = 5_000
_MAX_STEPS = 200_000
_MAX_DEPTH = 200


class _Run(NamedTuple):
    stack: tuple[int, ...]
    kept: int
    """The height of the lowest entry that the parser looked at for the last token."""


class _Pair(NamedTuple):
    runs: tuple[_Run, _Run]
    before: "_Pair | None"


class EndlessLookahead(ABC):
    def __init__(self) -> None:
        self._steps = self._last_step = 0

    @abstractmethod
    def _starts(self, cell: Conflict) -> list[list[_Run]]:
        """For each of two actions, the ways in which it can take the cell's token."""

    @abstractmethod
    def _acceptable(self, run: _Run) -> int: ...

    @abstractmethod
    def _moves(self, run: _Run, token: int) -> Iterator[tuple[_Run, bool]]:
        """Each next step, and whether it has taken the token."""

    def is_needed_by(self, cell: Conflict) -> bool:
        """False also where the search gives up."""
        self._last_step = min(self._steps + _MAX_STEPS_FOR_ONE, _MAX_STEPS)
        if cell.lookahead[0] == END:
            return False
        first, second = self._starts(cell)
        pending = deque(self._pairs(first, second, None))
        seen = set()
        while pending and self._steps < self._last_step:
            pair = pending.popleft()
            if self._repeats(pair):
                return True
            if (stacks := (pair.runs[0].stack, pair.runs[1].stack)) not in seen:
                seen.add(stacks)
                one, other = (_Run(stack, len(stack)) for stack in stacks)
                for token in members_of(self._acceptable(one) & self._acceptable(other) & ~(1 << END)):
                    pending += self._pairs(self._after(one, token), self._after(other, token), pair)
        return False

    def _pairs(self, first: list[_Run], second: list[_Run], before: _Pair | None) -> list[_Pair]:
        self._steps += len(first) * len(second)
        is_affordable = self._steps < self._last_step
        return [_Pair((one, other), before) for one in first for other in second] if is_affordable else []

    def _after(self, start: _Run, token: int) -> list[_Run]:
        """Every way to take a token."""
        taken, pending, seen = [], [start], {start}
        while pending and self._steps < self._last_step:
            for run, has_taken in self._moves(pending.pop(), token):
                self._steps += 1
                if has_taken:
                    taken.append(run)
                elif run not in seen and len(run.stack) < _MAX_DEPTH:
                    seen.add(run)
                    pending.append(run)
        return taken

    def _repeats(self, pair: _Pair) -> bool:
        kept, earlier = [run.kept for run in pair.runs], pair.before
        while earlier:
            self._steps += 1
            if all(map(_can_repeat, earlier.runs, pair.runs, kept)):
                return True
            kept = [min(least, run.kept) for least, run in zip(kept, earlier.runs, strict=True)]
            earlier = earlier.before
        return False


def _can_repeat(old: _Run, new: _Run, kept: int) -> bool:
    """Whether the new stack ends in all that the parser looked at on its way from the old one."""
    seen = old.stack[kept - 1 :]
    return len(new.stack) >= len(old.stack) and new.stack[-len(seen) :] == seen


class EndlessBottomUp(EndlessLookahead):
    """Its stacks hold states. The table has one token of lookahead."""

    def __init__(self, table: LRTable) -> None:
        super().__init__()
        self._table = table
        self._transitions = table.automaton.transitions
        self._parents = {0: 0}
        states = [0]
        for state in states:
            for target in table.successors(state):
                if target not in self._parents:
                    self._parents[target] = state
                    states.append(target)

    def _starts(self, cell: Conflict) -> list[list[_Run]]:
        if cell.state not in self._parents:
            return [[], []]
        path, token = [cell.state], cell.lookahead[0]
        while path[-1]:
            path.append(self._parents[path[-1]])
        start = _Run(tuple(reversed(path)), len(path))
        ways = [self._after(self._reduced(start, number), token) for number in cell.productions[:2]]
        return [ways[0], [self._shifted(start, token)]] if cell.shifts else ways

    def _acceptable(self, run: _Run) -> int:
        return self._table.rows[run.stack[-1]].acceptable()

    def _moves(self, run: _Run, token: int) -> Iterator[tuple[_Run, bool]]:
        row = self._table.rows[run.stack[-1]]
        if row.shifts >> token & 1:
            yield self._shifted(run, token), True
        for number, lookaheads in row.reductions.items():
            if lookaheads >> token & 1:
                yield self._reduced(run, number), False

    def _shifted(self, run: _Run, token: int) -> _Run:
        return _Run((*run.stack, self._transitions[run.stack[-1]][token]), run.kept)

    def _reduced(self, run: _Run, number: int) -> _Run:
        production = self._table.grammar.productions[number]
        rest = run.stack[: len(run.stack) - len(production.rhs)]
        return _Run((*rest, self._transitions[rest[-1]][production.lhs]), min(run.kept, len(rest)))


class EndlessTopDown(EndlessLookahead):
    """Its stacks hold the symbols that are left of an alternative. What follows the rule is not considered."""

    def __init__(self, grammar: FlatGrammar, sets: SymbolSets) -> None:
        super().__init__()
        self._grammar = grammar
        self._sets = sets

    def _starts(self, cell: Conflict) -> list[list[_Run]]:
        sides = (self._grammar.productions[number].rhs for number in cell.productions[:2])
        return [self._after(_Run(side[::-1], len(side)), cell.lookahead[0]) for side in sides]

    def _acceptable(self, run: _Run) -> int:
        return self._sets.first_of(run.stack[::-1])

    def _moves(self, run: _Run, token: int) -> Iterator[tuple[_Run, bool]]:
        if not self._acceptable(run) >> token & 1:
            return
        rest, symbol, kept = run.stack[:-1], run.stack[-1], min(run.kept, len(run.stack))
        if symbol == token:
            yield _Run(rest, kept), True
        for number in self._grammar.alternatives[symbol]:
            yield _Run(rest + self._grammar.productions[number].rhs[::-1], kept), False
