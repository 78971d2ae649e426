"""How to write GBNF."""

import re
from collections.abc import Sequence

from grammar_engine.grammar.dialect import Dialect, RuleSpelling
from grammar_engine.grammar.index import SymbolKind
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.gbnf.tokens import NAME


class GbnfDialect(Dialect):
    language = "gbnf"
    partial_word = re.compile(rf"(?:{NAME})?\Z")

    def rule_spelling(self, text: str, directives: Sequence[str], operators: Sequence[str]) -> RuleSpelling:
        return RuleSpelling('""', word_joint="-", bar_ends_line=True)

    def name_problem(self, name: str, kind: SymbolKind) -> str | None:
        if re.fullmatch(NAME, name):
            return None
        return f"{quoted(name)} is not a valid name: llama.cpp allows only letters, digits and `-`."

    def new_rule(self, name: str, text: str) -> str | None:
        return f'{name} ::= "{name}"'
