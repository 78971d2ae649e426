"""LR(0) items as numbers: moving the dot over a symbol adds one."""

from typing import Final, final

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import gather, members_of

COMPLETE: Final = -1
"""In place of the symbol after the dot."""


@final
class Items:
    """As in Bison, the added production ends in `$end`, so that accepting is a shift like any other."""

    def __init__(self, grammar: FlatGrammar) -> None:
        self.grammar = grammar
        self.rhs = [production.rhs for production in grammar.productions]
        self.rhs[0] += (END,)
        self.first_item: list[int] = []
        self.production: list[int] = []
        self.next_symbol: list[int] = []
        leads_with: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
        for number, rhs in enumerate(self.rhs):
            self.first_item.append(len(self.production))
            self.production.extend([number] * (len(rhs) + 1))
            self.next_symbol.extend(rhs)
            self.next_symbol.append(COMPLETE)
            leads_with[grammar.productions[number].lhs].extend(rhs[:1])
        own = [0 if grammar.is_terminal(symbol) else 1 << symbol for symbol in range(grammar.symbol_count)]
        self.predicts = gather(leads_with, own)
        """For each symbol, the set of nonterminals whose productions a dot before it adds to a state."""

    def dot(self, item: int) -> int:
        return item - self.first_item[self.production[item]]

    def lhs(self, item: int) -> int:
        return self.grammar.productions[self.production[item]].lhs

    def last_item(self, production: int) -> int:
        return self.first_item[production] + len(self.rhs[production])

    def rest(self, item: int) -> tuple[int, ...]:
        return self.rhs[self.production[item]][self.dot(item) :]

    def before_nonterminals(self, lhs: int) -> list[int]:
        """The items of a rule whose dot is before a nonterminal."""
        return [
            item
            for number in self.grammar.alternatives[lhs]
            for item in range(self.first_item[number], self.last_item(number))
            if not self.grammar.is_terminal(self.next_symbol[item])
        ]

    def predicted_by(self, kernel: tuple[int, ...]) -> int:
        predicted = 0
        for item in kernel:
            symbol = self.next_symbol[item]
            if symbol != COMPLETE and self.predicts[symbol]:
                predicted |= self.predicts[symbol]
        return predicted

    def initial_items(self, nonterminals: int) -> list[int]:
        alternatives = self.grammar.alternatives
        return sorted(
            [self.first_item[number] for symbol in members_of(nonterminals) for number in alternatives[symbol]]
        )

    def closure(self, kernel: tuple[int, ...]) -> list[int]:
        return [*kernel, *self.initial_items(self.predicted_by(kernel))]
