"""A source file's tree and diagnostics. They follow its edits in slices, so that a slow file holds up no other."""

import asyncio
from collections import deque
from collections.abc import Callable, Iterator

from grammar_engine.grammar.diagnostics import Diagnostic
from grammar_engine.syntax.language import Document, Language
from grammar_engine.syntax.text import Text
from parsewright.lsp.state.earley import EarleyTwin
from parsewright.lsp.wire.pacing import paced
from parsewright.sources import MAX_ERRORS, ambiguity_hints, dialect_notice, source_diagnostics

_STEPS_BETWEEN_PAUSES = 200
_SHORT_TEXT = 20_000
_PATIENCE_SECONDS = 0.04
# A long text is not parsed again between two keystrokes.
_LULL_SECONDS = 0.2

_Change = tuple[int, int, str]


class LiveDocument:
    def __init__(
        self,
        language: Language,
        path: str,
        text: Text,
        report: Callable[[list[Diagnostic]], None] | None = None,
        earley: EarleyTwin | None = None,
    ) -> None:
        """It keeps a text of its own, which lags behind the editor's while there is work to do."""
        self.language = language
        self._path = path
        self._report = report
        self._earley = earley
        self._searches: list[asyncio.Task[object]] = []
        """They read the document, so they must end before it changes."""
        self._document = Document(language, text.copy(), is_parsed_later=True)
        self._has_tree = False
        self._changes: deque[_Change] = deque()
        self._is_idle = asyncio.Event()
        self._task = asyncio.create_task(self._catch_up())

    @property
    def document(self) -> Document | None:
        """None while it lags behind."""
        return self._document if self._is_idle.is_set() and self._has_tree else None

    async def caught_up(self) -> None:
        while not self._is_idle.is_set():
            await self._is_idle.wait()

    def edit(self, start: int, end: int, new: str) -> None:
        if self._changes and (both := _joined(self._changes[-1], start, end, new)):
            self._changes[-1] = both
        else:
            self._changes.append((start, end, new))
        self.renew()

    def renew(self) -> None:
        """Reports its diagnostics once more, as soon as they are those of the latest text."""
        if self._is_idle.is_set():
            self._end_second_look()
            self._is_idle.clear()
            self._task = asyncio.create_task(self._catch_up())

    def stop(self) -> None:
        self._task.cancel()
        self._end_second_look()
        self._has_tree = False
        self._is_idle.set()

    async def _catch_up(self) -> None:
        try:
            await paced(self._steps())
            self._begin_reporting()
        finally:
            self._is_idle.set()

    def _begin_reporting(self) -> None:
        """What takes another parse comes later. In a short text it is worth a moment's wait, or it would flicker."""
        document = self._document
        if self._report is None:
            return
        needs_second_look = self.language.shows_ambiguities or self.language.is_glr or document.needs_second_opinion
        is_short = document.source.length <= _SHORT_TEXT
        if not (needs_second_look and is_short):
            self._report(source_diagnostics(self._path, document))
        if needs_second_look:
            self._searches.append(asyncio.create_task(self._look_again(self._report, is_short)))

    async def _look_again(self, report: Callable[[list[Diagnostic]], None], is_short: bool) -> None:
        found = source_diagnostics(self._path, self._document)
        if not is_short:
            await asyncio.sleep(_LULL_SECONDS)
        search = asyncio.create_task(self._all_diagnostics())
        self._searches.append(search)
        if is_short:
            await asyncio.wait([search], timeout=_PATIENCE_SECONDS)
            found = search.result() if search.done() else found
            report(found)
        if (more := await search) != found:
            report(more)

    async def _all_diagnostics(self) -> list[Diagnostic]:
        document, path = self._document, self._path
        if document.needs_second_opinion and self._earley and (earley := await self._earley.language()):
            await paced(document.second_opinion_steps(earley, _STEPS_BETWEEN_PAUSES))
        hints = await paced(ambiguity_hints(path, document))
        return source_diagnostics(path, document) + hints

    def _end_second_look(self) -> None:
        while self._searches:
            self._searches.pop().cancel()

    def _steps(self) -> Iterator[None]:
        """Of several edits that arrive together, only the last needs its errors found."""
        document = self._document
        had_tree, self._has_tree = self._has_tree, False
        if not had_tree:
            yield from document.parsing(_STEPS_BETWEEN_PAUSES)
        while True:
            while self._changes:
                yield from document.editing(*self._changes.popleft(), _STEPS_BETWEEN_PAUSES)
            yield from self._finding_errors()
            if not self._changes:
                break
        self._has_tree = True

    def _finding_errors(self) -> Iterator[None]:
        """The document remembers them, so that whoever lists them later need not wait."""
        count = 0
        for problem in self._document.error_steps():
            count += problem is not None
            if count > MAX_ERRORS or (problem and count == 1 and dialect_notice(self._path, self._document)):
                return
            yield
            if self._changes:
                return


def _joined(earlier: _Change, start: int, end: int, new: str) -> _Change | None:
    """One change for two that touch, as do the keys that were typed while the parser was busy."""
    first, last, typed = earlier
    if end < first or start > first + len(typed):
        return None
    beyond = max(0, end - first - len(typed))
    return min(first, start), last + beyond, typed[: max(0, start - first)] + new + typed[end - first :]
