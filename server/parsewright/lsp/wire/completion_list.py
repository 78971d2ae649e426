"""Completion items as JSON that the client can take. pygls needs 20 ms to convert a thousand of its own."""

import re
from dataclasses import dataclass
from json.encoder import encode_basestring_ascii as as_string

from lsprotocol import types

from parsewright.lsp.wire.positions import json_between
from parsewright.lsp.wire.protocol import Json, capability_of

# For the kinds that a client need not know, the nearest that it must.
_FIRST_KINDS = {
    types.CompletionItemKind.EnumMember: types.CompletionItemKind.Value,
    types.CompletionItemKind.Constant: types.CompletionItemKind.Value,
    types.CompletionItemKind.Struct: types.CompletionItemKind.Class,
    types.CompletionItemKind.Operator: types.CompletionItemKind.Text,
}
_COMPLETION = "text_document.completion"


@dataclass(slots=True)
class Item:
    label: str
    kind: types.CompletionItemKind
    detail: str | None
    place: types.Range
    text: str
    sort_text: str | None = None
    filter_text: str | None = None
    format: types.InsertTextFormat | None = None
    is_preselected: bool = False


def takes_snippets(capabilities: types.ClientCapabilities) -> bool:
    return bool(capability_of(capabilities, f"{_COMPLETION}.completion_item.snippet_support"))


def completion_list(items: list[Item], capabilities: types.ClientCapabilities, indentation: str) -> Json:
    """The indentation is that of the cursor's line."""
    known = capability_of(capabilities, f"{_COMPLETION}.completion_item_kind.value_set") or ()
    kinds = {kind: (kind if kind in known else _FIRST_KINDS.get(kind, kind)).value for kind in types.CompletionItemKind}
    preselects = capability_of(capabilities, f"{_COMPLETION}.completion_item.preselect_support")
    written, place, place_json = [], None, ""
    for item in items:
        if item.place is not place:
            place, place_json = item.place, _range_json(item.place)
        text, more = _with_lines(item, capabilities, indentation) if "\n" in item.text else (item.text, "")
        if item.detail is not None:
            more += f',"detail":{as_string(item.detail)}'
        if item.sort_text is not None:
            more += f',"sortText":{as_string(item.sort_text)}'
        if item.filter_text is not None:
            more += f',"filterText":{as_string(item.filter_text)}'
        if item.format is not None:
            more += f',"insertTextFormat":{item.format.value}'
        if item.is_preselected and preselects:
            more += ',"preselect":true'
        edit = f'{{"range":{place_json},"newText":{as_string(text)}}}'
        written.append(f'{{"label":{as_string(item.label)},"kind":{kinds[item.kind]},"textEdit":{edit}{more}}}')
    # The next letter may finish the word, which a client that only filters the list would not notice.
    return Json(f'{{"isIncomplete":true,"items":[{",".join(written)}]}}')


def _with_lines(item: Item, capabilities: types.ClientCapabilities, indentation: str) -> tuple[str, str]:
    """The text of an item with several lines, and the member that tells the client to leave their indentation."""
    modes = capability_of(capabilities, f"{_COMPLETION}.completion_item.insert_text_mode_support.value_set") or ()
    if types.InsertTextMode.AsIs in modes:
        return item.text, f',"insertTextMode":{types.InsertTextMode.AsIs.value}'
    own_mode = capability_of(capabilities, f"{_COMPLETION}.insert_text_mode")
    # An editor that does not say indents the lines of a snippet, and no others.
    is_snippet = item.format == types.InsertTextFormat.Snippet
    if own_mode == types.InsertTextMode.AdjustIndentation or (own_mode is None and is_snippet):
        return re.sub(rf"\n[ \t]{{0,{len(indentation)}}}", "\n", item.text), ""
    return item.text, ""


def _range_json(place: types.Range) -> str:
    return json_between((place.start.line, place.start.character), (place.end.line, place.end.character))
