"""Each conflict: its message, the two derivations of its example, and its cells."""

from collections.abc import Iterator, Sequence

from grammar_engine.analysis.choices.survey import Survey
from grammar_engine.course.notation import symbol_texts
from grammar_engine.explain.examples.differences import differing_parts
from grammar_engine.explain.examples.search import Example
from grammar_engine.explain.examples.text import input_text
from grammar_engine.explain.finding import Finding
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.wording import counted
from grammar_engine.tables.derivation import Derivation
from grammar_engine.tables.items import COMPLETE
from grammar_engine.tables.methods import method_name
from parsewright.report.drawing.trees import DrawnTree
from parsewright.report.findings import MAX_DRAWN, Told
from parsewright.report.markup import Markup, first_few, joined, link, note, prose, tag
from parsewright.report.places import Anchors
from parsewright.report.sheets import BottomUpTable, Table, TopDownTable

_CELLS_SHOWN = 10
# Whole trees come first only where a pair fits on a screen.
_MAX_WHOLE_WIDTH = 470
_MAX_WHOLE_HEIGHT = 340


class Conflicts:
    """Of one method. It tells the table where each cell is explained."""

    def __init__(self, told: Told, table: Table | None, places: Anchors) -> None:
        self._told = told
        self._report = report = told.report
        self._table = table
        self._names = symbol_texts(report.tables.grammar)
        self._places = places
        self._trees = _Trees(report.tables.grammar, report.tables.sets.nullable, places)
        self._rows = table.rows_of(report.table.automaton) if isinstance(table, BottomUpTable) and report.table else {}

    def section(self) -> Iterator[Markup]:
        report, findings = self._report, self._told.findings
        name = method_name(report.method, report.k)
        if findings:
            counts = f"{counted(len(report.conflicts), 'cell')}, from {counted(len(findings), 'cause')}"
            yield tag("h3", f"Under {name}: {counts}", id=f"conflicts-{report.method}")
        else:
            yield tag("p", f"There are none under {name}.")
        if len(findings) > MAX_DRAWN:
            yield note(f"The first {MAX_DRAWN} have their examples drawn. The others have them as text.")
        numbered = {f"conflict-{report.method}-{index}": found for index, found in enumerate(findings, 1)}
        if len(numbered) > 3:
            entries = (tag("li", link(at, prose(finding.headline))) for at, (finding, _) in numbered.items())
            yield tag("ol", entries, class_="contents")
        for anchor, (finding, example) in numbered.items():
            yield tag(
                "article", self._parts(finding, example, anchor), id=anchor, class_=f"conflict {finding.severity}"
            )

    def _parts(self, finding: Finding, example: Example | None, anchor: str) -> Iterator[Markup]:
        rules = dict.fromkeys(rule for _, rule in self._report.sites(finding.cells[0]))
        links = joined((link(self._places.rule_anchor(rule), tag("code", rule)) for rule in rules), separator=", ")
        yield tag("h4", prose(finding.headline))
        yield tag("p", self._places.in_file(finding.span), " · in ", links, class_="note")
        if finding.choice:
            yield tag("p", prose(finding.choice))
        if example:
            yield from self._trees.of(example, self._labels(example), anchor)
        if finding.example:
            yield _as_text(finding.example, anchor)
        if finding.outcome:
            yield tag("p", prose(finding.outcome))
        yield tag("p", tag("strong", "Remedy: "), prose(finding.remedy), ".")
        if cells := list(self._cells(finding, anchor)):
            yield tag("p", tag("strong", "In the table: "), first_few(cells, _CELLS_SHOWN, "; "), ".")

    def _labels(self, example: Example) -> list[str]:
        is_done = [self._report.tables.items.next_symbol[item] == COMPLETE for item in example.items]
        labels = ["Finish (reduce)" if done else "Go on (shift)" for done in is_done]
        return ["First", "Second"] if self._report.table is None or labels[0] == labels[1] else labels

    def _cells(self, finding: Finding, anchor: str) -> Iterator[Markup]:
        """Row by row."""
        table = self._table
        if table is None:
            return
        rows: dict[int, list[Markup]] = {}
        for cell in finding.cells:
            row = table.row_of(cell) if isinstance(table, TopDownTable) else self._rows.get(cell.state)
            if row is not None and cell.lookahead:
                target = table.cell_anchor(row, table.column_of(cell))
                table.explanations.setdefault(target, anchor)
                tokens = " ".join(self._names[terminal] for terminal in cell.lookahead)
                rows.setdefault(row, []).append(link(target, tag("code", tokens)))
        for row, cells in rows.items():
            if isinstance(table, TopDownTable):
                start = link(f"ll-row-{row}", "row ", tag("code", table.labels[row]))
            else:
                start = link(f"state-{row}", f"state {row}")
            yield joined(start, " on ", first_few(cells, _CELLS_SHOWN))


