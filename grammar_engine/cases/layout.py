"""Reads a `.cases` file, which has the layout of a tree-sitter corpus file."""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from grammar_engine.grammar.diagnostics import Diagnostic, Span, error
from grammar_engine.grammar.wording import did_you_mean, listed, quoted
from grammar_engine.readers.files import DOS_END, extension_of, with_line_feeds

CODE = "case"
NO_CASES = "this file has no case; one starts with its name between two lines of `===`"

_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")
_FENCE = re.compile(r"[\ufeff]*(={3,})(.*)")
_ATTRIBUTE = re.compile(r":([\w-]+)(?:\((.*)\))?")
_FLAGS = ("error", "skip", "fail-fast")
_WITH_VALUE = ("start", "language", "platform")
_PLATFORM = {"darwin": "macos", "win32": "windows"}.get(sys.platform, sys.platform.rstrip("0123456789"))


class _Line(NamedTuple):
    start: int
    end: int
    after: int
    """Where the next line starts."""
    text: str
    """Without white space at its end."""


@dataclass(slots=True)
class Case:
    name: str
    title: Span
    """The first line of its name."""
    extent: Span
    text_start: int = 0
    text: str = ""
    tree_start: int = 0
    tree: str = ""
    """All that stands after the divider."""
    attributes: dict[str, list[tuple[str, Span]]] = field(default_factory=dict)
    rulers: list[Span] = field(default_factory=list)
    """Its fences and its divider."""
    problem: Diagnostic | None = None
    """What keeps it from being run."""

    @property
    def expects_error(self) -> bool:
        return "error" in self.attributes

    @property
    def is_skipped(self) -> bool:
        return "skip" in self.attributes or _PLATFORM not in (self.values("platform") or [_PLATFORM])

    def values(self, attribute: str) -> list[str]:
        return [value for value, _ in self.attributes.get(attribute, ())]


def is_cases_path(path: str) -> bool:
    return extension_of(path) == ".cases"


def read_cases(path: str, text: str) -> list[Case]:
    """What stands before the first case is a comment. A case with a slip in its layout is given with that problem."""
    if "\n" not in text:
        text = with_line_feeds(text)  # Or a comment such as `#[^\n]*` would never end.
    found = _LINE.finditer(text.rstrip(DOS_END))
    lines = [_Line(each.start(), each.end(1), each.end(), each[1].rstrip()) for each in found if each[0]]
    first = next((fence for line in lines if (fence := _FENCE.fullmatch(line.text))), None)
    if first is None:
        return []
    suffix = first[2]
    headers = list(_headers(lines, suffix))
    ends = [*(opening for opening, _ in headers[1:]), len(lines)]
    return [
        _case(path, text, lines[opening:end], closing - opening, suffix)
        for (opening, closing), end in zip(headers, ends, strict=True)
    ]


def _headers(lines: list[_Line], suffix: str) -> Iterator[tuple[int, int]]:
    """The numbers of the two fences of each; the same twice for one that is never closed.

    A lone fence is part of a case's text if that case's divider is still to come.
    """
    fences = [
        index for index, line in enumerate(lines) if (found := _FENCE.fullmatch(line.text)) and found[2] == suffix
    ]
    longest: int | None = None  # Of the dividers in the latest case.
    is_closing = False
    for opening, following in pairwise([*fences, len(lines)]):
        dividers = (len(line.text) for line in lines[opening + 1 : following] if _is_divider(line, suffix))
        ahead = max(dividers, default=0)
        if is_closing:
            is_closing, longest = False, ahead
        elif not ahead and following < len(lines):
            is_closing = True
            yield opening, following
        elif longest is None or 0 < longest >= ahead:
            longest = ahead
            yield opening, opening
        else:
            longest = ahead


def _is_divider(line: _Line, suffix: str) -> bool:
    return line.text.startswith("---") and line.text.lstrip("-") == suffix


def _case(path: str, text: str, lines: list[_Line], closing: int, suffix: str) -> Case:
    header = [line for line in lines[1 : closing or 2] if line.text]
    names = [line for line in header if not line.text.lstrip().startswith(":")]
    title = Span(path, *(names[0] if names else lines[0])[:2])
    last = next(line for line in reversed(lines) if line.text)
    name = " ".join(line.text.strip() for line in names) or "(no name)"
    case = Case(name, title, Span(path, lines[0].start, last.end))
    case.rulers = [Span(path, *lines[index][:2]) for index in sorted({0, closing})]
    for line in header:
        if line.text.lstrip().startswith(":"):
            _read_attribute(case, line.text.strip(), Span(path, line.start, line.end))
    dividers = [index for index in range(closing + 1, len(lines)) if _is_divider(lines[index], suffix)]
    if not closing:
        case.problem = error(title, CODE, f"this name needs a line {quoted('===' + suffix)} below it too")
    elif not dividers:
        case.problem = error(title, CODE, f"this case needs a line {quoted('---' + suffix)} after its text")
    else:
        divider = max(reversed(dividers), key=lambda index: len(lines[index].text))
        case.rulers.append(Span(path, *lines[divider][:2]))
        case.text_start, case.tree_start = lines[closing].after, lines[divider].after
        case.text = text[case.text_start : lines[divider - 1].end]
        case.tree = text[case.tree_start : lines[-1].after]
    return case


def _read_attribute(case: Case, written: str, span: Span) -> None:
    found = _ATTRIBUTE.fullmatch(written)
    name, value = (found[1], (found[2] or "").strip()) if found else ("", "")
    known = [f":{each}" for each in (*_FLAGS, *_WITH_VALUE)]
    if not found:
        message = "a line that starts with `:` holds one attribute, such as `:error` or `:start(RULE)`"
    elif f":{name}" not in known:
        advice = did_you_mean(f":{name}", known) or f"; use {listed([quoted(each) for each in known])}"
        message = f"there is no attribute {quoted(':' + name)}{advice}"
    elif bool(value) != (name in _WITH_VALUE):
        message = f"write {quoted(':' + name)} alone" if value else f"write {quoted(f':{name}(NAME)')}"
    elif name == "start" and name in case.attributes:
        message = "a case has only one start rule"
    else:
        case.attributes.setdefault(name, []).append((value, span))
        return
    case.problem = case.problem or error(span, CODE, message)
