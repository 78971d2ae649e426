"""Answers about a `.cases` file."""

from collections import Counter

from lsprotocol import types

from grammar_engine.cases.colours import layout_highlights
from grammar_engine.cases.layout import CODE, Case, read_cases
from grammar_engine.cases.running import Result, tally, update_of
from grammar_engine.edits.answers import Fold, Highlight, OutlineItem
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.wording import counted
from grammar_engine.syntax.text import Text
from parsewright.lsp.features.actions import of_wanted_kinds
from parsewright.lsp.features.base import Features
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.locations import Locator
from parsewright.lsp.state.testing.live_cases import LiveCases
from parsewright.lsp.state.testing.runs import Run
from parsewright.lsp.wire.positions import offsets_of, range_value
from parsewright.lsp.wire.protocol import Value


class CasesFeatures(Features):
    def __init__(self, buffer: Buffer, locator: Locator, cases: LiveCases) -> None:
        super().__init__(buffer, locator)
        self._cases = cases

    async def highlights(self, start: int, end: int) -> list[Highlight]:
        found: list[Highlight] = []
        if run := await self._cases.latest(self.buffer):
            for number, case in enumerate(run.cases):
                if case.extent.start <= end and start <= case.extent.end:
                    found += [*layout_highlights(case), *run.highlights.get(number, ())]
        return sorted(found)

    async def outline(self) -> list[OutlineItem]:
        return [OutlineItem(case.name, "method", _ends(case.extent), _ends(case.title)) for case in self._read()]

    async def folds(self) -> list[Fold]:
        return [Fold(case.title.start, case.extent.end) for case in self._read()]

    async def actions(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        if (run := await self._cases.latest(self.buffer)) is None:
            return []
        start, end = offsets_of(self.buffer.text, params.range)
        pairs = zip(run.cases, run.results, strict=True)
        edits = [(case, update_of(case, result.actual, run.text)) for case, result in pairs if result.actual]
        here = [edit for case, edit in edits if case.extent.start <= end and start <= case.extent.end + 1]
        offers = {"Update the expected tree": here} if len(here) == 1 else {}
        if here and len(edits) > 1:
            offers[f"Update all {len(edits)} wrong trees in this file"] = [edit for _, edit in edits]
        diagnostics = [found for found in params.context.diagnostics if found.code == CODE]
        kind, edit_of = types.CodeActionKind.QuickFix.value, self.locator.workspace_edit
        actions = [types.CodeAction(title, kind, diagnostics, edit=edit_of(own)) for title, own in offers.items()]
        return of_wanted_kinds(actions, params)

    async def lenses(self) -> list[tuple[Span, str]]:
        run = await self._cases.latest(self.buffer)
        return [(case.title, each.status) for case, each in zip(run.cases, run.results, strict=True)] if run else []

    async def status(self) -> tuple[str, str] | None:
        run = await self._cases.latest(self.buffer)
        if run is None or not run.cases:
            return None
        counts = tally(Counter(result.status for result in run.results))
        return counts, f"{counted(len(run.cases), 'case')}: {counts}."

    def _read(self) -> list[Case]:
        return read_cases(self.buffer.path, str(self.buffer.text))


def results_value(run: Run, text: Text) -> list[Value]:
    """For `parsewright/cases`."""

    def place(span: Span) -> Value:
        return range_value(text, span.start, span.end)

    def entry(case: Case, result: Result) -> Value:
        problem = result.problem and {"message": result.problem.message, "range": place(result.problem.span)}
        trees = {"expected": result.expected, "actual": result.actual}
        return {"name": case.name, "range": place(case.title), "status": result.status, "problem": problem, **trees}

    return list(map(entry, run.cases, run.results))


def _ends(span: Span) -> tuple[int, int]:
    return span.start, span.end
