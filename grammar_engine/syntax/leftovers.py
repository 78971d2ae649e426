"""The old subtrees to the right of the parser, which it may take whole or have taken apart."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.syntax.stack import Stack
from grammar_engine.syntax.tree import NO_NODE, Tree

NEVER: Final = 1 << 40


@final
class Leftovers:
    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._nodes = Stack()
        self._start: i64 = 0
        """Where the next node was in the old text."""
        self._edit_start: i64 = 0
        self._safe_from: i64 = 0
        self._growth: i64 = 0
        self.mode: i64 = 0
        """The scanner's mode before the next node, in the old parse."""
        self.next_offset: i64 = NEVER
        """There is nothing to take before this offset in the new text."""

    def begin(self, offset: i64, edit_start: i64, safe_from: i64, growth: i64) -> None:
        """Old text from `safe_from` on is scanned as before, `growth` characters later."""
        self._start = self.next_offset = offset
        self._edit_start, self._safe_from, self._growth = edit_start, safe_from, growth

    def add(self, first: i64) -> None:
        """Puts a node and its right siblings before the others."""
        nodes = self._nodes
        low = nodes.size
        while first != NO_NODE:
            nodes.push(first)
            first = self._tree.thread(first)
        high = nodes.size - 1
        while low < high:
            nodes.cells[low], nodes.cells[high] = nodes.cells[high], nodes.cells[low]
            low, high = low + 1, high - 1

    def at(self, position: i64) -> i64:
        """The largest subtree that starts at a position in the new text and that the edit left alone, or NO_NODE."""
        tree = self._tree
        while self._nodes.size:
            node = self._nodes.top()
            start, width = self._start, tree.width(node)
            is_intact = start >= self._safe_from or start + width + tree.reach(node) <= self._edit_start
            if start >= self._safe_from:
                start += self._growth
            if tree.is_leaf(node) or not width or (is_intact and start + width <= position):
                self.discard()
            elif not is_intact or start < position:
                self.split()
            else:
                self.next_offset = start
                return node if start == position else NO_NODE
        self.next_offset = NEVER
        return NO_NODE

    def peek(self) -> i64:
        return self._nodes.top()

    def is_unchanged_up_to(self, offset: i64) -> bool:
        """Whether the text from the next node to an offset in the new text is as it was."""
        return self._start >= self._safe_from or offset <= self._edit_start

    def take(self) -> i64:
        node = self._nodes.pop()
        self._start += self._tree.width(node)
        self.mode = self._tree.mode(node)
        return node

    def discard(self) -> None:
        self._tree.free_all(self.take())

    def split(self) -> None:
        node = self._nodes.pop()
        self.add(self._tree.first_child(node))
        self._tree.free_one(node)

    def clear(self) -> None:
        while self._nodes.size:
            self.discard()
        self.next_offset = NEVER
