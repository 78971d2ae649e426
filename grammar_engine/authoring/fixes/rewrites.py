"""Rewrites as fixes for an LL conflict. Each is offered only once the edited grammar is rid of the conflict."""

from collections.abc import Iterator
from contextlib import suppress

from grammar_engine.authoring.fixes.proposals import Proposal, findings_behind
from grammar_engine.authoring.subject import Subject
from grammar_engine.edits.answers import Edit
from grammar_engine.grammar.diagnostics import Diagnostic, GrammarError
from grammar_engine.grammar.wording import quoted
from grammar_engine.transform.rewriting import Rewrite, Target, rewrite


def rewrite_fixes(subject: Subject, diagnostic: Diagnostic) -> Iterator[Proposal]:
    analysis = subject.analysis
    if not analysis.is_whole:
        return
    if diagnostic.severity == "error":
        yield from _refused_recursion_fixes(subject, diagnostic)
        return
    report = next((report for report in analysis.conflicts.reports if report.method == "ll"), None)
    findings = findings_behind(diagnostic, report) if report else []
    if not findings:
        return
    finding = findings[0]
    flat, k = analysis.top_down.grammar, analysis.k
    rule = flat.rule_of(finding.cells[0].productions[0])
    titles: dict[Target, str] = {}
    if diagnostic.code == "left-recursion":
        titles["no-left-recursion"] = f"Remove the left recursion of {quoted(rule)}"
    elif diagnostic.code == "first-first":
        titles["left-factored"] = f"Left-factor {quoted(rule)}"
    titles["ll"] = f"Rewrite {quoted(rule)} as its LL({k}) cover"
    tokens = {tuple(map(flat.name, cell.lookahead)) for cell in finding.cells}
    offered: list[list[Edit]] = []
    for target, title in titles.items():
        try:
            result = rewrite(analysis, subject.index, subject.analysis_after, target, k, rule)
            if result.edits and result.edits not in offered and _is_gone(result, target, diagnostic.code, tokens):
                moves = ", moving its actions or aliases" if result.moved else ""
                yield Proposal(title + moves, result.edits, is_preferred=not offered)
                offered.append(result.edits)
        except GrammarError:
            continue


def _refused_recursion_fixes(subject: Subject, diagnostic: Diagnostic) -> Iterator[Proposal]:
    """Where the notation's own tool refuses left recursion, the error stands at the rule's name."""
    for rule in (name for name, each in subject.grammar.rules.items() if each.span == diagnostic.span):
        with suppress(GrammarError):
            result = rewrite(subject.analysis, subject.index, subject.analysis_after, "no-left-recursion", 1, rule)
            if result.edits and _is_gone(result, "no-left-recursion", diagnostic.code, set()):
                yield Proposal(f"Remove the left recursion of {quoted(rule)}", result.edits, is_preferred=True)


def _is_gone(result: Rewrite, target: Target, kind: str, tokens: set[tuple[str, ...]]) -> bool:
    """A cover must leave its rules with no conflict at all. The other rewrites answer only for their own kind."""
    tables = result.after.top_down
    flat = tables.grammar
    return not any(
        target == "ll"
        or (cell.kind == kind and (kind == "left-recursion" or tuple(map(flat.name, cell.lookahead)) in tokens))
        for cell in tables.conflicts("ll", result.after.k)
        if flat.rule_of(cell.productions[0]) in result.rules
    )
