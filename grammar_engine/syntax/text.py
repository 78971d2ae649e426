"""Text as a balanced tree of short strings, so that an edit or a line lookup costs O(log n).

No chunk ends between a CR and its LF.
"""

from bisect import bisect_right
from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.lines import LINE_BREAK
from grammar_engine.lexer.source import Source

Measure = Callable[[str], int]
"""The size of a string in the units that columns are counted in."""

_CHUNK: Final = 1024


class _Rope:
    def __init__(self, length: i64, breaks: i64, units: i64, height: i64) -> None:
        self.length = length
        self.breaks = breaks
        self.units = units
        self.height = height


@final
class _Chunk(_Rope):
    def __init__(self, text: str, measure: Measure) -> None:
        super().__init__(len(text), _count_breaks(text), measure(text), 0)
        self.text = text
        self._measure = measure
        self._line_starts: list[int] | None = None

    def line_starts(self) -> list[int]:
        """After each of its line breaks."""
        if self._line_starts is None:
            self._line_starts = [found.end() for found in LINE_BREAK.finditer(self.text)] if self.breaks else []
        return self._line_starts

    def units_before(self, index: i64) -> i64:
        return min(index, self.length) if self.units == self.length else self._measure(self.text[:index])


@final
class _Pair(_Rope):
    def __init__(self, left: _Rope, right: _Rope) -> None:
        height = max(left.height, right.height) + 1
        super().__init__(left.length + right.length, left.breaks + right.breaks, left.units + right.units, height)
        self.left = left
        self.right = right


@final
class _Place:
    """A chunk, and the totals of all that come before it."""

    def __init__(self, rope: _Rope, offset: i64, line: i64, units: i64) -> None:
        """Finds the chunk that holds the offset, the end of the line or the unit; pass -1 for the other two."""
        self.start: i64 = 0
        self.breaks: i64 = 0
        self.units: i64 = 0
        while isinstance(rope, _Pair):
            left = rope.left
            is_past = offset >= self.start + left.length or line >= self.breaks + left.breaks
            if is_past or units >= self.units + left.units:
                self.start += left.length
                self.breaks += left.breaks
                self.units += left.units
                rope = rope.right
            else:
                rope = left
        assert isinstance(rope, _Chunk)
        self.chunk = rope


