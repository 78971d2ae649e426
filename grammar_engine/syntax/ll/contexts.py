"""What the stacks of the LL(1) parser accept, and how each can be finished."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.contexts import EMPTY_CONTEXT, REJECTED, Contexts, summarised
from grammar_engine.syntax.ll.program import MATCH, VANISH, LLProgram


@final
class LLContexts(Contexts):
    """Stacks of the symbols that are still wanted."""

    def __init__(self, program: LLProgram) -> None:
        super().__init__(program.grammar, program.sets)
        self._program = program
        self._acceptable: list[int] = [0]
        self._required = vec[i64]([EMPTY_CONTEXT])
        """For each context, what is left of it when its top symbols that can vanish have done so."""

    def forget(self) -> None:
        super().forget()
        self._acceptable, self._required = [0], vec[i64]([EMPTY_CONTEXT])

    def added(self, parent: i64, top: i64) -> None:
        sets = self._program.sets
        can_vanish = sets.nullable[top]
        self._acceptable.append(sets.first[top] | self._acceptable[parent] if can_vanish else sets.first[top])
        required: i64 = self._required[parent] if can_vanish else len(self._required)
        self._required = append(self._required, required)

    def initial(self) -> i64:
        return self.push(self.push(EMPTY_CONTEXT, END), self._program.grammar.start)

    def acceptable(self, context: i64) -> int:
        return self._acceptable[context]

    def step(self, context: i64, terminal: i64) -> i64:
        if not self._acceptable[context] >> int(terminal) & 1:
            return REJECTED
        while True:
            action = self._program.action(self.tops[context], terminal)
            context = self.parents[context]
            if action == MATCH:
                return context
            if action != VANISH:
                for symbol in reversed(self._program.rhs[action]):
                    context = self.push(context, symbol)

    def supply(self, context: i64) -> i64:
        required = self._required[context]
        return REJECTED if self.tops[required] == END else self.parents[required]

    def supplied_symbols(self, context: i64) -> list[int]:
        symbols = [self.tops[context]]
        while context != self._required[context]:
            context = self.parents[context]
            symbols.append(self.tops[context])
        return symbols

    def started(self, context: i64, terminal: i64) -> list[int]:
        program, first = self._program, self._program.sets.first
        symbols = tuple(self.supplied_symbols(context))
        production = -1
        while (symbol := next(each for each in symbols if first[each] >> int(terminal) & 1)) != terminal:
            production = int(program.action(symbol, terminal))
            symbols = program.rhs[production]
        return [production] if production >= 0 and symbols[0] == terminal else []

    def expected(self, context: i64) -> list[int]:
        grammar, sets = self._program.grammar, self._program.sets
        return summarised(grammar, sets.first, sets.nullable, self.supplied_symbols(context), -1)
