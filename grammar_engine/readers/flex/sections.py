"""The layout of a flex file: definitions, options, start conditions, and rules as pieces of text."""

import re
from dataclasses import dataclass, field
from typing import Literal

from grammar_engine.grammar.diagnostics import Span, error
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.c_code import OPAQUE, end_of_braces
from grammar_engine.readers.reading import Reading

BAD_LEXER = "lexer-syntax"
END_OF_FILE = "<<EOF>>"

_REST_OF_LINE = r"[^\r\n]*"
_CODE_BLOCK = r"%\{(?P<code>[\s\S]*?)(?:^[ \t]*%\}|%\}[ \t]*\r?$|(?P<unclosed>\Z))"
_COMMENT = r"/\*[\s\S]*?(?:\*/|\Z)"
_DEFINITION_LINE = re.compile(
    rf"(?P<end>%%{_REST_OF_LINE}|\Z)|{_CODE_BLOCK}|(?P<top>%top\s*)(?=\{{)|[ \t]*(?P<comment>{_COMMENT})"
    rf"|%(?P<directive>\w+)(?P<arguments>{_REST_OF_LINE})"
    rf"|(?P<name>[A-Za-z_][\w-]*)[ \t]+(?P<pattern>{_REST_OF_LINE})|(?P<other>[^\r\n]+)|[\r\n]+",
    re.MULTILINE,
)
_BETWEEN_RULES = re.compile(
    rf"[ \t\f]*[\r\n]+|[ \t]*{_CODE_BLOCK}|[ \t]+(?P<comment>{_COMMENT})|#line {_REST_OF_LINE}", re.MULTILINE
)
_INDENTED = re.compile(rf"[ \t]+(?P<other>{_REST_OF_LINE})")
_SCOPE_END = re.compile(rf"[ \t]*\}}(?P<rest>{_REST_OF_LINE})")
_RULE_START = re.compile(r"[ \t]*(?:<(?P<conditions>[\w*,\s-]+)>\s*(?P<scope>\{(?=\s|/\*))?)?")
STRING = r'"(?:[^"\\\r\n]|\\.)*"'
CLASS = r"\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\\r\n])*\]"
UNCLOSED = r'["\[]\S*'
"""It takes the rest of the pattern, so that its closer is looked for only once."""
_PATTERN_PART = re.compile(rf"\\[^\r\n]|{STRING}|{CLASS}|{UNCLOSED}|\(\?[a-z]*x|\(\?#[^)]*\)|[\s\S]")
_ACTION_PART = re.compile(rf"{OPAQUE}|(?P<open>\{{)|(?P<close>\}})|(?P<line_end>[\r\n]|\Z)")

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
_PARTS: dict[str, Part] = {
    "code": "code",
    "other": "code",
    "comment": "comment",
    "end": "directive",
    "top": "directive",
    "pattern": "pattern",
    "conditions": "conditions",
}


@dataclass(slots=True)
class WrittenRule:
    conditions: frozenset[int] | None
    """None if it names none."""
    pattern: Span
    action: str


@dataclass(slots=True)
class Sections:
    path: str
    text: str
    definitions: dict[str, Span] = field(default_factory=dict)
    options: set[str] = field(default_factory=set)
    conditions: dict[str, int] = field(default_factory=lambda: {"INITIAL": 0})
    exclusive: set[int] = field(default_factory=set)
    code: list[str] = field(default_factory=list)
    rules: list[WrittenRule] = field(default_factory=list)
    layout: list[tuple[Part, Span]] = field(default_factory=list)
    """For editors."""


def read_sections(reading: Reading, path: str) -> Sections:
    reader = _Reader(reading, Sections(path, reading.load(path)))
    reader.definitions()
    reader.rules()
    return reader.sections


