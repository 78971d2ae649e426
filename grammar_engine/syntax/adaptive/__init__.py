"""The top-down parser for ANTLR grammars, which looks as far ahead as a choice needs."""
