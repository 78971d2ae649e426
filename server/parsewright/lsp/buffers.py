"""The files that are open in the editor."""

import os
from dataclasses import dataclass
from urllib.parse import urlparse

from lsprotocol import types
from pygls.uris import to_fs_path

from grammar_engine.project import GrammarChoice
from grammar_engine.readers import EXTENSIONS
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.text import Measure, Text
from parsewright.lsp.positions import offset_of


@dataclass(slots=True)
class Buffer:
    uri: str
    path: str
    language_id: str
    version: int
    text: Text
    grammar: GrammarChoice | None = None
    """Itself if it is a grammar, or that of its language."""
    is_source: bool = False
    document: Document | None = None
    """Shares `text`; None until its language is ready."""

    @classmethod
    def opened(cls, item: types.TextDocumentItem, measure: Measure) -> "Buffer":
        return cls(
            item.uri, _path_of(item), item.language_id, item.version, Text(_without_mark(item.text, measure), measure)
        )

    def apply(self, change: types.TextDocumentContentChangeEvent) -> None:
        start, end = 0, self.text.length
        if isinstance(change, types.TextDocumentContentChangePartial):
            start, end = sorted((offset_of(self.text, change.range.start), offset_of(self.text, change.range.end)))
        if self.document:
            self.document.edit(start, end, change.text)
        else:
            self.text.replace(start, end, change.text)


def _without_mark(text: str, measure: Measure) -> str:
    """Few clients send a byte-order mark. Spaces in its place keep the columns of the first line."""
    return " " * measure(text[0]) + text[1:] if text.startswith("\ufeff") else text


def _path_of(item: types.TextDocumentItem) -> str:
    """A buffer that is no file gets a path that no file has, so that it never stands in for one."""
    if item.uri.startswith("file:") and (path := to_fs_path(item.uri)):
        return os.path.abspath(path)
    name = os.path.basename(urlparse(item.uri).path)
    extension = f".{item.language_id}" if f".{item.language_id}" in EXTENSIONS else ""
    return os.path.abspath(os.path.join(os.sep, f"<{item.uri.replace('/', ' ')}>", name + extension))
