"""Formatting of a source file, of a range in it, and of the line that Enter has made."""

from lsprotocol import types

from grammar_engine.editing.formatting import Change, FormatError, SyntaxInTheWayError, format_steps
from grammar_engine.editing.formatting.margins import Style
from grammar_engine.editing.formatting.new_line import new_line_steps
from grammar_engine.syntax.text import Text
from parsewright.lsp.features.base import Features
from parsewright.lsp.wire.pacing import paced
from parsewright.lsp.wire.positions import offsets_of, range_value
from parsewright.lsp.wire.protocol import Json, Refusal

ON_ENTER = types.DocumentOnTypeFormattingOptions("\n")
_WIDEST_TAB = 16


async def edits(
    features: Features, params: types.DocumentFormattingParams | types.DocumentRangeFormattingParams
) -> Json | Refusal | None:
    """Syntax errors are on show already, so they get no message, which would come at each save."""
    if (document := await features.document()) is None:
        return None
    text = features.buffer.text
    start, end = 0, int(text.length)
    if isinstance(params, types.DocumentRangeFormattingParams):
        start, end = sorted(offsets_of(text, params.range))
        if start < end == text.line_start(text.line_of(end)):
            end -= 1  # A selection of whole lines ends at the start of the next.
    try:
        changes = await paced(format_steps(document, _style(params.options), start, end))
    except SyntaxInTheWayError:
        return Json.of([])
    except FormatError as reason:
        return Refusal(types.LSPErrorCodes.RequestFailed.value, f"This file is not formatted, as {reason}.")
    mark = features.buffer.mark_width
    changes = [each._replace(start=max(each.start, mark)) for each in changes if each.start >= mark or each.end > mark]
    return await _as_edits(text, changes)


async def on_enter(features: Features, params: types.DocumentOnTypeFormattingParams) -> Json | None:
    text = features.buffer.text
    if (document := await features.document()) is None or params.position.line > text.line_of(text.length):
        return None
    return await _as_edits(text, await paced(new_line_steps(document, _style(params.options), params.position.line)))


def _style(options: types.FormattingOptions) -> Style:
    return Style(min(max(options.tab_size, 1), _WIDEST_TAB), not options.insert_spaces)


async def _as_edits(text: Text, changes: list[Change]) -> Json:
    return Json.of(await paced({"range": range_value(text, start, end), "newText": new} for start, end, new in changes))
