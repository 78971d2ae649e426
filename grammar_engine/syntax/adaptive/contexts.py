"""Contexts that are sets of stacks, so that recovery and completion see every reading of a text."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.adaptive.stack_sets import BOTTOM, NO_STACKS, StackSets
from grammar_engine.syntax.contexts import EMPTY_CONTEXT, REJECTED, Contexts, summarised
from grammar_engine.syntax.ll.program import LLProgram
from grammar_engine.tables.derivation import Shortest

_FIRST_SET: Final = 1 << 29
_MAX_ROWS: Final = 500_000


@final
class AdaptiveContexts(Contexts):
    """The parser's own stacks are numbered as in any parser, and last. Sets have higher numbers, and are scratch."""

    def __init__(self, program: LLProgram, shortest: Shortest) -> None:
        super().__init__(program.grammar, program.sets)
        self._program = program
        self._lengths = shortest.length
        self._drop_sets()

    def forget(self) -> None:
        super().forget()
        self._drop_sets()

    def trim(self) -> None:
        if len(self.sets.tops) > _MAX_ROWS:
            self._drop_sets()

    def _drop_sets(self) -> None:
        self.sets = StackSets(self._program)
        self._of_stacks: dict[int, int] = {EMPTY_CONTEXT: BOTTOM}
        self._acceptable: dict[int, int] = {}
        self._costs: dict[int, int] = {BOTTOM: 0}

    def stacks_of(self, context: i64) -> i64:
        """A context as a number of `sets`."""
        if context >= _FIRST_SET:
            return context - _FIRST_SET
        unknown: list[int] = []
        while context not in self._of_stacks:
            unknown.append(context)
            context = self.parents[context]
        stacks: i64 = self._of_stacks[context]
        for each in reversed(unknown):
            stacks = self.sets.push(stacks, self.tops[each])
            self._of_stacks[each] = stacks
        return stacks

    def context_of(self, stacks: i64) -> i64:
        return REJECTED if stacks == NO_STACKS else stacks + _FIRST_SET

    def initial(self) -> i64:
        return self.push(self.push(EMPTY_CONTEXT, END), self._program.grammar.start)

    def advance(self, context: i64, terminal: i64) -> i64:
        return REJECTED if terminal < 0 else self.context_of(self.sets.advance(self.stacks_of(context), terminal))

    def acceptable(self, context: i64) -> int:
        if context not in self._acceptable:
            terminals = 0
            for symbol in self._wanted(self.stacks_of(context)):
                terminals |= self._program.sets.first[symbol]
            self._acceptable[context] = terminals
        return self._acceptable[context]

    def expected(self, context: i64) -> list[int]:
        sets = self._program.sets
        return summarised(self._program.grammar, sets.first, sets.nullable, self._wanted(self.stacks_of(context)), -1)

    def supply(self, context: i64) -> i64:
        row = self._required(self.stacks_of(context))
        return REJECTED if row == BOTTOM or self.sets.tops[row] == END else self.context_of(self.sets.belows[row])

    def supplied_symbols(self, context: i64) -> list[int]:
        sets, stacks = self.sets, self.stacks_of(context)
        required = self._required(stacks)
        if required == BOTTOM:
            return [END]
        symbol = sets.tops[required]
        vanishing: list[int] = []
        while symbol not in [sets.tops[row] for row in self._rows(stacks)]:
            row = next(row for row in self._rows(stacks) if self._vanishes_before(row, symbol))
            vanishing.append(sets.tops[row])
            stacks = sets.belows[row]
        return [*vanishing, symbol]

    def started(self, context: i64, terminal: i64) -> list[int]:
        program = self._program
        symbols = [each for each in self._wanted(self.stacks_of(context)) if program.can_start(each, terminal)]
        seen = set(symbols)
        productions: list[int] = []
        for symbol in symbols:
            for production, index in program.starts(symbol, terminal):
                first = program.rhs[production][index]
                if first == terminal and not index:
                    productions.append(production)
                elif first not in seen:
                    seen.add(first)
                    symbols.append(first)
        return productions

    def cost(self, stacks: i64) -> int:
        """The fewest tokens that finish the text."""
        sets, costs = self.sets, self._costs
        pending = [int(stacks)]
        while pending:
            rows = [] if pending[-1] in costs else self._rows(pending[-1])
            unknown = [int(sets.belows[row]) for row in rows if sets.belows[row] not in costs]
            if unknown:
                pending.extend(unknown)
            elif rows:
                costs[pending.pop()] = min([self._cost_by(row) for row in rows])
            else:
                pending.pop()
        return costs[stacks]

    def _cost_by(self, row: int) -> int:
        return self._lengths[self.sets.tops[row]] + self._costs[self.sets.belows[row]]

    def _required(self, stacks: i64) -> i64:
        """The row with the next symbol that the shortest ending cannot do without."""
        closed, nullable = self.sets.closure(stacks), self._program.sets.nullable
        rows = [row for row in self._rows(closed) if not nullable[self.sets.tops[row]]]
        if len(rows) <= 1:
            return rows[0] if rows else BOTTOM
        self.cost(closed)
        return min(rows, key=self._cost_by)

    def _vanishes_before(self, row: int, symbol: int) -> bool:
        return self._program.sets.nullable[self.sets.tops[row]] and symbol in self._wanted(self.sets.belows[row])

    def _wanted(self, stacks: i64) -> list[int]:
        return [self.sets.tops[row] for row in self._rows(self.sets.closure(stacks))]

    def _rows(self, row: i64) -> list[int]:
        rows: list[int] = []
        while row > BOTTOM:
            rows.append(row)
            row = self.sets.rests[row]
        return rows
