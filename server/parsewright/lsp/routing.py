"""Gives a request to the features of its file, and ends it when that file changes."""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from lsprotocol import types

from grammar_engine.edits.answers import RenameError
from grammar_engine.readers.files import explain_failure
from parsewright.lsp.features.base import Features
from parsewright.lsp.features.cases import CasesFeatures
from parsewright.lsp.features.grammar import GrammarFeatures
from parsewright.lsp.features.source import SourceFeatures
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.locations import OutdatedError
from parsewright.lsp.state.session import Session
from parsewright.lsp.wire.protocol import OUTDATED, Refusal
from parsewright.lsp.wire.uris import file_at
from parsewright.sources import dialect_notice

Handler = Callable[[Features, Any], Awaitable[object]]


async def route(session: Session, handler: Handler, uri: str, params: object, may_read_disk: bool = False) -> object:
    """None if there is no such file."""
    try:
        if buffer := session.buffer_at(uri):
            return await _until_changed(buffer, _from_buffer(session, handler, buffer, params))
        return await _from_disk(session, handler, uri, params) if may_read_disk else None
    except RenameError as reason:
        return Refusal(types.LSPErrorCodes.RequestFailed.value, str(reason))
    except OutdatedError:
        return OUTDATED


async def _until_changed(buffer: Buffer, answer: Awaitable[object]) -> object:
    task, is_outdated = asyncio.current_task(), False

    def interrupt() -> None:
        nonlocal is_outdated
        is_outdated = True
        if task:
            task.cancel()

    buffer.interruptions.append(interrupt)
    try:
        return await answer
    except asyncio.CancelledError:
        if not is_outdated:
            raise
        return OUTDATED
    finally:
        buffer.interruptions.remove(interrupt)


async def _from_buffer(session: Session, handler: Handler, buffer: Buffer, params: object) -> object:
    await buffer.caught_up()
    return await handler(_features_of(session, buffer), params)


async def _from_disk(session: Session, handler: Handler, uri: str, params: object) -> object:
    try:
        borrowed = session.borrow(uri)
    except OSError as problem:
        return Refusal(types.LSPErrorCodes.RequestFailed.value, explain_failure(file_at(uri) or uri, problem))
    if borrowed is None:
        return None
    buffer, grammar = borrowed
    try:
        locator = session.locator(buffer)
        if not buffer.is_source:
            return await handler(GrammarFeatures(buffer, locator, grammar, session.folders()), params)
        await grammar.parse(buffer)
        if _is_in_other_dialect(buffer):
            return await handler(Features(buffer, locator), params)
        return await handler(
            SourceFeatures(buffer, locator, grammar, partial(grammar.parse, buffer), session.names), params
        )
    finally:
        grammar.stop()
        buffer.close()


def _features_of(session: Session, buffer: Buffer) -> Features:
    grammar, locator = session.grammar_of(buffer), session.locator(buffer)
    if session.cases.has(buffer):
        return CasesFeatures(buffer, locator, session.cases)
    if grammar is None or _is_in_other_dialect(buffer):
        return Features(buffer, locator)
    if buffer.is_source:
        return SourceFeatures(buffer, locator, grammar, partial(session.parsed, buffer), session.names)
    return GrammarFeatures(buffer, locator, grammar, session.folders())


def _is_in_other_dialect(buffer: Buffer) -> bool:
    """Its tree is then full of repairs, so fixes and renames would harm valid text."""
    return buffer.document is not None and dialect_notice(buffer.path, buffer.document) is not None
