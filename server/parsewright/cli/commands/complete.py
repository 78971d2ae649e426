"""`parsewright complete`."""

import os
import sys
from argparse import Namespace

from grammar_engine.config.project import GrammarChoice
from grammar_engine.editing.completion.fragment import NoCompletionError, complete_typed_text
from grammar_engine.grammar.wording import printable
from parsewright.cli.arguments import UsageError
from parsewright.cli.inputs import Inputs
from parsewright.cli.output.terminal import print_diagnostics


def complete(arguments: Namespace) -> int:
    inputs = Inputs(arguments)
    language = inputs.language(_grammar(inputs))
    print_diagnostics(inputs.diagnostics, inputs.places, sys.stderr)
    if language is None:
        return inputs.status
    try:
        completion = complete_typed_text(language, arguments.text)
    except NoCompletionError as problem:
        print(f"no completion: {problem}", file=sys.stderr)
        return 1
    gap = "" if language.grammar.skips_nothing else " "
    print(printable(gap.join([*completion.before, *completion.tokens, *completion.after])))
    return inputs.status


def _grammar(inputs: Inputs) -> GrammarChoice:
    """A fragment has no file name, so without an option it takes the one language of the current folder."""
    here = os.path.abspath("fragment")
    if named := inputs.named_grammar(here):
        return named
    configuration = inputs.project.configuration_for(here)
    if not configuration or len(configuration.languages) != 1:
        raise UsageError("pass --language or --grammar to say what the text is written in")
    return inputs.project.language_named(next(iter(configuration.languages)), here)
