"""Each conflict: its message, the two derivations of its example, and its cells."""

from collections.abc import Iterator, Sequence

from grammar_engine.explain.example_text import _differing_parts, example_text, input_text
from grammar_engine.explain.examples import Example
from grammar_engine.explain.finding import Finding
from grammar_engine.explain.report import ConflictReport
from grammar_engine.grammar.wording import counted
from grammar_engine.tables.derivation import Derivation
from grammar_engine.tables.items import COMPLETE
from grammar_engine.tables.methods import method_name
from parsewright.report.markup import Markup, joined, link, note, prose, tag
from parsewright.report.places import Places
from parsewright.report.sheets import BottomUpTable, Table, TopDownTable
from parsewright.report.trees import Tree

_CELLS_SHOWN = 10
# Whole trees come first only where a pair fits on a screen.
_MAX_WHOLE_WIDTH = 470
_MAX_WHOLE_HEIGHT = 340


class Conflicts:
    """Of one method, after its findings have been explained. It tells the table where each cell is explained."""

    def __init__(self, report: ConflictReport, table: Table | None, names: list[str], places: Places) -> None:
        self._report = report
        self._table = table
        self._names = names
        self._places = places
        self._rows = table.rows_of(report.table.automaton) if isinstance(table, BottomUpTable) and report.table else {}

    def section(self) -> Iterator[Markup]:
        report = self._report
        name = method_name(report.method, report.k)
        if not report.findings:
            yield tag("p", f"There are none under {name}.")
            return
        counts = f"{counted(len(report.conflicts), 'cell')}, from {counted(len(report.findings), 'cause')}"
        yield tag("h3", f"Under {name}: {counts}", id=f"conflicts-{report.method}")
        anchors = [f"conflict-{report.method}-{index + 1}" for index in range(len(report.findings))]
        if len(anchors) > 3:
            entries = zip(anchors, report.findings, strict=True)
            yield tag("ol", (tag("li", link(at, prose(each.headline))) for at, each in entries), class_="contents")
        for anchor, finding in zip(anchors, report.findings, strict=True):
            yield tag("article", self._parts(finding, anchor), id=anchor, class_=f"conflict {finding.severity}")

    def _parts(self, finding: Finding, anchor: str) -> Iterator[Markup]:
        rules = dict.fromkeys(rule for _, rule in self._report.sites(finding.cells[0]))
        links = joined((link(self._places.rule_anchor(rule), tag("code", rule)) for rule in rules), separator=", ")
        yield tag("h4", prose(finding.headline))
        yield tag("p", self._places.in_file(finding.span), " · in ", links, class_="note")
        if finding.choice:
            yield tag("p", prose(finding.choice))
        if example := self._example(finding):
            yield from self._trees(example, anchor)
        if finding.example:
            lines = joined(finding.example.split("\n"), separator="\n")
            yield tag("details", tag("summary", "The example as text"), tag("pre", lines), id=f"{anchor}-text")
        yield tag("p", tag("strong", "Remedy: "), prose(finding.remedy), ".")
        if cells := list(self._cells(finding, anchor)):
            more = f"; and {len(cells) - _CELLS_SHOWN} more" * (len(cells) > _CELLS_SHOWN)
            yield tag("p", tag("strong", "In the table: "), joined(cells[:_CELLS_SHOWN], separator="; "), more, ".")

    def _example(self, finding: Finding) -> Example | None:
        """The one that its message tells of. Asking for that of any other cell would start a search."""
        report, found = self._report, self._report._examples
        items, nullable = report.tables.items, report.tables.sets.nullable
        for example in (found[cell] for cell in finding.cells if cell in found):
            if finding.example.startswith(example_text(example, items, nullable, report.table is None)):
                return example
        return None

    def _trees(self, example: Example, anchor: str) -> Iterator[Markup]:
        if example.is_ambiguous:
            yield tag("p", tag("strong", "Ambiguous: "), "one input has two trees. • marks the point of decision.")
        else:
            how = "start alike" if example.has_common_prefix else "the parser takes alike"
            yield tag("p", tag("strong", f"Two inputs that {how}. "), "• marks the point of decision.")
        whole = self._laid_out(example.trees)
        if all(tree.width <= _MAX_WHOLE_WIDTH and tree.height <= _MAX_WHOLE_HEIGHT for tree in whole):
            yield self._pair(example, whole)
            return
        yield self._pair(example, self._laid_out(_differing_parts(example, self._report.tables.sets.nullable)))
        yield note("These are the parts in which the trees differ.")
        yield tag("details", tag("summary", "The whole trees"), self._pair(example, whole), id=f"{anchor}-whole")

    def _laid_out(self, derivations: Sequence[Derivation]) -> list[Tree]:
        return [Tree(each, self._report.tables.grammar, self._names, self._places) for each in derivations]

    def _pair(self, example: Example, trees: list[Tree]) -> Markup:
        tables = self._report.tables
        is_done = [tables.items.next_symbol[item] == COMPLETE for item in example.items]
        labels = ["Finish (reduce)" if done else "Go on (shift)" for done in is_done]
        if self._report.table is None or labels[0] == labels[1]:
            labels = ["First", "Second"]
        figures = (
            tag(
                "figure",
                tag("figcaption", tag("strong", label), " ", tag("code", input_text(tables.grammar, derivation))),
                tag("div", tree.drawn(f"{label}: derivation tree"), class_="scroller"),
            )
            for label, tree, derivation in zip(labels, trees, example.trees, strict=True)
        )
        return tag("div", figures, class_="pair")

    def _cells(self, finding: Finding, anchor: str) -> Iterator[Markup]:
        table = self._table
        if table is None:
            return
        for cell in finding.cells:
            row = table.row_of(cell) if isinstance(table, TopDownTable) else self._rows.get(cell.state)
            if row is None or not cell.lookahead:
                continue
            target = table.cell_anchor(row, table.column_of(cell))
            table.explanations.setdefault(target, anchor)
            tokens = tag("code", " ".join(self._names[terminal] for terminal in cell.lookahead))
            if isinstance(table, TopDownTable):
                rule = self._names[table.tables.grammar.productions[cell.productions[0]].lhs]
                yield link(target, "cell of ", tag("code", rule), " on ", tokens)
            else:
                yield joined(link(f"state-{row}", f"state {row}"), ", ", link(target, "cell on ", tokens))
