"""The substring parser (Kim, Park and Yoo): recognises a fragment of any sentence, and completes it on both sides.

The paper runs an LALR table. We follow every action of the LR(0) automaton that FOLLOW allows, so it works
for any grammar, and accepts exactly the fragments. Of all incomplete reductions we take the cheapest, where
the paper fixes one for each state, which can loop.
"""

import heapq
from typing import Final, final

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.substring.flanks import COMPARED_SYMBOLS, NO_FLANK, Flanks, Symbols
from grammar_engine.syntax.substring.tables import NO_STATE, SubstringTables
from grammar_engine.tables.items import COMPLETE

_NOTHING_MISSING: Final = -1
"""In place of a flank, where every stack is long enough."""
_COMPARED_TIES: Final = 16


@final
class SubstringParser:
    """A graph-structured stack. Its nodes are numbers; a node whose `missing` is set can stand on any stack."""

    def __init__(self, tables: SubstringTables) -> None:
        self._tables = tables
        self._states: list[int] = []
        self._below: list[set[int]] = []
        self._flanks = Flanks(tables.costs)
        self._missing: list[int] = []
        """The flank of placeholders that were invented to the left of the fragment."""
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
            if not self._is_started and tables.entered_by(symbol) != NO_STATE:
                self._missing[self._top(tables.entered_by(symbol))] = NO_FLANK
            for state, node in earlier.items():
                if (target := tables.target(state, symbol)) != NO_STATE:
                    self._below[self._top(target)].add(node)
        if not self._tops:
            self._tops = earlier
            return False
        self._is_started, self._above = True, {}
        return True

    def acceptable(self) -> int:
        """The set of terminals that can come next."""
        tables = self._tables
        self._reduce(-1)
        terminals = 0 if self._is_started else tables.terminals_in_use
        for state in self._tops:
            terminals |= tables.terminals_after(state)
        return terminals

    def completion(self) -> tuple[Symbols, Symbols]:
        """The symbols before and after the fragment in its shortest sentence."""
        tables, items = self._tables, self._tables.items
        if not self._is_started:
            return (), (items.grammar.start,)
        flanks = self._flanks
        # An entry is a node, or a state that an incomplete reduction has put on one, with the flank on its right.
        queue: list[tuple[int, int, int, Symbols, int]] = [
            (0, node, COMPLETE, (), NO_FLANK) for node in sorted(self._tops.values())
        ]
        answers: list[tuple[int, int, int, int, int]] = []
        seen: set[tuple[int, int]] = set()
        while queue and not (answers and answers[0][0] <= queue[0][0]):
            _, node, state, start, after = heapq.heappop(queue)
            if (node, state) in seen:
                continue
            seen.add((node, state))
            for item in tables.kernel(self._states[node] if state == COMPLETE else state):
                rule, right = items.lhs(item), flanks.right(after, item)
                origins, left = self._walk_back(node, item, items.dot(item) - (state != COMPLETE))
                if left != _NOTHING_MISSING:
                    around, on_the_left = tables.costs.around(rule)
                    cost = around + flanks.cost[left] + flanks.cost[right]
                    heapq.heappush(answers, (cost, on_the_left + flanks.cost[left], rule, left, right))
                for origin in origins if items.production[item] else []:
                    target = tables.target(self._states[origin], rule)
                    tie_breaker = (start + tables.costs.start_of_rest(item))[:COMPARED_SYMBOLS]
                    heapq.heappush(queue, (flanks.cost[right], origin, target, tie_breaker, right))
        ties = [answer for answer in sorted(answers)[:_COMPARED_TIES] if answer[0] == answers[0][0]]
        before, whole = min([self._written_out(rule, left, right) for _, _, rule, left, right in ties])
        return before, tuple([symbol for symbol in whole if symbol != END])

    def _written_out(self, rule: int, left: int, right: int) -> tuple[Symbols, Symbols]:
        before, after = self._tables.surroundings(rule)
        return before + self._flanks.left_symbols(left), self._flanks.right_symbols(right) + after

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
                    top = self._top(tables.target(self._states[origin], rule))
                    if origin not in self._below[top]:
                        self._below[top].add(origin)
                        if self._tops.get(self._states[origin]) == origin:
                            self._above.setdefault(origin, []).append(top)
                        self._revisit(top, pending)
                if missing != _NOTHING_MISSING:
                    self._stand_on_any_stack(rule, missing, pending)

    def _stand_on_any_stack(self, rule: int, missing: int, pending: list[int]) -> None:
        top = self._top(self._tables.entered_by(rule))
        known = self._missing[top]
        if known == _NOTHING_MISSING or self._flanks.cost[missing] < self._flanks.cost[known]:
            self._missing[top] = missing
            self._revisit(top, pending)

    def _revisit(self, node: int, pending: list[int]) -> None:
        """A node with a new way down, and the tops that stand on it by way of empty rules."""
        affected = [node]
        for each in affected:
            affected.extend([top for top in self._above.get(each, []) if top not in affected])
        pending.extend(affected)

    def _walk_back(self, node: int, item: int, count: int) -> tuple[list[int], int]:
        """The nodes so many symbols down; and the cheapest flank of placeholders, if some stack is too short."""
        tables, flanks = self._tables, self._flanks
        first = item - tables.items.dot(item)
        nodes = [node]
        least, best_item, best_inner = -1, 0, NO_FLANK
        while count and nodes:
            count -= 1
            for each in nodes:
                inner = self._missing[each]
                if inner != _NOTHING_MISSING:
                    cost = tables.costs.before[first + count] + flanks.cost[inner]
                    if least < 0 or cost < least:
                        least, best_item, best_inner = cost, first + count, inner
            nodes = sorted({below for each in nodes for below in self._below[each]})
        return nodes, _NOTHING_MISSING if least < 0 else flanks.left(best_item, best_inner)

    def _top(self, state: int) -> int:
        if state not in self._tops:
            self._tops[state] = len(self._states)
            self._states.append(state)
            self._below.append(set())
            self._missing.append(_NOTHING_MISSING)
        return self._tops[state]
