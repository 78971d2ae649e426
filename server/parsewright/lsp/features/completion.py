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
from parsewright.lsp.wire.completion_list import Item
from parsewright.lsp.wire.positions import range_of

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


def completion_items(
    document: Document,
    offset: int,
    names: list[NameUse],
    rules: NameRules,
    as_snippets: bool,
    has_placeholders: bool = True,
) -> list[Item]:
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
        min(items, key=lambda item: item.sort_text or "").is_preselected = True
    return items


def _suggestion_items(document: Document, offset: int, as_snippets: bool, has_placeholders: bool) -> list[Item]:
    """Where the names that fit are known, nothing need stand in for one."""
    items = []
    for rank, suggestion in enumerate(suggestions(document, offset)):
        if not has_placeholders and (suggestion.kind == "finish" or suggestion.parts[0].is_placeholder):
            continue
        is_snippet = as_snippets and any(part.is_placeholder for part in suggestion.parts)
        text = _snippet(suggestion.parts) if is_snippet else as_text(suggestion.parts)
        item = Item(
            label=suggestion.label,
            kind=_KINDS[suggestion.kind],
            detail="Finish this statement" if suggestion.kind == "finish" else None,
            sort_text=f"{rank:04}",
            # By its label, a statement would go on matching as its later words are typed.
            filter_text=suggestion.parts[0].text if suggestion.kind == "statement" else None,
            place=range_of(document.source, suggestion.start, suggestion.end),
            text=text,
            format=types.InsertTextFormat.Snippet if is_snippet else types.InsertTextFormat.PlainText,
        )
        items.append(item)
    return items


def _name_items(names: list[NameUse], place: types.Range) -> list[Item]:
    """They sort after the item that finishes a statement, and before keywords."""
    items, variable = [], types.CompletionItemKind.Variable
    for rank, name in enumerate(names):
        kind = _NAME_KINDS.get(name.kind or ("field" if name.key[0] == MEMBERS else "constant"), variable)
        items.append(Item(name.spelling, kind, name.kind, place, name.spelling, f"0000{rank:04}"))
    return items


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
