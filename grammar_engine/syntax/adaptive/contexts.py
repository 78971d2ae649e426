"""Contexts that are sets of stacks, so that recovery and completion see every reading of a text."""

from typing import final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.adaptive.stack_sets import BOTTOM, StackSets
from grammar_engine.syntax.contexts import REJECTED, Contexts, summarised
from grammar_engine.syntax.ll.program import LLProgram
from grammar_engine.tables.derivation import Shortest


@final
class AdaptiveContexts(Contexts):
    def __init__(self, program: LLProgram, shortest: Shortest) -> None:
        super().__init__(program.grammar, program.sets)
        self._program = program
        self._lengths = shortest.length
        self.sets = StackSets(program)
        self._acceptable: dict[int, int] = {}
        self._costs: dict[int, int] = {BOTTOM: 0}

    def forget(self) -> None:
        super().forget()
        self.sets, self._acceptable, self._costs = StackSets(self._program), {}, {BOTTOM: 0}

    def count(self) -> int:
        return len(self.sets.tops) // 4  # A token makes several times as many sets as it would stacks.

    def push(self, parent: i64, top: i64) -> i64:
        return self.sets.push(parent, top)

    def initial(self) -> i64:
        return self.push(self.push(BOTTOM, END), self._program.grammar.start)

    def advance(self, context: i64, terminal: i64) -> i64:
        return REJECTED if terminal < 0 else self.sets.advance(context, terminal)

    def acceptable(self, context: i64) -> int:
        if context not in self._acceptable:
            terminals = 0
            for row in self._rows(self.sets.closure(context)):
                terminals |= self._program.sets.first[self.sets.tops[row]]
            self._acceptable[context] = terminals
        return self._acceptable[context]

    def expected(self, context: i64) -> list[int]:
        sets = self._program.sets
        return summarised(self._program.grammar, sets.first, sets.nullable, self._wanted(context), -1)

    def supply(self, context: i64) -> i64:
        row = self._required(context)
        return REJECTED if row == BOTTOM or self.sets.tops[row] == END else self.sets.belows[row]

    def supplied_symbols(self, context: i64) -> list[int]:
        sets, required = self.sets, self._required(context)
        if required == BOTTOM:
            return [END]
        symbol = sets.tops[required]
        vanishing: list[int] = []
        while symbol not in [sets.tops[row] for row in self._rows(context)]:
            row = next(row for row in self._rows(context) if self._vanishes_before(row, symbol))
            vanishing.append(sets.tops[row])
            context = sets.belows[row]
        return [*vanishing, symbol]

    def started(self, context: i64, terminal: i64) -> list[int]:
        program = self._program
        symbols = [each for each in self._wanted(context) if program.can_start(each, terminal)]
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

    def cost(self, context: i64) -> int:
        """The fewest tokens that finish the text."""
        sets, costs = self.sets, self._costs
        pending = [int(context)]
        while pending:
            rows = [] if pending[-1] in costs else self._rows(pending[-1])
            unknown = [int(sets.belows[row]) for row in rows if sets.belows[row] not in costs]
            if unknown:
                pending.extend(unknown)
            elif rows:
                costs[pending.pop()] = min([self._cost_by(row) for row in rows])
            else:
                pending.pop()
        return costs[context]

    def _cost_by(self, row: int) -> int:
        return self._lengths[self.sets.tops[row]] + self._costs[self.sets.belows[row]]

    def _required(self, context: i64) -> i64:
        """The row with the next symbol that the shortest ending cannot do without."""
        closed, nullable = self.sets.closure(context), self._program.sets.nullable
        rows = [row for row in self._rows(closed) if not nullable[self.sets.tops[row]]]
        if len(rows) <= 1:
            return rows[0] if rows else BOTTOM
        self.cost(closed)
        return min(rows, key=self._cost_by)

    def _vanishes_before(self, row: int, symbol: int) -> bool:
        return self._program.sets.nullable[self.sets.tops[row]] and symbol in self._wanted(self.sets.belows[row])

    def _wanted(self, context: i64) -> list[int]:
        return [self.sets.tops[row] for row in self._rows(self.sets.closure(context))]

    def _rows(self, row: i64) -> list[int]:
        rows: list[int] = []
        while row > BOTTOM:
            rows.append(row)
            row = self.sets.rests[row]
        return rows
