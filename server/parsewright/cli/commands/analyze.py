"""`parsewright analyze`."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator

from grammar_engine.analysis import Analysis
from grammar_engine.course.sheets import RuleSets, Sheet, ll_sheet, lr_sheet, rule_sets
from grammar_engine.explain.classes import smallest_ll_class, smallest_lr_class
from grammar_engine.explain.examples.text import example_data
from grammar_engine.explain.report import ConflictReport
from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.grammar.wording import counted
from grammar_engine.tables.methods import method_name
from parsewright.cli.arguments import UsageError
from parsewright.cli.grammar_inputs import GrammarInputs
from parsewright.cli.output.layout import sets_lines, sheet_lines
from parsewright.cli.output.places import Places
from parsewright.cli.output.terminal import print_diagnostics


def analyze(arguments: Namespace) -> int:
    inputs = GrammarInputs(arguments)
    analysis = inputs.analysis(inputs.project.grammar(inputs.existing(arguments.grammar)))
    if not analysis.is_whole:
        if not errors_among(analysis.mistakes):
            raise UsageError(f"{arguments.grammar}: this grammar has no rules")
        inputs.report(analysis.mistakes)
        print_diagnostics(inputs.diagnostics, inputs.places, sys.stderr)
        return inputs.status
    reports = [analysis.conflicts.report(method) for method in analysis.methods]
    if arguments.format == "json":
        summary = _summary(analysis, reports[-1], arguments.explain, inputs.places)
        if arguments.sets:
            summary["sets"] = {
                each.rule: {"nullable": each.is_nullable, "first": each.first, "follow": each.follow}
                for each in _sets(analysis)
            }
        if arguments.table:
            summary["table"] = _sheet_data(_sheet(reports[-1]))
        print(json.dumps(summary, indent=2))
        inputs.report([*errors_among(analysis.diagnostics), *analysis.conflicts.search_notices])
        print_diagnostics(inputs.diagnostics, inputs.places, sys.stderr)
    else:
        inputs.report(analysis.explained() if arguments.explain else analysis.diagnostics)
        shown = [found for found in inputs.diagnostics if found.code != "unused" or found.severity != "hint"]
        print_diagnostics(shown, inputs.places, sys.stdout)
        if arguments.sets:
            print("\n".join(sets_lines(_sets(analysis))), end="\n\n")
        for report in reports if arguments.table else ():
            print(f"{method_name(report.method, 1)} table")
            print("\n".join(sheet_lines(_sheet(report), "State" if report.table else "Rule")), end="\n\n")
        print("\n".join(_totals(report) for report in reports))
        print(f"Class: {'; '.join(words for _, words in _classes(analysis, reports[-1]))}")
    return inputs.status


def _sets(analysis: Analysis) -> Iterator[RuleSets]:
    """Of useless rules too, which no table has."""
    return rule_sets(analysis.as_written, SymbolSets(analysis.as_written))


def _sheet(report: ConflictReport) -> Sheet:
    tables = report.tables
    return ll_sheet(tables.grammar, tables.sets) if report.table is None else lr_sheet(tables.lr(report.method))


def _sheet_data(sheet: Sheet) -> dict[str, object]:
    rows = {label: {sheet.columns[column]: row[column] for column in sorted(row)} for label, row in sheet.rows.items()}
    return {"productions": sheet.productions, "rows": rows}


def _classes(analysis: Analysis, report: ConflictReport) -> list[tuple[str | None, str]]:
    survey = analysis.conflicts.survey
    has_two_trees = report.has_shown_ambiguity and report.table and not report.table.needs_precedence
    if has_two_trees or (survey and survey.ambiguities):
        return [(None, "ambiguous, so neither LL(k) nor LR(k) for any k")]
    return [smallest_ll_class(analysis.top_down), smallest_lr_class(analysis.bottom_up)]


def _totals(report: ConflictReport) -> str:
    counts = [counted(len(report.tables.grammar.productions) - 1, "production")]
    if report.table is None:
        counts.append(counted(len(report.conflicts), "conflict"))
    else:
        counts.append(counted(report.table.state_count, "state"))
        counts.append(counted(report.table.shift_reduce, "shift-reduce conflict"))
        counts.append(counted(report.table.reduce_reduce, "reduce-reduce conflict"))
    return f"{method_name(report.method, report.k)}: {', '.join(counts)}"


def _summary(analysis: Analysis, report: ConflictReport, has_examples: bool, places: Places) -> dict[str, object]:
    flat, table = report.tables.grammar, report.table
    k = 0 if report.method == "lr0" else report.k
    summary: dict[str, object] = {"method": report.method, "k": k, "productions": len(flat.productions) - 1}
    if table:
        summary |= {
            "states": table.state_count,
            "shift_reduce": table.shift_reduce,
            "reduce_reduce": table.reduce_reduce,
        }
    summary["classes"] = [name for name, _ in _classes(analysis, report) if name]
    conflicts: list[dict[str, object]] = [
        {
            "kind": cell.kind,
            "lookahead": [flat.name(terminal) for terminal in cell.lookahead],
            "rules": list(dict.fromkeys(rule for _, rule in sites)),
            "line": places.of(sites[0][0]).line,
        }
        for cell, sites in zip(report.conflicts, map(report.sites, report.conflicts), strict=True)
    ]
    for entry, example in zip(
        conflicts, analysis.conflicts.cell_examples(report) if has_examples else (), strict=False
    ):
        entry["example"] = example_data(example, flat)
    return summary | {"conflicts": conflicts}
