"""Suggestions as completion items."""

import re

from lsprotocol import types

from grammar_engine.editing.completion import suggestions
from grammar_engine.syntax.language import Document
from parsewright.lsp.positions import offset_of, range_of

_KINDS = {
    "keyword": types.CompletionItemKind.Keyword,
    "sign": types.CompletionItemKind.Operator,
    "placeholder": types.CompletionItemKind.Value,
}


def takes_snippets(capabilities: types.ClientCapabilities) -> bool:
    completion = capabilities.text_document.completion if capabilities.text_document else None
    return bool(completion and completion.completion_item and completion.completion_item.snippet_support)


def completion_items(document: Document, position: types.Position, as_snippets: bool) -> list[types.CompletionItem]:
    offset = offset_of(document.source, position)
    items = []
    for suggestion in suggestions(document, offset):
        is_snippet = as_snippets and suggestion.kind == "placeholder"
        text = "${1:" + re.sub(r"[$}\\]", r"\\\g<0>", suggestion.text) + "}" if is_snippet else suggestion.text
        item = types.CompletionItem(
            label=suggestion.text,
            kind=_KINDS[suggestion.kind],
            text_edit=types.TextEdit(range_of(document.source, suggestion.start, offset), text),
            insert_text_format=types.InsertTextFormat.Snippet if is_snippet else types.InsertTextFormat.PlainText,
        )
        items.append(item)
    return items
