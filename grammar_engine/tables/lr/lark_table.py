"""The LALR table as Lark builds it, which can have more lookaheads than LALR(1).

For a goto on A, DeRemer and Pennello walk the productions of A from their start. Lark also walks on from each item of A
that is already under way in that state. The added lookaheads never lead to a sentence, but Lark's lexer looks for them.
"""

from grammar_engine.grammar.graphs import gather
from grammar_engine.grammar.sets import nullable_symbols
from grammar_engine.tables.lr.lalr import Relations
from grammar_engine.tables.lr.lr0 import Automaton
from grammar_engine.tables.lr.table import LRTable


def build_lark_table(automaton: Automaton) -> LRTable:
    """Raises LimitError."""
    items, transitions = automaton.items, automaton.transitions
    nullable = nullable_symbols(items.grammar)
    relations = Relations(automaton, nullable)
    includes = relations.includes()
    for origin, kernel in enumerate(automaton.kernels):
        for item in kernel if origin else ():
            if (goto := relations.numbers[origin].get(items.lhs(item))) is None:
                continue
            state, rest = origin, items.rest(item)
            last_solid = max((place for place, symbol in enumerate(rest) if not nullable[symbol]), default=0)
            for place, symbol in enumerate(rest):
                if place >= last_solid and symbol in relations.numbers[state]:
                    includes[relations.numbers[state][symbol]].append(goto)
                state = transitions[state][symbol]
    return LRTable(automaton, relations.look_back(gather(includes, relations.read_sets())))
