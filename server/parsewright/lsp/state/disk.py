"""Notices changes to the files that results depend on. Not every client can watch files for us."""

import os
from collections.abc import Iterable

Stamp = tuple[int, int, int, int] | None


class DiskWatch:
    def __init__(self) -> None:
        self._stamps: dict[str, Stamp] = {}

    def follow(self, paths: Iterable[str]) -> None:
        self._stamps = {path: self._stamps[path] if path in self._stamps else stamp_of(path) for path in paths}

    def add(self, paths: Iterable[str]) -> None:
        self._stamps |= {path: stamp_of(path) for path in paths if path not in self._stamps}

    def changed(self) -> list[str]:
        """Since the last call, or since the path was first followed."""
        before, self._stamps = self._stamps, {path: stamp_of(path) for path in self._stamps}
        return [path for path, stamp in self._stamps.items() if stamp != before[path]]


def stamp_of(path: str) -> Stamp:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    # Only the time of the last change of status tells that a file has become readable.
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
