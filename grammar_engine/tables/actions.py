"""From an automaton and its lookaheads to the actions of a parser, and the conflicts among them."""

from grammar_engine.grammar.graphs import members_of
from grammar_engine.tables.conflict import Conflict, ConflictKind
from grammar_engine.tables.lalr import Lookaheads
from grammar_engine.tables.lr0 import Automaton


class LRTable:
    def __init__(self, automaton: Automaton, lookaheads: Lookaheads) -> None:
        self.automaton = automaton
        self.lookaheads = lookaheads
        self.conflicts = [conflict for state in range(len(lookaheads)) for conflict in self._conflicts_in(state)]

    @property
    def state_count(self) -> int:
        """As textbooks count: without the state after `$end`."""
        return len(self.lookaheads) - 1

    @property
    def shift_reduce(self) -> int:
        return sum(conflict.kind == "shift-reduce" for conflict in self.conflicts)

    @property
    def reduce_reduce(self) -> int:
        return sum(len(conflict.productions) - 1 for conflict in self.conflicts)

    def _conflicts_in(self, state: int) -> list[Conflict]:
        items = self.automaton.items
        taken, contested = self.automaton.shifts[state], 0
        for terminals in self.lookaheads[state].values():
            contested |= taken & terminals
            taken |= terminals
        closure = items.closure(self.automaton.kernels[state]) if contested else []
        conflicts = []
        for terminal in members_of(contested):
            reductions = self._by_priority(state, terminal)
            shifts = tuple((items.production[i], items.dot(i)) for i in closure if items.next_symbol[i] == terminal)
            if shifts or len(reductions) > 1:
                kind: ConflictKind = "shift-reduce" if shifts else "reduce-reduce"
                conflicts.append(Conflict(kind, (terminal,), reductions, state, shifts))
        return conflicts

    def _by_priority(self, state: int, terminal: int) -> tuple[int, ...]:
        """Lark's rule: of several reductions, one whose rule has a higher priority than all the others wins."""
        grammar = self.automaton.items.grammar
        priorities = {
            number: grammar.nonterminal(grammar.productions[number].lhs).priority
            for number, terminals in self.lookaheads[state].items()
            if terminals >> terminal & 1
        }
        highest = max(priorities.values())
        return tuple(number for number, priority in priorities.items() if priority == highest)
