"""The conflicts that a grammar's diagnostics tell of, each with the example that its message has."""

from dataclasses import dataclass, replace

from grammar_engine.explain.example_text import example_text
from grammar_engine.explain.examples import Example
from grammar_engine.explain.finding import Finding
from grammar_engine.explain.report import ConflictReport
from grammar_engine.grammar.diagnostics import Diagnostic


@dataclass(frozen=True, slots=True)
class Told:
    report: ConflictReport
    findings: list[tuple[Finding, Example | None]]
    is_only_ambiguities: bool
    """As for ANTLR, which settles the other conflicts by looking further ahead."""


def told_of(report: ConflictReport, diagnostics: list[Diagnostic]) -> Told:
    """After the conflicts have been explained."""
    untold = set(diagnostics)
    if all(finding.diagnostic() in untold for finding in report.findings):
        return Told(report, [(finding, _example(report, finding)) for finding in report.findings], False)
    proven: list[tuple[Finding, Example | None]] = []
    for finding in report.findings:
        for found in diagnostics:
            if found.span == finding.span and found.code == finding.cells[0].kind and found in untold:
                reworded = _as_worded(finding, found)
                if example := _example(report, reworded):
                    proven.append((reworded, example))
                    untold.remove(found)
    return Told(report, proven, True)


def _as_worded(finding: Finding, found: Diagnostic) -> Finding:
    headline, *example, remedy = found.message.split("\n")
    remedy = remedy.removeprefix("Remedy: ").removesuffix(".")
    reworded = replace(finding, headline=headline, choice="", example="\n".join(example), remedy=remedy)
    return replace(reworded, severity=found.severity, related=found.related)


def _example(report: ConflictReport, finding: Finding) -> Example | None:
    """Among those that were found: asking for that of any other cell would start a search."""
    found, items, nullable = report.found_examples, report.tables.items, report.tables.sets.nullable
    for example in (found[cell] for cell in finding.cells if cell in found):
        if finding.example.startswith(example_text(example, items, nullable, report.table is None)):
            return example
    return None
