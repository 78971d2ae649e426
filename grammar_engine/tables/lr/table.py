"""An automaton with its actions after precedence, and the conflicts that are left."""

from collections.abc import Callable
from functools import cached_property

from grammar_engine.grammar.graphs import members_of, reachable
from grammar_engine.tables.conflict import Conflict, ConflictKind, check_conflict_count
from grammar_engine.tables.items import COMPLETE
from grammar_engine.tables.lr.cells import Row
from grammar_engine.tables.lr.lalr import Lookaheads
from grammar_engine.tables.lr.lookahead import ItemLookaheads
from grammar_engine.tables.lr.lr0 import Automaton
from grammar_engine.tables.strings import Strings


class LRTable:
    """With one token of lookahead, unless `look_further` has been called. Raises LimitError."""

    def __init__(
        self, automaton: Automaton, lookaheads: Lookaheads, keeps_unreachable: bool = False, has_limit: bool = True
    ) -> None:
        self.automaton = automaton
        self.grammar = grammar = automaton.items.grammar
        self.strings = Strings(grammar.terminal_count, 1)
        self._keeps_unreachable = keeps_unreachable
        rows = [Row(shifts, reductions) for shifts, reductions in zip(automaton.shifts, lookaheads, strict=True)]
        self.inadequate = {state: row for state, row in enumerate(rows) if row.contested()}
        """The rows that have a cell with several actions, as they are before precedence."""
        self.rows = [
            row.settled(grammar, self.strings) if state in self.inadequate else row for state, row in enumerate(rows)
        ]
        if has_limit:
            self._check_conflict_count()

    @cached_property
    def is_reachable(self) -> list[bool]:
        """A state is lost if precedence removed every shift that leads to it."""
        automaton = self.automaton
        if self._keeps_unreachable or all(
            self.rows[state].shifts & row.shifts == row.shifts for state, row in self.inadequate.items()
        ):
            return [True] * len(self.rows)
        return reachable([self.successors(state) for state in range(len(automaton.kernels))], [0])

    def successors(self, state: int) -> list[int]:
        transitions = self.automaton.transitions[state]
        removed = self.automaton.shifts[state] & ~self.rows[state].shifts
        if not removed:
            return list(transitions.values())
        return [target for symbol, target in transitions.items() if not removed >> symbol & 1]

    @cached_property
    def conflicts(self) -> list[Conflict]:
        return [
            conflict for state in self.inadequate if self.is_reachable[state] for conflict in self._conflicts_in(state)
        ]

    @property
    def state_count(self) -> int:
        """As textbooks count: without the state after `$end`."""
        return sum(self.is_reachable) - 1

    @property
    def shift_reduce(self) -> int:
        return sum(conflict.kind == "shift-reduce" for conflict in self.conflicts)

    @property
    def reduce_reduce(self) -> int:
        return sum(len(conflict.productions) - 1 for conflict in self.conflicts)

    @property
    def needs_precedence(self) -> bool:
        """Or priority."""
        unsettled = {(conflict.state, conflict.lookahead[0]) for conflict in self.conflicts}
        return any(
            (state, terminal) not in unsettled
            for state, row in self.inadequate.items()
            for terminal in members_of(row.contested() & self.strings.single_tokens)
        )

    def look_further(self, k: int, lookaheads_for: Callable[[Strings], ItemLookaheads]) -> None:
        """Spends more tokens on the cells that one token and precedence leave in conflict."""
        tokens = sum({1 << conflict.lookahead[0] for conflict in self.conflicts})
        if not tokens:
            return
        self.strings = Strings(self.grammar.terminal_count, k, tokens)
        lookaheads = lookaheads_for(self.strings)
        for state in {conflict.state for conflict in self.conflicts}:
            self.inadequate[state] = row_of(lookaheads, self.automaton.cores[state], state)
            self.rows[state] = self.inadequate[state].settled(self.grammar, self.strings)
        self._check_conflict_count()
        del self.conflicts

    def _check_conflict_count(self) -> None:
        """Counting is cheap, and listing is not."""
        actions = 0
        for state in self.inadequate:
            row = self.rows[state]
            cells = row.contested() & self.strings.whole
            actions += sum((strings & cells).bit_count() for strings in (row.shifts, *row.reductions.values()))
        check_conflict_count(actions)

    def _conflicts_in(self, state: int) -> list[Conflict]:
        items, row = self.automaton.items, self.rows[state]
        cells = row.reductions_in(self.grammar, row.contested() & self.strings.whole)
        shifting: dict[int, list[tuple[int, int]]] = {}
        for item in items.closure(self.automaton.kernels[state]) if cells else ():
            shifting.setdefault(items.next_symbol[item], []).append((items.production[item], items.dot(item)))
        conflicts = []
        for cell, reductions in cells.items():
            lookahead = self.strings.tokens(cell)
            shifts = tuple(shifting[lookahead[0]]) if row.shifts >> cell & 1 else ()
            if shifts or len(reductions) > 1:
                kind: ConflictKind = "shift-reduce" if shifts else "reduce-reduce"
                conflicts.append(Conflict(kind, lookahead, tuple(reductions), state, shifts))
        return conflicts


def row_of(lookaheads: ItemLookaheads, core: int, state: int) -> Row:
    """Before precedence."""
    automaton = lookaheads.automaton
    items = automaton.items
    shifts = automaton.shifts[core]
    for item in items.closure(automaton.kernels[core]) if lookaheads.first.strings.k > 1 else ():
        symbol = items.next_symbol[item]
        if symbol != COMPLETE and items.grammar.is_terminal(symbol) and lookaheads.first.strings.matters((symbol,)):
            shifts |= lookaheads.of(state, item)
    return Row(shifts, {number: lookaheads.of(state, items.last_item(number)) for number in automaton.reductions[core]})
