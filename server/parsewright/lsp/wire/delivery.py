"""Diagnostics of an open file are either pushed or pulled, never both. Each comes as its JSON."""

import asyncio
from collections.abc import Callable
from typing import cast

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from parsewright.lsp.wire.notices import ask_to_refresh
from parsewright.lsp.wire.protocol import Json, Protocol, capability_of

# Some clients say that they can pull, and never do.
_PATIENCE_SECONDS = 2.0

_Report = tuple[int, list[str]]


def can_pull(capabilities: types.ClientCapabilities) -> bool:
    """Without a refresh, a source file could not follow its grammar."""
    needs = ("text_document.diagnostic", "workspace.diagnostics.refresh_support")
    return all(capability_of(capabilities, need) for need in needs)


class Delivery:
    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self._is_pushing = not can_pull(server.client_capabilities)
        self._has_pulled = False
        self._patience: asyncio.TimerHandle | None = None
        self._latest: dict[str, _Report] = {}
        self._pulled: dict[str, _Report] = {}
        self._pushed: set[str] = set()
        """The files for which the client shows something that was pushed."""
        self._arrived = asyncio.Event()

    def send(self, uri: str, diagnostics: list[str], version: int | None) -> None:
        """A file that is not open has no version, and nobody pulls for it."""
        if version is None:
            self._latest.pop(uri, None)
            self._pulled.pop(uri, None)
        else:
            self._latest[uri] = (version, diagnostics)
        if self._is_pushing or (version is None and diagnostics):
            self._push(uri, diagnostics, version)
        else:
            self._withdraw(uri)
            self._offer(uri, diagnostics, version)
        self._arrived.set()
        self._arrived.clear()

    async def pull(self, uri: str, awaited_version: Callable[[], int | None]) -> list[str]:
        self._has_pulled, self._is_pushing = True, False
        for pushed in self._pushed & self._latest.keys():
            self._withdraw(pushed)
        while awaited_version() not in (None, self._latest.get(uri, (None,))[0]):
            await self._arrived.wait()
        if uri not in self._latest:
            return []
        self._pulled[uri] = self._latest[uri]
        return self._latest[uri][1]

    def _offer(self, uri: str, diagnostics: list[str], version: int | None) -> None:
        """After an edit a client pulls by itself."""
        pulled = self._pulled.get(uri)
        if pulled and pulled[0] == version and pulled[1] != diagnostics:
            del self._pulled[uri]
            ask_to_refresh(self._server, types.WORKSPACE_DIAGNOSTIC_REFRESH, "diagnostics")
        if not self._has_pulled and self._patience is None:
            self._patience = asyncio.get_running_loop().call_later(_PATIENCE_SECONDS, self._stop_waiting)

    def _stop_waiting(self) -> None:
        self._is_pushing = not self._has_pulled
        for uri, (version, diagnostics) in self._latest.items() if self._is_pushing else ():
            self._push(uri, diagnostics, version)

    def _withdraw(self, uri: str) -> None:
        if uri in self._pushed:
            self._push(uri, [], None)

    def _push(self, uri: str, diagnostics: list[str], version: int | None) -> None:
        (self._pushed.add if diagnostics else self._pushed.discard)(uri)
        params = Json.with_list(
            {"uri": uri, **({} if version is None else {"version": version})}, "diagnostics", diagnostics
        )
        cast(Protocol, self._server.protocol).notify_json(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)
