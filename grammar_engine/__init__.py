"""Grammars in, incremental parsers out. The names below are the public interface; all others are private."""

from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.loading import load_language
from grammar_engine.syntax.language import Document, Language
from grammar_engine.syntax.problems import Fix, Note, SyntaxProblem

__all__ = ["Document", "Fix", "GrammarError", "Language", "Note", "SyntaxProblem", "load_language"]
