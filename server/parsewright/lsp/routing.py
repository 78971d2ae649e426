"""Gives a request to the features of its file, and ends it when that file changes."""

import asyncio
import os
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from grammar_engine.editing.answers import RenameError
from parsewright.lsp.buffers import Buffer
from parsewright.lsp.features import Features
from parsewright.lsp.grammar_features import GrammarFeatures
from parsewright.lsp.protocol import Refusal
from parsewright.lsp.session import Session
from parsewright.lsp.source_features import SourceFeatures

Handler = Callable[[Features, Any], Awaitable[object]]


async def route(server: LanguageServer, session: Session, handler: Handler, uri: str, params: object) -> object:
    """None if the file is not open."""
    buffer, task = session.buffers.get(uri), asyncio.current_task()
    if buffer is None or task is None:
        return None
    is_outdated = False

    def interrupt() -> None:
        nonlocal is_outdated
        is_outdated = True
        task.cancel()

    buffer.interruptions.append(interrupt)
    try:
        return await handler(_features_of(server, session, buffer), params)
    except RenameError as reason:
        return Refusal(types.LSPErrorCodes.RequestFailed.value, str(reason))
    except asyncio.CancelledError:
        if not is_outdated:
            raise
        return Refusal(types.LSPErrorCodes.ContentModified.value, "The file has changed.")
    finally:
        buffer.interruptions.remove(interrupt)


def _features_of(server: LanguageServer, session: Session, buffer: Buffer) -> Features:
    grammar, locator = session.grammar_of(buffer), session.locator()
    if grammar is None:
        return Features(buffer, locator)
    if buffer.is_source:
        return SourceFeatures(buffer, locator, grammar, partial(session.parsed, buffer))
    uris = [*server.workspace.folders] or [server.workspace.root_uri or ""]
    folders = [os.path.abspath(path) for uri in uris if uri.startswith("file:") and (path := to_fs_path(uri))]
    return GrammarFeatures(buffer, locator, grammar, folders)
