"""Lark's notation: tokens, then statements, then imports, then the model."""

from grammar_engine.grammar.model import Grammar, Notation
from grammar_engine.readers.lark.indexing import index_modules
from grammar_engine.readers.lark.modules import Modules
from grammar_engine.readers.lark.rules import add_rules
from grammar_engine.readers.lark.terminals import Terminals
from grammar_engine.readers.reading import Reading

NOTATION = Notation("lark", ("lalr",), merges_equal_alternatives=True)


def read_lark(reading: Reading) -> Grammar:
    grammar = Grammar(reading.path, NOTATION, reading.sources)
    modules = Modules(reading, grammar)
    root, ignored = modules.load_root()
    terminals = Terminals(reading, grammar, root)
    for statement in ignored:
        terminals.ignore(statement)
    add_rules(reading, grammar, root, terminals)
    terminals.rank()
    if "start" in grammar.rules:
        grammar.start = "start"
    if reading.index is not None:
        index_modules(reading.index, grammar, modules)
    return grammar
