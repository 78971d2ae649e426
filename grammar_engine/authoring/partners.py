"""Which Bison and flex files belong together, where no configuration says so."""

import os
import re

from grammar_engine.config.project import GrammarChoice, Project
from grammar_engine.readers import BISON_EXTENSIONS
from grammar_engine.readers.files import Files
from grammar_engine.readers.flex import is_lexer_path, notice_of_other_scanner

_INCLUDED = re.compile(r'#[ \t]*include[ \t]*["<](?:[^">\r\n]*/)?([^">/\r\n]+?)(?:[._-]tab)?\.h\w*[">]')


def grammar_beside(lexer: str, files: Files) -> GrammarChoice | None:
    """The one in its folder whose header it includes; or the only one, if there is no other flex file either."""
    if notice_of_other_scanner(lexer, files):
        return None
    paths = files.paths_in(os.path.dirname(lexer))
    grammars = [path for path in paths if path.lower().endswith(BISON_EXTENSIONS) and files.exists(path)]
    try:
        headers = _INCLUDED.findall(files.read_input(lexer).text) if grammars else []
    except OSError:
        return None
    included = [path for path in grammars if os.path.splitext(os.path.basename(path))[0] in headers]
    candidates = included or (grammars if sum(map(is_lexer_path, paths)) == 1 else [])
    choice = Project(files).grammar(candidates[0]) if len(candidates) == 1 else None
    return choice if choice and (included or choice.settings.lexer in (None, lexer)) else None


def lexers_beside(grammar: str, files: Files) -> list[str]:
    return [
        path
        for path in filter(is_lexer_path, files.paths_in(os.path.dirname(grammar)))
        if files.exists(path) and (partner := grammar_beside(path, files)) and partner.path == grammar
    ]
