"""Answers about a file in a grammar's language."""

import contextlib
import os

from lsprotocol import types

from grammar_engine.authoring.fixes.settings import parser_proposal
from grammar_engine.editing import places
from grammar_engine.editing.styles import HighlightRun
from grammar_engine.edits.answers import Fold, Highlight
from grammar_engine.grammar.diagnostics import GrammarError, Span
from grammar_engine.syntax.language import Document
from parsewright.lsp.features.actions import code_actions, errors_of_lalr_alone
from parsewright.lsp.features.grammar_actions import as_action
from parsewright.lsp.features.names.file import NameFeatures
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.grammars import LiveGrammar
from parsewright.lsp.state.locations import Locator
from parsewright.lsp.state.names.index import NameIndex, Parsed
from parsewright.lsp.wire.pacing import paced
from parsewright.workers.pool import WorkerError


class SourceFeatures(NameFeatures):
    def __init__(
        self, buffer: Buffer, locator: Locator, grammar: LiveGrammar, parsed: Parsed, index: NameIndex
    ) -> None:
        super().__init__(buffer, locator, parsed, index)
        self._grammar = grammar

    async def document(self) -> Document | None:
        return await self._parsed()

    async def highlights(self, start: int, end: int) -> list[Highlight]:
        survey = await self._survey(is_whole=False)
        return await paced(survey.highlights(start, end)) if survey else []

    async def all_highlights(self) -> HighlightRun:
        survey = await self._survey()
        return survey.all_highlights() if survey else HighlightRun(0)

    async def folds(self) -> list[Fold]:
        survey = await self._survey()
        return await paced(survey.folds()) if survey else []

    async def selections(self, offset: int) -> list[tuple[int, int]]:
        document = await self._parsed()
        return places.selections(document, offset) if document else []

    async def grammar_rule(self, offset: int) -> Span | None:
        if (document := await self._parsed()) is None:
            return None
        self.locator.learn(document.language.sources)
        return places.rule_at(document, offset)

    async def actions(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        document = self.buffer.document
        if document is None:
            return []
        actions = code_actions(document, params)
        if (shown := errors_of_lalr_alone(document, params)) is not None:
            with contextlib.suppress(GrammarError, WorkerError):
                fix = await self._grammar.ask(parser_proposal, "earley")
                actions.insert(0, await as_action(fix, self._grammar, self.buffer, self.locator))
                actions[0].diagnostics = shown
        return actions

    async def status(self) -> tuple[str, str] | None:
        name, failure = os.path.basename(self._grammar.choice.path), self._grammar.failure
        if self.buffer.document is None:
            return (f"{name}: no parser", f"Not checked: {failure}") if failure else (name, "Building the parser…")
        language = self.buffer.document.language
        top_down, bottom_up = (
            "adaptive LL" if language.is_adaptive else "LL(1)",
            "general" if language.is_general else "LR",
        )
        parser = top_down if language.engine == "ll" else bottom_up
        if failure:
            return f"{name} has errors", f"Parsed with the last good {parser} parser; {failure}"
        reads_on = self.buffer.document.language.reads_on
        settling = "; where it can read on or finish a rule, it reads on" if reads_on else ""
        return name, f"Parsed by the {parser} parser for {name}{settling}"
