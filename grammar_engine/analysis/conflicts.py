"""A grammar's conflicts under its methods, and the search for their examples."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from grammar_engine.analysis.checked import CheckedGrammar
from grammar_engine.explain.ambiguities import Ambiguities
from grammar_engine.explain.examples.search import Example
from grammar_engine.explain.finding import Finding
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

_MANY_WAYS = 64


class Conflicts:
    def __init__(self, checked: CheckedGrammar) -> None:
        self._checked = checked
        self._by_method: dict[str, ConflictReport] = {}
        self._search_limit: str | None = None
        """What stopped the search for examples."""

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """With the examples that were found so far."""
        reports, refusals = self._reports
        tellers = self._ambiguities if self._reports_only_ambiguities else reports
        return [*refusals, *self.search_notices, *(found for teller in tellers for found in teller.diagnostics)]

    @property
    def search_notices(self) -> list[Diagnostic]:
        """One, if a limit has stopped the search for examples."""
        if self._search_limit is None:
            return []
        if self._reports_only_ambiguities:
            return [self._unchecked_for_ambiguities(self._search_limit)]
        message = f"some conflicts have no example: {self._search_limit}"
        return [Diagnostic(self._place_of_limits, "information", "limit", message)]

    @property
    def reports(self) -> list[ConflictReport]:
        """One for each of the grammar's methods whose table could be built."""
        return self._reports[0]

    @property
    def finding_count(self) -> int:
        return sum(len(report.findings) for report in self.reports)

    def explain(self) -> Iterator[Finding]:
        """Gives one conflict after another its example."""
        for report in self._ambiguities if self._reports_only_ambiguities else self.reports:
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

    def told_findings(self, report: ConflictReport) -> list[Finding]:
        """Those of one of `reports` that the diagnostics have."""
        if not self._reports_only_ambiguities:
            return report.findings
        return self._ambiguities[self.reports.index(report)].findings if self._ambiguities else []

    def report(self, method: str) -> ConflictReport:
        """Raises LimitError."""
        if method not in self._by_method:
            tables = self._checked.top_down if method == "ll" else self._checked.bottom_up
            self._by_method[method] = ConflictReport(self._checked.grammar, tables, method, self._checked.k)
        return self._by_method[method]

    @cached_property
    def _reports(self) -> tuple[list[ConflictReport], list[Diagnostic]]:
        reports, refusals = [], []
        for method in self._checked.methods if self._checked.is_whole else ():
            try:
                reports.append(self.report(method))
            except LimitError as problem:
                if self._reports_only_ambiguities:
                    refusals.append(self._unchecked_for_ambiguities(str(problem)))
                else:
                    refusals.append(error(self._place_of_limits, "limit", str(problem), *self._bulkiest(method)))
        return reports, refusals

    def _bulkiest(self, method: str) -> list[Related]:
        """The alternative that is written out in most ways, if they are many."""
        if method == "ll":
            return []
        flat = self._checked.bottom_up.grammar
        ways = Counter((each.span, flat.rule_of(number)) for number, each in enumerate(flat.productions))
        (span, rule), count = ways.most_common(1)[0]
        advice = "move a run of its optional parts or choices into a rule of its own"
        return [Related(span, f"this part of {quoted(rule)} makes {count:,} productions; {advice}")] * (
            count >= _MANY_WAYS
        )

    def _unchecked_for_ambiguities(self, cause: str) -> Diagnostic:
        """No error: the notation's own tool needs none of our tables."""
        return warning(self._place_of_limits, "limit", f"the grammar may have ambiguities that are not shown: {cause}")

    @property
    def _place_of_limits(self) -> Span:
        places = self._checked.grammar.settings.places
        return places.get("method") or places.get("k") or Span(self._checked.grammar.path, 0, 0)

    @property
    def _reports_only_ambiguities(self) -> bool:
        return self._checked.grammar.notation.is_adaptive and not self._checked.grammar.settings.method

    @cached_property
    def _ambiguities(self) -> list[Ambiguities]:
        """None while the grammar has errors, which would show again as ambiguities."""
        return [] if errors_among(self._checked.mistakes) else [Ambiguities(report) for report in self.reports]
