"""Right recursion without Python's stack."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any


class Iterative:
    """For a rule that can end in itself, as a list can. Its length must not be limited by Python's stack.

    Inside such a function, `yield parse_x.nested(p)` does what `parse_x(p)` does, but on a stack of our own.
    """

    def __init__(self, function: Callable[..., Iterator[Any]]) -> None:
        self.nested = function

    def __call__(self, *arguments: Any, **options: Any) -> None:
        calls = [self.nested(*arguments, **options)]
        while calls:
            inner = next(calls[-1], None)
            if inner is None:
                calls.pop()
            else:
                calls.append(inner)
