"""Starts and ends the server's child processes. asyncio waits for ever on one whose pipes it has not seen close."""

import asyncio
import contextlib
import sys
from asyncio.subprocess import PIPE, Process

# A stream whose buffer is full stops reading, so it would miss the end of a process that nobody listens to any more.
_NO_BUFFER_LIMIT = sys.maxsize

_starting: set[object] = set()


async def start_module(module: str, *arguments: str, folder: str | None = None, pipes_errors: bool = False) -> Process:
    """Runs one of our modules, with pipes to its input and output. Raises OSError."""
    # -P keeps the current folder off the path: nothing in a workspace may be imported.
    command = (sys.executable, "-P", "-m", module, *arguments)
    errors, ticket = PIPE if pipes_errors else None, object()
    _starting.add(ticket)
    try:
        return await asyncio.create_subprocess_exec(
            *command, cwd=folder, stdin=PIPE, stdout=PIPE, stderr=errors, limit=_NO_BUFFER_LIMIT
        )
    finally:
        _starting.remove(ticket)


async def end_process(process: Process) -> None:
    with contextlib.suppress(ProcessLookupError):
        process.kill()
    await process.wait()


async def cancel_other_tasks() -> None:
    """Waits while a process starts: the task in which asyncio connects its pipes must not be cancelled."""
    while others := asyncio.all_tasks() - {asyncio.current_task()}:
        if _starting:
            await asyncio.sleep(0.001)
            continue
        for task in others:
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)
