"""One grammar in use: its latest findings, its last good language, and the jobs that renew them."""

import asyncio
import contextlib
import os
import time
from collections.abc import Callable
from functools import partial
from typing import Concatenate, ParamSpec, Protocol, TypeVar, cast

from grammar_engine.authoring.subject import Subject
from grammar_engine.config.project import GrammarChoice
from grammar_engine.grammar.diagnostics import Span, error
from grammar_engine.syntax.language import Blueprint, Language
from parsewright.lsp.state.earley import EarleyTwin
from parsewright.lsp.wire.progress import Progress
from parsewright.workers.builds import Build
from parsewright.workers.jobs import Findings, Job, Unusable, Update, run
from parsewright.workers.pool import GRACE_SECONDS, WorkerError, WorkerPool
from parsewright.workers.questions import Question

# Early findings lack the conflicts or their examples. Showing them at once would make those flicker on each keystroke.
_HOLD_SECONDS = 0.25
_EXAMPLES_SECONDS = 0.15
"""So long after an edit, conflicts wait no more for their examples."""
_ATTEMPTS = 2
# More than one, for the keystrokes that briefly make another grammar, such as the first `/` of a comment.
_BUILDS_KEPT = 3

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
        self.earley: EarleyTwin | None = None
        """That of the language."""
        self.failure: str | None = None
        """Why the latest text gave no language."""
        self.wants_language = False
        self.files = {os.path.realpath(choice.path)}
        """Those that it was read from, or that it tried to import."""
        self._pool = pool
        self._unsaved = unsaved
        self._listener = listener
        self._latest: Build | None = None
        """The job on the current text."""
        self._shown: Build | None = None
        """The one whose results hold for that text, once it has been read."""
        self._kept: list[Build] = []
        self._tasks: dict[Build, asyncio.Task[None]] = {}
        self._held: asyncio.TimerHandle | None = None
        self._edited_at = 0.0
        self._is_checked = asyncio.Event()

    def load_here(self) -> None:
        """For a bundled language, which takes less time than starting a worker."""
        self.wants_language = True
        parser = next(found for found in run(Job(self.choice, {}, True)) if not isinstance(found, Findings))
        self._set_parser(Language(parser) if isinstance(parser, Blueprint) else parser)

    def require_language(self) -> None:
        if self.choice.is_bundled and self.choice.path not in self._unsaved():
            self.load_here()
        else:
            self.wants_language = True
            self.renew()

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
        while (build := self._shown or self._latest) and (task := self._tasks.get(build)):
            if self._is_checked.is_set():
                break
            arrival = asyncio.create_task(self._is_checked.wait())
            try:
                await asyncio.wait([arrival, task], return_when=asyncio.FIRST_COMPLETED)
            finally:
                arrival.cancel()
        return self.findings

    def renew(self) -> None:
        """A build that is under way goes on until the new text has been read, as it may still hold."""
        self._forget_text()
        build = self._latest = Build()
        self._tasks[build] = task = asyncio.create_task(self._work(build, list(self._tasks.values())))
        task.add_done_callback(lambda _: self._tasks.pop(build))

    def stop(self) -> None:
        self._forget_text()
        for build in self._tasks:
            build.superseded.set()
        self._renew_earley(None)

    def _renew_earley(self, language: Language | None) -> None:
        if self.earley:
            self.earley.stop()
        self.earley = EarleyTwin(self.choice, language, self._pool) if language else None

    def _forget_text(self) -> None:
        if self._latest and self._latest.reading is None:
            self._latest.superseded.set()
        self.findings = self._latest = self._shown = None
        self._is_checked.clear()
        self._edited_at = time.monotonic()
        self._drop_held()

    def _end_builds(self, but: Build | None) -> None:
        for build in self._tasks:
            if build not in (but, self._latest):
                build.superseded.set()
                build.shown_progress.close()

    async def _work(self, build: Build, earlier: list[asyncio.Task[None]]) -> None:
        if earlier := [task for task in earlier if not task.done()]:
            await asyncio.wait(earlier, timeout=GRACE_SECONDS)
        if build.superseded.is_set():
            return
        build.wants_language = self.wants_language
        self._kept = [each for each in self._kept if each.is_of_use(self.wants_language)]
        offered = list(self._kept)
        job = Job(self.choice, self._unsaved(), self.wants_language, tuple(each.known for each in offered))
        receive = partial(self._receive, build, offered)
        for _ in range(_ATTEMPTS):
            has_room = any(not task.done() for task in earlier)
            with contextlib.suppress(WorkerError), build.shown_progress:
                build.report_progress = build.shown_progress.enter_context(self._listener.progress_for(self)).report
                await self._pool.run(job, receive, build.superseded, has_room)
                return
            if build.superseded.is_set():
                return
        reason = "the process that analyses this grammar ended early; the next edit tries again"
        receive(Unusable(reason))
        receive(Findings([error(Span(self.choice.path, 0, 0), "internal", reason)], is_final=True))

    def _receive(self, build: Build, offered: list[Build], update: Update) -> None:
        build.record(update)
        is_first = build is self._latest and self._shown is None
        if is_first:
            self._choose(build, offered)
        shown, latest = self._shown, self._latest
        if shown is None or latest is None or not (is_first or build is shown):
            return
        if (is_first or not isinstance(update, Findings)) and (parser := shown.parser_for(latest)):
            self._set_parser(parser)
        if isinstance(update, Findings) and (findings := shown.findings_for(latest)):
            self._set_findings(findings)

    def _choose(self, latest: Build, offered: list[Build]) -> None:
        """Decides whose results to show, now that the current text has been read."""
        reading = latest.reading
        shown = self._shown = latest if reading is None or reading.same_as is None else offered[reading.same_as]
        # Half a comment or action breaks a text only for a moment, so that neither ends nor displaces a build.
        if reading and reading.is_whole:
            self._end_builds(but=shown)
            self._kept = [shown, *(each for each in self._kept if each is not shown)][:_BUILDS_KEPT]
        else:
            self._end_builds(but=self._kept[0] if self._kept else None)

    def _set_parser(self, parser: Language | Unusable) -> None:
        before = self.language, self.failure
        if isinstance(parser, Language):
            self.language, self.failure = parser, None
        else:
            self.language, self.failure = self.language if parser.is_broken else None, parser.reason
        if self.language is not before[0]:
            self._renew_earley(self.language)
        if (self.language, self.failure) != before:
            self._listener.language_changed(self)

    def _set_findings(self, findings: Findings) -> None:
        self.findings = findings
        self.files = {os.path.realpath(path) for path in (self.choice.path, *findings.sources, *findings.imports)}
        is_late = time.monotonic() > self._edited_at + _EXAMPLES_SECONDS
        if findings.is_final or (is_late and findings.summary and not self._is_checked.is_set()):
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
