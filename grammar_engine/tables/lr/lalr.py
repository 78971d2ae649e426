"""LALR(1) lookaheads by the relations of DeRemer and Pennello (1982), which hold between gotos."""

from typing import final

from grammar_engine.grammar.graphs import gather, members_of
from grammar_engine.tables.lr.lr0 import LONG_RULE, Automaton

Lookaheads = list[dict[int, int]]
"""For each state and each production that it reduces, a set of terminals."""


def lalr_lookaheads(automaton: Automaton, nullable: list[bool]) -> Lookaheads:
    relations = Relations(automaton, nullable)
    follow = gather(relations.includes(), relations.read_sets())
    return relations.look_back(follow)


@final
class GotoEntry:
    """The productions of one rule that are a symbol deep in one state. Every goto that leads here shares their walk.

    With its optional parts written out, a rule can have hundreds of productions and thousands of gotos.
    """

    def __init__(self, state: int, productions: list[int]) -> None:
        self.state = state
        self.productions = productions
        self.gotos: list[int] = []


@final
class Relations:
    """Its nodes are the gotos, and then the entries, each of which includes its gotos."""

    def __init__(self, automaton: Automaton, nullable: list[bool]) -> None:
        self.automaton = automaton
        self.nullable = nullable
        self.gotos: list[tuple[int, int]] = []
        self.numbers: list[dict[int, int]] = []
        for state, symbols in enumerate(automaton.gotos):
            self.numbers.append({symbol: len(self.gotos) + index for index, symbol in enumerate(symbols)})
            self.gotos.extend([(state, symbol) for symbol in symbols])
        self.entries: list[GotoEntry] = []
        self._short: list[list[int]] = []
        """For each rule, its productions of less than two symbols, which have no walk to share."""
        self._find_entries()

    def _find_entries(self) -> None:
        items, transitions = self.automaton.items, self.automaton.transitions
        by_first: list[dict[int, list[int]]] = []
        for numbers in items.grammar.alternatives:
            self._short.append([number for number in numbers if len(items.rhs[number]) < 2])
            by_first.append({})
            for number in numbers:
                if len(items.rhs[number]) > 1:
                    by_first[-1].setdefault(items.rhs[number][0], []).append(number)
        known: list[dict[int, GotoEntry]] = [{} for _ in by_first]
        for goto, (origin, lhs) in enumerate(self.gotos):
            for symbol, numbers in by_first[lhs].items():
                state = transitions[origin][symbol]
                entry = known[lhs].get(state)
                if entry is None:
                    entry = known[lhs][state] = GotoEntry(state, numbers)
                    self.entries.append(entry)
                entry.gotos.append(goto)

    def reads(self) -> list[list[int]]:
        """A goto reads those on nullable symbols right after it. Gotos into one state read alike: these are states."""
        transitions = self.automaton.transitions
        return [
            [transitions[state][symbol] for symbol in symbols if self.nullable[symbol]]
            for state, symbols in enumerate(self.automaton.gotos)
        ]

    def read_sets(self) -> list[int]:
        transitions, read = self.automaton.transitions, gather(self.reads(), self.automaton.shifts)
        return [read[transitions[state][symbol]] for state, symbol in self.gotos] + [0] * len(self.entries)

    def includes(self) -> list[list[int]]:
        """A goto on A includes the one on B if `B → β A γ` leads to it and γ can vanish."""
        items, transitions = self.automaton.items, self.automaton.transitions
        grammar, terminal_count = items.grammar, items.grammar.terminal_count
        last_solid = [self._last_solid(rhs) for rhs in items.rhs]
        leading = [
            [
                items.rhs[number][0]
                for number in numbers
                if last_solid[number] == 0 and items.rhs[number][0] >= terminal_count
            ]
            for numbers in grammar.alternatives
        ]
        edges: list[list[int]] = [[] for _ in self.gotos]
        for goto, (origin, lhs) in enumerate(self.gotos):
            for symbol in leading[lhs]:
                edges[self.numbers[origin][symbol]].append(goto)
        for entry in self.entries:
            for number in entry.productions:
                state, rhs = entry.state, items.rhs[number]
                if rhs[-1] < terminal_count:
                    continue
                for index in range(1, len(rhs)):
                    if index >= last_solid[number] and rhs[index] in self.numbers[state]:
                        edges[self.numbers[state][rhs[index]]].append(len(edges))
                    state = transitions[state][rhs[index]]
            edges.append(entry.gotos)
        return edges

    def _last_solid(self, rhs: tuple[int, ...]) -> int:
        """The first place after which all symbols can vanish; -1 if there are no symbols."""
        index = len(rhs) - 1
        while index > 0 and self.nullable[rhs[index]]:
            index -= 1
        return index

    def look_back(self, follow: list[int]) -> Lookaheads:
        """A reduction takes the follow set of each goto that it can lead to."""
        items, transitions = self.automaton.items, self.automaton.transitions
        lookaheads = [dict.fromkeys(reductions, 0) for reductions in self.automaton.reductions]
        self._look_back_from_short(follow, lookaheads)
        for node, entry in enumerate(self.entries, len(self.gotos)):
            for number in entry.productions:
                state, rhs = entry.state, items.rhs[number]
                for index in range(1, len(rhs)):
                    state = transitions[state][rhs[index]]
                lookaheads[state][number] |= follow[node]
        return lookaheads

    def _look_back_from_short(self, follow: list[int], lookaheads: Lookaheads) -> None:
        rhs, transitions = self.automaton.items.rhs, self.automaton.transitions
        gotos_on: list[list[int]] = [[] for _ in self._short]
        for goto, (_, lhs) in enumerate(self.gotos):
            gotos_on[lhs].append(goto)
        for numbers, gotos in zip(self._short, gotos_on, strict=True):
            if len(numbers) >= LONG_RULE:
                numbers = self._look_back_from_keywords(numbers, gotos, follow, lookaheads)
            for goto in gotos:
                origin, terminals = self.gotos[goto][0], follow[goto]
                targets = transitions[origin]
                for number in numbers:
                    lookaheads[targets[rhs[number][0]] if rhs[number] else origin][number] |= terminals

    def _look_back_from_keywords(
        self, numbers: list[int], gotos: list[int], follow: list[int], lookaheads: Lookaheads
    ) -> list[int]:
        """A rule of hundreds has hundreds of gotos, from which most lead to one state. Gives its other productions."""
        automaton, rhs = self.automaton, self.automaton.items.rhs
        keywords: dict[int, int] = {}
        others = []
        for number in numbers:
            is_keyword = bool(rhs[number]) and automaton.items.grammar.is_terminal(rhs[number][0])
            if not is_keyword or keywords.setdefault(rhs[number][0], number) != number:
                others.append(number)
        all_keywords = sum([1 << terminal for terminal in keywords])
        groups: dict[int, list[int]] = {}
        """The gotos, by the keywords that do not lead from them to the usual state."""
        for goto in gotos:
            groups.setdefault(automaton.unusual[self.gotos[goto][0]] & all_keywords, []).append(goto)
        for unusual, group in groups.items():
            terminals, exceptions = 0, members_of(unusual)
            for goto in group:
                terminals |= follow[goto]
                targets = automaton.transitions[self.gotos[goto][0]]
                for keyword in exceptions:
                    lookaheads[targets[keyword]][keywords[keyword]] |= follow[goto]
            targets = automaton.transitions[self.gotos[group[0]][0]]
            for keyword in members_of(all_keywords ^ unusual):
                lookaheads[targets[keyword]][keywords[keyword]] |= terminals
        return others
