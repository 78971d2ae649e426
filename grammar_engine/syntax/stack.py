"""A stack of machine integers."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64


@final
class Stack:
    def __init__(self) -> None:
        self.cells = vec[i64]()
        self.size: i64 = 0

    def push(self, value: i64) -> None:
        if self.size < len(self.cells):
            self.cells[self.size] = value
        else:
            self.cells = append(self.cells, value)
        self.size += 1

    def pop(self) -> i64:
        self.size -= 1
        return self.cells[self.size]

    def top(self) -> i64:
        return self.cells[self.size - 1]
