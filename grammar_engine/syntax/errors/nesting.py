"""Whether, after a mistake, the parser has just those blocks open that the indentation shows."""

import re
from typing import Final, final

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.closers import Closers
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.cursor import path_to_token
from grammar_engine.syntax.parser import Parser

_MARGIN: Final = re.compile(r"^[ \t]*(?=\S)", re.MULTILINE)
_WINDOWS: Final = (1000, 30_000)
"""Characters to look through, first the one and then the other."""
_MAX_LINES_READ: Final = 60
_MAX_COMPARED: Final = 3


@final
class _Line:
    """One that starts with a token."""

    def __init__(self, margin: int, position: int, symbol: int) -> None:
        self.margin = margin
        self.position = position
        """Where the token's padding starts."""
        self.symbol = symbol


@final
class Nesting:
    def __init__(self, parser: Parser, closers: Closers) -> None:
        self._parser = parser
        self._text = parser.text
        self._contexts = parser.contexts
        self._closers = closers

    def in_step_at(self, mistake: int, start: int, end: int) -> int:
        """A line between two offsets with the same blocks open as an equally indented one before a mistake, or -1.

        It must be one that indentation puts outside whatever the mistake's line may have opened.
        """
        text = self._text
        own_start = int(text.line_start(text.line_of(mistake)))
        own = _MARGIN.match(text.slice(own_start, own_start + _WINDOWS[0]))
        start = int(text.line_start(text.line_of(start) + 1))
        for window in _WINDOWS if own else ():
            found = self._in_step_within(own_start, own.end() if own else 0, start, min(end, start + window))
            if found >= 0 or end < start + window:
                return found
        return -1

    def goes_on_level(self, offset: int, end: int) -> bool:
        """Whether another line starts before an end, and is indented no deeper than the one at an offset."""
        start = int(self._text.line_start(self._text.line_of(offset)))
        margins = _MARGIN.findall(self._text.slice(start, min(end, start + _WINDOWS[0])))
        return len(margins) > 1 and len(margins[1]) <= len(margins[0])

    def _in_step_within(self, own_start: int, depth: int, start: int, end: int) -> int:
        has_indentation, has_left = depth > 0, False
        read = compared = 0
        stretch = self._text.slice(start, end)
        for match in _MARGIN.finditer(stretch):
            margin = len(match[0])
            has_indentation = has_indentation or margin > 0
            if margin > depth or not has_indentation:
                continue
            read += 1
            if read > _MAX_LINES_READ or compared == _MAX_COMPARED:
                break
            if (line := self._line_at(start + match.end(), margin)) is None:
                continue
            # Before the line that ends the mistake's block, the same is open as inside that block.
            goes_on = self._goes_on(line)
            ends_block, has_left = goes_on and margin < depth and not has_left, has_left or margin < depth
            is_statement = not goes_on and line.symbol > END and stretch.find("\n", match.end()) >= 0
            model = (
                self._model(own_start, depth if ends_block else margin, depth) if ends_block or is_statement else None
            )
            if model is not None:
                if self._are_alike(line, model):
                    return start + match.end()
                compared += 1
        return -1

    def _model(self, own_start: int, margin: int, depth: int) -> _Line | None:
        """The last statement with a margin before the mistake's line; failing that, its own line."""
        for window in _WINDOWS:
            start = int(self._text.line_start(self._text.line_of(max(0, own_start - window))))
            start = max(start, own_start - 2 * window)
            matches = [each for each in _MARGIN.finditer(self._text.slice(start, own_start)) if len(each[0]) <= margin]
            for match in matches[: -_MAX_LINES_READ - 1 : -1]:
                line = self._line_at(start + match.end(), len(match[0]))
                if line is not None and line.margin < margin:
                    return self._line_at(own_start + depth, depth) if margin == depth else None
                if line is not None and not self._goes_on(line):
                    return line
            if start == 0:
                break
        return self._line_at(own_start + depth, depth) if margin == depth else None

    def _line_at(self, offset: int, margin: int) -> _Line | None:
        tree = self._parser.tree
        path, position = path_to_token(tree, offset)
        is_token = position + tree.padding(path[-1]) == offset
        return _Line(margin, int(position), int(tree.symbol(path[-1]))) if is_token else None

    def _goes_on(self, line: _Line) -> bool:
        """As `end` and `else` do with what an earlier line has opened."""
        return self._contexts.starts_nothing(line.symbol) or self._closers.is_inner(line.symbol)

    def _are_alike(self, line: _Line, model: _Line) -> bool:
        parser, contexts = self._parser, self._contexts
        here, there = [parser.context_after(parser.path_before(each.position)) for each in (line, model)]
        fits = self._goes_on(line) or contexts.advance(here, model.symbol) != REJECTED or model.symbol < END
        return (fits or contexts.advance(there, model.symbol) == REJECTED) and self._needed(here) == self._needed(there)

    def _needed(self, context: int) -> list[int]:
        """Without the item that is needed after a comma."""
        needed = self._contexts.still_needed(context)
        return needed[1:] if needed and not self._closers.is_closer(needed[0]) else needed
