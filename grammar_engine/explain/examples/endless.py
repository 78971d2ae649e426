"""Proof that no fixed lookahead settles a conflict: both of its actions can read on alike for as long as one likes.

Two parsers start with one stack. Each takes its own action, and then they get the same tokens. If they come back to
where they were without having looked below it, those tokens can be repeated for ever.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from grammar_engine.grammar.flat import END
from grammar_engine.grammar.graphs import members_of
from grammar_engine.tables.conflict import Conflict
from grammar_engine.tables.lr.table import LRTable

_MAX_STEPS_FOR_ONE = 5_000
_MAX_STEPS = 200_000

Stack = tuple[int, ...]


class _Run(NamedTuple):
    stack: Stack
    kept: int
    """How much of the stack before the last token was never popped."""


class _Pair(NamedTuple):
    runs: tuple[_Run, _Run]
    before: "_Pair | None"


class EndlessLookahead:
    def __init__(self, table: LRTable) -> None:
        self._table = table
        self._transitions = table.automaton.transitions
        self._steps = self._last_step = 0
        self._parents = {0: 0}
        states = [0]
        for state in states:
            for target in table.successors(state):
                if target not in self._parents:
                    self._parents[target] = state
                    states.append(target)

    def is_needed_by(self, cell: Conflict) -> bool:
        """False also where the search gives up."""
        self._last_step = min(self._steps + _MAX_STEPS_FOR_ONE, _MAX_STEPS)
        token = cell.lookahead[0]
        if token == END or cell.state not in self._parents:
            return False
        start = self._run_to(cell.state)
        actions = [self._after(self._reduced(start, number), token) for number in cell.productions[:2]]
        if cell.shifts:
            actions[1:] = [[self._shifted(start, token)]]
        pending = deque(_Pair((one, other), None) for one in actions[0] for other in actions[1])
        seen = set()
        while pending and self._steps < self._last_step:
            pair = pending.popleft()
            self._steps += 1
            if self._repeats(pair):
                return True
            if (stacks := (pair.runs[0].stack, pair.runs[1].stack)) not in seen:
                seen.add(stacks)
                pending += self._successors(pair)
        return False

    def _run_to(self, state: int) -> _Run:
        path = [state]
        while path[-1]:
            path.append(self._parents[path[-1]])
        return _Run(tuple(reversed(path)), len(path))

    def _successors(self, pair: _Pair) -> Iterator[_Pair]:
        first, second = (_Run(run.stack, len(run.stack)) for run in pair.runs)
        rows = self._table.rows
        for token in members_of(rows[first.stack[-1]].acceptable() & rows[second.stack[-1]].acceptable() & ~(1 << END)):
            others = self._after(second, token)
            yield from (_Pair((one, other), pair) for one in self._after(first, token) for other in others)

    def _after(self, start: _Run, token: int) -> list[_Run]:
        """Every way to shift a token."""
        shifted, pending, seen = [], [start], {start}
        while pending and self._steps < self._last_step:
            run = pending.pop()
            self._steps += 1
            row = self._table.rows[run.stack[-1]]
            if row.shifts >> token & 1:
                shifted.append(self._shifted(run, token))
            for number, lookaheads in row.reductions.items():
                if lookaheads >> token & 1 and (reduced := self._reduced(run, number)) not in seen:
                    seen.add(reduced)
                    pending.append(reduced)
        return shifted

    def _shifted(self, run: _Run, token: int) -> _Run:
        return _Run((*run.stack, self._transitions[run.stack[-1]][token]), run.kept)

    def _reduced(self, run: _Run, number: int) -> _Run:
        production = self._table.grammar.productions[number]
        rest = run.stack[: len(run.stack) - len(production.rhs)]
        return _Run((*rest, self._transitions[rest[-1]][production.lhs]), min(run.kept, len(rest)))

    def _repeats(self, pair: _Pair) -> bool:
        kept, earlier = [run.kept for run in pair.runs], pair.before
        while earlier:
            self._steps += 1
            if all(map(_can_repeat, earlier.runs, pair.runs, kept)):
                return True
            kept, earlier = (
                [min(least, run.kept) for least, run in zip(kept, earlier.runs, strict=True)],
                earlier.before,
            )
        return False


def _can_repeat(old: _Run, new: _Run, kept: int) -> bool:
    """Whether the new stack ends in all that the parser looked at on its way from the old one."""
    seen = old.stack[kept - 1 :]
    return len(new.stack) >= len(old.stack) and new.stack[-len(seen) :] == seen
