"""The shapes in a grammar that cause the usual conflicts, top-down and bottom-up alike."""

from functools import cached_property

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.graphs import gather
from grammar_engine.grammar.sets import SymbolSets, leading_symbols

Neighbours = tuple[int, int, Span, Span]
"""Two symbols with nothing solid between them, and where each is used."""

# A run of optional parts has quadratically many pairs. Those further apart get the general advice.
_MAX_APART = 16
# So do the conflicts that are left when this many places have been looked at, as each can call for a look at all.
_MAX_STEPS = 3_000_000


class Shapes:
    def __init__(self, grammar: FlatGrammar, sets: SymbolSets) -> None:
        self.grammar = grammar
        self.sets = sets
        self._steps_left = _MAX_STEPS

    def can_end_with(self, symbol: int, last: int) -> bool:
        return bool(self._endings[symbol] >> last & 1)

    def is_dangling_option(self, entering: int) -> bool:
        """Whether a production is an optional last part, such as `else ...`, of something that can nest before it."""
        option, rhs = self.grammar.productions[entering].lhs, self.grammar.productions[entering].rhs
        return (
            len(rhs) > 1 and rhs[-1] != option and self.grammar.is_terminal(rhs[0]) and option in self._nested_endings
        )

    def competing_neighbours(self, involved: set[int], token: int) -> Neighbours | None:
        """Two lists or optional parts in a row that can both take a token, or that start alike."""
        first = self.sets.first
        rows = [self._neighbours_of.get(symbol, []) for symbol in involved]
        if not self._affords(sum(map(len, rows))):
            return None
        for index in sorted(index for row in rows for index in row):
            left, right, *spans = self._flexible_neighbours[index]
            both_take_it = (self._openings[left] & first[right]) >> token & 1
            if (both_take_it and involved & {left, right}) or (
                first[left] & first[right] and involved == {left, right}
            ):
                return left, right, spans[0], spans[1]
        return None

    def follower(self, symbol: int, token: int) -> Span | None:
        """The nearest use of a symbol that puts a token into the FOLLOW set of another."""
        ending, seen = [symbol], {symbol}
        for last in ending:
            for number, index in self._uses[last]:
                production = self.grammar.productions[number]
                if not self._affords(1):
                    return None
                for later in range(index + 1, len(production.rhs)):
                    self._steps_left -= 1
                    if self.sets.first[production.rhs[later]] >> token & 1:
                        return production.rhs_spans[later]
                    if not self.sets.nullable[production.rhs[later]]:
                        break
                else:
                    if production.lhs not in seen:
                        seen.add(production.lhs)
                        ending.append(production.lhs)
        return None

    @cached_property
    def binary_operations(self) -> dict[int, list[int]]:
        """By rule: the productions that start and end with it."""
        found: dict[int, list[int]] = {}
        for number, each in enumerate(self.grammar.productions):
            if len(each.rhs) > 1 and each.rhs[0] == each.lhs == each.rhs[-1]:
                found.setdefault(each.lhs, []).append(number)
        return found

    @cached_property
    def list_bases(self) -> dict[int, list[int]]:
        """By rule: each `list: item` that stands beside a `list: list item`."""
        written = {(each.lhs, each.rhs): number for number, each in enumerate(self.grammar.productions)}
        found: dict[int, list[int]] = {}
        for (lhs, rhs), number in written.items():
            if rhs and (lhs, (lhs, *rhs)) in written:
                found.setdefault(lhs, []).append(number)
        return found

    def _affords(self, steps: int) -> bool:
        self._steps_left -= steps
        return self._steps_left >= 0

    @cached_property
    def _nested_endings(self) -> set[int]:
        """The symbols that end a production right after another that can end with them."""
        sides = (production.rhs for production in self.grammar.productions if len(production.rhs) > 2)
        return {side[-1] for side in sides if side[-2] != side[-1] and self.can_end_with(side[-2], side[-1])}

    @cached_property
    def _uses(self) -> list[list[tuple[int, int]]]:
        return self.grammar.uses()

    @cached_property
    def _endings(self) -> list[int]:
        last: list[list[int]] = [[] for _ in range(self.grammar.symbol_count)]
        for production in self.grammar.productions:
            last[production.lhs].extend(leading_symbols(production.rhs[::-1], self.sets.nullable))
        return gather(last, [1 << symbol for symbol in range(len(last))])

    @cached_property
    def _openings(self) -> list[int]:
        """For an optional part or a list, the tokens that enter it or go on in it; none for other symbols."""
        grammar, sets = self.grammar, self.sets
        openings = [first if nullable else 0 for first, nullable in zip(sets.first, sets.nullable, strict=True)]
        written = {(production.lhs, production.rhs) for production in grammar.productions}
        for production in grammar.productions:
            lhs, rhs = production.lhs, production.rhs
            if len(rhs) > 1 and rhs[0] == lhs != rhs[-1]:
                openings[lhs] |= sets.first_of(rhs[1:])
            elif len(rhs) > 1 and rhs[-1] == lhs != rhs[0]:
                openings[lhs] |= sets.first_of(rhs[:-1]) if (lhs, rhs[:-1]) in written else 0
        for production in grammar.productions:
            lhs, rhs = production.lhs, production.rhs
            if len(rhs) > 1 and rhs[0] == lhs == rhs[-1] and not sets.nullable[lhs]:
                openings[lhs] = 0  # An expression, not a list.
        # A list often has a rule of its own around it.
        own = list(openings)
        for production in grammar.productions:
            for first in production.rhs[:1]:
                is_list_first = grammar.is_helper(first) or (len(production.rhs) == 1 and sets.nullable[production.lhs])
                openings[production.lhs] |= own[first] if is_list_first else 0
        return openings

    @cached_property
    def _flexible_neighbours(self) -> list[Neighbours]:
        """The first place of each pair."""
        pairs: dict[tuple[int, int], Neighbours] = {}
        for production in self.grammar.productions:
            spans = production.rhs_spans
            for index, left in enumerate(production.rhs):
                after = production.rhs[index + 1 : index + 1 + _MAX_APART] if self._openings[left] else ()
                for later, right in enumerate(leading_symbols(after, self.sets.nullable), index + 1):
                    if self._openings[right]:
                        pairs.setdefault((left, right), (left, right, spans[index], spans[later]))
        return list(pairs.values())

    @cached_property
    def _neighbours_of(self) -> dict[int, list[int]]:
        indexes: dict[int, list[int]] = {}
        for index, (left, right, _, _) in enumerate(self._flexible_neighbours):
            for symbol in {left, right}:
                indexes.setdefault(symbol, []).append(index)
        return indexes
