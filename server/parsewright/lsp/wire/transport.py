"""Messages from standard input. pygls would switch threads three times for each, and ignore those it cannot read."""

import asyncio
import json
import os
import re
import sys
import threading

from lsprotocol import types
from pygls.io_ import StdoutWriter

from parsewright.lsp.wire.protocol import Arrival, Protocol

_READ_SIZE = 1 << 20
_END_OF_HEADER = re.compile(rb"\r?\n\r?\n")
_LENGTH = re.compile(rb"content-length:[ \t]*(\d{1,10})[ \t]*\r?$", re.IGNORECASE | re.MULTILINE)
_CHARSET = re.compile(rb'content-type:.*;[ \t]*charset="?([^\s";]+)', re.IGNORECASE)


async def talk(protocol: Protocol) -> None:
    """Until `exit`, or the end of the input. Any other writing to standard output now goes to standard error."""
    protocol.set_writer(StdoutWriter(os.fdopen(os.dup(sys.stdout.fileno()), "wb")))
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    threading.Thread(target=_read, args=(asyncio.get_running_loop(), protocol.inbox), daemon=True).start()
    while (arrivals := await protocol.inbox.get()) is not None:
        for arrival in arrivals:
            if _handle(protocol, *arrival):
                # A request must see the text as it is now, so it starts before the next edit is applied.
                await asyncio.sleep(0)
            if protocol.has_exited:
                return


def _read(loop: asyncio.AbstractEventLoop, batches: asyncio.Queue[list[Arrival] | None]) -> None:
    received = bytearray()
    try:
        try:
            while data := os.read(sys.stdin.fileno(), _READ_SIZE):
                received += data
                if arrivals := _take_arrivals(received):
                    loop.call_soon_threadsafe(batches.put_nowait, arrivals)
        except OSError:
            pass
        loop.call_soon_threadsafe(batches.put_nowait, None)
    except RuntimeError:
        pass  # The loop has ended first.


def _take_arrivals(received: bytearray) -> list[Arrival]:
    """Text without a length is dropped, so that we find the next message after a malformed one."""
    arrivals = []
    while gap := _END_OF_HEADER.search(received):
        length = _LENGTH.search(received, 0, gap.start())
        start = gap.end()
        end = start + int(length[1]) if length else start
        if end > len(received):
            break
        if length:
            charset = _CHARSET.search(received, 0, gap.start())
            arrivals.append((bytes(received[start:end]), not charset or charset[1].lower() in (b"utf-8", b"utf8")))
        del received[:end]
    return arrivals


def _handle(protocol: Protocol, body: bytes, is_utf8: bool) -> bool:
    """Whether it was a request."""
    try:
        data = json.loads(body.decode(errors="replace"))
    except (ValueError, RecursionError):
        protocol.refuse(None, types.ErrorCodes.ParseError, "The message is not JSON.")
        return False
    if not is_utf8:
        identifier = data.get("id") if isinstance(data, dict) and "method" in data else None
        protocol.refuse(identifier, types.ErrorCodes.ParseError, "The only charset of the protocol is UTF-8.")
        return False
    return protocol.receive(data)
