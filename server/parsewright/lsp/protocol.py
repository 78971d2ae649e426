"""The parts of pygls that we replace."""

import asyncio
import json
from collections.abc import Generator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, cast

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams
from pygls.protocol import LanguageServerProtocol, lsp_method

Value = dict[str, object]

_MAX_UINTEGER = 2**31 - 1


@dataclass(frozen=True, slots=True)
class Json:
    """A value that is written already: pygls takes seconds to convert a large one."""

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

    has_exited = False

    @cached_property
    def inbox(self) -> asyncio.Queue[list[bytes] | None]:
        """The bodies of the messages that arrived together. None ends the talk."""
        return asyncio.Queue()

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: object) -> Generator[Any, Any, None]:
        yield self.fm.features[types.TEXT_DOCUMENT_DID_OPEN], (params,), None

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: object) -> Generator[Any, Any, None]:
        yield self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE], (params,), None

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: object) -> Generator[Any, Any, None]:
        yield self.fm.features[types.TEXT_DOCUMENT_DID_CLOSE], (params,), None

    @lsp_method(types.EXIT)
    def lsp_exit(self, *_: object) -> None:  # type: ignore[override]
        """pygls would close the output while requests are still being ended."""
        self.has_exited = True

    def receive(self, data: Any) -> bool:
        """Whether it was a request. pygls would leave the sender of a malformed, early or late one waiting."""
        identifier, method = (data.get(key) if isinstance(data, dict) else None for key in ("id", "method"))
        identifier = identifier if type(identifier) in (int, str) else None
        is_answer = identifier is not None and method is None and ("result" in data or "error" in data)
        if not (is_answer or isinstance(method, str)) or data.get("jsonrpc") != self.VERSION:
            self.refuse(identifier, types.ErrorCodes.InvalidRequest, "This is no JSON-RPC 2.0 message.")
            return False
        is_request = identifier is not None and not is_answer
        if reason := None if is_answer else self._objection(str(method)):
            if is_request:
                self.refuse(identifier, *reason)
            return False
        try:
            _check_own_parameters(str(method), data.get("params"))
            message = self.structure_message(data)
        except JsonRpcException:
            if is_request:
                self.refuse(identifier, types.ErrorCodes.InvalidParams, f"These are not the parameters of {method}.")
            return False
        self.handle_message(message)
        return is_request

    def refuse(self, identifier: int | str | None, code: types.ErrorCodes, message: str) -> None:
        self._write(f'"id":{json.dumps(identifier)},"error":{json.dumps({"code": code.value, "message": message})}')

    def notify_json(self, method: str, params: Json) -> None:
        self._write(f'"method":"{method}","params":{params.text}')

    def _objection(self, method: str) -> tuple[types.ErrorCodes, str] | None:
        if method == types.EXIT:
            return None
        if self._workspace is None and method != types.INITIALIZE:
            return types.ErrorCodes.ServerNotInitialized, "The first request must be `initialize`."
        if self._shutdown:
            return types.ErrorCodes.InvalidRequest, "The server has been shut down."
        if self._workspace is not None and method == types.INITIALIZE:
            return types.ErrorCodes.InvalidRequest, "The server is initialized already."
        if method not in self.fm.features and method not in self.fm.builtin_features and method != types.CANCEL_REQUEST:
            return types.ErrorCodes.MethodNotFound, f"There is no method {method}."
        return None

    def _send_response(self, msg_id: int | str, result: Any = None, error: types.ResponseError | None = None) -> None:
        if isinstance(result, Refusal):
            super()._send_response(msg_id, error=types.ResponseError(result.code, result.message))
        elif isinstance(result, Json):
            self._result_types.pop(msg_id, None)
            self._write(f'"id":{json.dumps(msg_id)},"result":{result.text}')
        else:
            super()._send_response(msg_id, result, error)

    def _write(self, members: str) -> None:
        body = f'{{"jsonrpc":"2.0",{members}}}'.encode()
        if self.writer:
            self.writer.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))


def is_own(method: str) -> bool:
    """Whether it is one of our additions to the protocol."""
    return method.startswith("parsewright/")


def _check_own_parameters(method: str, params: object) -> None:
    """pygls knows the shapes of the standard requests only."""
    if not is_own(method):
        return
    if not _names_a_document(params) or (method == "parsewright/syntaxTree" and not _names_a_position(params)):
        raise JsonRpcInvalidParams


def _names_a_document(params: object) -> bool:
    match params:
        case {"textDocument": {"uri": str()}, **rest}:
            return isinstance(rest.get("languageId") or "", str)
    return False


def _names_a_position(params: object) -> bool:
    match params:
        case {"position": {"line": line, "character": character}, **rest}:
            limit = rest.get("limit")
            return _is_uinteger(line) and _is_uinteger(character) and isinstance(limit, int | None)
    return False


def _is_uinteger(value: object) -> bool:
    return isinstance(value, int) and 0 <= value <= _MAX_UINTEGER
