"""Which tokens of a grammar overlap where the scanner has to choose between them."""

from grammar_engine.analysis.checked import CheckedGrammar
from grammar_engine.analysis.general import tries_every_token
from grammar_engine.analysis.traps import lexing_traps
from grammar_engine.explain.tokens import token_diagnostics
from grammar_engine.grammar.diagnostics import (
    Diagnostic,
    LimitError,
    Span,
    errors_among,
)
from grammar_engine.grammar.flat import END_NAME, FlatGrammar
from grammar_engine.grammar.lints import general as lints
from grammar_engine.grammar.model import Terminal
from grammar_engine.lexer.lexicon import build_lexicon
from grammar_engine.tables.scanning import scanning_states, split_for_scanner


def token_problems(checked: CheckedGrammar) -> list[Diagnostic]:
    found = _overlaps(checked)
    has_traps = checked.grammar.notation.name == "lark" and checked.is_whole and not errors_among(checked.mistakes)
    return found + lexing_traps(checked, found) if has_traps else found


def _overlaps(checked: CheckedGrammar) -> list[Diagnostic]:
    grammar = checked.grammar
    has_patterns = grammar.lexer or any(
        not pattern.is_literal for pattern, at in lints.scanned_patterns(grammar) if at.end
    )
    if not has_patterns or errors_among(checked.mistakes):
        return []
    if grammar.notation.is_adaptive:  # Its lexer is checked even with no parser.
        terminals = {END_NAME: Terminal(END_NAME, Span(grammar.path, 0, 0), None), **grammar.terminals}
        return list(token_diagnostics(grammar, FlatGrammar(list(terminals.values()), [], []), set()))
    if not checked.is_whole or tries_every_token(checked):
        return []
    flat = checked.bottom_up.grammar
    if grammar.notation.has_separate_lexer:
        return list(token_diagnostics(grammar, flat, set()))
    try:
        table = checked.bottom_up.lr("lalr")
    except LimitError:
        return []
    found = list(token_diagnostics(grammar, flat, {row.acceptable() for row in table.rows}))
    if found and grammar.notation.scans_exactly:  # Splitting states costs more, and only takes findings away.
        table = split_for_scanner(table, build_lexicon(grammar, flat))
        contexts = {table.rows[state].acceptable() for state in scanning_states(table)}
        return list(token_diagnostics(grammar, flat, contexts))
    return found
