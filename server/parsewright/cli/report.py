"""`parsewright report`."""

import os
import sys
from argparse import Namespace

from grammar_engine.grammar.diagnostics import errors_among
from parsewright.cli.arguments import UsageError
from parsewright.cli.inputs import Inputs
from parsewright.cli.terminal import print_diagnostics
from parsewright.report.overview import is_lexer_only
from parsewright.report.page import report_page


def report(arguments: Namespace) -> int:
    """A grammar with errors gets its page too, which lists them."""
    inputs, output = Inputs(arguments), arguments.output
    analysis = inputs.analysis(inputs.project.grammar(inputs.existing(arguments.grammar)))
    grammar = analysis.grammar
    configurations = [each.path for each in inputs.project.configurations]
    for path in (grammar.path, *grammar.sources, *grammar.imports, *configurations):
        if os.path.exists(output) and os.path.exists(path) and os.path.samefile(output, path):
            raise UsageError(f"{output}: the report would overwrite a file that it is made from")
    if not analysis.is_whole and not errors_among(analysis.mistakes) and not is_lexer_only(analysis):
        raise UsageError(f"{arguments.grammar}: this grammar has no rules")
    for method in analysis.methods if analysis.is_whole else ():
        analysis.report(method)  # Past a limit, the command ends here, as `analyze` does.
    page = report_page(analysis)
    with open(output, "w", encoding="utf-8", newline="\n") as file:
        file.write(page)
    inputs.report(errors_among(analysis.diagnostics))
    print_diagnostics(inputs.diagnostics, inputs.places, sys.stderr)
    return inputs.status
