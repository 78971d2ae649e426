"""What a document says about a mistake."""

from dataclasses import dataclass


class StaleNodeError(RuntimeError):
    """A node was asked for its children after its document had been edited."""


@dataclass(frozen=True, slots=True)
class Fix:
    """Replaces a stretch of the text. `‹Name›` in it stands for what only the writer can supply."""

    title: str
    start: int
    end: int
    text: str


@dataclass(frozen=True, slots=True)
class Note:
    start: int
    end: int
    message: str


@dataclass(frozen=True, slots=True)
class SyntaxProblem:
    start: int
    end: int
    message: str
    related: tuple[Note, ...] = ()
    fixes: tuple[Fix, ...] = ()
    is_incomplete: bool = False
    """Whether the text is only unfinished: nothing is wrong before its end."""
    hides_the_rest: bool = False
    """Whether it opens a comment or string that all the text after it would be in."""
    is_valid_for_earley: bool = False
    """Of the first error: whether Lark's Earley parser would take the whole text."""
    line: int = 0
    column: int = 0
    end_line: int = 0
    end_column: int = 0
    """They count from 1. Only `Document.errors` works them out."""


@dataclass(frozen=True, slots=True)
class Grouping:
    """One way to read a stretch. Each child is a symbol, and the offsets of its text."""

    production: int
    children: tuple[tuple[int, int, int], ...]


@dataclass(frozen=True, slots=True)
class Ambiguity:
    """A stretch that has two trees. It may be only a few neighbouring children of the rule."""

    start: int
    end: int
    rule: str
    readings: tuple[Grouping, Grouping]
    """The one in the tree comes first."""
