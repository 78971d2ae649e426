"""The text of one piece of a document."""

from typing import final

from mypy_extensions import i64

from grammar_engine.syntax.text import Text


@final
class Excerpt:
    """Its offsets count from the start of the piece. It reaches one character past the end, which tells a call."""

    def __init__(self, source: Text, base: i64, length: i64, is_small: bool) -> None:
        self._source = source
        self._base = base
        self._copy = source.slice(base, base + length + 1) if is_small else None

    def slice(self, start: i64, end: i64) -> str:
        copy = self._copy
        return self._source.slice(self._base + start, self._base + end) if copy is None else copy[start:end]

    def has_line_break(self, start: i64, end: i64) -> bool:
        text = self._copy
        if text is None:
            return self._source.line_of(self._base + start) != self._source.line_of(self._base + end)
        return text.find("\n", start, end) >= 0 or text.find("\r", start, end) >= 0
