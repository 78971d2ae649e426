"""Lookaheads of more than one token, for the items of an automaton."""

from typing import final

from grammar_engine.grammar.graphs import gather
from grammar_engine.tables.lr.lalr import Relations
from grammar_engine.tables.lr.lr0 import Automaton
from grammar_engine.tables.strings import FirstSets


class ItemLookaheads:
    def __init__(self, automaton: Automaton, first: FirstSets) -> None:
        self.automaton = automaton
        self.first = first

    def of(self, state: int, item: int) -> int:
        """The strings that can come after an item's dot."""
        return self.first.before(self.first.from_item[item], self.following(state, item))

    def following(self, state: int, item: int) -> int:
        """The strings that can come after its whole production."""
        raise NotImplementedError


@final
class SimpleLookaheads(ItemLookaheads):
    """SLR(k): whatever can follow the rule anywhere."""

    def __init__(self, automaton: Automaton, first: FirstSets) -> None:
        super().__init__(automaton, first)
        self._follow = first.follow()

    def following(self, state: int, item: int) -> int:
        return self._follow[self.automaton.items.lhs(item)]


@final
class ExactLookaheads(ItemLookaheads):
    """LALR(k). Each round of DeRemer and Pennello's closure makes the follow sets right for one more token."""

    def __init__(self, automaton: Automaton, first: FirstSets, nullable: list[bool]) -> None:
        super().__init__(automaton, first)
        self._relations = relations = Relations(automaton, nullable)
        first.strings.check_room(len(relations.gotos))
        self._uses = self._find_uses()
        includes = relations.includes()
        self._follow = [0] * len(includes)
        for _ in range(first.strings.k):
            self._follow = gather(includes, self._direct_follow())

    def following(self, state: int, item: int) -> int:
        lhs = self.automaton.items.lhs(item)
        strings = 0
        for origin in self.automaton.origins(state, item):
            if lhs in self._relations.numbers[origin]:
                strings |= self._follow[self._relations.numbers[origin][lhs]]
        return strings

    def _find_uses(self) -> list[tuple[int, int, int]]:
        """A goto, the item after its symbol, and the goto or entry of that item's own rule."""
        items, transitions, relations = self.automaton.items, self.automaton.transitions, self._relations
        grammar, numbers = items.grammar, relations.numbers
        leading = [
            [item for item in items.before_nonterminals(symbol) if not items.dot(item)]
            for symbol in range(grammar.symbol_count)
        ]
        start = numbers[0][grammar.start]
        uses = [(start, 1, start)]
        for goto, (origin, lhs) in enumerate(relations.gotos):
            uses += [(numbers[origin][items.next_symbol[item]], item + 1, goto) for item in leading[lhs]]
        for node, entry in enumerate(relations.entries, len(relations.gotos)):
            for number in entry.productions:
                state = entry.state
                for item in range(items.first_item[number] + 1, items.last_item(number)):
                    symbol = items.next_symbol[item]
                    if symbol in numbers[state]:
                        uses.append((numbers[state][symbol], item + 1, node))
                    state = transitions[state][symbol]
        return uses

    def _direct_follow(self) -> list[int]:
        own = [0] * len(self._follow)
        # Equal sets are told by one of their gotos: hashing a wide set at every use would be most of the work.
        first_with: dict[int, int] = {}
        alike = [first_with.setdefault(strings, goto) for goto, strings in enumerate(self._follow)]
        known: dict[tuple[int, int], int] = {}
        for goto, item, outer in self._uses:
            rest = self.first.from_item[item]
            key = (item, alike[outer] if rest.short else 0)
            if key not in known:
                self.first.strings.check_room(len(own) + len(known))
                known[key] = self.first.before(rest, self._follow[outer])
            own[goto] |= known[key]
        return own
