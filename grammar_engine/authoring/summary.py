"""A grammar's class and size, in a few words."""

from typing import NamedTuple

from grammar_engine.analysis import Analysis
from grammar_engine.explain.classes import smallest_ll_class, smallest_lr_class
from grammar_engine.explain.report import ConflictReport
from grammar_engine.grammar.diagnostics import LimitError, Span
from grammar_engine.grammar.wording import counted, listed
from grammar_engine.tables.methods import method_name

# Looking for the smallest class builds several more tables, which is too much for each keystroke in a large grammar.
_MAX_STATES_TO_CLASSIFY = 120


class Summary(NamedTuple):
    span: Span
    """The name of the start rule."""
    brief: str
    sentence: str


def summarise(analysis: Analysis, seeks_smallest_class: bool = False) -> Summary:
    """Without seeking, it needs no tables but those of the grammar's own methods."""
    grammar, reports = analysis.grammar, analysis.conflicts.reports
    start = grammar.rules[grammar.start].span if grammar.start else None
    span = start if start and start.path == grammar.path else Span(grammar.path, 0, 0)
    if analysis.chooses_adaptively and analysis.is_whole:
        return Summary(span, *_adaptive_words(analysis))
    if not reports:
        reason = "is too large" if analysis.is_whole else "has syntax errors" if grammar.rules else "has no rules"
        return Summary(span, "not analysed", f"The grammar {reason}, so it has no tables.")
    last = reports[-1]
    classes = [_verdict(report) for report in reports]
    if last.table and last.has_shown_ambiguity and not last.table.needs_precedence:
        classes = ["ambiguous"]
    elif seeks_smallest_class:
        classes = _smallest_classes(analysis) or classes
    counts = [counted(last.table.state_count, "state")] if last.table else []
    if last.conflicts:
        counts.append(counted(len(last.conflicts), "conflict"))
    sizes = listed([counted(len(last.tables.grammar.productions) - 1, "production"), *counts], "and")
    sentence = f"The grammar is {listed(classes, 'and')}. Under {method_name(last.method, last.k)} it has {sizes}."
    return Summary(span, " · ".join([*classes, *counts]), sentence)


def _adaptive_words(analysis: Analysis) -> tuple[str, str]:
    survey, rules = analysis.conflicts.survey, counted(len(analysis.grammar.rules), "rule")
    if not survey or not survey.can_run:
        return "not analysed", "The grammar cannot be run, so its choices are not analysed."
    if not survey.contested:
        return f"one token ahead · {rules}", f"The grammar has {rules}. ANTLR makes each choice by the next token."
    sentence = f"The grammar has {rules}. The next token alone does not settle all of ANTLR's choices."
    if not (count := len(survey.ambiguities)):
        return f"adaptive LL · {rules}", sentence
    found = f"{count} {'ambiguity' if count == 1 else 'ambiguities'}"
    return f"adaptive LL · {rules} · {found}", f"{sentence} The search has found {found}."


def _verdict(report: ConflictReport) -> str:
    name = f"LR({report.k})" if report.method in ("lor", "canonical") else method_name(report.method, report.k)
    if report.conflicts:
        return f"not {name}"
    return f"{name} with precedence" if report.table and report.table.needs_precedence else name


def _smallest_classes(analysis: Analysis) -> list[str]:
    try:
        if len(analysis.bottom_up.lr0.kernels) > _MAX_STATES_TO_CLASSIFY:
            return []
        top_down, _ = smallest_ll_class(analysis.top_down)
        _, bottom_up = smallest_lr_class(analysis.bottom_up)
    except LimitError:
        return []
    if top_down is None and "ll" in analysis.methods:
        top_down = f"not LL({analysis.k})"
    return [top_down, bottom_up] if top_down else [bottom_up]
