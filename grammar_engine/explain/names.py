"""Symbols and productions as the author wrote them."""

from collections.abc import Iterable

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import listed, quoted

DOT = "•"
_LONGEST_PRODUCTION = 120


def tokens_in_words(grammar: FlatGrammar, lookaheads: Iterable[tuple[int, ...]]) -> str:
    words = [
        "the end of the input" if tokens == (END,) else quoted(" ".join(map(grammar.written_name, tokens)))
        for tokens in sorted(set(lookaheads), key=lambda tokens: (tokens[0] == END, tokens))
    ]
    return listed(words)


def right_side(grammar: FlatGrammar, production: int, dot: int | None = None) -> str:
    """A very long one is cut short, after more than any message quotes."""
    symbols = grammar.productions[production].rhs[:_LONGEST_PRODUCTION]
    names = ["" if grammar.is_switch(symbol) else grammar.written_name(symbol) for symbol in symbols]
    if dot is not None:
        names.insert(dot, DOT)
    return " ".join(filter(None, names)) or "ε"


def production_in_words(grammar: FlatGrammar, production: int, dot: int | None = None) -> str:
    lhs = grammar.productions[production].lhs
    if production == 0:
        return "the whole input"
    if grammar.is_helper(lhs):
        return f"{quoted(grammar.name(lhs))} in {quoted(grammar.rule_of(production))}"
    return f"`{grammar.name(lhs)}: {quoted(right_side(grammar, production, dot), _LONGEST_PRODUCTION)[1:]}"


def source_text(source: Grammar, span: Span) -> str:
    return quoted(source.text_at(span))
