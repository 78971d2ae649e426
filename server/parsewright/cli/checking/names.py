"""The names in source files. Each file is parsed once, however many import it."""

import os
from functools import partial

from grammar_engine.editing.names.imports import Boundary, Linked
from grammar_engine.editing.names.problems import name_problems
from grammar_engine.editing.names.units import Unit
from grammar_engine.editing.survey import conventions_of
from grammar_engine.grammar.diagnostics import Diagnostic, in_order
from grammar_engine.syntax.language import Language
from parsewright.cli.inputs import Inputs
from parsewright.sources import reason_of, workspace_of


class NameCheck:
    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._boundaries: dict[str, Boundary] = {}
        self._by_folder: dict[str, Boundary] = {}
        self._read: dict[tuple[str, Language], tuple[Unit, list[Diagnostic]]] = {}
        """By real path, with the syntax errors."""

    def check(self, path: str, language: Language) -> None:
        """Reports all the errors of a file. Raises OSError."""
        boundary = self._boundary(path)
        key = (boundary.real_path(path), language)
        if key not in self._read or self._read[key][0].path != path:
            self._load(path, key)
        unit, found = self._read[key] if conventions_of(language).names.has_imports else self._read.pop(key)
        if not any(each.code == "encoding" for each in found):
            linked = Linked(unit, boundary.links(unit), partial(self._imported, language))
            if problems := list(filter(None, name_problems(linked))):
                found = in_order(found + problems)
        self._inputs.report_in(path, unit.document, found)

    def _boundary(self, path: str) -> Boundary:
        folder = os.path.dirname(path)
        if folder not in self._by_folder:
            root = workspace_of(path, self._inputs.project, [os.getcwd()])
            self._by_folder[folder] = self._boundaries.setdefault(root, Boundary(root))
        return self._by_folder[folder]

    def _imported(self, language: Language, path: str) -> Unit | str:
        try:
            if (path, language) not in self._read:
                self._load(path, (path, language))
        except OSError as problem:
            return reason_of(problem)
        return self._read[path, language][0]

    def _load(self, path: str, key: tuple[str, Language]) -> None:
        document, found = self._inputs.parsed(path, key[1])
        self._read[key] = Unit.of(path, document, conventions_of(key[1]).names), found
