"""Bison and flex files that are named in one `check`, and that no configuration ties together."""

import os
from dataclasses import replace

from grammar_engine.authoring.partners import grammar_beside
from grammar_engine.config.project import GrammarChoice
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.readers import BISON_EXTENSIONS
from grammar_engine.readers.files import extension_of
from grammar_engine.readers.flex import is_lexer_path, notice_of_other_scanner
from parsewright.cli.inputs import Inputs


def grammar_for_lexer(lexer: str, inputs: Inputs) -> GrammarChoice | None:
    """With the flex file as its `lexer`."""
    grammar = _partner(lexer, inputs)
    if grammar is None or notice_of_other_scanner(lexer, inputs.project.files):
        return None
    choice = inputs.project.grammar(grammar)
    places = choice.settings.places | {"lexer": Span(lexer, 0, 0)}
    return GrammarChoice(choice.path, replace(choice.settings, lexer=lexer, places=places))


def with_named_lexer(grammar: GrammarChoice, inputs: Inputs) -> GrammarChoice:
    for path in filter(is_lexer_path, inputs.named_paths):
        is_free = inputs.project.grammar_of_lexer(path) is None and inputs.project.language_of(path) is None
        choice = grammar_for_lexer(path, inputs) if is_free and os.path.isfile(path) else None
        if choice and choice.path == grammar.path:
            return choice
    return grammar


def _partner(lexer: str, inputs: Inputs) -> str | None:
    """The named grammar with the same stem, or the one that an editor would take, or the only one that is named."""
    named = list(dict.fromkeys(path for path in inputs.named_paths if extension_of(path) in BISON_EXTENSIONS))
    namesakes = [path for path in named if os.path.splitext(path)[0] == os.path.splitext(lexer)[0]]
    if namesakes:
        return namesakes[0]
    beside = grammar_beside(lexer, inputs.project.files)
    if beside and (beside.path in named or len(named) != 1):
        return beside.path
    return named[0] if len(named) == 1 else None
