"""Runs one case, and mends its expected tree."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Literal

from grammar_engine.analysis import Analysis
from grammar_engine.cases.layout import CODE, Case
from grammar_engine.cases.trees import (
    Branch,
    WrittenTree,
    branches_of,
    difference_lines,
    first_difference,
    read_tree,
    tree_lines,
)
from grammar_engine.edits.answers import Edit
from grammar_engine.grammar.diagnostics import Diagnostic, Related, Span, error
from grammar_engine.grammar.wording import did_you_mean, quoted
from grammar_engine.syntax.language import Language
from grammar_engine.syntax.problems import SyntaxProblem

Status = Literal["passed", "failed", "skipped", "not run"]

_LINE_END = re.compile(r"\r\n?|\n")


@dataclass(frozen=True, slots=True)
class Result:
    status: Status
    problem: Diagnostic | None = None
    expected: str | None = None
    actual: str | None = None
    """The tree of the text, if the case would pass with it."""
    doubt: Diagnostic | None = None
    """Why a case that passes may not test what its author means."""


def settled_result(case: Case) -> Result | None:
    """That of a case which needs no parser."""
    if case.is_skipped:
        return Result("skipped")
    return Result("failed", case.problem) if case.problem else None


def not_run(case: Case, reason: str) -> Result:
    return Result("not run", error(case.title, CODE, reason))


def unknown_start(case: Case, analysis: Analysis) -> Result | None:
    """The failure of a case whose start rule the grammar lacks."""
    grammar = analysis.grammar
    for name, span in case.attributes.get("start", ()) if analysis.is_whole else ():
        if grammar.defined_name(name) in grammar.terminals:
            return Result("failed", error(span, CODE, f"{quoted(name)} is a token, and a case starts at a rule"))
        if grammar.defined_name(name) not in grammar.rules:
            message = f"the grammar has no rule {quoted(name)}{did_you_mean(name, grammar.rules)}"
            return Result("failed", error(span, CODE, message))
    return None


def problems_of(results: list[Result]) -> list[Diagnostic]:
    """What keeps several cases from running is told once, at the first."""
    reasons = Counter(each.problem.message for each in results if each.problem and each.status == "not run")
    problems = []
    for result in results:
        if result.doubt:
            problems.append(result.doubt)
        elif result.problem and result.status == "failed":
            problems.append(result.problem)
        elif result.problem and (count := reasons.pop(result.problem.message, 0)):
            subject = "this case" if count == 1 else f"this case and {count - 1} more"
            problems.append(replace(result.problem, message=f"{subject} cannot be run: {result.problem.message}"))
    return problems


def run_case(case: Case, language: Language) -> Result:
    document = language.open(case.text)
    problem = next(document.each_error(), None)
    if case.expects_error and problem:
        advice = _advice_on_line_ends(case.text, language)
        message = f"{quoted(case.name)} has its error only because of line ends: {advice}"
        return Result("passed", doubt=Diagnostic(case.title, "information", CODE, message) if advice else None)
    if case.expects_error:
        message = f"{quoted(case.name)} should have a syntax error, but its text is valid"
        return Result("failed", error(case.title, CODE, message))
    if problem:
        return Result("failed", _syntax_error(case, problem, language))
    expected = read_tree(case.tree)
    actual = branches_of(document.root, expected.has_labels)
    if expected.branches == actual and not expected.problem:
        return Result("passed")
    failure = _wrong_tree(case, expected, actual)
    if expected.problem:  # What is no tree may be notes, or a case with a slip in its header, so it is never replaced.
        return Result("failed", failure)
    return Result("failed", failure, "\n".join(tree_lines(expected.branches)), "\n".join(tree_lines(actual)))


def joined(results: list[Result]) -> Result:
    """Of one case in several languages. No new tree can be right unless all agree on it."""
    worst = next((each for each in results if each.problem), results[0])
    return worst if all(each.actual == worst.actual for each in results) else replace(worst, actual=None)


def tally(counts: Counter[str]) -> str:
    outcomes = ("passed", "updated", "failed", "skipped", "not run")
    return ", ".join(f"{counts[outcome]} {outcome}" for outcome in outcomes if counts[outcome])


def update_of(case: Case, actual: str, file_text: str) -> Edit:
    """Puts a tree in place of the expected one. Comments stay, and those from inside it move above it."""
    found = _LINE_END.search(file_text, case.extent.start)
    line_end, written = found[0] if found else "\n", read_tree(case.tree)
    new = line_end.join([*written.inner_comments, *actual.split("\n")])
    if written.extent:
        return Edit(_in_tree(case, *written.extent), new)
    comments = case.tree.rstrip()
    if comments or file_text[case.tree_start - 1] not in "\r\n":
        return Edit(_in_tree(case, len(comments), len(comments)), line_end + new)
    return Edit(_in_tree(case, 0, 0), new + line_end)


def _in_tree(case: Case, start: int, end: int) -> Span:
    return Span(case.title.path, case.tree_start + start, case.tree_start + end)


def _wrong_tree(case: Case, expected: WrittenTree, actual: list[Branch]) -> Diagnostic:
    if expected.problem:
        start, end, message = expected.problem
        return error(_in_tree(case, start, end), CODE, f"{message}\nmend the tree, or delete it and let it be updated")
    if not expected.branches:
        return error(case.title, CODE, f"{quoted(case.name)} has no expected tree yet; updating writes it")
    place = expected.names[min(first_difference(expected.branches, actual), len(expected.names) - 1)]
    headline = f"{quoted(case.name)} has another tree (- expected, + found)"
    return error(_in_tree(case, *place), CODE, "\n".join([headline, *difference_lines(expected.branches, actual)]))


def _syntax_error(case: Case, problem: SyntaxProblem, language: Language) -> Diagnostic:
    def in_text(start: int, end: int) -> Span:
        return Span(case.title.path, case.text_start + start, case.text_start + end)

    message = f"{quoted(case.name)} has a syntax error: {problem.message}"
    if advice := _advice_on_line_ends(case.text, language):
        message += f"\n{advice}"
    related = (Related(in_text(note.start, note.end), note.message) for note in problem.related)
    return error(in_text(problem.start, problem.end), CODE, message, *related)


def _advice_on_line_ends(text: str, language: Language) -> str | None:
    """For a text with a syntax error that may come only from the layout of its case."""
    remedies = {
        text.strip("\r\n"): "the blank lines around the text are part of it; without them it is valid",
        text + "\n": "the last line end is not part of the text; with a blank line before the `---` it is valid",
    }
    for other, advice in remedies.items():
        if other != text and next(language.open(other).each_error(), None) is None:
            return advice
    return None
