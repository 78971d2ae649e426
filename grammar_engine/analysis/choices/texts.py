"""Short and long texts for symbols, and the shortest sentence around each."""

import heapq

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import components, gather
from grammar_engine.tables.budget import TURNS_PER_STEP, Budget
from grammar_engine.tables.derivation import Derivation, Shortest
from grammar_engine.tables.items import Items

MAX_TOKENS = 200

Symbols = tuple[int, ...]


class Texts:
    """Its methods raise LimitError."""

    def __init__(self, grammar: FlatGrammar, budget: Budget) -> None:
        self._budget = budget
        self._grammar = grammar
        self._shortest = Shortest(Items(grammar))
        self.rhs = self._shortest.items.rhs
        self.length = self._shortest.length
        self.total = self._shortest.total
        self._totals = [self.total(rhs) for rhs in self.rhs]
        self.distance = [-1] * grammar.symbol_count
        """How many tokens the shortest sentence with a symbol has besides."""
        self._parents: dict[int, tuple[int, int]] = {}
        self._find_parents()
        self._tokens: dict[int, list[int]] = {}
        parts = [[each for number in numbers for each in self.rhs[number]] for numbers in grammar.alternatives]
        cyclic = {each for group in components(parts) for each in group if len(group) > 1 or each in parts[each]}
        is_endless = gather(parts, [int(symbol in cyclic) for symbol in range(grammar.symbol_count)])
        held = gather(parts, [int(grammar.is_terminal(symbol)) << symbol for symbol in range(grammar.symbol_count)])
        self.variety = [tokens.bit_count() if flag else 0 for tokens, flag in zip(held, is_endless, strict=True)]
        """For a symbol whose texts have no longest: how many kinds of token they hold."""

    def sentence(self, symbol: int, before: Symbols, after: Symbols) -> tuple[list[int], int] | None:
        """The tokens of one in which a symbol derives two parts, and the place between those. None if too long."""
        if self.distance[symbol] + self.total(before + after) > MAX_TOKENS:
            return None
        while symbol in self._parents:
            self._budget.spend(1 + (len(before) + len(after)) // TURNS_PER_STEP)
            production, place = self._parents[symbol]
            before, after = self.rhs[production][:place] + before, after + self.rhs[production][place + 1 :]
            symbol = self._grammar.productions[production].lhs
        start = self._spelt(before)
        tokens = start + self._spelt(after)
        while tokens and tokens[-1] == END:
            tokens.pop()
        is_text = END not in tokens and all(map(self._grammar.is_terminal, tokens))
        return (tokens, min(len(start), len(tokens))) if is_text else None

    def stretched(self, symbol: int, length: int) -> Symbols:
        """What a symbol with variety derives, of at least so many tokens. There must be no left recursion."""
        before: Symbols = ()
        after: Symbols = ()
        while self.total((*before, symbol, *after)) < length:
            self._budget.spend(1 + (len(before) + len(self._grammar.alternatives[symbol])) // TURNS_PER_STEP)
            _, production, place = min(
                (self._totals[number], number, place)
                for number in self._grammar.alternatives[symbol]
                for place, part in enumerate(self.rhs[number])
                if self.variety[part]
            )
            rhs = self.rhs[production]
            before, symbol, after = before + rhs[:place], rhs[place], rhs[place + 1 :] + after
        return (*before, symbol, *after)

    def _spelt(self, symbols: Symbols) -> list[int]:
        for symbol in symbols:
            if symbol not in self._tokens:
                tree = self._shortest.filled_in(Derivation(symbol), self._budget) if self.length[symbol] else None
                self._tokens[symbol] = tree.leaves()[0] if tree else []
        return [token for symbol in symbols for token in self._tokens[symbol]]

    def _find_parents(self) -> None:
        queue = [(0, -1, 0, self._grammar.productions[0].lhs)]
        while queue:
            distance, production, place, symbol = heapq.heappop(queue)
            if self.distance[symbol] >= 0:
                continue
            self.distance[symbol] = distance
            if production >= 0:
                self._parents[symbol] = (production, place)
            for number in self._grammar.alternatives[symbol]:
                whole = distance + self._totals[number]
                for index, part in enumerate(self.rhs[number]):
                    if self.distance[part] < 0:
                        heapq.heappush(queue, (whole - self.length[part], number, index, part))
