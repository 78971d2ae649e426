"""The worker process. It talks only to the server that started it, over its standard input and output."""

import gc
import os
import pickle
import queue
import signal
import struct
import sys
import threading

from parsewright.jobs import Answerer, Job, Question, run

HEADER = struct.Struct("<Q")


def frame(message: object) -> bytes:
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return HEADER.pack(len(body)) + body


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    jobs: queue.SimpleQueue[Job | Question] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(jobs,), daemon=True).start()
    gc.disable()  # Tables are many small objects without cycles; collecting between jobs is enough.
    answerer = Answerer()
    while True:
        job = jobs.get()
        if isinstance(job, Question):
            _send(answerer.answer(job))
            gc.collect(2 if answerer.has_read_anew else 0)  # A full collection would hold up the next question.
        else:
            for update in run(job):
                _send(update)
            gc.collect()


def _send(message: object) -> None:
    try:
        sys.stdout.buffer.write(frame(message))
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        os._exit(0)


def _receive(jobs: queue.SimpleQueue[Job | Question]) -> None:
    """In a thread of its own, so that the process ends with the server even in the middle of a job."""
    try:
        with open(sys.stdin.fileno(), "rb", closefd=False) as stream:
            while header := stream.read(HEADER.size):
                jobs.put(pickle.loads(stream.read(HEADER.unpack(header)[0])))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
