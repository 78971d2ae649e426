"""Runs commands in the current folder, on files that a test gives."""

import json
from pathlib import Path

from parsewright.cli import main


def write(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())


def checked(capsys, files, *arguments):
    """The exit status, and the diagnostics. With no arguments, all the files are named."""
    write(files)
    status = main(["check", "--format", "json", *map(str, arguments or files)])
    return status, json.loads(capsys.readouterr().out)["diagnostics"]


def codes(diagnostics):
    return [(Path(found["path"]).as_posix(), found["code"]) for found in diagnostics]
