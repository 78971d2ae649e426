"""Each request about a file: from the protocol's terms to those of `Features`, and back."""

from collections.abc import Callable
from itertools import count
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from grammar_engine.editing.language_configuration import language_configuration
from grammar_engine.editing.places import NEARBY, tree_near
from grammar_engine.editing.styles import HighlightRun
from grammar_engine.syntax.errors.blocks import indentation
from grammar_engine.syntax.text import Text
from parsewright.lsp.features import formatting, semantic_tokens, structure
from parsewright.lsp.features.base import Features
from parsewright.lsp.features.edit_commands import as_command, needs_edit_commands, takes_code_actions
from parsewright.lsp.features.hover import hover_contents
from parsewright.lsp.features.names.search import workspace_symbols
from parsewright.lsp.features.report import report
from parsewright.lsp.routing import Handler, route
from parsewright.lsp.state.buffers import path_of
from parsewright.lsp.state.session import Session
from parsewright.lsp.wire.completion_list import completion_list, takes_snippets
from parsewright.lsp.wire.pacing import paced
from parsewright.lsp.wire.positions import offset_of, offsets_of
from parsewright.lsp.wire.protocol import Json, capability_of, is_own, lacks

_ATTACHMENT = "parsewright/attachment"
_MAX_DISTANCE = 100_000


class Requests:
    def __init__(self, server: LanguageServer, session: Callable[[], Session]) -> None:
        self._server = server
        self._session = session
        self._result_ids = count(1)

    def register(self) -> None:
        kinds = [types.CodeActionKind.QuickFix, types.CodeActionKind.RefactorRewrite]
        action_options = types.CodeActionOptions(kinds) if takes_code_actions(self._capabilities) else None
        legend = semantic_tokens.legend_for(self._capability("semantic_tokens.token_types"))
        self._add(types.TEXT_DOCUMENT_CODE_ACTION, self._actions, action_options, list)
        self._add(types.TEXT_DOCUMENT_COMPLETION, self._completion, types.CompletionOptions(["%"]), _no_completion)
        self._add(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, self._tokens, legend)
        self._add(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL_DELTA, self._tokens, legend)
        self._add(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, self._tokens_in_range, legend)
        self._add(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, self._symbols)
        self._add(types.TEXT_DOCUMENT_FOLDING_RANGE, self._folds)
        self._add(types.TEXT_DOCUMENT_SELECTION_RANGE, _selections)
        self._add(types.TEXT_DOCUMENT_DEFINITION, _definition)
        self._add(types.TEXT_DOCUMENT_TYPE_DEFINITION, _grammar_rule)
        self._add(types.TEXT_DOCUMENT_REFERENCES, _references)
        self._add(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, _highlights)
        self._add(types.TEXT_DOCUMENT_PREPARE_RENAME, _prepare_rename)
        self._add(types.TEXT_DOCUMENT_RENAME, _rename)
        self._add(types.TEXT_DOCUMENT_HOVER, self._hover)
        self._add(types.TEXT_DOCUMENT_DOCUMENT_LINK, _links, types.DocumentLinkOptions())
        self._add(types.TEXT_DOCUMENT_CODE_LENS, _lenses)
        self._add(types.TEXT_DOCUMENT_FORMATTING, formatting.edits)
        self._add(types.TEXT_DOCUMENT_RANGE_FORMATTING, formatting.edits)
        self._add(types.TEXT_DOCUMENT_ON_TYPE_FORMATTING, formatting.on_enter, formatting.ON_ENTER)
        self._add("parsewright/status", self._status)
        self._add("parsewright/syntaxTree", self._tree)
        self._add("parsewright/languageConfiguration", self._language_configuration)
        self._add("parsewright/report", self._report)
        # pygls sets attributes on a handler, which a bound method does not allow.
        self._server.feature(_ATTACHMENT)(lambda params: self._attachment(params))

        @self._server.feature(types.WORKSPACE_SYMBOL)
        async def search(params: types.WorkspaceSymbolParams) -> Json:
            kinds = capability_of(self._capabilities, "workspace.symbol.symbol_kind.value_set") or ()
            return Json.of(await workspace_symbols(self._session(), params.query, kinds))

    def _add(
        self, method: str, handler: Handler, options: object = None, nothing: Callable[[], object] = lambda: None
    ) -> None:
        async def handle(params: Any) -> object:
            # pygls leaves the keys of our own requests as they were sent.
            document = params.textDocument if is_own(method) else params.text_document
            self._session().notices.asked(method)
            result = await route(self._session(), handler, document.uri, params, not is_own(method))
            return nothing() if result is None else result

        self._server.feature(method, options)(handle)

    @property
    def _capabilities(self) -> types.ClientCapabilities:
        return getattr(self._server.protocol, "client_capabilities", None) or types.ClientCapabilities()

    def _capability(self, name: str) -> Any:
        return capability_of(self._capabilities, f"text_document.{name}")

    async def _actions(self, features: Features, params: types.CodeActionParams) -> object:
        if needs_edit_commands(self._capabilities):
            return [as_command(action, features.buffer) for action in await features.actions(params)]
        actions = await features.actions(params) if takes_code_actions(self._capabilities) else []
        if lacks(self._capabilities, "code_action", "is_preferred_support"):
            for action in actions:
                action.is_preferred = None
        return actions

    async def _completion(self, features: Features, params: types.CompletionParams) -> types.CompletionList | Json:
        if features.buffer.is_source and params.context and params.context.trigger_character:
            return _no_completion()  # `%` starts a directive only in a grammar.
        offset = _offset(features, params)
        items = await features.completions(offset, takes_snippets(self._capabilities))
        return completion_list(items, self._capabilities, indentation(features.buffer.text, offset))

    async def _tokens(self, features: Features, params: types.SemanticTokensParams) -> Json:
        buffer = features.buffer
        chunks = await self._encoded(buffer.text, await features.all_highlights(), 0)
        result_id, (earlier_id, earlier) = str(next(self._result_ids)), buffer.sent_tokens
        buffer.sent_tokens = (result_id, chunks)
        if getattr(params, "previous_result_id", None) == earlier_id:
            return Json(semantic_tokens.delta_json(result_id, earlier, chunks))
        return Json(semantic_tokens.as_json(result_id, chunks))

    async def _tokens_in_range(self, features: Features, params: types.SemanticTokensRangeParams) -> Json:
        text = features.buffer.text
        highlights = await features.highlights(*offsets_of(text, params.range))
        return Json(semantic_tokens.as_json(None, await self._encoded(text, *semantic_tokens.run_for(highlights))))

    async def _encoded(self, text: Text, run: HighlightRun, base: int) -> list[semantic_tokens.Chunk]:
        await paced(semantic_tokens.encoding_steps(text, self._session().measure, run, base))
        return semantic_tokens.chunks_of(run, text.position(base))

    async def _symbols(self, features: Features, params: types.DocumentSymbolParams) -> Json:
        is_nested = self._capability("document_symbol.hierarchical_document_symbol_support")
        kinds, buffer = self._capability("document_symbol.symbol_kind.value_set"), features.buffer
        symbols = structure.symbols(
            buffer.text, await features.outline(), None if is_nested else buffer.uri, kinds or ()
        )
        return Json.of(await paced(symbols))

    async def _folds(self, features: Features, params: types.FoldingRangeParams) -> Json:
        limit = self._capability("folding_range.range_limit")
        return Json.of(await paced(structure.folding_ranges(features.buffer.text, await features.folds(), limit)))

    async def _hover(self, features: Features, params: types.HoverParams) -> types.Hover | None:
        if (found := await features.hover(_offset(features, params))) is None:
            return None
        contents = hover_contents(found[1], self._capability("hover.content_format"))
        return types.Hover(contents, features.locator.range(found[0]))

    async def _status(self, features: Features, params: object) -> Json:
        found = await features.status()
        return Json.of(found and {"text": found[0], "detail": found[1]})

    async def _tree(self, features: Features, params: Any) -> Json | None:
        buffer, session = features.buffer, self._session()
        if (document := await session.parsed(buffer)) is None:
            return None
        offset = offset_of(buffer.text, params.position)
        root = tree_near(document, offset, min(getattr(params, "limit", None) or NEARBY, _MAX_DISTANCE))
        nodes, focus = structure.tree_nodes(buffer.text, root, offset)
        return Json.of({"version": buffer.version, "focus": focus, "nodes": nodes})

    async def _language_configuration(self, features: Features, params: object) -> Json | None:
        document = await self._session().parsed(features.buffer)
        return Json.of(language_configuration(document.language)) if document else None

    async def _report(self, features: Features, params: object) -> object:
        return await report(self._session().grammar_of(features.buffer), features.locator)

    def _attachment(self, params: Any) -> Json:
        session, language_id = self._session(), getattr(params, "languageId", None) or ""
        session.notices.asked(_ATTACHMENT)
        return Json.of(session.attachment(path_of(params.textDocument.uri, language_id), language_id))


