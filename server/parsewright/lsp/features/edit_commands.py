"""Code actions for a client that takes only commands: it sends the edit back, and we ask it to apply that."""

import contextlib
from collections.abc import Mapping
from typing import cast

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.wire.protocol import OUTDATED, Protocol, Refusal, Value, capability_of, lacks

APPLY_EDIT = "parsewright.applyEdit"


def takes_code_actions(capabilities: types.ClientCapabilities) -> bool:
    return not lacks(capabilities, "code_action", "code_action_literal_support")


def needs_edit_commands(capabilities: types.ClientCapabilities) -> bool:
    """Only if it can also apply their edits."""
    return not takes_code_actions(capabilities) and bool(capability_of(capabilities, "workspace.apply_edit"))


def as_command(action: types.CodeAction, buffer: Buffer) -> types.Command:
    """All edits of an action are in the file that it was offered for."""
    return types.Command(action.title, APPLY_EDIT, arguments=[action.title, buffer.uri, buffer.version, action.edit])


async def apply_edit(
    server: LanguageServer, buffers: Mapping[str, Buffer], params: types.ExecuteCommandParams
) -> Refusal | None:
    match params.command == APPLY_EDIT and params.arguments:
        case [str(title), str(uri), int(version), dict(edit)]:
            if uri in buffers and buffers[uri].version != version:
                return OUTDATED
            return await _ask_to_apply(cast(Protocol, server.protocol), {"label": title, "edit": edit})
    return Refusal(types.ErrorCodes.InvalidParams.value, "This is no command of ours.")


async def _ask_to_apply(protocol: Protocol, params: Value) -> Refusal | None:
    with contextlib.suppress(JsonRpcException):
        match await protocol.ask(types.WORKSPACE_APPLY_EDIT, params):
            case {"applied": True}:
                return None
    return Refusal(types.LSPErrorCodes.RequestFailed.value, "The editor did not apply the edit.")
