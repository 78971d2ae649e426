"""What is left of a nonterminal once a symbol that it starts with has been read.

The search for an ambiguity writes that as a *gap*, and decides how to fill it only when it gets there.
Expanding rules top-down instead would have to guess how deep each left recursion goes.
"""

from typing import Final, final

from grammar_engine.grammar.graphs import gather, members_of
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.tables.budget import TURNS_PER_STEP, Budget, unlimited
from grammar_engine.tables.derivation import Shortest

Parts = tuple[int, ...]
"""Symbols and gaps. Gaps are numbered after the symbols."""

_FAR: Final = 1 << 30
_NO_ITEM: Final = -1


@final
class Climb:
    """One way to go on in a gap."""

    def __init__(self, items: tuple[int, ...], parts: Parts, closes: bool) -> None:
        self.items = items
        """Each has its dot before what was built so far, and makes the next larger node."""
        self.parts = parts
        self.closes = closes


@final
class Corners:
    def __init__(self, shortest: Shortest, sets: SymbolSets, budget: Budget | None = None) -> None:
        self.budget = budget or unlimited()
        self.items = items = shortest.items
        self.sets = sets
        self._shortest = shortest
        self.symbol_count = count = items.grammar.symbol_count
        # These three grow with each gap.
        self.first = list(sets.first)
        self.nullable = list(sets.nullable)
        self.length = list(shortest.length)
        self.corners = gather(sets.left_corners, [1 << symbol for symbol in range(count)])
        self._leading_items = shortest.leading_items(sets)
        self._parents = [0] * count
        for symbol, leading in enumerate(self._leading_items):
            for item in leading:
                self._parents[symbol] |= 1 << items.lhs(item)
        self._by_rule: dict[int, dict[int, list[int]]] = {}
        self._gaps: list[tuple[int, int, bool]] = []
        self._numbers: dict[tuple[int, int, bool], int] = {}
        self._climbs: dict[int, list[Climb]] = {}
        self._common: dict[tuple[int, int], tuple[list[int], list[int]]] = {}

    def gap(self, top: int, corner: int, is_on_stack: bool) -> int:
        """If the corner is on the parser's stack already, no empty symbol can come before it."""
        key = (top, corner, is_on_stack)
        if key not in self._numbers:
            self._numbers[key] = self.symbol_count + len(self._gaps)
            self._gaps.append(key)
            self._measure(top, corner, is_on_stack)
        return self._numbers[key]

    def as_parts(self, gap: int) -> Parts:
        """Nothing for a gap that can only be empty."""
        return (gap,) if self.first[gap] else ()

    def climbs(self, gap: int) -> list[Climb]:
        """Each goes through any productions that add nothing, and then one that adds something or to the top."""
        if gap not in self._climbs:
            top, corner, is_on_stack = self._gaps[gap - self.symbol_count]
            climbs = self._climbs[gap] = []
            reached = self._reached(top, corner, is_on_stack, False)
            for symbol in reached:
                if symbol == top:
                    climbs.append(Climb(self._chain(reached, symbol), (), True))
                for item in self._items_above(top, symbol, is_on_stack):
                    if rest := self._rest(item):
                        parts = rest + self.as_parts(self.gap(top, self.items.lhs(item), is_on_stack))
                        climbs.append(Climb((*self._chain(reached, symbol), item), parts, False))
        return self._climbs[gap]

    def shortest_closing(self, gap: int) -> tuple[int, ...]:
        """The items that close a gap that can be empty."""
        top, corner, is_on_stack = self._gaps[gap - self.symbol_count]
        return self._chain(self._reached(top, corner, is_on_stack, True), top)

    def after_climb(self, gap: int, climb: Climb) -> int:
        top, _, is_on_stack = self._gaps[gap - self.symbol_count]
        return self.gap(top, self.items.lhs(climb.items[-1]), is_on_stack)

    def common(self, left: int, right: int) -> tuple[list[int], list[int]]:
        """The symbols that both can start with: those where their derivations first meet, and those further down."""
        if (left, right) not in self._common:
            only_one = self.corners[left] ^ self.corners[right]
            both = members_of(self.corners[left] & self.corners[right])
            highest = [symbol for symbol in both if symbol in (left, right) or self._parents[symbol] & only_one]
            self.budget.spend(len(both) // TURNS_PER_STEP)
            self._common[left, right] = (highest, sorted(set(both).difference(highest)))
        return self._common[left, right]

    def _items_above(self, top: int, symbol: int, is_on_stack: bool) -> list[int]:
        items = self.items
        inside = items.predicts[top] if is_on_stack else self.corners[top]
        leading = self._leading_items[symbol]
        if len(leading) <= TURNS_PER_STEP:
            above = [item for item in leading if inside >> items.lhs(item) & 1]
        else:
            by_rule = self._leading_by_rule(symbol)
            above = sorted([item for rule in members_of(inside & self._parents[symbol]) for item in by_rule[rule]])
            self.budget.spend(len(above) // TURNS_PER_STEP)
        return [item for item in above if not items.dot(item)] if is_on_stack else above

    def _leading_by_rule(self, symbol: int) -> dict[int, list[int]]:
        """Thousands of rules can start with one symbol, and few of them lie in any one gap."""
        if symbol not in self._by_rule:
            by_rule = self._by_rule[symbol] = {}
            for item in self._leading_items[symbol]:
                by_rule.setdefault(self.items.lhs(item), []).append(item)
        return self._by_rule[symbol]

    def _rest(self, item: int) -> Parts:
        """After the symbol that follows its dot."""
        rest = self.items.rest(item + 1)
        if len(rest) > TURNS_PER_STEP:
            self.budget.spend(len(rest) // TURNS_PER_STEP)
        return rest

    def _reached(self, top: int, corner: int, is_on_stack: bool, passes_nullable: bool) -> dict[int, int]:
        """The symbols above a corner that add no text to it, each with the item that leads up to it."""
        reached = {corner: _NO_ITEM}
        order = [corner]
        for symbol in order:
            for item in self._items_above(top, symbol, is_on_stack):
                rest, lhs = self._rest(item), self.items.lhs(item)
                if lhs not in reached and (not rest or (passes_nullable and self.sets.can_vanish(rest))):
                    reached[lhs] = item
                    order.append(lhs)
        self.budget.spend(len(order))
        return reached

    def _chain(self, reached: dict[int, int], symbol: int) -> tuple[int, ...]:
        """The items from the corner up to a symbol."""
        chain: list[int] = []
        while reached[symbol] != _NO_ITEM:
            chain.append(reached[symbol])
            symbol = self.items.next_symbol[chain[-1]]
        self.budget.spend(len(chain) // TURNS_PER_STEP)
        return tuple(chain[::-1])

    def _measure(self, top: int, corner: int, is_on_stack: bool) -> None:
        reached = self._reached(top, corner, is_on_stack, True)
        rests = [self._rest(item) for symbol in reached for item in self._items_above(top, symbol, is_on_stack)]
        first = 0
        for rest in rests:
            first |= self.sets.first_of(rest)
        self.first.append(first)
        self.nullable.append(top in reached)
        self.length.append(0 if top in reached else min([self._shortest.total(rest) or _FAR for rest in rests]))
