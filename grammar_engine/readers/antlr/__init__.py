"""ANTLR 4's notation: tokens, then statements, then imports, then the lexer, the rules and their precedence."""

from grammar_engine.grammar.model import Grammar, Notation
from grammar_engine.readers.antlr.checks.attributes import attribute_mistakes
from grammar_engine.readers.antlr.checks.labels import label_mistakes
from grammar_engine.readers.antlr.checks.layout import layout_mistakes
from grammar_engine.readers.antlr.family import Family
from grammar_engine.readers.antlr.indexing import Indexer
from grammar_engine.readers.antlr.lexer import LexerBuilder
from grammar_engine.readers.antlr.precedence import add_precedence
from grammar_engine.readers.antlr.rules import RuleBuilder
from grammar_engine.readers.reading import Reading

NOTATION = Notation("antlr", ("lalr",), is_adaptive=True, is_general=True)


def read_antlr(reading: Reading) -> Grammar:
    grammar = Grammar(reading.path, NOTATION, reading.sources)
    family = Family(reading, grammar)
    lexer = LexerBuilder(reading, grammar, family)
    lexer.run()
    RuleBuilder(reading, grammar, family, lexer).run()
    reading.diagnostics += layout_mistakes(reading, family)
    reading.diagnostics += label_mistakes(family)
    reading.diagnostics += attribute_mistakes(reading, family)
    reading.diagnostics += add_precedence(grammar, family.rules)
    grammar.lexer = lexer.lexer
    if reading.index is not None:
        Indexer(reading.index, grammar, family, lexer.by_literal).run()
    return grammar
