"""What a scanner needs to know about a grammar's terminals, as plain data."""

from dataclasses import dataclass

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.patterns import Pattern


@dataclass(frozen=True, slots=True)
class TokenRule:
    terminal: int
    pattern: Pattern
    priority: int
    ignored: bool


@dataclass(frozen=True, slots=True)
class Lexicon:
    rules: tuple[TokenRule, ...]
    """In order of rank: the first one that matches wins."""
    is_contextual: bool
    """Whether a token that the parser cannot accept is scanned again among those that it can."""


def build_lexicon(flat: FlatGrammar, is_contextual: bool) -> Lexicon:
    used = {symbol for production in flat.productions for symbol in production.rhs}
    ranked = sorted(enumerate(flat.terminals), key=lambda entry: entry[1].rank)
    rules = tuple(
        TokenRule(number, terminal.pattern, terminal.priority, terminal.ignored)
        for number, terminal in ranked
        if terminal.pattern and (terminal.ignored or number in used)
    )
    return Lexicon(rules, is_contextual)
