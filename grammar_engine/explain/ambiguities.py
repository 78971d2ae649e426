"""Of a report's conflicts, those that no lookahead can settle, as ANTLR's users need to hear of them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace

from grammar_engine.explain.examples.text import example_text
from grammar_engine.explain.finding import Finding
from grammar_engine.explain.report import ConflictReport
from grammar_engine.grammar.diagnostics import Diagnostic, Span
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.tables.conflict import Conflict
from grammar_engine.tables.derivation import UNEXPANDED, Derivation


class Ambiguities:
    def __init__(self, report: ConflictReport) -> None:
        self._report = report
        self._proven: dict[Span, Finding] = {}
        self._settled_starts = sorted((place.path, place.start) for place in report.source.settled)
        self._settled_ends = sorted((place.path, place.end) for place in report.source.settled)

    @property
    def findings(self) -> list[Finding]:
        """Those that were proven so far."""
        return list(self._proven.values())

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return [finding.diagnostic() for finding in self.findings]

    def explain(self) -> Iterator[Finding]:
        """Yields each of the report's findings once it has been searched."""
        for finding in self._report.findings:
            if finding.span not in self._proven and (cell := self._report.ambiguous_cell(finding)):
                self._proven[finding.span] = self._reworded(finding, cell)
            yield finding

    def _reworded(self, finding: Finding, cell: Conflict) -> Finding:
        report, tables = self._report, self._report.tables
        rules = listed([quoted(rule) for rule in dict.fromkeys(rule for _, rule in report.sites(cell))], "and")
        text = example_text(report.example(cell), tables.items, tables.sets.nullable, False)
        found = replace(finding, example=text, choice="")
        if self._is_settled(cell):
            found.headline = f"ambiguity in {rules}, which a predicate or a non-greedy operator may settle"
            found.severity, found.remedy = "hint", "none is needed if it does"
        elif finding.shape == "dangling":
            found.headline = f"ambiguity in {rules}: ANTLR gives the optional part to the nearest rule that can take it"
            found.severity, found.remedy = "information", "none is needed if that is meant"
        else:
            found.headline = f"ambiguity in {rules}: ANTLR takes the first alternative that fits, and loops are greedy"
            found.remedy = "if the other tree is meant, reorder the alternatives; or make them match different texts"
        return found

    def _is_settled(self, cell: Conflict) -> bool:
        """Whether one of the two trees passes through such a place where the other does not."""
        first, second = (self._productions(tree) for tree in self._report.example(cell).trees)
        productions = self._report.tables.grammar.productions
        spans = [span for span, _ in self._report.sites(cell)]
        spans += [
            span for number in first ^ second for span in (productions[number].span, *productions[number].rhs_spans)
        ]
        return any(self._starts_in_settled_place(span) for span in spans)

    def _starts_in_settled_place(self, span: Span) -> bool:
        """It does if more of them have begun by then than have ended."""
        point = (span.path, span.start)
        return bisect_right(self._settled_starts, point) > bisect_left(self._settled_ends, point)

    def _productions(self, tree: Derivation) -> set[int]:
        found, pending = set(), [tree]
        while pending:
            node = pending.pop()
            if node.production != UNEXPANDED:
                found.add(node.production)
                pending += node.children
        return found
