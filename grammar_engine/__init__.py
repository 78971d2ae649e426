"""Grammars in, incremental parsers out. The names below are the public interface; all others are private."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from grammar_engine.grammar.diagnostics import GrammarError
    from grammar_engine.loading import language_from_text, load_language
    from grammar_engine.syntax.language import Document, Language
    from grammar_engine.syntax.nodes.node import SyntaxNode
    from grammar_engine.syntax.problems import Fix, Note, StaleNodeError, SyntaxProblem
    from grammar_engine.transform.library import Cover, load_cover
else:
    _MODULES = {
        "grammar.diagnostics": ("GrammarError",),
        "loading": ("language_from_text", "load_language"),
        "syntax.language": ("Document", "Language"),
        "syntax.nodes.node": ("SyntaxNode",),
        "syntax.problems": ("Fix", "Note", "StaleNodeError", "SyntaxProblem"),
        "transform.library": ("Cover", "load_cover"),
    }

    def __getattr__(name: str) -> object:
        """Each is imported on first use, as all of them would slow the start of every command."""
        for module, names in _MODULES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"{__name__}.{module}"), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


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
