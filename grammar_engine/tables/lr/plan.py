"""An LR table as plain data for a parser."""

from dataclasses import dataclass

from grammar_engine.tables.lr.table import LRTable


@dataclass(frozen=True, slots=True)
class LRPlan:
    kernels: list[tuple[int, ...]]
    transitions: list[dict[int, int]]
    """Also those that precedence removed: a repair may take one."""
    shifts: list[int]
    reductions: list[dict[int, int]]
    """For each production, the terminals on which it wins."""
    is_general: bool = False
    """Whether it is for the general parser. Only then can a cell have several actions."""


def plan_of(table: LRTable) -> LRPlan:
    """What precedence leaves is settled by shifting, then by priority, then by the order of the rules."""
    reductions = [row.reductions for row in table.rows]
    for state in table.inadequate:
        row = table.rows[state]
        contested = row.contested() | row.forbidden
        reductions[state] = {number: terminals & ~contested for number, terminals in row.reductions.items()}
        for terminal, winner in row.winners(table.grammar, contested).items():
            if winner >= 0:
                reductions[state][winner] |= 1 << terminal
    return LRPlan(table.automaton.kernels, table.automaton.transitions, [row.shifts for row in table.rows], reductions)


def dead_productions(table: LRTable) -> set[int]:
    """Those that win no cell in any state that the parser can reach. The table has one token of lookahead."""
    if not table.inadequate:
        return set()
    rows = zip(plan_of(table).reductions, table.is_reachable, strict=True)
    live = {number for row, is_reachable in rows if is_reachable for number, terminals in row.items() if terminals}
    return set(range(1, len(table.grammar.productions))) - live
