"""From spans in any file to a client's locations and edits."""

import os
from collections.abc import Iterable, Mapping

from lsprotocol import types

from grammar_engine.edits.answers import Edit
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.syntax.text import Measure, Text
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.wire.positions import range_of
from parsewright.lsp.wire.uris import uri_of


class OutdatedError(Exception):
    """A file has changed since the request that would edit it."""


class Locator:
    def __init__(self, buffers: Iterable[Buffer], measure: Measure) -> None:
        self._buffers = {buffer.path: buffer for buffer in buffers}
        self._versions = {path: buffer.version for path, buffer in self._buffers.items()}
        self._measure = measure
        self._sources: dict[str, str] = {}
        self._texts: dict[str, Text] = {}
        self._uris: dict[str, str] = {}

    def learn(self, sources: Mapping[str, str]) -> None:
        """Spans are into these texts, by path, or else into the open buffers."""
        self._sources.update(sources)

    def learn_text(self, path: str, text: Text) -> None:
        """One that counts columns as the client does."""
        self._texts[path] = text

    def uri(self, path: str) -> str:
        if path not in self._uris:
            buffer = self._buffer(path)
            self._uris[path] = buffer.uri if buffer else uri_of(path)
        return self._uris[path]

    def text(self, path: str) -> Text:
        if path not in self._texts:
            buffer, source = self._buffer(path), self._sources.get(path)
            self._texts[path] = buffer.text if buffer and source is None else Text(source or "", self._measure)
        return self._texts[path]

    def range(self, span: Span) -> types.Range:
        return range_of(self.text(span.path), span.start, span.end)

    def location(self, span: Span) -> types.Location:
        return types.Location(self.uri(span.path), self.range(span))

    def workspace_edit(self, edits: Iterable[Edit]) -> types.WorkspaceEdit:
        """Raises OutdatedError."""
        changes: dict[str, list[types.TextEdit]] = {}
        for span, text in edits:
            if (buffer := self._buffer(span.path)) and buffer.version != self._versions[buffer.path]:
                raise OutdatedError
            changes.setdefault(self.uri(span.path), []).append(types.TextEdit(self.range(span), text))
        return types.WorkspaceEdit(changes)

    def _buffer(self, path: str) -> Buffer | None:
        if path in self._buffers:
            return self._buffers[path]
        real_path = os.path.realpath(path)
        return next((found for found in self._buffers.values() if os.path.realpath(found.path) == real_path), None)
