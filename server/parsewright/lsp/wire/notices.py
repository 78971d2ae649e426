"""Tells the client that answers it has had are out of date, though their files have not changed."""

import asyncio

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from parsewright.lsp.wire.protocol import capability_of, is_own


def ask_to_refresh(server: LanguageServer, method: str, capability: str) -> None:
    if capability_of(server.client_capabilities, f"workspace.{capability}.refresh_support"):
        server.protocol.send_request(method, None)


class Notices:
    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self._due: set[str] = set()
        self._asked: set[str] = set()

    def asked(self, method: str) -> None:
        """A client hears only about the kinds of request that it has made."""
        self._asked.add("parsewright" if is_own(method) else method.split("/")[1])

    def analysed(self, uri: str) -> None:
        self._refresh(types.WORKSPACE_CODE_LENS_REFRESH, "code_lens")
        self._notify("parsewright/analysed", {"uri": uri})

    def language_changed(self, uri: str) -> None:
        self._refresh(types.WORKSPACE_SEMANTIC_TOKENS_REFRESH, "semantic_tokens")
        self._refresh(types.WORKSPACE_FOLDING_RANGE_REFRESH, "folding_range")
        self._notify("parsewright/analysed", {"uri": uri})

    def cases_changed(self, in_all_files: bool) -> None:
        """Otherwise only in an open file, whose client asks again by itself after an edit."""
        if in_all_files:
            self._refresh(types.WORKSPACE_CODE_LENS_REFRESH, "code_lens")
            self._refresh(types.WORKSPACE_SEMANTIC_TOKENS_REFRESH, "semantic_tokens")
        self._notify("parsewright/casesChanged", {"files": "all" if in_all_files else "open"})

    def attachments_changed(self) -> None:
        self._notify("parsewright/attachmentsChanged", {})

    def _notify(self, method: str, params: dict[str, str]) -> None:
        if "parsewright" in self._asked:
            self._server.protocol.notify(method, params)

    def _refresh(self, method: str, capability: str) -> None:
        """Once for all the changes that one message causes."""

        def send() -> None:
            self._due.discard(method)
            ask_to_refresh(self._server, method, capability)

        if method not in self._due and method.split("/")[1] in self._asked:
            self._due.add(method)
            asyncio.get_running_loop().call_soon(send)
