"""Changes that are offered to the author."""

from typing import NamedTuple

from grammar_engine.edits.answers import Edit
from grammar_engine.explain.finding import Finding
from grammar_engine.explain.report import ConflictReport
from grammar_engine.grammar.diagnostics import Diagnostic


class Proposal(NamedTuple):
    title: str
    edits: list[Edit]
    is_preferred: bool = False


def findings_behind(diagnostic: Diagnostic, report: ConflictReport) -> list[Finding]:
    """The diagnostic may be from another analysis, which has added to the headline."""
    return [
        each
        for each in report.findings
        if each.span == diagnostic.span and diagnostic.message.startswith(each.headline)
    ]
