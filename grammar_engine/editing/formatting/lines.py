"""The lines whose indentation may change: those that do not begin inside a token or a comment."""

from bisect import bisect_right
from collections.abc import Container, Iterator
from dataclasses import dataclass

from grammar_engine.editing.formatting.shapes import Shapes
from grammar_engine.syntax.view import Node, preorder


@dataclass(frozen=True, slots=True)
class Line:
    """It runs on through any token that has several lines."""

    start: int
    head: int
    """The offset of its first token or comment."""
    is_comment: bool
    head_end: int


def leaves_of(root: Node) -> Iterator[Node]:
    return (node for node in preorder(root) if node.kind != "rule")


class Lines:
    """It is empty until `steps` has run."""

    def __init__(self, text: str, shapes: Shapes, sealed: Container[int] = ()) -> None:
        """The line breaks at the `sealed` offsets begin no line."""
        self.text = text
        self.all: list[Line] = []
        self.starts: list[int] = []
        """Of all tokens and comments."""
        self.next_token: dict[int, int] = {}
        """For the head of a line that is a comment: the start of the token after it, if there is one."""
        self._shapes = shapes
        self._sealed = sealed
        self._heads: list[int] = []
        self._beginnings: set[int] = set()
        self._endings: set[int] = set()

    def steps(self, root: Node) -> Iterator[None]:
        end, last_token, is_fresh = 0, -1, True
        waiting: list[int] = []
        for start, stop, is_comment in self._extents(root):
            line_start = max(self.text.rfind("\n", end, start), self.text.rfind("\r", end, start)) + 1
            if (line_start and line_start - 1 not in self._sealed) or not self.all:
                self.all.append(Line(line_start, start, is_comment, stop))
                self._heads.append(start)
                self._endings.add(last_token)
                waiting += [start] if is_comment else []
                is_fresh = True
            if not is_comment:
                if is_fresh:
                    self._beginnings.add(start)
                    self.next_token.update(dict.fromkeys(waiting, start))
                last_token, is_fresh, waiting = start, False, []
            self.starts.append(start)
            end = max(end, stop)
            yield

    def index_of(self, offset: int) -> int:
        """Of the line that holds the start of a token; -1 for an offset before all."""
        return bisect_right(self._heads, offset) - 1

    def head_of(self, offset: int) -> int:
        return self._heads[max(0, self.index_of(offset))]

    def begins_line(self, token: int) -> bool:
        """Comments aside."""
        return token in self._beginnings

    def ends_line(self, token: int) -> bool:
        return token in self._endings

    def has_start_within(self, start: int, end: int) -> bool:
        return self.index_of(start) != self.index_of(end)

    def _extents(self, root: Node) -> Iterator[tuple[int, int, bool]]:
        """Without the white space that a comment or a newline token has around it."""
        for leaf in leaves_of(root):
            start, end, is_filler = int(leaf.start), int(leaf.end), self._shapes.is_filler(leaf)
            if is_filler:
                spelling = self.text[start:end]
                start, end = end - len(spelling.lstrip()), start + len(spelling.rstrip())
            if start < end:
                yield start, end, is_filler
