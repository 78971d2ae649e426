"""The check of one file, of any kind."""

import os

from grammar_engine.analysis import Analysis
from grammar_engine.config.project import GrammarChoice
from grammar_engine.grammar.diagnostics import Diagnostic, GrammarError, Span, error
from grammar_engine.readers import is_grammar_path
from grammar_engine.readers.files import explain_failure
from grammar_engine.readers.flex import is_lexer_path, notice_of_other_scanner
from grammar_engine.readers.foreign.signs import DialectError
from parsewright.cli.arguments import UsageError
from parsewright.cli.checking.names import NameCheck
from parsewright.cli.checking.pairs import grammar_for_lexer, with_named_lexer
from parsewright.cli.inputs import Inputs
from parsewright.sources import not_checked

UNREADABLE = "unreadable"


def check_file(path: str, is_source: bool, inputs: Inputs, names: NameCheck) -> None:
    """Whatever goes wrong becomes a diagnostic. Raises UsageError if nothing says how to check the file."""
    try:
        if is_source:
            _check_source(path, inputs, names)
        elif is_grammar_path(path):
            _check_grammar(path, inputs)
        elif is_lexer_path(path):
            _check_lexer(path, inputs)
        else:
            _check_configuration(path, inputs)
    except UsageError:
        raise
    except Exception as problem:
        inputs.report([failure_of(path, problem, inputs)])


def failure_of(path: str, problem: Exception, inputs: Inputs) -> Diagnostic:
    place, name = Span(path, 0, 0), inputs.places.name(path)
    if isinstance(problem, OSError):
        return error(place, UNREADABLE, explain_failure(name, problem))
    if isinstance(problem, GrammarError | UsageError):
        return error(place, UNREADABLE, str(problem).replace(path, name, 1))
    if isinstance(problem, MemoryError):
        return error(place, UNREADABLE, f"{name}: out of memory")
    return error(place, "internal", f"a fault in Parsewright stopped the check of this file: {problem!r}")


def _analysis(choice: GrammarChoice, path: str, inputs: Inputs) -> Analysis | None:
    """For the check of a path. None if the grammar cannot be read, which is then reported."""
    try:
        return inputs.analysis(choice)
    except DialectError as problem:
        inputs.places.add(problem.sources)
        inputs.report(problem.notices)
        reason = f"its grammar, {os.path.basename(choice.path)}, is in another tool's dialect"
    except GrammarError as problem:
        inputs.report([failure_of(choice.path, problem, inputs)])
        reason = f"its grammar, {os.path.basename(choice.path)}, cannot be read"
    if path != choice.path:
        inputs.report([not_checked(path, reason)])
    return None


def _check_grammar(path: str, inputs: Inputs) -> None:
    choice = inputs.project.grammar(path)
    if analysis := _analysis(choice, path, inputs):
        if analysis.grammar.notation.has_separate_lexer and not analysis.grammar.settings.lexer:
            analysis = inputs.analysis(with_named_lexer(choice, inputs))
        inputs.report(analysis.explained())


def _check_source(path: str, inputs: Inputs, names: NameCheck) -> None:
    choice = inputs.grammar_of(path)
    if choice is None:
        _leave_unchecked(path, "its configuration has mistakes", inputs)
        return
    if (analysis := _analysis(choice, path, inputs)) is None:
        return
    try:
        language = inputs.language(choice)
    except GrammarError as problem:
        _leave_unchecked(path, str(problem), inputs)
        return
    if language and language.naming and language.naming.checks:
        inputs.report(analysis.naming_errors)  # They can cause errors in the file.
        names.check(path, language)
    elif language:
        inputs.document(path, language)
    else:
        _leave_unchecked(path, f"its grammar, {os.path.basename(choice.path)}, has errors", inputs)


def _leave_unchecked(path: str, reason: str, inputs: Inputs) -> None:
    inputs.places.add({path: inputs.project.files.read(path).text})
    inputs.report([not_checked(path, reason)])


def _check_lexer(path: str, inputs: Inputs) -> None:
    if notice := notice_of_other_scanner(path, inputs.project.files):
        inputs.places.add({path: inputs.project.files.read_input(path).text})
        inputs.report([notice])
        return
    choice = inputs.project.grammar_of_lexer(path) or grammar_for_lexer(path, inputs)
    if choice is None:
        advice = "name its Bison grammar too, or set `lexer` in a parsewright.toml"
        raise UsageError(f"{inputs.places.name(path)}: no grammar is known for this flex file; {advice}")
    if analysis := _analysis(choice, path, inputs):
        inputs.report([found for found in analysis.diagnostics if found.span.path == path])


def _check_configuration(path: str, inputs: Inputs) -> None:
    """Some of its mistakes show only beside a grammar, such as a start rule that is not there."""
    configuration = inputs.project.configuration_for(path)
    for choice in inputs.project.grammars_in(configuration) if configuration else ():
        if os.path.isfile(choice.path) and (analysis := _analysis(choice, choice.path, inputs)):
            inputs.report([found for found in analysis.mistakes + analysis.naming_errors if found.span.path == path])
