"""A bound on work that counts steps, so that it runs out at the same place on every machine."""

import sys
from typing import Final

from grammar_engine.grammar.diagnostics import LimitError

# So many turns of a tight loop, or so many numbers copied, take about as long as one step of a search.
TURNS_PER_STEP: Final = 8
COPIES_PER_STEP: Final = 256


class Budget:
    def __init__(self, steps: int, work: str) -> None:
        """`work` is the subject of the message."""
        self.spent = 0
        self._steps = steps
        self._work = work

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self._steps:
            raise LimitError(f"{self._work} passes the limit of {self._steps:,} steps")


def unlimited() -> Budget:
    return Budget(sys.maxsize, "the work")
