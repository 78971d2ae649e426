"""Runs jobs and questions in other processes: compiled loops hold the GIL, and only a process can be stopped."""

import asyncio
import contextlib
import pickle
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from parsewright.workers.channel import HEADER, frame
from parsewright.workers.jobs import Findings, Job, Update
from parsewright.workers.processes import end_process, start_module
from parsewright.workers.questions import Answer, Question

_MAX_BUSY = 4
# A worker that is nearly done is worth waiting for: a new one takes longer to start.
GRACE_SECONDS = 0.1
# One that answers questions is worth more, as it holds what it has read.
_ANSWER_GRACE_SECONDS = 1.0


class WorkerError(Exception):
    """A worker ended before its job did."""


@dataclass(slots=True)
class _Lane:
    """A worker that takes questions in turn."""

    turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    worker: asyncio.subprocess.Process | None = None
    exchange: asyncio.Task[Answer] | None = None
    """Never read: the event loop holds a task only weakly, and its caller may be gone."""


class WorkerPool:
    def __init__(self) -> None:
        self._idle: list[asyncio.subprocess.Process] = []
        self._alive: set[asyncio.subprocess.Process] = set()
        self._room = asyncio.Semaphore(_MAX_BUSY)
        self._lanes = {False: _Lane(), True: _Lane()}

    async def run(
        self, job: Job, receive: Callable[[Update], None], superseded: asyncio.Event, has_room: bool = False
    ) -> None:
        """Passes on updates until the last one, or until the event is set.

        A job has room if it will either end or replace a running one, for which it must not wait.
        """
        async with contextlib.nullcontext() if has_room else self._room:
            worker = await self._take()
            talk = asyncio.create_task(_talk(worker, job, receive, superseded))
            interruption = asyncio.create_task(superseded.wait())
            is_reusable = False
            try:
                await asyncio.wait([talk, interruption], return_when=asyncio.FIRST_COMPLETED)
                await asyncio.wait([talk], timeout=GRACE_SECONDS)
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

    async def ask(self, question: Question, is_slow: bool) -> Answer:
        """No question waits for a job, and no quick one for a slow one. Raises WorkerError."""
        lane = self._lanes[is_slow]
        await lane.turn.acquire()
        # The exchange outlives a caller that is cancelled, so that its answer is not taken for the next one's.
        exchange = lane.exchange = asyncio.create_task(self._exchange(lane, question))
        exchange.add_done_callback(lambda _: _pass_turn(lane, exchange))
        try:
            return await asyncio.shield(exchange)
        except asyncio.CancelledError:
            asyncio.get_running_loop().call_later(_ANSWER_GRACE_SECONDS, exchange.cancel)
            raise

    async def _exchange(self, lane: _Lane, question: Question) -> Answer:
        worker, lane.worker = lane.worker, None
        if worker is None or worker.returncode is not None:
            worker = await self._start()
        try:
            await _write(worker, question)
            answer: Answer = await _read(worker)
            lane.worker = worker
            return answer
        except (EOFError, ConnectionError) as problem:
            raise WorkerError from problem
        finally:
            if lane.worker is None:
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
        return await self._start()

    async def _start(self) -> asyncio.subprocess.Process:
        try:
            worker = await start_module("parsewright.workers.main")
        except OSError as problem:
            raise WorkerError from problem
        self._alive.add(worker)
        return worker

    async def _end(self, worker: asyncio.subprocess.Process) -> None:
        await end_process(worker)
        self._alive.discard(worker)


async def _talk(
    worker: asyncio.subprocess.Process, job: Job, receive: Callable[[Update], None], superseded: asyncio.Event
) -> None:
    await _write(worker, job)
    while True:
        update = await _read(worker)
        if not superseded.is_set():
            receive(update)
        if isinstance(update, Findings) and update.is_final:
            return


def _pass_turn(lane: _Lane, exchange: asyncio.Task[Answer]) -> None:
    lane.exchange = None
    lane.turn.release()
    if not exchange.cancelled():
        exchange.exception()  # Or asyncio would log a failure that nobody waits for any more.


async def _write(worker: asyncio.subprocess.Process, message: Job | Question) -> None:
    assert worker.stdin
    worker.stdin.write(frame(message))
    await worker.stdin.drain()


async def _read(worker: asyncio.subprocess.Process) -> Any:
    assert worker.stdout
    (size,) = HEADER.unpack(await worker.stdout.readexactly(HEADER.size))
    return pickle.loads(await worker.stdout.readexactly(size))
