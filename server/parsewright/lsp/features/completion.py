"""Suggestions as completion items."""

import re
from itertools import count

from lsprotocol import types

from grammar_engine.editing.completion.cursor_word import is_whole, word_at
from grammar_engine.editing.completion.suggestions import is_finished_keyword, suggestions
from grammar_engine.editing.completion.templates import Part, as_text
from grammar_engine.editing.names.rules import NameRules
from grammar_engine.editing.names.scopes import MEMBERS, NameUse
from grammar_engine.syntax.language import Document
from parsewright.lsp.wire.positions import range_of
from parsewright.lsp.wire.protocol import capability_of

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


def completion_items(
    document: Document,
    offset: int,
    names: list[NameUse],
    rules: NameRules,
    as_snippets: bool,
    has_placeholders: bool = True,
) -> list[types.CompletionItem]:
    """Editors accept an item on Enter, so a word that is a keyword or one of the names gets none.

    The first item is preselected only if the word cannot stay as it is.
    """
    word = word_at(document, offset)
    if word is None:
        place = range_of(document.source, offset, offset)
        return _suggestion_items(document, offset, as_snippets, has_placeholders) + _name_items(names, place)
    is_at_end = offset == word.end
    is_known_name = is_at_end and any(rules.folded(name.spelling) == rules.folded(word.typed) for name in names)
    if is_known_name or is_finished_keyword(document, word):
        return []
    items = _suggestion_items(document, offset, as_snippets, has_placeholders)
    items += _name_items(names, range_of(document.source, word.start, word.end))
    if items and is_at_end and not is_whole(document, word):
        min(items, key=lambda item: item.sort_text or "").preselect = True
    return items


def _suggestion_items(
    document: Document, offset: int, as_snippets: bool, has_placeholders: bool
) -> list[types.CompletionItem]:
    """Where the names that fit are known, nothing need stand in for one."""
    items = []
    for rank, suggestion in enumerate(suggestions(document, offset)):
        if not has_placeholders and (suggestion.kind == "finish" or suggestion.parts[0].is_placeholder):
            continue
        is_snippet = as_snippets and any(part.is_placeholder for part in suggestion.parts)
        text = _snippet(suggestion.parts) if is_snippet else as_text(suggestion.parts)
        item = types.CompletionItem(
            label=suggestion.label,
            kind=_KINDS[suggestion.kind],
            detail="Finish this statement" if suggestion.kind == "finish" else None,
            sort_text=f"{rank:04}",
            # By its label, a statement would go on matching as its later words are typed.
            filter_text=suggestion.parts[0].text if suggestion.kind == "statement" else None,
            text_edit=types.TextEdit(range_of(document.source, suggestion.start, suggestion.end), text),
            insert_text_format=types.InsertTextFormat.Snippet if is_snippet else types.InsertTextFormat.PlainText,
            insert_text_mode=types.InsertTextMode.AsIs if "\n" in text else None,
        )
        items.append(item)
    return items


def _name_items(names: list[NameUse], place: types.Range) -> list[types.CompletionItem]:
    """They sort after the item that finishes a statement, and before keywords."""
    return [
        types.CompletionItem(
            label=name.spelling,
            kind=_NAME_KINDS.get(
                name.kind or ("field" if name.key[0] == MEMBERS else "constant"), types.CompletionItemKind.Variable
            ),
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
        if not capability_of(capabilities, f"{completion}.completion_item.preselect_support"):
            item.preselect = None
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
    snippet = ""
    for part in parts:
        text = re.sub(r"[$}\\]", r"\\\g<0>", part.text)
        if not part.is_placeholder:
            snippet += text
        elif text:
            snippet += f"${{{next(numbers)}:{text}}}"
        else:
            snippet += f"${next(numbers)}"
    return snippet
