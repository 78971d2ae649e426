"""A recursive-descent parser in one Python file, with the verdicts and trees of our own.

`route.py` turns the grammar into a graph of steps, `simplifying.py` tidies that, `statements.py` finds its loops and
branches, and `functions.py` writes them. The classes that they call are copied from the modules in `runtime/`.
"""

import os
import re
from importlib.resources import files

from grammar_engine.analysis import Analysis
from grammar_engine.export.python.functions import Functions
from grammar_engine.export.python.route import Plan, planned
from grammar_engine.export.python.simplifying import simplify
from grammar_engine.export.python.spelling import INDENT, bracketed, comment, string
from grammar_engine.export.python.steps import ExportError
from grammar_engine.export.python.tokens import TokenNames, scanner_table

_INTRODUCTION = '''\
"""A recursive-descent parser, written by `parsewright export`. It needs only the standard library.

`parse(text)` returns the tree, or raises SyntaxError. Run this file with the name of another to print its tree as JSON.
A node is a dict with `name`, `kind`, `start` and `end`. A rule also has `children`, and a token has `text`.

First come the scanner and the class `Parser`, then the grammar's tokens, and then a function for each of its rules.
"""
'''
_IMPORT = re.compile(r"^(?:from (\S+) import (?:\([^)]*\)|.*)|import .*)\n", re.MULTILINE)


def python_parser(analysis: Analysis) -> str:
    """Raises GrammarError."""
    plan = planned(analysis)
    simplify(plan.root)
    tokens = TokenNames(plan)
    functions = Functions(analysis.grammar, plan, tokens)
    table, rules, entry = scanner_table(plan, tokens), functions.lines(), _entry(plan, tokens, functions)
    lines = [
        _INTRODUCTION,
        *comment(f"Made from {os.path.basename(analysis.grammar.path)}."),
        "",
        _runtime(_modules(plan, functions)),
        "",
        "# The tokens. A token's kind is its name, or its spelling if it has none.",
        "",
        *tokens.constants(),
        *table,
        *tokens.tree_names(),
        *(bracketed("CONTESTED = {", tokens.kinds(plan.contested), "}") if plan.contested else []),
        "",
        "",
        "# The rules.",
        "",
        "",
        *entry,
        *rules,
        "",
        "",
        'if __name__ == "__main__":',
        f"{INDENT}sys.exit(main(parse, sys.argv[1:]))",
    ]
    source = "\n".join(lines) + "\n"
    try:
        compile(source, "export", "exec", dont_inherit=True)
    except (RecursionError, MemoryError):  # As for thousands of `elif`s in a row.
        raise ExportError("a rule has more alternatives than Python can compile in one function") from None
    return source


def _entry(plan: Plan, tokens: TokenNames, functions: Functions) -> list[str]:
    arguments = ["text", "LEXER" if plan.lexicon.lexer else "RULES", *(["CONTESTED"] if plan.contested else [])]
    arguments += ["tries_all_first=True"] if plan.is_top_down and plan.contested else []
    arguments += ["takes_longest=True"] if plan.lexicon.is_longest_match and not plan.lexicon.lexer else []
    if plan.lexicon.keeps_ignored_keywords and any(
        rule.ignored and rule.pattern.is_literal for rule in plan.lexicon.rules
    ):
        arguments.append("keeps_keywords=True")
    scanner = f"Scanner({', '.join(arguments)})"
    scanner = f"Indenter({scanner}, LAYOUT)" if plan.lexicon.layout else scanner
    first = [] if plan.first_context is None else [f"then={tokens.set(plan.first_context, 'FIRST')}"]
    return [
        "def parse(text):",
        f'{INDENT}"""The tree of a text. Raises SyntaxError, which has `lineno`, and the column as `offset`."""',
        *bracketed("with Parser(", [scanner, "TREE_NAMES", *first], ") as p:", INDENT),
        *functions.root_call(INDENT * 2),
        f"{INDENT * 2}return p.finish({string(plan.grammar.name(plan.grammar.start))})",
    ]


def _modules(plan: Plan, functions: Functions) -> list[str]:
    wanted = {
        "tokens": True,
        "lexer" if plan.lexicon.lexer else "scanner": True,
        "indenter": plan.lexicon.layout is not None,
        "parser": True,
        "iterative": functions.has_generators,
        "command": True,
    }
    return [name for name, is_wanted in wanted.items() if is_wanted]


def _runtime(modules: list[str]) -> str:
    """Their code without their docstrings, and with their imports from the standard library first."""
    plain, named, bodies = set[str](), dict[str, set[str]](), []
    for module in modules:
        source = files(__name__).joinpath("runtime", f"{module}.py").read_text("utf-8").split('"""', 2)[2]
        for found in _IMPORT.finditer(source):
            if found[1] is None:
                plain.add(found[0].strip())
            elif not found[1].startswith(("grammar_engine", "__future__")):
                named.setdefault(found[1], set()).update(found[0].strip().partition(" import ")[2].split(", "))
        bodies.append(_IMPORT.sub("", source).strip())
    imports = [*sorted(plain), *(f"from {name} import {', '.join(sorted(named[name]))}" for name in sorted(named))]
    return "\n".join(["from __future__ import annotations", "", *imports, "", "\n\n\n".join(bodies), ""])
