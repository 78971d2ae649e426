"""Fixes for conflicts and for their expected counts. Each is offered only once the edited grammar bears it out."""

from collections.abc import Iterator

from grammar_engine.analysis import Analysis
from grammar_engine.authoring.fixes.declarations import Declarations
from grammar_engine.authoring.fixes.levels import level_fixes
from grammar_engine.authoring.fixes.precedence import precedence_proposals
from grammar_engine.authoring.fixes.proposals import Proposal, findings_behind
from grammar_engine.authoring.fixes.soundness import is_sound
from grammar_engine.authoring.subject import Subject
from grammar_engine.edits.answers import Edit
from grammar_engine.edits.effects import new_errors
from grammar_engine.edits.layout import insertion, lines_after, lines_at_end_of
from grammar_engine.explain.expectations import conflict_counts
from grammar_engine.explain.finding import Finding
from grammar_engine.explain.precedence.operations import Operations
from grammar_engine.explain.report import ConflictReport
from grammar_engine.grammar.diagnostics import Diagnostic
from grammar_engine.grammar.dialect import PrecedenceSpelling
from grammar_engine.grammar.model import Expectation
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.readers.dialects import dialect_of


def conflict_fixes(subject: Subject, diagnostic: Diagnostic) -> Iterator[Proposal]:
    spelling, report = dialect_of(subject.path).precedence, _report(subject.analysis)
    if not report:
        return
    for finding in findings_behind(diagnostic, report):
        if not spelling:
            yield from level_fixes(subject, report, finding)
        elif subject.index.declarations_end is not None:
            yield from _precedence_fixes(subject, spelling, report, finding)
    if diagnostic.severity != "hint":
        yield from expectation_fixes(subject, diagnostic)


def _precedence_fixes(
    subject: Subject, spelling: PrecedenceSpelling, report: ConflictReport, finding: Finding
) -> Iterator[Proposal]:
    operations = Operations(report.shapes)
    offered: set[str] = set()
    for proposal in precedence_proposals(Declarations(subject, spelling), operations, finding):
        if proposal.title in offered:
            continue
        after = subject.analysis_after(proposal.edits)
        new_report = _report(after)
        if not new_report or not is_sound(report, new_report, finding.cells, operations):
            continue
        if _miscounts(after):
            proposal.edits.extend(_recounted(subject, spelling, report, new_report).edits)
            after = subject.analysis_after(proposal.edits)
        if not new_errors(subject.analysis.diagnostics, after.diagnostics):
            yield proposal._replace(is_preferred=not offered)
            offered.add(proposal.title)


def expectation_fixes(subject: Subject, diagnostic: Diagnostic) -> Iterator[Proposal]:
    spelling = dialect_of(subject.path).precedence
    report = _report(subject.analysis) if spelling else None
    # The counts are for the notation's own tool, and its IELR may count otherwise than our LOR.
    if not spelling or not report or report.method == "lor" or report.method != subject.grammar.own_method:
        return
    proposal = _recounted(subject, spelling, report, report, adds=diagnostic.code != "expect")
    if proposal.edits:
        after = subject.analysis_after(proposal.edits)
        is_settled = not _miscounts(after) and (
            diagnostic.code == "expect"
            or all(found.severity == "hint" for found in after.diagnostics if found.code == diagnostic.code)
        )
        if is_settled and not new_errors(subject.analysis.diagnostics, after.diagnostics):
            yield proposal._replace(is_preferred=diagnostic.code == "expect")


def _report(analysis: Analysis) -> ConflictReport | None:
    return next((report for report in analysis.conflicts.reports if report.table), None)


def _miscounts(analysis: Analysis) -> bool:
    return any(found.code == "expect" and found.severity == "error" for found in analysis.diagnostics)


def _recounted(
    subject: Subject, spelling: PrecedenceSpelling, old: ConflictReport, new: ConflictReport, adds: bool = False
) -> Proposal:
    """Brings the expectations in the present text in line with a report, which may be about an edited one."""
    table = new.table
    assert table
    path, text = subject.path, subject.text(subject.path)
    edits, written = [], []
    groups: list[tuple[tuple[Expectation, ...], int | None]] = [(tuple(subject.grammar.expectations), None)]
    groups += [(each.expectations, n) for n, each in enumerate(old.tables.grammar.productions) if each.expectations]
    for expectations, production in groups:
        for kind, count in conflict_counts(table, production).items():
            given = next((each for each in expectations if each.kind == kind), None)
            if count == (given.count if given else 0):
                continue
            line, last = spelling.expectation(kind, count), expectations[-1].span if expectations else None
            if given:
                edits.append(Edit(given.span, line))
            elif last and production is not None:
                edits.append(insertion(path, text, last.end, f" {line}"))
            elif last:
                edits.append(lines_after(path, text, last.end, line))
            elif adds and subject.index.declarations_end is not None:
                edits.append(lines_at_end_of(path, text, subject.index.declarations_end, line))
            else:
                continue
            written.append(quoted(line))
    verb = "Accept the conflicts with" if adds else "Update to"
    return Proposal(f"{verb} {listed(written, 'and')}", edits)
