"""The symbols that a fragment lacks on its two sides, and what they cost.

Many ways to complete a fragment share most of their symbols. So a flank is a number that stands for a part of one
production and another flank, and only the cheapest is ever written out.
"""

import heapq
from typing import Final, final

from grammar_engine.tables.derivation import Shortest

Symbols = tuple[int, ...]

NO_FLANK: Final = 0
TOKEN_COST: Final = 100
"""Of two completions with equally short texts, the one with fewer placeholders wins."""
COMPARED_SYMBOLS: Final = 16
"""Of two that cost the same, the one whose first symbols have lower numbers wins, so tokens go before rules."""


@final
class Flanks:
    """Each grows outwards from the fragment, one enclosing production at a time."""

    def __init__(self, costs: "ItemCosts") -> None:
        self._of_items = costs
        self._items = [0]
        self._inner = [NO_FLANK]
        self.cost = [0]

    def left(self, item: int, inner: int) -> int:
        """What stands before an item's dot, and then another flank."""
        return self._joined(item, inner, self._of_items.before[item])

    def right(self, inner: int, item: int) -> int:
        """Another flank, and then what stands after an item's dot."""
        return self._joined(item, inner, self._of_items.after[item])

    def left_symbols(self, flank: int) -> Symbols:
        return self._of_items.symbols_before(self._outermost_first(flank))

    def right_symbols(self, flank: int) -> Symbols:
        return self._of_items.symbols_after(self._outermost_first(flank)[::-1])

    def _joined(self, item: int, inner: int, cost: int) -> int:
        if not cost:
            return inner
        self._items.append(item)
        self._inner.append(inner)
        self.cost.append(self.cost[inner] + cost)
        return len(self._items) - 1

    def _outermost_first(self, flank: int) -> list[int]:
        items: list[int] = []
        while flank != NO_FLANK:
            items.append(self._items[flank])
            flank = self._inner[flank]
        return items


@final
class ItemCosts:
    """Of the symbols on each side of an item's dot, and of those that make a sentence of a rule."""

    def __init__(self, shortest: Shortest) -> None:
        self._items = items = shortest.items
        self.before: list[int] = []
        self.after: list[int] = []
        for rhs in items.rhs:
            sums = [0]
            for symbol in rhs:
                sums.append(sums[-1] + TOKEN_COST * shortest.length[symbol] + 1)
            self.before += sums
            self.after += [sums[-1] - each for each in sums]
        self._places: dict[int, tuple[int, int, int]] = {}
        """For a rule: the cost around it, that on its left alone, and the item whose dot it follows there."""

    def around(self, rule: int) -> tuple[int, int]:
        """The least cost of a sentence around a rule, and how much of that is on the left."""
        if not self._places:
            self._find_places()
        whole, left, _ = self._places[rule]
        return whole, left

    def surroundings(self, rule: int) -> tuple[Symbols, Symbols]:
        """The symbols that have that cost, `$end` included."""
        outwards: list[int] = []
        while self.around(rule)[0]:
            outwards.append(self._places[rule][2])
            rule = self._items.lhs(outwards[-1])
        return self.symbols_before(outwards[::-1]), self.symbols_after([item + 1 for item in outwards])

    def symbols_before(self, items: list[int]) -> Symbols:
        known = self._items
        return tuple([symbol for item in items for symbol in known.rhs[known.production[item]][: known.dot(item)]])

    def symbols_after(self, items: list[int]) -> Symbols:
        return tuple([symbol for item in items for symbol in self._items.rest(item)])

    def start_of_rest(self, item: int) -> Symbols:
        dot = self._items.dot(item)
        return self._items.rhs[self._items.production[item]][dot : dot + COMPARED_SYMBOLS]

    def _find_places(self) -> None:
        items = self._items
        queue: list[tuple[int, Symbols, Symbols, int, int, int]] = [(0, (), (), 0, 0, items.lhs(0))]
        while queue:
            whole, before, after, left, place, rule = heapq.heappop(queue)
            if rule in self._places:
                continue
            self._places[rule] = (whole, left, place)
            for item in items.before_nonterminals(rule):
                rhs, dot = items.rhs[items.production[item]], items.dot(item)
                entry = (
                    whole + self.before[item] + self.after[item + 1],
                    (before + rhs[: min(dot, COMPARED_SYMBOLS)])[:COMPARED_SYMBOLS],
                    (self.start_of_rest(item + 1) + after)[:COMPARED_SYMBOLS],
                    left + self.before[item],
                    item,
                    rhs[dot],
                )
                heapq.heappush(queue, entry)
