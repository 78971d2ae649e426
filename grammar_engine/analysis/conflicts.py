"""A grammar's conflicts under its methods, and the search for their examples."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from grammar_engine.analysis.checked import CheckedGrammar
from grammar_engine.analysis.general import generality_of
from grammar_engine.explain.examples.search import Example
from grammar_engine.explain.report import ConflictReport
from grammar_engine.grammar.diagnostics import (
    Diagnostic,
    LimitError,
    Related,
    Span,
    error,
    errors_among,
    warning,
)
from grammar_engine.grammar.wording import quoted

if TYPE_CHECKING:
    from grammar_engine.analysis.choices.survey import Survey

_MANY_WAYS = 64


class Conflicts:
    def __init__(self, checked: CheckedGrammar) -> None:
        self._checked = checked
        self._by_method: dict[str, ConflictReport] = {}
        self._search_limit: str | None = None
        """What stopped the search for examples."""

    @cached_property
    def survey(self) -> "Survey | None":
        """None while the grammar has errors, which would show again as ambiguities."""
        checked = self._checked
        is_sound = checked.chooses_adaptively and checked.is_whole and not errors_among(checked.mistakes)
        if not is_sound:
            return None
        from grammar_engine.analysis.choices.survey import Survey  # It brings in the adaptive parser.

        return Survey(checked.grammar)

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """With the examples that were found so far."""
        reports, refusals = self._reports
        found = self.survey.diagnostics if self.survey else [each for report in reports for each in report.diagnostics]
        return [*refusals, *self.search_notices, *found]

    @property
    def search_notices(self) -> list[Diagnostic]:
        """One, if a limit has stopped the search for examples."""
        if self.survey and self.survey.limit:
            message = f"the grammar may have ambiguities that are not shown: {self.survey.limit}"
            return [warning(self._place_of_limits, "limit", message)]
        if self._search_limit is None:
            return []
        message = f"some conflicts have no example: {self._search_limit}"
        return [Diagnostic(self._place_of_limits, "information", "limit", message)]

    @property
    def reports(self) -> list[ConflictReport]:
        """One for each method that the diagnostics tell of, and whose table could be built."""
        return self._reports[0]

    @property
    def finding_count(self) -> int:
        """How often `explain` yields, if no limit stops it."""
        return len(self.survey.contested) if self.survey else sum(len(report.findings) for report in self.reports)

    def explain(self) -> Iterator[object]:
        """Gives one conflict after another its example."""
        if self.survey:
            yield from self.survey.explain()
        for report in self.reports:
            try:
                yield from report.explain()
            except LimitError as problem:
                self._search_limit = str(problem)

    def cell_examples(self, report: ConflictReport) -> Iterator[Example]:
        """One for each cell in conflict, as far as the limits allow."""
        try:
            yield from report.examples()
        except LimitError as problem:
            self._search_limit = str(problem)

    def report(self, method: str) -> ConflictReport:
        """Raises LimitError."""
        if method not in self._by_method:
            checked = self._checked
            tables = checked.top_down if method == "ll" else checked.bottom_up
            self._by_method[method] = ConflictReport(checked.grammar, tables, method, checked.k, generality_of(checked))
        return self._by_method[method]

    @cached_property
    def _reports(self) -> tuple[list[ConflictReport], list[Diagnostic]]:
        reports, refusals = [], []
        for method in self._checked.methods if self._checked.is_whole and not self._checked.chooses_adaptively else ():
            try:
                reports.append(self.report(method))
            except LimitError as problem:
                refusals.append(self._refusal(method, str(problem)))
        return reports, refusals

    def _refusal(self, method: str, problem: str) -> Diagnostic:
        generality, place = generality_of(self._checked), self._place_of_limits
        if generality and generality.is_lenient and self._has_states:
            return Diagnostic(place, "information", "limit", f"conflicts and ambiguities are not shown: {problem}")
        return error(place, "limit", problem, *self._bulkiest(method))

    @property
    def _has_states(self) -> bool:
        """They are all that the general parser needs."""
        try:
            return bool(self._checked.bottom_up.lr0)
        except LimitError:
            return False

    def _bulkiest(self, method: str) -> list[Related]:
        """The alternative that is written out in most ways, if they are many."""
        if method == "ll":
            return []
        flat = self._checked.bottom_up.grammar
        ways = Counter((each.span, flat.rule_of(number)) for number, each in enumerate(flat.productions))
        (span, rule), count = ways.most_common(1)[0]
        advice = "move a run of its optional parts or choices into a rule of its own"
        related = Related(span, f"this part of {quoted(rule)} makes {count:,} productions; {advice}")
        return [related] if count >= _MANY_WAYS else []

    @property
    def _place_of_limits(self) -> Span:
        places = self._checked.grammar.settings.places
        return places.get("method") or places.get("k") or Span(self._checked.grammar.path, 0, 0)
