"""The file that questions are about, read once for as long as nothing that it depends on changes."""

import contextlib
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import groupby

from grammar_engine.analysis import Analysis
from grammar_engine.authoring.partners import grammar_beside, lexers_beside
from grammar_engine.config.project import GrammarChoice
from grammar_engine.edits.answers import Edit
from grammar_engine.edits.effects import edited
from grammar_engine.grammar.diagnostics import GrammarError, Span
from grammar_engine.grammar.index import Index, Mention, Symbol
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers import read_grammar
from grammar_engine.readers.files import Files, FileText
from grammar_engine.readers.flex import is_lexer_path
from grammar_engine.readers.flex.indexing import index_lexer
from grammar_engine.readers.foreign.signs import DialectError


class _RecordingFiles(Files):
    def __init__(self, unsaved: Mapping[str, str]) -> None:
        super().__init__(unsaved)
        self.texts: dict[str, str] = {}
        self.existence: dict[str, bool] = {}
        self.listings: dict[str, list[str]] = {}

    def exists(self, path: str) -> bool:
        self.existence[path] = super().exists(path)
        return self.existence[path]

    def paths_in(self, folder: str) -> list[str]:
        self.listings[folder] = super().paths_in(folder)
        return self.listings[folder]

    def read(self, path: str) -> FileText:
        self.existence[path] = super().exists(path)
        file = super().read(path)
        self.texts[path] = file.text
        return file


def _is_foreign(grammar: GrammarChoice, files: Files) -> bool:
    try:
        read_grammar(grammar.path, Settings(), files)
    except DialectError:
        return True
    return False


class Subject:
    def __init__(self, choice: GrammarChoice, unsaved: Mapping[str, str]) -> None:
        """The choice may name a flex file. Raises GrammarError if the file cannot be read."""
        self.unsaved = unsaved
        self.index = Index()
        self._files = _RecordingFiles(unsaved)
        self.lexer = choice.path if is_lexer_path(choice.path) else choice.settings.lexer
        files: Files = self._files
        if is_lexer_path(choice.path):
            partner = grammar_beside(choice.path, files)
            partner = partner if partner and not _is_foreign(partner, files) else None
            choice = partner or GrammarChoice(f"{choice.path}.y", Settings())
            files = files if partner else Files({choice.path: ""})  # Alone, it gets an empty grammar.
        self.choice = choice
        self.path = choice.path
        """That of the grammar."""
        self.analysis = Analysis(choice.path, choice.settings, files, self.index)
        self.grammar = self.analysis.grammar
        self.lexers: list[str] = []
        """All the flex files that use its tokens."""
        if self.grammar.notation.has_separate_lexer:
            paths = [self.lexer, self.grammar.settings.lexer, *lexers_beside(self.path, files)]
            self.lexer = next(filter(None, paths), None)
            self.lexers = list(dict.fromkeys(path for path in paths if path and is_lexer_path(path)))
        for path in self.lexers:
            with contextlib.suppress(GrammarError):
                index_lexer(self.index, self.grammar, path, self._files)

    def holds_for(self, unsaved: Mapping[str, str]) -> bool:
        """Whether a new reading would come out the same. If so, these are its unsaved texts from now on."""
        files = Files(unsaved)
        try:
            if any(files.exists(path) != existed for path, existed in self._files.existence.items()):
                return False
            if any(files.paths_in(folder) != paths for folder, paths in self._files.listings.items()):
                return False
            if any(files.read(path).text != text for path, text in self._files.texts.items()):
                return False
        except OSError:
            return False
        self.unsaved = unsaved
        return True

    def text(self, path: str) -> str:
        """Of any file; empty if it cannot be read."""
        try:
            return self._files.texts[path] if path in self._files.texts else Files(self.unsaved).read(path).text
        except OSError:
            return ""

    def texts_of(self, spans: Iterable[Span]) -> dict[str, str]:
        return {path: self.text(path) for path in {span.path for span in spans}}

    def edited(self, edits: Iterable[Edit]) -> dict[str, str]:
        """The unsaved texts as they would be. Insertions at one place keep their order."""
        by_path = groupby(sorted(edits, key=lambda edit: edit.span), key=lambda edit: edit.span.path)
        return {**self.unsaved, **{path: edited(self.text(path), own) for path, own in by_path}}

    def analysis_after(self, edits: Iterable[Edit]) -> Analysis:
        return Analysis(self.path, self.choice.settings, Files(self.edited(edits)))

    def mention_at(self, path: str, offset: int) -> Mention | None:
        """A cursor at the end of a name is on it, unless another starts there. A whole file's empty span is no name."""
        touching = (
            found
            for found in self.index.mentions
            if found.span.start - found.prefix <= offset <= found.span.end
            and found.span.path == path
            and found.span.end
        )
        return max(touching, key=lambda found: found.span.start, default=None)

    @cached_property
    def mentions_of(self) -> dict[Symbol, list[Mention]]:
        by_symbol: dict[Symbol, list[Mention]] = {}
        for mention in self.index.mentions:
            by_symbol.setdefault(mention.symbol, []).append(mention)
        return by_symbol
