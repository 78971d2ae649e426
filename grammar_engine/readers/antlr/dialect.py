"""How to write ANTLR."""

import re
from collections.abc import Sequence

from grammar_engine.grammar.dialect import Dialect
from grammar_engine.grammar.index import SymbolKind
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.antlr.lexer import COMMANDS
from grammar_engine.readers.antlr.tokens import is_token_name

_KEYWORDS = ("grammar", "lexer", "parser", "import", "fragment", "mode")
_RESERVED = (*_KEYWORDS, "returns", "locals", "throws", "catch", "finally", "EOF")
_OPTIONS = ("tokenVocab", "caseInsensitive", "superClass", "language", "contextSuperClass", "TokenLabelType")
_AT_COMMAND = re.compile(r"->\s*(?:\w+\s*(?:\(\s*\w+\s*\)\s*)?,\s*)*\Z")
_AT_OPTION = re.compile(r"\boptions\s*\{(?:[^}]*;)?\s*\Z")
_AT_MODE = re.compile(r"\b(?:mode|pushMode|channel)\s*\(\s*\Z")
_IN_LEXER_RULE = re.compile(r"\s*(?:fragment\s+)?[A-Z]\w*\s*:")


class AntlrDialect(Dialect):
    language = "antlr"
    directives = (*_KEYWORDS, "options", "tokens", "channels")
    partial_word = re.compile(r"\w*\Z")
    has_imports = True
    sees_all_imported_names = True

    def name_problem(self, name: str, kind: SymbolKind) -> str | None:
        if not re.fullmatch(r"\w+", name) or not name[0].isalpha():
            return f"{quoted(name)} is not a valid name: it is a letter, then letters, digits and `_`."
        if name in _RESERVED:
            return f"{quoted(name)} is one of ANTLR's own words."
        if kind == "terminal" and not is_token_name(name):
            return f"{quoted(name)} would be a parser rule: a token's name starts with a capital."
        if kind == "rule" and is_token_name(name):
            return f"{quoted(name)} would be a token: a parser rule's name starts in lower case."
        return None

    def new_rule(self, name: str, text: str) -> str | None:
        return None if self.name_problem(name, "rule") else f"{name} : ;"

    def new_terminal(self, name: str) -> str | None:
        return None if self.name_problem(name, "terminal") else f"{name} : '{name.lower()}' ;"

    def words_after(self, line: str) -> Sequence[str] | None:
        if _AT_COMMAND.search(line):
            return COMMANDS
        if _AT_OPTION.search(line):
            return _OPTIONS
        if line.rstrip().endswith("assoc="):
            return ("left", "right")
        return () if line.rstrip().endswith("#") else None

    def kinds_after(self, line: str) -> Sequence[SymbolKind]:
        if _AT_MODE.search(line):
            return ("condition",)
        return ("terminal",) if _IN_LEXER_RULE.match(line) else ("rule", "terminal")
