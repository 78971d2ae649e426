"""The substring parser (Kim, Park and Yoo): recognises a fragment of any sentence, and completes it on both sides.

The paper runs an LALR table. We follow every action of the LR(0) automaton that FOLLOW allows, so it works
for any grammar, and accepts exactly the fragments. Of all incomplete reductions we take the cheapest, where
the paper fixes one for each state, which can loop.
"""

import heapq
from typing import Final, final

from grammar_engine.grammar.flat import END
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.tables.derivation import Shortest
from grammar_engine.tables.items import COMPLETE

Symbols = tuple[int, ...]

_UNKNOWN_STACK: Final = -1
_REMEMBERED_COSTS: Final = 2000
_TOKEN_COST: Final = 100
"""Of two completions with equally short texts, the one with fewer placeholders wins."""


@final
class SubstringTables:
    def __init__(
        self, shortest: Shortest, sets: SymbolSets, kernels: list[Symbols], transitions: list[dict[int, int]]
    ) -> None:
        self.items = items = shortest.items
        self.kernels = kernels
        self.transitions = transitions
        self.sets = sets
        self.shortest = shortest
        self.entered_by: list[list[int]] = [[] for _ in range(items.grammar.symbol_count)]
        for state in range(1, len(kernels)):
            self.entered_by[items.next_symbol[kernels[state][0] - 1]].append(state)
        self._complete_items: dict[int, list[int]] = {}
        self._costs: dict[Symbols, int] = {}
        self._surroundings: dict[int, tuple[Symbols, Symbols]] = {}

    def complete_items(self, state: int) -> list[int]:
        if state not in self._complete_items:
            items = self.items
            closure = items.closure(self.kernels[state])
            self._complete_items[state] = [
                i for i in closure if items.next_symbol[i] == COMPLETE and items.production[i]
            ]
        return self._complete_items[state]

    def cost(self, symbols: Symbols) -> int:
        cost = self._costs.get(symbols)
        if cost is None:
            if len(self._costs) > _REMEMBERED_COSTS:
                self._costs.clear()
            cost = self._costs[symbols] = _TOKEN_COST * self.shortest.total(symbols) + len(symbols)
        return cost

    def surroundings(self, rule: int) -> tuple[Symbols, Symbols]:
        """The cheapest symbols before and after a rule that make it a sentence, `$end` included."""
        items, found = self.items, self._surroundings
        queue: list[tuple[int, int, Symbols, Symbols]] = [] if found else [(0, items.lhs(0), (), ())]
        while queue:
            _, lhs, before, after = heapq.heappop(queue)
            if lhs not in found:
                found[lhs] = (before, after)
                for item in items.before_nonterminals(lhs):
                    left = before + items.rhs[items.production[item]][: items.dot(item)]
                    right = items.rest(item + 1) + after
                    heapq.heappush(queue, (self.cost(left + right), items.next_symbol[item], left, right))
        return found[rule]


