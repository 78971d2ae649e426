"""Which of two trees of one text the general parser takes, and why."""

from typing import Literal, NamedTuple

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.graphs import cycles
from grammar_engine.grammar.sets import nullable_symbols, sole_parts
from grammar_engine.tables.derivation import UNEXPANDED, Derivation
from grammar_engine.tables.general import is_flat
from grammar_engine.tables.left_lists import right_lists

Reason = Literal["priority", "dprec", "not empty", "order", "length", "option"]


class Contest(NamedTuple):
    winner: int
    """0 or 1."""
    reason: Reason
    productions: tuple[int, int]
    """Those at which the trees part."""


class _Measures(NamedTuple):
    length: int
    priority: int
    has_cyclic_rule: bool


class Referee:
    def __init__(self, grammar: FlatGrammar, is_glr: bool, options_are_greedy: bool) -> None:
        """With greedy options, the ways to write out one alternative count as one, so an inner `else` stays inner."""
        self._grammar = grammar
        self._options_are_greedy = options_are_greedy
        self._cyclic = {rule for rules in cycles(sole_parts(grammar, nullable_symbols(grammar))) for rule in rules}
        lists = [] if is_glr else right_lists(grammar)
        self._turned = {rule for rules in lists if is_flat(grammar, rules) for rule in rules}

    def contest(self, trees: tuple[Derivation, ...]) -> Contest | None:
        """None where the parser does not go by the rules as written: in a cycle, or a list that it turns."""
        measures = self._measured(trees)
        pending = [(trees[0], trees[1])]
        while pending:
            one, other = pending.pop()
            if UNEXPANDED in (one.production, other.production):
                continue
            first, second = self._merits(one, measures), self._merits(other, measures)
            if (one.production, first["length"]) == (other.production, second["length"]):
                pending += reversed(list(zip(one.children, other.children, strict=True)))
            elif one.symbol in self._turned or measures[one].has_cyclic_rule or measures[other].has_cyclic_rule:
                break
            else:
                reason = next(reason for reason in first if first[reason] != second[reason])
                return Contest(int(first[reason] < second[reason]), reason, (one.production, other.production))
        return None

    def _merits(self, node: Derivation, measures: dict[Derivation, _Measures]) -> dict[Reason, list[int]]:
        """In the order in which they count. The greater wins."""
        productions, siblings = self._grammar.productions, self._grammar.alternatives[node.symbol]
        production = productions[node.production]
        alike = (number for number in siblings if productions[number].span == production.span)
        return {
            "priority": [measures[node].priority],
            "dprec": [production.dynamic_precedence],
            "not empty": [bool(production.rhs)],
            "order": [-(next(alike) if self._options_are_greedy else node.production)],
            "length": [measures[child].length for child in node.children],
            "option": [-node.production],
        }

    def _measured(self, trees: tuple[Derivation, ...]) -> dict[Derivation, _Measures]:
        nodes = list(trees)
        for node in nodes:
            nodes += node.children
        measures: dict[Derivation, _Measures] = {}
        for node in reversed(nodes):
            parts = [measures[child] for child in node.children]
            is_leaf = node.production == UNEXPANDED
            priority = 0 if is_leaf else self._grammar.nonterminal(node.symbol).priority
            measures[node] = _Measures(
                is_leaf + sum(part.length for part in parts),
                priority + sum(part.priority for part in parts),
                node.symbol in self._cyclic or any(part.has_cyclic_rule for part in parts),
            )
        return measures
