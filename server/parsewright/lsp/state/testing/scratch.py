"""Texts for trying a rule. The name says all: `calc.lark.sum.try`, beside `calc.lark`, is parsed as its rule `sum`."""

import os
from urllib.parse import quote, unquote

from grammar_engine.cases.choosing import from_rule
from grammar_engine.config.project import GrammarChoice, Project
from grammar_engine.readers import is_grammar_path
from parsewright.lsp.wire.uris import file_at

_ENDING = ".try"


def scratch_path(grammar: str, rule: str) -> str:
    return f"{grammar}.{quote(rule, safe='').replace('.', '%2E')}{_ENDING}"


def scratch_grammar(project: Project, path: str) -> GrammarChoice | None:
    """None if the path is not that of such a text."""
    grammar, rule = os.path.splitext(path.removesuffix(_ENDING))
    if not (path.endswith(_ENDING) and rule and is_grammar_path(grammar)):
        return None
    return from_rule(project.grammar(grammar), unquote(rule[1:]))


def unsaved_scratch_path(uri: str) -> str | None:
    """VS Code keeps the path that a new text is meant for in its URI."""
    is_ours = uri.startswith("untitled:/") and uri.endswith(_ENDING)
    return file_at("file://" + uri.removeprefix("untitled:")) if is_ours else None
