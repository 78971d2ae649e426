"""The names of each file, from the editor's text if it is open. A file is read again only when it has changed."""

import contextlib
import os
from collections.abc import Awaitable, Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from grammar_engine.config.project import GrammarChoice, Project
from grammar_engine.editing.names.imports import Boundary, Link, Linked
from grammar_engine.editing.names.units import Unit
from grammar_engine.editing.names.workspace import Workspace, seems_to_import
from grammar_engine.editing.survey import Survey
from grammar_engine.syntax.language import Document, Language
from grammar_engine.syntax.text import Measure
from grammar_engine.syntax.tree import MAX_TEXT_LENGTH
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.disk import stamp_of
from parsewright.lsp.state.names.closed import sources_beside, sources_under, text_on_disk, unit_from
from parsewright.lsp.wire.pacing import each_paced, paced
from parsewright.sources import reason_of, workspace_of

Parsed = Callable[[], Awaitable[Document | None]]


class Realm(NamedTuple):
    """Where the imports of one file are looked for, and how they are read."""

    boundary: Boundary
    choice: GrammarChoice | None
    language: Language


class NameIndex:
    def __init__(
        self,
        buffers: Mapping[str, Buffer],
        parsed: Callable[[Buffer], Awaitable[Document | None]],
        project: Callable[[], Project],
        folders: Callable[[], list[str]],
        measure: Measure,
    ) -> None:
        """`project` makes a new one, since the session watches every folder that its own has looked at."""
        self.project = project
        self.folders = folders
        self.changes = 0
        """To any open file. The offsets in a unit hold only while this stays the same."""
        self._buffers = buffers
        self._parsed = parsed
        self._measure = measure
        self._open: dict[str, Buffer] = {}
        self._roots: dict[str, str] = {}
        self._closed: dict[tuple[str, GrammarChoice | None], tuple[object, Unit]] = {}

    def buffers_changed(self) -> None:
        """Which are open, or in which languages."""
        self.changes += 1
        staying = [each for each in self._open.values() if self._buffers.get(each.uri) is each]
        self._open = {os.path.realpath(buffer.path): buffer for buffer in (*self._buffers.values(), *staying)}
        self._roots.clear()
        in_use = {buffer.grammar for buffer in self._buffers.values()}
        self._closed = {key: entry for key, entry in self._closed.items() if key[1] in in_use}

    def edited(self, buffer: Buffer) -> None:
        """If a link lets a file be open twice, the buffer that was edited last stands for it."""
        self.changes += 1
        if len(self._open) < len(self._buffers):
            self._open[os.path.realpath(buffer.path)] = buffer

    def stands_for(self, buffer: Buffer, real_path: str) -> bool:
        return self._open.get(real_path, buffer) is buffer

    def until_changed(self, steps: Iterator[None]) -> Iterator[None]:
        changes = self.changes
        for _ in steps:
            yield
            if changes != self.changes:
                return

    def root_of(self, path: str) -> str:
        if path not in self._roots:
            self._roots[path] = workspace_of(path, self.project(), self.folders())
        return self._roots[path]

    def boundary(self, folder: str) -> Boundary:
        return Boundary(folder, lambda path: path in self._open or os.path.isfile(path))

    def realm_of(self, buffer: Buffer, unit: Unit) -> Realm:
        return Realm(self.boundary(self.root_of(buffer.path)), buffer.grammar, unit.document.language)

    async def own(self, buffer: Buffer, parsed: Parsed | None = None) -> Unit | None:
        """Of its latest text. None if it has no parser or no names."""
        while (document := await (parsed or partial(self._parsed, buffer))()) and document.language.naming:
            survey = buffer.survey_of(document)
            if buffer.unit is None:
                await paced(_until_edited(buffer, survey, _making_unit(buffer, survey)))
            if buffer.survey is survey and buffer.document is document:
                return buffer.unit
        return None

    async def unit_at(self, real_path: str, realm: Realm) -> Unit | str:
        """Or the reason that it cannot be read."""
        buffer = self._open.get(real_path)
        if buffer and buffer.is_source and buffer.grammar == realm.choice and (unit := await self.own(buffer)):
            return unit
        if buffer and buffer.text.length > MAX_TEXT_LENGTH:
            return "it is too long"
        key, stamp = (real_path, realm.choice), (self.changes if buffer else stamp_of(real_path), realm.language)
        if key in self._closed and self._closed[key][0] == stamp:
            return self._closed[key][1]
        try:
            text = str(buffer.text) if buffer else text_on_disk(real_path)
        except OSError as problem:
            return reason_of(problem)
        path = buffer.path if buffer else realm.boundary.as_named(real_path)
        unit = await unit_from(path, text, realm.language, self._measure)
        self._closed[key] = stamp, unit
        return unit

    async def workspace(self, buffer: Buffer, parsed: Parsed, is_whole: bool) -> tuple[Workspace, Linked] | None:
        """A file and its imports; if whole, also every file that could import one of them."""
        while True:
            changes = self.changes
            if (unit := await self.own(buffer, parsed)) is None:
                return None
            realm = self.realm_of(buffer, unit)
            units: dict[str, Unit | str] = {realm.boundary.real_path(unit.path): unit}
            async for path in each_paced(await self._neighbours(unit, realm) if is_whole else []):
                if path not in units and (unit.rules.has_imports or self._seems_to_import(path, unit)):
                    units[path] = await self.unit_at(path, realm)
            links: dict[Unit, list[Link]] = {}
            while pending := [each for each in units.values() if isinstance(each, Unit) and each not in links]:
                async for each in each_paced(pending):
                    links[each] = await self._follow(each, realm, units) if is_whole or each is unit else []
            if changes == self.changes:
                files = [Linked(each, links[each], units.__getitem__) for each in links]
                return Workspace(files, {path: it for path, it in units.items() if isinstance(it, str)}), files[0]

    async def _follow(self, unit: Unit, realm: Realm, units: dict[str, Unit | str]) -> list[Link]:
        links = realm.boundary.links(unit)
        async for link in each_paced(links):
            if link.path and link.path not in units:
                units[link.path] = await self.unit_at(link.path, realm)
        return links

    async def _neighbours(self, unit: Unit, realm: Realm) -> list[str]:
        """The real paths of the files in the same language and workspace, and of those beside what a file imports."""
        if realm.choice is None or realm.choice.is_bundled:
            return []
        boundary, project = realm.boundary, self.project()
        listed = await paced(sources_under(boundary.folder, project))
        paths = await paced(boundary.real_path(path) for path, choice in listed if choice == realm.choice)
        near = {boundary.real_path(unit.path), *(link.path for link in boundary.links(unit) if link.path)}
        unlisted = [boundary.as_named(path) for path in near.difference(paths) if boundary.holds(path)]
        paths += map(boundary.real_path, await paced(sources_beside(unlisted, boundary.folder, project)))
        paths += [path for path, each in self._open.items() if each.is_source and each.grammar == realm.choice]
        return list(filter(boundary.holds, paths))

    def _seems_to_import(self, real_path: str, unit: Unit) -> bool:
        buffer = self._open.get(real_path)
        with contextlib.suppress(OSError):
            return seems_to_import(str(buffer.text) if buffer else text_on_disk(real_path), unit.path)
        return False


def _making_unit(buffer: Buffer, survey: Survey) -> Iterator[None]:
    yield from survey.steps()
    unit = Unit(buffer.path, survey.document, survey.conventions.names, survey.symbols)
    yield from unit.steps()
    buffer.unit = buffer.unit or unit


def _until_edited(buffer: Buffer, survey: Survey, steps: Iterator[None]) -> Iterator[None]:
    """Whoever asks may be serving another file, and is then not cancelled by an edit to this one."""
    for _ in steps:
        yield
        if buffer.survey is not survey:
            return
