"""The check of one file, of any kind."""

import os

from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.readers import is_grammar_path
from grammar_engine.readers.flex import is_lexer_path
from parsewright.cli.arguments import UsageError
from parsewright.cli.inputs import Inputs
from parsewright.sources import not_checked


def check_file(path: str, is_source: bool, inputs: Inputs) -> None:
    if is_source:
        _check_source(path, inputs)
    elif is_grammar_path(path):
        inputs.report(inputs.analysis(inputs.project.grammar(path)).explained())
    elif is_lexer_path(path):
        _check_lexer(path, inputs)
    else:
        _check_configuration(path, inputs)


def _check_source(path: str, inputs: Inputs) -> None:
    choice = inputs.grammar_of(path)
    if choice is None:
        return
    inputs.analysis(choice)  # A grammar that cannot be read at all ends the command.
    try:
        language = inputs.language(choice)
    except GrammarError as problem:
        inputs.places.add({path: inputs.project.files.read(path).text})
        inputs.report([not_checked(path, str(problem))])
        return
    if language:
        inputs.document(path, language)


def _check_lexer(path: str, inputs: Inputs) -> None:
    choice = inputs.project.grammar_of_lexer(path)
    if choice is None:
        raise UsageError(f"{inputs.places.name(path)}: no `lexer` in a parsewright.toml names this file")
    inputs.report([found for found in inputs.analysis(choice).diagnostics if found.span.path == path])


def _check_configuration(path: str, inputs: Inputs) -> None:
    """Some of its mistakes show only beside a grammar, such as a start rule that is not there."""
    configuration = inputs.project.configuration_for(path)
    for choice in inputs.project.grammars_in(configuration) if configuration else ():
        if os.path.isfile(choice.path):
            inputs.report([found for found in inputs.analysis(choice).mistakes if found.span.path == path])
