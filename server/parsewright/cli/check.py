"""`parsewright check`."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator

from grammar_engine.configuration import FILE_NAMES
from grammar_engine.grammar.wording import counted
from grammar_engine.readers import is_grammar_path
from grammar_engine.readers.flex import is_lexer_path
from parsewright.cli.check_worker import File
from parsewright.cli.checkers import Checkers
from parsewright.cli.file_checks import check_file
from parsewright.cli.formats import as_github, as_json, as_sarif
from parsewright.cli.inputs import Inputs
from parsewright.cli.progress_line import ProgressLine
from parsewright.cli.terminal import print_diagnostics

_FOREIGN_FOLDERS = ("node_modules", "__pycache__")


def check(arguments: Namespace) -> int:
    inputs = Inputs(arguments)
    paths: dict[str, bool] = {}
    for given in arguments.paths:
        path = inputs.existing(given)
        if os.path.isdir(path):
            paths |= {found: _is_source(found) for found in _files_in(given, inputs) if found not in paths}
        else:
            is_known = inputs.named_grammar(path) or (is_lexer_path(path) and inputs.project.language_of(path))
            paths[path] = _is_source(path) or bool(is_known)
    # Beside the user's own grammar, `--start` is not meant for a bundled language.
    arguments.has_own_grammar = bool(arguments.start) and any(_uses_own_grammar(path, inputs) for path in paths)
    _check_all(list(paths.items()), arguments, inputs)
    diagnostics = inputs.diagnostics
    if arguments.format == "text":
        print_diagnostics(diagnostics, inputs.places, sys.stdout)
        severities = [found.severity for found in diagnostics]
        totals = ", ".join(counted(severities.count(severity), severity) for severity in ("error", "warning"))
        unchecked = [found.code for found in diagnostics].count("not-checked")
        totals += f"; {unchecked} not checked" * bool(unchecked)
        print(f"{counted(len(paths) - unchecked, 'file')} checked: {totals}", file=sys.stderr)
    else:
        write = {"json": as_json, "github": as_github, "sarif": as_sarif}[arguments.format]
        sys.stdout.write(write(diagnostics, inputs.places))
    return inputs.status


def _check_all(files: list[File], arguments: Namespace, inputs: Inputs) -> None:
    with ProgressLine(len(files), sys.stderr) as progress, Checkers(files, arguments) as checkers:
        for number, (path, is_source) in enumerate(files):
            progress.show(number)
            if outcome := checkers.outcome(number):
                outcome.add_to(inputs)
            else:
                check_file(path, is_source, inputs)


def _uses_own_grammar(path: str, inputs: Inputs) -> bool:
    choice = inputs.named_grammar(path) or inputs.project.language_of(path)
    return not choice.is_bundled if choice else is_grammar_path(path)


def _is_source(path: str) -> bool:
    return not is_grammar_path(path) and not is_lexer_path(path) and os.path.basename(path) not in FILE_NAMES


def _files_in(folder: str, inputs: Inputs) -> Iterator[str]:
    """Grammars, configurations and source files, outside hidden folders and those of package managers."""
    for parent, folders, names in os.walk(folder, onerror=_raise):
        folders[:] = sorted(name for name in folders if not _is_foreign(os.path.join(parent, name)))
        for name in sorted(names):
            path = inputs.places.absolute(os.path.join(parent, name))
            if name.startswith("."):
                continue
            if name == FILE_NAMES[0] or is_grammar_path(path) or (_is_source(path) and _is_wanted(path, inputs)):
                os.lstat(path)  # `isfile` would hide that the folder may not be entered.
                if os.path.isfile(path):
                    yield path


def _is_wanted(path: str, inputs: Inputs) -> bool:
    """With a grammar given, the files that are known to be in it, or all if its language names none."""
    named, known = inputs.named_grammar(path), inputs.project.language_of(path)
    if named is None:
        return known is not None
    return known.path == named.path if known else not inputs.project.names_files_for(named, path)


def _is_foreign(folder: str) -> bool:
    name = os.path.basename(folder)
    return name.startswith(".") or name in _FOREIGN_FOLDERS or os.path.exists(os.path.join(folder, "pyvenv.cfg"))


def _raise(problem: OSError) -> None:
    raise problem
