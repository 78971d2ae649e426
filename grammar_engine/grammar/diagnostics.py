"""Places in files, and what we have to say about them."""

from collections.abc import Iterable
from typing import Literal

from grammar_engine.values import value

Severity = Literal["error", "warning", "information", "hint"]


@value
class Span:
    """A stretch of a file, in code points."""

    path: str
    start: int
    end: int

    def __lt__(self, other: "Span") -> bool:
        return (self.path, self.start, self.end) < (other.path, other.start, other.end)

    def through(self, last: "Span") -> "Span":
        return Span(self.path, self.start, last.end)


@value
class Related:
    span: Span
    message: str


@value
class Diagnostic:
    span: Span
    severity: Severity
    code: str
    message: str
    related: tuple[Related, ...] = ()


def error(span: Span, code: str, message: str, *related: Related) -> Diagnostic:
    return Diagnostic(span, "error", code, message, related)


def warning(span: Span, code: str, message: str, *related: Related) -> Diagnostic:
    return Diagnostic(span, "warning", code, message, related)


def errors_among(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    return [diagnostic for diagnostic in diagnostics if diagnostic.severity == "error"]


def in_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Sorted by place, without repeats: a template or a module can be read more than once."""
    return sorted(dict.fromkeys(diagnostics), key=lambda diagnostic: diagnostic.span)


class GrammarError(Exception):
    """A grammar cannot be found, read or used. The message is one line that names the cause."""


class LimitError(GrammarError):
    """A table would be larger than we build. The message names the limit."""
