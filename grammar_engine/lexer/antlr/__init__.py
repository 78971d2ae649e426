"""ANTLR's lexer rules, which call each other."""
