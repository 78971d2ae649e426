"""What one job found, kept in the server, where it outlives the worker and can serve later texts."""

import asyncio
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace

from grammar_engine.caches.fingerprint import Fingerprint, SpanMove
from grammar_engine.grammar.diagnostics import in_order
from grammar_engine.syntax.language import Blueprint, Language
from parsewright.workers.jobs import Findings, FirstLook, Known, Unusable, Update


class Build:
    def __init__(self) -> None:
        self.superseded = asyncio.Event()
        self.wants_language = False
        """Whether the job was asked for one; it may yet fail to give it."""
        self.shown_progress = ExitStack()
        self.report_progress: Callable[[int, int], None] | None = None
        self.reading: FirstLook | None = None
        self._first = Findings()
        self._findings: Findings | None = None
        self._parser: Language | Unusable | None = None
        self._parser_fits: Fingerprint | None = None
        """The text that the spans in the language are into, if that is a later one."""

    @property
    def known(self) -> Known:
        assert self.reading and self._findings
        fingerprint, quoted = self.reading.fingerprint, self._findings.quoted_texts
        return Known(fingerprint.digest, fingerprint.group_texts if quoted is None else quoted)

    def is_of_use(self, wants_language: bool) -> bool:
        """Whether it has given, or still will give, all that a new job would."""
        if self._findings is None or (wants_language and not self.wants_language):
            return False
        return self._findings.quoted_texts is not None if self._findings.is_final else not self.superseded.is_set()

    def record(self, update: Update) -> None:
        if isinstance(update, Findings):
            self._findings = update
            if update.reading:
                self._first, self.reading = update, update.reading
            if self.report_progress:
                self.report_progress(*update.progress)
        else:
            self._parser = Language(update) if isinstance(update, Blueprint) else update
            self._parser_fits = None

    def findings_for(self, latest: "Build") -> Findings | None:
        """The mistakes of the latest text, and all else that we have found, at its places there."""
        found = self._findings
        if latest is self or found is None or self.reading is None or latest.reading is None:
            return found
        move, mistakes = SpanMove(self.reading.fingerprint, latest.reading.fingerprint), set(self._first.diagnostics)
        moved = [move.diagnostic(each) for each in found.diagnostics if each not in mistakes]
        return replace(
            latest._first,
            diagnostics=in_order([*latest._first.diagnostics, *moved]),
            summary=found.summary._replace(span=move.span(found.summary.span)) if found.summary else None,
            progress=found.progress,
            is_final=found.is_final,
        )

    def parser_for(self, latest: "Build") -> Language | Unusable | None:
        """A language stays the same object, so that no source file is parsed again."""
        if self.reading is None or latest.reading is None:
            return self._parser
        if latest.wants_language and latest.reading.mistake:
            return Unusable(latest.reading.mistake)
        old, new = self._parser_fits or self.reading.fingerprint, latest.reading.fingerprint
        if isinstance(self._parser, Language) and old is not new:
            SpanMove(old, new).apply_to(self._parser.grammar)
            self._parser.sources, self._parser_fits = latest._first.sources, new
        return self._parser
