"""Gathers the C of a flex file and of the headers beside it."""

import os
from contextlib import suppress

from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.grammar.lexer_model import Value
from grammar_engine.readers.files import extension_of
from grammar_engine.readers.flex.c.expressions import Expressions, Node, UnreadableError
from grammar_engine.readers.flex.c.macros import Macros
from grammar_engine.readers.flex.c.meanings import SCANNER_CALLS, SCANNER_VALUES, STANDARD_CONSTANTS, Meanings
from grammar_engine.readers.flex.c.statements import Declarations, Statements
from grammar_engine.readers.flex.layout import Sections
from grammar_engine.readers.reading import Reading

_HEADER_EXTENSIONS = (".h", ".hh", ".hpp", ".hxx", ".h++", ".inc", ".def")
_MAX_HEADERS = 30
_MAX_HEADER_CHARACTERS = 500_000
_FOLDERS_ABOVE = ("", "..", "include", "../include")


class Code:
    """`kept` are the names of the tokens and start conditions, which no macro may hide."""

    def __init__(self, reading: Reading, sections: Sections, kept: set[str], grammar_path: str) -> None:
        self._reading = reading
        self._folders = [os.path.dirname(grammar_path), os.path.dirname(sections.path)]
        self._headers: set[str] = set()
        self._room = _MAX_HEADER_CHARACTERS
        self._count = 0
        self.declared = Declarations()
        kept = {*kept, *SCANNER_CALLS, *SCANNER_VALUES, *STANDARD_CONSTANTS, "yyerror", "YY_BREAK", "YY_FATAL_ERROR"}
        self._macros = Macros(kept, self._include, _value_of)
        Statements(self._macros.declarations("\n".join(sections.code)), self.declared, None).all()
        self.prologue = Statements(self._macros.declarations("\n".join(sections.prologue)), self.declared, "").all()
        """The code before the first rule, which flex runs for each token."""
        self._action_macros = self._macros.copy()
        Statements(self._macros.declarations(sections.epilogue), self.declared, None).all()

    def action(self, text: str, others_are_defined: bool) -> Node:
        self._count += 1
        tokens = self._action_macros.action(f"YY_USER_ACTION;\n{text}", others_are_defined)
        return Statements(tokens, self.declared, f"action {self._count}").all()

    def has_other_branch(self, action: str) -> bool:
        return self._action_macros.action(action, False) != self._action_macros.action(action, True)

    def _include(self, name: str) -> list[str]:
        """A header that Bison has written only repeats the grammar."""
        path = self._find(name)
        if path is None or path in self._headers or len(self._headers) >= _MAX_HEADERS:
            return []
        self._headers.add(path)
        try:
            text = self._reading.files.read_input(path).text
            if len(text) > self._room or "A Bison parser" in text[:200]:
                return []
            text = self._reading.load(path)
        except (OSError, GrammarError):
            return []
        self._room -= len(text)
        self._folders.append(os.path.dirname(path))
        tokens = self._macros.declarations(text)
        self._folders.pop()
        return tokens

    def _find(self, name: str) -> str | None:
        if os.path.isabs(name) or "\0" in name or extension_of(name) not in _HEADER_EXTENSIONS:
            return None
        folders = [os.path.join(folder, above) for above in _FOLDERS_ABOVE for folder in reversed(self._folders)]
        paths = (os.path.normpath(os.path.join(folder, name)) for folder in dict.fromkeys(folders))
        return next(filter(self._reading.files.exists, paths), None)


def _value_of(tokens: list[str]) -> Value:
    with suppress(UnreadableError):
        return Meanings(Declarations(), {}, [], set()).evaluate(Expressions(tokens).expression())
    return None
