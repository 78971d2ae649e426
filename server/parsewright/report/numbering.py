"""Small numbers in place of values that repeat."""

from collections.abc import Hashable
from typing import Generic, TypeVar

_T = TypeVar("_T", bound=Hashable)


class Numbering(dict[_T, int], Generic[_T]):
    """Numbers each value when it is first looked up."""

    def __missing__(self, value: _T) -> int:
        self[value] = len(self)
        return self[value]
