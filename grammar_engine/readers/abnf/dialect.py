"""How to write ABNF."""

import re
from collections.abc import Sequence

from grammar_engine.grammar.dialect import Dialect, RuleSpelling
from grammar_engine.grammar.index import SymbolKind
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.abnf.core import CORE_NAMES
from grammar_engine.readers.abnf.tokens import NAME

_MARGIN = re.compile(rf"^([ \t]*+){NAME}[ \t]*=", re.MULTILINE)
_IN_VALUE = re.compile(r"%[0-9.-]*\Z")


class AbnfDialect(Dialect):
    language = "abnf"
    partial_word = re.compile(rf"(?:{NAME})?\Z")
    built_in_names = CORE_NAMES

    def rule_spelling(self, text: str, directives: Sequence[str], operators: Sequence[str]) -> RuleSpelling:
        return RuleSpelling('""', has_prefixes=True, bar="/", word_joint="-")

    def name_problem(self, name: str, kind: SymbolKind) -> str | None:
        if re.fullmatch(NAME, name):
            return None
        return f"{quoted(name)} is not a valid name: it must be a letter, then letters, digits and `-`."

    def new_rule(self, name: str, text: str) -> str | None:
        margins = _MARGIN.findall(text)
        return f'{margins[-1] if margins else ""}{name} = "{name}"'

    def words_after(self, line: str) -> Sequence[str] | None:
        return () if _IN_VALUE.search(line) else None
