"""A stack of machine integers."""

from typing import Final, final

from librt.vecs import extend, vec
from mypy_extensions import i64

_MORE: Final = vec[i64]([0] * 30)


@final
class Stack:
    def __init__(self) -> None:
        self.cells = vec[i64]()
        self.size: i64 = 0

    def push(self, value: i64) -> None:
        if self.size == len(self.cells):
            self._grow()
        self.cells[self.size] = value
        self.size += 1

    def pop(self) -> i64:
        self.size -= 1
        return self.cells[self.size]

    def top(self) -> i64:
        return self.cells[self.size - 1]

    def _grow(self) -> None:
        self.cells = extend(self.cells, _MORE)
