"""Lark's constructor, with the parser that each grammar is written for."""

import re

import lark

from grammar_engine.analysis import Analysis
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers.files import Files
from support import MANIFEST, corpus_files
from support.refusals import Tool


class Judge(Tool):
    token = re.compile(
        r"""(?P<skip>(?://|\#)[^\n]*)|"(?:\\.|[^"\\\n])*"i?|/(?:\\.|[^/\\\n])+/[imslux]*|%?\w+|->|\.\.|\S"""
    )

    def __init__(self):
        entries = [entry for name, entry in MANIFEST.items() if name.startswith(("lark-", "earley-"))]
        self._entries = {corpus_files(entry)[0]: entry for entry in entries}

    def grammars(self):
        return list(self._entries)

    def _options(self, path):
        entry = next(entry for known, entry in self._entries.items() if known.name == path.name)
        return {"start": entry["start"], "parser": "lalr" if entry.get("lark_lalr_loads") else "earley"}

    def refusal(self, path):
        try:
            lark.Lark.open(str(path), regex=True, import_paths=[str(path.parent)], **self._options(path))
        except Exception as problem:  # It also refuses by assertions, and by errors of `regex`.
            return f"{type(problem).__name__}: {' '.join(re.findall('[A-Za-z/]+', str(problem))[:3])}"
        return ""

    def our_diagnostics(self, path):
        return Analysis(str(path), Settings(**self._options(path)), Files()).diagnostics
