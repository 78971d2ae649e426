"""`parsewright.toml`, or `[tool.parsewright]` in `pyproject.toml`."""

import contextlib
import os
import re
from dataclasses import dataclass, field, replace
from typing import Any

from grammar_engine.config.globs import compile_glob, glob_matches
from grammar_engine.config.toml_places import Key, TomlPlaces, parse_toml
from grammar_engine.grammar.diagnostics import Diagnostic, Span, error
from grammar_engine.grammar.naming import written_words
from grammar_engine.grammar.settings import KEYS, Settings
from grammar_engine.grammar.wording import closest, did_you_mean, listed, quoted
from grammar_engine.readers import EXTENSIONS, is_grammar_path
from grammar_engine.readers.files import Files, FileText, explain_failure, plain_text

FILE_NAMES = ("parsewright.toml", "pyproject.toml")
CODE = "configuration"

_SECTIONS = ("languages", "grammars")
_TOP_KEYS = (*_SECTIONS, "exclude")
_LANGUAGE_KEYS = ("grammar", "files", *KEYS)
# What other tools call our keys.
_SYNONYMS = {
    **dict.fromkeys(("extension", "extensions", "filetypes", "glob", "globs", "include", "patterns"), "files"),
    **dict.fromkeys(("entry", "root", "start_rule", "start_symbol"), "start"),
    **dict.fromkeys(("flex", "scanner"), "lexer"),
    "algorithm": "method",
    "indentation": "indent",
    "lookahead": "k",
    "path": "grammar",
    "skip": "ignore",
}
_HOMES = {
    **dict.fromkeys(("grammar", "files"), "`[languages.NAME]`"),
    **dict.fromkeys(KEYS, '`[languages.NAME]` or `[grammars."FILE"]`'),
    **dict.fromkeys(("newline", "dedent", "tab_width", "open", "close"), "`indent`"),
    "exclude": "the top level, before the tables of languages and grammars",
    "tool": "`pyproject.toml`; here, leave out `tool.parsewright.`",
}


@dataclass(frozen=True, slots=True)
class LanguageEntry:
    name: str
    grammar: str
    files: tuple[re.Pattern[str], ...]
    settings: Settings
    written: dict[str, Any] = field(default_factory=dict, compare=False)
    """Its table, as TOML gave it."""


@dataclass(slots=True)
class Configuration:
    path: str
    text: str = ""
    languages: dict[str, LanguageEntry] = field(default_factory=dict)
    grammars: dict[str, Settings] = field(default_factory=dict)
    """By real path."""
    diagnostics: list[Diagnostic] = field(default_factory=list)
    is_toml: bool = True
    exclude: tuple[re.Pattern[str], ...] = ()
    written_grammars: dict[str, dict[str, Any]] = field(default_factory=dict)
    """The tables of `grammars`, as TOML gave them."""

    def covers(self, language: LanguageEntry, path: str) -> bool:
        name = self._name_of(path)
        return any(glob_matches(pattern, name) for pattern in language.files)

    def excludes(self, path: str, is_folder: bool = False) -> bool:
        """A pattern that matches a folder excludes all below it."""
        if not self.exclude:
            return False
        parts = self._name_of(path).split("/")
        names = ["/".join(parts[:count]) for count in range(1, len(parts) + 1)]
        if is_folder:
            names.append(f"{names[-1]}/")
        return any(glob_matches(pattern, name) for pattern in self.exclude for name in names)

    def _name_of(self, path: str) -> str:
        """As patterns see it. On Windows, no relative path leads to another drive."""
        with contextlib.suppress(ValueError):
            path = os.path.relpath(path, os.path.dirname(self.path))
        return path.replace(os.sep, "/")


def read_configuration(path: str, files: Files) -> Configuration | None:
    """None for a `pyproject.toml` that says nothing to us. What is right in a faulty file still counts."""
    is_shared = os.path.basename(path) == "pyproject.toml"
    try:
        file = files.read_input(path)
    except OSError as problem:
        failure = error(Span(path, 0, 0), CODE, explain_failure(path, problem))
        return None if is_shared else Configuration(path, diagnostics=[failure])
    text = plain_text(file.text)
    places = TomlPlaces(path, text)
    configuration = Configuration(path, file.text, diagnostics=_encoding_problems(file, places))
    try:
        data = parse_toml(text)
    except (ValueError, RecursionError) as problem:
        span, message = places.of_failure(problem)
        configuration.diagnostics.append(error(span, CODE, message))
        configuration.is_toml = False
        return None if is_shared and "tool.parsewright" not in file.text else configuration
    root: Key = ()
    if is_shared:
        tools = data["tool"] if isinstance(data.get("tool"), dict) else {}
        if "parsewright" not in tools:
            return _with_misspelt_tool(configuration, tools, places)
        data, root = data["tool"]["parsewright"], ("tool", "parsewright")
    _Reader(configuration, places, files).read(root, data)
    return configuration


