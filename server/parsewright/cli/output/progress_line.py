"""A count of files on one line of a terminal, which is wiped at the end."""

import os
from typing import Self, TextIO

_WIDTH = 20


class ProgressLine:
    def __init__(self, total: int, stream: TextIO | None) -> None:
        is_wanted = total > 1 and stream and stream.isatty() and os.environ.get("TERM") != "dumb"
        self._stream = stream if is_wanted else None
        self._total = total
        self._percent = -1
        self._length = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._write(" " * (self._length + len("^C")) + "\r")

    def show(self, done: int) -> None:
        if (percent := 100 * done // self._total) != self._percent:
            bar = "#" * (_WIDTH * done // self._total)
            line = f"[{bar:<{_WIDTH}}] {done:,} of {self._total:,} files"
            self._percent, self._length = percent, len(line)
            self._write(line)

    def _write(self, text: str) -> None:
        if self._stream:
            self._stream.write(f"\r{text}")
            self._stream.flush()