@final
class SubstringParser:
    """A graph-structured stack. Its nodes are numbers; a node whose `missing` is set can stand on any stack."""

    def __init__(self, tables: SubstringTables) -> None:
        self._tables = tables
        self._states: list[int] = []
        self._below: list[set[int]] = []
        self._missing: list[Symbols | None] = []
        """The placeholders that were invented to the left of the fragment."""
        self._tops: dict[int, int] = {}
        self._above: dict[int, list[int]] = {}
        """For a top, the tops that stand right on it."""
        self._is_started = False

    def feed(self, symbols: Symbols) -> bool:
        """Takes a token or a rule, given all that it can be. False, and nothing changes, if that fits nowhere."""
        tables = self._tables
        starts = 0
        for symbol in symbols:
            starts |= -1 if tables.sets.nullable[symbol] else tables.sets.first[symbol]
        self._reduce(starts)
        earlier, self._tops = self._tops, {}
        for symbol in symbols:
            for state in [] if self._is_started else tables.entered_by[symbol]:
                self._missing[self._top(state)] = ()
            for state, node in earlier.items():
                if symbol in tables.transitions[state]:
                    self._below[self._top(tables.transitions[state][symbol])].add(node)
        if not self._tops:
            self._tops = earlier
            return False
        self._is_started, self._above = True, {}
        return True

    def acceptable(self) -> int:
        """The set of terminals that can come next."""
        tables = self._tables
        self._reduce(-1)
        grammar = tables.items.grammar
        if not self._is_started:
            return sum([1 << terminal for terminal in range(grammar.terminal_count) if tables.entered_by[terminal]])
        return sum({1 << s for state in self._tops for s in tables.transitions[state] if grammar.is_terminal(s)})

    def completion(self) -> tuple[Symbols, Symbols]:
        """The symbols before and after the fragment in its shortest sentence."""
        tables, items = self._tables, self._tables.items
        if not self._is_started:
            return (), (items.grammar.start,)
        # An entry is a node, or a state that an incomplete reduction has put on one; or else a whole answer.
        queue: list[tuple[int, int, int, Symbols, Symbols]] = [
            (0, node, COMPLETE, (), ()) for node in self._tops.values()
        ]
        seen: set[tuple[int, int]] = set()
        while True:
            _, node, state, before, after = heapq.heappop(queue)
            if node == _UNKNOWN_STACK:
                return before, tuple([symbol for symbol in after if symbol != END])
            if (node, state) in seen:
                continue
            seen.add((node, state))
            for item in tables.kernels[self._states[node] if state == COMPLETE else state]:
                right = after + items.rest(item)
                origins, missing = self._walk_back(node, item, items.dot(item) - (state != COMPLETE))
                if missing is not None:
                    left, further = tables.surroundings(items.lhs(item))
                    left, whole = left + missing, right + further
                    heapq.heappush(queue, (tables.cost(left + whole), _UNKNOWN_STACK, COMPLETE, left, whole))
                for origin in origins:
                    target = tables.transitions[self._states[origin]][items.lhs(item)]
                    heapq.heappush(queue, (tables.cost(right), origin, target, (), right))

    def _reduce(self, lookaheads: int) -> None:
        tables, items = self._tables, self._tables.items
        pending = list(self._tops.values())
        while pending:
            node = pending.pop()
            for item in tables.complete_items(self._states[node]):
                rule = items.lhs(item)
                if not tables.sets.follow[rule] & lookaheads:
                    continue
                origins, missing = self._walk_back(node, item, items.dot(item))
                for origin in origins:
                    top = self._top(tables.transitions[self._states[origin]][rule])
                    if origin not in self._below[top]:
                        self._below[top].add(origin)
                        if self._tops.get(self._states[origin]) == origin:
                            self._above.setdefault(origin, []).append(top)
                        self._revisit(top, pending)
                if missing is not None:
                    self._stand_on_any_stack(rule, missing, pending)

    def _stand_on_any_stack(self, rule: int, missing: Symbols, pending: list[int]) -> None:
        for state in self._tables.entered_by[rule]:
            top = self._top(state)
            known = self._missing[top]
            if known is not None and self._tables.cost(known) <= self._tables.cost(missing):
                return
            self._missing[top] = missing
            self._revisit(top, pending)

    def _revisit(self, node: int, pending: list[int]) -> None:
        """A node with a new way down, and the tops that stand on it by way of empty rules."""
        affected = [node]
        for each in affected:
            affected.extend([top for top in self._above.get(each, []) if top not in affected])
        pending.extend(affected)

    def _walk_back(self, node: int, item: int, count: int) -> tuple[list[int], Symbols | None]:
        """The nodes so many symbols down; and the cheapest placeholders, if some stack is too short."""
        tables = self._tables
        rhs = tables.items.rhs[tables.items.production[item]]
        nodes = [node]
        best: Symbols | None = None
        for left in range(count - 1, -1, -1):
            for each in nodes:
                missing = self._missing[each]
                if missing is not None and (best is None or tables.cost(rhs[:left] + missing) < tables.cost(best)):
                    best = rhs[:left] + missing
            nodes = sorted({below for each in nodes for below in self._below[each]})
        return nodes, best

    def _top(self, state: int) -> int:
        if state not in self._tops:
            self._tops[state] = len(self._states)
            self._states.append(state)
            self._below.append(set())
            self._missing.append(None)
        return self._tops[state]
