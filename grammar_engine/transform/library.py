"""The cover as the library offers it."""

import os
from functools import cached_property

from grammar_engine.analysis import Analysis
from grammar_engine.config.project import GrammarChoice, Project
from grammar_engine.edits.answers import Edit
from grammar_engine.edits.effects import edited
from grammar_engine.grammar.diagnostics import GrammarError, errors_among
from grammar_engine.grammar.index import Index
from grammar_engine.grammar.settings import MAX_K, Settings
from grammar_engine.loading import blueprint_of
from grammar_engine.readers.files import Files
from grammar_engine.syntax.language import Document, Language
from grammar_engine.transform.cover import build_cover
from grammar_engine.transform.draft import Body, marks_of, symbols_of
from grammar_engine.transform.rewriting import Rewrite, Target, rewrite, write
from grammar_engine.transform.running import CoveredLanguage, language_of_cover
from grammar_engine.transform.style import styles_of
from grammar_engine.transform.writing import Writer
from grammar_engine.transform.written import WrittenGrammar


class Original:
    """A grammar file, read with all that a rewrite needs."""

    def __init__(self, choice: GrammarChoice, unsaved: dict[str, str] | None = None) -> None:
        self._choice = choice
        self._unsaved = unsaved or {}
        self.index = Index()
        self.analysis = Analysis(choice.path, choice.settings, Files(unsaved), self.index)

    def read(self, edits: list[Edit]) -> Analysis:
        path = self._choice.path
        text = edited(self.analysis.grammar.sources[path], edits)
        return Analysis(path, self._choice.settings, Files({**self._unsaved, path: text}))

    def rewritten(self, target: Target) -> Rewrite:
        """The grammar must have no errors. Raises GrammarError."""
        if not self.analysis.is_whole:
            is_lexer = self.analysis.grammar.lexer and self.analysis.grammar.lexer.rules
            which = " for a parser, and only those are rewritten" if is_lexer else ""
            raise GrammarError(f"this grammar has no rules{which}")
        return rewrite(self.analysis, self.index, self.read, target, self.analysis.k)


class Cover:
    """An LL(k) grammar for the same language, from whose parses the original trees can be had."""

    def __init__(self, original: Original) -> None:
        self._original = original
        self._draft = build_cover(original.analysis, original.analysis.k)

    @cached_property
    def text(self) -> str:
        """Raises GrammarError if the notation cannot hold the cover, as when an action would have to move."""
        original = self._original
        return write(original.analysis, original.index, original.read, self._draft).text

    @cached_property
    def h(self) -> dict[str, tuple[str, ...]]:
        """For each production of the cover, the original ones that it completes, in order."""
        draft, source = self._draft, self._draft.source
        written = WrittenGrammar(self._original.analysis.grammar, self._original.index)
        names = Writer(written, draft, styles_of(written)[0]).phrasing.names

        def shown(lhs: int, rhs: Body, renamed: dict[int, str]) -> str:
            left, *right = (renamed.get(symbol) or source.name(symbol) for symbol in (lhs, *rhs))
            return f"{left} -> {' '.join(right) or 'ε'}"

        found: dict[str, tuple[str, ...]] = {}
        for symbol in draft.reached_from([source.start]):
            for body in draft.rules[symbol]:
                completed = (source.productions[number] for number in marks_of(body))
                found[shown(symbol, symbols_of(body), names)] = tuple(shown(p.lhs, p.rhs, {}) for p in completed)
        return found

    @property
    def language(self) -> Language:
        """Raises GrammarError if the LL(1) parser cannot run the cover."""
        return self._running.language

    def dump(self, document: Document) -> str:
        """The original grammar's tree for a document of `language`."""
        if document.language is not self.language:
            raise ValueError("the document was not opened by this cover's language")
        return self._running.dump(document)

    @cached_property
    def _running(self) -> CoveredLanguage:
        return language_of_cover(self._original.analysis, self._draft)


def load_cover(name: str | os.PathLike[str], k: int | None = None, start: str | None = None) -> Cover:
    """Of a bundled language or a grammar file. Raises GrammarError if it has errors, or is outside the class."""
    if k is not None and not 1 <= k <= MAX_K:
        raise ValueError(f"k must be from 1 to {MAX_K}")
    choice = Project(Files()).grammar_or_language(os.fspath(name))
    original = Original(GrammarChoice(choice.path, Settings(start=start, k=k).over(choice.settings)))
    if errors_among(original.analysis.mistakes) or not original.analysis.is_whole:
        blueprint_of(original.analysis)  # It raises, with the place of the first error.
    return Cover(original)
