"""A file that is not open, read from disk for one request. It gets no diagnostics, and nothing of it is kept."""

import asyncio
import os
from collections.abc import Callable

from lsprotocol import types

from grammar_engine.config.project import GrammarChoice, Project
from grammar_engine.syntax.language import Document, Language
from grammar_engine.syntax.text import Measure
from grammar_engine.syntax.tree import MAX_TEXT_LENGTH
from parsewright.lsp.state.attachment import choose_grammar, is_configuration, is_input
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.grammars import LiveGrammar
from parsewright.lsp.state.live_document import LiveDocument
from parsewright.lsp.wire.progress import Progress
from parsewright.lsp.wire.uris import file_at
from parsewright.workers.jobs import Findings
from parsewright.workers.pool import WorkerPool


def read_closed(uri: str, project: Project, measure: Measure) -> Buffer | None:
    """None if it is no file that we could say anything about. Raises OSError."""
    path = file_at(uri)
    if path is None or is_configuration(path) or not project.files.exists(path) or project.leaves_alone(path):
        return None
    choice = choose_grammar(project, path, "")
    if is_input(path):
        file = project.files.read_input(path)
    elif choice and os.path.getsize(path) <= MAX_TEXT_LENGTH:
        file = project.files.read(path)
    else:
        return None
    buffer = Buffer.opened(types.TextDocumentItem(uri, "", 0, file.text), measure)
    buffer.grammar, buffer.is_source = choice, not is_input(path)
    return buffer


class BorrowedGrammar(LiveGrammar):
    """It is analysed only if the request needs that, and nobody else hears of the results."""

    def __init__(
        self,
        choice: GrammarChoice,
        pool: WorkerPool,
        unsaved: Callable[[], dict[str, str]],
        progress_for: Callable[[LiveGrammar], Progress],
    ) -> None:
        super().__init__(choice, pool, unsaved, self)
        self._progress_for = progress_for
        self._has_parser = asyncio.Event()

    async def checked(self) -> Findings | None:
        self.renew()
        return await super().checked()

    async def built(self) -> Language | None:
        if not self.wants_language:
            self.require_language()
        await self._has_parser.wait()
        return self.language

    async def parse(self, buffer: Buffer) -> Document | None:
        if (language := await self.built()) and buffer.live is None:
            buffer.live = LiveDocument(language, buffer.path, buffer.text)
        return await buffer.caught_up()

    def findings_changed(self, grammar: LiveGrammar) -> None:
        pass

    def language_changed(self, grammar: LiveGrammar) -> None:
        self._has_parser.set()

    def progress_for(self, grammar: LiveGrammar) -> Progress:
        return self._progress_for(grammar)
