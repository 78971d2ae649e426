"""Which grammar, with which settings, applies to a file."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

from grammar_engine.config.configuration import FILE_NAMES, Configuration, LanguageEntry, read_configuration
from grammar_engine.grammar.diagnostics import GrammarError, errors_among
from grammar_engine.grammar.settings import Settings
from grammar_engine.grammar.wording import did_you_mean, listed, quoted
from grammar_engine.readers import is_grammar_path
from grammar_engine.readers.files import Files
from grammar_engine.readers.foreign.jsonc import is_json_with_comments

_BUNDLED_FOLDER = os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "languages")


@dataclass(frozen=True, slots=True)
class GrammarChoice:
    path: str
    settings: Settings

    @property
    def is_bundled(self) -> bool:
        return os.path.dirname(self.path) == _BUNDLED_FOLDER


def bundled_grammar(name: str) -> str:
    return os.path.join(_BUNDLED_FOLDER, f"{name}.lark")


@cache
def bundled_configurations() -> list[Configuration]:
    paths = [os.path.join(_BUNDLED_FOLDER, name) for name in sorted(os.listdir(_BUNDLED_FOLDER))]
    found = [read_configuration(path, Files()) for path in paths if path.endswith(".toml")]
    return [configuration for configuration in found if configuration]


class Project:
    """Reads each configuration once: make a new one when files change."""

    def __init__(self, files: Files, earlier: "Project | None" = None, shared: Sequence[str] = ()) -> None:
        """While a configuration is half typed, what it said in the earlier project still holds.

        The languages of the `shared` configurations, and of those that the earlier project had, hold in every folder.
        """
        self._shared_paths: Sequence[str] = shared or (earlier._shared_paths if earlier else ())
        self._earlier = {found.path: found for found in earlier.configurations} if earlier else {}
        self.files = files
        self._by_folder: dict[str, Configuration | None] = {}
        self.consulted: set[str] = set()
        """The paths where a change could change an answer that was given."""

    @property
    def configurations(self) -> list[Configuration]:
        """Those that were found so far."""
        return list({found.path: found for found in [*self._shared, *self._by_folder.values()] if found}.values())

    @cached_property
    def _shared(self) -> list[Configuration]:
        self.consulted.update(self._shared_paths)
        return [found for path in self._shared_paths if (found := read_configuration(path, self.files))]

    def configuration_for(self, path: str) -> Configuration | None:
        folder = os.path.dirname(os.path.abspath(path))
        passed = []
        while folder not in self._by_folder:
            passed.append(folder)
            found, parent = self._configuration_in(folder), os.path.dirname(folder)
            if found or parent == folder:
                self._by_folder[folder] = found
            else:
                folder = parent
        self._by_folder.update(dict.fromkeys(passed, self._by_folder[folder]))
        return self._by_folder[folder]

    def grammar(self, path: str) -> GrammarChoice:
        """A grammar file by itself takes the settings of the first language that is defined by it."""
        configuration = self.configuration_for(path)
        entries = configuration.languages.values() if configuration else ()
        entry = next((entry for entry in entries if os.path.realpath(entry.grammar) == os.path.realpath(path)), None)
        choice = self._choice(configuration, path, entry)
        if entry or not path.endswith(".g4"):
            return choice
        # An ANTLR lexer is checked by itself too, and must then find the imports that its parser finds.
        siblings = (each for each in entries if os.path.dirname(each.grammar) == os.path.dirname(path))
        folders = (self._choice(configuration, each.grammar, each).settings.import_paths for each in siblings)
        shared = Settings(import_paths=next(filter(None, folders), None))
        return replace(choice, settings=choice.settings.over(shared))

    def grammars_in(self, configuration: Configuration) -> list[GrammarChoice]:
        """One for each language, and for each other grammar that has settings."""
        choices = [self._choice(configuration, entry.grammar, entry) for entry in configuration.languages.values()]
        return list(dict.fromkeys(choices + [self.grammar(path) for path in configuration.grammars]))

    def grammar_of_lexer(self, path: str) -> GrammarChoice | None:
        configuration = self.configuration_for(path)
        choices = self.grammars_in(configuration) if configuration else []
        return next((choice for choice in choices if choice.settings.lexer == os.path.abspath(path)), None)

    def language_of(self, path: str) -> GrammarChoice | None:
        found = self.entry_for(path)
        return self._choice(found[0], found[1].grammar, found[1]) if found else None

    def entry_for(self, path: str) -> tuple[Configuration, LanguageEntry] | None:
        return next((found for found in self._languages(path) if found[0].covers(found[1], path)), None)

    def excludes(self, path: str, is_folder: bool = False) -> bool:
        configuration = self.configuration_for(path)
        return configuration is not None and configuration.excludes(path, is_folder)

    def leaves_alone(self, path: str, language_id: str = "") -> bool:
        """Whether a file is checked only if a command names it. The language id is an editor's."""
        if os.path.basename(path) in FILE_NAMES:
            return False
        if self.excludes(path):
            return True
        return is_json_with_comments(path, language_id) and not self.has_own_language_for(path)

    def has_own_language_for(self, path: str) -> bool:
        """One that is configured, not bundled."""
        found = self.entry_for(path)
        return found is not None and not any(found[0] is each for each in bundled_configurations())

    def language_named(self, name: str, near: str | None) -> GrammarChoice:
        """Among those configured for a path, and the bundled ones. Raises GrammarError."""
        for configuration, entry in self._languages(near):
            if entry.name == name:
                return self._choice(configuration, entry.grammar, entry)
        names = [entry.name for _, entry in self._languages(near)]
        advice = did_you_mean(name, names) or f"; choose {listed([quoted(known) for known in names])}"
        raise GrammarError(f"there is no language {quoted(name)}{advice}")

    def grammar_or_language(self, name: str) -> GrammarChoice:
        """By a path, or the name of a language: bundled, or else configured for this folder. Raises GrammarError."""
        if any(entry.name == name for _, entry in self._languages(None)):
            return self.language_named(name, None)
        here = os.path.abspath(FILE_NAMES[0])
        is_path = os.sep in name or is_grammar_path(name)
        if is_path or (os.path.splitext(name)[1] and all(entry.name != name for _, entry in self._languages(here))):
            return self.grammar(name)
        configuration = self.configuration_for(here)
        for mistake in errors_among(configuration.diagnostics) if configuration else ():
            raise GrammarError(f"{mistake.span.path}: {mistake.message}")
        return self.language_named(name, here)

    def names_files_for(self, grammar: GrammarChoice, near: str) -> bool:
        return any(entry.files for _, entry in self._languages(near) if entry.grammar == grammar.path)

    def entry_of(self, grammar: str, name: str) -> tuple[Configuration, LanguageEntry] | None:
        """The language with that grammar and name, or else the first with that grammar."""
        candidates = [*self._languages(grammar), *self._languages(os.path.abspath(FILE_NAMES[0]))]
        ours = [found for found in candidates if os.path.realpath(found[1].grammar) == os.path.realpath(grammar)]
        return min(ours, key=lambda found: found[1].name != name, default=None)

    def _languages(self, near: str | None) -> Iterator[tuple[Configuration, LanguageEntry]]:
        own = self.configuration_for(near) if near else None
        for configuration in [*([own] if own else []), *self._shared, *bundled_configurations()]:
            for entry in configuration.languages.values():
                yield configuration, entry

    def _choice(self, configuration: Configuration | None, path: str, entry: LanguageEntry | None) -> GrammarChoice:
        settings = configuration.grammars.get(os.path.realpath(path), Settings()) if configuration else Settings()
        self.consulted.add(os.path.abspath(path))
        return GrammarChoice(os.path.abspath(path), entry.settings.over(settings) if entry else settings)

    def _configuration_in(self, folder: str) -> Configuration | None:
        for name in FILE_NAMES:
            path = os.path.join(folder, name)
            self.consulted.add(path)
            if self.files.exists(path) and (configuration := read_configuration(path, self.files)):
                if not configuration.is_toml and path in self._earlier:
                    earlier = self._earlier[path]
                    configuration.languages, configuration.grammars = earlier.languages, earlier.grammars
                    configuration.exclude = earlier.exclude
                return configuration
        return None
