"""A flex file in pieces, and what the readers of its two sections share."""

import re
from dataclasses import dataclass, field
from typing import Literal

from grammar_engine.grammar.diagnostics import Span, error, warning
from grammar_engine.readers.reading import Reading

BAD_LEXER = "lexer-syntax"
END_OF_FILE = "<<EOF>>"
NAME = r"[A-Za-z_][A-Za-z0-9_-]*"
REST_OF_LINE = r"[^\r\n]*"
STRING = r'"(?:[^"\\\r\n]|\\.)*"'
CLASS = r"\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\\r\n])*\]"
UNCLOSED = r'["\[]\S*'
"""It takes the rest of the pattern, so that its closer is looked for only once."""

Part = Literal[
    "comment",
    "directive",
    "operator",
    "options",
    "new conditions",
    "conditions",
    "definition",
    "pattern",
    "code",
    "block",
]


@dataclass(slots=True)
class WrittenRule:
    """A pattern and its action, as text."""

    conditions: frozenset[int] | None
    """None if it names none."""
    pattern: Span
    action: str


@dataclass(slots=True)
class Sections:
    """What a flex file holds."""

    path: str
    text: str
    definitions: dict[str, Span] = field(default_factory=dict)
    options: dict[str, Span] = field(default_factory=dict)
    """Those in force, each by one of its names."""
    conditions: dict[str, int] = field(default_factory=lambda: {"INITIAL": 0})
    exclusive: set[int] = field(default_factory=set)
    code: list[str] = field(default_factory=list)
    prologue: list[str] = field(default_factory=list)
    """The code between `%%` and the first rule."""
    epilogue: str = ""
    rules: list[WrittenRule] = field(default_factory=list)
    layout: list[tuple[Part, Span]] = field(default_factory=list)
    """For editors."""


class SectionReader:
    """A place in a flex file."""

    def __init__(self, reading: Reading, sections: Sections, offset: int) -> None:
        self.reading = reading
        self.sections = sections
        self.text = sections.text
        self.offset = offset

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.offset)
        self.offset = match.end() if match else self.offset
        return match

    def span(self, start: int, end: int) -> Span:
        return Span(self.sections.path, start, end)

    def note(self, part: Part, start: int, end: int) -> None:
        written = self.text[start:end]
        if written.strip():
            start, end = end - len(written.lstrip()), start + len(written.rstrip())
            self.sections.layout.append((part, self.span(start, end)))

    def note_block(self, block: re.Match[str]) -> None:
        """For `%{ ... %}`, whose group `code` is what lies between."""
        self.note("block", *block.span())
        self.note("directive", block.start(), block.start("code"))
        self.note("code", *block.span("code"))
        self.note("directive", block.end("code"), block.end())

    def complain(self, start: int, end: int, message: str) -> None:
        self.reading.report(error(self.span(start, end), BAD_LEXER, message))

    def warn(self, start: int, end: int, message: str) -> None:
        self.reading.report(warning(self.span(start, end), BAD_LEXER, message))
