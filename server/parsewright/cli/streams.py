"""The standard streams, which may be redirected, closed or full."""

import contextlib
import io
import os
import sys
from argparse import Namespace
from typing import TextIO

from grammar_engine.syntax.tree import MAX_TEXT_LENGTH
from parsewright.cli.arguments import UsageError

# So many are too long a text in every encoding, and are refused as such.
_MAX_PIPED_BYTES = 4 * (MAX_TEXT_LENGTH + 2)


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


def take_standard_input(arguments: Namespace) -> None:
    """Where `-` is a file to check or parse, puts a name in its place, and that name with the bytes in `piped`."""
    options = vars(arguments)
    if "stdin_name" not in options:
        return
    name = arguments.stdin_name or "<stdin>"
    if options.get("file") == "-":
        arguments.file = name
    elif "-" in options.get("paths", ()):
        arguments.paths = [name if path == "-" else path for path in arguments.paths]
    elif arguments.stdin_name:
        raise UsageError("--stdin-name needs `-` as a file")
    else:
        return
    if sys.stdin is None:
        raise UsageError("standard input is closed")
    if os.path.isdir(name):
        raise UsageError(f"--stdin-name needs the name of a file, and {name} is a folder")
    arguments.piped = name, sys.stdin.buffer.read(_MAX_PIPED_BYTES)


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
