"""What a document says about a mistake."""

from dataclasses import dataclass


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
