"""A table cell with more than one action."""

from typing import Literal

from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.values import value

MAX_CONFLICTING_ACTIONS = 500_000

ConflictKind = Literal["shift-reduce", "reduce-reduce", "first-first", "first-follow", "left-recursion"]


@value
class Conflict:
    kind: ConflictKind
    lookahead: tuple[int, ...]
    productions: tuple[int, ...]
    """LL: those to choose from, the ones that start with the lookahead first. LR: those to reduce."""
    state: int = -1
    shifts: tuple[tuple[int, int], ...] = ()
    """The production and the position in it of each item that would shift."""


def check_conflict_count(actions: int) -> None:
    if actions > MAX_CONFLICTING_ACTIONS:
        raise LimitError(f"the table passes the limit of {MAX_CONFLICTING_ACTIONS:,} actions in conflict")
