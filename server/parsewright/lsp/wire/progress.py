"""Shows a piece of work in the editor, once it has taken long enough to be noticed."""

import asyncio
import uuid
from typing import Self

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

_QUIET_SECONDS = 0.5


class Progress:
    def __init__(self, server: LanguageServer, title: str) -> None:
        self._server = server
        self._title = title
        self._token = str(uuid.uuid4())
        self._latest = types.WorkDoneProgressReport(message="building tables", percentage=0)
        self._is_shown = False
        self._is_over = False
        self._timer: asyncio.TimerHandle | None = None
        self._showing: asyncio.Task[None] | None = None
        """Never read: the event loop holds a task only weakly."""

    def __enter__(self) -> Self:
        window = self._server.client_capabilities.window
        if window and window.work_done_progress:
            self._timer = asyncio.get_running_loop().call_later(_QUIET_SECONDS, self._start_showing)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._is_over = True
        if self._timer:
            self._timer.cancel()
        # Work is cancelled only when the server exits, and by then its output is closed.
        if self._is_shown and kind is not asyncio.CancelledError:
            self._send(types.WorkDoneProgressEnd())

    def report(self, done: int, total: int) -> None:
        if total:
            self._latest = types.WorkDoneProgressReport(
                message=f"{done} of {total} examples", percentage=100 * done // total
            )
            if self._is_shown:
                self._send(self._latest)

    def _start_showing(self) -> None:
        self._showing = asyncio.create_task(self._show())

    async def _show(self) -> None:
        try:
            await self._server.window_work_done_progress_create_async(types.WorkDoneProgressCreateParams(self._token))
        except JsonRpcException:
            return
        self._send(
            types.WorkDoneProgressBegin(self._title, message=self._latest.message, percentage=self._latest.percentage)
        )
        self._is_shown = True
        if self._is_over:
            self._send(types.WorkDoneProgressEnd())

    def _send(self, value: object) -> None:
        self._server.progress(types.ProgressParams(self._token, value))
