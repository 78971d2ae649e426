"""Opening a text with the grammar that Lark parses it with."""

import tempfile
from importlib import resources
from pathlib import Path

import lark
from lark.indenter import PythonIndenter

from editing import lua_text
from grammar_engine import load_language
from timing import CORPUS, median_seconds

PYTHON = """
[languages.python]
grammar = "python.lark"
start = "file_input"
indent = { newline = "_NEWLINE", indent = "_INDENT", dedent = "_DEDENT", tab_width = 8 }
"""


def run():
    lua = resources.files("grammar_engine.languages").joinpath("lua.lark").read_text()
    yield from compared("Lua", load_language("lua"), lark.Lark(lua, parser="lalr", lexer="basic"), lua_text(10_000))
    grammar = (CORPUS / "lark-python/lark/grammars/python.lark").read_text()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "python.lark").write_text(grammar)
        Path(folder, "parsewright.toml").write_text(PYTHON)
        language = load_language(Path(folder, "python.lark"))
    text = "".join(f"{path.read_text()}\n" for path in sorted(CORPUS.glob("samples-lark-python/**/*.py")))
    yield from compared(
        "Python", language, lark.Lark(grammar, parser="lalr", start="file_input", postlex=PythonIndenter()), text
    )


def compared(name, language, peer, text):
    assert not language.open(text).errors
    work = f"Open {len(text.splitlines()):,} lines of {name}"
    theirs = median_seconds(3, peer.parse, text)
    yield work, median_seconds(5, language.open, text), "Lark LALR", theirs
    assert language.open(text).to_lark() == peer.parse(text)
    yield f"{work}, with `to_lark()`", median_seconds(5, lambda: language.open(text).to_lark()), "Lark LALR", theirs