def _offset(features: Features, params: Any) -> int:
    return offset_of(features.buffer.text, params.position)


def _no_completion() -> types.CompletionList:
    return types.CompletionList(False, [])


async def _selections(features: Features, params: types.SelectionRangeParams) -> Json:
    text, chains = features.buffer.text, []
    for position in params.positions:
        offset = offset_of(text, position)
        chains.append(structure.selection_range(text, await features.selections(offset) or [(offset, offset)]))
    return Json.of(chains)


async def _definition(features: Features, params: types.DefinitionParams) -> list[types.Location]:
    return await paced(map(features.locator.location, await features.definitions(_offset(features, params))))


async def _grammar_rule(features: Features, params: types.TypeDefinitionParams) -> types.Location | None:
    span = await features.grammar_rule(_offset(features, params))
    return features.locator.location(span) if span else None


async def _references(features: Features, params: types.ReferenceParams) -> list[types.Location]:
    found = await features.occurrences(_offset(features, params))
    spans = (span for span, is_definition in found if params.context.include_declaration or not is_definition)
    return await paced(map(features.locator.location, spans))


async def _highlights(features: Features, params: types.DocumentHighlightParams) -> list[types.DocumentHighlight]:
    locator, kinds = features.locator, (types.DocumentHighlightKind.Read, types.DocumentHighlightKind.Write)
    return await paced(
        types.DocumentHighlight(locator.range(span), kinds[is_definition])
        for span, is_definition in await features.occurrences_here(_offset(features, params))
        if locator.uri(span.path) == features.buffer.uri
    )


async def _links(features: Features, params: types.DocumentLinkParams) -> list[types.DocumentLink]:
    locator = features.locator
    return [types.DocumentLink(locator.range(span), locator.uri(path)) for span, path in await features.links()]


async def _prepare_rename(features: Features, params: types.PrepareRenameParams) -> types.Range:
    return features.locator.range(await features.name_to_rename(_offset(features, params)))


async def _rename(features: Features, params: types.RenameParams) -> types.WorkspaceEdit:
    return features.locator.workspace_edit(await features.rename(_offset(features, params), params.new_name))


async def _lenses(features: Features, params: types.CodeLensParams) -> list[types.CodeLens]:
    lenses = await features.lenses()
    return [types.CodeLens(features.locator.range(span), types.Command(title, "")) for span, title in lenses]
