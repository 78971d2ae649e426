"""LR conflicts as findings."""

from collections import Counter

from grammar_engine.explain.causes import Cause, Causes
from grammar_engine.explain.finding import Finding
from grammar_engine.explain.names import production_in_words, tokens_in_words
from grammar_engine.explain.shapes import Shapes
from grammar_engine.grammar.diagnostics import Related, Span
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import listed
from grammar_engine.tables.conflict import Conflict
from grammar_engine.tables.lr.lr0 import Automaton
from grammar_engine.tables.lr.table import LRTable

_MAX_RELATED = 12

Site = tuple[Span, str]
"""A place in the source, and the rule that it is in."""


def lr_findings(source: Grammar, table: LRTable, shapes: Shapes) -> list[Finding]:
    causes, productions = Causes(source, shapes), table.grammar.productions
    ways = Counter(production.span for production in productions)
    known: dict[tuple[object, ...], Cause | None] = {}
    groups: dict[tuple[object, ...], tuple[Cause | None, list[Conflict]]] = {}
    for cell in sorted(table.conflicts, key=lambda cell: not cell.shifts):
        signature = (cell.lookahead[0], cell.productions, cell.shifts)
        cause = known[signature] = known[signature] if signature in known else causes.of(cell)
        key = _group(table, cell, cause, ways) if cause else (productions[cell.productions[0]].rhs[-1],)
        groups.setdefault(key, (cause, []))[1].append(cell)
    return [_finding(table, cause or causes.of_operators(cells), cells) for cause, cells in groups.values()]


def _group(table: LRTable, cell: Conflict, cause: Cause, ways: Counter[Span]) -> tuple[object, ...]:
    """Equal for the cells that one mistake has filled. `ways` says how many productions each alternative makes."""
    if cause.place:
        return cause.place, cause.name
    spans = tuple(span for span, _ in sites(table.automaton, cell)[: len(cell.productions)])
    return (cell.kind, spans[0], cause.shape) if ways[spans[0]] > 1 else (cell.kind, spans, cause.name)


def sites(automaton: Automaton, cell: Conflict) -> list[Site]:
    """Those of the reductions, then those of the shifts."""
    items = automaton.items
    involved = [items.last_item(number) for number in cell.productions]
    involved += [items.first_item[number] + dot for number, dot in cell.shifts]
    return [_site(automaton, cell.state, item) for item in involved]


def _site(automaton: Automaton, state: int, item: int) -> Site:
    """Equal repetitions share one helper, so the one that is meant has to be found from the state."""
    items, grammar = automaton.items, automaton.items.grammar
    production = grammar.productions[items.production[item]]
    span, rule = production.span, production.lhs
    is_shared = grammar.is_helper(rule) and any(
        items.rhs[number][:1] == (rule,) for number in grammar.alternatives[rule]
    )
    if is_shared:
        origin = automaton.origins(state, item)[0]
        moved = automaton.kernels[automaton.transitions[origin][rule]]
        user = next(other - 1 for other in moved if items.lhs(other) != rule)
        span = grammar.productions[items.production[user]].rhs_spans[items.dot(user)]
        return span, _site(automaton, origin, user)[1]
    return span, grammar.nonterminal(rule).rule


def _finding(table: LRTable, cause: Cause, cells: list[Conflict]) -> Finding:
    grammar = table.grammar
    if cause.shape == "operator":  # The message starts with the alternative that it stands at.
        cells = sorted(cells, key=lambda cell: grammar.productions[cell.productions[0]].span != cause.place)
    first = cells[0]
    span = cause.place or sites(table.automaton, first)[0][0]
    related = {other.span: other for other in cause.related}
    for cell in cells:
        if len(related) < _MAX_RELATED:
            for index, (place, _) in enumerate(sites(table.automaton, cell)):
                if place not in related:
                    related[place] = Related(place, f"the parser can {_choice(table, cell, index)}")
    others = [other for other in related.values() if other.span != span]
    actions = len(first.productions) + len(first.shifts)
    if not others:
        also = Related(span, f"the parser can also {_choice(table, first, actions - 1)}")
        others = [also] if first.shifts else list(related.values())
    tokens = tokens_in_words(grammar, (cell.lookahead for cell in cells))
    choices = [_choice(table, first, index) for index in range(min(actions, len(first.productions) + 1))]
    choice = f"The parser can {listed(choices)}."
    headline = f"{first.kind} conflict on {tokens}: {cause.name}"
    return Finding(cells, span, headline, cause.remedy, tuple(others[:_MAX_RELATED]), choice, shape=cause.shape)


def _choice(table: LRTable, cell: Conflict, index: int) -> str:
    """In the order of `sites`."""
    if index < len(cell.productions):
        return f"finish {production_in_words(table.grammar, cell.productions[index])}"
    return f"go on in {production_in_words(table.grammar, *cell.shifts[index - len(cell.productions)])}"
