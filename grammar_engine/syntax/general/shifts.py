"""The tokens that some reading has taken and whose ends have not been reached yet."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.general.graph import Graph
from grammar_engine.syntax.stack import Stack

_ROW_BITS: Final = 32
_ROW_MASK: Final = (1 << _ROW_BITS) - 1


@final
class Shifts:
    """A heap. A key is twice a token's end, and then its row. The end of the text comes after other tokens there."""

    def __init__(self) -> None:
        self._rows = Stack()
        self._heap = Stack()

    def clear(self) -> None:
        self._rows.size = self._heap.size = 0

    def is_empty(self) -> bool:
        return not self._heap.size

    def is_at_end(self) -> bool:
        return self._heap.cells[0] >> _ROW_BITS & 1 == 1

    def add(self, node: i64, terminal: i64, state: i64, weight: i64, end: i64) -> None:
        rows = self._rows
        if not self._heap.size:
            rows.size = 0
        self._push((2 * end + int(terminal == END)) << _ROW_BITS | rows.size)
        rows.push(node)
        rows.push(terminal)
        rows.push(state)
        rows.push(weight)

    def move_nearest(self, graph: Graph) -> i64:
        """Shifts the tokens that end first into the graph's present level, and gives that offset."""
        heap, rows = self._heap, self._rows.cells
        place = heap.cells[0] >> _ROW_BITS
        while heap.size and heap.cells[0] >> _ROW_BITS == place:
            row = self._pop() & _ROW_MASK
            graph.shift(rows[row], rows[row + 1], rows[row + 2], rows[row + 3])
        return place >> 1

    def keep_farthest(self) -> None:
        keys = sorted([int(self._heap.cells[index]) for index in range(self._heap.size)])
        self._heap.size = 0
        for key in keys:
            if key >> _ROW_BITS == keys[-1] >> _ROW_BITS:
                self._heap.push(key)

    def _push(self, key: i64) -> None:
        place = self._heap.size
        self._heap.push(key)
        cells = self._heap.cells
        while place and cells[(place - 1) // 2] > key:
            cells[place] = cells[(place - 1) // 2]
            place = (place - 1) // 2
        cells[place] = key

    def _pop(self) -> i64:
        cells, last = self._heap.cells, self._heap.pop()
        first, size = cells[0], self._heap.size
        place: i64 = 0
        while 2 * place + 1 < size:
            child = 2 * place + 1
            child += int(child + 1 < size and cells[child + 1] < cells[child])
            if cells[child] >= last:
                break
            cells[place], place = cells[child], child
        cells[place] = last
        return first
