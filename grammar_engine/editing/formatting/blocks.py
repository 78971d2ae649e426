"""Margins in a language whose blocks are marked by indentation. The blocks are given, so only their step can change."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from grammar_engine.editing.formatting.lines import leaves_of
from grammar_engine.editing.formatting.margins import WIDEST_STEP, Style
from grammar_engine.lexer.lexicon import Layout
from grammar_engine.syntax.view import Node

_MARGIN = re.compile(r"(?:\A|(?<=[\r\n]))[ \t]*+(?=\S)")


@dataclass(slots=True)
class _Block:
    outer: "_Block | None"
    first: int
    """The offset of its first token."""
    last: int
    """That of the last token that begins a statement in it."""
    old: str = ""
    new: str = ""


class Blocks:
    """It is empty until `steps` has run."""

    def __init__(self, layout: Layout, text: str, comment_mark: str | None) -> None:
        self._layout = layout
        self._text = text
        self._comment_mark = comment_mark
        self._blocks = [_Block(None, 0, len(text))]
        self._statements: list[tuple[int, _Block]] = []
        self._leaves: list[Node] = []

    def steps(self, root: Node) -> Iterator[None]:
        layout, block, is_fresh, last = self._layout, self._blocks[0], True, 0
        for leaf in leaves_of(root):
            if leaf.start < leaf.end:
                self._leaves.append(leaf)
            if leaf.kind != "token":
                continue
            if leaf.number == layout.indent:
                block = _Block(block, -1, -1)
                self._blocks.append(block)
            elif leaf.number == layout.dedent:
                block.last, block = last, block.outer or block
            elif leaf.number == layout.newline:
                is_fresh = True
            elif is_fresh:
                is_fresh, last = False, int(leaf.start)
                self._statements.append((last, block))
                block.first = last if block.first < 0 else block.first
            yield

    def margins(self, style: Style | None, start: int, end: int) -> Iterator[tuple[int, int, str]]:
        """The start, end and new text of each. A block moves only if the range touches all its statements."""
        lines = [found.span() for found in _MARGIN.finditer(self._text)]
        starts = [line_start for line_start, _ in lines]
        start = starts[max(0, bisect_right(starts, start) - 1)] if lines else 0
        for block in self._blocks[1:]:
            block.old = self._text[slice(*lines[bisect_right(starts, block.first) - 1])]
        step = (style or self._own_style()).step
        for block in self._blocks:
            is_touched = start <= block.first and self._line_start(block.last) <= end
            block.new = block.outer.new + step if block.outer and is_touched else block.old
        for line_start, head in lines if self._statements else ():
            if self._is_free(line_start, head):
                yield line_start, head, self._margin(self._text[line_start:head], head)

    def _line_start(self, offset: int) -> int:
        while offset and self._text[offset - 1] in " \t":
            offset -= 1
        return offset

    def _own_style(self) -> Style:
        steps = Counter(each.old.removeprefix(each.outer.old) for each in self._blocks if each.outer)
        usual = steps.most_common(1)[0][0] if steps else ""
        if usual == "\t":
            return Style(uses_tabs=True)
        return Style(len(usual)) if 0 < len(usual) <= WIDEST_STEP and "\t" not in usual else Style()

    def _is_free(self, line_start: int, head: int) -> bool:
        """Not inside a string or a comment. A newline token may hold line comments, and others of several lines."""
        index = bisect_right(self._leaves, line_start - 1, key=lambda leaf: leaf.start) - 1
        if index < 0 or not self._text[line_start : self._leaves[index].end].strip():
            return True
        is_comment = bool(self._comment_mark) and self._text.startswith(self._comment_mark or "", head)
        return is_comment and self._leaves[index].number == self._layout.newline

    def _margin(self, old: str, head: int) -> str:
        """A comment stays level with its block. Other lines keep their distance from their statement."""
        index = bisect_right(self._statements, head, key=lambda statement: statement[0]) - 1
        offset, block = self._statements[max(0, index)]
        if offset == head:
            return block.new if block.outer else old
        leaf = self._leaves[bisect_right(self._leaves, head, key=lambda each: each.start) - 1]
        if leaf.kind == "comment" or leaf.number == self._layout.newline:
            below = self._statements[min(index + 1, len(self._statements) - 1)][1]
            if below.old == old:
                return below.new
        while block.outer and not old.startswith(block.old):
            block = block.outer
        return block.new + old.removeprefix(block.old)
