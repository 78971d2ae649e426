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
# For the kinds that a client need not know, the nearest that it must.
_FIRST_KINDS: dict[int | None, types.CompletionItemKind] = {
    types.CompletionItemKind.EnumMember: types.CompletionItemKind.Value,
    types.CompletionItemKind.Constant: types.CompletionItemKind.Value,
    types.CompletionItemKind.Struct: types.CompletionItemKind.Class,
    types.CompletionItemKind.Operator: types.CompletionItemKind.Text,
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


def fit_items(items: list[types.CompletionItem], capabilities: types.ClientCapabilities, indentation: str) -> None:
    """Changes what the client cannot take. The indentation is that of the cursor's line."""
    completion = "text_document.completion"
    kinds = capability_of(capabilities, f"{completion}.completion_item_kind.value_set") or ()
    modes = capability_of(capabilities, f"{completion}.completion_item.insert_text_mode_support.value_set") or ()
    own_mode = capability_of(capabilities, f"{completion}.insert_text_mode")
    for item in items:
        if item.kind not in kinds:
            item.kind = _FIRST_KINDS.get(item.kind, item.kind)
        if item.text_edit and item.insert_text_mode not in (None, *modes):
            item.insert_text_mode = None
            # An editor that does not say indents the lines of a snippet, and no others.
            is_snippet = item.insert_text_format == types.InsertTextFormat.Snippet
            if own_mode == types.InsertTextMode.AdjustIndentation or (own_mode is None and is_snippet):
                item.text_edit.new_text = re.sub(rf"\n[ \t]{{0,{len(indentation)}}}", "\n", item.text_edit.new_text)


def _snippet(parts: tuple[Part, ...]) -> str:
    numbers = count(1)
    escaped = ((re.sub(r"[$}\\]", r"\\\g<0>", part.text), part.is_placeholder) for part in parts)
    return "".join(f"${{{next(numbers)}:{text}}}" if is_placeholder else text for text, is_placeholder in escaped)
