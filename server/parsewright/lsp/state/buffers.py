"""The files that are open in the editor."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field

from lsprotocol import types

from grammar_engine.config.project import GrammarChoice
from grammar_engine.editing.names.units import Unit
from grammar_engine.editing.survey import Survey
from grammar_engine.readers.files import with_line_feeds
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.text import Measure, Text
from grammar_engine.syntax.tree import MAX_TEXT_LENGTH
from parsewright.lsp.state.language_ids import extension_for, with_notation
from parsewright.lsp.state.live_document import LiveDocument
from parsewright.lsp.state.testing.scratch import unsaved_scratch_path
from parsewright.lsp.wire.positions import offsets_of
from parsewright.lsp.wire.uris import file_at

_NOT_IN_PATHS = re.compile("[\0\ud800-\udfff]")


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
    live: LiveDocument | None = None
    """None until its language is ready."""
    survey: Survey | None = None
    """Of `document`, kept between the requests about one version."""
    unit: Unit | None = None
    """Its names, made from `survey`."""
    sent_tokens: tuple[str, list[tuple[str, int]]] = ("", [])
    """The latest semantic tokens, with their id, for the next delta."""
    interruptions: list[Callable[[], None]] = field(default_factory=list)
    """One for each request that is being answered."""
    measure: Measure = len
    has_bare_returns: bool = False
    """Whether its lines end in CR alone. We keep LF for each, or a comment such as `#[^\\n]*` would never end."""
    mark_width: int = 0
    """Of the spaces that stand in for a byte-order mark, which formatting must leave."""

    @classmethod
    def opened(cls, item: types.TextDocumentItem, measure: Measure) -> "Buffer":
        has_bare_returns = "\r" in item.text and "\n" not in item.text
        text = item.text.replace("\r", "\n") if has_bare_returns else item.text
        return cls(
            item.uri,
            path_of(item.uri, item.language_id),
            item.language_id,
            item.version,
            Text(_without_mark(text, measure), measure),
            measure=measure,
            has_bare_returns=has_bare_returns,
            mark_width=_width_of_mark(text, measure),
        )

    @property
    def document(self) -> Document | None:
        """None also while the parser lags behind the text."""
        return self.live.document if self.live else None

    async def caught_up(self) -> Document | None:
        while self.live:
            live = self.live
            await live.caught_up()
            if self.live is live:
                break
        return self.document

    def survey_of(self, document: Document) -> Survey:
        if self.survey is None or self.survey.document is not document:
            self.survey, self.unit = Survey(document), None
        return self.survey

    def drop_document(self) -> None:
        if self.live:
            self.live.stop()
        self.live = None

    def close(self) -> None:
        self.interrupt_requests()
        self.drop_document()

    def interrupt_requests(self) -> None:
        for interrupt in self.interruptions:
            interrupt()

    def apply(self, change: types.TextDocumentContentChangeEvent) -> None:
        self.interrupt_requests()
        self.survey = self.unit = None
        if isinstance(change, types.TextDocumentContentChangePartial):
            (start, end), new = sorted(offsets_of(self.text, change.range)), change.text
            self.mark_width = min(self.mark_width, start)
        else:
            start, end, new = 0, self.text.length, _without_mark(change.text, self.measure)
            self.mark_width = _width_of_mark(change.text, self.measure)
        new = with_line_feeds(new) if self.has_bare_returns else new
        self.text.replace(start, end, new)
        if self.text.length > MAX_TEXT_LENGTH:
            self.drop_document()
        if self.live:
            self.live.edit(start, end, new)


def _without_mark(text: str, measure: Measure) -> str:
    """Few clients send a byte-order mark. Spaces in its place keep the columns of the first line."""
    return " " * _width_of_mark(text, measure) + text.removeprefix("\ufeff")


def _width_of_mark(text: str, measure: Measure) -> int:
    return measure(text[0]) if text.startswith("\ufeff") else 0


def path_of(uri: str, language_id: str) -> str:
    """A buffer that is no file gets a path that no file has, so that it never stands in for one."""
    if path := unsaved_scratch_path(uri):
        return path
    if path := file_at(uri):
        return with_notation(path, language_id)
    uri = _NOT_IN_PATHS.sub("\ufffd", uri)
    name = re.split("[?#]", uri.partition(":")[2])[0].rpartition("/")[2]
    extension = extension_for(language_id)
    return os.path.abspath(os.path.join(os.sep, f"<{uri.replace('/', ' ')}>", name + extension))
