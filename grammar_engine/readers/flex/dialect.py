"""How to write flex."""

import re
from collections.abc import Sequence

from grammar_engine.grammar.dialect import Dialect
from grammar_engine.grammar.index import SymbolKind
from grammar_engine.grammar.wording import quoted

_OPTIONS = """8bit batch bison-bridge bison-locations c++ case-insensitive debug header-file interactive
never-interactive nodefault noinput nounistd nounput noyywrap outfile prefix reentrant stack warn yylineno"""


class FlexDialect(Dialect):
    language = "lex"
    directives = ("%option", "%x", "%s", "%top", "%array", "%pointer")
    partial_word = re.compile(r"(?:%|\w[\w-]*)?\w*\Z")
    completes_in_patterns = True

    def name_problem(self, name: str, kind: SymbolKind) -> str | None:
        if re.fullmatch(r"[A-Za-z_][\w-]*" if kind == "fragment" else r"[A-Za-z_]\w*", name, re.ASCII):
            return None
        return f"{quoted(name)} cannot stand in the flex file: use letters, digits and `_`, with no digit first."

    def words_after(self, line: str) -> Sequence[str] | None:
        return _OPTIONS.split() if line.startswith("%option ") else None

    def kinds_after(self, line: str) -> Sequence[SymbolKind]:
        if re.fullmatch(r"\s*<[\w,\s]*", line):
            return ("condition",)
        return ("fragment",) if line.endswith("{") else ()