class _Reader:
    def __init__(self, reading: Reading, sections: Sections) -> None:
        self.reading = reading
        self.sections = sections
        self.text = sections.text
        self.offset = 0

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.offset)
        if match:
            self.offset = match.end()
            if match.groupdict().get("code"):
                self.sections.code.append(match["code"])
            if match.groupdict().get("unclosed") is not None:
                self.complain(match.start(), match.start("code"), "this `%{` has no `%}`")
            self.note_groups(match)
        return match

    def note(self, part: Part, start: int, end: int) -> None:
        written = self.text[start:end]
        if written.strip():
            start, end = end - len(written.lstrip()), start + len(written.rstrip())
            self.sections.layout.append((part, Span(self.sections.path, start, end)))

    def note_groups(self, match: re.Match[str]) -> None:
        groups = match.groupdict()
        if groups.get("code") is not None:
            self.note("block", *match.span())
            self.note("directive", match.start(), match.start("code"))
            self.note("directive", match.end("code"), match.end())
        for group, part in _PARTS.items():
            if groups.get(group):
                self.note(part, *match.span(group))
        if groups.get("directive"):
            self.note("directive", match.start(), match.end("directive"))
            self.note("new conditions" if match["directive"][0] in "sSxX" else "options", *match.span("arguments"))

    def definitions(self) -> None:
        sections = self.sections
        while (line := self.take(_DEFINITION_LINE)) and line["end"] is None:
            if line["top"]:
                self.offset = end_of_braces(self.text, self.offset) or len(self.text)
                sections.code.append(self.text[line.end() : self.offset])
                self.note("code", line.end(), self.offset)
            elif line["name"]:
                self.note("definition", *line.span())
                sections.definitions[line["name"]] = Span(sections.path, *line.span("pattern"))
            elif line["directive"] == "option":
                sections.options.update(line["arguments"].split())
            elif line["directive"] and line["directive"][0] in "sSxX":
                for name in re.sub(_COMMENT, "", line["arguments"]).split():
                    number = sections.conditions.setdefault(name, len(sections.conditions))
                    sections.exclusive.update([number] if line["directive"][0] in "xX" else [])
        if not line or not line["end"]:
            self.complain(0, 0, "a flex file needs a line with `%%` before its rules")

    def rules(self) -> None:
        scopes: list[frozenset[int]] = []
        scope_starts: list[int] = []
        while self.offset < len(self.text) and not self.text.startswith("%%", self.offset):
            if self.take(_BETWEEN_RULES) or (not scopes and self.take(_INDENTED)):
                continue
            if scopes and (end := self.take(_SCOPE_END)):
                self.note("operator", end.start(), end.start("rest"))
                self.note("comment", *end.span("rest"))
                scopes.pop()
                self.note("block", scope_starts.pop(), self.offset)
                continue
            start = self.take(_RULE_START)
            assert start
            self.note("operator", *start.span())
            conditions = self.named_conditions(start).union(*scopes[-1:])
            if start["scope"]:
                scopes.append(conditions)
                scope_starts.append(start.start())
            elif self.offset < len(self.text):
                pattern = self.pattern()
                self.sections.rules.append(WrittenRule(conditions or None, pattern, self.action()))
                self.note("pattern", pattern.start, pattern.end)
                self.note("code", pattern.end, self.offset)
        self.note("directive", self.offset, min(self.offset + 2, len(self.text)))
        self.note("code", self.offset + 2, len(self.text))

    def named_conditions(self, start: re.Match[str]) -> frozenset[int]:
        known = self.sections.conditions
        names = [name.strip() for name in start["conditions"].split(",")] if start["conditions"] else []
        for name in names:
            if name not in known and name != "*":
                advice = self.reading.did_you_mean(name, known)
                self.complain(*start.span("conditions"), f"{quoted(name)} is no start condition{advice}")
        return frozenset(known.values() if "*" in names else (known.get(name, -1) for name in names))

    def pattern(self) -> Span:
        """It ends at white space, except inside quotes, brackets and `(?x:...)`."""
        start, free_depth = self.offset, 0
        for part in _PATTERN_PART.finditer(self.text, start):
            if part[0].isspace() and not free_depth:
                break
            if part[0][0] == "(" and part[0][-1] != ")" and (free_depth or part[0][-1] == "x"):
                free_depth += 1
            free_depth -= part[0] == ")" and free_depth > 0
            self.offset = part.end()
        return Span(self.sections.path, start, self.offset)

    def action(self) -> str:
        """It ends with the line in which its braces balance."""
        start, depth = self.offset, 0
        for part in _ACTION_PART.finditer(self.text, start):
            depth += (part.lastgroup == "open") - (part.lastgroup == "close")
            if part.lastgroup == "line_end" and (depth <= 0 or not part[0]):
                self.offset = part.end()
                break
        if depth > 0:
            brace = self.text.index("{", start)
            self.complain(brace, brace + 1, "this `{` has no `}`")
        return self.text[start : self.offset].strip().replace("%{", "{").replace("%}", "}")

    def complain(self, start: int, end: int, message: str) -> None:
        self.reading.report(error(Span(self.sections.path, start, end), BAD_LEXER, message))
