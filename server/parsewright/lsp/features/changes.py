"""What the edits since the last commit did to a grammar's language."""

import json
import os

from grammar_engine.grammar.diagnostics import GrammarError
from parsewright.workers.processes import end_process, start_module


async def changes_since_commit(grammar: str, unsaved: dict[str, str]) -> str:
    """What `diff` prints, with its notes, and paths from the grammar's folder. Raises GrammarError and OSError.

    The command has a process of its own, so nothing waits for it, and a cancellation ends it.
    """
    folder, name = os.path.split(grammar)
    arguments = ("diff", "--git", "HEAD", "--unsaved", "--", name)
    process = await start_module("parsewright", *arguments, folder=folder, pipes_errors=True)
    try:
        output, complaints = await process.communicate(json.dumps(unsaved).encode())
    finally:
        await end_process(process)
    if process.returncode not in (0, 1) or not output:
        last = complaints.decode(errors="replace").strip().rpartition("\n")[2]
        raise GrammarError(last.removeprefix("parsewright: ") or "The comparison ended early.")
    return (output + complaints).decode(errors="replace").replace("\r\n", "\n")
