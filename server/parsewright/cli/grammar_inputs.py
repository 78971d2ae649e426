"""The grammars that one command works on, and the problems that it has found."""

import os
from argparse import Namespace

from grammar_engine.analysis import Analysis
from grammar_engine.config.project import GrammarChoice, Project
from grammar_engine.grammar.diagnostics import Diagnostic, errors_among
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers.files import Files
from grammar_engine.readers.foreign.jsonc import is_json_with_comments
from parsewright.cli.arguments import UsageError
from parsewright.cli.output.places import Places


class GrammarInputs:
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
