"""Edits that add and remove lines in the manner of the file that they are in."""

import re
from functools import lru_cache

from grammar_engine.edits.answers import Edit
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.lines import LINE_BREAK
from grammar_engine.readers.files import DOS_END, plain_text

_BYTE_ORDER_MARK = "\ufeff"
_CLOSED_COMMENT = r"(?>/\*[^\r\n]*?\*/|\(\*[^\r\n]*?\*\)|\[ *(?i:wfc|vc) *:[^\]\r\n]*\])"
_REST_OF_LINE = re.compile(
    rf"[ \t;]*(?:{_CLOSED_COMMENT}[ \t]*)*(?:(?://|#|--)[^\r\n{DOS_END}]*)?(?=[\r\n{DOS_END}]|\Z)"
)
_BLANK_LINE = re.compile(rf"[ \t]*(?:{LINE_BREAK.pattern})")
_SPACES = re.compile(r"[ \t]*")


def indent_at(text: str, offset: int) -> str | None:
    """What stands before an offset on its line, if that is only white space."""
    start = offset
    while start and text[start - 1] not in f"\r\n{_BYTE_ORDER_MARK}":
        start -= 1
        if not text[start].isspace():
            return None
    return text[start:offset]


def follows_blank_line(text: str, offset: int) -> bool:
    """Whether it is the first thing below one. The start of the text counts as one."""
    indent = indent_at(text, offset)
    return indent is not None and indent_at(text, _end_of_line_above(text, offset - len(indent))) is not None


def _end_of_line_above(text: str, start: int) -> int:
    return start - (2 if text.endswith("\r\n", 0, start) else text.endswith(("\r", "\n"), 0, start))


def insertion(path: str, text: str, offset: int, new: str) -> Edit:
    """With the file's own line ends."""
    return Edit(Span(path, offset, offset), _first_line_break(text).join(LINE_BREAK.split(new)))


@lru_cache(maxsize=1)  # A rewrite asks for each rule, and the first line can be the whole file.
def _first_line_break(text: str) -> str:
    found = LINE_BREAK.search(text)
    return found[0] if found else "\n"


def lines_before(path: str, text: str, offset: int, lines: str) -> Edit:
    indent = indent_at(text, offset)
    return insertion(path, text, offset, f"\n{lines}\n" if indent is None else f"{lines}\n{indent}")


def lines_after(path: str, text: str, offset: int, lines: str) -> Edit:
    """A comment at the end of the line stays there."""
    rest = _REST_OF_LINE.match(text, offset)
    return insertion(path, text, rest.end(), f"\n{lines}") if rest else insertion(path, text, offset, f"\n{lines}\n")


def lines_at_end_of(path: str, text: str, end: int, lines: str) -> Edit:
    """After the last line before `end` that is not blank."""
    last = len(plain_text(text)[:end].rstrip())
    line_end = LINE_BREAK.search(text, last, end)
    if last and line_end:
        return insertion(path, text, line_end.start(), f"\n{lines}")
    if last and end == len(text):
        return insertion(path, text, len(text.rstrip(DOS_END)), f"\n{lines}")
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
    start, indent, rest = span.start, indent_at(text, span.start), _REST_OF_LINE.match(text, span.end)
    if indent is None:
        takes_its_gap = text[span.end - 1].isspace()
        while not takes_its_gap and text[start - 1].isspace():
            start -= 1
        return Span(span.path, start, span.end)
    if not rest:
        spaces = _SPACES.match(text, span.end)
        return Span(span.path, start, spaces.end() if spaces else span.end)
    line_end = LINE_BREAK.match(text, rest.end())
    start, end = start - len(indent), line_end.end() if line_end else rest.end()
    if follows_blank_line(text, start):
        if below := _BLANK_LINE.match(text, end):
            end = below.end()
        elif end == len(text) or text.startswith(DOS_END, end):
            start = _end_of_line_above(text, start)
            start -= len(indent_at(text, start) or "")
    # A file that had no line end after its last line gets none.
    return Span(span.path, start if line_end else _end_of_line_above(text, start), end)
