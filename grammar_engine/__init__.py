"""Grammars in, incremental parsers out. The names below are the public interface; all others are private."""

from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.loading import load_language
from grammar_engine.syntax.errors import SyntaxProblem
from grammar_engine.syntax.language import Document, Language

__all__ = ["Document", "GrammarError", "Language", "SyntaxProblem", "load_language"]
