"""One grammar in use: its latest findings, its last good language, and the job that renews them."""

import asyncio
import os
from collections.abc import Callable
from functools import partial
from typing import Concatenate, ParamSpec, Protocol, TypeVar, cast

from grammar_engine.authoring.subject import Subject
from grammar_engine.grammar.diagnostics import Span, error
from grammar_engine.project import GrammarChoice
from grammar_engine.syntax.language import Blueprint, Language
from parsewright.jobs import Findings, Job, Question, Unusable, Update, run
from parsewright.lsp.progress import Progress
from parsewright.worker_pool import WorkerError, WorkerPool

# Early findings lack the conflicts or their examples. Showing them at once would make those flicker on each keystroke.
_HOLD_SECONDS = 0.25
_ATTEMPTS = 2

_P = ParamSpec("_P")
_T = TypeVar("_T")


class Listener(Protocol):
    def findings_changed(self, grammar: "LiveGrammar") -> None: ...

    def language_changed(self, grammar: "LiveGrammar") -> None: ...

    def progress_for(self, grammar: "LiveGrammar") -> Progress: ...


class LiveGrammar:
    def __init__(
        self, choice: GrammarChoice, pool: WorkerPool, unsaved: Callable[[], dict[str, str]], listener: Listener
    ) -> None:
        self.choice = choice
        self.findings: Findings | None = None
        """None while they would be about an older text."""
        self.language: Language | None = None
        self.failure: str | None = None
        """Why the latest text gave no language."""
        self.wants_language = False
        self.files = {os.path.realpath(choice.path)}
        """Those that it was read from, or that it tried to import."""
        self._pool = pool
        self._unsaved = unsaved
        self._listener = listener
        self._superseded = asyncio.Event()
        self._is_stale = False
        self._progress: Progress | None = None
        self._task: asyncio.Task[None] | None = None
        self._held: asyncio.TimerHandle | None = None
        self._is_checked = asyncio.Event()

    def load_here(self) -> None:
        """For a bundled language, which takes less time than starting a worker."""
        self.wants_language = True
        self._receive(next(found for found in run(Job(self.choice, {}, True)) if not isinstance(found, Findings)))

    async def ask(self, function: Callable[Concatenate[Subject, _P], _T], *args: _P.args, **kwargs: _P.kwargs) -> _T:
        """Calls a function of a module in a worker, on the current text. Its arguments and result are plain data.

        Raises the GrammarError or RenameError that it raises, and WorkerError.
        """
        return cast(_T, await self._ask(partial(function, **kwargs), args, is_slow=False))

    async def ask_slowly(
        self, function: Callable[Concatenate[Subject, _P], _T], *args: _P.args, **kwargs: _P.kwargs
    ) -> _T:
        """As `ask`, for a function that builds tables or searches folders."""
        return cast(_T, await self._ask(partial(function, **kwargs), args, is_slow=True))

    async def _ask(self, function: Callable[..., object], arguments: tuple[object, ...], is_slow: bool) -> object:
        answer = await self._pool.ask(Question(self.choice, self._unsaved(), function, arguments), is_slow)
        if answer.refusal:
            raise answer.refusal
        return answer.value

    async def checked(self) -> Findings | None:
        """Waits for all diagnostics of the current text, but not for their examples. None if none are coming."""
        while self._task and not self._task.done() and not self._is_checked.is_set():
            arrival = asyncio.create_task(self._is_checked.wait())
            try:
                await asyncio.wait([arrival, self._task], return_when=asyncio.FIRST_COMPLETED)
            finally:
                arrival.cancel()
        return self.findings

    def renew(self) -> None:
        self.stop()
        self._is_stale = True
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._work())

    def stop(self) -> None:
        self.findings = None
        self._is_checked.clear()
        self._is_stale = False
        self._superseded.set()
        self._drop_held()

    async def _work(self) -> None:
        failures = 0
        while self._is_stale:
            self._is_stale = False
            self._superseded = asyncio.Event()
            job = Job(self.choice, self._unsaved(), self.wants_language)
            try:
                with self._listener.progress_for(self) as self._progress:
                    await self._pool.run(job, self._receive, self._superseded)
            except WorkerError:
                if not self._superseded.is_set():
                    failures += 1
                    self._is_stale = failures < _ATTEMPTS
                    if not self._is_stale:
                        self._report_lost_worker()

    def _report_lost_worker(self) -> None:
        reason = "the process that analyses this grammar ended early; the next edit tries again"
        self._receive(Unusable(reason))
        self._receive(Findings([error(Span(self.choice.path, 0, 0), "internal", reason)], is_final=True))

    def _receive(self, update: Update) -> None:
        if isinstance(update, Blueprint):
            self.language, self.failure = Language(update), None
            self._listener.language_changed(self)
        elif isinstance(update, Unusable):
            self.language, self.failure = self.language if update.is_broken else None, update.reason
            self._listener.language_changed(self)
        else:
            self.findings = update
            self.files = {os.path.realpath(path) for path in (self.choice.path, *update.sources, *update.imports)}
            if self._progress:
                self._progress.report(*update.progress)
            if update.is_final:
                self._show_findings()
            elif self._held is None:
                self._held = asyncio.get_running_loop().call_later(_HOLD_SECONDS, self._show_findings)

    def _show_findings(self) -> None:
        self._drop_held()
        if self.findings and (self.findings.summary or self.findings.is_final):
            self._is_checked.set()
        self._listener.findings_changed(self)

    def _drop_held(self) -> None:
        if self._held:
            self._held.cancel()
            self._held = None
