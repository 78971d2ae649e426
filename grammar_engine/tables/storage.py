"""A parser's tables as lists of numbers, and back. They hold no names or spans, so they outlast edits to those."""

from dataclasses import dataclass, field
from typing import Any

from grammar_engine.tables.ll.reuse import ReusePoints
from grammar_engine.tables.ll.table import LLTable
from grammar_engine.tables.lr.plan import LRPlan


@dataclass(frozen=True, slots=True)
class ParserTables:
    tables: tuple[LLTable, ReusePoints] | LRPlan
    turned_lists: list[list[int]] = field(default_factory=list)
    """The rules of each list that an LR plan has turned to the left."""
    reads_on: bool = False
    """Whether the grammar has a conflict that the parser settles by reading on."""


def as_data(built: ParserTables) -> object:
    if isinstance(plan := built.tables, LRPlan):
        return [
            "lr",
            plan.kernels,
            _packed(plan.transitions),
            plan.shifts,
            _packed(plan.reductions),
            built.turned_lists,
            built.reads_on,
            plan.is_general,
        ]
    table, points = plan
    reuse = list(points.distance.items()), list(points.meeting.items())
    return ["ll", _packed(table.choices), table.nullable, table.first, table.is_tail_recursive, *reuse, built.reads_on]


def from_data(data: Any) -> ParserTables | None:
    """None if it is not laid out as `as_data` does."""
    try:
        match data:
            case ["lr", kernels, transitions, shifts, reductions, lists, reads_on, is_general]:
                plan = LRPlan(
                    list(map(tuple, kernels)), _unpacked(*transitions), shifts, _unpacked(*reductions), is_general
                )
                return ParserTables(plan, lists, reads_on)
            case ["ll", choices, nullable, first, is_tail_recursive, distance, meeting, reads_on]:
                points = ReusePoints(
                    {tuple(pair): steps for pair, steps in distance},
                    {tuple(triple): tuple(steps) for triple, steps in meeting},
                )
                table = LLTable(_unpacked(*choices), nullable, first, is_tail_recursive)
                return ParserTables((table, points), [], reads_on)
    except (TypeError, ValueError, LookupError):
        pass
    return None


def _packed(rows: list[dict[int, int]]) -> object:
    """Many states have the same keys, and some the same values, so each run of numbers is kept once."""
    runs: dict[tuple[int, ...], int] = {}
    pairs = [[runs.setdefault(tuple(part), len(runs)) for part in (row, row.values())] for row in rows]
    return [list(runs), pairs]


def _unpacked(runs: list[list[int]], pairs: list[list[int]]) -> list[dict[int, int]]:
    return [dict(zip(runs[keys], runs[values], strict=True)) for keys, values in pairs]
