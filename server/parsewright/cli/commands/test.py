"""`parsewright test`."""

import os
import sys
from argparse import Namespace
from collections import Counter

from grammar_engine.cases.choosing import Chooser
from grammar_engine.cases.layout import CODE, NO_CASES, Case, is_cases_path, read_cases
from grammar_engine.cases.running import (
    Result,
    joined,
    not_run,
    problems_of,
    run_case,
    settled_result,
    tally,
    unknown_start,
    update_of,
)
from grammar_engine.config.project import GrammarChoice
from grammar_engine.edits.answers import Edit
from grammar_engine.edits.saving import in_encoding_of
from grammar_engine.grammar.diagnostics import GrammarError, Span, error
from grammar_engine.grammar.wording import counted, listed, printable
from grammar_engine.readers import is_grammar_path
from grammar_engine.readers.files import FileText
from parsewright.cli.arguments import UsageError
from parsewright.cli.checking.coverage import CoverageRun
from parsewright.cli.checking.files import UNREADABLE, failure_of
from parsewright.cli.checking.folders import files_under, may_be_file
from parsewright.cli.inputs import Inputs
from parsewright.cli.output.terminal import print_diagnostics
from parsewright.cli.output.writing import write_whole


def test(arguments: Namespace) -> int:
    start, arguments.start = arguments.start, None  # A case's own start rule wins over it.
    inputs = Inputs(arguments)
    coverage = CoverageRun(inputs) if arguments.coverage or arguments.lcov else None
    files, others = _chosen_files(arguments.paths, inputs, coverage is not None)
    if not files:
        raise UsageError(f"there is no .cases file in {listed(arguments.paths or ['this folder'])}")
    run = _Run(inputs, start, arguments.update, coverage)
    for path in files:
        try:
            run.run_file(path)
        except OSError as problem:
            inputs.report([failure_of(path, problem, inputs)])
    if coverage:
        coverage.add_sources(others)
    print_diagnostics(inputs.diagnostics, inputs.places, sys.stdout)
    if coverage and coverage.has_languages:
        coverage.finish(arguments.lcov or "lcov.info")
    total = f"{counted(run.totals.total(), 'case')}: {tally(run.totals)}" if run.totals else "no cases"
    print("\n".join(map(printable, [*run.lines, total])))
    if run.lacks_language or any(found.code == UNREADABLE for found in inputs.diagnostics):
        return 2
    if run.totals.total() == run.totals["skipped"]:
        raise UsageError("no case was run")
    return inputs.status


def _chosen_files(paths: list[str], inputs: Inputs, takes_sources: bool) -> tuple[list[str], dict[str, bool]]:
    """The `.cases` files; and the others, each with whether it was named."""
    found: dict[str, bool] = {}
    for given in paths or [""]:
        path = inputs.existing(given) if paths else os.getcwd()
        if os.path.isdir(path):
            inside = (each for each in files_under(given, inputs) if may_be_file(each))
            found = {**{each: False for each in inside if not inputs.project.excludes(each)}, **found}
        elif is_grammar_path(path):
            raise UsageError(f"{given} is a grammar; name .cases files or folders, and a grammar with --grammar")
        elif is_cases_path(path) or takes_sources:
            found[path] = True
        else:
            raise UsageError(f"{given} is no .cases file; a source file counts only with --coverage")
    others = {path: is_named for path, is_named in found.items() if not is_cases_path(path)}
    return sorted(found.keys() - others.keys()), others


class _Run:
    """Failures go to the inputs as diagnostics."""

    def __init__(self, inputs: Inputs, start: str | None, updates: bool, coverage: CoverageRun | None) -> None:
        self._inputs = inputs
        self._start = start
        self._updates = updates
        self._coverage = coverage
        self._is_stopped = False
        self.lacks_language = False
        self.totals: Counter[str] = Counter()
        self.lines: list[str] = []

    def run_file(self, path: str) -> None:
        """Raises OSError."""
        inputs, file = self._inputs, self._inputs.project.files.read_input(path)
        inputs.places.add({path: file.text})
        cases = read_cases(path, file.text)
        if not cases:
            inputs.report([error(Span(path, 0, 0), CODE, NO_CASES)])
            return
        chooser = Chooser(inputs.project, path, inputs.named_grammar(path), self._start)
        grammars: dict[str, None] = {}
        results = [self._result(case, file, chooser, grammars) for case in cases]
        edits = {
            number: update_of(case, result.actual, file.text)
            for number, (case, result) in enumerate(zip(cases, results, strict=True))
            if self._updates and result.actual is not None
        }
        if edits and not self._saves(path, file.text, list(edits.values())):
            edits = {}
        counts = Counter("updated" if number in edits else each.status for number, each in enumerate(results))
        problems = [each for number, each in enumerate(results) if number not in edits]
        inputs.report(problems_of(problems))
        self.totals += counts
        used = f" with {listed(list(grammars), 'and')}" if grammars else ""
        self.lines.append(f"{inputs.places.name(path)}{used}: {tally(counts)}")

    def _result(self, case: Case, file: FileText, chooser: Chooser, grammars: dict[str, None]) -> Result:
        """Adds the names of its grammars."""
        if self._is_stopped:
            return Result("skipped")
        if problem := file.problem_within(case.text_start, case.text_start + len(case.text)):
            case.problem = case.problem or problem
        result = settled_result(case)
        if result is None:
            try:
                choices = chooser.grammars_of(case)
            except GrammarError as problem:
                self.lacks_language = True
                advice = "" if case.values("language") else ", or pass --language or --grammar"
                return not_run(case, f"{problem}{advice}")
            grammars |= {self._name_of(choice): None for choice in choices}
            result = joined([self._in_language(case, choice) for choice in choices])
            if self._coverage and result.status != "not run":
                for whole, own in zip(chooser.languages_of(case), choices, strict=True):
                    self._coverage.add_language(whole, own)
        is_mended = self._updates and result.actual is not None
        self._is_stopped = "fail-fast" in case.attributes and result.status == "failed" and not is_mended
        return result

    def _in_language(self, case: Case, choice: GrammarChoice) -> Result:
        inputs = self._inputs
        try:
            if refusal := unknown_start(case, inputs.analysis(choice)):
                return refusal
            language = inputs.language(choice)
        except GrammarError as problem:
            return not_run(case, str(problem).replace(choice.path, inputs.places.name(choice.path), 1))
        if language is None:
            return not_run(case, f"its grammar, {os.path.basename(choice.path)}, has errors")
        if self._coverage and not case.expects_error:
            self._coverage.add_text(choice, case.text)
        return run_case(case, language)

    def _name_of(self, choice: GrammarChoice) -> str:
        name = os.path.basename(choice.path)
        return f"the bundled {name}" if choice.is_bundled else self._inputs.places.name(choice.path)

    def _saves(self, path: str, text: str, edits: list[Edit]) -> bool:
        inputs = self._inputs
        try:
            if inputs.project.files.read(path).text != text:
                raise UsageError(f"{path}: the file changed while its cases ran, so it is not updated")
            with open(path, "rb") as file:
                write_whole(path, in_encoding_of(file.read(), text, edits))
        except GrammarError:
            problem = UsageError(f"{path}: a tree that must change has bytes that are not text; save the file as UTF-8")
            inputs.report([failure_of(path, problem, inputs)])
        except (OSError, UsageError) as failure:
            inputs.report([failure_of(path, failure, inputs)])
        else:
            return True
        return False
