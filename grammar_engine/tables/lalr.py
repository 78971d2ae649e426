"""LALR(1) lookaheads by the relations of DeRemer and Pennello (1982), which hold between gotos."""

from typing import final

from grammar_engine.grammar.graphs import gather
from grammar_engine.tables.lr0 import Automaton

Lookaheads = list[dict[int, int]]
"""For each state and each production that it reduces, a set of terminals."""


def lalr_lookaheads(automaton: Automaton, nullable: list[bool]) -> Lookaheads:
    relations = Relations(automaton, nullable)
    read = gather(relations.reads(), relations.direct_reads())
    follow = gather(relations.includes(), read)
    return relations.look_back(follow)


@final
class Relations:
    def __init__(self, automaton: Automaton, nullable: list[bool]) -> None:
        self.automaton = automaton
        self.nullable = nullable
        self.gotos: list[tuple[int, int]] = []
        self.numbers: list[dict[int, int]] = []
        for state, symbols in enumerate(automaton.gotos):
            self.numbers.append({symbol: len(self.gotos) + index for index, symbol in enumerate(symbols)})
            self.gotos.extend([(state, symbol) for symbol in symbols])

    def direct_reads(self) -> list[int]:
        automaton = self.automaton
        return [automaton.shifts[automaton.transitions[state][symbol]] for state, symbol in self.gotos]

    def reads(self) -> list[list[int]]:
        """A goto reads those on nullable symbols that come right after it.

        Gotos into one state read the same, so the later ones only point to the first.
        """
        first_into: dict[int, int] = {}
        edges: list[list[int]] = []
        for goto, (state, symbol) in enumerate(self.gotos):
            target = self.automaton.transitions[state][symbol]
            if target in first_into:
                edges.append([first_into[target]])
            else:
                first_into[target] = goto
                edges.append([later for each, later in self.numbers[target].items() if self.nullable[each]])
        return edges

    def includes(self) -> list[list[int]]:
        """A goto on A includes the one on B if `B → β A γ` leads to it and γ can vanish."""
        items, transitions = self.automaton.items, self.automaton.transitions
        grammar = items.grammar
        ending_in_rule = [
            [
                items.rhs[number]
                for number in numbers
                if items.rhs[number] and not grammar.is_terminal(items.rhs[number][-1])
            ]
            for numbers in grammar.alternatives
        ]
        edges: list[list[int]] = [[] for _ in self.gotos]
        for goto, (origin, lhs) in enumerate(self.gotos):
            for rhs in ending_in_rule[lhs]:
                last_solid = len(rhs) - 1
                while last_solid > 0 and self.nullable[rhs[last_solid]]:
                    last_solid -= 1
                state = origin
                for index, symbol in enumerate(rhs):
                    if index >= last_solid and symbol in self.numbers[state]:
                        edges[self.numbers[state][symbol]].append(goto)
                    state = transitions[state][symbol]
        return edges

    def look_back(self, follow: list[int]) -> Lookaheads:
        """A reduction takes the follow set of each goto that it can lead to."""
        items, transitions = self.automaton.items, self.automaton.transitions
        lookaheads = [dict.fromkeys(reductions, 0) for reductions in self.automaton.reductions]
        for goto, (origin, lhs) in enumerate(self.gotos):
            for number in items.grammar.alternatives[lhs]:
                state = origin
                for symbol in items.rhs[number]:
                    state = transitions[state][symbol]
                lookaheads[state][number] |= follow[goto]
        return lookaheads
