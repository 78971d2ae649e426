"""The request for a grammar's HTML report."""

from lsprotocol import types

from grammar_engine.grammar.diagnostics import GrammarError
from parsewright.lsp.state.grammars import LiveGrammar
from parsewright.lsp.state.locations import Locator
from parsewright.lsp.wire.protocol import Json, Refusal
from parsewright.report.editors import report_of
from parsewright.workers.pool import WorkerError


async def report(grammar: LiveGrammar | None, locator: Locator) -> Json | Refusal | None:
    if grammar is None:
        return None
    try:
        path, html = await grammar.ask_slowly(report_of)
    except (GrammarError, WorkerError) as problem:
        reason = str(problem) or "the process that makes the report ended early"
        return Refusal(types.LSPErrorCodes.RequestFailed.value, reason)
    return Json.of({"html": html, "uri": locator.uri(path)})
