"""Whether new precedence declarations do what they are for, and nothing else."""

from collections.abc import Iterable

from grammar_engine.explain.precedence.operations import Operations
from grammar_engine.explain.report import ConflictReport
from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.graphs import members_of
from grammar_engine.tables.conflict import Conflict
from grammar_engine.tables.lr.cells import FORBIDDEN, SHIFT, outcome_of
from grammar_engine.tables.lr.plan import dead_productions
from grammar_engine.tables.lr.table import LRTable

_Choice = tuple[str, int, str]
"""A conflict's kind, production and token, which do not change with declarations."""


def is_sound(old: ConflictReport, new: ConflictReport, cells: list[Conflict], operations: Operations) -> bool:
    """The cells are no conflicts any more, no alternative is lost, and all that was declared still holds."""
    mended = _choices(old, cells)
    if not _choices(new, new.conflicts) <= _choices(old, old.conflicts) - mended:
        return False
    try:
        # The other methods may split the states differently after the change.
        before, after = old.tables.lr("lalr"), new.tables.lr("lalr")
    except LimitError:
        return False
    return dead_productions(after) <= dead_productions(before) and _keeps_meaning(before, after, mended, operations)


def _choices(report: ConflictReport, conflicts: Iterable[Conflict]) -> set[_Choice]:
    name = report.tables.grammar.name
    return {(cell.kind, number, name(cell.lookahead[0])) for cell in conflicts for number in cell.productions}


def _keeps_meaning(before: LRTable, after: LRTable, mended: set[_Choice], operations: Operations) -> bool:
    """Only the contests of operators that were to be mended may get another winner."""
    grammar = before.grammar
    states = {kernel: state for state, kernel in enumerate(after.automaton.kernels)}
    tokens = {each.name: symbol for symbol, each in enumerate(after.grammar.terminals)}
    conflicts = {(cell.state, cell.lookahead[0]): cell for cell in before.conflicts}
    for state, row in before.inadequate.items():
        new_row = after.rows[states[before.automaton.kernels[state]]]
        for token in members_of(row.contested()) if before.is_reachable[state] else ():
            cell, name = conflicts.get((state, token)), grammar.name(token)
            if cell and (cell.kind, cell.productions[0], name) in mended and operations.is_contest(cell):
                meant = _meant_winners(cell, operations)
            else:
                meant = {before.rows[state].winner(grammar, token)}
            if not meant <= {new_row.winner(after.grammar, tokens[name])}:
                return False
    return True


def _meant_winners(cell: Conflict, operations: Operations) -> set[int]:
    """By the levels that the two operations have. None if they leave it open."""
    finished = cell.productions[0]
    rule = operations.rule_level(finished)
    winners = {"left": finished, "right": SHIFT, "nonassoc": FORBIDDEN}
    outcomes = [outcome_of(rule, token) for token in operations.token_levels(cell)] if rule else []
    return {winners[outcome] for outcome in outcomes if outcome in winners}
