"""What a conflict means to a general parser, which follows each of its actions."""

from dataclasses import dataclass, replace

from grammar_engine.explain.causes import DANGLING_REWRITE
from grammar_engine.explain.examples.search import Example
from grammar_engine.explain.examples.text import example_labels
from grammar_engine.explain.finding import Finding
from grammar_engine.explain.winners import Contest, Reason, Referee
from grammar_engine.grammar.diagnostics import Diagnostic
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import counted
from grammar_engine.tables.items import Items

_MOST_SHOWN = {"warning": 10, "hint": 3}
_REASONS: dict[Reason, str] = {
    "dprec": "its `%dprec` is higher",
    "not empty": "the other is an empty alternative",
    "priority": "its priorities have the higher sum",
    "order": "its alternative comes first",
    "length": "its first part is longer",
    "option": "it takes the earlier option",
}


@dataclass(frozen=True, slots=True)
class Generality:
    is_glr: bool = False
    is_lenient: bool = False
    """Whether a conflict that is no ambiguity is only a hint."""
    is_brief: bool = False
    """Whether only the first few are shown: a grammar that is written in characters has hundreds."""
    options_are_greedy: bool = False


class GeneralAdvice:
    """Rewords the findings of one LR table."""

    def __init__(self, generality: Generality, items: Items) -> None:
        self.is_glr, self.is_lenient = generality.is_glr, generality.is_lenient
        self._items = items
        self._referee = Referee(items.grammar, generality.is_glr, generality.options_are_greedy)

    def begin(self, finding: Finding) -> None:
        """Until its example is found, its shape is the best guess at whether it is an ambiguity."""
        if finding.shape == "dangling" and not self.is_glr:
            finding.remedy = DANGLING_REWRITE
        elif finding.shape == "dangling":
            finding.remedy = f"settle it with `%precedence` and `%prec`, or {DANGLING_REWRITE}"
        if self.is_lenient:
            finding.severity = "hint" if finding.shape == "other" else "warning"
        if self.is_lenient or self.is_glr:
            finding.outcome = "The parser follows each way, so no text is lost."

    def conclude(self, finding: Finding, example: Example, is_settled_by_lookahead: bool) -> None:
        if example.is_ambiguous:
            self._name_winner(finding, example)
        elif self.is_lenient:
            finding.severity = "hint"
            finding.headline += "; this only costs time"
            finding.outcome += "" if is_settled_by_lookahead else " No text with two trees was found."
            finding.remedy = f"none is needed; for speed, {finding.remedy}"

    def _name_winner(self, finding: Finding, example: Example) -> None:
        if self.is_lenient:
            finding.severity = "warning"
        contest = self._referee.contest(example.trees)
        if contest is None:
            return
        label = example_labels(example, self._items, is_top_down=False)[contest.winner]
        finding.outcome = f"Of these two trees, `{label}` wins: {_REASONS[contest.reason]}."
        if self.is_glr:
            _add_what_bison_does(finding, self._items.grammar, contest)


def _add_what_bison_does(finding: Finding, grammar: FlatGrammar, contest: Contest) -> None:
    pair = [grammar.productions[number] for number in contest.productions]
    if contest.reason == "dprec" and all(each.dynamic_precedence for each in pair):
        return
    if contest.reason != "dprec" and all(each.has_merge for each in pair):
        finding.outcome += " Bison's parser hands both to `%merge`."
        return
    finding.outcome += ' Bison\'s parser stops here with "syntax is ambiguous".'
    if contest.productions[0] != contest.productions[1]:
        finding.remedy = f"give each alternative its own `%dprec` or both one `%merge`, or {finding.remedy}"


def offer_parser_setting(source: Grammar, finding: Finding, is_earley: bool) -> None:
    if not source.leaves_parser_open or source.settings.method:
        return
    if is_earley:
        finding.remedy += ". The grammar runs as Earley; say which parser you use with `parser=earley` or `parser=lalr`"
    else:
        finding.remedy += "; or, if the grammar is for Lark's Earley parser, say so with `parser=earley`"


def first_few(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    """Of each severity. The last one that is shown counts the rest."""
    shown = []
    for severity, most in _MOST_SHOWN.items():
        alike = sorted((found for found in diagnostics if found.severity == severity), key=lambda found: found.span)
        shown += alike[:most]
        if len(alike) > most:
            rest = f"This grammar has {counted(len(alike) - most, f'more {severity}')} like this; `report` shows all."
            shown[-1] = replace(shown[-1], message=f"{shown[-1].message}\n{rest}")
    return shown
