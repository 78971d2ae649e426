"""A notation that only an editor's language id tells. Readers go by extensions, so such a buffer gets an alias."""

import os
import re

from grammar_engine.config.configuration import FILE_NAMES
from grammar_engine.config.project import Project
from grammar_engine.readers import EXTENSIONS, is_grammar_path
from grammar_engine.readers.flex import is_lexer_path

_EXTENSIONS_BY_LANGUAGE = {"bison": ".y", "yacc": ".y", "flex": ".l", "lex": ".l", "antlr": ".g4", "antlr4": ".g4"}
# It keeps `Grammar` from standing in for a real `Grammar.lark` beside it.
_MARK = " <as>"
_ALIAS_ENDING = re.compile(rf"{_MARK}\.\w+\Z")


def extension_for(language_id: str) -> str:
    """Empty if it is no notation's."""
    return f".{language_id}" if f".{language_id}" in EXTENSIONS else _EXTENSIONS_BY_LANGUAGE.get(language_id, "")


def with_notation(path: str, language_id: str) -> str:
    """An alias is in the file's own folder, where its imports and its configuration are."""
    extension = extension_for(language_id)
    is_known = is_grammar_path(path) or is_lexer_path(path) or os.path.basename(path) in FILE_NAMES
    return path + _MARK + extension if extension and not is_known else path


def without_notation(path: str) -> str:
    return _ALIAS_ENDING.sub("", path)


def path_in(project: Project, path: str) -> str:
    """A configured language wins over a language id, which may be set just for its colours."""
    own = without_notation(path)
    return own if own != path and project.has_own_language_for(own) else path
