"""How to write EBNF."""

import re
from collections.abc import Sequence

from grammar_engine.grammar.dialect import Dialect, RuleSpelling
from grammar_engine.grammar.index import Mention, SymbolKind
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.ebnf.style import NAME, Flavour, canonical_name

_WORDS = re.compile(rf"{NAME}(?: {NAME})*")
_TERMINATOR = re.compile(r"([ \t]?[;.])[ \t]*(?:\(\*.*|/[*/].*)?\r?$", re.MULTILINE)
_ANGLED_HEAD = re.compile(r"^\s*<\w", re.MULTILINE)


class EbnfDialect(Dialect):
    language = "ebnf"
    partial_word = re.compile(r"(?:\w[\w-]*)?\Z")

    def rule_spelling(self, text: str, directives: Sequence[str], operators: Sequence[str]) -> RuleSpelling:
        flavour, signs = Flavour(text), set(operators)
        has_only_postfixes = signs.isdisjoint("[{") and not flavour.has_commas and not signs.isdisjoint("?*+")
        has_postfixes = flavour.is_w3c or has_only_postfixes
        return RuleSpelling(None, ", " if flavour.has_commas else " ", has_brackets=not has_postfixes)

    def name_problem(self, name: str, kind: SymbolKind) -> str | None:
        if _WORDS.fullmatch(canonical_name(name)):
            return None
        return f"{quoted(name)} is not a valid name: each word is a letter, then letters, digits, `_` and `-`."

    def canonical(self, name: str) -> str:
        return canonical_name(name)

    def respelt(self, mention: Mention, name: str, text: str) -> str:
        return f"<{canonical_name(name)}>" if text.startswith("<", mention.span.start) else canonical_name(name)

    def new_rule(self, name: str, text: str) -> str | None:
        terminator = _TERMINATOR.search(text)
        head = f"<{name}>" if _ANGLED_HEAD.search(text) else name
        return f'{head} {Flavour(text).sign} "{name}"{terminator[1] if terminator else ""}'
