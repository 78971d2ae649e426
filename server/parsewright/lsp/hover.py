"""A hover's Markdown in the form that the client prefers."""

import re
from collections.abc import Sequence

from lsprotocol import types

# All the markup that our hovers have: a fenced block, a code span, bold.
_MARKUP = re.compile(
    r"^(?P<fence>`{3,})\w*\n(?P<block>(?s:.*?))\n(?P=fence)$|(?P<ticks>`+)(?P<span>.+?)(?<!`)(?P=ticks)(?!`)|\*\*",
    re.MULTILINE,
)


def hover_contents(markdown: str, formats: Sequence[types.MarkupKind] | None) -> types.MarkupContent | str:
    """A client that names no format of ours gets a bare string, which the protocol defines as Markdown."""
    for kind in formats or ():
        if kind == types.MarkupKind.Markdown:
            return types.MarkupContent(kind, markdown)
        if kind == types.MarkupKind.PlainText:
            return types.MarkupContent(kind, _MARKUP.sub(_unmarked, markdown))
    return markdown


def _unmarked(match: re.Match[str]) -> str:
    span = match["span"] or ""
    is_padded = span.strip() and span[0] == span[-1] == " "
    return match["block"] or (span[1:-1] if is_padded else span)
