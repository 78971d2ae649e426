"""`parsewright transform`."""

import sys
from argparse import Namespace

from grammar_engine.grammar.diagnostics import GrammarError, errors_among
from grammar_engine.transform.library import Original
from grammar_engine.transform.saving import in_encoding_of
from parsewright.cli.inputs import Inputs
from parsewright.cli.terminal import print_diagnostics


def transform(arguments: Namespace) -> int:
    inputs = Inputs(arguments)
    path = inputs.existing(arguments.grammar)
    original = Original(inputs.with_options(inputs.project.grammar(path)))
    inputs.places.add(original.analysis.grammar.sources)
    inputs.report(errors_among(original.analysis.mistakes))
    if inputs.status:
        print_diagnostics(inputs.diagnostics, inputs.places, sys.stderr)
        return inputs.status
    try:
        edits = original.rewritten(arguments.to).edits
        with open(path, "rb") as file:
            result = in_encoding_of(
                file.read(), original.analysis.grammar.sources[original.analysis.grammar.path], edits
            )
    except GrammarError as problem:
        raise GrammarError(f"{inputs.places.name(path)}: {problem}") from None
    sys.stdout.flush()
    sys.stdout.buffer.write(result)
    return 0
