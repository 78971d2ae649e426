"""The LL(1) table in the form that the parser runs, and what its stacks accept."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.lexer.scanner import LOWEST_TERMINAL
from grammar_engine.syntax.contexts import EMPTY_CONTEXT, REJECTED, Contexts, summarised
from grammar_engine.syntax.tree import NO_SYMBOL, STEP, Tree
from grammar_engine.tables.ll.reuse import ReusePoints
from grammar_engine.tables.ll.table import LLTable

# An action is one of these, or a production.
MATCH: Final = -1
VANISH: Final = -2
FAIL: Final = -3


@final
class LLProgram:
    """On the parser's stack, `close_base + p` means "build production p", and `list_base + n` "join from node n"."""

    def __init__(self, grammar: FlatGrammar, table: LLTable, reuse: ReusePoints) -> None:
        self.grammar = grammar
        self.sets = SymbolSets(grammar)
        self.table = table
        self.reuse = reuse
        self.close_base: i64 = grammar.symbol_count
        self.restart: i64 = len(grammar.productions)
        """An added production: another sentence after a missing end. In a tree it is a step of production 0."""
        self.list_base: i64 = grammar.symbol_count + self.restart + 1
        self.rhs = [*[production.rhs for production in grammar.productions], (END, grammar.start, END)]
        self.rhs[0] += (END,)
        self._columns: i64 = grammar.terminal_count - LOWEST_TERMINAL
        self._actions = vec[i64]([action for symbol in range(grammar.symbol_count) for action in self._row(symbol)])
        has_tail = [*table.is_tail_recursive, True]
        tails = [rhs[-1] if has_tail[number] else NO_SYMBOL for number, rhs in enumerate(self.rhs)]
        pushes: list[int] = []
        bounds = [0]
        sizes: list[int] = []
        for number, rhs in enumerate(self.rhs):
            children = rhs if tails[number] == NO_SYMBOL else rhs[:-1]
            pushes.extend([*rhs[len(children) :], grammar.symbol_count + number, *reversed(children)])
            bounds.append(len(pushes))
            sizes.append(len(children))
        lhs = [*[production.lhs for production in grammar.productions], END]
        self.lhs = vec[i64](lhs)
        self.tails = vec[i64](tails)
        self.child_counts = vec[i64](sizes)
        self.pushes = vec[i64](pushes)
        self.push_bounds = vec[i64](bounds)

    def action(self, symbol: i64, terminal: i64) -> i64:
        return self._actions[symbol * self._columns + terminal - LOWEST_TERMINAL]

    def production_of(self, tree: Tree, node: i64) -> i64:
        production = tree.production(node)
        return self.restart if production == 0 and tree.kind(node) == STEP else production

    def _row(self, symbol: int) -> list[int]:
        row = [VANISH if self.table.nullable[symbol] else FAIL] * self._columns
        if self.grammar.is_terminal(symbol):
            row[symbol - LOWEST_TERMINAL] = MATCH
        for terminal, production in self.table.choices[symbol].items():
            row[terminal - LOWEST_TERMINAL] = production
        return row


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
        table = self._program.table
        can_vanish = table.nullable[top]
        self._acceptable.append(table.first[top] | self._acceptable[parent] if can_vanish else table.first[top])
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
        program, first = self._program, self._program.table.first
        symbols = tuple(self.supplied_symbols(context))
        production = -1
        while (symbol := next(each for each in symbols if first[each] >> int(terminal) & 1)) != terminal:
            production = program.table.choices[symbol][terminal]
            symbols = program.rhs[production]
        return [production] if production >= 0 and symbols[0] == terminal else []

    def expected(self, context: i64) -> list[int]:
        grammar, table = self._program.grammar, self._program.table
        return summarised(grammar, table.first, table.nullable, self.supplied_symbols(context), -1)
