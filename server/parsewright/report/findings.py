"""The conflicts that a grammar's diagnostics tell of, each with the example that its message has."""

from dataclasses import dataclass
from itertools import zip_longest

from grammar_engine.explain.examples.search import Example
from grammar_engine.explain.examples.text import example_text
from grammar_engine.explain.finding import Finding
from grammar_engine.explain.report import ConflictReport

MAX_DRAWN = 300


@dataclass(frozen=True, slots=True)
class Told:
    report: ConflictReport
    findings: list[tuple[Finding, Example | None]]
    """With the example to draw."""


def told_of(report: ConflictReport) -> Told:
    """After the conflicts have been explained."""
    findings = report.findings
    examples = [_example(report, finding) for finding in findings[:MAX_DRAWN]]
    return Told(report, list(zip_longest(findings, examples)))


def _example(report: ConflictReport, finding: Finding) -> Example | None:
    """Among those that were found: asking for that of any other cell would start a search."""
    found, items, nullable = report.found_examples, report.tables.items, report.tables.sets.nullable
    for example in (found[cell] for cell in finding.cells if cell in found):
        if finding.example.startswith(example_text(example, items, nullable, report.table is None)):
            return example
    return None
