"""The server's state: which buffer depends on which grammar, and what to redo when either changes."""

import asyncio
import os
from collections.abc import Iterable

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from grammar_engine.grammar.settings import Settings
from grammar_engine.project import GrammarChoice, Project
from grammar_engine.readers import is_grammar_path
from grammar_engine.readers.files import Files
from grammar_engine.readers.flex import is_lexer_path
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.text import Measure
from grammar_engine.syntax.tree import MAX_TEXT_LENGTH
from parsewright.lsp.attachment import Attachments, choose_grammar, is_configuration, is_input
from parsewright.lsp.buffers import Buffer, path_of
from parsewright.lsp.closed_files import BorrowedGrammar, read_closed
from parsewright.lsp.disk import DiskWatch
from parsewright.lsp.grammars import LiveGrammar
from parsewright.lsp.language_ids import path_in
from parsewright.lsp.locations import Locator
from parsewright.lsp.notices import Notices
from parsewright.lsp.placement import input_diagnostics, own_paths
from parsewright.lsp.progress import Progress
from parsewright.lsp.publisher import Publisher
from parsewright.lsp.uris import file_at
from parsewright.sources import not_checked, source_diagnostics
from parsewright.worker_pool import WorkerPool


class Session:
    def __init__(self, server: LanguageServer, measure: Measure) -> None:
        self.buffers: dict[str, Buffer] = {}
        self._server = server
        self.measure = measure
        self._publisher = Publisher(server, self.buffers, measure)
        self._pool = WorkerPool()
        self._grammars: dict[GrammarChoice, LiveGrammar] = {}
        self._project = Project(Files())
        self._disk = DiskWatch()
        self._attachments = Attachments()
        self._languages_changed = asyncio.Event()
        self.delivery = self._publisher.delivery
        self.notices = Notices(server)

    def locator(self, *preferred: Buffer) -> Locator:
        """The buffers given stand for their files, even if those are not open, or open under two names."""
        return Locator([*self.buffers.values(), *preferred], self.measure)

    def buffer_at(self, uri: str) -> Buffer | None:
        """Also under another spelling of its URI."""
        if uri in self.buffers:
            return self.buffers[uri]
        path = file_at(uri)
        return next((buffer for buffer in self.buffers.values() if buffer.path == path), None)

    def borrow(self, uri: str) -> tuple[Buffer, BorrowedGrammar] | None:
        """For one request about a file that is not open. The caller stops the grammar. Raises OSError."""
        buffer = read_closed(uri, Project(Files(self._unsaved()), self._project), self.measure)
        if buffer is None:
            return None
        choice = buffer.grammar or GrammarChoice(buffer.path, Settings())
        return buffer, BorrowedGrammar(choice, self._pool, self._unsaved, self.progress_for)

    def grammar_of(self, buffer: Buffer) -> LiveGrammar | None:
        """A flex file that nothing ties to a grammar is not checked, but can be asked about."""
        if buffer.grammar is None and is_lexer_path(buffer.path) and not self._project.excludes(buffer.path):
            return LiveGrammar(GrammarChoice(buffer.path, Settings()), self._pool, self._unsaved, self)
        return self._grammars.get(buffer.grammar) if buffer.grammar else None

    def attachment(self, path: str, language_id: str) -> dict[str, object]:
        """The client is told when the answer changes."""
        self.look_at_disk()
        answer = self._attachments.ask(self._project, path, language_id)
        self._follow_files()
        return answer

    async def parsed(self, buffer: Buffer) -> Document | None:
        """Waits while the first parser for a source file is being built."""
        while buffer.is_source and (grammar := self.grammar_of(buffer)) and not (grammar.language or grammar.failure):
            await self._languages_changed.wait()
        return buffer.document

    def open(self, item: types.TextDocumentItem) -> None:
        self.look_at_disk()
        if item.uri in self.buffers:
            self.buffers[item.uri].interrupt_requests()
        buffer = self.buffers[item.uri] = Buffer.opened(item, self.measure)
        self._renew_users_of([buffer.path])
        self._assign_grammars()
        if buffer.grammar is None and not is_input(buffer.path):
            self._publisher.publish(buffer.path, [])

    def change(self, params: types.DidChangeTextDocumentParams) -> None:
        buffer = self.buffers.get(params.text_document.uri)
        if buffer is None:
            return
        for change in params.content_changes:
            buffer.apply(change)
        buffer.version = params.text_document.version
        if buffer.is_source:
            # Of several edits that arrive together, only the last needs its errors listed.
            asyncio.get_running_loop().call_soon(self._publish_if_latest, buffer, buffer.version)
        else:
            self._renew_users_of([buffer.path])
            if is_configuration(buffer.path):
                self._assign_grammars()

    def close(self, uri: str) -> None:
        if buffer := self.buffers.pop(uri, None):
            buffer.interrupt_requests()
            self._publisher.send(uri, [], None)
            self._renew_users_of([buffer.path])
            self._assign_grammars()

    def look_at_disk(self) -> None:
        in_editor = {os.path.realpath(buffer.path) for buffer in self.buffers.values()}
        changed = [path for path in self._disk.changed() if os.path.realpath(path) not in in_editor]
        if changed:
            self._renew_users_of(changed)
            self._assign_grammars()

    def stop(self) -> None:
        for grammar in self._grammars.values():
            grammar.stop()

    async def end(self) -> None:
        self.stop()
        await self._pool.close()

    def findings_changed(self, grammar: LiveGrammar) -> None:
        self._follow_files()
        self._publish_inputs(grammar.choice)
        self.notices.analysed(self.locator().uri(grammar.choice.path))

    def progress_for(self, grammar: LiveGrammar) -> Progress:
        return Progress(self._server, f"Analysing {os.path.basename(grammar.choice.path)}")

    def language_changed(self, grammar: LiveGrammar) -> None:
        for buffer in self.buffers.values():
            if buffer.is_source and buffer.grammar == grammar.choice:
                self._attach(buffer, grammar)
        self._wake_waiting()
        self.notices.language_changed(self.locator().uri(grammar.choice.path))

    def _wake_waiting(self) -> None:
        self._languages_changed.set()
        self._languages_changed.clear()

    def _attach(self, buffer: Buffer, grammar: LiveGrammar) -> None:
        if grammar.language is None:
            buffer.document = None
            self._publish_source(buffer)
        elif buffer.document is None or buffer.document.language is not grammar.language:
            buffer.document = Document(grammar.language, buffer.text) if buffer.text.length <= MAX_TEXT_LENGTH else None
            self._publish_source(buffer)

    def _publish_if_latest(self, buffer: Buffer, version: int) -> None:
        if buffer.version == version and self.buffers.get(buffer.uri) is buffer and buffer.is_source:
            if buffer.document is None and (grammar := self.grammar_of(buffer)):
                self._attach(buffer, grammar)
            else:
                self._publish_source(buffer)

    def _publish_source(self, buffer: Buffer) -> None:
        if buffer.document:
            self._publisher.publish_for(buffer, source_diagnostics(buffer.path, buffer.document))
        elif buffer.text.length > MAX_TEXT_LENGTH:
            reason = f"it is longer than the limit of {MAX_TEXT_LENGTH:,} characters"
            self._publisher.publish_for(buffer, [not_checked(buffer.path, reason)])
        elif buffer.grammar and (failure := self._grammars[buffer.grammar].failure):
            self._publisher.publish_for(buffer, [not_checked(buffer.path, failure)])

    def _renew_users_of(self, paths: Iterable[str]) -> None:
        real_paths = {os.path.realpath(path) for path in paths}
        may_be_imported = any(is_grammar_path(path) or is_lexer_path(path) for path in real_paths)
        for grammar in self._grammars.values():
            # Until its findings arrive, we do not know what a grammar imports.
            is_unknown = may_be_imported and grammar.findings is None and not grammar.choice.is_bundled
            if is_unknown or grammar.files & real_paths:
                grammar.renew()

    def _assign_grammars(self) -> None:
        self._project = Project(Files(self._unsaved()), self._project)
        for buffer in self.buffers.values():
            self._assign(buffer)
        in_use = {buffer.grammar for buffer in self.buffers.values()}
        for choice in [choice for choice in self._grammars if choice not in in_use]:
            self._grammars.pop(choice).stop()
        self._wake_waiting()
        if self._attachments.have_changed(self._project):
            self.notices.attachments_changed()
        # First, or a repair made as soon as a diagnostic shows would count as the state that was read.
        self._follow_files()
        self._publish_inputs()

    def _assign(self, buffer: Buffer) -> None:
        buffer.path = path_in(self._project, path_of(buffer.uri, buffer.language_id))
        choice = choose_grammar(self._project, buffer.path, buffer.language_id)
        if choice == buffer.grammar:
            return
        buffer.grammar, buffer.document = choice, None
        buffer.is_source = choice is not None and not is_input(buffer.path)
        if choice is None:
            self._publisher.publish(buffer.path, [])
            return
        if choice not in self._grammars:
            self._grammars[choice] = LiveGrammar(choice, self._pool, self._unsaved, self)
        grammar = self._grammars[choice]
        if buffer.is_source and grammar.wants_language:
            self._attach(buffer, grammar)
        elif buffer.is_source:
            grammar.require_language()
        else:
            grammar.renew()

    def _publish_inputs(self, changed: GrammarChoice | None = None) -> None:
        """Configurations, the files of a grammar that has changed, and files that nothing uses any more."""
        opened = {buffer.path: buffer for buffer in self.buffers.values() if is_input(buffer.path)}
        found = input_diagnostics(self._project, list(self._grammars.values()), opened)
        others = {
            path
            for choice, grammar in self._grammars.items()
            for path in own_paths(choice)
            if grammar.findings is None or changed is None or path not in own_paths(changed)
        }
        for path in sorted({*found.by_path, *opened, *self._publisher.closed_with_diagnostics} - others):
            self._publisher.publish(path, found.by_path.get(path, []), found.sources)

    def _follow_files(self) -> None:
        self._disk.follow(self._project.consulted.union(*(grammar.files for grammar in self._grammars.values())))

    def _unsaved(self) -> dict[str, str]:
        return {buffer.path: str(buffer.text) for buffer in self.buffers.values() if is_input(buffer.path)}
