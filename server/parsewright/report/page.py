"""The whole page: its sections, and what it carries to show them."""

import base64
import hashlib
import json
import os
from collections import deque
from collections.abc import Iterable
from importlib.resources import files

from grammar_engine.analysis import Analysis
from grammar_engine.grammar.diagnostics import LimitError, errors_among
from parsewright import __version__
from parsewright.report.conflicts import Conflicts, ambiguities_section
from parsewright.report.findings import Told, told_of
from parsewright.report.lr_automaton import lr_automaton
from parsewright.report.markup import Markup, joined, link, note, tag
from parsewright.report.overview import has_tables, is_lexer_only, problems_section, summary_section
from parsewright.report.places import Anchors
from parsewright.report.rules import Rules
from parsewright.report.scanner.section import lexer_section, scanner_section
from parsewright.report.sheets import BottomUpTable, Table, TopDownTable
from parsewright.report.tables import Sets, frame, table_section

_STYLES = ("page.css", "drawings.css")
_SCRIPTS = ("parts.js", "tables.js", "states.js", "page.js")


def report_page(analysis: Analysis) -> str:
    """For any grammar: what its errors or a limit rule out is left out, with the reason. It explains the conflicts."""
    return _Page(analysis).html()


class _Page:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._places = Anchors(analysis.grammar)
        self._sections: list[Markup] = []
        self._contents: list[Markup] = []
        self._data: dict[str, object] = {}

    def html(self) -> str:
        self._fill()
        name = os.path.basename(self._analysis.grammar.path)
        style, script = _assets(_STYLES), Markup(f'"use strict";\n(() => {{\n{_assets(_SCRIPTS)}}})();\n')
        policy = f"default-src 'none'; style-src {_hash(style)}; script-src {_hash(script)}"
        head = Markup(
            '<meta charset="utf-8">\n'
            f"<meta http-equiv=\"Content-Security-Policy\" content=\"{policy}; base-uri 'none'; form-action 'none'\">\n"
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        )
        # With no `<` in it, the data cannot end its element.
        data = Markup(json.dumps(self._data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"))
        body = [
            tag("nav", self._contents, aria_label="Contents"),
            tag("main", tag("h1", name), self._sections, tag("footer", note(f"Made by Parsewright {__version__}."))),
            tag("script", data, type="application/json", id="data"),
            tag("script", script),
        ]
        head = tag("head", head, tag("title", f"{name}: grammar report"), tag("style", style))
        return f"<!DOCTYPE html>\n{tag('html', head, tag('body', body), lang='en')}\n"

    def _fill(self) -> None:
        analysis, places = self._analysis, self._places
        deque(analysis.conflicts.explain(), maxlen=0)
        diagnostics = analysis.diagnostics
        conflicts = [told_of(report) for report in analysis.conflicts.reports]
        explained = {finding.diagnostic() for told in conflicts for finding, _ in told.findings}
        if survey := analysis.conflicts.survey:
            explained.update(each.diagnostic() for each in survey.ambiguities)
        problems = [found for found in diagnostics if found not in explained]
        self._add("summary", "Summary", summary_section(analysis, problems, conflicts))
        if problems:
            self._add("problems", "Problems", problems_section(problems, places))
        if has_tables(analysis):
            self._fill_from_tables(conflicts)
        elif analysis.grammar.rules:
            self._add("rules", "Rules", Rules(analysis.grammar, places).section())
        elif is_lexer_only(analysis):
            self._add("scanner", "Scanner", lexer_section(analysis.grammar))

    def _fill_from_tables(self, conflicts: list[Told]) -> None:
        analysis, places = self._analysis, self._places
        top_down, bottom_up = TopDownTable(analysis.top_down, places), self._bottom_up()
        tables: list[Table] = [top_down] if isinstance(bottom_up, str) else [top_down, bottom_up]
        explained: list[Markup] = []
        for told in conflicts:
            table = next((each for each in tables if each.method == told.report.method), None)
            explained += Conflicts(told, table, places).section()
        if survey := analysis.conflicts.survey:
            explained += ambiguities_section(survey, places)
        if explained:
            self._add("conflicts", "Conflicts", explained)
        self._add("rules", "Rules", Rules(analysis.grammar, places).section())
        sets = Sets(analysis, places)
        self._add("sets", "FIRST and FOLLOW", sets.section())
        for table in tables:
            self._add(f"{table.key}-table", f"{table.name} table", table_section(table, analysis))
        self._data = {"sets": sets.data(), **{table.key: table.data() for table in tables}}
        if isinstance(bottom_up, str):
            self._add("lr-table", "LR table", [note(f"It is too large to build: {bottom_up}.")])
        else:
            self._add("lr-automaton", "LR automaton", lr_automaton(bottom_up))
            self._add("lr-states", "LR states", [frame("states")])
        if errors_among(analysis.mistakes):
            self._add("scanner", "Scanner", [note("It is built once the grammar has no errors.")])
        else:
            self._add("scanner", "Scanner", scanner_section(analysis.grammar, analysis.bottom_up.grammar))

    def _bottom_up(self) -> BottomUpTable | str:
        """Or why there is none."""
        method = next((method for method in self._analysis.methods if method != "ll"), "lalr")
        try:
            return BottomUpTable(self._analysis.bottom_up, method, self._places)
        except LimitError as problem:
            return str(problem)

    def _add(self, anchor: str, title: str, parts: Iterable[Markup]) -> None:
        self._contents.append(link(anchor, title))
        self._sections.append(tag("section", joined(tag("h2", title), parts, separator="\n"), id=anchor))


def _assets(names: tuple[str, ...]) -> Markup:
    folder = files("parsewright.report") / "assets"
    return Markup("".join((folder / name).read_text(encoding="utf-8") for name in names))


def _hash(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
