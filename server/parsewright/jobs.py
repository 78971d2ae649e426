"""What a worker process does with a grammar, and the messages to and from it."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from grammar_engine.analysis import Analysis
from grammar_engine.grammar.diagnostics import Diagnostic, GrammarError, Span
from grammar_engine.loading import NoParserError, blueprint_of
from grammar_engine.project import GrammarChoice
from grammar_engine.readers.files import Files
from grammar_engine.syntax.language import Blueprint

_UPDATE_SECONDS = 0.2


@dataclass(frozen=True, slots=True)
class Job:
    grammar: GrammarChoice
    unsaved: dict[str, str]
    wants_language: bool


@dataclass(frozen=True, slots=True)
class Findings:
    """All that is known so far; each one replaces the one before."""

    diagnostics: list[Diagnostic] = field(default_factory=list)
    sources: dict[str, str] = field(default_factory=dict)
    imports: dict[str, Span] = field(default_factory=dict)
    is_final: bool = False
    progress: tuple[int, int] = (0, 0)
    """How many conflicts have their example, and how many there are."""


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
    except GrammarError as problem:
        yield Unusable(str(problem))
        yield Findings(is_final=True)
        return
    findings = Findings(analysis.mistakes, analysis.grammar.sources, analysis.grammar.imports)
    yield findings
    if job.wants_language:
        try:
            yield blueprint_of(analysis)
        except GrammarError as problem:
            yield Unusable(str(problem), not isinstance(problem, NoParserError))
    total = analysis.finding_count
    if total:
        yield replace(findings, diagnostics=analysis.diagnostics, progress=(0, total))
    last_update = time.monotonic()
    for done, _ in enumerate(analysis.explain(), 1):
        if time.monotonic() - last_update > _UPDATE_SECONDS and done < total:
            yield replace(findings, diagnostics=analysis.diagnostics, progress=(done, total))
            last_update = time.monotonic()
    yield replace(findings, diagnostics=analysis.diagnostics, is_final=True)
