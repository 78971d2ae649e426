"""The parts of pygls that we replace."""

import json
from collections.abc import Generator
from dataclasses import dataclass
from functools import reduce
from typing import Any, cast

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams, JsonRpcInvalidRequest, JsonRpcServerNotInitialized
from pygls.protocol import LanguageServerProtocol, lsp_method


@dataclass(frozen=True, slots=True)
class Json:
    """A result that is written already: pygls takes seconds to convert a large one."""

    text: str

    @classmethod
    def of(cls, value: object) -> "Json":
        return cls(json.dumps(value, separators=(",", ":")))


@dataclass(frozen=True, slots=True)
class Refusal:
    """An error as a result: pygls would log a traceback for an exception."""

    code: int
    message: str


def capability_of(capabilities: types.ClientCapabilities, dotted_name: str) -> Any:
    """None where the client does not say."""
    return reduce(lambda table, name: getattr(table, name, None), dotted_name.split("."), cast(Any, capabilities))


class Protocol(LanguageServerProtocol):
    """Keeps texts out of the workspace of pygls, which breaks lines at form feeds and copies all on each edit."""

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: object) -> Generator[Any, Any, None]:
        yield self.fm.features[types.TEXT_DOCUMENT_DID_OPEN], (params,), None

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: object) -> Generator[Any, Any, None]:
        yield self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE], (params,), None

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: object) -> Generator[Any, Any, None]:
        yield self.fm.features[types.TEXT_DOCUMENT_DID_CLOSE], (params,), None

    def handle_message(self, message: Any) -> None:
        """pygls would run a request that comes too early, and not answer one that comes too late."""
        method = getattr(message, "method", None)
        is_early = self._workspace is None and method not in (None, types.INITIALIZE, types.EXIT)
        if method and hasattr(message, "id") and (is_early or self._shutdown):
            refusal = JsonRpcServerNotInitialized() if is_early else JsonRpcInvalidRequest()
            self._send_response(message.id, error=refusal.to_response_error())
        elif not is_early:
            super().handle_message(message)

    def _send_response(self, msg_id: int | str, result: Any = None, error: types.ResponseError | None = None) -> None:
        if isinstance(result, Refusal):
            super()._send_response(msg_id, error=types.ResponseError(result.code, result.message))
        elif isinstance(result, Json) and self.writer:
            self._result_types.pop(msg_id, None)
            body = f'{{"jsonrpc":"2.0","id":{json.dumps(msg_id)},"result":{result.text}}}'
            self.writer.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
        else:
            super()._send_response(msg_id, result, error)

    def structure_message(self, data: dict[str, Any]) -> Any:
        """pygls would leave a malformed request without an answer, and its sender waiting."""
        try:
            return super().structure_message(data)
        except JsonRpcException:
            if "method" in data and isinstance(data.get("id"), int | str):
                self._send_response(data["id"], error=JsonRpcInvalidParams().to_response_error())
            raise
