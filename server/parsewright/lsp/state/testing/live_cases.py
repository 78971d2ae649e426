"""Keeps the results of open `.cases` files up to date."""

import asyncio
import os
from collections.abc import Callable, Iterable, Mapping

from grammar_engine.cases.layout import is_cases_path
from grammar_engine.config.project import Project
from grammar_engine.readers.files import plain_text
from parsewright.lsp.state.attachment import is_input
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.publisher import Publisher
from parsewright.lsp.state.testing.runs import Run, run_file
from parsewright.lsp.wire.notices import Notices
from parsewright.workers.pool import WorkerPool

# A run waits this long, so that a burst of keys makes one.
_PAUSE_SECONDS = 0.1

Surroundings = Callable[[], tuple[Project, dict[str, str]]]
"""The current project, and the unsaved texts that grammars are read from."""


class LiveCases:
    """It has workers of its own, so that a long run holds up no quick fix."""

    def __init__(
        self,
        buffers: Mapping[str, Buffer],
        publisher: Publisher,
        notices: Notices,
        surroundings: Surroundings,
        follow_files: Callable[[], None],
    ) -> None:
        self.pool = WorkerPool()
        self.files: set[str] = set()
        """Those that a result has depended on."""
        self._buffers = buffers
        self._publisher = publisher
        self._notices = notices
        self._surroundings = surroundings
        self._follow_files = follow_files
        self._tasks: dict[str, asyncio.Task[Run]] = {}

    def has(self, buffer: Buffer) -> bool:
        return buffer.uri in self._tasks

    def files_changed(self, paths: Iterable[str]) -> None:
        """A file was opened, edited or closed, or has changed on disk."""
        changed = set(paths)
        opened = {buffer.path for buffer in self._buffers.values() if is_cases_path(buffer.path)}
        is_outdated = any(is_input(path) or path in self.files for path in changed - opened)
        for uri in [uri for uri in self._tasks if is_outdated or uri not in self._buffers]:
            self._tasks.pop(uri).cancel()
        for uri, buffer in self._buffers.items():
            # A run that is under way may be building a table. It goes on, and then sees that its text is old.
            is_due = uri not in self._tasks or (buffer.path in changed and self._tasks[uri].done())
            if is_cases_path(buffer.path) and is_due:
                self._tasks[uri] = asyncio.create_task(self._keep_up(uri))
        if is_outdated and (self.files or self._tasks):
            self._notices.cases_changed(in_all_files=True)

    async def latest(self, buffer: Buffer) -> Run | None:
        """That of its current text and grammar. None if it is closed meanwhile."""
        while task := self._tasks.get(buffer.uri):
            await asyncio.wait([task])
            if task is self._tasks.get(buffer.uri):
                return task.result()
        return None

    async def of_closed(self, path: str) -> Run:
        """Raises OSError."""
        self.files.add(path)
        file = self._surroundings()[0].files.read_input(path)
        return await self._run(path, plain_text(file.text), wants_colours=False)

    def stop(self) -> None:
        while self._tasks:
            self._tasks.popitem()[1].cancel()

    async def _keep_up(self, uri: str) -> Run:
        while True:
            await asyncio.sleep(_PAUSE_SECONDS)
            buffer = self._buffers[uri]
            run = await self._run(buffer.path, str(buffer.text), wants_colours=True)
            if buffer is self._buffers[uri] and str(buffer.text) == run.text:
                self._publisher.publish_for(buffer, run.diagnostics)
                self._notices.cases_changed(in_all_files=False)
                return run

    async def _run(self, path: str, text: str, wants_colours: bool) -> Run:
        project, unsaved = self._surroundings()
        run = await run_file(path, text, project, unsaved, self.pool, wants_colours)
        self.files |= run.files | set(map(os.path.realpath, run.files))
        self._follow_files()
        return run
