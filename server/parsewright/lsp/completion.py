"""Suggestions as completion items."""

import re
from itertools import count

from lsprotocol import types

from grammar_engine.editing.completion import suggestions
from grammar_engine.editing.scopes import Mention
from grammar_engine.editing.templates import Part, as_text
from grammar_engine.syntax.language import Document
from parsewright.lsp.positions import offset_of, range_of
from parsewright.lsp.protocol import capability_of

_KINDS = {
    "keyword": types.CompletionItemKind.Keyword,
    "finish": types.CompletionItemKind.Snippet,
    "statement": types.CompletionItemKind.Snippet,
    "sign": types.CompletionItemKind.Operator,
    "placeholder": types.CompletionItemKind.Value,
}
_NAME_KINDS = {
    "module": types.CompletionItemKind.Module,
    "class": types.CompletionItemKind.Class,
    "type": types.CompletionItemKind.Struct,
    "function": types.CompletionItemKind.Function,
    "method": types.CompletionItemKind.Method,
    "constant": types.CompletionItemKind.Constant,
    "field": types.CompletionItemKind.Field,
}


def takes_snippets(capabilities: types.ClientCapabilities) -> bool:
    return bool(capability_of(capabilities, "text_document.completion.completion_item.snippet_support"))


def completion_items(document: Document, position: types.Position, as_snippets: bool) -> list[types.CompletionItem]:
    offset = offset_of(document.source, position)
    items = []
    for rank, suggestion in enumerate(suggestions(document, offset)):
        is_snippet = as_snippets and any(part.is_placeholder for part in suggestion.parts)
        text = _snippet(suggestion.parts) if is_snippet else as_text(suggestion.parts)
        item = types.CompletionItem(
            label=suggestion.label,
            kind=_KINDS[suggestion.kind],
            detail="Finish this statement" if suggestion.kind == "finish" else None,
            sort_text=f"{rank:04}",
            text_edit=types.TextEdit(range_of(document.source, suggestion.start, offset), text),
            insert_text_format=types.InsertTextFormat.Snippet if is_snippet else types.InsertTextFormat.PlainText,
            insert_text_mode=types.InsertTextMode.AsIs if "\n" in text else None,
        )
        items.append(item)
    return items


def name_items(names: list[Mention], place: types.Range) -> list[types.CompletionItem]:
    """They sort after the item that finishes a statement, and before keywords."""
    return [
        types.CompletionItem(
            label=name.spelling,
            kind=_NAME_KINDS.get(name.kind or "field", types.CompletionItemKind.Variable),
            detail=name.kind,
            sort_text=f"0000{rank:04}",
            text_edit=types.TextEdit(place, name.spelling),
        )
        for rank, name in enumerate(names)
    ]


def _snippet(parts: tuple[Part, ...]) -> str:
    numbers = count(1)
    escaped = ((re.sub(r"[$}\\]", r"\\\g<0>", part.text), part.is_placeholder) for part in parts)
    return "".join(f"${{{next(numbers)}:{text}}}" if is_placeholder else text for text, is_placeholder in escaped)
