"""Bison and Yacc: tokens, then statements, then the model. Embedded code is skipped, never run."""

from grammar_engine.grammar.model import Grammar
from grammar_engine.readers.bison.builder import build_grammar
from grammar_engine.readers.bison.parser import parse_statements
from grammar_engine.readers.reading import Reading


def read_bison(reading: Reading) -> Grammar:
    return build_grammar(reading, parse_statements(reading))
