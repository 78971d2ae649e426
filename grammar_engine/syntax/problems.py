"""What a document says about a mistake."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields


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
    fixes: tuple[Fix, ...] = field(default=(), hash=False)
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
    sure_fixes: int = field(default=0, repr=False)
    """So many of the first fixes rest on more than a guess, and stay first."""


class RankedProblem(SyntaxProblem):
    """Its fixes are put in order when they are first asked for. Comparing two that started alike does not ask."""

    __slots__ = ("_plain", "_rank")
    _plain: SyntaxProblem
    _rank: Callable[[SyntaxProblem], tuple[Fix, ...]]

    @classmethod
    def of(cls, plain: SyntaxProblem, rank: Callable[[SyntaxProblem], tuple[Fix, ...]]) -> "RankedProblem":
        problem = object.__new__(cls)
        known = {each.name: getattr(plain, each.name) for each in fields(plain) if each.name != "fixes"}
        for name, value in {**known, "_plain": plain, "_rank": rank}.items():
            object.__setattr__(problem, name, value)
        return problem

    def __getattr__(self, name: str) -> object:
        """Python comes here for a slot that is still empty."""
        if name == "fixes":
            object.__setattr__(self, name, self._rank(self._plain))
        elif name == "_plain":
            return self._as_plain()
        return object.__getattribute__(self, name)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, RankedProblem) and self._plain == other._plain:
            return True
        return self._as_plain() == (other._as_plain() if isinstance(other, RankedProblem) else other)

    def __hash__(self) -> int:
        return hash(self._plain)

    def __reduce__(self) -> tuple[object, ...]:
        return SyntaxProblem, tuple(getattr(self, each.name) for each in fields(self))

    def _as_plain(self) -> SyntaxProblem:
        return SyntaxProblem(*(getattr(self, each.name) for each in fields(self)))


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
