"""Spans as lines and columns, counted from 1 in code points."""

import os
from dataclasses import dataclass

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.syntax.text import Text


@dataclass(frozen=True, slots=True)
class FilePosition:
    path: str
    line: int
    column: int
    end_line: int
    end_column: int


class Places:
    def __init__(self) -> None:
        self.texts: dict[str, Text] = {}
        self._as_typed: dict[str, str] = {}

    def add(self, sources: dict[str, str]) -> None:
        self.texts.update({path: Text(text) for path, text in sources.items() if path not in self.texts})

    def absolute(self, path: str) -> str:
        """Remembers how the user wrote it."""
        self._as_typed.setdefault(os.path.abspath(path), path)
        return os.path.abspath(path)

    def name(self, path: str) -> str:
        return self._as_typed.get(path) or path.removeprefix(os.path.join(os.getcwd(), ""))

    def text(self, path: str) -> Text:
        return self.texts.get(path) or Text("")

    def of(self, span: Span) -> FilePosition:
        text = self.text(span.path)
        (line, column), (end_line, end_column) = (text.position(min(at, text.length)) for at in (span.start, span.end))
        return FilePosition(self.name(span.path), line + 1, column + 1, end_line + 1, end_column + 1)
