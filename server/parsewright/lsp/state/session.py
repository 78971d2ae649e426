"""The server's state: which buffer depends on which grammar, and what to redo when either changes."""

import asyncio
import os
from collections.abc import Sequence

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from grammar_engine.config.project import GrammarChoice, Project
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers.files import Files
from grammar_engine.readers.flex import is_lexer_path
from grammar_engine.syntax.language import Document, Language
from grammar_engine.syntax.text import Measure
from parsewright.lsp.state.attachment import Attachments, choose_grammar, is_configuration, is_input
from parsewright.lsp.state.buffers import Buffer, path_of
from parsewright.lsp.state.closed_files import BorrowedGrammar, read_closed
from parsewright.lsp.state.disk import DiskWatch
from parsewright.lsp.state.grammar_set import GrammarSet
from parsewright.lsp.state.grammars import LiveGrammar
from parsewright.lsp.state.language_ids import path_in
from parsewright.lsp.state.locations import Locator
from parsewright.lsp.state.names.checks import NameChecks
from parsewright.lsp.state.names.index import NameIndex
from parsewright.lsp.state.publisher import Publisher
from parsewright.lsp.state.source_files import SourceFiles
from parsewright.lsp.state.testing.live_cases import LiveCases
from parsewright.lsp.wire.notices import Notices
from parsewright.lsp.wire.progress import Progress
from parsewright.lsp.wire.uris import file_at


