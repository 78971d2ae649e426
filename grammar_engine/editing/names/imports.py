"""From the strings in a file to the files that they name, and to the definitions there."""

import os
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from grammar_engine.editing.names.lookups import providers, without_one_provider
from grammar_engine.editing.names.scopes import NameUse
from grammar_engine.editing.names.units import Unit
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.wording import closest, quoted

_CLOSERS = {'"': '"', "'": "'", "`": "`", "<": ">"}


class Link(NamedTuple):
    """One import."""

    span: Span
    written: str
    tried: tuple[str, ...]
    """The real paths at which a change could change it."""
    path: str | None
    """The real path of its file."""
    problem: str = ""


class Boundary:
    """The folder that imports may not leave. It remembers what it saw of the disk: make a new one when that changes."""

    def __init__(self, folder: str, exists: Callable[[str], bool] = os.path.isfile) -> None:
        self.folder = folder
        self._inside = os.path.join(os.path.realpath(folder), "")
        self._exists = exists
        self._real_folders: dict[str, str] = {}
        self._found: dict[tuple[str, str, str], tuple[tuple[str, ...], str | None, str]] = {}

    def real_path(self, path: str) -> str:
        folder, name = os.path.split(path)
        if folder not in self._real_folders:
            self._real_folders[folder] = os.path.realpath(folder)
        is_plain = name not in ("", ".", "..") and not os.path.islink(path)
        return os.path.join(self._real_folders[folder], name) if is_plain else os.path.realpath(path)

    def holds(self, real_path: str) -> bool:
        return real_path.startswith(self._inside)

    def as_named(self, real_path: str) -> str:
        """By way of the folder as it was given, which may be a link."""
        return os.path.join(self.folder, real_path.removeprefix(self._inside))

    def links(self, unit: Unit) -> list[Link]:
        """A file's imports mean the same, by whichever link it was reached."""
        path = self.real_path(unit.path) if unit.imports else unit.path
        path = path if self.holds(path) else unit.path
        found, folder, extension = [], os.path.dirname(path), os.path.splitext(path)[1]
        for start, text in unit.imports:
            is_quoted = len(text) > 1 and _CLOSERS.get(text[0]) == text[-1]
            key = (folder, text[1:-1] if is_quoted else text, extension)
            if key not in self._found:
                self._found[key] = self._find(*key)
            found.append(Link(Span(unit.path, start, start + len(text)), key[1], *self._found[key]))
        return found

    def _find(self, folder: str, written: str, extension: str) -> tuple[tuple[str, ...], str | None, str]:
        # Even a look at a path on another machine would connect to it.
        if not written or not written.isprintable() or written.replace("\\", "/").startswith("//"):
            return (), None, f"{quoted(written)} is no path of a file in the workspace"
        path, tried = os.path.join(folder, written), []
        for each in (path,) if written.endswith(extension) else (path, path + extension):
            tried.append(self.real_path(each))
            if not self.holds(tried[-1]):
                return (), None, f"{quoted(written)} is outside the workspace, so it is not read"
            if self._exists(tried[-1]):
                return tuple(tried), tried[-1], ""
        return tuple(tried), None, f"cannot find the file {quoted(written)}{_advice(tried[0], written)}"


def _advice(real_path: str, written: str) -> str:
    if os.path.isdir(real_path):
        return "; that is a folder"
    try:
        names = os.listdir(os.path.dirname(real_path))
    except OSError:
        names = []
    folder, (stem, extension) = os.path.dirname(written), os.path.splitext(os.path.basename(written))
    stems = [name.removesuffix(extension) for name in sorted(names) if name.endswith(extension)]
    if match := closest(stem, stems):
        return f"; did you mean {quoted(f'{folder}/{match}{extension}' if folder else match + extension)}?"
    return "; paths are relative to this file"


class Linked:
    """A file together with those that it imports."""

    def __init__(self, unit: Unit, links: list[Link], unit_at: Callable[[str], Unit | str]) -> None:
        """`unit_at` gives a file by its real path, or the reason that it cannot be read."""
        self.unit = unit
        self.links: list[Link] = []
        self.link_to: dict[Unit, Link] = {}
        for link in links:
            found = unit_at(link.path) if link.path else unit
            if isinstance(found, str):
                self.links.append(link._replace(path=None, problem=f"cannot read {quoted(link.written)}: {found}"))
                continue
            self.links.append(link)
            self.link_to.setdefault(found, link)
        self.imported = [each for each in self.link_to if each is not unit]
        self.tables = [each.exports for each in self.imported]

    @cached_property
    def unprovided(self) -> list[NameUse]:
        """The uses that the file leaves unresolved, and for which no import or more than one has a definition."""
        return sorted(without_one_provider(self.unit.unresolved, self.tables), key=lambda use: use.start)

    def imported_for(self, use: NameUse) -> list[tuple[Unit, NameUse]]:
        """For a use that its own file does not resolve: the first definition in each file that has one."""
        units = (self.imported[index] for index in providers(use, self.tables))
        return [(unit, _first_for(use, unit)) for unit in units]

    def definitions_for(self, mention: NameUse) -> list[tuple[Unit, NameUse]]:
        """Several if imports compete, and none for a name that is undefined or built in."""
        symbol = self.unit.table.resolve(mention)
        if isinstance(symbol, NameUse):
            return [(self.unit, symbol)]
        own = self.unit.table.top.globals.get(symbol)
        return self.imported_for(mention) or ([(self.unit, own)] if own and own.is_among(mention.expects) else [])

    def name_of(self, unit: Unit) -> str:
        """For messages: its path from this file."""
        folder = os.path.realpath(os.path.dirname(self.unit.path))
        return quoted(os.path.relpath(os.path.realpath(unit.path), folder).replace(os.sep, "/"))


def _first_for(use: NameUse, unit: Unit) -> NameUse:
    fitting = [each for each in unit.exports[use.key] if each.is_among(use.expects)]
    return (max if unit.rules.naming.redeclares else min)(fitting, key=lambda each: each.start)
