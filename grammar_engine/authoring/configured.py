"""Where `parsewright.toml` names a grammar's symbols."""

import os
import re

from grammar_engine.authoring.subject import Subject
from grammar_engine.config.configuration import Configuration, read_configuration
from grammar_engine.config.project import Project
from grammar_engine.edits.answers import Edit, RenameError
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import ALIASES, Symbol
from grammar_engine.grammar.naming import Naming
from grammar_engine.grammar.settings import Settings
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.files import Files

_PROBE = "parsewright_probe"


def configured_places(subject: Subject, symbol: Symbol) -> list[Span]:
    configuration = _configuration(subject)
    # An alias names a node as a rule does. Where a rule has its name, the settings go with the rule.
    is_visible = not symbol.space or (symbol.space == ALIASES and symbol.name not in subject.grammar.rules)
    is_ours = is_visible and any(each.span.path == subject.path for each in subject.mentions_of[symbol])
    if not configuration or not is_ours:
        return []
    return sorted({*_named_places(subject, configuration, symbol), *_condition_places(subject, configuration, symbol)})


def configured_edits(subject: Subject, symbol: Symbol, name: str) -> list[Edit]:
    """Raises RenameError."""
    configuration = _configuration(subject)
    edits = [Edit(place, name) for place in configured_places(subject, symbol)]
    if configuration and not all(_is_read_as_name(subject, configuration, edit) for edit in edits):
        file_name = os.path.basename(configuration.path)
        raise RenameError(f"{quoted(name)} cannot stand where {file_name} has {quoted(symbol.name)}; quote it there.")
    return edits


def _configuration(subject: Subject) -> Configuration | None:
    return Project(Files(subject.unsaved)).configuration_for(subject.path)


def _named_places(subject: Subject, configuration: Configuration, symbol: Symbol) -> list[Span]:
    """`tomllib` gives no positions. So each likely word is changed in turn, to see whether a setting follows."""
    if symbol.name not in _names(configuration, subject.path):
        return []
    words = re.finditer(rf"(?<![\w-]){re.escape(symbol.name)}(?![\w-])", configuration.text)
    places = (Span(configuration.path, *word.span()) for word in words)
    changes = ((place, _changed(subject, configuration, Edit(place, _PROBE))) for place in places)
    return [place for place, changed in changes if _PROBE in _names(changed, subject.path)]


def _condition_places(subject: Subject, configuration: Configuration, symbol: Symbol) -> list[Span]:
    """A condition of `names` gives a token in any case. The `let` of `LET: "let"` is a spelling, which stays."""
    if subject.index.meanings[symbol].kind != "terminal":
        return []
    patterns = (terminal.pattern for terminal in subject.grammar.terminals.values())
    is_spelling = any(each and each.is_literal and each.text.casefold() == symbol.name.casefold() for each in patterns)
    return [
        word.span
        for naming in _namings(configuration, subject.path)
        for word in naming.written
        if word.part == "token"
        and (word.text == symbol.name if is_spelling else word.text.casefold() == symbol.name.casefold())
    ]


def _changed(subject: Subject, configuration: Configuration, edit: Edit) -> Configuration:
    return read_configuration(configuration.path, Files(subject.edited([edit]))) or Configuration(configuration.path)


def _is_read_as_name(subject: Subject, configuration: Configuration, edit: Edit) -> bool:
    changed = _changed(subject, configuration, edit)
    words = (word for naming in _namings(changed, subject.path) for word in naming.words())
    return edit.text in _names(changed, subject.path) or edit.text.casefold() in words


def _settings(configuration: Configuration, grammar: str) -> list[Settings]:
    real_path = os.path.realpath(grammar)
    languages = (entry for entry in configuration.languages.values() if os.path.realpath(entry.grammar) == real_path)
    return [configuration.grammars.get(real_path, Settings()), *(entry.settings for entry in languages)]


def _namings(configuration: Configuration, grammar: str) -> list[Naming]:
    return [settings.names for settings in _settings(configuration, grammar) if settings.names]


def _names(configuration: Configuration, grammar: str) -> set[str]:
    names: set[str] = set()
    for settings in _settings(configuration, grammar):
        names.update([settings.start] if settings.start else [], (name for name, _ in settings.tokens or ()))
        if indent := settings.indent:
            names.update((indent.newline, indent.indent, indent.dedent), indent.open, indent.close)
        if settings.names:
            names.update(settings.names.tokens, settings.names.rules())
    return names
