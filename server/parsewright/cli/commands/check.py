"""`parsewright check`."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator

from grammar_engine.cases.layout import is_cases_path
from grammar_engine.config.configuration import FILE_NAMES
from grammar_engine.grammar.diagnostics import Diagnostic
from grammar_engine.grammar.wording import counted
from grammar_engine.readers import is_grammar_path
from grammar_engine.readers.flex import is_lexer_path
from grammar_engine.readers.foreign.signs import DIALECT
from parsewright.cli.arguments import UsageError
from parsewright.cli.checking.files import UNREADABLE, check_file, failure_of
from parsewright.cli.checking.folders import files_under, may_be_file
from parsewright.cli.checking.names import NameCheck
from parsewright.cli.checking.pool import Checkers
from parsewright.cli.checking.worker import File
from parsewright.cli.inputs import Inputs
from parsewright.cli.output.formats import as_github, as_json, as_sarif
from parsewright.cli.output.progress_line import ProgressLine
from parsewright.cli.output.terminal import print_diagnostics

_UNCHECKED_CODES = ("not-checked", "internal", DIALECT, UNREADABLE)


def check(arguments: Namespace) -> int:
    inputs = Inputs(arguments)
    paths, missing = chosen_files(arguments, inputs)
    # Beside the user's own grammar, `--start` is not meant for a bundled language.
    arguments.has_own_grammar = bool(arguments.start) and any(_uses_own_grammar(path, inputs) for path in paths)
    if arguments.grammar:
        inputs.analysis(inputs.project.grammar(inputs.existing(arguments.grammar)))  # Without it, no file has results.
    unknown = _check_all(list(paths.items()), arguments, inputs)
    diagnostics = inputs.diagnostics
    failures = [found for found in diagnostics if found.code == UNREADABLE]
    if failures and len(arguments.paths) == 1 and not os.path.isdir(arguments.paths[0]):
        raise UsageError(failures[0].message)  # There are no other results to keep.
    unchecked = {found.span.path for found in diagnostics if found.code in _UNCHECKED_CODES} & {*paths, *missing}
    if arguments.format == "text":
        print_diagnostics(diagnostics, inputs.places, sys.stdout)
        print(_totals(len(paths) + len(missing), len(unchecked), diagnostics), file=sys.stderr)
    else:
        write = {"json": as_json, "github": as_github, "sarif": as_sarif}[arguments.format]
        sys.stdout.write(write(diagnostics, inputs.places))
    if missing or unknown:
        return 2
    return 1 if arguments.strict and unchecked else inputs.status


def chosen_files(arguments: Namespace, inputs: Inputs) -> tuple[dict[str, bool], list[str]]:
    """Whether each is a source file; and the named paths that are not there, which are reported."""
    paths: dict[str, bool] = {}
    missing = []
    for given in arguments.paths:
        try:
            path = inputs.existing(given)
        except OSError as problem:
            missing.append(inputs.places.absolute(given or "''"))
            inputs.report([failure_of(missing[-1], problem, inputs)])
            continue
        if os.path.isdir(path):
            paths |= {found: _is_source(found) for found in _files_in(given, inputs) if found not in paths}
        else:
            is_known = inputs.named_grammar(path) or (is_lexer_path(path) and inputs.project.language_of(path))
            paths[path] = _is_source(path) or bool(is_known)
    return paths, missing


def _check_all(files: list[File], arguments: Namespace, inputs: Inputs) -> list[str]:
    """Returns the paths that nothing says how to check, which are reported."""
    unknown, names = [], NameCheck(inputs)
    with ProgressLine(len(files), sys.stderr) as progress, Checkers(files, arguments) as checkers:
        for number, (path, is_source) in enumerate(files):
            progress.show(number)
            if outcome := checkers.outcome(number):
                outcome.add_to(inputs)
                continue
            try:
                check_file(path, is_source, inputs, names)
            except UsageError as problem:
                unknown.append(path)
                inputs.report([failure_of(path, problem, inputs)])
    return unknown


def _totals(files: int, unchecked: int, diagnostics: list[Diagnostic]) -> str:
    severities = [found.severity for found in diagnostics]
    totals = ", ".join(counted(severities.count(severity), severity) for severity in ("error", "warning"))
    line = f"{counted(files - unchecked, 'file')} checked: {totals}"
    return f"{line}; {unchecked} not checked" if unchecked else line


def _uses_own_grammar(path: str, inputs: Inputs) -> bool:
    choice = inputs.named_grammar(path) or inputs.project.language_of(path)
    return not choice.is_bundled if choice else is_grammar_path(path)


def _is_source(path: str) -> bool:
    return not is_grammar_path(path) and not is_lexer_path(path) and os.path.basename(path) not in FILE_NAMES


def _files_in(folder: str, inputs: Inputs) -> Iterator[str]:
    """Grammars, configurations and source files."""
    for path in files_under(folder, inputs):
        is_source = _is_source(path) and not is_cases_path(path) and _is_wanted(path, inputs)
        is_ours = is_source or os.path.basename(path) == FILE_NAMES[0] or is_grammar_path(path)
        if is_ours and not _is_left_alone(path, inputs) and may_be_file(path):
            yield path


def _is_left_alone(path: str, inputs: Inputs) -> bool:
    """A grammar that the user gives may well be for JSON with comments."""
    named = inputs.named_grammar(path)
    return inputs.project.excludes(path) if named and not named.is_bundled else inputs.project.leaves_alone(path)


def _is_wanted(path: str, inputs: Inputs) -> bool:
    """With a grammar given, the files that are known to be in it, or all if its language names none."""
    named, known = inputs.named_grammar(path), inputs.project.language_of(path)
    if named is None:
        return known is not None
    return known.path == named.path if known else not inputs.project.names_files_for(named, path)
