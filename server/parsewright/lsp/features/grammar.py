"""Answers about a grammar or flex file. Workers find them, as even reading a large grammar takes too long here."""

import contextlib
from collections.abc import Awaitable
from typing import TypeVar

from lsprotocol import types

from grammar_engine.authoring import navigation, renaming, structure
from grammar_engine.authoring.completion import offer_at
from grammar_engine.authoring.hover import hover
from grammar_engine.authoring.navigation import Found
from grammar_engine.edits.answers import Edit, Fold, Highlight, Occurrence, OutlineItem, RenameError
from grammar_engine.grammar.diagnostics import GrammarError, Span
from parsewright.lsp.features.base import Features
from parsewright.lsp.features.grammar_actions import quick_fixes
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.grammars import LiveGrammar
from parsewright.lsp.state.locations import Locator
from parsewright.lsp.wire.completion_list import Item
from parsewright.workers.pool import WorkerError

_T = TypeVar("_T")

_COMPLETION_KINDS = {
    "rule": types.CompletionItemKind.Function,
    "terminal": types.CompletionItemKind.EnumMember,
    "directive": types.CompletionItemKind.Keyword,
    "setting": types.CompletionItemKind.Value,
}


class GrammarFeatures(Features):
    def __init__(self, buffer: Buffer, locator: Locator, grammar: LiveGrammar, folders: list[str]) -> None:
        """The folders are those of the workspace."""
        super().__init__(buffer, locator)
        self._grammar = grammar
        self._folders = folders
        self._path = buffer.path

    async def highlights(self, start: int, end: int) -> list[Highlight]:
        return await _or_else([], self._grammar.ask(structure.highlights, self._path, start, end))

    async def outline(self) -> list[OutlineItem]:
        return await _or_else([], self._grammar.ask(structure.outline, self._path))

    async def folds(self) -> list[Fold]:
        return await _or_else([], self._grammar.ask(structure.folds, self._path))

    async def selections(self, offset: int) -> list[tuple[int, int]]:
        return await _or_else([], self._grammar.ask(structure.selections, self._path, offset))

    async def occurrences(self, offset: int) -> list[Occurrence]:
        grammar = self._grammar
        needs_search = await _or_else(False, grammar.ask(navigation.is_seen_by_other_grammars, self._path, offset))
        ask = grammar.ask_slowly if needs_search else grammar.ask
        return await _or_else([], self._located(ask(navigation.occurrences, self._path, offset, self._folders)))

    async def definitions(self, offset: int) -> list[Span]:
        return await _or_else([], self._located(self._grammar.ask(navigation.definitions, self._path, offset)))

    async def name_to_rename(self, offset: int) -> Span:
        return await _or_refusal(self._grammar.ask(renaming.name_to_rename, self._path, offset))

    async def rename(self, offset: int, name: str) -> list[Edit]:
        question = self._grammar.ask_slowly(renaming.rename, self._path, offset, name, self._folders)
        return await _or_refusal(self._located(question))

    async def hover(self, offset: int) -> tuple[Span, str] | None:
        return await _or_else(None, self._grammar.ask(hover, self._path, offset))

    async def completions(self, offset: int, as_snippets: bool) -> list[Item]:
        start, end, words = await _or_else((offset, offset, []), self._grammar.ask(offer_at, self._path, offset))
        place = self.locator.range(Span(self._path, start, end))
        return [
            Item(
                label=word.text,
                kind=_COMPLETION_KINDS.get(word.kind, types.CompletionItemKind.Variable),
                detail=word.kind,
                # Unlike the start of a name, the start of a directive is never what the author means to leave.
                is_preselected=word is words[0] and word.kind == "directive" and start < offset == end,
                place=place,
                text=word.text,
            )
            for word in words
        ]

    async def actions(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        return await _or_else([], quick_fixes(self._grammar, self.buffer, self.locator, params, self._folders))

    async def lenses(self) -> list[tuple[Span, str]]:
        findings = await self._grammar.checked()
        summary = findings.summary if findings else None
        return [(summary.span, summary.brief)] if summary and summary.span.path == self._path else []

    async def status(self) -> tuple[str, str] | None:
        findings = await self._grammar.checked()
        return (findings.summary.brief, findings.summary.sentence) if findings and findings.summary else None

    async def _located(self, question: Awaitable[Found[_T]]) -> list[_T]:
        items, texts = await question
        self.locator.learn(texts)
        return items


async def _or_else(nothing: _T, question: Awaitable[_T]) -> _T:
    """Diagnostics tell of a grammar that cannot be read, and the next question gets a new worker."""
    with contextlib.suppress(GrammarError, WorkerError):
        return await question
    return nothing


async def _or_refusal(question: Awaitable[_T]) -> _T:
    try:
        return await question
    except GrammarError as problem:
        raise RenameError(str(problem)) from None
    except WorkerError:
        raise RenameError("The process that reads this grammar ended early; try again.") from None
