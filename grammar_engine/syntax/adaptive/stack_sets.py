"""Sets of parser stacks as numbers: equal sets have equal numbers.

A set is a chain of rows, sorted by symbol. Each row has a top symbol and the set of all that lies below that symbol.
Stacks can be as deep as a text is nested, so nothing here recurses.
"""

import heapq
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from grammar_engine.syntax.adaptive.pair_table import ABSENT, PairTable
from grammar_engine.syntax.ll.program import LLProgram
from grammar_engine.syntax.stack import Stack

NO_STACKS: Final = -1
BOTTOM: Final = 0
"""The set of just the empty stack. A chain ends in this if the set has that stack, and else in NO_STACKS."""

_RANK_SHIFT: Final = 24


@final
class StackSets:
    def __init__(self, program: LLProgram) -> None:
        self._program = program
        self.tops = vec[i64]([-1])
        self.belows = vec[i64]([NO_STACKS])
        self.rests = vec[i64]([NO_STACKS])
        self._closures = vec[i64]([BOTTOM])
        self._singles = PairTable()
        self._chains = PairTable()
        self._unions = PairTable()
        self._advances = PairTable()
        self._deepened = PairTable()
        self._pairs = Stack()

    def push(self, below: i64, top: i64) -> i64:
        row = self._singles.get(top, below)
        if row == ABSENT:
            row = self._new_row(top, below, NO_STACKS)
            self._singles.add(top, below, row)
        return row

    def push_rest(self, below: i64, production: i64, start: i64) -> i64:
        """The symbols of a production from one of them on, with that one on top."""
        rhs = self._program.rhs[production]
        for index in range(len(rhs) - 1, start - 1, -1):
            below = self.push(below, rhs[index])
        return below

    def union(self, one: i64, other: i64) -> i64:
        pairs = self._pairs
        result = self._known_union(one, other)
        while pairs.size:
            left, right = pairs.cells[pairs.size - 2], pairs.cells[pairs.size - 1]
            result = self._unions.get(left, right)
            if result == ABSENT:
                result = self._merged(left, right)
                if result == ABSENT:
                    continue
                self._unions.add(left, right, result)
            pairs.size -= 2
        return result

    def closure(self, stacks: i64) -> i64:
        """With all the stacks that are left when top symbols vanish."""
        if stacks == NO_STACKS or self._closures[stacks] != ABSENT:
            return stacks if stacks == NO_STACKS else self._closures[stacks]
        pending = [int(stacks)]
        while pending:
            whole: i64 = pending[-1]
            belows = self._belows_of_nullable(whole)
            unknown = [below for below in belows if self._closures[below] == ABSENT]
            if unknown:
                pending.extend(unknown)
                continue
            pending.pop()
            closed = whole
            for below in belows:
                closed = self.union(closed, self._closures[below])
            self._closures[whole] = closed
        return self._closures[stacks]

    def can_empty(self, stacks: i64) -> bool:
        row = self.closure(stacks)
        while row > BOTTOM:
            row = self.rests[row]
        return row == BOTTOM

    def advance(self, stacks: i64, terminal: i64) -> i64:
        """The stacks after a token. Each rule that can start with it is expanded once, the outer ones first."""
        after = self._advances.get(stacks, terminal)
        if after == ABSENT:
            after = self._expanded(self.closure(stacks), terminal)
            self._advances.add(stacks, terminal, after)
        return after

    def covers(self, wider: i64, narrower: i64) -> bool:
        """Whether each narrower stack is a wider one, or that without some symbols which can vanish."""
        pending = [(int(wider), int(narrower))]
        seen: set[tuple[int, int]] = set()
        while pending:
            pair = pending.pop()
            if pair[0] == pair[1] or pair in seen:
                continue
            seen.add(pair)
            have, need = self.closure(pair[0]), i64(pair[1])
            while need > BOTTOM:
                while have > BOTTOM and self.tops[have] < self.tops[need]:
                    have = self.rests[have]
                if have <= BOTTOM or self.tops[have] != self.tops[need]:
                    return False
                pending.append((int(self.belows[have]), int(self.belows[need])))
                need = self.rests[need]
            if need == BOTTOM and not self.can_empty(pair[0]):
                return False
        return True

    def deepened(self, stacks: i64, symbol: i64) -> i64:
        """With one more symbol at the bottom of each."""
        pending = [int(stacks)]
        while pending:
            row: i64 = pending[-1]
            if self._known_deepened(row, symbol) != ABSENT:
                pending.pop()
                continue
            below, rest = self._known_deepened(self.belows[row], symbol), self._known_deepened(self.rests[row], symbol)
            if below == ABSENT or rest == ABSENT:
                pending.append(self.belows[row] if below == ABSENT else self.rests[row])
            else:
                self._deepened.add(row, symbol, self.union(self.push(below, self.tops[row]), rest))
        return self._known_deepened(stacks, symbol)

    def _known_deepened(self, stacks: i64, symbol: i64) -> i64:
        if stacks <= BOTTOM:
            return self.push(BOTTOM, symbol) if stacks == BOTTOM else NO_STACKS
        return self._deepened.get(stacks, symbol)

    def _belows_of_nullable(self, row: i64) -> list[int]:
        belows: list[int] = []
        while row > BOTTOM:
            if self._program.sets.nullable[self.tops[row]]:
                belows.append(self.belows[row])
            row = self.rests[row]
        return belows

    def _expanded(self, row: i64, terminal: i64) -> i64:
        program = self._program
        under: dict[int, int] = {}
        queue: list[int] = []
        while row > BOTTOM:
            if program.can_start(self.tops[row], terminal):
                self._want(self.tops[row], self.belows[row], under, queue)
            row = self.rests[row]
        while queue:
            symbol: i64 = heapq.heappop(queue) & (1 << _RANK_SHIFT) - 1
            below: i64 = under[symbol]
            for production, index in program.starts(symbol, terminal):
                self._want(program.rhs[production][index], self.push_rest(below, production, index + 1), under, queue)
        return under.get(terminal, NO_STACKS)

    def _want(self, symbol: i64, below: i64, under: dict[int, int], queue: list[int]) -> None:
        known = under.get(symbol)
        if known is None:
            under[symbol] = below
            heapq.heappush(queue, int(self._program.corner_ranks[symbol] << _RANK_SHIFT | symbol))
        else:
            under[symbol] = self.union(known, below)

    def _known_union(self, one: i64, other: i64) -> i64:
        """If it is ABSENT, the pair is noted as one to work out."""
        if one == other or other == NO_STACKS:
            return one
        if one == NO_STACKS:
            return other
        high, low = max(one, other), min(one, other)
        known = self._unions.get(high, low)
        if known == ABSENT:
            self._pairs.push(high)
            self._pairs.push(low)
        return known

    def _merged(self, one: i64, other: i64) -> i64:
        """ABSENT if another union must be worked out first. Only `other` can be BOTTOM."""
        if other != BOTTOM and self.tops[other] < self.tops[one]:
            one, other = other, one
        is_shared = other != BOTTOM and self.tops[one] == self.tops[other]
        below = self._known_union(self.belows[one], self.belows[other]) if is_shared else self.belows[one]
        rest = self._known_union(self.rests[one], self.rests[other] if is_shared else other)
        return ABSENT if below == ABSENT or rest == ABSENT else self._chain(self.tops[one], below, rest)

    def _chain(self, top: i64, below: i64, rest: i64) -> i64:
        single = self.push(below, top)
        row = single if rest == NO_STACKS else self._chains.get(single, rest)
        if row == ABSENT:
            row = self._new_row(top, below, rest)
            self._chains.add(single, rest, row)
        return row

    def _new_row(self, top: i64, below: i64, rest: i64) -> i64:
        self.tops, self.belows, self.rests = (
            append(self.tops, top),
            append(self.belows, below),
            append(self.rests, rest),
        )
        self._closures = append(self._closures, ABSENT)
        return len(self.tops) - 1