@final
class Text(Source):
    """Offsets are in code points; lines and columns count from 0."""

    def __init__(self, text: str, measure: Measure = len) -> None:
        super().__init__(len(text))
        self._measure = measure
        self._root = self._build(text)
        self._latest: _Place | None = None

    def __str__(self) -> str:
        return self.slice(0, self.length)

    def copy(self) -> "Text":
        """In constant time, as an edit changes no node of a rope."""
        twin = Text("", self._measure)
        twin._root, twin.length = self._root, self.length
        return twin

    def chunk_at(self, offset: i64) -> tuple[str, i64]:
        place = self._place_of(offset)
        return place.chunk.text, place.start

    def slice(self, start: i64, end: i64) -> str:
        end = min(end, self.length)
        if start >= end:
            return ""
        place = self._place_of(start)
        if end <= place.start + place.chunk.length:
            return place.chunk.text[start - place.start : end - place.start]
        pieces: list[str] = []
        while start < end:
            chunk, base = self.chunk_at(start)
            pieces.append(chunk[start - base : end - base])
            start = base + len(chunk)
        return "".join(pieces)

    def replace(self, start: i64, end: i64, new: str) -> None:
        # One unchanged character on each side comes along, in case the edit joins a CR to an LF.
        first, low = self.chunk_at(max(start - 1, 0))
        last, last_start = self.chunk_at(end)
        middle = self._build(first[: start - low] + new + last[end - last_start :])
        self._root = _splice(self._root, low, last_start + len(last), middle)
        self.length, self._latest = self._root.length, None

    def line_start(self, line: i64) -> i64:
        """The end of the text if there is no such line."""
        return self._line_break(line - 1)[1] if line > 0 else 0

    def line_end(self, line: i64) -> i64:
        """Before its line break."""
        return self._line_break(line)[0]

    def line_of(self, offset: i64) -> i64:
        place = self._place_of(offset)
        return place.breaks + bisect_right(place.chunk.line_starts(), int(offset - place.start))

    def position(self, offset: i64) -> tuple[int, int]:
        place = self._place_of(offset)
        chunk, starts = place.chunk, place.chunk.line_starts()
        count = bisect_right(starts, int(offset - place.start))
        units = chunk.units_before(offset - place.start)
        if count:
            units -= chunk.units_before(starts[count - 1])
        else:
            units += place.units - self._units_before(self.line_start(place.breaks))
        return int(place.breaks) + count, int(units)

    def editor_position(self, offset: i64) -> tuple[int, int]:
        """For an editor, none lies past the end, or between a CR and its LF."""
        offset = min(offset, self.length)
        return self.position(offset - int(self.splits_crlf(offset)))

    def splits_crlf(self, offset: i64) -> bool:
        return offset > 0 and self.slice(offset - 1, offset + 1) == "\r\n"

    def offset(self, line: i64, column: i64) -> i64:
        """A column past the end of its line means that end; one inside a character means its start."""
        units = self._units_before(self.line_start(line)) + column
        place = _Place(self._root, -1, -1, units)
        low: i64 = 0
        high: i64 = place.chunk.length
        while low < high:
            middle = (low + high + 1) // 2
            if place.chunk.units_before(middle) <= units - place.units:
                low = middle
            else:
                high = middle - 1
        return min(place.start + low, self.line_end(line))

    def _place_of(self, offset: i64) -> _Place:
        """Most questions are about the same chunk as the one before."""
        place = self._latest
        if place is None or not place.start <= offset < place.start + place.chunk.length:
            place = self._latest = _Place(self._root, offset, -1, -1)
        return place

    def _units_before(self, offset: i64) -> i64:
        place = self._place_of(offset)
        return place.units + place.chunk.units_before(offset - place.start)

    def _line_break(self, line: i64) -> tuple[i64, i64]:
        if line >= self._root.breaks:
            return self.length, self.length
        place = _Place(self._root, -1, line, -1)
        end: i64 = place.chunk.line_starts()[line - place.breaks]
        is_pair = end > 1 and place.chunk.text[end - 2 : end] == "\r\n"
        return place.start + end - 1 - int(is_pair), place.start + end

    def _build(self, text: str) -> _Rope:
        chunks: list[_Rope] = []
        start = 0
        while len(text) - start > 2 * _CHUNK:
            end = start + _CHUNK + (text[start + _CHUNK - 1 : start + _CHUNK + 1] == "\r\n")
            chunks.append(_Chunk(text[start:end], self._measure))
            start = end
        chunks.append(_Chunk(text[start:], self._measure))
        return _balanced(chunks, 0, len(chunks))


def _count_breaks(text: str) -> int:
    return text.count("\n") + (text.count("\r") - text.count("\r\n") if "\r" in text else 0)


def _balanced(chunks: list[_Rope], low: int, high: int) -> _Rope:
    if high - low == 1:
        return chunks[low]
    middle = (low + high) // 2
    return _Pair(_balanced(chunks, low, middle), _balanced(chunks, middle, high))


def _splice(rope: _Rope, start: i64, end: i64, new: _Rope) -> _Rope:
    """Replaces whole chunks."""
    if not isinstance(rope, _Pair) or (start == 0 and end == rope.length):
        return new
    middle = rope.left.length
    if end <= middle:
        return _join(_splice(rope.left, start, end, new), rope.right)
    if start >= middle:
        return _join(rope.left, _splice(rope.right, start - middle, end - middle, new))
    return _join(_splice(rope.left, start, middle, new), _splice(rope.right, 0, end - middle, _Chunk("", len)))


def _join(left: _Rope, right: _Rope) -> _Rope:
    """Concatenates two AVL trees of any heights."""
    if not left.length or not right.length:
        return left if left.length else right
    if isinstance(left, _Pair) and left.height > right.height + 1:
        return _rotated(left.left, _join(left.right, right))
    if isinstance(right, _Pair) and right.height > left.height + 1:
        return _rotated(_join(left, right.left), right.right)
    return _Pair(left, right)


def _rotated(left: _Rope, right: _Rope) -> _Rope:
    """Pairs two trees whose heights differ by two at most."""
    if isinstance(left, _Pair) and left.height > right.height + 1:
        inner = left.right
        if isinstance(inner, _Pair) and inner.height > left.left.height:
            return _Pair(_Pair(left.left, inner.left), _Pair(inner.right, right))
        return _Pair(left.left, _Pair(inner, right))
    if isinstance(right, _Pair) and right.height > left.height + 1:
        inner = right.left
        if isinstance(inner, _Pair) and inner.height > right.right.height:
            return _Pair(_Pair(left, inner.left), _Pair(inner.right, right.right))
        return _Pair(_Pair(left, inner), right.right)
    return _Pair(left, right)