class Session:
    def __init__(self, server: LanguageServer, measure: Measure, shared: Sequence[str] = ()) -> None:
        """The languages of the `shared` configurations hold in every folder."""
        self.buffers: dict[str, Buffer] = {}
        self._server = server
        self.measure = measure
        self._publisher = Publisher(server, self.buffers, measure)
        self._grammars = GrammarSet(self.buffers, self._publisher, self)
        self._project = Project(Files(), shared=shared)
        self.names = NameIndex(self.buffers, self.parsed, self._new_project, self.folders, measure)
        self._name_checks = NameChecks(self.names, self._publisher.publish_for)
        self._sources = SourceFiles(self.buffers, self._publisher, self._name_checks)
        self._unused_languages: dict[GrammarChoice, tuple[DiskWatch, Language | None]] = {}
        self._disk = DiskWatch()
        self._attachments = Attachments()
        self._languages_changed = asyncio.Event()
        self.delivery = self._publisher.delivery
        self.notices = Notices(server)
        self.cases = LiveCases(self.buffers, self._publisher, self.notices, self.surroundings, self._follow_files)

    def locator(self, *preferred: Buffer) -> Locator:
        """The buffers given stand for their files, even if those are not open, or open under two names."""
        return Locator([*self.buffers.values(), *preferred], self.measure)

    def folders(self) -> list[str]:
        workspace = self._server.workspace
        uris = [folder.uri for folder in workspace.folders.values()] or [workspace.root_uri or ""]
        return list(filter(None, map(file_at, uris)))

    def buffer_at(self, uri: str) -> Buffer | None:
        """Also under another spelling of its URI."""
        if uri in self.buffers:
            return self.buffers[uri]
        path = file_at(uri)
        return next((buffer for buffer in self.buffers.values() if buffer.path == path), None)

    def borrow(self, uri: str) -> tuple[Buffer, BorrowedGrammar] | None:
        """For one request about a file that is not open. The caller stops the grammar. Raises OSError."""
        buffer = read_closed(uri, self._new_project(), self.measure)
        if buffer is None:
            return None
        choice = buffer.grammar or GrammarChoice(buffer.path, Settings())
        return buffer, BorrowedGrammar(choice, self._grammars.pool, self._grammars.unsaved, self.progress_for)

    async def language_for(self, choice: GrammarChoice) -> Language | None:
        """Also one that no open file is in. That is kept until its files change on disk."""
        if (used := self._grammars.in_use.get(choice)) and used.language:
            return used.language
        if choice not in self._unused_languages or self._unused_languages[choice][0].changed():
            self._unused_languages.pop(choice, None)
            grammar = BorrowedGrammar(choice, self._grammars.pool, self._grammars.unsaved, self.progress_for)
            try:
                language, watch = await grammar.built(), DiskWatch()
            finally:
                grammar.stop()
            watch.follow(grammar.files)
            self._unused_languages[choice] = watch, language
        return self._unused_languages[choice][1]

    def grammar_of(self, buffer: Buffer) -> LiveGrammar | None:
        """A flex file that nothing ties to a grammar is not checked, but can be asked about."""
        if buffer.grammar is None and is_lexer_path(buffer.path) and not self._project.excludes(buffer.path):
            return self._grammars.apart(GrammarChoice(buffer.path, Settings()))
        return self._grammars.in_use.get(buffer.grammar) if buffer.grammar else None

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
        return await buffer.caught_up()

    def open(self, item: types.TextDocumentItem) -> None:
        self.look_at_disk()
        if item.uri in self.buffers:
            self.buffers[item.uri].close()
        buffer = self.buffers[item.uri] = Buffer.opened(item, self.measure)
        self._renew_users_of([buffer.path])
        self._name_checks.opened_or_closed(buffer)
        self._assign_grammars()
        if buffer.grammar is None and not is_input(buffer.path) and not self.cases.has(buffer):
            self._publisher.publish(buffer.path, [])

    def change(self, params: types.DidChangeTextDocumentParams) -> None:
        buffer = self.buffers.get(params.text_document.uri)
        if buffer is None:
            return
        for change in params.content_changes:
            buffer.apply(change)
        buffer.version = params.text_document.version
        self._name_checks.edited(buffer)
        if buffer.is_source and buffer.grammar:
            self._sources.changed(buffer, self._grammars.use(buffer.grammar))
        else:
            self._renew_users_of([buffer.path])
            if is_configuration(buffer.path):
                self._assign_grammars()

    def close(self, uri: str) -> None:
        if buffer := self.buffers.pop(uri, None):
            buffer.close()
            self._name_checks.opened_or_closed(buffer)
            self._publisher.send(uri, [], None)
            self._renew_users_of([buffer.path])
            self._assign_grammars()

    def look_at_disk(self) -> None:
        self._name_checks.look_at_disk()
        in_editor = {os.path.realpath(buffer.path) for buffer in self.buffers.values()}
        changed = [path for path in self._disk.changed() if os.path.realpath(path) not in in_editor]
        if changed:
            self._renew_users_of(changed)
            self._assign_grammars()

    def stop(self) -> None:
        self._grammars.stop()
        self.cases.stop()
        self._name_checks.stop()
        for buffer in self.buffers.values():
            buffer.drop_document()

    async def end(self) -> None:
        self.stop()
        await self._grammars.pool.close()
        await self.cases.pool.close()

    def findings_changed(self, grammar: LiveGrammar) -> None:
        self._follow_files()
        self._grammars.publish(self._project, grammar.choice)
        self.notices.analysed(self.locator().uri(grammar.choice.path))

    def progress_for(self, grammar: LiveGrammar) -> Progress:
        return Progress(self._server, f"Analysing {os.path.basename(grammar.choice.path)}")

    def language_changed(self, grammar: LiveGrammar) -> None:
        self._sources.language_changed(grammar)
        self._wake_waiting()
        self.notices.language_changed(self.locator().uri(grammar.choice.path))

    def _renew_users_of(self, paths: list[str]) -> None:
        self._grammars.renew_users_of(paths)
        self.cases.files_changed(paths)

    def surroundings(self) -> tuple[Project, dict[str, str]]:
        return self._project, self._grammars.unsaved()

    def _new_project(self) -> Project:
        return Project(Files(self._grammars.unsaved()), self._project)

    def _wake_waiting(self) -> None:
        self._languages_changed.set()
        self._languages_changed.clear()

    def _assign_grammars(self) -> None:
        self._project = self._new_project()
        for buffer in self.buffers.values():
            self._assign(buffer)
        self._grammars.drop_unused()
        self.names.buffers_changed()
        self._wake_waiting()
        if self._attachments.have_changed(self._project):
            self.notices.attachments_changed()
        # First, or a repair made as soon as a diagnostic shows would count as the state that was read.
        self._follow_files()
        self._grammars.publish(self._project)

    def _assign(self, buffer: Buffer) -> None:
        buffer.path = path_in(self._project, path_of(buffer.uri, buffer.language_id))
        choice = choose_grammar(self._project, buffer.path, buffer.language_id)
        if choice == buffer.grammar:
            return
        buffer.drop_document()
        buffer.grammar = choice
        buffer.is_source = choice is not None and not is_input(buffer.path)
        if choice is None:
            self._publisher.publish(buffer.path, [])
            return
        grammar = self._grammars.use(choice)
        if buffer.is_source and grammar.wants_language:
            self._sources.attach(buffer, grammar)
        elif buffer.is_source:
            grammar.require_language()
        else:
            grammar.renew()

    def _follow_files(self) -> None:
        self._disk.follow(self._project.consulted | self._grammars.files | self.cases.files)
