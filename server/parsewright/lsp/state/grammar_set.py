"""The grammars that open files use, and the diagnostics of the files that those are read from."""

import os
from collections.abc import Iterable, Mapping

from grammar_engine.config.project import GrammarChoice, Project
from grammar_engine.readers import is_grammar_path
from grammar_engine.readers.flex import is_lexer_path
from parsewright.lsp.state.attachment import is_input
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.grammars import Listener, LiveGrammar
from parsewright.lsp.state.placement import input_diagnostics, own_paths
from parsewright.lsp.state.publisher import Publisher
from parsewright.workers.pool import WorkerPool


class GrammarSet:
    def __init__(self, buffers: Mapping[str, Buffer], publisher: Publisher, listener: Listener) -> None:
        self.in_use: dict[GrammarChoice, LiveGrammar] = {}
        self.pool = WorkerPool()
        self._buffers = buffers
        self._publisher = publisher
        self._listener = listener

    @property
    def files(self) -> set[str]:
        return {path for grammar in self.in_use.values() for path in grammar.files}

    def unsaved(self) -> dict[str, str]:
        """The texts in the editor that grammars are read from, in place of their files."""
        return {buffer.path: str(buffer.text) for buffer in self._buffers.values() if is_input(buffer.path)}

    def apart(self, choice: GrammarChoice) -> LiveGrammar:
        """One that is not kept."""
        return LiveGrammar(choice, self.pool, self.unsaved, self._listener)

    def use(self, choice: GrammarChoice) -> LiveGrammar:
        if choice not in self.in_use:
            self.in_use[choice] = self.apart(choice)
        return self.in_use[choice]

    def drop_unused(self) -> None:
        wanted = {buffer.grammar for buffer in self._buffers.values()}
        for choice in [choice for choice in self.in_use if choice not in wanted]:
            self.in_use.pop(choice).stop()

    def renew_users_of(self, paths: Iterable[str]) -> None:
        real_paths = {os.path.realpath(path) for path in paths}
        may_be_imported = any(is_grammar_path(path) or is_lexer_path(path) for path in real_paths)
        for grammar in self.in_use.values():
            # Until its findings arrive, we do not know what a grammar imports.
            is_unknown = may_be_imported and grammar.findings is None and not grammar.choice.is_bundled
            if is_unknown or grammar.files & real_paths:
                grammar.renew()

    def publish(self, project: Project, changed: GrammarChoice | None = None) -> None:
        """For configurations, the files of a grammar that has changed, and files that nothing uses any more."""
        opened = {buffer.path: buffer for buffer in self._buffers.values() if is_input(buffer.path)}
        found = input_diagnostics(project, list(self.in_use.values()), opened)
        others = {
            path
            for choice, grammar in self.in_use.items()
            for path in own_paths(choice)
            if grammar.findings is None or changed is None or path not in own_paths(changed)
        }
        for path in sorted({*found.by_path, *opened, *self._publisher.closed_with_diagnostics} - others):
            self._publisher.publish(path, found.by_path.get(path, []), found.sources)

    def stop(self) -> None:
        for grammar in self.in_use.values():
            grammar.stop()
