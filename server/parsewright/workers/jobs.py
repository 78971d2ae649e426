"""A worker process's analysis of a grammar, and the updates that it sends."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from grammar_engine.analysis import Analysis
from grammar_engine.authoring.summary import Summary, summarise
from grammar_engine.caches.fingerprint import Fingerprint
from grammar_engine.config.project import GrammarChoice
from grammar_engine.grammar.diagnostics import Diagnostic, GrammarError, Span
from grammar_engine.loading import NoParserError, cached_blueprint_of, check_is_sound
from grammar_engine.readers.files import Files
from grammar_engine.readers.foreign.signs import DialectError
from grammar_engine.syntax.language import Blueprint

# These three are public under this module's name too.

_UPDATE_SECONDS = 0.2


@dataclass(frozen=True, slots=True)
class Known:
    """An earlier text, whose results the server has or is getting."""

    digest: str
    group_texts: dict[int, str]
    """Those that its messages may quote."""

    def holds_for(self, new: Fingerprint) -> bool:
        return self.digest == new.digest and self.group_texts.items() <= new.group_texts.items()


@dataclass(frozen=True, slots=True)
class Job:
    grammar: GrammarChoice
    unsaved: dict[str, str]
    wants_language: bool
    known: tuple[Known, ...] = ()


@dataclass(frozen=True, slots=True)
class FirstLook:
    fingerprint: Fingerprint
    is_whole: bool
    mistake: str | None
    """The error that keeps it from being a language, with its line."""
    same_as: int | None
    """Which of the job's known texts has the same results. If one has, the job ends here."""


@dataclass(frozen=True, slots=True)
class Findings:
    """All that is known so far; each one replaces the one before."""

    diagnostics: list[Diagnostic] = field(default_factory=list)
    sources: dict[str, str] = field(default_factory=dict)
    imports: dict[str, Span] = field(default_factory=dict)
    is_final: bool = False
    progress: tuple[int, int] = (0, 0)
    """How many conflicts have their example, and how many there are."""
    summary: Summary | None = None
    """Once it is there, so are all diagnostics, though not yet their examples."""
    reading: FirstLook | None = None
    """Only in the first, which has only the mistakes."""
    quoted_texts: dict[int, str] | None = None
    """Only in the last: the groups that its messages name by their source."""


@dataclass(frozen=True, slots=True)
class Unusable:
    """In place of a blueprint."""

    reason: str
    is_broken: bool = True
    """False if the grammar has no mistake, so that no older language should stand in for it."""


Update = Findings | Blueprint | Unusable


def run(job: Job) -> Iterator[Update]:
    """Cheap results come first. The last update is a final `Findings`."""
    try:
        analysis = Analysis(job.grammar.path, job.grammar.settings, Files(job.unsaved))
    except DialectError as problem:
        yield Unusable(str(problem), is_broken=False)
        yield Findings(problem.notices, problem.sources, is_final=True)
        return
    except GrammarError as problem:
        yield Unusable(str(problem))
        yield Findings(is_final=True)
        return
    findings = Findings(analysis.mistakes, analysis.grammar.sources, analysis.grammar.imports)
    reading = _reading(analysis, job.known)
    yield replace(findings, reading=reading, is_final=reading.same_as is not None)
    if reading.same_as is not None:
        return
    if job.wants_language:
        try:
            yield cached_blueprint_of(analysis)
        except GrammarError as problem:
            yield Unusable(str(problem), not isinstance(problem, NoParserError))
    total = analysis.conflicts.finding_count
    findings = replace(findings, summary=summarise(analysis))
    yield replace(findings, diagnostics=analysis.diagnostics, progress=(0, total))
    last_update = time.monotonic()
    for done, _ in enumerate(analysis.conflicts.explain(), 1):
        if time.monotonic() - last_update > _UPDATE_SECONDS and done < total:
            yield replace(findings, diagnostics=analysis.diagnostics, progress=(done, total))
            last_update = time.monotonic()
    findings = replace(findings, diagnostics=analysis.diagnostics)
    if total:
        yield replace(findings, progress=(total, total))
    summary = summarise(analysis, seeks_smallest_class=True)
    quoted_texts = analysis.fingerprint.texts_quoted_in(findings.diagnostics)
    yield replace(findings, summary=summary, quoted_texts=quoted_texts, is_final=True)


def _reading(analysis: Analysis, known: tuple[Known, ...]) -> FirstLook:
    mistake = None
    try:
        check_is_sound(analysis)
    except GrammarError as problem:
        mistake = str(problem)
    same_as = next((number for number, each in enumerate(known) if each.holds_for(analysis.fingerprint)), None)
    return FirstLook(analysis.fingerprint, analysis.is_whole, mistake, same_as)
