"""FIRST and FOLLOW, and the frames in which the page's script shows tables and states."""

from collections.abc import Iterator

from grammar_engine.analysis import Analysis
from grammar_engine.course.sheets import rule_sets
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.grammar.wording import counted
from parsewright.report.markup import Markup, joined, link, note, tag, visible
from parsewright.report.numbering import Numbering
from parsewright.report.places import Anchors
from parsewright.report.sheets import Table

_LONGEST_SET = 30
_CELLS_SHOWN = 12


class Sets:
    """Long sets are most of a large grammar's page, and few of them differ, so they are data until they are opened."""

    def __init__(self, analysis: Analysis, places: Anchors) -> None:
        self._grammar = analysis.as_written
        self._places = places
        self._tokens: Numbering[str] = Numbering()
        self._long_sets: Numbering[tuple[int, ...]] = Numbering()

    def section(self) -> Iterator[Markup]:
        head = tag("tr", (tag("th", name) for name in ("Rule", "Nullable", "FIRST", "FOLLOW")))
        rows = (
            tag(
                "tr",
                tag("th", link(self._places.rule_anchor(each.rule), each.rule)),
                tag("td", "yes" if each.is_nullable else "no"),
                tag("td", self._set([*each.first, "ε"] if each.is_nullable else each.first)),
                tag("td", self._set(each.follow)),
            )
            for each in rule_sets(self._grammar, SymbolSets(self._grammar))
        )
        yield tag("div", tag("table", tag("thead", head), tag("tbody", rows), class_="sets"), class_="scroller tall")

    def data(self) -> dict[str, object]:
        return {"tokens": [visible(token) for token in self._tokens], "members": list(self._long_sets)}

    def _set(self, tokens: list[str]) -> Markup:
        if len(tokens) <= _LONGEST_SET:
            return joined((tag("code", token) for token in tokens), separator=" ")
        number = self._long_sets[tuple(self._tokens[token] for token in tokens)]
        return tag("details", tag("summary", counted(len(tokens), "token")), data_set=number)


def table_section(table: Table, analysis: Analysis) -> Iterator[Markup]:
    if table.key == "lr":
        yield note(
            "After precedence. `s4` shifts and goes to state 4, `r2` reduces by production 2, and `acc` accepts."
        )
    if analysis.k > 1 and table.method != "lr0":
        yield note(f"The table shows one token of lookahead. A conflict in it may be settled by {analysis.k} tokens.")
    if table.contested:
        labels, columns = table.labels, table.sheet.columns
        cells = (
            link(table.cell_anchor(row, column), tag("code", labels[row]), " on ", tag("code", columns[column]))
            for row, column in table.contested[:_CELLS_SHOWN]
        )
        more = f" and {len(table.contested) - _CELLS_SHOWN:,} more" if len(table.contested) > _CELLS_SHOWN else ""
        yield tag(
            "p", f"{counted(len(table.contested), 'cell')} in conflict: ", joined(cells, separator=", "), more, "."
        )
        if table.method not in analysis.methods:
            yield note(f"The grammar is not checked for {table.name}. The method `{table.method}` would explain these.")
    yield frame(f"{table.key}-rows")
    if table.key == "lr":
        yield tag("h3", "Productions")
        yield frame("productions")


def frame(name: str) -> Markup:
    return tag("div", tag("noscript", note("This part needs JavaScript.")), id=name)
