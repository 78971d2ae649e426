"""What the choices inside a node have read of the stack below it: the node comes out the same only on those symbols."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.syntax.adaptive.oracle import NOTHING_BELOW
from grammar_engine.syntax.adaptive.pair_table import ABSENT, PairTable
from grammar_engine.syntax.contexts import ENTRY
from grammar_engine.syntax.stack import Stack
from grammar_engine.syntax.tree import NO_PEEK

MISMATCH: Final = -1

_TOO_DEEP: Final = 1
"""A peek that is not worth keeping. Its node is never reused."""
_MAX_ENTRIES: Final = 1000


@final
class Peeks:
    """A peek is a number for a row of symbols, from the top down. A floor is the index of its lowest entry."""

    def __init__(self, entries: Stack, first_marker: i64) -> None:
        self._entries = entries
        self._first_marker = first_marker
        self._numbers = PairTable()
        self._lengths = Stack()
        self._lengths.push(0)
        self._lengths.push(NOTHING_BELOW)
        self._floors = Stack()
        """One for each open node, after one for no node at all."""
        self._floors.push(NOTHING_BELOW)

    def open(self) -> None:
        self._floors.push(NOTHING_BELOW)

    def note(self, floor: i64) -> None:
        """For the innermost open node."""
        floors = self._floors
        if floor < floors.top():
            floors.cells[floors.size - 1] = floor

    def close(self, base: i64) -> i64:
        """The peek of the innermost open node, which stands on so many entries."""
        floor = self._floors.pop()
        if floor >= base:
            return NO_PEEK
        self.note(floor)
        if base - floor > _MAX_ENTRIES:
            return _TOO_DEEP
        peek: i64 = NO_PEEK
        while base > floor:
            base -= 1
            symbol = self._entries.cells[base] & ENTRY
            if symbol < self._first_marker:
                peek = self._longer(peek, symbol)
        return peek

    def floor_of(self, peek: i64, base: i64) -> i64:
        """If the stack has those symbols below a base; MISMATCH if not."""
        if peek == NO_PEEK:
            return NOTHING_BELOW
        if peek == _TOO_DEEP:
            return MISMATCH
        found: i64 = NO_PEEK
        while base and found != ABSENT and self._lengths.cells[found] < self._lengths.cells[peek]:
            base -= 1
            symbol = self._entries.cells[base] & ENTRY
            if symbol < self._first_marker:
                found = self._numbers.get(found, symbol)
        return base if found == peek else MISMATCH

    def _longer(self, peek: i64, symbol: i64) -> i64:
        longer = self._numbers.get(peek, symbol)
        if longer == ABSENT:
            longer = self._lengths.size
            self._lengths.push(self._lengths.cells[peek] + 1)
            self._numbers.add(peek, symbol, longer)
        return longer
