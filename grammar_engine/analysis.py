"""All that we can say about one grammar. Each part is computed when it is first asked for."""

from collections import Counter, deque
from collections.abc import Iterator
from functools import cached_property

from grammar_engine.explain.ambiguities import Ambiguities
from grammar_engine.explain.examples import Example
from grammar_engine.explain.finding import Finding
from grammar_engine.explain.report import ConflictReport
from grammar_engine.explain.tokens import token_diagnostics
from grammar_engine.fingerprint import Fingerprint, fingerprint_of
from grammar_engine.grammar import lints
from grammar_engine.grammar.adaptive_lints import adaptive_mistakes
from grammar_engine.grammar.diagnostics import (
    Diagnostic,
    LimitError,
    Related,
    Span,
    error,
    errors_among,
    in_order,
    warning,
)
from grammar_engine.grammar.flat import END_NAME, FlatGrammar
from grammar_engine.grammar.index import Index
from grammar_engine.grammar.lowering import lower_for_ll, lower_for_lr, without_useless
from grammar_engine.grammar.model import Ref, Terminal
from grammar_engine.grammar.settings import Settings
from grammar_engine.grammar.size import oversized_rules
from grammar_engine.grammar.wording import quoted
from grammar_engine.lexer.lexicon import build_lexicon
from grammar_engine.lexer.program import oversized_patterns
from grammar_engine.readers import read_grammar
from grammar_engine.readers.files import Files
from grammar_engine.readers.reading import MALFORMED
from grammar_engine.tables.methods import Tables
from grammar_engine.tables.scanning import scanning_states, split_for_scanner

_MANY_WAYS = 64


class Analysis:
    def __init__(self, path: str, settings: Settings, files: Files, index: Index | None = None) -> None:
        """Raises GrammarError if the file cannot be read, or is in another tool's dialect. An index is filled in."""
        self.grammar, self._read_diagnostics = read_grammar(path, settings, files, index)
        self.oversized = oversized_rules(self.grammar)
        """The error, if the rules pass a limit on size."""
        self.k = self.grammar.settings.k or 1
        self._by_method: dict[str, ConflictReport] = {}
        self._search_limit: str | None = None
        """What stopped the search for examples."""

    @property
    def is_whole(self) -> bool:
        """Whether the model has all that the author wrote, so that what is missing from it means something.

        A grammar that is too large to lower does not count as whole.
        """
        is_read = self.grammar.start is not None and all(found.code != MALFORMED for found in self._read_diagnostics)
        return is_read and not self.oversized

    @property
    def methods(self) -> tuple[str, ...]:
        method = self.grammar.settings.method or self.grammar.own_method
        return (method,) if method else self.grammar.notation.default_methods

    @cached_property
    def mistakes(self) -> list[Diagnostic]:
        """What shows without a table."""
        grammar = self.grammar
        found = [*self._read_diagnostics, *lints.undefined_names(grammar), *lints.empty_patterns(grammar)]
        found += self.oversized
        found += oversized_patterns(lints.scanned_patterns(grammar))
        if self.is_whole:
            found += lints.indent_names(grammar)
            found += lints.naming_mistakes(grammar)
            if grammar.notation.is_adaptive:
                found += adaptive_mistakes(grammar, self.as_written)
            else:
                found += lints.unused_names(grammar)
                found += lints.unproductive_rules(self.as_written)
                found += lints.cyclic_rules(self.as_written)
        elif not grammar.rules and not found and all(terminal.anonymous for terminal in grammar.terminals.values()):
            found.append(warning(Span(grammar.path, 0, 0), "empty", "this grammar has no rules"))
        return in_order(found)

    @cached_property
    def fingerprint(self) -> Fingerprint:
        return fingerprint_of(self.grammar, self.is_whole, bool(errors_among(self.mistakes)))

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The mistakes, and the conflicts under the grammar's methods, with the examples that were found so far."""
        reports, refusals = self._reports
        tellers = self._ambiguities if self._reports_only_ambiguities else reports
        conflicts = [found for teller in tellers for found in teller.diagnostics]
        return in_order([*self.mistakes, *refusals, *self.search_notices, *self._token_problems, *conflicts])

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

    def explained(self) -> list[Diagnostic]:
        deque(self.explain(), maxlen=0)
        return self.diagnostics

    def report(self, method: str) -> ConflictReport:
        """Raises LimitError."""
        if method not in self._by_method:
            tables = self.top_down if method == "ll" else self.bottom_up
            self._by_method[method] = ConflictReport(self.grammar, tables, method, self.k)
        return self._by_method[method]

    @cached_property
    def top_down(self) -> Tables:
        if not self._has_operators:
            return self.bottom_up
        return Tables(without_useless(self.as_written))

    @cached_property
    def bottom_up(self) -> Tables:
        flat = lower_for_lr(self.grammar) if self._has_operators else self.as_written
        return Tables(without_useless(flat), self.grammar.keeps_unreachable_states)

    @cached_property
    def _reports(self) -> tuple[list[ConflictReport], list[Diagnostic]]:
        reports, refusals = [], []
        for method in self.methods if self.is_whole else ():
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
        flat = self.bottom_up.grammar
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
        places = self.grammar.settings.places
        return places.get("method") or places.get("k") or Span(self.grammar.path, 0, 0)

    @property
    def _reports_only_ambiguities(self) -> bool:
        return self.grammar.notation.is_adaptive and not self.grammar.settings.method

    @cached_property
    def _ambiguities(self) -> list[Ambiguities]:
        """None while the grammar has errors, which would show again as ambiguities."""
        return [] if errors_among(self.mistakes) else [Ambiguities(report) for report in self.reports]

    @cached_property
    def _token_problems(self) -> list[Diagnostic]:
        grammar = self.grammar
        has_patterns = grammar.lexer or any(
            not pattern.is_literal for pattern, at in lints.scanned_patterns(grammar) if at.end
        )
        if not has_patterns or errors_among(self.mistakes):
            return []
        if grammar.notation.is_adaptive:  # Its lexer is checked even with no parser.
            terminals = {END_NAME: Terminal(END_NAME, Span(grammar.path, 0, 0), None), **grammar.terminals}
            return list(token_diagnostics(grammar, FlatGrammar(list(terminals.values()), [], []), set()))
        if not self.is_whole:
            return []
        flat = self.bottom_up.grammar
        if grammar.notation.has_separate_lexer:
            return list(token_diagnostics(grammar, flat, set()))
        try:
            table = self.bottom_up.lr("lalr")
        except LimitError:
            return []
        found = list(token_diagnostics(grammar, flat, {row.acceptable() for row in table.rows}))
        if found and grammar.notation.scans_exactly:  # Splitting states costs more, and only takes findings away.
            table = split_for_scanner(table, build_lexicon(grammar, flat))
            contexts = {table.rows[state].acceptable() for state in scanning_states(table)}
            return list(token_diagnostics(grammar, flat, contexts))
        return found

    @cached_property
    def _has_operators(self) -> bool:
        """Without any, both kinds of parser get the same productions."""
        bodies = (alternative.body for rule in self.grammar.rules.values() for alternative in rule.alternatives)
        return not all(isinstance(item, Ref) for body in bodies for item in body.items)

    @cached_property
    def as_written(self) -> FlatGrammar:
        """With its useless rules. The grammar must have a start rule, and not be oversized."""
        return lower_for_ll(self.grammar)
