"""Answers about a file in a grammar's language."""

import contextlib
import os
from collections.abc import Awaitable, Callable

from lsprotocol import types

from grammar_engine.authoring.fixes.settings import parser_proposal
from grammar_engine.editing import places
from grammar_engine.editing.completion.names import name_start, names_at
from grammar_engine.editing.names.outline import outline_steps
from grammar_engine.editing.names.renaming import renamed, to_rename
from grammar_engine.editing.names.scopes import NameUse
from grammar_engine.editing.names.symbols import SymbolTable
from grammar_engine.editing.styles import HighlightRun
from grammar_engine.editing.survey import Survey, conventions_of
from grammar_engine.edits.answers import Edit, Fold, Highlight, Occurrence, OutlineItem, RenameError
from grammar_engine.grammar.diagnostics import GrammarError, Span
from grammar_engine.syntax.language import Document
from parsewright.lsp.features.actions import code_actions, errors_of_lalr_alone
from parsewright.lsp.features.base import Features
from parsewright.lsp.features.completion import completion_items
from parsewright.lsp.features.grammar_actions import as_action
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.grammars import LiveGrammar
from parsewright.lsp.state.locations import Locator
from parsewright.lsp.wire.pacing import paced
from parsewright.workers.pool import WorkerError


class SourceFeatures(Features):
    def __init__(
        self, buffer: Buffer, locator: Locator, grammar: LiveGrammar, parsed: Callable[[], Awaitable[Document | None]]
    ) -> None:
        super().__init__(buffer, locator)
        self._grammar = grammar
        self._parsed = parsed

    async def highlights(self, start: int, end: int) -> list[Highlight]:
        survey = await self._survey(is_whole=False)
        return await paced(survey.highlights(start, end)) if survey else []

    async def all_highlights(self) -> HighlightRun:
        survey = await self._survey()
        return survey.all_highlights() if survey else HighlightRun(0)

    async def outline(self) -> list[OutlineItem]:
        table = await self._symbols()
        return await paced(outline_steps(table)) if table else []

    async def folds(self) -> list[Fold]:
        survey = await self._survey()
        return await paced(survey.folds()) if survey else []

    async def selections(self, offset: int) -> list[tuple[int, int]]:
        document = await self._parsed()
        return places.selections(document, offset) if document else []

    async def occurrences(self, offset: int) -> list[Occurrence]:
        table = await self._symbols()
        if table is None or (mention := table.mention_at(offset)) is None:
            return []
        return [Occurrence(self._span(each), table.is_definition(each)) for each in await paced(table.alike(mention))]

    async def grammar_rule(self, offset: int) -> Span | None:
        if (document := await self._parsed()) is None:
            return None
        self.locator.learn(document.language.sources)
        return places.rule_at(document, offset)

    async def name_to_rename(self, offset: int) -> Span:
        return self._span(to_rename((await self._survey_of_names()).symbols, offset)[0])

    async def rename(self, offset: int, name: str) -> list[Edit]:
        survey = await self._survey_of_names()
        mentions = renamed(survey.document, survey.conventions.names, survey.symbols, offset, name)
        return [Edit(self._span(mention), name) for mention in mentions]

    async def completions(self, offset: int, as_snippets: bool) -> list[types.CompletionItem]:
        document = self.buffer.document
        if document is None:
            return []
        rules, names = conventions_of(document.language).names, []
        if rules.offers_names and (place := name_start(document, rules, offset)) and (table := await self._symbols()):
            names = names_at(document, rules, table, *place, offset)
        return completion_items(document, offset, names, rules, as_snippets)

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

    async def _survey(self, is_whole: bool = True) -> Survey | None:
        if (document := await self._parsed()) is None:
            return None
        survey = self.buffer.survey
        if survey is None or survey.document is not document:
            survey = self.buffer.survey = Survey(document)
        if is_whole:
            await paced(survey.steps())
        return survey

    async def _symbols(self) -> SymbolTable | None:
        document = await self._parsed()
        survey = await self._survey() if document and document.language.naming else None
        return survey.symbols if survey else None

    async def _survey_of_names(self) -> Survey:
        survey = await self._survey()
        if survey is None:
            raise RenameError("This file has no parser: its grammar has errors.")
        if survey.document.language.naming is None:
            raise RenameError("To rename in this language, give it a `names` table in parsewright.toml.")
        return survey

    def _span(self, mention: NameUse) -> Span:
        return Span(self.buffer.path, mention.start, mention.end)
