"""How far down the stack the choices in a node have read. It is reused wherever the same states lie below it.

A *floor* is the lowest entry that was read. A *peek* is the states from there up to the one that a node starts in,
which the LR parser compares anyway, as one number. A token is never reused, so its peek is only their count.
"""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.syntax.adaptive.pair_table import ABSENT, PairTable
from grammar_engine.syntax.general.entries import Entries
from grammar_engine.syntax.stack import Stack
from grammar_engine.syntax.tree import NO_PEEK, Tree

NO_FLOOR: Final = 1 << 40

_TOO_DEEP: Final = 1
_MAX_LENGTH: Final = 64


@final
class Peeks:
    def __init__(self, entries: Entries, tree: Tree) -> None:
        self._entries = entries
        self._tree = tree
        self._floors = Stack()
        """Pairs of an entry and its floor, for those entries that have one, from the bottom up."""
        self._numbers = PairTable()
        self._rows = Stack()
        """For each peek: the one without its lowest state, that state, and its length."""
        for each in (0, 0, 0, 0, 0, NO_FLOOR):
            self._rows.push(each)

    def clear(self) -> None:
        self._floors.size = 0

    def close(self, node: i64, depth: i64, floor: i64) -> None:
        """For a new node that takes the place of the entries from a depth up."""
        floor = self._merge(depth, floor)
        if floor < depth - 1:
            is_leaf = self._tree.is_leaf(node)
            self._tree.set_peek(node, depth - 1 - floor if is_leaf else self._peek(depth, floor))

    def reopen(self, node: i64, depth: i64) -> None:
        """For an old one."""
        peek = self._tree.peek(node)
        length = peek if self._tree.is_leaf(node) else self._rows.cells[3 * peek + 2]
        self._merge(depth, max(0, depth - 1 - length))

    def of_entry(self, depth: i64) -> i64:
        cells, index = self._floors.cells, self._floors.size
        while index and cells[index - 2] > depth:
            index -= 2
        return self._peek(depth, cells[index - 1]) if index and cells[index - 2] == depth else NO_PEEK

    def matches(self, node: i64, depth: i64) -> bool:
        rows, peek = self._rows.cells, self._tree.peek(node)
        index = depth - 1 - rows[3 * peek + 2]
        while peek != NO_PEEK and index >= 0 and self._state(index) == rows[3 * peek + 1]:
            peek, index = rows[3 * peek], index + 1
        return peek == NO_PEEK

    def bar(self, node: i64) -> None:
        """It will match nowhere."""
        self._tree.set_peek(node, _TOO_DEEP)

    def is_barred(self, node: i64) -> bool:
        return self._tree.peek(node) == _TOO_DEEP

    def _state(self, index: i64) -> i64:
        """With whether the entry above it is empty."""
        return 2 * self._entries.stack.state(index) + int(self._entries.is_empty(index + 1))

    def _merge(self, depth: i64, floor: i64) -> i64:
        floors = self._floors
        while floors.size and floors.cells[floors.size - 2] >= depth:
            floor = min(floor, floors.top())
            floors.size -= 2
        if floor < depth - 1:
            floors.push(depth)
            floors.push(floor)
        return floor

    def _peek(self, depth: i64, floor: i64) -> i64:
        if depth - 1 - floor > _MAX_LENGTH:
            return _TOO_DEEP
        peek: i64 = NO_PEEK
        for index in range(depth - 2, floor - 1, -1):
            state = self._state(index)
            longer = self._numbers.get(peek, state)
            if longer == ABSENT:
                longer = self._rows.size // 3
                self._numbers.add(peek, state, longer)
                self._rows.push(peek)
                self._rows.push(state)
                self._rows.push(depth - 1 - index)
            peek = longer
        return peek
