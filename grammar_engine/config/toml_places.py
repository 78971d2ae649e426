"""A TOML text's data, and where its keys stand, which `tomllib` does not say."""

import re
import tomllib
from collections.abc import Iterator
from typing import Any

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.wording import quoted

Key = tuple[str, ...]

_PART = r"""[\w-]+|"[^"\n]*"|'[^'\n]*'"""
# The work on a dotted key, in `tomllib` too, is the square of its parts.
_MAX_PARTS = 100
_KEY = rf"(?:{_PART})(?:[ \t]*\.[ \t]*(?:{_PART})){{0,{_MAX_PARTS - 1}}}"
_LONG_KEY = re.compile(rf"(?:^|[\[{{,])[ \t]*+(?:(?>{_PART})[ \t]*+\.[ \t]*+){{{_MAX_PARTS}}}", re.MULTILINE)
_ENTRY = re.compile(rf"^[ \t]*(?:\[+[ \t]*(?P<table>{_KEY})[ \t]*\]|(?P<key>{_KEY})[ \t]*=)", re.MULTILINE)
_IN_VALUE = re.compile(
    rf"#[^\n]*|(?P<key>{_PART})[ \t]*=|(?P<quote>\"{{3}}|'{{3}}|')(?P<raw>[\s\S]*?)(?P=quote)"
    r'|"(?P<basic>(?:\\.|[^"\\\n])*)"|(?P<bracket>[{}])|[\w-]+'
)
_COMMENT_OR_STRING = re.compile(
    r'(?P<comment>#[^\n]*)|"""(?:\\[\s\S]|[^\\])*?(?:"{3,5}|\\?\Z)|"(?:\\.|[^"\\\n])*+"?'
    r"|'''[\s\S]*?(?:'{3,5}|\Z)|'[^'\n]*'?"
)
_POSITION = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")


def parse_toml(text: str) -> dict[str, Any]:
    """Raises ValueError, or RecursionError if it is nested too deeply."""
    if _LONG_KEY.search(text):
        raise RecursionError
    return tomllib.loads(text)


class TomlPlaces:
    def __init__(self, path: str, text: str) -> None:
        self._path = path
        self._text = text
        self._spans: dict[Key, Span] = {}
        self._entries: list[tuple[Key, int]] = []
        table: Key = ()
        for entry in _ENTRY.finditer(text):
            group = "table" if entry["table"] else "key"
            key = () if entry["table"] else table
            for part in re.compile(_PART).finditer(text, *entry.span(group)):
                key = (*key, part[0].strip("\"'"))
                self._spans.setdefault(key, Span(path, *part.span()))
            self._entries.append((key, entry.start()))
            if entry["table"]:
                table = key

    def of(self, key: Key) -> Span:
        """A key inside an inline table is looked for on the line of the nearest key that we know."""
        known = next((key[:size] for size in range(len(key), 0, -1) if key[:size] in self._spans), None)
        if known is None:
            return Span(self._path, 0, 0)
        span = self._spans[known]
        inline = re.compile(rf"[^\n]*?(?<![\w-])({re.escape(key[-1])})[\"']?[ \t]*=").match(self._text, span.end)
        return Span(self._path, *inline.span(1)) if inline and known != key else span

    def strings_in(self, table: Key) -> Iterator[tuple[str, str, Span]]:
        """Each with its own key, its text as written, and the place of that."""
        starts = [start for _, start in self._entries] + [len(self._text)]
        inside = [number for number, (key, _) in enumerate(self._entries) if key[: len(table)] == table]
        regions = [(starts[number], starts[number + 1]) for number in inside]
        for start, end in regions or [(self.of(table).end, len(self._text))]:
            key, depth = "", 0
            for found in _IN_VALUE.finditer(self._text, start, end):
                if found["key"]:
                    key = found["key"].strip("\"'")
                elif found["bracket"]:
                    depth += 1 if found["bracket"] == "{" else -1
                    if depth <= 0:
                        break
                elif key and found.lastgroup:
                    yield key, found[found.lastgroup], Span(self._path, *found.span(found.lastgroup))

    def between_comments(self) -> Iterator[tuple[int, int]]:
        start = 0
        for found in _COMMENT_OR_STRING.finditer(self._text):
            if found["comment"]:
                yield start, found.start()
                start = found.end()
        yield start, len(self._text)

    def of_failure(self, problem: Exception) -> tuple[Span, str]:
        reason = "it is nested too deeply" if isinstance(problem, RecursionError) else str(problem)
        position = _POSITION.search(reason)
        offset = len(self._text.rstrip())
        if position and position[1]:
            lines = self._text.split("\n")[: int(position[1]) - 1]
            offset = sum(len(line) + 1 for line in lines) + int(position[2]) - 1
        reason = _POSITION.sub("", reason) + _advice(self._text[offset : offset + 1], reason)
        return Span(self._path, offset, offset), f"not valid TOML: {reason[:1].lower()}{reason[1:]}"


def _advice(character: str, reason: str) -> str:
    """For what word processors and Windows paths bring in."""
    if "Unescaped" in reason or "hex value" in reason:
        return "; write `/` in a path, and put a pattern in single quotes"
    if character.isascii():
        return ""
    if character.isalnum():
        return f"; a name with {quoted(character)} needs quotes"
    return f"; replace {quoted(character)} with a plain quote, sign or space"
