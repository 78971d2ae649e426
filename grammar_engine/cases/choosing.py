"""Which grammar a case is parsed with."""

import os
from collections.abc import Iterator
from functools import cached_property

from grammar_engine.cases.layout import Case
from grammar_engine.config.project import GrammarChoice, Project, bundled_configurations
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.grammar.settings import Settings
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.readers import is_grammar_path

_TEST_FOLDERS = ("test", "tests", "testdata", "corpus", "cases", "spec", "examples")
_MAX_NAMED = 4


class Chooser:
    """For one `.cases` file. Its methods raise GrammarError."""

    def __init__(
        self, project: Project, path: str, given: GrammarChoice | None = None, start: str | None = None
    ) -> None:
        """The given grammar and start rule are for the cases that name none."""
        self._start = start
        self._project = project
        self._path = path
        self._given = given

    def grammars_of(self, case: Case) -> list[GrammarChoice]:
        """One for each of its languages, with its start rule."""
        choices, starts = self.languages_of(case), case.values("start")
        return [from_rule(each, starts[0]) for each in choices] if starts else choices

    def languages_of(self, case: Case) -> list[GrammarChoice]:
        named = [self._project.language_named(name, self._path) for name in case.values("language")]
        if named:
            return named
        if isinstance(self._own, GrammarError):
            raise self._own
        return [from_rule(self._own, self._start) if self._start else self._own]

    @cached_property
    def _own(self) -> GrammarChoice | GrammarError:
        """A name decides before being the only one does, and the user's grammars before the bundled ones."""
        project, path = self._project, self._path
        if self._given:
            return self._given
        configuration, inner = project.configuration_for(path), os.path.splitext(path)[0]
        languages = list(configuration.languages) if configuration else []
        for covered in (path, inner):
            if project.has_own_language_for(covered) and (choice := project.language_of(covered)):
                return choice
        folders = list(self._folders())
        names = [*os.path.basename(inner).lower().split("."), *(os.path.basename(each).lower() for each in folders)]
        nearby = [found for folder in folders if (found := self._grammars_in(folder))]
        for name in names:
            for language in (each for each in languages if each.lower() == name):
                return project.language_named(language, path)
            for grammars in nearby:
                if namesakes := [each for each in grammars if name in _names_of(each)]:
                    return project.grammar(namesakes[0]) if len(namesakes) == 1 else _several(namesakes)
        if len(languages) == 1:
            return project.language_named(languages[0], path)
        if not languages and nearby and len(nearby[0]) == 1:
            return project.grammar(nearby[0][0])
        for name in names:
            if any(name in each.languages for each in bundled_configurations()):
                return project.language_named(name, None)
        return _several(languages or (nearby[0] if nearby else []))

    def _folders(self) -> Iterator[str]:
        """Its own, and those above up to the top of its project. Outside one, only those just above test folders."""
        folders = [os.path.dirname(self._path)]
        while (parent := os.path.dirname(folders[-1])) != folders[-1]:
            folders.append(parent)
        configuration = self._project.configuration_for(self._path)
        home = os.path.dirname(configuration.path) if configuration else None
        top = next((each for each in folders if each == home or os.path.exists(os.path.join(each, ".git"))), None)
        for folder in folders:
            yield folder
            if folder == top or (top is None and os.path.basename(folder).lower() not in _TEST_FOLDERS):
                return

    def _grammars_in(self, folder: str) -> list[str]:
        """Without ANTLR's lexer grammars, which parse nothing."""
        self._project.consulted.add(folder)
        paths = filter(is_grammar_path, self._project.files.paths_in(folder))
        visible = (path for path in paths if not os.path.basename(path).startswith("."))
        return [path for path in visible if not path.lower().endswith("lexer.g4") and not self._project.excludes(path)]


def from_rule(choice: GrammarChoice, rule: str) -> GrammarChoice:
    return GrammarChoice(choice.path, Settings(start=rule).over(choice.settings))


def _names_of(grammar: str) -> tuple[str, str]:
    stem = os.path.splitext(os.path.basename(grammar))[0].lower()
    return stem, stem.removesuffix("parser")


def _several(candidates: list[str]) -> GrammarError:
    if not candidates:
        return GrammarError("no language is known for these cases; put the file beside its grammar")
    names = [quoted(os.path.basename(each)) for each in candidates[:_MAX_NAMED]]
    names += ["another"] if len(candidates) > _MAX_NAMED else []
    return GrammarError(f"these cases could be for {listed(names)}; name the file or its folder after one language")
