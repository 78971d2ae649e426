"""`parsewright transform`."""

import os
import sys
from argparse import Namespace
from contextlib import suppress

from grammar_engine.edits.saving import in_encoding_of
from grammar_engine.grammar.diagnostics import GrammarError, LimitError, errors_among
from grammar_engine.grammar.wording import listed, printable, quoted
from grammar_engine.transform.library import Original
from grammar_engine.transform.rewriting import adds_settled_conflicts
from parsewright.cli.arguments import UsageError
from parsewright.cli.grammar_inputs import GrammarInputs
from parsewright.cli.output.terminal import print_diagnostics
from parsewright.cli.output.writing import is_standard_output


def transform(arguments: Namespace) -> int:
    inputs = GrammarInputs(arguments)
    path = inputs.existing(arguments.grammar)
    if os.path.isfile(path) and is_standard_output(path):
        advice = "send it to another file, since `>` empties a file before the command can read it"
        raise UsageError(f"{arguments.grammar}: the output goes to the grammar itself; {advice}")
    original = Original(inputs.with_options(inputs.project.grammar(path)))
    grammar = original.analysis.grammar
    inputs.places.add(grammar.sources)
    # Left recursion is an error in GBNF, and one that a rewrite is there to mend.
    inputs.report([found for found in errors_among(original.analysis.mistakes) if found.code != "left-recursion"])
    if inputs.status:
        print_diagnostics(inputs.diagnostics, inputs.places, sys.stderr)
        return inputs.status
    try:
        result = original.rewritten(arguments.to)
        with open(path, "rb") as file:
            data = in_encoding_of(file.read(), grammar.sources[grammar.path], result.edits)
    except GrammarError as problem:
        raise GrammarError(f"{inputs.places.name(path)}: {problem}") from None
    sys.stdout.buffer.write(data)
    if result.moved:
        rules = printable(listed([quoted(rule) for rule in result.moved], "and"))
        print(f"parsewright: the actions or aliases of {rules} moved to where their alternatives end", file=sys.stderr)
    with suppress(LimitError):
        if adds_settled_conflicts(original.analysis, result.after):
            advice = "`diff` shows any texts that its parser refuses"
            print(f"parsewright: the result has more LALR conflicts than the original; {advice}", file=sys.stderr)
    return 0
