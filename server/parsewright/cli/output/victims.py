"""The files that a command's output must not replace."""

import os

from grammar_engine.config.configuration import FILE_NAMES
from grammar_engine.config.project import Project
from grammar_engine.grammar.model import Grammar
from grammar_engine.readers import is_grammar_path
from grammar_engine.readers.flex import is_lexer_path


def file_at_stake(output: str, grammar: Grammar, project: Project) -> str | None:
    """What an existing file is, if it is one that the output is made from, or one of the same kind."""
    if not os.path.isfile(output):
        return None
    configurations = [each.path for each in project.configurations]
    for path in (grammar.path, *grammar.sources, *grammar.imports, *configurations):
        if os.path.exists(path) and os.path.samefile(output, path):
            return "a file that it is made from"
    return _kind_of(os.path.abspath(output)) or _kind_of(os.path.realpath(output))


def _kind_of(path: str) -> str | None:
    if is_grammar_path(path):
        return "a grammar"
    if is_lexer_path(path):
        return "a flex file"
    return "a configuration" if os.path.basename(path) in FILE_NAMES else None
