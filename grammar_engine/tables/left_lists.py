"""Turns right-recursive lists to the left, where that changes no decision of the parser.

An LR parser keeps a whole right-recursive list on its stack, so an edit at its end would cost its length.
`R → a R | b` becomes `R → b | P b` with `P → a | P a`, and trees still show the nesting that was written.
"""

from collections.abc import Iterable
from dataclasses import replace

from grammar_engine.grammar.flat import FlatGrammar, Nonterminal, Production
from grammar_engine.grammar.graphs import cycle_numbers, cycles, members_of
from grammar_engine.grammar.lowering import without_useless
from grammar_engine.tables.lr.table import LRTable
from grammar_engine.tables.methods import Tables

# A larger cycle is nesting rather than a list, and needs a helper for each pair of its rules.
_MAX_RULES = 4
_MAX_ATTEMPTS = 3


def turn_lists(table: LRTable, method: str, spared: Iterable[int] = ()) -> tuple[LRTable, list[list[int]]]:
    """Also gives the rules of each list that was turned."""
    grammar = table.grammar
    contested = contested_rules(table)
    untouched = contested.union(spared)
    lists = [members for members in right_lists(grammar) if untouched.isdisjoint(members)]
    for _ in range(_MAX_ATTEMPTS):
        if not lists:
            break
        turned, owners = _turned(grammar, lists)
        candidate = Tables(without_useless(turned)).lr(method)
        now_contested = {owners.get(rule, rule) for rule in contested_rules(candidate)}
        if now_contested <= contested:
            return candidate, lists
        lists = [members for members in lists if now_contested.isdisjoint(members)]
    return table, []


def with_turned(grammar: FlatGrammar, lists: list[list[int]]) -> FlatGrammar:
    """The grammar of the table that `turn_lists` gave with these lists."""
    return without_useless(_turned(grammar, lists)[0]) if lists else grammar


def right_lists(grammar: FlatGrammar) -> list[list[int]]:
    first: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
    last: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
    for production in grammar.productions:
        first[production.lhs].extend(production.rhs[:1])
        last[production.lhs].extend(production.rhs[-1:])
    left_cycle = cycle_numbers(first)
    return [
        sorted(rules) for rules in cycles(last) if len(rules) <= _MAX_RULES and max(left_cycle[r] for r in rules) < 0
    ]


def contested_rules(table: LRTable) -> set[int]:
    """Those with an item in a cell that has several actions before precedence."""
    items, rules = table.automaton.items, set()
    for state, row in table.inadequate.items():
        cells = row.contested()
        tokens = set(members_of(cells))
        rules |= {table.grammar.productions[number].lhs for number, each in row.reductions.items() if each & cells}
        closure = items.closure(table.automaton.kernels[state])
        rules |= {items.lhs(item) for item in closure if items.next_symbol[item] in tokens}
    return rules


def _turned(grammar: FlatGrammar, lists: list[list[int]]) -> tuple[FlatGrammar, dict[int, int]]:
    """Also gives the rule that each new helper belongs to."""
    nonterminals = list(grammar.nonterminals)
    owners: dict[int, int] = {}
    turned = {rule for members in lists for rule in members}
    productions = [production for production in grammar.productions if production.lhs not in turned]
    for members in lists:
        own = [grammar.productions[n] for n in sorted(n for rule in members for n in grammar.alternatives[rule])]
        for rule in members:
            # The helper for a tail holds the rounds from `rule` up to where that tail starts.
            prefixes = {tail: grammar.terminal_count + len(nonterminals) + index for index, tail in enumerate(members)}
            source = grammar.nonterminal(rule)
            nonterminals += [Nonterminal(source.name, source.span, source.rule, True, "hidden")] * len(members)
            owners |= dict.fromkeys(prefixes.values(), rule)
            for production in own:
                productions += _rounds(production, rule, prefixes)
    return FlatGrammar(grammar.terminals, nonterminals, productions), owners


def _rounds(production: Production, rule: int, prefixes: dict[int, int]) -> list[Production]:
    """The production after earlier rounds of a list, and also as its first round if it is the rule's own."""
    is_prefix = bool(production.rhs) and production.rhs[-1] in prefixes
    size = len(production.rhs) - is_prefix
    lhs = prefixes[production.rhs[-1]] if is_prefix else rule
    rhs, spans = production.rhs[:size], production.rhs_spans[:size]
    first = replace(production, lhs=lhs, rhs=rhs, rhs_spans=spans, shown_as=production.lhs, is_prefix=is_prefix)
    later = replace(first, rhs=(prefixes[production.lhs], *rhs), rhs_spans=(production.span, *spans), has_prefix=True)
    return [first, later] if production.lhs == rule else [later]
