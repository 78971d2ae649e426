"""Which message goes where."""

import asyncio
import contextlib
import logging
import os
import sys
import time
from functools import cached_property
from typing import cast

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from parsewright import __version__
from parsewright.lsp.features.edit_commands import APPLY_EDIT, apply_edit, needs_edit_commands
from parsewright.lsp.requests import Requests
from parsewright.lsp.state.attachment import shared_configurations
from parsewright.lsp.state.session import Session
from parsewright.lsp.testing_requests import register_testing
from parsewright.lsp.wire.delivery import can_pull
from parsewright.lsp.wire.enumerations import tolerant_converter
from parsewright.lsp.wire.garbage import COLLECTOR
from parsewright.lsp.wire.positions import measure_for
from parsewright.lsp.wire.protocol import Json, Protocol, Refusal
from parsewright.lsp.wire.transport import talk
from parsewright.workers.processes import cancel_other_tasks

_POLL_SECONDS = 1.0


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__("parsewright", __version__, protocol_cls=Protocol, converter_factory=tolerant_converter)
        self.watcher: asyncio.Task[None] | None = None
        """Never read: the event loop holds a task only weakly."""
        self.was_shut_down = False
        self.shared_configurations: list[str] = []

    @cached_property
    def session(self) -> Session:
        return Session(self, measure_for(self.workspace.position_encoding), self.shared_configurations)

    def report_server_error(self, error: Exception, source: object) -> None:
        """Only to standard error: a pop-up for each keystroke would help nobody, and sending may be what failed."""
        logging.getLogger(__name__).error("%s: %s", type(error).__name__, error)


def serve() -> int:
    """Returns the exit status that the protocol asks for."""
    logging.basicConfig(level=logging.ERROR)
    # A malformed message gets an answer; the traceback that pygls would add helps nobody.
    logging.getLogger("pygls.protocol.json_rpc").addFilter(lambda record: "Unable to deserialize" not in record.msg)
    COLLECTOR.start()
    server = Server()
    server.feature(types.INITIALIZED)(_initialized)
    server.feature(types.SHUTDOWN)(_shutdown)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(_did_open)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_did_change)
    server.feature(types.TEXT_DOCUMENT_DID_SAVE)(_did_save)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_did_close)
    server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(_did_change_files)
    server.feature(types.INITIALIZE)(_initialize)
    server.feature(types.WORKSPACE_EXECUTE_COMMAND)(_execute_command)
    with contextlib.suppress(BrokenPipeError, KeyboardInterrupt):
        asyncio.run(_run(server))
    return 0 if server.was_shut_down else 1


async def _run(server: Server) -> None:
    """However it ends, no worker outlives it."""
    try:
        await talk(cast(Protocol, server.protocol))
    finally:
        await cancel_other_tasks()
        if "session" in vars(server):
            await server.session.end()


def _initialize(ls: Server, params: types.InitializeParams) -> None:
    """What we offer depends on what the client can take."""
    ls.shared_configurations = shared_configurations(params.initialization_options)
    Requests(ls, lambda: ls.session).register()
    register_testing(ls, lambda: ls.session)
    if needs_edit_commands(params.capabilities):
        ls.protocol.fm.commands[APPLY_EDIT] = _execute_command
    if can_pull(params.capabilities):
        options = types.DiagnosticOptions(inter_file_dependencies=True, workspace_diagnostics=False)
        ls.feature(types.TEXT_DOCUMENT_DIAGNOSTIC, options)(_diagnostics)


async def _diagnostics(ls: Server, params: types.DocumentDiagnosticParams) -> Json:
    """For the latest text, whichever that is by the time that they are known."""
    session, uri = ls.session, params.text_document.uri

    def awaited_version() -> int | None:
        buffer = session.buffers.get(uri)
        return buffer.version if buffer and (buffer.grammar or session.cases.has(buffer)) else None

    return Json.with_list({"kind": "full"}, "items", await session.delivery.pull(uri, awaited_version))


async def _execute_command(ls: Server, params: types.ExecuteCommandParams) -> Refusal | None:
    return await apply_edit(ls, ls.session.buffers, params)


def _initialized(ls: Server, params: types.InitializedParams) -> None:
    ls.watcher = asyncio.create_task(_watch(ls))


async def _watch(server: Server) -> None:
    """The disk, and the editor, whose pipe to us may be held open by something that it started."""
    # From inside a container, the editor's process cannot be seen at all.
    editor = server.process_id if server.process_id and _is_running(server.process_id) else None
    protocol = cast(Protocol, server.protocol)
    while editor is None or _is_running(editor):
        await asyncio.sleep(_POLL_SECONDS)
        if not server.was_shut_down:
            server.session.look_at_disk()
            COLLECTOR.collect_if_due(time.monotonic() - protocol.last_heard)
    protocol.inbox.put_nowait(None)


def _is_running(process: int) -> bool:
    """False on Windows, where this signal is no mere question."""
    try:
        if sys.platform != "win32" and process > 0:
            os.kill(process, 0)
            return True
    except PermissionError:
        return True
    except (ProcessLookupError, OverflowError):
        pass
    return False


def _shutdown(ls: Server, params: None) -> None:
    ls.was_shut_down = True
    ls.session.stop()


def _did_open(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    ls.session.open(params.text_document)


def _did_change(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    ls.session.change(params)


def _did_save(ls: Server, params: types.DidSaveTextDocumentParams) -> None:
    ls.session.look_at_disk()


def _did_close(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    ls.session.close(params.text_document.uri)


def _did_change_files(ls: Server, params: types.DidChangeWatchedFilesParams) -> None:
    ls.session.look_at_disk()
