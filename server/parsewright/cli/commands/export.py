"""`parsewright export`."""

import json
import re
import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from grammar_engine.analysis import Analysis
from grammar_engine.config.project import Project
from grammar_engine.export.python import python_parser
from grammar_engine.export.textmate import textmate_grammar
from grammar_engine.export.vsix import vsix_extension
from grammar_engine.export.vsix.folder import shared_language
from grammar_engine.grammar.diagnostics import GrammarError, errors_among
from grammar_engine.grammar.wording import printable
from grammar_engine.loading import language_of
from parsewright.cli.arguments import UsageError
from parsewright.cli.inputs import Inputs
from parsewright.cli.output.terminal import print_diagnostics
from parsewright.cli.output.victims import file_at_stake
from parsewright.cli.output.writing import write_whole

# A writer may raise GrammarError. The names are also in `EXPORT_FORMATS`, in `cli/arguments.py`.
_WRITERS: dict[str, Callable[[Analysis, Project, Namespace], bytes]] = {
    "python": lambda analysis, *_: python_parser(analysis).encode(),
    "textmate": lambda *given: _textmate(*given),
    "vsix": lambda *given: _vsix(*given),
}


def export(arguments: Namespace) -> int:
    """GRAMMAR may also be the name of a language."""
    inputs, output = Inputs(arguments), arguments.output
    analysis = inputs.analysis(inputs.project.grammar_or_language(arguments.grammar))
    if output and (victim := file_at_stake(output, analysis.grammar, inputs.project)):
        raise UsageError(f"{output}: the export would overwrite {victim}; choose another name")
    inputs.report(errors_among(analysis.mistakes))
    print_diagnostics(inputs.diagnostics, inputs.places, sys.stderr)
    if inputs.status:
        return inputs.status
    try:
        data = _WRITERS[arguments.to](analysis, inputs.project, arguments)
    except GrammarError as problem:
        reason = str(problem).removeprefix(f"{analysis.grammar.path}: ")
        raise GrammarError(f"{arguments.grammar}: cannot be exported to {arguments.to}: {reason}") from None
    if output is None:
        sys.stdout.buffer.write(data)
    else:
        write_whole(output, data)
    return 0


def _textmate(analysis: Analysis, project: Project, arguments: Namespace) -> bytes:
    found = project.entry_of(analysis.grammar.path, arguments.grammar)
    globs = found[1].written["files"] if found and found[1].files else []
    extensions = [glob.rpartition("*.")[2] for glob in globs if re.fullmatch(r"(?:\*\*/)?\*\.[^*?\[/]+", glob)]
    exported = textmate_grammar(language_of(analysis), Path(analysis.grammar.path).stem, extensions)
    _warn(exported.warnings)
    return f"{json.dumps(exported.grammar, indent=2)}\n".encode()


def _vsix(analysis: Analysis, project: Project, arguments: Namespace) -> bytes:
    found = project.entry_of(analysis.grammar.path, arguments.grammar)
    if found is None:
        raise GrammarError("no configuration says what its files are called; run `parsewright init` on it first")
    if arguments.output is None and sys.stdout.isatty():
        raise UsageError("an extension is a zip archive, so name a file for it with -o")
    exported = vsix_extension(analysis, shared_language(*found))
    _warn(exported.warnings)
    return exported.data


def _warn(warnings: list[str]) -> None:
    for warning in warnings:
        print(f"parsewright: warning: {printable(warning)}", file=sys.stderr)
