"""Where keys stand in a TOML text, which `tomllib` does not say."""

import re

from grammar_engine.grammar.diagnostics import Span

Key = tuple[str, ...]

_PART = r"""[\w-]+|"[^"\n]*"|'[^'\n]*'"""
_KEY = rf"(?:{_PART})(?:[ \t]*\.[ \t]*(?:{_PART}))*"
_ENTRY = re.compile(rf"^[ \t]*(?:\[+[ \t]*(?P<table>{_KEY})[ \t]*\]|(?P<key>{_KEY})[ \t]*=)", re.MULTILINE)
_POSITION = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")


class TomlPlaces:
    def __init__(self, path: str, text: str) -> None:
        self._path = path
        self._text = text
        self._spans: dict[Key, Span] = {}
        table: Key = ()
        for entry in _ENTRY.finditer(text):
            group = "table" if entry["table"] else "key"
            key = () if entry["table"] else table
            for part in re.compile(_PART).finditer(text, *entry.span(group)):
                key = (*key, part[0].strip("\"'"))
                self._spans.setdefault(key, Span(path, *part.span()))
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

    def of_failure(self, problem: Exception) -> tuple[Span, str]:
        reason = "it is nested too deeply" if isinstance(problem, RecursionError) else str(problem)
        position = _POSITION.search(reason)
        offset = len(self._text.rstrip())
        if position and position[1]:
            lines = self._text.split("\n")[: int(position[1]) - 1]
            offset = sum(len(line) + 1 for line in lines) + int(position[2]) - 1
        reason = _POSITION.sub("", reason)
        return Span(self._path, offset, offset), f"not valid TOML: {reason[:1].lower()}{reason[1:]}"
