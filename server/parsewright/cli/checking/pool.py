"""Shares the files of one `check` among processes, if there is enough work.

They are new interpreters on every system. multiprocessing would either fork, which not every system can, or
start Python with the current folder on its path, and nothing in a workspace may be imported.
"""

import contextlib
import os
import subprocess
import sys
import threading
from argparse import Namespace
from collections import deque
from typing import Self

from grammar_engine.syntax import tree
from parsewright.cli.checking.worker import File, Outcome
from parsewright.workers.channel import read_message, write_message

_COMMAND = ("-P", "-c", "from parsewright.cli.checking.worker import main; main()")

# Rough costs, which decide only who does the work.
_SOURCE_BYTES_A_SECOND = 200_000 if tree.__file__.endswith(".py") else 4_000_000
_GRAMMAR_BYTES_A_SECOND = 50_000
_SECONDS_A_FILE = 0.0003
_SECONDS_A_BATCH = 0.03
MIN_SECONDS_A_PROCESS = 0.5


class Checkers:
    def __init__(self, files: list[File], arguments: Namespace) -> None:
        self._files = files
        self._arguments = arguments
        self._batches: deque[range] = deque()
        self._processes: list[subprocess.Popen[bytes]] = []
        self._threads: list[threading.Thread] = []
        self._outcomes: dict[int, Outcome | None] = {}
        self._working = 0
        self._change = threading.Condition()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.kill()
        for thread in self._threads:
            thread.join()
        for process in self._processes:
            with contextlib.suppress(OSError), process:
                pass  # Closes its pipes, and waits for it.

    def outcome(self, number: int) -> Outcome | None:
        """To be asked for each file in turn. None if the caller has to check that one itself."""
        if number == 0:
            self._start()
        with self._change:
            while self._working and number not in self._outcomes:
                self._change.wait(0.2)  # On Windows, Ctrl-C cannot end a wait.
            return self._outcomes.pop(number, None)

    def _start(self) -> None:
        costs = [_seconds_for(file) for file in self._files]
        self._batches = _in_batches(costs)
        count = min(core_count(), len(self._batches), int(sum(costs) / MIN_SECONDS_A_PROCESS))
        with contextlib.suppress(OSError, RuntimeError):  # If the system refuses more, fewer will do.
            for _ in range(count if count > 1 else 0):
                self._start_one()

    def _start_one(self) -> None:
        # In a session of its own it gets no Ctrl-C: we end it. A failure in it shows when we redo its files.
        pipe = subprocess.PIPE
        process = subprocess.Popen(
            (sys.executable, *_COMMAND), stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, start_new_session=True
        )
        self._processes.append(process)
        thread = threading.Thread(target=self._feed, args=(process,), daemon=True)
        with self._change:
            thread.start()
            self._threads.append(thread)
            self._working += 1

    def _feed(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin and process.stdout
        batch = range(0)
        try:
            with contextlib.suppress(OSError, EOFError):
                write_message(process.stdin, self._arguments)
                while batch := self._next_batch():
                    write_message(process.stdin, [self._files[number] for number in batch])
                    outcomes = read_message(process.stdout)
                    with self._change:
                        self._outcomes.update(zip(batch, outcomes, strict=True))
                        self._change.notify()
        finally:
            with self._change:
                self._outcomes.update(dict.fromkeys(batch))
                self._working -= 1
                self._change.notify()

    def _next_batch(self) -> range:
        with self._change:
            return self._batches.popleft() if self._batches else range(0)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _seconds_for(file: File) -> float:
    path, is_source = file
    try:
        size = os.path.getsize(path)
    except OSError:
        size = 0
    return _SECONDS_A_FILE + size / (_SOURCE_BYTES_A_SECOND if is_source else _GRAMMAR_BYTES_A_SECOND)


def _in_batches(costs: list[float]) -> deque[range]:
    batches: deque[range] = deque()
    start, total = 0, 0.0
    for end, cost in enumerate(costs, 1):
        total += cost
        if total >= _SECONDS_A_BATCH or end == len(costs):
            batches.append(range(start, end))
            start, total = end, 0.0
    return batches
