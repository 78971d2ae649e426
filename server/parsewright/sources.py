"""Diagnostics for a source file, the same in the terminal and in an editor."""

from itertools import islice

from grammar_engine.grammar.diagnostics import Diagnostic, Related, Span, error, warning
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.problems import SyntaxProblem

MAX_ERRORS = 1000


def source_diagnostics(path: str, document: Document) -> list[Diagnostic]:
    problems = islice(document.each_error(), MAX_ERRORS + 1)
    found = [as_diagnostic(path, problem) for problem in problems]
    if len(found) > MAX_ERRORS:
        found[-1] = warning(found[-1].span, "limit", f"only the first {MAX_ERRORS:,} errors are shown")
    return found


def as_diagnostic(path: str, problem: SyntaxProblem) -> Diagnostic:
    related = (Related(Span(path, note.start, note.end), note.message) for note in problem.related)
    return error(Span(path, problem.start, problem.end), "syntax", problem.message, *related)


def not_checked(path: str, reason: str) -> Diagnostic:
    return warning(Span(path, 0, 0), "not-checked", f"this file is not checked: {reason}")
