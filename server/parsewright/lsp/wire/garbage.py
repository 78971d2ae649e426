"""Keeps Python's garbage collector away from keystrokes."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# Young objects are collected in batches of a millisecond or two. A full collection walks the names of every open file,
# so it waits for a lull, unless millions of objects have piled up.
_YOUNG_OBJECTS = 5_000
_YOUNG_BATCHES = 4
_BATCH = _YOUNG_OBJECTS * _YOUNG_BATCHES
_WORTH_A_WALK = 200_000
_TOO_MANY = 4_000_000
_LULL_SECONDS = 3.0


class Collector:
    def __init__(self) -> None:
        self._builders = 0
        self._promoted = 0
        """The objects that became old without a look, since the last full collection."""

    def start(self) -> None:
        gc.freeze()
        gc.set_threshold(_YOUNG_OBJECTS, _YOUNG_BATCHES, _TOO_MANY // _BATCH)
        gc.enable()

    @contextmanager
    def building(self) -> Iterator[None]:
        """Around work whose objects all live on. Walking them would take a third of its time."""
        self._builders += 1
        gc.disable()
        try:
            yield
        finally:
            self._builders -= 1
            if not self._builders:
                self._promote()
                gc.enable()

    def collect_if_due(self, quiet_seconds: float) -> None:
        new = self._promoted + gc.get_count()[2] * _BATCH
        if not self._builders and new >= (_WORTH_A_WALK if quiet_seconds >= _LULL_SECONDS else _TOO_MANY):
            self._promoted = 0
            gc.collect()

    def _promote(self) -> None:
        young, _, batches = gc.get_count()
        if young > _BATCH:
            self._promoted += young + batches * _BATCH
            gc.freeze()
            gc.unfreeze()  # This puts them into the oldest generation.


COLLECTOR = Collector()
"""There is one, as there is one garbage collector."""
