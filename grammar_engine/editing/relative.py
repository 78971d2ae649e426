"""Highlights as editors take them: a line at a time, each placed by a move from the one before."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.editing.styles import HighlightRun
from grammar_engine.integers import to_i64
from grammar_engine.syntax.text import Measure

Move = tuple[int, int]
"""Lines down, and then columns to the right; those count from the margin after a line break."""

_NUMERALS: Final = [f",{number}" for number in range(256)]


@final
class RelativeHighlights:
    """Each has five numbers: the two of its move, its length, its style, and whether it is a definition."""

    def __init__(self, text: str, measure: Measure, run: HighlightRun) -> None:
        """The text goes on for one character, which may be the second half of a line break."""
        self._text = text
        self._measure = None if text.isascii() else measure
        self._has_returns = "\r" in text
        self._line_end: i64 = self._line_end_from(0)
        self._position: i64 = 0
        self.head: Move = (0, 0)
        """To the first one."""
        self.numerals: list[str] = []
        """All other numbers, each after a comma."""
        numbers = run.numbers
        index: i64 = 0
        while index < len(numbers):
            self._add(to_i64(numbers[index]), to_i64(numbers[index + 1]), to_i64(numbers[index + 2]))
            index += 3
        lines, columns = self._move_to(run.length)
        self.tail: Move = (lines, columns)
        """From the start of the last one, or of a run that has none, to the end."""

    def _add(self, start: i64, end: i64, code: i64) -> None:
        while start < end:
            if ord(self._text[start]) in (10, 13):
                start += 1
                continue
            lines, columns = self._move_to(start)
            if self.numerals:
                self._write(lines)
                self._write(columns)
            else:
                self.head = (lines, columns)
            stop = min(end, self._line_end)
            self._write(self._width(start, stop))
            self._write(code >> 1)
            self._write(code & 1)
            start = stop

    def _write(self, number: i64) -> None:
        self.numerals.append(_NUMERALS[number] if number < len(_NUMERALS) else f",{number}")

    def _move_to(self, offset: i64) -> tuple[i64, i64]:
        lines: i64 = 0
        start, self._position = self._position, offset
        while self._line_end < offset:
            after = self._line_end + 1
            if self._has_returns and self._text[self._line_end : after + 1] == "\r\n":
                self._line_end = after
            else:
                lines, start, self._line_end = lines + 1, after, self._line_end_from(after)
        return lines, self._width(start, offset)

    def _line_end_from(self, offset: i64) -> i64:
        text = self._text
        end: i64 = text.find("\n", offset)
        end = len(text) if end < 0 else end
        carriage_return: i64 = text.find("\r", offset, end) if self._has_returns else -1
        return end if carriage_return < 0 else carriage_return

    def _width(self, start: i64, end: i64) -> i64:
        measure = self._measure
        return end - start if measure is None else measure(self._text[start:end])
