"""What a reader wants first: the grammar's class and size, and its mistakes."""

from collections.abc import Iterator

from grammar_engine.analysis import Analysis
from grammar_engine.analysis.choices.survey import Survey
from grammar_engine.explain.classes import smallest_ll_class, smallest_lr_class
from grammar_engine.explain.report import ConflictReport
from grammar_engine.grammar.diagnostics import Diagnostic, LimitError, errors_among
from grammar_engine.grammar.wording import counted, listed
from grammar_engine.tables.methods import method_name
from parsewright.report.findings import Told
from parsewright.report.markup import Markup, joined, link, prose, tag
from parsewright.report.places import Anchors

_SEVERITIES = ("error", "warning", "information", "hint")


def has_tables(analysis: Analysis) -> bool:
    if not analysis.is_whole:
        return False
    flat = analysis.bottom_up.grammar
    return bool(flat.alternatives[flat.start])


def is_lexer_only(analysis: Analysis) -> bool:
    """As ANTLR's `lexer grammar` is, if it has no errors."""
    grammar = analysis.grammar
    return bool(grammar.lexer and grammar.lexer.rules and not grammar.rules and not errors_among(analysis.mistakes))


def summary_section(analysis: Analysis, problems: list[Diagnostic], conflicts: list[Told]) -> Iterator[Markup]:
    """After the conflicts have been explained, as an example may prove the grammar ambiguous."""
    errors, reports = errors_among(problems), analysis.conflicts.reports
    if errors:
        consequence = "" if has_tables(analysis) else ", so it has no tables"
        count = link("problems", counted(len(errors), "error"))
        yield tag("p", "The grammar has ", count, f"{consequence}.", class_="verdict error")
    if not has_tables(analysis):
        if is_lexer_only(analysis):
            yield tag(
                "p", "The grammar has only lexer rules, so it has a scanner and no tables.", class_="verdict good"
            )
        elif not errors:
            reason = "derives no text" if analysis.is_whole else "has no rules"
            yield tag("p", f"The grammar {reason}.", class_="verdict warning")
        return
    yield from map(_verdict, conflicts)
    if survey := analysis.conflicts.survey:
        yield _ambiguity_verdict(survey)
    grammar = analysis.grammar
    rules = sum(not rule.stands_for for rule in grammar.rules.values())
    facts = [
        *_classes(analysis),
        *((method_name(report.method, report.k), _totals(report)) for report in reports),
        ("Grammar", f"{counted(rules, 'rule')}, starting at `{grammar.start}`"),
    ]
    yield tag("dl", (joined(tag("dt", name), tag("dd", prose(words))) for name, words in facts))


def problems_section(problems: list[Diagnostic], places: Anchors) -> Iterator[Markup]:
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


def _verdict(told: Told) -> Markup:
    report = told.report
    name = method_name(report.method, report.k)
    if report.conflicts:
        words = joined(f"{name}: ", link(f"conflicts-{report.method}", counted(len(report.conflicts), "conflict")))
    else:
        words = joined(f"{name}: no conflicts")
    severity = min((finding.severity for finding, _ in told.findings), key=_SEVERITIES.index, default="good")
    return tag("p", words, class_=f"verdict {severity}")


def _ambiguity_verdict(survey: Survey) -> Markup:
    count = len(survey.ambiguities)
    words = link("conflicts", f"{count or 'No'} proven {'ambiguity' if count == 1 else 'ambiguities'}")
    severity = min((each.severity for each in survey.ambiguities), key=_SEVERITIES.index, default="good")
    return tag("p", words, class_=f"verdict {severity}")


def _classes(analysis: Analysis) -> list[tuple[str, str]]:
    survey = analysis.conflicts.survey
    if (survey and survey.ambiguities) or any(map(_proves_ambiguity, analysis.conflicts.reports)):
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


def _proves_ambiguity(report: ConflictReport) -> bool:
    """Precedence may rule out one of the two trees."""
    if report.table:
        return report.has_shown_ambiguity and not report.table.needs_precedence
    flat = report.tables.grammar
    has_precedence = any(each.precedence for each in flat.productions) or any(
        each.priority for each in flat.nonterminals
    )
    return report.has_shown_ambiguity and not has_precedence


def _totals(report: ConflictReport) -> str:
    counts = [counted(len(report.tables.grammar.productions) - 1, "production")]
    if table := report.table:
        counts.append(counted(table.state_count, "state"))
        counts.append(f"{table.shift_reduce} shift-reduce")
        counts.append(counted(table.reduce_reduce, "reduce-reduce conflict"))
    else:
        counts.append(counted(len(report.conflicts), "conflict"))
    return listed(counts, "and")
