"""A top-down table in the form that a parser runs. Its cells are filled when they are first met."""

from typing import Final, final

from librt.vecs import extend, vec
from mypy_extensions import i32, i64

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import components
from grammar_engine.grammar.sets import SymbolSets, leading_symbols
from grammar_engine.integers import to_i64
from grammar_engine.lexer.scanner import LOWEST_TERMINAL
from grammar_engine.syntax.tree import NO_SYMBOL, STEP, Tree
from grammar_engine.tables.ll.table import LLTable, tail_recursive_productions

# An action is one of these, or a production.
MATCH: Final = -1
VANISH: Final = -2
FAIL: Final = -3
UNDECIDED: Final = -4
"""Several productions are possible, in a grammar whose choices are adaptive."""
_UNFILLED: Final = -5


@final
class LLProgram:
    """On the parser's stack, `close_base + p` means "build production p", and `list_base + n` "join from node n"."""

    def __init__(self, grammar: FlatGrammar, table: LLTable | None) -> None:
        """With no LL(1) table, a cell keeps all its productions."""
        self.grammar = grammar
        self.sets = SymbolSets(grammar)
        self._table = table
        self.close_base: i64 = grammar.symbol_count
        self.restart: i64 = len(grammar.productions)
        """An added production: another sentence after a missing end. In a tree it is a step of production 0."""
        self.list_base: i64 = grammar.symbol_count + self.restart + 1
        self.rhs = [*[production.rhs for production in grammar.productions], (END, grammar.start, END)]
        self.rhs[0] += (END,)
        self._blank_row = vec[i32]([_UNFILLED] * (grammar.terminal_count - LOWEST_TERMINAL))
        self._cells = extend(vec[i32](), self._blank_row)
        self._rows = vec[i64]([-LOWEST_TERMINAL] * grammar.symbol_count)
        """Where each symbol's cell for terminal 0 is. All share one blank row until they have one of their own."""
        self._starts: dict[int, list[tuple[int, int]]] = {}
        self.corner_ranks = vec[i64]([0] * grammar.symbol_count)
        """A rule ranks before all the symbols that it can start with."""
        for rank, members in enumerate(reversed(components(self.sets.left_corners))):
            self.corner_ranks[members[0]] = rank
        has_tail = [*(table.is_tail_recursive if table else tail_recursive_productions(grammar)), True]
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
        action = to_i64(self._cells[self._rows[symbol] + terminal])
        return self._fill(symbol, terminal) if action == _UNFILLED else action

    def is_empty(self, production: i64) -> bool:
        return self.child_counts[production] == 0 and self.tails[production] == NO_SYMBOL

    def can_start(self, symbol: i64, terminal: i64) -> bool:
        return self.sets.first[symbol] >> int(terminal) & 1 == 1

    def candidates(self, symbol: i64, terminal: i64) -> list[int]:
        """The productions that can start with a terminal or vanish before it, in the grammar's order."""
        starting = {production for production, _ in self.starts(symbol, terminal)}
        may_leave = self.sets.nullable[symbol] and self.sets.follow[symbol] >> int(terminal) & 1 == 1
        return [
            each
            for each in self.grammar.alternatives[symbol]
            if each in starting or (may_leave and self.sets.can_vanish(self.rhs[each]))
        ]

    def starts(self, symbol: i64, terminal: i64) -> list[tuple[int, int]]:
        """A rule's productions, each with a place in it whose symbol can come first and start with a terminal."""
        key = int(symbol * len(self._blank_row) + terminal)
        found = self._starts.get(key)
        if found is None:
            found = self._starts[key] = [
                (production, index)
                for production in self.grammar.alternatives[symbol]
                for index, first in enumerate(leading_symbols(self.rhs[production], self.sets.nullable))
                if self.can_start(first, terminal)
            ]
        return found

    def production_of(self, tree: Tree, node: i64) -> i64:
        production = tree.production(node)
        return self.restart if production == 0 and tree.kind(node) == STEP else production

    def _fill(self, symbol: i64, terminal: i64) -> i64:
        action: i64
        if terminal < 0 or not self.can_start(symbol, terminal):
            action = VANISH if self.sets.nullable[symbol] else FAIL
        elif symbol == terminal:
            action = MATCH
        elif self._table is not None:
            action = self._table.choices[symbol][terminal]
        else:
            candidates = self.candidates(symbol, terminal)
            action = candidates[0] if len(candidates) == 1 else UNDECIDED
        if self._rows[symbol] == -LOWEST_TERMINAL:
            self._rows[symbol] = len(self._cells) - LOWEST_TERMINAL
            self._cells = extend(self._cells, self._blank_row)
        self._cells[self._rows[symbol] + terminal] = int(action)
        return action
