"""The definitions in the whole workspace that match a query."""

import os
from collections.abc import AsyncIterator, Container, Iterator

from grammar_engine.editing.names.scopes import NameUse
from grammar_engine.editing.names.units import Unit
from grammar_engine.edits.answers import OutlineItem
from parsewright.lsp.features import structure
from parsewright.lsp.state.names.closed import sources_under
from parsewright.lsp.state.names.index import Realm
from parsewright.lsp.state.session import Session
from parsewright.lsp.wire.pacing import each_paced, paced
from parsewright.lsp.wire.protocol import Value

MAX_SYMBOLS = 1000

_Match = tuple[int, Unit, NameUse]


async def workspace_symbols(session: Session, query: str, known_kinds: Container[int]) -> list[Value]:
    """The closest matches come first."""
    while True:
        changes, units = session.names.changes, list(dict.fromkeys([unit async for unit in _units(session)]))
        matches = await paced(_matches(session, changes, units, query.casefold()))
        if changes == session.names.changes:
            break
    locator, values = session.locator(), []
    for _, unit, definition in sorted(matches, key=lambda match: match[0])[:MAX_SYMBOLS]:
        place = (definition.start, definition.end)
        item = OutlineItem(" ".join(definition.label.split()), definition.kind or "variable", place, place)
        owner = definition.home.named_by
        for value in filter(None, structure.symbols(unit.document.source, [item], locator.uri(unit.path), known_kinds)):
            values.append(value | {"containerName": owner.spelling} if owner else value)
    return values


async def _units(session: Session) -> AsyncIterator[Unit]:
    """Of the open files, and of all those in a language of the user's own."""
    index, folders = session.names, set(session.names.folders())
    for buffer in list(session.buffers.values()):
        if buffer.is_source and (unit := await index.own(buffer)):
            folders |= {index.root_of(buffer.path)} if unit.rules.has_imports else set()
            yield unit
    for folder in sorted(folders):
        if any(folder.startswith(os.path.join(other, "")) for other in folders - {folder}):
            continue
        boundary, languages = index.boundary(folder), {}
        async for path, choice in each_paced(await paced(sources_under(folder, index.project()))):
            if choice not in languages:
                languages[choice] = await session.language_for(choice)
            language, real_path = languages[choice], boundary.real_path(path)
            if language and language.naming and boundary.holds(real_path):
                found = await index.unit_at(real_path, Realm(boundary, choice, language))
                if isinstance(found, Unit):
                    yield found


def _matches(session: Session, changes: int, units: list[Unit], query: str) -> Iterator[_Match | None]:
    for unit in units:
        for each in unit.table.definition_steps():
            rank = _rank(query, each.label.casefold()) if each and each.kind not in ("parameter", "label") else None
            yield None if each is None or rank is None else (rank, unit, each)
            if changes != session.names.changes:
                return


def _rank(query: str, name: str) -> int | None:
    """None unless the name has the letters of the query in their order."""
    letters = iter(name)
    if not all(letter in letters for letter in query):
        return None
    return [name == query, name.startswith(query), query in name, True].index(True)
