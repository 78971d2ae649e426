"""A definition as it is written, with the comment above it."""

import re
import textwrap

from grammar_engine.editing.names.scopes import NameUse
from grammar_engine.editing.places import tree_near
from grammar_engine.syntax.language import Document

_MAX_LINES = 8
_MAX_CHARACTERS = 1000
_MAX_COMMENT = 4000


def definition_markdown(document: Document, definition: NameUse) -> str:
    """One block of code, so that nothing in the text counts as markup."""
    text, base = document.source, definition.scope.part.base
    start, end = base + definition.extent[0], base + definition.extent[1]
    margin = text.line_start(text.line_of(start))
    if definition.start - margin > _MAX_CHARACTERS:
        margin = start = start if definition.start - start < _MAX_CHARACTERS // 2 else definition.start
    line_end = text.line_end(text.line_of(end - 1))
    end = line_end if line_end - end < _MAX_CHARACTERS // 10 else end
    shown = min(end, definition.start + _MAX_CHARACTERS, text.line_end(text.line_of(definition.start) + _MAX_LINES - 1))
    first = margin if definition.kind == "parameter" else _start_of_comment(document, margin)
    code = textwrap.dedent(re.sub(r"\r\n?", "\n", text.slice(first, shown))).rstrip() + ("\n…" if shown < end else "")
    fence = "`" * max([3, *(len(ticks) + 1 for ticks in re.findall("`+", code))])
    return f"{fence}\n{code}\n{fence}"


def _start_of_comment(document: Document, margin: int) -> int:
    """Of those that have their lines to themselves, right above the line that starts at an offset."""
    text, comments, pending = document.source, [], [tree_near(document, margin, _MAX_COMMENT)]
    while pending:
        node = pending.pop()
        pending += [child for child in node.children if child.start < margin and child.end > margin - _MAX_COMMENT]
        if node.kind == "comment" and node.end <= margin:
            comments.append((node.start, node.end))
    for start, end in sorted(comments, reverse=True):
        line_start = text.line_start(text.line_of(start))
        is_above = text.line_of(end - 1) + 1 == text.line_of(margin) and not text.slice(end, margin).strip()
        if not is_above or start - line_start > _MAX_CHARACTERS or text.slice(line_start, start).strip():
            break
        margin = line_start
    return margin
