"""`parsewright parse`."""

import sys
from argparse import Namespace

from parsewright.cli.inputs import Inputs
from parsewright.cli.terminal import print_diagnostics


def parse(arguments: Namespace) -> int:
    inputs = Inputs(arguments)
    path = inputs.existing(arguments.file)
    choice = inputs.grammar_of(path)
    if choice and (language := inputs.language(choice)):
        print(inputs.document(path, language).dump(), flush=True)
    print_diagnostics(inputs.diagnostics, inputs.places, sys.stderr)
    return inputs.status
