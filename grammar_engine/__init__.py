"""Grammars in, incremental parsers out. The names below are the public interface; all others are private."""

from importlib import import_module
from typing import TYPE_CHECKING

from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.loading import language_from_text, load_language
from grammar_engine.syntax.language import Document, Language
from grammar_engine.syntax.nodes.node import SyntaxNode
from grammar_engine.syntax.problems import Fix, Note, StaleNodeError, SyntaxProblem

if TYPE_CHECKING:
    from grammar_engine.transform.library import Cover, load_cover
else:

    def __getattr__(name: str) -> object:
        """The rewrites are imported on first use, as they would slow the start of every command."""
        if name in ("Cover", "load_cover"):
            return getattr(import_module("grammar_engine.transform.library"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "Cover",
    "Document",
    "Fix",
    "GrammarError",
    "Language",
    "Note",
    "StaleNodeError",
    "SyntaxNode",
    "SyntaxProblem",
    "language_from_text",
    "load_cover",
    "load_language",
]
