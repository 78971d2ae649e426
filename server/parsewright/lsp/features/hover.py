"""A hover's Markdown in the form that the client prefers."""

import re
from collections.abc import Sequence

from lsprotocol import types

# All the markup that our hovers have: a fenced block, a code span, bold.
_MARKUP = re.compile(
    r"^(?P<fence>`{3,})\w*\n(?P<block>(?s:.*?))\n(?P=fence)$|(?P<ticks>`+)(?P<span>.+?)(?<!`)(?P=ticks)(?!`)|\*\*",
    re.MULTILINE,
)


def hover_contents(markdown: str, formats: Sequence[types.MarkupKind] | None) -> types.MarkupContent:
    shared = [kind for kind in formats or () if kind in (types.MarkupKind.Markdown, types.MarkupKind.PlainText)]
    if shared[:1] == [types.MarkupKind.PlainText]:
        return types.MarkupContent(types.MarkupKind.PlainText, _MARKUP.sub(_unmarked, markdown))
    return types.MarkupContent(types.MarkupKind.Markdown, markdown)


def _unmarked(match: re.Match[str]) -> str:
    span = match["span"] or ""
    is_padded = span.strip() and span[0] == span[-1] == " "
    return match["block"] or (span[1:-1] if is_padded else span)
