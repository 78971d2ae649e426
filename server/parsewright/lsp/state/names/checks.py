"""Adds the errors in names to those of open files, and renews them when what a file imports has changed."""

import asyncio
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from grammar_engine.editing.names.imports import Linked
from grammar_engine.editing.names.problems import name_problems
from grammar_engine.editing.names.scopes import Key
from grammar_engine.editing.names.units import Unit
from grammar_engine.grammar.diagnostics import Diagnostic, in_order
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.disk import DiskWatch
from parsewright.lsp.state.live_document import LiveDocument
from parsewright.lsp.state.names.index import NameIndex
from parsewright.lsp.wire.pacing import each_paced, paced
from parsewright.lsp.wire.uris import file_at


@dataclass(slots=True)
class _Check:
    """Of one version of a file."""

    buffer: Buffer
    live: LiveDocument
    syntax: list[Diagnostic]
    task: "asyncio.Task[None] | None" = None
    tried: set[str] = field(default_factory=set)
    """The real paths that its imports could name."""
    read: dict[str, Unit | str] = field(default_factory=dict)
    """The files at those, as they were."""
    lacked: set[Key] | None = None
    """Once it is known: the names that no import defines."""


class NameChecks:
    def __init__(self, index: NameIndex, publish: Callable[[Buffer, list[Diagnostic]], None]) -> None:
        self._index = index
        self._publish = publish
        self._checks: dict[str, _Check] = {}
        self._disk = DiskWatch()

    def report(self, buffer: Buffer, syntax: list[Diagnostic]) -> None:
        """Publishes a file's syntax errors together with those in its names, or the two would flicker."""
        self._drop(buffer)
        if buffer.live and (naming := buffer.live.language.naming) and naming.checks:
            self._checks[buffer.uri] = _Check(buffer, buffer.live, syntax)
            self._start(self._checks[buffer.uri])
        else:
            self._publish(buffer, syntax)

    def edited(self, buffer: Buffer) -> None:
        """Importers in its own language wait to see whether its names have changed."""
        self._index.edited(buffer)
        self._drop(buffer)
        others = [each for each in self._checks.values() if not buffer.live or each.buffer.grammar != buffer.grammar]
        self._renew(others, [buffer.path])

    def opened_or_closed(self, buffer: Buffer) -> None:
        self._drop(buffer)
        self._renew(list(self._checks.values()), [buffer.path])

    def look_at_disk(self) -> None:
        self._disk.follow({path for check in self._checks.values() for path in check.tried})
        self._renew(list(self._checks.values()), self._disk.changed())

    def stop(self) -> None:
        for check in list(self._checks.values()):
            self._drop(check.buffer)

    def _renew(self, checks: list[_Check], paths: Iterable[str]) -> None:
        real_paths = set(map(os.path.realpath, paths)) if checks else set()
        for check in checks:
            if check.tried & real_paths:
                self._start(check)

    def _drop(self, buffer: Buffer) -> None:
        if (check := self._checks.pop(buffer.uri, None)) and check.task:
            check.task.cancel()

    def _start(self, check: _Check) -> None:
        if check.task:
            check.task.cancel()
        check.read, check.lacked = {}, None
        check.task = asyncio.create_task(self._run(check))

    async def _run(self, check: _Check) -> None:
        buffer = check.buffer
        if buffer.live is not check.live or (unit := await self._index.own(buffer)) is None:
            return
        if unit.imports and file_at(buffer.uri) is None:
            # An untitled text, or an old version in a diff, has no folder that its imports could start from.
            self._publish(buffer, check.syntax)
            return
        realm = self._index.realm_of(buffer, unit)
        own_path, links = realm.boundary.real_path(unit.path), realm.boundary.links(unit)
        if self._index.stands_for(buffer, own_path):  # Or two buffers of one file would renew each other without end.
            self._tell_importers(own_path, unit, check)
        check.tried = {path for link in links for path in link.tried}
        self._disk.add(check.tried)
        read = check.read = {own_path: unit}
        async for link in each_paced(links):
            if link.path and link.path not in read:
                read[link.path] = await self._index.unit_at(link.path, realm)
        linked = Linked(unit, links, read.__getitem__)
        check.lacked = {use.key for use in linked.unprovided}
        problems = await paced(name_problems(linked))
        if buffer.live is check.live:
            self._publish(buffer, in_order(check.syntax + problems) if problems else check.syntax)

    def _tell_importers(self, path: str, unit: Unit, own: _Check) -> None:
        for check in self._checks.values():
            earlier = check.read.get(path, unit)
            if earlier is unit or check is own:
                continue
            if isinstance(earlier, Unit) and unit.looks_like(earlier, check.lacked):
                check.read[path] = unit
            else:
                self._start(check)
