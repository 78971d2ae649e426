"""Our own requests for testing a grammar."""

import os
from collections.abc import Callable
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from grammar_engine.cases.layout import is_cases_path
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.readers import is_grammar_path
from grammar_engine.readers.files import explain_failure
from grammar_engine.syntax.text import Text
from parsewright.lsp.features.cases import results_value
from parsewright.lsp.features.changes import changes_since_commit
from parsewright.lsp.state.session import Session
from parsewright.lsp.state.testing.scratch import scratch_path
from parsewright.lsp.wire.positions import offset_of
from parsewright.lsp.wire.protocol import Json, Refusal
from parsewright.lsp.wire.uris import file_at, uri_of
from parsewright.workers.cases import rule_at
from parsewright.workers.pool import WorkerError


def register_testing(server: LanguageServer, session: Callable[[], Session]) -> None:
    def add(method: str, handler: Callable[[Session, Any], Any]) -> None:
        async def handle(params: Any) -> object:
            session().notices.asked(method)
            try:
                return await handler(session(), params)
            except GrammarError as problem:
                reason = str(problem)
            except OSError as problem:
                reason = explain_failure(problem.filename or params.textDocument.uri, problem)
            except WorkerError:
                reason = "The process that reads this grammar ended early; try again."
            return Refusal(types.LSPErrorCodes.RequestFailed.value, reason)

        server.feature(method)(handle)

    add("parsewright/cases", _cases)
    add("parsewright/tryRule", _try_rule)
    add("parsewright/changes", _changes)


async def _cases(session: Session, params: Any) -> Json | None:
    buffer, path = session.buffer_at(params.textDocument.uri), file_at(params.textDocument.uri)
    run = await session.cases.latest(buffer) if buffer else None
    if run is None and path and is_cases_path(path) and session.attachment(path, "")["role"]:
        run = await session.cases.of_closed(path)
    return Json.of({"cases": results_value(run, Text(run.text, session.measure))}) if run else None


async def _try_rule(session: Session, params: Any) -> Json:
    buffer = session.buffer_at(params.textDocument.uri)
    grammar = session.grammar_of(buffer) if buffer and is_grammar_path(buffer.path) else None
    if buffer is None or grammar is None:
        raise GrammarError("This works in a grammar, with the cursor in a rule.")
    if file_at(buffer.uri) != buffer.path:
        raise GrammarError(f"Save the grammar as a {os.path.splitext(buffer.path)[1]} file first.")
    rule = await grammar.ask(rule_at, buffer.path, offset_of(buffer.text, params.position))
    return Json.of({"rule": rule, "uri": uri_of(scratch_path(buffer.path, rule))})


async def _changes(session: Session, params: Any) -> Json:
    buffer = session.buffer_at(params.textDocument.uri)
    choice = buffer.grammar if buffer else None
    if choice is None or (buffer and buffer.is_source and choice.is_bundled):
        raise GrammarError("This works in a grammar of your own, or in a file of its language.")
    if not os.path.isfile(choice.path):
        raise GrammarError("This grammar is in no commit, as it has never been saved under its notation's extension.")
    text = await changes_since_commit(choice.path, session.surroundings()[1])
    return Json.of({"text": text, "uri": uri_of(choice.path)})
