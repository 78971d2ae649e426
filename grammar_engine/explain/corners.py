"""What is left of a nonterminal once a symbol that it starts with has been read.

The search for an ambiguity writes that as a *gap*, and decides how to fill it only when it gets there.
Expanding rules top-down instead would have to guess how deep each left recursion goes.
"""

from typing import Final, final

from grammar_engine.grammar.graphs import gather, members_of
from grammar_engine.grammar.sets import SymbolSets, leading_symbols
from grammar_engine.tables.derivation import Shortest

Parts = tuple[int, ...]
"""Symbols and gaps. Gaps are numbered after the symbols."""

_FAR: Final = 1 << 30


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
    def __init__(self, shortest: Shortest, sets: SymbolSets) -> None:
        self.items = items = shortest.items
        self.sets = sets
        self._shortest = shortest
        self.symbol_count = count = items.grammar.symbol_count
        # These three grow with each gap.
        self.first = list(sets.first)
        self.nullable = list(sets.nullable)
        self.length = list(shortest.length)
        self.corners = gather(sets.left_corners, [1 << symbol for symbol in range(count)])
        self._leading_items: list[list[int]] = [[] for _ in range(count)]
        self._parents = [0] * count
        for number, rhs in enumerate(items.rhs):
            for dot, symbol in enumerate(leading_symbols(rhs, sets.nullable)):
                self._leading_items[symbol].append(items.first_item[number] + dot)
                self._parents[symbol] |= 1 << items.grammar.productions[number].lhs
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
            for symbol, chain in self._reached(top, corner, is_on_stack, False).items():
                if symbol == top:
                    climbs.append(Climb(chain, (), True))
                for item in self._items_above(top, symbol, is_on_stack):
                    if rest := self.items.rest(item + 1):
                        parts = rest + self.as_parts(self.gap(top, self.items.lhs(item), is_on_stack))
                        climbs.append(Climb((*chain, item), parts, False))
        return self._climbs[gap]

    def shortest_closing(self, gap: int) -> tuple[int, ...]:
        """The items that close a gap that can be empty."""
        top, corner, is_on_stack = self._gaps[gap - self.symbol_count]
        return self._reached(top, corner, is_on_stack, True)[top]

    def after_climb(self, gap: int, climb: Climb) -> int:
        top, _, is_on_stack = self._gaps[gap - self.symbol_count]
        return self.gap(top, self.items.lhs(climb.items[-1]), is_on_stack)

    def common(self, left: int, right: int) -> tuple[list[int], list[int]]:
        """The symbols that both can start with: those where their derivations first meet, and those further down."""
        if (left, right) not in self._common:
            only_one = self.corners[left] ^ self.corners[right]
            both = members_of(self.corners[left] & self.corners[right])
            highest = [symbol for symbol in both if symbol in (left, right) or self._parents[symbol] & only_one]
            self._common[left, right] = (highest, [symbol for symbol in both if symbol not in highest])
        return self._common[left, right]

    def _items_above(self, top: int, symbol: int, is_on_stack: bool) -> list[int]:
        items = self.items
        inside = items.predicts[top] if is_on_stack else self.corners[top]
        return [
            item
            for item in self._leading_items[symbol]
            if inside >> items.lhs(item) & 1 and not (is_on_stack and items.dot(item))
        ]

    def _reached(self, top: int, corner: int, is_on_stack: bool, passes_nullable: bool) -> dict[int, tuple[int, ...]]:
        """The symbols above a corner that add no text to it, with the items on the way."""
        chains: dict[int, tuple[int, ...]] = {corner: ()}
        order = [corner]
        for symbol in order:
            for item in self._items_above(top, symbol, is_on_stack):
                rest, lhs = self.items.rest(item + 1), self.items.lhs(item)
                if lhs not in chains and (not rest or (passes_nullable and self.sets.can_vanish(rest))):
                    chains[lhs] = (*chains[symbol], item)
                    order.append(lhs)
        return chains

    def _measure(self, top: int, corner: int, is_on_stack: bool) -> None:
        reached = self._reached(top, corner, is_on_stack, True)
        rests = [
            self.items.rest(item + 1) for symbol in reached for item in self._items_above(top, symbol, is_on_stack)
        ]
        first = 0
        for rest in rests:
            first |= self.sets.first_of(rest)
        self.first.append(first)
        self.nullable.append(top in reached)
        self.length.append(0 if top in reached else min([self._shortest.total(rest) or _FAR for rest in rests]))
