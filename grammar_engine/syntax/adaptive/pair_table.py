"""A hash table from two small integers to a third. Compiled, it is several times as fast as a dict, and smaller."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

ABSENT: Final = -(1 << 40)

_OFFSET: Final = 8
"""The integers of a key may be a little below 0."""
_FIRST_SLOTS: Final = 64


@final
class PairTable:
    def __init__(self) -> None:
        self._cells = vec[i64]([0] * (2 * _FIRST_SLOTS))
        """Each slot is a key and its value."""
        self._mask: i64 = 2 * _FIRST_SLOTS - 2
        self.size: i64 = 0

    def get(self, one: i64, other: i64) -> i64:
        cells = self._cells
        key = (one + _OFFSET) << 31 | other + _OFFSET
        slot = _hash(key) & self._mask
        while cells[slot] != key:
            if cells[slot] == 0:
                return ABSENT
            slot = slot + 2 & self._mask
        return cells[slot + 1]

    def add(self, one: i64, other: i64, value: i64) -> None:
        """The key must be new."""
        self.size += 1
        if 4 * self.size > self._mask:
            self._grow()
        self._place((one + _OFFSET) << 31 | other + _OFFSET, value)

    def _place(self, key: i64, value: i64) -> None:
        cells = self._cells
        slot = _hash(key) & self._mask
        while cells[slot] != 0:
            slot = slot + 2 & self._mask
        cells[slot], cells[slot + 1] = key, value

    def _grow(self) -> None:
        old = self._cells
        self._cells = vec[i64]([0] * (4 * len(old)))
        self._mask = len(self._cells) - 2
        slot: i64 = 0
        while slot < len(old):
            if old[slot] != 0:
                self._place(old[slot], old[slot + 1])
            slot += 2


def _hash(key: i64) -> i64:
    return (key >> 31) * 1_327_217_885 + (key & 0x7FFFFFFF) * 1_640_531_527 >> 12
