"""What the edits since the last commit did to a grammar's language."""

import asyncio
import contextlib
import json
import os
import sys
from asyncio.subprocess import PIPE

from grammar_engine.grammar.diagnostics import GrammarError


async def changes_since_commit(grammar: str, unsaved: dict[str, str]) -> str:
    """What `diff` prints, with its notes, and paths from the grammar's folder. Raises GrammarError and OSError.

    The command has a process of its own, so nothing waits for it, and a cancellation ends it.
    """
    folder, name = os.path.split(grammar)
    # -P keeps that folder off the path: nothing in a workspace may be imported.
    command = (sys.executable, "-P", "-m", "parsewright", "diff", "--git", "HEAD", "--unsaved", "--", name)
    process = await asyncio.create_subprocess_exec(*command, cwd=folder, stdin=PIPE, stdout=PIPE, stderr=PIPE)
    try:
        output, complaints = await process.communicate(json.dumps(unsaved).encode())
    finally:
        with contextlib.suppress(ProcessLookupError):
            process.kill()
        await process.wait()
    if process.returncode not in (0, 1) or not output:
        last = complaints.decode(errors="replace").strip().rpartition("\n")[2]
        raise GrammarError(last.removeprefix("parsewright: ") or "The comparison ended early.")
    return (output + complaints).decode(errors="replace").replace("\r\n", "\n")
