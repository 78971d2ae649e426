"""Diagnostics for people: each with its source line, and a marker under the place."""

import os
import unicodedata
from typing import TextIO

from grammar_engine.grammar.diagnostics import Diagnostic, Span
from grammar_engine.grammar.wording import printable
from parsewright.cli.output.places import Places

_BEFORE = 60
_WIDTH = 120
_COLOURS = {"error": "31", "warning": "33", "information": "34", "hint": "36", "note": "36"}


def print_diagnostics(diagnostics: list[Diagnostic], places: Places, stream: TextIO) -> None:
    is_coloured = stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    for found in diagnostics:
        headline, *details = found.message.split("\n")
        lines = _located(places, found.span, found.severity, f"{headline} [{found.code}]", is_coloured)
        lines += [f"  {printable(line)}" for line in details]
        for other in found.related:
            lines += [f"  {line}" for line in _located(places, other.span, "note", other.message, is_coloured)]
        print("\n".join(lines), end="\n\n", file=stream)


def _located(places: Places, span: Span, label: str, message: str, is_coloured: bool) -> list[str]:
    def painted(text: str) -> str:
        return f"\x1b[1;{_COLOURS[label]}m{text}\x1b[0m" if is_coloured else text

    place, text = places.of(span), places.text(span.path)
    headline = f"{printable(place.path)}:{place.line}:{place.column}: {painted(label)}: {printable(message)}"
    line_start, line_end = text.line_start(place.line - 1), text.line_end(place.line - 1)
    start = min(span.start, line_end)
    low = max(line_start, start - _BEFORE)
    high = min(line_end, low + _WIDTH)
    end = max(start, min(span.end, high))
    before = ("…" if low > line_start else "") + _shown(text.slice(low, start))
    marked = _shown(text.slice(start, end))
    after = _shown(text.slice(end, high)) + ("…" if high < line_end else "")
    number = f"{place.line:>5}"
    marker = " " * width_of(before) + painted("^" * max(1, width_of(marked)))
    return [headline, f"{number} | {before}{marked}{after}".rstrip(), f"{' ' * len(number)} | {marker}"]


def _shown(text: str) -> str:
    return printable(text.replace("\t", "    "))


def width_of(text: str) -> int:
    return sum(0 if unicodedata.combining(char) else 1 + (unicodedata.east_asian_width(char) in "WF") for char in text)
