"""From places to the white space at the start of each line."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from grammar_engine.editing.formatting.lines import Line, Lines
from grammar_engine.editing.formatting.rules import MARGIN, Place

WIDEST_STEP = 8
_DEEPEST_CONTINUATION = 4
_LINES_ALIGNED_WITH = 40
# Beyond this, deep nesting would make a text of quadratic size.
_WIDEST_MARGIN = 1000
_DISABLED_CODE = re.compile(r"[^\w\s]+(?:\t|  )")
_BOXED = re.compile(r"[^\r\n]*(?:\r\n?|\n)([ \t]*)\*")


@dataclass(frozen=True, slots=True)
class Style:
    """One level of indentation."""

    width: int = 4
    uses_tabs: bool = False

    @property
    def step(self) -> str:
        return "\t" if self.uses_tabs else " " * self.width


class Margins:
    """Works out new margins from the top down, each from that of an earlier line."""

    def __init__(self, lines: Lines, places: dict[int, Place], style: Style | None) -> None:
        """Without a style, it keeps to the text's own."""
        self._lines = lines
        self._places = [self._place_of(line, places) for line in lines.all]
        self._old = [lines.text[line.start : line.head] for line in lines.all]
        self._tab = WIDEST_STEP
        own = self._usual(steps := self._steps())
        if own and own.uses_tabs:
            own = Style(style.width if style else Style().width, True)
            self._tab = own.width
        elif own is None and style and style.uses_tabs:
            self._tab = style.width
        self._own = own
        self._is_untidy = bool(steps) and own is None
        self.style = style or own or Style()
        self._new_tab = self.style.width if self.style.uses_tabs else WIDEST_STEP
        self._new: list[str] = []

    def margins(self, start: int, end: int) -> Iterator[tuple[Line, str]]:
        """Of the lines that a range touches. The others stay as they are, and these follow them."""
        for index, line in enumerate(self._lines.all):
            if line.start > end:
                return
            following = self._lines.text.find("\n", line.head, start) if line.head < start else -1
            is_free = following < 0 and not self._old[index].strip(" \t") and not self._is_pinned(index)
            self._new.append(self._margin(index)[:_WIDEST_MARGIN] if is_free else self._old[index])
            yield line, self._new[-1]

    def _place_of(self, line: Line, places: dict[int, Place]) -> Place:
        """A comment goes with the code below it, but stays inside a block that ends there."""
        if not line.is_comment:
            return places.get(line.head, MARGIN)
        token = self._lines.next_token.get(line.head, -1)
        place = places.get(token, MARGIN)
        if place.body is None or self._lines.head_of(token) == line.head:
            return place
        return replace(place.body, freedom="deeper", may_be_level=True)

    def _steps(self) -> list[Style]:
        """What the text has, wherever just one level is right."""
        found = []
        for index, (line, place) in enumerate(zip(self._lines.all, self._places, strict=True)):
            if place.levels == 1 and place.freedom == "none" and not line.is_comment and not place.may_be_level:
                outer, own = self._old[self._lines.index_of(place.anchor)], self._old[index]
                found.append(Style(self._width(own) - self._width(outer), own == outer + "\t"))
        return found

    def _usual(self, steps: list[Style]) -> Style | None:
        counts = Counter(step for step in steps if step.width > 0)
        for step, count in counts.most_common(1):
            if step.width <= WIDEST_STEP and 2 * count >= len(steps):
                return step
        return None

    def _margin(self, index: int) -> str:
        place, line = self._places[index], self._lines.all[index]
        anchor = min(self._lines.index_of(place.anchor), index - 1)
        old_base, base = (self._old[anchor], self._new[anchor]) if anchor >= 0 else ("", "")
        usual, offset = base + self.style.step * place.levels, self._width(self._old[index]) - self._width(old_base)
        column = self._new_width(base)
        if line.is_comment and (aligned := self._aligned(index, index - 1, True)) > self._new_width(usual):
            return self._padded(index, base, aligned)
        if place.may_be_level and offset == 0 and self._own:
            return base
        if place.freedom == "none" or offset <= 0 or self._is_untidy:
            return usual
        if self._own is None:
            return self._padded(index, base, column + offset)
        levels, rest = divmod(offset, self._own.width)
        is_whole = not rest and levels <= _DEEPEST_CONTINUATION
        if not (is_whole and levels <= 2) and (aligned := self._aligned(index, anchor, False)) > column:
            return self._padded(index, base, aligned)
        if is_whole:
            return base + self.style.step * levels
        # With tabs of another width, it may well be below something.
        return self._padded(index, base, column + offset) if self._own.uses_tabs and self.style.uses_tabs else usual

    def _aligned(self, index: int, highest: int, only_comments: bool) -> int:
        """If a line begins just below a token of a line above, the column to which that token moves; or else -1."""
        lines, column = self._lines, self._width(self._old[index])
        for above in range(index - 1, max(highest, index - _LINES_ALIGNED_WITH, 0) - 1, -1):
            line, after = lines.all[above], lines.all[above + 1]
            inset = column - self._width(self._old[above])
            offset = line.head + inset
            if inset < 0 or offset >= after.start or lines.starts[bisect_left(lines.starts, offset)] != offset:
                continue
            mark = lines.text[lines.all[index].head : lines.all[index].head + 1]
            if not only_comments or (mark == lines.text[offset] and not mark.isalnum() and self._trails(above, inset)):
                return self._new_width(self._new[above]) + inset
        return -1

    def _trails(self, index: int, inset: int) -> bool:
        """Whether the comment above stands after code, or goes on with one that does."""
        return inset > 0 or self._lines.all[index].is_comment

    def _padded(self, index: int, base: str, column: int) -> str:
        old = self._old[index]
        is_right = self._new_width(old) == column and old.startswith(base) and (self.style.uses_tabs or "\t" not in old)
        inset = column - self._new_width(base)
        if inset in (self.style.width, 2 * self.style.width):
            return base + self.style.step * (inset // self.style.width)
        return old if is_right else base + " " * inset

    def _is_pinned(self, index: int) -> bool:
        """A comment's inside never changes. So it stays above its column of stars, or before the code it turns off."""
        line = self._lines.all[index]
        if not line.is_comment:
            return False
        if line.start == line.head and _DISABLED_CODE.match(self._lines.text, line.head, line.head_end):
            return True
        found = _BOXED.match(self._lines.text, line.head, line.head_end)
        return found is not None and found[1] == self._old[index] + " "

    def _width(self, margin: str) -> int:
        return len(margin.expandtabs(self._tab))

    def _new_width(self, margin: str) -> int:
        return len(margin.expandtabs(self._new_tab))
