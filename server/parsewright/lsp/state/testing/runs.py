"""One run of a `.cases` file, by a worker."""

from dataclasses import dataclass, field
from typing import cast

from grammar_engine.cases.choosing import Chooser
from grammar_engine.cases.layout import CODE, NO_CASES, Case, read_cases
from grammar_engine.cases.running import Result, joined, not_run, problems_of, settled_result
from grammar_engine.config.project import GrammarChoice, Project
from grammar_engine.edits.answers import Highlight
from grammar_engine.grammar.diagnostics import Diagnostic, GrammarError, Span, error
from parsewright.workers.cases import Batch, run_cases, without_folder
from parsewright.workers.pool import WorkerError, WorkerPool
from parsewright.workers.questions import Question


@dataclass(slots=True)
class Run:
    path: str
    text: str
    cases: list[Case]
    results: list[Result] = field(default_factory=list)
    highlights: dict[int, list[Highlight]] = field(default_factory=dict)
    """Of the text of each case, by its number."""
    files: set[str] = field(default_factory=set)
    """Those in which a change could change a result."""

    @property
    def diagnostics(self) -> list[Diagnostic]:
        is_noise = self.text.strip() and not self.cases
        return [error(Span(self.path, 0, 0), CODE, NO_CASES)] if is_noise else problems_of(self.results)


async def run_file(
    path: str, text: str, project: Project, unsaved: dict[str, str], pool: WorkerPool, wants_colours: bool
) -> Run:
    run, chooser = Run(path, text, read_cases(path, text)), Chooser(project, path)
    results: list[list[Result]] = [[] for _ in run.cases]
    by_grammar: dict[GrammarChoice, list[int]] = {}
    for number, case in enumerate(run.cases):
        if settled := settled_result(case):
            results[number].append(settled)
            continue
        try:
            for choice in chooser.grammars_of(case):
                by_grammar.setdefault(choice, []).append(number)
        except GrammarError as problem:
            results[number].append(not_run(case, str(problem)))
    run.files |= project.consulted
    for choice, numbers in by_grammar.items():
        batch = await _batch(choice, [run.cases[number] for number in numbers], unsaved, pool, wants_colours)
        run.files.update(batch.files)
        for number, result, highlights in zip(numbers, batch.results, batch.highlights, strict=True):
            results[number].append(result)
            run.highlights.setdefault(number, highlights)
    run.results = list(map(joined, results))
    return run


async def _batch(
    choice: GrammarChoice, cases: list[Case], unsaved: dict[str, str], pool: WorkerPool, wants_colours: bool
) -> Batch:
    try:
        answer = await pool.ask(Question(choice, unsaved, run_cases, (cases, wants_colours)), is_slow=False)
    except WorkerError:
        reason = "the process that runs cases ended early; the next edit tries again"
    else:
        if answer.refusal is None:
            return cast(Batch, answer.value)
        reason = without_folder(GrammarError(answer.refusal), choice.path)
    return Batch([not_run(case, reason) for case in cases], [[] for _ in cases], [])
