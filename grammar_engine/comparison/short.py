"""Every sentence of a grammar, by its number of tokens, for as long as they are few."""

from collections.abc import Iterator

from grammar_engine.comparison.changes import Side
from grammar_engine.comparison.proposals import Proposal
from grammar_engine.generation.phrases import Deriver, Phrase
from grammar_engine.grammar.flat import END

_MAX_TOKENS = 30

Phrases = dict[tuple[int, ...], Phrase]
"""By their terminals."""


class ShortSentences:
    """Each round adds one token to the length of the sentences, and so to that of the phrases of each symbol."""

    def __init__(self, side: Side, steps: int) -> None:
        self.length = -1
        """All sentences of up to so many tokens have been given."""
        self._side = side
        self._steps = steps
        self._deriver = Deriver(side.grammar, {each: int(each != END) for each in side.vocabulary.costs})
        self._known: dict[tuple[int, int], Phrases] = {
            (each, int(each != END)): {(each,) * (each != END): self._deriver.shortest[each]}
            for each in side.vocabulary.costs
        }

    def __iter__(self) -> Iterator[Proposal]:
        deriver, grammar = self._deriver, self._side.grammar
        symbols = list(dict.fromkeys(grammar.productions[each].lhs for each in deriver.productions))[::-1]
        around = {each: deriver.sentence(deriver.shortest[each]).cost - deriver.shortest[each].cost for each in symbols}
        for length in range(_MAX_TOKENS + 1):
            has_grown = True
            while has_grown:
                has_grown = False
                for symbol in symbols:
                    has_grown |= self._grow(symbol, length - around[symbol])
                    if self._steps < 0:
                        return
            yield from (Proposal(self._side, each) for each in self._known.get((grammar.start, length), {}).values())
            self.length = length

    def _grow(self, symbol: int, length: int) -> bool:
        deriver = self._deriver
        found = self._known.setdefault((symbol, length), {})
        before = len(found)
        for number in deriver.alternatives[symbol]:
            if deriver.costs[number] <= length:
                for terminals, parts in self._rows(number, length):
                    if terminals not in found:
                        found[terminals] = deriver.joined(number, list(parts))
        return len(found) > before

    def _rows(self, number: int, length: int) -> list[tuple[tuple[int, ...], tuple[Phrase, ...]]]:
        rhs, needed = self._side.grammar.productions[number].rhs, self._deriver.costs[number]
        rows: dict[tuple[int, ...], tuple[Phrase, ...]] = {(): ()}
        for place, symbol in enumerate(rhs, 1):
            least = self._deriver.shortest[symbol].cost
            needed -= least
            longer = {}
            for terminals, parts in rows.items():
                room = length - len(terminals) - needed
                for size in range(room if place == len(rhs) else least, room + 1):
                    phrases = self._known.get((symbol, size), {})
                    self._steps -= 1 + len(phrases)
                    if self._steps < 0:
                        return []
                    longer.update({terminals + more: (*parts, phrase) for more, phrase in phrases.items()})
            rows = longer
        return [row for row in rows.items() if len(row[0]) == length]
