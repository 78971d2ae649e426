"""The files that one command works on, and the problems found in them."""

import errno
import os
from argparse import Namespace
from collections.abc import Iterator
from itertools import islice

from grammar_engine.analysis import Analysis
from grammar_engine.config.project import GrammarChoice, Project
from grammar_engine.grammar.diagnostics import Diagnostic, GrammarError, errors_among
from grammar_engine.grammar.settings import Settings
from grammar_engine.loading import Engine, language_of
from grammar_engine.readers.files import DOS_END, Files, FileText, with_line_feeds
from grammar_engine.readers.foreign.jsonc import is_json_with_comments
from grammar_engine.syntax.language import Document, Language
from grammar_engine.syntax.tree import MAX_TEXT_LENGTH
from grammar_engine.syntax.view import Node, view
from parsewright.cli.arguments import UsageError
from parsewright.cli.output.places import Places
from parsewright.sources import ambiguity_hints, dialect_notice, source_diagnostics

_MAX_BYTES_A_CHARACTER = 4


class Inputs:
    def __init__(self, arguments: Namespace) -> None:
        self._arguments = arguments
        options = vars(arguments)
        self.project = Project(Files(named=[*options.get("paths", ()), *filter(None, [options.get("grammar")])]))
        self.places = Places()
        self._piped_path = None
        if piped := options.get("piped"):
            self._piped_path = self.places.absolute(piped[0])
            self.project.files.pipe_in(self._piped_path, piped[1])
        self._found: list[Diagnostic] = []
        self._analyses: dict[GrammarChoice, Analysis] = {}
        self._languages: dict[GrammarChoice, Language | GrammarError] = {}

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """Those of the configurations that were used come first, as they can cause the others."""
        configurations = self.project.configurations
        self.places.add({found.path: found.text for found in configurations})
        return list(dict.fromkeys([*(found for each in configurations for found in each.diagnostics), *self._found]))

    @property
    def status(self) -> int:
        return 1 if errors_among(self.diagnostics) else 0

    def report(self, diagnostics: list[Diagnostic]) -> None:
        self._found += diagnostics

    def take_reported(self) -> list[Diagnostic]:
        found, self._found = self._found, []
        return found

    @property
    def named_paths(self) -> list[str]:
        return [os.path.abspath(path) for path in self._arguments.paths]

    def existing(self, path: str) -> str:
        """Raises OSError."""
        if os.path.abspath(path) != self._piped_path:
            os.stat(path or "''")
        return self.places.absolute(path)

    def with_options(self, choice: GrammarChoice) -> GrammarChoice:
        options = vars(self._arguments)
        start = None if choice.is_bundled and options.get("has_own_grammar") else options["start"]
        settings = Settings(
            options.get("method"), options.get("k"), start, show_ambiguities=options.get("show_ambiguities")
        )
        return GrammarChoice(choice.path, settings.over(choice.settings))

    def named_grammar(self, source: str) -> GrammarChoice | None:
        """The one that `--grammar` or `--language` gives."""
        if self._arguments.grammar:
            return self.project.grammar(self.existing(self._arguments.grammar))
        if self._arguments.language:
            return self.project.language_named(self._arguments.language, source)
        return None

    def grammar_of(self, source: str) -> GrammarChoice | None:
        """None if a faulty configuration is the likely reason that there is none."""
        choice = self.named_grammar(source) or self.project.language_of(source)
        if choice is None and is_json_with_comments(source):
            choice = self.project.language_named("json", None)
        configuration = self.project.configuration_for(source) if not self._arguments.grammar else None
        if configuration and configuration.diagnostics and not (choice and os.path.isfile(choice.path)):
            return None
        if choice is None:
            other_way = (
                "give it a name with --stdin-name" if source == self._piped_path else "name it in parsewright.toml"
            )
            advice = f"pass --language or --grammar, or {other_way}"
            raise UsageError(f"{self.places.name(source)}: no language is known for this file; {advice}")
        return choice

    def analysis(self, choice: GrammarChoice) -> Analysis:
        choice = self.with_options(choice)
        if choice not in self._analyses:
            self._analyses[choice] = Analysis(choice.path, choice.settings, self.project.files)
            self.places.add(self._analyses[choice].grammar.sources)
        return self._analyses[choice]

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
