"""Runs jobs in other processes: compiled loops hold the GIL, and only a process can be stopped."""

import asyncio
import contextlib
import pickle
import sys
from collections.abc import Callable

from parsewright.jobs import Findings, Job, Update
from parsewright.worker import HEADER, frame

_MAX_BUSY = 4
# A worker that is nearly done is worth waiting for: a new one takes longer to start.
_GRACE_SECONDS = 0.1


class WorkerError(Exception):
    """A worker ended before its job did."""


class WorkerPool:
    def __init__(self) -> None:
        self._idle: list[asyncio.subprocess.Process] = []
        self._alive: set[asyncio.subprocess.Process] = set()
        self._room = asyncio.Semaphore(_MAX_BUSY)

    async def run(self, job: Job, receive: Callable[[Update], None], superseded: asyncio.Event) -> None:
        """Passes on updates until the last one, or until the event is set."""
        async with self._room:
            worker = await self._take()
            talk = asyncio.create_task(_talk(worker, job, receive, superseded))
            interruption = asyncio.create_task(superseded.wait())
            is_reusable = False
            try:
                await asyncio.wait([talk, interruption], return_when=asyncio.FIRST_COMPLETED)
                await asyncio.wait([talk], timeout=_GRACE_SECONDS)
                if talk.done():
                    talk.result()
                    is_reusable = True
            except (EOFError, ConnectionError) as problem:
                raise WorkerError from problem
            finally:
                talk.cancel()
                interruption.cancel()
                if is_reusable and not self._idle:
                    self._idle.append(worker)
                else:
                    await self._end(worker)

    async def close(self) -> None:
        self._idle.clear()
        for worker in list(self._alive):
            await self._end(worker)

    async def _take(self) -> asyncio.subprocess.Process:
        while self._idle:
            worker = self._idle.pop()
            if worker.returncode is None:
                return worker
            self._alive.discard(worker)
        # -P keeps the current folder off the path: nothing in a workspace may be imported.
        command = (sys.executable, "-P", "-m", "parsewright.worker")
        try:
            worker = await asyncio.create_subprocess_exec(
                *command, stdin=asyncio.subprocess.PIPE, stdout=asyncio.subprocess.PIPE
            )
        except OSError as problem:
            raise WorkerError from problem
        self._alive.add(worker)
        return worker

    async def _end(self, worker: asyncio.subprocess.Process) -> None:
        self._alive.discard(worker)
        with contextlib.suppress(ProcessLookupError):
            worker.kill()
        await worker.wait()


async def _talk(
    worker: asyncio.subprocess.Process, job: Job, receive: Callable[[Update], None], superseded: asyncio.Event
) -> None:
    assert worker.stdin and worker.stdout
    worker.stdin.write(frame(job))
    await worker.stdin.drain()
    while True:
        (size,) = HEADER.unpack(await worker.stdout.readexactly(HEADER.size))
        update = pickle.loads(await worker.stdout.readexactly(size))
        if not superseded.is_set():
            receive(update)
        if isinstance(update, Findings) and update.is_final:
            return
