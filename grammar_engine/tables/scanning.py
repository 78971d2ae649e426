"""Keeps LR states apart where merging them would change which token is read.

The scanner chooses among the terminals that a state has an action on. A merged state also has those of its other
contexts, and one of them can take the text of a token that is valid.
"""

from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.sets import nullable_symbols
from grammar_engine.lexer.lexicon import Lexicon
from grammar_engine.lexer.overlaps import takers
from grammar_engine.tables.lr.lalr import lalr_lookaheads
from grammar_engine.tables.lr.lor import build_exact_lor
from grammar_engine.tables.lr.table import LRTable
from grammar_engine.tables.methods import Tables
from grammar_engine.tables.strings import FirstSets

_MAX_EXTRA_STATES = 10_000


def split_for_scanner(table: LRTable, lexicon: Lexicon) -> LRTable:
    """Gives the table itself if no state has to split, or too many would."""
    if not lexicon.is_contextual or not _contested_tokens(table, lexicon, rivals := takers(lexicon)):
        return table
    lalr = Tables(table.grammar).lr("lalr")
    try:
        first = FirstSets(lalr.automaton.items, lalr.strings)
        automaton = build_exact_lor(lalr, first, _contested_tokens(lalr, lexicon, rivals), _MAX_EXTRA_STATES)
        if automaton is lalr.automaton:
            return table
        return LRTable(automaton, lalr_lookaheads(automaton, nullable_symbols(table.grammar)))
    except LimitError:
        return table


def scanning_states(table: LRTable) -> list[int]:
    """Those in which a token is read: the start, and each that a token leads to."""
    items, is_terminal = table.automaton.items, table.grammar.is_terminal
    kernels = enumerate(table.automaton.kernels)
    return [state for state, kernel in kernels if not state or is_terminal(items.next_symbol[kernel[0] - 1])]


def _contested_tokens(table: LRTable, lexicon: Lexicon, rivals: list[int]) -> dict[int, int]:
    """For each state that has any: the terminals that only a reduction looks for, and that may take another's text."""
    by_terminal = {rule.terminal: each for rule, each in zip(lexicon.rules, rivals, strict=True) if each}
    threatened = sum(1 << terminal for terminal in by_terminal)
    ignored = sum({1 << rule.terminal for rule in lexicon.rules if rule.ignored})
    contested: dict[int, int] = {}
    for state in scanning_states(table):
        row = table.rows[state]
        lookaheads = row.acceptable() & ~row.shifts
        for terminal in members_of((row.acceptable() | ignored) & threatened) if lookaheads else ():
            if taking := by_terminal[terminal] & lookaheads:
                contested[state] = contested.get(state, 0) | taking
    return contested