def ambiguities_section(survey: Survey, places: Anchors) -> Iterator[Markup]:
    """As for ANTLR, which settles the other conflicts by looking further ahead."""
    trees = _Trees(survey.grammar, survey.nullable, places)
    yield note("Only proven ambiguities are shown. The method `lalr` explains all LALR(1) conflicts.")
    if len(survey.ambiguities) > MAX_DRAWN:
        yield note(f"The first {MAX_DRAWN} have their examples drawn. The others have them as text.")
    numbered = {f"ambiguity-{index}": each for index, each in enumerate(survey.ambiguities, 1)}
    if len(numbered) > 3:
        yield tag("ol", (tag("li", link(at, prose(each.headline))) for at, each in numbered.items()), class_="contents")
    for index, (anchor, each) in enumerate(numbered.items()):
        rule = link(places.rule_anchor(each.rule), tag("code", each.rule))
        parts = [
            tag("h4", prose(each.headline)),
            tag("p", places.in_file(each.span), " · in ", rule, class_="note"),
            *(trees.of(each.example, ["Wins", "Loses"], anchor) if index < MAX_DRAWN else ()),
            _as_text(each.example_text, anchor),
            tag("p", tag("strong", "Remedy: "), prose(each.remedy), "."),
        ]
        yield tag("article", parts, id=anchor, class_=f"conflict {each.severity}")


def _as_text(example: str, anchor: str) -> Markup:
    lines = joined(example.split("\n"), separator="\n")
    return tag("details", tag("summary", "The example as text"), tag("pre", lines), id=f"{anchor}-text")


class _Trees:
    """Draws the two derivations of examples."""

    def __init__(self, grammar: FlatGrammar, nullable: list[bool], places: Anchors) -> None:
        self._grammar = grammar
        self._nullable = nullable
        self._names = symbol_texts(grammar)
        self._places = places

    def of(self, example: Example, labels: list[str], anchor: str) -> Iterator[Markup]:
        if example.is_ambiguous:
            yield tag("p", tag("strong", "Ambiguous: "), "one input has two trees. • marks the point of decision.")
        else:
            how = "start alike" if example.has_common_prefix else "the parser takes alike"
            yield tag("p", tag("strong", f"Two inputs that {how}. "), "• marks the point of decision.")
        whole = self._laid_out(example.trees)
        if all(tree.width <= _MAX_WHOLE_WIDTH and tree.height <= _MAX_WHOLE_HEIGHT for tree in whole):
            yield self._pair(example, labels, whole)
            return
        yield self._pair(example, labels, self._laid_out(differing_parts(example, self._nullable)))
        yield note("These are the parts in which the trees differ.")
        yield tag(
            "details", tag("summary", "The whole trees"), self._pair(example, labels, whole), id=f"{anchor}-whole"
        )

    def _laid_out(self, derivations: Sequence[Derivation]) -> list[DrawnTree]:
        return [DrawnTree(each, self._grammar, self._names, self._places) for each in derivations]

    def _pair(self, example: Example, labels: list[str], trees: list[DrawnTree]) -> Markup:
        figures = (
            tag(
                "figure",
                tag("figcaption", tag("strong", label), " ", tag("code", input_text(self._grammar, derivation))),
                tag("div", tree.drawn(f"{label}: derivation tree"), class_="scroller"),
            )
            for label, tree, derivation in zip(labels, trees, example.trees, strict=True)
        )
        return tag("div", figures, class_="pair")
