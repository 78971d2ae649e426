"""Patterns for the tokens of a grammar that has no lexer, from the Lark grammar that it is compared with."""

from dataclasses import replace

from grammar_engine.analysis import Analysis
from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.readers.files import Files
from grammar_engine.readers.token_settings import WHITE_SPACE


def with_tokens_of(lender: Analysis, borrower: Analysis, files: Files) -> tuple[Analysis, list[str]] | None:
    """Also gives their names. Otherwise a port would differ on every number, as one grammar spells it `NUMBER`."""
    own, other = borrower.grammar, lender.grammar
    is_silent = WHITE_SPACE in own.terminals and not own.settings.tokens and not own.settings.ignore
    if not is_silent or other.notation.name != "lark":
        return None
    tokens = {}
    for name, terminal in own.terminals.items():
        twin = other.terminals.get(name)
        if terminal.pattern == Pattern(name, True) and twin and twin.pattern and twin.pattern != terminal.pattern:
            tokens[name] = twin.pattern
    # Of two matches of one length the earlier wins, so keywords must come before names.
    patterns = tuple(
        (name, tokens[name].regex) for name in sorted(tokens, key=lambda name: not tokens[name].is_literal)
    )
    ignore = tuple(each.pattern.regex for each in other.terminals.values() if each.ignored and each.pattern)
    lent = Analysis(own.path, replace(own.settings, tokens=patterns, ignore=ignore), files)
    lent.grammar.terminals.pop(WHITE_SPACE, None)
    return None if errors_among(lent.mistakes) else (lent, list(tokens))
