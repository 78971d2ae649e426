"""The source files that one command works on, and the languages that parse them."""

import errno
import os
from argparse import Namespace
from collections.abc import Iterator
from itertools import islice

from grammar_engine.config.project import GrammarChoice
from grammar_engine.grammar.diagnostics import Diagnostic, GrammarError, errors_among
from grammar_engine.loading import Engine, language_of
from grammar_engine.readers.files import DOS_END, FileText, with_line_feeds
from grammar_engine.syntax.language import Document, Language
from grammar_engine.syntax.tree import MAX_TEXT_LENGTH
from grammar_engine.syntax.view import Node, view
from parsewright.cli.grammar_inputs import GrammarInputs
from parsewright.sources import ambiguity_hints, dialect_notice, source_diagnostics

_MAX_BYTES_A_CHARACTER = 4


class Inputs(GrammarInputs):
    def __init__(self, arguments: Namespace) -> None:
        super().__init__(arguments)
        self._languages: dict[GrammarChoice, Language | GrammarError] = {}

    def language(self, choice: GrammarChoice, engine: Engine | None = None) -> Language | None:
        """None if the grammar has errors, which are then reported. Raises GrammarError if no parser can run it."""
        analysis = self.analysis(choice)
        if mistakes := errors_among(analysis.mistakes):
            self.report(mistakes)
            return None
        if choice not in self._languages:
            try:
                self._languages[choice] = language_of(analysis, engine)
            except GrammarError as problem:
                self._languages[choice] = problem
        language = self._languages[choice]
        if isinstance(language, GrammarError):
            raise language
        return language

    def document(self, path: str, language: Language) -> Document:
        """Reports its errors. Raises OSError."""
        document, found = self.parsed(path, language)
        self.report_in(path, document, found)
        return document

    def report_in(self, path: str, document: Document, diagnostics: list[Diagnostic]) -> None:
        if diagnostics:
            self.places.texts[path] = document.source
            self.report(diagnostics)

    def parsed(self, path: str, language: Language) -> tuple[Document, list[Diagnostic]]:
        """Raises OSError."""
        if path != self._piped_path and os.path.getsize(path) > MAX_TEXT_LENGTH * _MAX_BYTES_A_CHARACTER:
            raise self._too_long(path)
        file = self.project.files.read(path)
        if len(file.text) > MAX_TEXT_LENGTH:
            raise self._too_long(path)
        document = as_meant(file.text, language)
        is_ours = dialect_notice(path, document) is None
        found = (is_ours and _encoding_problems(file, document)) or source_diagnostics(path, document)
        found += filter(None, ambiguity_hints(path, document))
        return document, found

    def _too_long(self, path: str) -> OSError:
        reason = f"the text is longer than the limit of {MAX_TEXT_LENGTH:,} characters"
        return OSError(errno.EFBIG, reason, self.places.name(path))


def as_meant(text: str, language: Language) -> Document:
    """A Ctrl-Z at the end and lines that end in CR alone stay only where the grammar provides for them."""
    document = language.open(text)
    if text.endswith(DOS_END) and _has_errors(document):
        text = text.rstrip(DOS_END)
        document = language.open(text)
    if "\r" not in text or "\n" in text:
        return document
    with_feeds = language.open(with_line_feeds(text))
    # A comment such as `#[^\n]*` would take the rest of the file without any error.
    long_leaves = {(leaf.start, leaf.end) for leaf in _leaves(document) if "\r" in text[leaf.start : leaf.end].strip()}
    overruns = long_leaves - {(leaf.start, leaf.end) for leaf in _leaves(with_feeds)}
    return with_feeds if overruns or _has_errors(document) else document


def _encoding_problems(file: FileText, document: Document) -> list[Diagnostic]:
    """Comments may be in any code page."""
    if file.problem is None:
        return []
    problems = (file.problem_within(leaf.start, leaf.end) for leaf in _leaves(document) if leaf.kind != "comment")
    return list(islice(filter(None, problems), 1))


def _has_errors(document: Document) -> bool:
    return next(document.each_error(), None) is not None


def _leaves(document: Document) -> Iterator[Node]:
    pending = [view(document.parser.tree, document.language.grammar)]
    while pending:
        node = pending.pop()
        pending += reversed(node.children)
        if not node.children:
            yield node
