"""Every method, for one flat grammar. An LR method is a choice of automaton and of lookaheads."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.sets import SymbolSets, nullable_symbols
from grammar_engine.tables.conflict import Conflict
from grammar_engine.tables.items import Items
from grammar_engine.tables.ll.k_tokens import longer_ll_conflicts
from grammar_engine.tables.ll.table import ll_conflicts
from grammar_engine.tables.lr.canonical import MAX_STATES, build_canonical
from grammar_engine.tables.lr.cells import Row
from grammar_engine.tables.lr.lalr import Lookaheads, lalr_lookaheads
from grammar_engine.tables.lr.lark_table import build_lark_table
from grammar_engine.tables.lr.lookahead import ExactLookaheads, ItemLookaheads, SimpleLookaheads
from grammar_engine.tables.lr.lor import build_lor
from grammar_engine.tables.lr.lr0 import Automaton, build_lr0
from grammar_engine.tables.lr.table import LRTable
from grammar_engine.tables.strings import FirstSets, Strings

_NAMES = {"ll": "LL", "lr0": "LR", "slr": "SLR", "lalr": "LALR", "canonical": "canonical LR", "lor": "LOR"}


def method_name(method: str, k: int) -> str:
    return f"{_NAMES[method]}({0 if method == 'lr0' else k})"


class Tables:
    """Tables that share a part build it once. Asking for one may raise LimitError."""

    def __init__(self, grammar: FlatGrammar, keeps_unreachable: bool = False) -> None:
        self.grammar = grammar
        self.items = Items(grammar)
        self._keeps_unreachable = keeps_unreachable
        self._tables: dict[tuple[str, int], LRTable] = {}
        self._refusals: dict[tuple[str, int], str] = {}
        self._ll_conflicts: dict[int, list[Conflict]] = {}
        self._lookaheads: dict[Automaton, Lookaheads] = {}
        self._first_sets: dict[Strings, FirstSets] = {}

    @cached_property
    def lr0(self) -> Automaton:
        with self._refusing_once("lr0", 0):
            return build_lr0(self.items)

    @cached_property
    def sets(self) -> SymbolSets:
        return SymbolSets(self.grammar)

    @cached_property
    def _nullable(self) -> list[bool]:
        return nullable_symbols(self.grammar)

    @cached_property
    def lalr_without_limit(self) -> LRTable:
        """For a parser that takes any number of conflicts, and never lists them."""
        return self._tables.get(("lalr", 1)) or LRTable(
            self.lr0, self._first_lookaheads("lalr", self.lr0), has_limit=False
        )

    @cached_property
    def as_in_lark(self) -> LRTable:
        with self._refusing_once("lark", 1):
            return build_lark_table(self.lr0)

    def conflicts(self, method: str, k: int = 1) -> list[Conflict]:
        if method != "ll":
            return self.lr(method, k).conflicts
        if k not in self._ll_conflicts:
            with self._refusing_once(method, k):
                if k == 1:
                    self._ll_conflicts[k] = ll_conflicts(self.grammar, self.sets)
                else:
                    self._ll_conflicts[k] = longer_ll_conflicts(self.items, self.sets, self.conflicts("ll"), k)
        return self._ll_conflicts[k]

    def is_free_of_conflicts(self, method: str, k: int) -> bool:
        """Cheaper than listing them. LR(0) and SLR(1) get no help from precedence."""
        if method in ("lr0", "slr") and k == 1:
            rows = zip(self.lr0.shifts, self._first_lookaheads(method, self.lr0), strict=True)
            return not any(Row(shifts, reductions).contested() for shifts, reductions in rows)
        return not self.conflicts(method, k)

    def lr(self, method: str, k: int = 1) -> LRTable:
        if (method, k) not in self._tables:
            with self._refusing_once(method, k):
                automaton = self._automaton(method, k)
                table = LRTable(automaton, self._first_lookaheads(method, automaton), self._keeps_unreachable)
                if k > 1 and method != "lr0":
                    table.look_further(k, lambda strings: self._longer_lookaheads(method, automaton, strings))
            self._tables[method, k] = table
        return self._tables[method, k]

    @contextmanager
    def _refusing_once(self, method: str, k: int) -> Iterator[None]:
        """Reaching a limit is the most work that a table can be, so it is not done again."""
        if (method, k) in self._refusals:
            raise LimitError(self._refusals[method, k])
        try:
            yield
        except LimitError as problem:
            self._refusals[method, k] = str(problem)
            raise

    def _automaton(self, method: str, k: int) -> Automaton:
        if method == "canonical":
            return build_canonical(self.lr0, self._first(Strings(self.grammar.terminal_count, k)))
        if method == "lor" and (lalr := self.lr("lalr", k)).inadequate:
            return build_lor(lalr, self._first(lalr.strings), MAX_STATES)
        return self.lr0

    def _first_lookaheads(self, method: str, automaton: Automaton) -> Lookaheads:
        """On an automaton that was split, LALR's construction gives the lookaheads of each copy."""
        productions = self.grammar.productions
        if method == "lr0":
            used = {END, *(symbol for each in productions for symbol in each.rhs if self.grammar.is_terminal(symbol))}
            anything = sum(1 << terminal for terminal in used if not self.grammar.is_switch(terminal))
            return [{number: anything if number else 0 for number in numbers} for numbers in automaton.reductions]
        if method == "slr":
            return [
                {n: self.sets.follow[productions[n].lhs] if n else 0 for n in numbers}
                for numbers in automaton.reductions
            ]
        if automaton not in self._lookaheads:
            self._lookaheads[automaton] = lalr_lookaheads(automaton, self._nullable)
        return self._lookaheads[automaton]

    def _longer_lookaheads(self, method: str, automaton: Automaton, strings: Strings) -> ItemLookaheads:
        if method == "slr":
            return SimpleLookaheads(automaton, self._first(strings))
        return ExactLookaheads(automaton, self._first(strings), self._nullable)

    def _first(self, strings: Strings) -> FirstSets:
        if strings not in self._first_sets:
            self._first_sets[strings] = FirstSets(self.items, strings)
        return self._first_sets[strings]
