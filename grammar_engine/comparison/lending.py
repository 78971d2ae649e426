"""Patterns for the tokens of a grammar that has no lexer, from the grammar that it is compared with."""

from dataclasses import replace

from grammar_engine.analysis import Analysis
from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.readers.files import Files


def with_tokens_of(lender: Analysis, borrower: Analysis, files: Files) -> tuple[Analysis, list[str]]:
    """Also gives their names. Otherwise a port would differ on every number, as one grammar spells it `NUMBER`."""
    own, other = borrower.grammar, lender.grammar
    if own.lexer or other.lexer or own.notation == other.notation or own.settings.tokens or own.settings.ignore:
        return borrower, []
    tokens = {}
    for name, terminal in own.terminals.items():
        is_spelt_as_named = terminal.pattern and terminal.pattern.is_literal and terminal.pattern.text == name
        twin = other.terminals.get(name)
        if is_spelt_as_named and not terminal.anonymous and twin and twin.pattern and twin.pattern != terminal.pattern:
            tokens[name] = twin.pattern
    if not tokens or not own.notation.has_separate_lexer:
        return borrower, []
    # Of two matches of one length the earlier wins, so keywords must come before names.
    ranked = sorted(tokens, key=lambda name: not tokens[name].is_literal)
    ignore = tuple(each.pattern.regex for each in other.terminals.values() if each.ignored and each.pattern)
    settings = replace(own.settings, tokens=tuple((name, tokens[name].regex) for name in ranked), ignore=ignore or None)
    lent = Analysis(own.path, settings, files)
    return (borrower, []) if errors_among(lent.mistakes) else (lent, list(tokens))
