"""Edits that add and remove lines in the manner of the file that they are in."""

import re

from grammar_engine.editing.answers import Edit
from grammar_engine.grammar.diagnostics import Span

_LINE_END = re.compile(r"\r\n?|\n")
_CLOSED_COMMENT = r"(?>/\*[^\r\n]*?\*/|\(\*[^\r\n]*?\*\)|\[ *(?i:wfc|vc) *:[^\]\r\n]*\])"
_REST_OF_LINE = re.compile(rf"[ \t;]*(?:{_CLOSED_COMMENT}[ \t]*)*(?:(?://|#|--)[^\r\n]*)?(?=[\r\n]|\Z)")
_BLANK_LINE = re.compile(r"[ \t]*(?:\r\n?|\n)")
_SPACES = re.compile(r"[ \t]*")


def line_start(text: str, offset: int) -> int:
    start = text.rfind("\n", 0, offset) + 1
    return max(start, text.rfind("\r", start, offset) + 1)


def follows_blank_line(text: str, offset: int) -> bool:
    """The start of the text counts as one."""
    start = line_start(text, offset)
    return not text[_line_above(text, start) : start].strip()


def _line_above(text: str, start: int) -> int:
    return line_start(text, max(0, start - 1 - text.endswith("\r\n", 0, start)))


def insertion(path: str, text: str, offset: int, new: str) -> Edit:
    """With the file's own line ends."""
    first = _LINE_END.search(text)
    return Edit(Span(path, offset, offset), new.replace("\n", first[0] if first else "\n"))


def lines_before(path: str, text: str, offset: int, lines: str) -> Edit:
    lead = text[line_start(text, offset) : offset]
    return insertion(path, text, offset, f"\n{lines}\n" if lead.strip() else f"{lines}\n{lead}")


def lines_after(path: str, text: str, offset: int, lines: str) -> Edit:
    """A comment at the end of the line stays there."""
    rest = _REST_OF_LINE.match(text, offset)
    return insertion(path, text, rest.end(), f"\n{lines}") if rest else insertion(path, text, offset, f"\n{lines}\n")


def lines_at_end_of(path: str, text: str, end: int, lines: str) -> Edit:
    """After the last line before `end` that is not blank."""
    last = len(text[:end].rstrip())
    line_end = _LINE_END.search(text, last, end)
    if last and line_end:
        return insertion(path, text, line_end.start(), f"\n{lines}")
    if last and end == len(text):
        return insertion(path, text, end, f"\n{lines}")
    return lines_before(path, text, end, lines)


def removals(text: str, spans: list[Span]) -> list[Edit]:
    """They do not overlap, and leave no empty line or double gap."""
    joined: list[Span] = []
    for span in sorted(spans):
        if joined and not text[joined[-1].end : span.start].strip():
            span = joined.pop().through(span)
        joined.append(span)
    edits: list[Edit] = []
    for span in (_with_its_space(text, span) for span in joined):
        start = max(span.start, edits[-1].span.end if edits else 0)
        edits.append(Edit(Span(span.path, start, max(start, span.end)), ""))
    return edits


def _with_its_space(text: str, span: Span) -> Span:
    start = line_start(text, span.start)
    lead, rest = text[start : span.start], _REST_OF_LINE.match(text, span.end)
    if lead.strip():
        takes_its_gap = text[span.end - 1].isspace()
        return span if takes_its_gap else Span(span.path, start + len(lead.rstrip()), span.end)
    if not rest:
        spaces = _SPACES.match(text, span.end)
        return Span(span.path, span.start, spaces.end() if spaces else span.end)
    line_end = _LINE_END.match(text, rest.end())
    end = line_end.end() if line_end else rest.end()
    if follows_blank_line(text, start):
        if below := _BLANK_LINE.match(text, end):
            end = below.end()
        elif end == len(text):
            start = _line_above(text, start)
    return Span(span.path, start, end)
