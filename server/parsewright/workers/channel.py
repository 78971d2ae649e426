"""Messages between one of our processes and a worker that it started, over the worker's standard input and output."""

import gc
import os
import pickle
import queue
import signal
import struct
import sys
import threading
from collections.abc import Callable
from typing import IO, Any

HEADER = struct.Struct("<Q")


def frame(message: object) -> bytes:
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return HEADER.pack(len(body)) + body


def write_message(stream: IO[bytes], message: object) -> None:
    stream.write(frame(message))
    stream.flush()


def read_message(stream: IO[bytes]) -> Any:
    """Raises EOFError if the other process has ended."""
    (size,) = HEADER.unpack(_exactly(HEADER.size, stream))
    return pickle.loads(_exactly(size, stream))


def become_worker() -> Callable[[], Any]:
    """Returns the function that waits for the parent's next message."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent ends us.
    gc.disable()  # Tables and trees are many small objects without cycles.
    messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(messages,), daemon=True).start()
    return messages.get


def send_to_parent(message: object) -> None:
    try:
        write_message(sys.stdout.buffer, message)
    except BrokenPipeError:
        os._exit(0)


def _receive(messages: queue.SimpleQueue[Any]) -> None:
    """In a thread of its own, so that the worker ends with its parent even in the middle of its work."""
    try:
        with open(sys.stdin.fileno(), "rb", closefd=False) as stream:
            while True:
                messages.put(read_message(stream))
    finally:
        os._exit(0)


def _exactly(size: int, stream: IO[bytes]) -> bytes:
    if len(data := stream.read(size)) < size:
        raise EOFError
    return data
