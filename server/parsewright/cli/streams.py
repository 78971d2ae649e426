"""The standard streams, which may be redirected, closed or full."""

import contextlib
import io
import os
import sys
from typing import TextIO

from parsewright.cli.arguments import UsageError


def prepare_streams() -> None:
    """A terminal keeps its encoding. A file or a pipe gets UTF-8, where Windows would choose a code page."""
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115 (it lasts as long as the process)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")


def require_streams(command: str) -> None:
    if sys.stdout is None and command != "report":
        raise UsageError("standard output is closed")
    if sys.stdin is None and command == "serve":
        raise UsageError("standard input is closed")


def flush(stream: TextIO | None) -> None:
    if stream is not None:
        stream.flush()


def drop_unwritable_output() -> None:
    """Python would try again as it exits, print the exception and change the exit status."""
    for stream in (sys.stdout, sys.stderr):
        try:
            flush(stream)
        except OSError:
            with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
