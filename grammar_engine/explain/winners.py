"""Which of two trees of one text the general parser takes, and why."""

from typing import Literal, NamedTuple

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.tables.derivation import UNEXPANDED, Derivation

Reason = Literal["no cycle", "dprec", "not empty", "priority", "order", "length"]


class Contest(NamedTuple):
    winner: int
    """0 or 1."""
    reason: Reason
    productions: tuple[int, int]
    """Those at which the trees part."""


class _Measures(NamedTuple):
    length: int
    priority: int
    whole_symbols: frozenset[int]
    """Its own, and those below it that have all of its text."""
    has_cycle: bool


def contest_of(grammar: FlatGrammar, trees: tuple[Derivation, ...], is_glr: bool) -> Contest | None:
    """None if neither tree can be the parser's, or if they are too large to have been filled in where they differ."""
    measures = _measured(grammar, trees)
    cycles = [measures[tree].has_cycle for tree in trees]

    def merits(node: Derivation, has_cycle: bool) -> dict[Reason, list[int]]:
        """In the order in which they count. The greater wins."""
        production = grammar.productions[node.production]
        found: dict[Reason, list[int]] = {"no cycle": [not has_cycle], "dprec": [production.dynamic_precedence]}
        if not is_glr:
            found["not empty"], found["priority"] = [bool(production.rhs)], [measures[node].priority]
        found["order"], found["length"] = [-node.production], [measures[child].length for child in node.children]
        return found

    pending = [] if all(cycles) else [(trees[0], trees[1])]
    while pending:
        one, other = pending.pop()
        if UNEXPANDED in (one.production, other.production):
            continue
        first, second = merits(one, cycles[0]), merits(other, cycles[1])
        if (first["order"], first["length"]) == (second["order"], second["length"]):
            pending += reversed(list(zip(one.children, other.children, strict=True)))
        else:
            reason = next(reason for reason in first if first[reason] != second[reason])
            return Contest(int(first[reason] < second[reason]), reason, (one.production, other.production))
    return None


def _measured(grammar: FlatGrammar, trees: tuple[Derivation, ...]) -> dict[Derivation, _Measures]:
    nodes = list(trees)
    for node in nodes:
        nodes += node.children
    measures: dict[Derivation, _Measures] = {}
    for node in reversed(nodes):
        parts = [measures[child] for child in node.children]
        is_leaf = node.production == UNEXPANDED
        length = 1 if is_leaf else sum(part.length for part in parts)
        priority = 0 if is_leaf else grammar.nonterminal(node.symbol).priority + sum(part.priority for part in parts)
        below = frozenset[int]().union(*(part.whole_symbols for part in parts if part.length == length))
        has_cycle = node.symbol in below or any(part.has_cycle for part in parts)
        measures[node] = _Measures(length, priority, below | {node.symbol}, has_cycle)
    return measures
