"""What the stacks of an LR parser accept, and how each can be finished."""

import heapq
from typing import Final

from mypy_extensions import i64

from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.sets import leading_symbols
from grammar_engine.syntax.contexts import CONTEXT_SHIFT, EMPTY_CONTEXT, REJECTED, Contexts, summarised
from grammar_engine.syntax.lr.program import FORK, NO_ACTION, LRProgram
from grammar_engine.tables.items import COMPLETE

_MAX_FINISHED: Final = 64


class LRContexts(Contexts):
    """Stacks of states."""

    def __init__(self, program: LRProgram) -> None:
        super().__init__(program.grammar, program.sets)
        self._program = program
        self._acceptable: dict[int, int] = {}
        self._supplied: dict[int, int] = {}
        self._closeness: dict[int, dict[int, tuple[int, int]]] = {}
        self._lengths: dict[int, int] = {}
        self._deepest_dots: dict[int, int] = {}
        self._ways_out: dict[int, int] = {}

    def forget_answers(self) -> None:
        super().forget_answers()
        self._acceptable.clear()
        self._supplied.clear()

    def initial(self) -> i64:
        return self._after(self.push(EMPTY_CONTEXT, self._program.before_mark), self._program.mark)

    def step(self, context: i64, terminal: i64) -> i64:
        program = self._program
        lowest, reductions = context, 0
        while reductions < program.max_reductions:
            action = program.action(self.tops[context], terminal)
            if action >= FORK:
                return self.fork(context, terminal)
            if action >= NO_ACTION:
                return self.push(context, action) if action else REJECTED
            context = self.reduced(context, program.lengths[-action], program.lhs[-action])
            below = self.parents[context]
            # A parent is numbered before its children, so only real progress gives a new lowest number.
            lowest, reductions = min(lowest, below), 0 if below < lowest else reductions + 1
        return REJECTED

    def possible(self, context: i64) -> int:
        terminals = 0
        for state in self.top_states(context):
            terminals |= self._program.terminals_in[state]
        return terminals

    def fork(self, context: i64, terminal: i64) -> i64:
        """As `step`, from a cell with several actions."""
        raise NotImplementedError

    def top_states(self, context: i64) -> list[int]:
        return [self.tops[context]]

    def stacks_of(self, context: i64) -> list[int]:
        """If it stands for several, a few of them."""
        return [context]

    def acceptable(self, context: i64) -> int:
        if context not in self._acceptable:
            grammar = self._program.grammar
            self._acceptable[context] = sum(
                [
                    1 << terminal
                    for terminal in members_of(self.possible(context))
                    if not grammar.is_error(terminal) and self.advance(context, terminal) != REJECTED
                ]
            )
        return self._acceptable[context]

    def expected(self, context: i64) -> list[int]:
        program, acceptable = self._program, self.acceptable(context)
        wanted = [symbol for each in self.stacks_of(context) for symbol in self._wanted(each)]
        return summarised(
            program.grammar, program.sets.first, program.sets.nullable, wanted + members_of(acceptable), acceptable
        )

    def _wanted(self, context: i64) -> list[int]:
        program, items = self._program, self._program.items
        wanted: list[int] = []
        for _ in range(_MAX_FINISHED):
            for item in program.kernels[self.tops[context]]:
                wanted.extend(leading_symbols(items.rest(item), program.sets.nullable))
            item = self.way_out(context)
            if item <= 1 or not program.sets.can_vanish(items.rest(item)):
                break
            context = self.reduced(context, items.dot(item), items.lhs(item))
        return wanted

    def supply(self, context: i64) -> i64:
        if context not in self._supplied:
            self._supplied[context] = self.supplying(context, [])
        return self._supplied[context]

    def supplied_symbols(self, context: i64) -> list[int]:
        symbols: list[int] = []
        self.supplying(context, symbols)
        return symbols

    def started(self, context: i64, terminal: i64) -> list[int]:
        items, kernels = self._program.items, self._program.kernels
        kernel = [item for state in self.top_states(self.advance(context, terminal)) for item in kernels[state]]
        return list(dict.fromkeys([items.production[item] for item in kernel if items.dot(item) == 1]))

    def way_out(self, context: i64) -> int:
        """The item to finish next. Following these always ends, as each is deeper or has less left to do."""
        top = self.tops[context]
        return self.way_out_of(top, self.tops[self.popped(context, self.deepest_dot(top))])

    def deepest_dot(self, state: i64) -> int:
        if state not in self._deepest_dots:
            self._deepest_dots[state] = max([self._program.items.dot(item) for item in self._program.kernels[state]])
        return self._deepest_dots[state]

    def way_out_of(self, top: i64, origin: i64) -> int:
        """The same, given the top state and the one that lies its deepest dot below it."""
        kernel = self._program.kernels[top]
        if kernel[0] <= 1:
            return kernel[0]
        key = int(origin << CONTEXT_SHIFT | top)
        if key not in self._ways_out:
            self._ways_out[key] = self._shortest_of(kernel, self.deepest_dot(top), self._closeness_in(origin))
        return self._ways_out[key]

    def _shortest_of(self, kernel: tuple[int, ...], dot: int, closeness: dict[int, tuple[int, int]]) -> int:
        items = self._program.items
        ranked = [
            (
                closeness[items.lhs(item)][0] + self._length(item),
                closeness[items.lhs(item)][1],
                len(items.rest(item)),
                item,
            )
            for item in kernel
            if items.dot(item) == dot
        ]
        return min(ranked)[3]

    def supplying(self, context: i64, symbols: list[int]) -> i64:
        items, stacks = self._program.items, self.stacks_of(context)
        context = stacks[0] if len(stacks) == 1 else min(stacks, key=lambda each: len(self.steps_to_the_end(each)))
        while True:
            item = self.way_out(context)
            symbol = items.next_symbol[item]
            if symbol == COMPLETE:
                context = self.reduced(context, items.dot(item), items.lhs(item))
            elif item == 1:
                return REJECTED
            else:
                context = self._after(context, symbol)
                symbols.append(symbol)
                if not self._program.sets.nullable[symbol]:
                    return context

    def _closeness_in(self, state: int) -> dict[int, tuple[int, int]]:
        """For each rule that a state predicts: the fewest tokens, then rules, that finish a kernel item after it."""
        if state not in self._closeness:
            items, closeness = self._program.items, self._closeness.setdefault(state, {})
            kernel = [item for item in self._program.kernels[state] if items.next_symbol[item] != COMPLETE]
            queue = sorted([(self._length(item + 1), 0, items.next_symbol[item]) for item in kernel])
            while queue:
                length, rules, symbol = heapq.heappop(queue)
                if symbol not in closeness:
                    closeness[symbol] = (length, rules)
                    for item in [items.first_item[number] for number in items.grammar.alternatives[symbol]]:
                        if items.next_symbol[item] != COMPLETE:
                            heapq.heappush(queue, (length + self._length(item + 1), rules + 1, items.next_symbol[item]))
        return self._closeness[state]

    def _length(self, item: int) -> int:
        """Of the shortest text after its dot. The `error` token counts as long, since nobody can write it."""
        if item not in self._lengths:
            rest, grammar = self._program.items.rest(item), self._program.grammar
            self._lengths[item] = self._program.shortest.total(rest) + _MAX_FINISHED * sum(
                [grammar.is_error(s) for s in rest]
            )
        return self._lengths[item]

    def popped(self, context: i64, count: i64) -> i64:
        for _ in range(count):
            context = self.parents[context]
        return context

    def reduced(self, context: i64, count: i64, symbol: i64) -> i64:
        return self._after(self.popped(context, count), symbol)

    def _after(self, context: i64, symbol: i64) -> i64:
        return self.push(context, self._program.target(self.tops[context], symbol))
