"""The words of textbook BNF: what they look like, and how to write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.dialect import Dialect, RuleSpelling
from grammar_engine.grammar.index import Mention, SymbolKind
from grammar_engine.grammar.model import Ref
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.bnf.pasting import as_typed
from grammar_engine.readers.ebnf.dialect import EbnfDialect
from grammar_engine.readers.files import with_line_feeds

EMPTY_WORDS = {"ε", "ϵ", "ɛ", "Ɛ", "ℇ", "є", "λ", "eps", "epsilon", "<empty>", "<epsilon>"}
PRIMES = str.maketrans("′’", "''")
_IN_ANGLES = r"[\w '′’-]|:(?= \w)|(?<=\w)[/.](?=\w)|\(\w\)"
ANGLE = rf"<(?:\d*[^\W\d]|\d{{4}}(?=[ >]))(?:{_IN_ANGLES})*+(?<![ -])>['′’]*|⟨[^⟨⟩\r\n]+⟩['′’]*"
WORD = r"\w+(?:-\w+)*['′’]*"
SURE_ARROW = r"-+>|-*→|[⟶➔➙➛➜➝➞➡⭢⮕⇾🠂🠒🡒🡢🡪]|:: ?=|: : ?=|∷="
ARROW = rf"{SURE_ARROW}|[⇒⟹⇨↦⟼≔]|:(?!=)"


def canonical_name(typed: str) -> str:
    name = typed.translate(PRIMES)
    return re.sub(r"(?<=[<⟨]) | (?=[>⟩])", "", " ".join(name.split())) if " " in name else name


@dataclass(frozen=True, slots=True)
class Lexeme:
    kind: str
    text: str
    span: Span
    offset: int = 0
    """In the typed text."""


@dataclass(slots=True)
class Statement:
    name: Ref
    arrow: Span
    body: list[Lexeme]


class BnfDialect(Dialect):
    language = "bnf"
    may_run_words_together = True
    partial_word = re.compile(r"(?:[<⟨](?:\w[\w '′’-]*)?|\w[\w'′’-]*)?\Z")

    def rule_spelling(self, text: str, directives: Sequence[str], operators: Sequence[str]) -> RuleSpelling:
        if not set(operators).isdisjoint("([{*+?"):  # It is read as EBNF.
            spelling = EbnfDialect().rule_spelling(text, directives, operators)
            return spelling if "," in operators else replace(spelling, gap=" ")
        return RuleSpelling(directives[0] if directives else "ε", has_primes=True)

    def name_problem(self, name: str, kind: SymbolKind) -> str | None:
        if name in EMPTY_WORDS:
            return f"{quoted(name)} means the empty string."
        if not re.fullmatch(f"{ANGLE}|{WORD}", name):
            return f"{quoted(name)} is not a name: write a word, with primes if you like, or `<some words>`."
        return None

    def canonical(self, name: str) -> str:
        return canonical_name(as_typed(name))

    def respelt(self, mention: Mention, name: str, text: str) -> str:
        """A file that is read as EBNF has angles around names that are known without them."""
        lacks_angles = text.startswith("<", mention.span.start) and mention.symbol.name[0] != "<" != name[0]
        return f"<{name}>" if lacks_angles else super().respelt(mention, name, text)

    def new_rule(self, name: str, text: str) -> str | None:
        if self.name_problem(name, "rule"):
            return None
        text = with_line_feeds(text)
        arrow = re.search(rf"^\s*(?:{ANGLE}|{WORD})\s*({ARROW}|:?=)", text, re.MULTILINE)
        lines = (line.rstrip() for line in text.splitlines())
        uses_terminators = sum(line.endswith(";") for line in lines) >= max(1, len(re.findall(ARROW, text)))
        return f"{name} {arrow[1] if arrow else '->'} ε{' ;' if uses_terminators else ''}"