def _encoding_problems(file: FileText, places: TomlPlaces) -> list[Diagnostic]:
    """Comments may be in any code page."""
    stretches = places.between_comments() if file.problem else ()
    return [problem for stretch in stretches if (problem := file.problem_within(*stretch))][:1]


def _with_misspelt_tool(
    configuration: Configuration, tools: dict[str, Any], places: TomlPlaces
) -> Configuration | None:
    """Only a table with our sections: another tool may have a name like ours."""
    ours = [name for name, table in tools.items() if isinstance(table, dict) and table.keys() & _SECTIONS]
    name = closest("parsewright", ours, likeness=0.75)
    if name is None:
        return None
    message = f"unknown tool {quoted(name)}; did you mean `parsewright`?"
    configuration.diagnostics.append(error(places.of(("tool", name)), CODE, message))
    return configuration


def _advice_on_key(name: str, value: object, known: tuple[str, ...]) -> str:
    if _SYNONYMS.get(name) in known:
        return f"; did you mean {quoted(_SYNONYMS[name])}?"
    is_section = name == "grammar" and isinstance(value, dict)
    if name in _HOMES and not is_section:
        return f"; it belongs in {_HOMES[name]}"
    return did_you_mean(name, known) or f"; use {listed([quoted(other) for other in known])}"


class _Reader:
    def __init__(self, configuration: Configuration, places: TomlPlaces, files: Files) -> None:
        self.configuration = configuration
        self.places = places
        self.files = files

    def read(self, root: Key, data: object) -> None:
        sections = self.table(root, data, _TOP_KEYS)
        self.configuration.exclude = self.patterns((*root, "exclude"), sections.get("exclude", []))
        for name, entry in self.table((*root, "languages"), sections.get("languages", {})).items():
            self.language((*root, "languages", name), entry)
        for name, entry in self.table((*root, "grammars"), sections.get("grammars", {})).items():
            key = (*root, "grammars", name)
            written = self.table(key, entry, KEYS)
            settings = self.settings(key, written)
            if path := self.grammar_path(key, name):
                self.configuration.grammars[os.path.realpath(path)] = settings
                self.configuration.written_grammars[os.path.realpath(path)] = written

    def language(self, key: Key, data: object) -> None:
        entry = self.table(key, data, _LANGUAGE_KEYS)
        settings = self.settings(key, entry)
        patterns = self.patterns((*key, "files"), entry.get("files", []))
        if "grammar" in entry:
            if path := self.grammar_path((*key, "grammar"), entry["grammar"]):
                self.configuration.languages[key[-1]] = LanguageEntry(key[-1], path, patterns, settings, entry)
        elif isinstance(data, dict) and len(entry) == len(data):
            self.complain(key, f'the language {quoted(key[-1])} needs a line such as `grammar = "{key[-1]}.lark"`')

    def table(self, key: Key, data: object, known: tuple[str, ...] | None = None) -> dict[str, Any]:
        if not isinstance(data, dict):
            self.complain(key, f"{quoted(key[-1])} must be a table")
            return {}
        unknown = [name for name in data if known is not None and name not in known]
        for name in unknown:
            self.complain((*key, name), f"unknown key {quoted(name)}{_advice_on_key(name, data[name], known or ())}")
        return {name: value for name, value in data.items() if name not in unknown}

    def settings(self, key: Key, entry: dict[str, Any]) -> Settings:
        settings = Settings()
        for name in KEYS:
            if name in entry:
                try:
                    settings = settings.with_value(name, entry[name], self.places.of((*key, name)))
                except ValueError as problem:
                    self.complain((*key, name), str(problem))
        if settings.names:
            words = (word for string in self.places.strings_in((*key, "names")) for word in written_words(*string))
            settings = replace(settings, names=replace(settings.names, written=tuple(words)))
        return settings

    def grammar_path(self, key: Key, name: object) -> str | None:
        if not isinstance(name, str) or "\0" in name or not is_grammar_path(name):
            self.complain(key, f"a grammar is a file whose name ends in {listed(EXTENSIONS)}")
            return None
        path = os.path.normpath(os.path.join(os.path.dirname(self.configuration.path), name))
        if not self.files.exists(path):
            advice = "write `/` between folders" if "\\" in quoted(name) else "paths are relative to this file"
            self.complain(key, f"cannot find the grammar {quoted(name)}; {advice}")
        return path

    def patterns(self, key: Key, globs: object) -> tuple[re.Pattern[str], ...]:
        if not isinstance(globs, list) or not all(isinstance(glob, str) for glob in globs):
            self.complain(key, f'`{key[-1]}` must be a list of patterns, such as `["*.calc"]`')
            return ()
        try:
            return tuple(compile_glob(glob) for glob in globs)
        except re.error as problem:
            self.complain(key, f"bad pattern in `{key[-1]}`: {problem.msg}")
            return ()

    def complain(self, key: Key, message: str) -> None:
        self.configuration.diagnostics.append(error(self.places.of(key), CODE, message))
