"""What each kind of file can answer. An instance serves one request; by default it has nothing to say."""

from lsprotocol import types

from grammar_engine.editing.styles import HighlightRun
from grammar_engine.edits.answers import Edit, Fold, Highlight, Occurrence, OutlineItem, RenameError
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.syntax.language import Document
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.locations import Locator
from parsewright.lsp.wire.completion_list import Item


class Features:
    """A method may wait. If its buffer changes meanwhile, the caller cancels it."""

    def __init__(self, buffer: Buffer, locator: Locator) -> None:
        self.buffer = buffer
        self.locator = locator

    async def document(self) -> Document | None:
        """Of a source file that has a parser."""
        return None

    async def highlights(self, start: int, end: int) -> list[Highlight]:
        """Those that touch a range, in order and without overlap."""
        return []

    async def all_highlights(self) -> HighlightRun:
        """All highlights. A part of it that is the same object as before costs nothing."""
        run = HighlightRun(self.buffer.text.length)
        for highlight in await self.highlights(0, run.length):
            run.add(*highlight)
        return run

    async def outline(self) -> list[OutlineItem]:
        return []

    async def folds(self) -> list[Fold]:
        return []

    async def selections(self, offset: int) -> list[tuple[int, int]]:
        """Ranges around an offset, each inside the next."""
        return []

    async def occurrences(self, offset: int) -> list[Occurrence]:
        """Of the name at an offset, in all files."""
        return []

    async def occurrences_here(self, offset: int) -> list[Occurrence]:
        """At least those in this file."""
        return await self.occurrences(offset)

    async def links(self) -> list[tuple[Span, str]]:
        """Each with the path that it leads to."""
        return []

    async def definitions(self, offset: int) -> list[Span]:
        return [found.span for found in await self.occurrences(offset) if found.is_definition]

    async def grammar_rule(self, offset: int) -> Span | None:
        return None

    async def name_to_rename(self, offset: int) -> Span:
        """Raises RenameError."""
        raise RenameError("There is nothing to rename here.")

    async def rename(self, offset: int, name: str) -> list[Edit]:
        """Raises RenameError."""
        raise RenameError("There is nothing to rename here.")

    async def hover(self, offset: int) -> tuple[Span, str] | None:
        """Markdown, and what it is about."""
        return None

    async def completions(self, offset: int, as_snippets: bool) -> list[Item]:
        return []

    async def actions(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        """Of the kinds that the client asks for."""
        return []

    async def lenses(self) -> list[tuple[Span, str]]:
        return []

    async def status(self) -> tuple[str, str] | None:
        """A few words for a status bar, and a sentence."""
        return None
