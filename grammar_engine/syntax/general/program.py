"""What all documents of a language on the general parser share."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from grammar_engine.grammar.flat import FlatGrammar, Production
from grammar_engine.grammar.graphs import cycle_numbers
from grammar_engine.grammar.sets import sole_parts
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.every_match import EveryMatchDfa
from grammar_engine.syntax.adaptive.pair_table import ABSENT, PairTable
from grammar_engine.syntax.lr.program import LRProgram


@final
class GeneralProgram:
    def __init__(self, table: LRProgram, dfa: Dfa, prefers_shifts: bool) -> None:
        grammar, items, offers = table.grammar, table.items, dfa.lexicon.offers
        self.table = table
        self.dfa = dfa
        self.prefers_shifts = prefers_shifts
        self.matches = None if offers == "best" else EveryMatchDfa(dfa, table.token_sets)
        self.has_all_ends = offers == "all"
        self.productions = vec[i64](items.production)
        self.dots = vec[i64]([items.dot(item) for item in range(len(items.production))])
        """These two are by item."""
        self.last_items = vec[i64]([items.last_item(number) for number in range(len(grammar.productions))])
        self.weights = vec[i64]([_priority(grammar, each) for each in grammar.productions])
        self.ranks = vec[i64](_ranks(grammar, self.has_all_ends))
        """Of two productions for one stretch and with one weight, the lower rank wins."""
        priorities = [*self.weights, *([each.priority for each in grammar.terminals] if self.matches else [])]
        self.has_weights = self.has_all_ends or prefers_shifts or any(priorities)
        self.cycles = vec[i64](cycle_numbers(sole_parts(grammar, table.sets.nullable)))
        """For a symbol that can derive itself alone, the number of its cycle; -1 for any other."""
        self.keywords = {text for each in range(grammar.terminal_count) if (text := grammar.literal(each))}
        self._followers = vec[i64]([-1] * grammar.terminal_count)
        self._unions = PairTable()

    def set_after(self, terminal: i64) -> i64:
        """The token set of all that can follow a terminal anywhere."""
        if self._followers[terminal] < 0:
            self._followers[terminal] = self.table.token_sets.number_of(self.table.sets.follow[terminal])
        return self._followers[terminal]

    def joined_sets(self, one: i64, other: i64) -> i64:
        if one == other:
            return one
        joined = self._unions.get(one, other)
        if joined == ABSENT:
            sets = self.table.token_sets
            joined = sets.number_of(sets.terminals[one] | sets.terminals[other])
            self._unions.add(one, other, joined)
        return joined


def _priority(grammar: FlatGrammar, production: Production) -> int:
    return grammar.nonterminal(production.lhs if production.shown_as is None else production.shown_as).priority


def _ranks(grammar: FlatGrammar, options_are_greedy: bool) -> list[int]:
    """With greedy options, the ways to write out one alternative have one rank, so an inner `else` stays inner."""
    firsts: dict[object, int] = {}
    keys = [
        (-each.dynamic_precedence, not each.rhs, firsts.setdefault((each.lhs, each.span), number))
        if options_are_greedy
        else (-each.dynamic_precedence, not each.rhs, number)
        for number, each in enumerate(grammar.productions)
    ]
    ranks = {key: rank for rank, key in enumerate(sorted(set(keys)))}
    return [ranks[key] for key in keys]
