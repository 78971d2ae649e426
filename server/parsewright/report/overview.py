"""What a reader wants first: the grammar's class and size, and its mistakes."""

from collections.abc import Iterator

from grammar_engine.analysis import Analysis
from grammar_engine.explain.classes import smallest_ll_class, smallest_lr_class
from grammar_engine.explain.report import ConflictReport
from grammar_engine.grammar.diagnostics import Diagnostic, LimitError, errors_among
from grammar_engine.grammar.wording import counted, listed
from grammar_engine.tables.methods import method_name
from parsewright.report.markup import Markup, joined, link, prose, tag
from parsewright.report.places import Places

_SEVERITIES = ("error", "warning", "information", "hint")


def summary_section(analysis: Analysis, problems: list[Diagnostic]) -> Iterator[Markup]:
    """After the conflicts have been explained, as an example may prove the grammar ambiguous."""
    errors, reports = errors_among(problems), analysis.reports
    if errors:
        consequence = "" if analysis.is_whole else ", so it has no tables"
        count = link("problems", counted(len(errors), "error"))
        yield tag("p", "The grammar has ", count, f"{consequence}.", class_="verdict error")
    if not analysis.is_whole:
        if not errors:
            yield tag("p", "The grammar has no rules.", class_="verdict warning")
        return
    for report in reports:
        name = method_name(report.method, report.k)
        if report.conflicts:
            count = link(f"conflicts-{report.method}", counted(len(report.conflicts), "conflict"))
            is_expected = all(finding.severity in _SEVERITIES[2:] for finding in report.findings)
            words = joined(f"{name}: ", count, ", as the grammar expects" * is_expected)
            yield tag("p", words, class_="verdict " + ("information" if is_expected else "warning"))
        else:
            yield tag("p", f"{name}: no conflicts", class_="verdict good")
    grammar = analysis.grammar
    rules = sum(not rule.stands_for for rule in grammar.rules.values())
    facts = [
        *_classes(analysis),
        *((method_name(report.method, report.k), _totals(report)) for report in reports),
        ("Grammar", f"{grammar.notation.name} notation, {counted(rules, 'rule')}, starting at `{grammar.start}`"),
    ]
    yield tag("dl", (joined(tag("dt", name), tag("dd", prose(words))) for name, words in facts))


def problems_section(problems: list[Diagnostic], places: Places) -> Iterator[Markup]:
    """Hints are folded away: a large grammar has hundreds."""

    def entry(found: Diagnostic) -> Markup:
        lines = joined(map(prose, found.message.split("\n")), separator="<br>")
        return tag(
            "li", tag("strong", found.severity), f" {places.in_file(found.span)}: ", lines, class_=found.severity
        )

    ordered = sorted(problems, key=lambda found: _SEVERITIES.index(found.severity))
    hints = [entry(found) for found in ordered if found.severity == "hint"]
    yield tag("ul", (entry(found) for found in ordered if found.severity != "hint"), class_="problems")
    if hints:
        yield tag(
            "details", tag("summary", counted(len(hints), "hint")), tag("ul", hints, class_="problems"), id="hints"
        )


def _classes(analysis: Analysis) -> list[tuple[str, str]]:
    if any(each.has_shown_ambiguity and each.table and not each.table.needs_precedence for each in analysis.reports):
        return [("Class", "ambiguous, so neither LL(k) nor LR(k) for any k")]
    classes = []
    for name, find, tables in (
        ("Top-down class", smallest_ll_class, analysis.top_down),
        ("Bottom-up class", smallest_lr_class, analysis.bottom_up),
    ):
        try:
            classes.append((name, find(tables)[1]))
        except LimitError as problem:
            classes.append((name, f"not known: {problem}"))
    return classes


def _totals(report: ConflictReport) -> str:
    counts = [counted(len(report.tables.grammar.productions) - 1, "production")]
    if table := report.table:
        counts.append(counted(table.state_count, "state"))
        counts.append(f"{table.shift_reduce} shift-reduce")
        counts.append(counted(table.reduce_reduce, "reduce-reduce conflict"))
    else:
        counts.append(counted(len(report.conflicts), "conflict"))
    return listed(counts, "and")
