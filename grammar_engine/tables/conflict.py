"""A table cell with more than one action."""

from dataclasses import dataclass
from typing import Literal

ConflictKind = Literal["shift-reduce", "reduce-reduce", "first-first", "first-follow", "left-recursion"]


@dataclass(frozen=True, slots=True)
class Conflict:
    kind: ConflictKind
    lookahead: tuple[int, ...]
    productions: tuple[int, ...]
    """LL: those to choose from, the ones that start with the lookahead first. LR: those to reduce."""
    state: int = -1
    shifts: tuple[tuple[int, int], ...] = ()
    """The production and the position in it of each item that would shift."""
