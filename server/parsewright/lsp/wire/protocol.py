"""The parts of pygls that we replace."""

import asyncio
import json
import time
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, cast

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams
from pygls.protocol import LanguageServerProtocol, lsp_method

from parsewright.lsp.wire.leniency import Leniency

Value = dict[str, object]
Arrival = tuple[bytes, bool]
"""The body of a message, and whether its header lets us read it as UTF-8."""

_MAX_UINTEGER = 2**31 - 1


@dataclass(frozen=True, slots=True)
class Json:
    """A value that is written already: pygls takes seconds to convert a large one."""

    text: str

    @classmethod
    def of(cls, value: object) -> "Json":
        return cls(json.dumps(value, separators=(",", ":"), check_circular=False))

    @classmethod
    def with_list(cls, value: Value, name: str, written_items: list[str]) -> "Json":
        """An object that has members, with one more."""
        return cls(f'{cls.of(value).text[:-1]},"{name}":[{",".join(written_items)}]}}')


@dataclass(frozen=True, slots=True)
class Refusal:
    """An error as a result: pygls would log a traceback for an exception."""

    code: int
    message: str


OUTDATED = Refusal(types.LSPErrorCodes.ContentModified.value, "The file has changed.")


def capability_of(capabilities: types.ClientCapabilities, dotted_name: str) -> Any:
    """None where the client does not say."""
    return reduce(lambda table, name: getattr(table, name, None), dotted_name.split("."), cast(Any, capabilities))


def lacks(capabilities: types.ClientCapabilities, feature: str, part: str) -> bool:
    """Whether a client describes a feature without some part. One that is silent on it, as a script is, gets all."""
    table = capability_of(capabilities, f"text_document.{feature}")
    return table is not None and not getattr(table, part)


class Protocol(LanguageServerProtocol):
    """Keeps texts out of the workspace of pygls, which breaks lines at form feeds and copies all on each edit.

    Our handlers are no generators, as pygls keeps a future for each notification that one of those has handled.
    """

    has_exited = False
    last_heard = 0.0

    @cached_property
    def inbox(self) -> asyncio.Queue[list[Arrival] | None]:
        """The messages that arrived together. None ends the talk."""
        return asyncio.Queue()

    @cached_property
    def _leniency(self) -> Leniency:
        return Leniency()

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: object) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_OPEN](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: object) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: object) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_CLOSE](params)

    @lsp_method(types.WORKSPACE_EXECUTE_COMMAND)
    async def lsp_workspace__execute_command(self, params: object) -> object:  # type: ignore[override]
        """pygls would log a traceback for an unknown command."""
        return await self.fm.features[types.WORKSPACE_EXECUTE_COMMAND](params)

    @lsp_method(types.EXIT)
    def lsp_exit(self, *_: object) -> None:  # type: ignore[override]
        """pygls would close the output while requests are still being ended."""
        self.has_exited = True

    def receive(self, data: Any) -> bool:
        """Whether it was a request. pygls would leave the sender of a malformed, early or late one waiting."""
        self.last_heard = time.monotonic()
        fields = data if isinstance(data, dict) else {}
        identifier, method = fields.get("id"), fields.get("method")
        if method is None and ("result" in fields or "error" in fields):
            self._take_answer(identifier, fields.get("result"), fields.get("error"))
            return False
        is_request = _is_identifier(identifier)
        is_well_formed = isinstance(method, str) and (is_request or identifier is None)
        if not is_well_formed or fields.get("jsonrpc") != self.VERSION:
            reason = "This is no JSON-RPC 2.0 message."
            self.refuse(identifier if is_request else None, types.ErrorCodes.InvalidRequest, reason)
            return False
        if objection := self._objection(str(method), is_request):
            if is_request:
                self.refuse(identifier, *objection)
            return False
        if (params := self._leniency.mended(str(method), fields.get("params"))) is not None:
            fields["params"] = params
        try:
            _check_parameters(str(method), params)
            keys = ("jsonrpc", "method", "params", "id") if is_request else ("jsonrpc", "method", "params")
            message = self.structure_message({key: fields[key] for key in keys if key in fields})
        except JsonRpcException:
            if is_request:
                self.refuse(identifier, types.ErrorCodes.InvalidParams, f"These are not the parameters of {method}.")
            return False
        self.handle_message(message)
        return is_request

    def refuse(self, identifier: int | str | None, code: types.ErrorCodes, message: str) -> None:
        self._write(f'"id":{json.dumps(identifier)},"error":{json.dumps({"code": code.value, "message": message})}')

    async def ask(self, method: str, params: Value) -> object:
        """In plain JSON both ways. Raises JsonRpcException, also for parameters of the wrong shape."""
        request = self.structure_message({"jsonrpc": self.VERSION, "id": 0, "method": method, "params": params})
        return await self.send_request_async(method, request.params)

    def notify_json(self, method: str, params: Json) -> None:
        self._write(f'"method":"{method}","params":{params.text}')

    def _take_answer(self, identifier: object, result: object, error: object) -> None:
        """The result stays plain JSON. pygls would take a stray answer for one to the client's request of that id."""
        if isinstance(identifier, str) and identifier in self._result_types:
            failure = None if error is None else types.ResponseError(types.ErrorCodes.UnknownErrorCode, str(error))
            self._handle_response(identifier, result, failure)

    def _objection(self, method: str, is_request: bool) -> tuple[types.ErrorCodes, str] | None:
        if method == types.EXIT:
            return None
        if self._workspace is None and method != types.INITIALIZE:
            return types.ErrorCodes.ServerNotInitialized, "The first request must be `initialize`."
        if self._shutdown:
            return types.ErrorCodes.InvalidRequest, "The server has been shut down."
        if self._workspace is not None and method == types.INITIALIZE:
            return types.ErrorCodes.InvalidRequest, "The server is initialized already."
        is_known = method in self.fm.features or method in self.fm.builtin_features or method == types.CANCEL_REQUEST
        if not is_known or is_request != (is_own(method) or self.get_result_type(method) is not None):
            return types.ErrorCodes.MethodNotFound, f"There is no request {method}."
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


def _is_identifier(value: object) -> bool:
    return type(value) in (int, str) or (isinstance(value, float) and value.is_integer())


def _check_parameters(method: str, params: object) -> None:
    """pygls knows the shapes of the standard messages only, and lets anything pass for an id."""
    if method == types.CANCEL_REQUEST:
        is_sound = isinstance(params, dict) and _is_identifier(params.get("id"))
    elif method in ("parsewright/syntaxTree", "parsewright/tryRule"):
        is_sound = _names_a_document(params) and _names_a_position(params)
    else:
        is_sound = not is_own(method) or _names_a_document(params)
    if not is_sound:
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
