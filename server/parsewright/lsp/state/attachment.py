"""What a file is to us, which also tells a client whether to attach to it."""

import contextlib
import os

from grammar_engine.cases.layout import is_cases_path
from grammar_engine.config.configuration import FILE_NAMES
from grammar_engine.config.project import GrammarChoice, Project, bundled_configurations
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.readers import is_grammar_path
from grammar_engine.readers.flex import is_lexer_path
from parsewright.lsp.state.language_ids import path_in, without_notation
from parsewright.lsp.state.testing.scratch import scratch_grammar

# Other languages whose files end in `.l` or `.ll`.
_NOT_FLEX = ("llvm", "lifelines", "lisp", "commonlisp", "picolisp")


def is_input(path: str) -> bool:
    """Whether a file goes into making languages."""
    return is_grammar_path(path) or is_lexer_path(path) or is_configuration(path)


def is_configuration(path: str) -> bool:
    return os.path.basename(path) in FILE_NAMES


def shared_configurations(options: object) -> list[str]:
    """Those that a client's `initializationOptions` name under `languages`, each by its path or its folder's."""
    given = options.get("languages") if isinstance(options, dict) else None
    names = [name for name in (given if isinstance(given, list) else [given]) if isinstance(name, str)]
    paths = [os.path.abspath(os.path.expanduser(name)) for name in names if name and "\0" not in name]
    return [path if path.endswith(".toml") else os.path.join(path, FILE_NAMES[0]) for path in paths]


def choose_grammar(project: Project, path: str, language_id: str) -> GrammarChoice | None:
    if scratch := scratch_grammar(project, path):
        return scratch
    if project.leaves_alone(without_notation(path), language_id) or is_cases_path(path):
        return None
    if is_grammar_path(path):
        return project.grammar(path)
    if is_lexer_path(path):
        return project.grammar_of_lexer(path)
    if is_configuration(path):
        project.configuration_for(path)
        return None
    choice = project.language_of(path)
    if choice is None and not os.path.splitext(path)[1]:
        with contextlib.suppress(GrammarError):
            choice = project.language_named(language_id, path)
    return choice


class Attachments:
    """The answers that a client has had."""

    def __init__(self) -> None:
        self._answers: dict[tuple[str, str], dict[str, object]] = {}

    def ask(self, project: Project, path: str, language_id: str) -> dict[str, object]:
        answer = self._answers[path, language_id] = _attachment(project, path, language_id)
        return answer

    def have_changed(self, project: Project) -> bool:
        before = dict(self._answers)
        return [self.ask(project, *question) for question in before] != list(before.values())


def _attachment(project: Project, path: str, language_id: str) -> dict[str, object]:
    role, language, is_bundled = None, None, False
    path = path_in(project, path)
    if project.leaves_alone(without_notation(path), language_id):
        role = None
    elif is_cases_path(path):
        role = "cases"
    elif scratch_grammar(project, path):
        role = "source"
    elif is_grammar_path(path):
        role = "grammar"
    elif is_lexer_path(path):
        role = None if language_id in _NOT_FLEX else "lexer"
    elif is_configuration(path):
        configuration = project.configuration_for(path)
        role = "configuration" if configuration and configuration.path == path else None
    elif found := project.entry_for(path):
        role, language = "source", found[1].name
        is_bundled = any(found[0] is each for each in bundled_configurations())
    elif choice := choose_grammar(project, path, language_id):
        role, language, is_bundled = "source", language_id, choice.is_bundled
    return {"role": role, "language": language, "bundled": is_bundled}
