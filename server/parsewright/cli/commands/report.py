"""`parsewright report`."""

import os
import sys
from argparse import Namespace

from grammar_engine.config.project import Project
from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.grammar.model import Grammar
from grammar_engine.readers.files import extension_of
from parsewright.cli.arguments import UsageError
from parsewright.cli.grammar_inputs import GrammarInputs
from parsewright.cli.output.terminal import print_diagnostics
from parsewright.cli.output.victims import file_at_stake
from parsewright.cli.output.writing import is_standard_output, write_whole
from parsewright.report.overview import is_lexer_only
from parsewright.report.page import report_page

_HEAD_SIZE = 4096


def report(arguments: Namespace) -> int:
    """A grammar with errors gets its page too, which lists them."""
    inputs, output = GrammarInputs(arguments), arguments.output
    analysis = inputs.analysis(inputs.project.grammar(inputs.existing(arguments.grammar)))
    if os.path.isfile(output) and (victim := _what_would_be_lost(output, analysis.grammar, inputs.project)):
        raise UsageError(f"{output}: the report would overwrite {victim}; choose another name")
    if not analysis.is_whole and not errors_among(analysis.mistakes) and not is_lexer_only(analysis):
        raise UsageError(f"{arguments.grammar}: this grammar has no rules")
    for method in analysis.methods if analysis.is_whole else ():
        analysis.conflicts.report(method)  # Past a limit, the command ends here, as `analyze` does.
    write_whole(output, report_page(analysis).encode())
    inputs.report(errors_among(analysis.diagnostics))
    print_diagnostics(inputs.diagnostics, inputs.places, sys.stderr)
    return inputs.status


def _what_would_be_lost(output: str, grammar: Grammar, project: Project) -> str | None:
    """Nothing for an earlier report, and for an empty file or a web page that means nothing to us."""
    if victim := file_at_stake(output, grammar, project):
        return victim
    with open(output, "rb") as file:
        start = file.read(_HEAD_SIZE)
    if start.startswith(b"<!DOCTYPE html>") and b": grammar report</title>" in start:
        return None
    target = os.path.realpath(output)
    # A project of its own, so that the mistakes of a configuration beside the output are not reported.
    surroundings = Project(project.files)
    if surroundings.language_of(os.path.abspath(output)) or surroundings.language_of(target):
        return "a source file"
    if start and extension_of(target) not in (".html", ".htm") and not is_standard_output(output):
        return "a file that is not a web page"
    return None
