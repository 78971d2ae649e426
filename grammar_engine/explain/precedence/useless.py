"""The alternatives that a parser never finishes once its conflicts are settled."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_engine.explain.names import production_in_words, tokens_in_words
from grammar_engine.grammar.diagnostics import Diagnostic, Related, warning
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.wording import quoted
from grammar_engine.tables.lr.cells import FORBIDDEN, SHIFT
from grammar_engine.tables.lr.plan import dead_productions
from grammar_engine.tables.lr.table import LRTable


class _Defeat(NamedTuple):
    """A cell in which an item loses."""

    dot: int
    state: int
    token: int


def useless_alternatives(table: LRTable) -> Iterator[Diagnostic]:
    """An alternative with optional parts has several productions, and counts only if all of them are dead."""
    grammar, dead = table.grammar, dead_productions(table)
    if not dead:
        return
    live = {(each.lhs, each.span) for number, each in enumerate(grammar.productions) if number and number not in dead}
    defeats = _last_defeats(table, dead)
    for number in sorted(dead):
        production = grammar.productions[number]
        # Of the rules that we make up, only an action in the middle of a rule is something that the author wrote.
        if (production.lhs, production.span) in live or (grammar.is_helper(production.lhs) and not production.order):
            continue
        live.add((production.lhs, production.span))
        subject = f"{production_in_words(grammar, number)} can never be parsed"
        if number in defeats:
            cause, related = _cause(table, number, defeats[number])
            yield warning(production.span, "useless", f"{subject}: {cause}", *related)
        else:
            cause = f"settling conflicts has closed every way to {quoted(grammar.name(production.lhs))}"
            yield warning(production.span, "useless", f"{subject}: {cause}")


def _last_defeats(table: LRTable, dead: set[int]) -> dict[int, _Defeat]:
    """For each production, the furthest that the parser gets in it."""
    automaton, items = table.automaton, table.automaton.items
    defeats: dict[int, _Defeat] = {}

    def record(number: int, defeat: _Defeat) -> None:
        if number not in defeats or defeats[number].dot < defeat.dot:
            defeats[number] = defeat

    for state, row in table.inadequate.items():
        if not table.is_reachable[state]:
            continue
        for number in dead.intersection(row.reductions):
            for token in list(members_of(row.reductions[number]))[:1]:
                record(number, _Defeat(len(items.rhs[number]), state, token))
        if removed := row.shifts & ~table.rows[state].shifts:
            for item in items.closure(automaton.kernels[state]):
                token = items.next_symbol[item]
                if items.production[item] in dead and token >= 0 and removed >> token & 1:
                    record(items.production[item], _Defeat(items.dot(item), state, token))
    return defeats


def _cause(table: LRTable, number: int, defeat: _Defeat) -> tuple[str, list[Related]]:
    grammar, items = table.grammar, table.automaton.items
    row, tokens = table.rows[defeat.state], tokens_in_words(table.grammar, [(defeat.token,)])
    winner = row.winner(grammar, defeat.token)
    if winner == FORBIDDEN:
        return f"`%nonassoc` makes {tokens} an error there", []
    if winner == SHIFT:
        closure = items.closure(table.automaton.kernels[defeat.state])
        item = next(each for each in closure if items.next_symbol[each] == defeat.token)
        winner, action = items.production[item], "goes on in"
        rival = production_in_words(grammar, winner, items.dot(item))
    else:
        action, rival = "finishes", production_in_words(grammar, winner)
    is_by_precedence = defeat.dot < len(items.rhs[number]) or not row.reductions[number] >> defeat.token & 1
    reason = ", as the declared precedence says" if is_by_precedence else ""
    related = [Related(grammar.productions[winner].span, "this one wins")] if winner else []
    return f"on {tokens}, the parser {action} {rival} instead{reason}", related
