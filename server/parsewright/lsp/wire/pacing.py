"""Lets long work make way for keystrokes and cancellations."""

import asyncio
import time
from collections.abc import AsyncIterator, Iterable
from typing import TypeVar

_Item = TypeVar("_Item")

_SLICE_SECONDS = 0.005
# Messages are read by another thread, which a pause of no length would not give a turn.
_PAUSE_SECONDS = 0.00005
_TURNS_OF_A_REQUEST = 10


async def paced(items: Iterable[_Item | None]) -> list[_Item]:
    """Collects what is not None."""
    found = []
    deadline = time.monotonic() + _SLICE_SECONDS
    for item in items:
        if item is not None:
            found.append(item)
        if time.monotonic() > deadline:
            await _pause()
            deadline = time.monotonic() + _SLICE_SECONDS
    return found


async def each_paced(items: Iterable[_Item]) -> AsyncIterator[_Item]:
    """For a loop whose rounds may each be too short to pause."""
    deadline = time.monotonic() + _SLICE_SECONDS
    for item in items:
        yield item
        if time.monotonic() > deadline:
            await _pause()
            deadline = time.monotonic() + _SLICE_SECONDS


async def _pause() -> None:
    time.sleep(_PAUSE_SECONDS)  # The event loop would round it up to a millisecond.
    for _ in range(_TURNS_OF_A_REQUEST):
        await asyncio.sleep(0)
