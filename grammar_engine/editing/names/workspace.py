"""References and rename across the files of one language."""

import os
import re
from collections.abc import Iterator

from grammar_engine.editing.names.imports import Linked
from grammar_engine.editing.names.lookups import providers
from grammar_engine.editing.names.renaming import renamed, to_rename
from grammar_engine.editing.names.rereading import misreading_steps
from grammar_engine.editing.names.scopes import LEXICAL, Key, NameUse
from grammar_engine.editing.names.units import Unit
from grammar_engine.edits.answers import RenameError
from grammar_engine.grammar.wording import listed, quoted

Located = tuple[Unit, NameUse]


def is_shared(linked: Linked, mention: NameUse) -> bool:
    """Whether other files could refer to the same as a name."""
    return any(each in unit.exports.get((LEXICAL, each.key[1]), ()) for unit, each in linked.definitions_for(mention))


def seems_to_import(text: str, path: str) -> bool:
    """For a language whose settings do not say what an import is."""
    stem = re.escape(os.path.splitext(os.path.basename(path))[0])
    return bool(re.search(rf"""["'/<]{stem}(\.\w+)?["'>]|\b(?i:import|include|require|uses?|from) +{stem}\b""", text))


def definition_to_rename(linked: Linked, offset: int) -> tuple[NameUse, Located]:
    """The name at an offset, and its definition. Raises RenameError."""
    unit = linked.unit
    mention = unit.table.mention_at(offset)
    definitions = linked.definitions_for(mention) if mention else []
    if mention and len(definitions) > 1:
        files = listed([linked.name_of(each) for each, _ in definitions], "and")
        raise RenameError(f"{quoted(mention.spelling)} is defined in {files}. Rename one of those definitions.")
    if mention and definitions and definitions[0][0] is not unit:
        return mention, definitions[0]
    mention, _ = to_rename(unit.rules, unit.table, offset)
    return mention, (unit, mention)


def rereading_steps(viewer: Linked, found: list[Located], name: str) -> Iterator[None]:
    """Parses each file as it would be after a rename. Raises RenameError."""
    by_unit: dict[Unit, list[NameUse]] = {}
    for unit, mention in found:
        by_unit.setdefault(unit, []).append(mention)
    for unit, mentions in by_unit.items():
        for line in misreading_steps(unit, mentions, name):
            if line is not None:
                place = f"line {line}" if unit is viewer.unit else f"line {line} of {viewer.name_of(unit)}"
                raise RenameError(f"The grammar would not read {quoted(name)} as that name on {place}.")
            yield


class Workspace:
    """Some files, and all that they import."""

    def __init__(self, files: list[Linked], unreadable: dict[str, str] | None = None) -> None:
        """The files that could not be read come by path, with the reason."""
        self._files = {each.unit: each for each in files}
        self._unreadable = unreadable or {}
        self._importers: dict[Unit, list[Linked]] = {}
        for linked in files:
            for unit in linked.imported:
                self._importers.setdefault(unit, []).append(linked)

    def occurrences(self, linked: Linked, mention: NameUse) -> list[Located]:
        found: dict[NameUse, Unit] = {}
        for unit, definition in linked.definitions_for(mention) or [(linked.unit, mention)]:
            found |= dict.fromkeys(filter(None, unit.table.alike(definition)), unit)
        self._add_imported_uses(found, mention.key)
        return [(unit, each) for each, unit in found.items()]

    def renamed(self, linked: Linked, offset: int, name: str) -> list[Located]:
        """The tokens to replace. Raises RenameError."""
        _, (home, definition) = definition_to_rename(linked, offset)
        try:
            own = renamed(home.document, home.rules, home.table, definition.start, name, self._files[home].tables)
        except RenameError as reason:
            raise reason if home is linked.unit else RenameError(f"In {linked.name_of(home)}: {reason}") from None
        found = dict.fromkeys(own, home)
        if is_shared(self._files[home], definition):
            self._add_imported_uses(found, definition.key)
            kinds = [each for each in found if each.kind]
            new = (LEXICAL, home.rules.folded(name))
            for path, cause in self._unreadable.items():
                raise RenameError(f"{quoted(os.path.basename(path))} may use this name, but cannot be read: {cause}.")
            reaching = self._reaching(home)
            for other in self._files.values():
                if other.unit is not home:
                    self._check_doubts(other, found, kinds[0], other.unit in reaching, linked)
            for other in self._importers.get(home, ()) if new != definition.key else ():
                if clash := next(_clashes(other, found, kinds[0], new), None):
                    place = f"line {other.unit.line_of(clash.start)} of {linked.name_of(other.unit)}"
                    raise RenameError(f"That would clash with another {quoted(name)}, on {place}.")
        return [(unit, each) for each, unit in found.items()]

    def _add_imported_uses(self, found: dict[NameUse, Unit], key: Key) -> None:
        """A file that assigns to an imported global hands it on to those that import it."""
        pending = list(dict.fromkeys(found.values()))
        while pending:
            for other in self._importers.get(pending.pop(), ()):
                for use in other.unit.unresolved:
                    if use.key == key and use not in found and any(it in found for _, it in other.imported_for(use)):
                        found[use] = other.unit
                        pending += [other.unit] if use.is_global else []

    def _reaching(self, home: Unit) -> set[Unit]:
        """The files that import one, directly or not."""
        found: set[Unit] = set()
        pending = [home]
        while pending:
            new = {each.unit for each in self._importers.get(pending.pop(), ())} - found
            found |= new
            pending += new
        return found

    def _check_doubts(
        self, other: Linked, found: dict[NameUse, Unit], definition: NameUse, is_near: bool, viewer: Linked
    ) -> None:
        """Refuses if another file may mean the definition in a place that would be left as it is."""
        unit, home, name = other.unit, found[definition], quoted(definition.spelling)
        if not unit.rules.has_imports:
            is_near = seems_to_import(unit.document.text, home.path)
        text = unit.document.text if unit.first_error is not None else ""
        if definition.key[1] in unit.rules.folded(text) and (is_near or seems_to_import(text, home.path)):
            place = f"line {unit.line_of(unit.first_error or 0)} of {viewer.name_of(unit)}"
            raise RenameError(f"Mend the syntax error on {place} first: it may hide a use of {name}.")
        broken = next((link for link in other.links if link.problem), None)
        for use in unit.unresolved if is_near or broken else ():
            if use.key != definition.key or not definition.is_among(use.expects):
                continue
            meanings = other.definitions_for(use)
            if len(meanings) > 1 and use in found:
                cause = "another import defines it too. Take out one of the two first"
            elif meanings or providers(use, [unit.rules.builtin]):
                continue
            elif not unit.rules.has_imports:
                cause = "nothing joins the two files. Add `imports` to the `names` table"
            elif broken and not is_near:
                cause = f"the import of {quoted(broken.written)} there fails. Mend that first"
            else:
                cause = f"that file does not import {other.name_of(home)}. Add the import first"
            place = f"line {unit.line_of(use.start)} of {viewer.name_of(unit)}"
            raise RenameError(f"The {name} on {place} may mean this one, but {cause}.")


def _clashes(importer: Linked, found: dict[NameUse, Unit], definition: NameUse, new: Key) -> Iterator[NameUse]:
    """The names that would refer to something else afterwards."""
    unit = importer.unit
    for use in unit.unresolved:
        if use.key == new and definition.is_among(use.expects):
            yield use
        elif use in found:
            own = unit.table.resolve(use, new)
            imported = (each for table in importer.tables for each in table.get(new, ()))
            if isinstance(own, NameUse):
                yield own
            elif any(each.is_among(use.expects) for each in imported):
                yield use
