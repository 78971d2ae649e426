"""Where `parsewright.toml` names a grammar's symbols."""

import os
import re

from grammar_engine.authoring.subject import Subject
from grammar_engine.configuration import Configuration, read_configuration
from grammar_engine.editing.answers import Edit, RenameError
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import Symbol
from grammar_engine.grammar.settings import Settings
from grammar_engine.grammar.wording import quoted
from grammar_engine.project import Project
from grammar_engine.readers.files import Files

_PROBE = "parsewright_probe"


def configured_places(subject: Subject, symbol: Symbol) -> list[Span]:
    """`tomllib` gives no positions. So each likely word is changed in turn, to see whether a setting follows."""
    configuration = _configuration(subject)
    is_ours = any(each.span.path == subject.path for each in subject.mentions_of[symbol]) and not symbol.space
    if not configuration or not is_ours or symbol.name not in _names(configuration, subject.path):
        return []
    words = re.finditer(rf"(?<![\w-]){re.escape(symbol.name)}(?![\w-])", configuration.text)
    places = (Span(configuration.path, *word.span()) for word in words)
    return [place for place in places if _is_read_as_name(subject, configuration, Edit(place, _PROBE))]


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


def _is_read_as_name(subject: Subject, configuration: Configuration, edit: Edit) -> bool:
    changed = read_configuration(configuration.path, Files(subject.edited([edit])))
    return changed is not None and edit.text in _names(changed, subject.path)


def _names(configuration: Configuration, grammar: str) -> set[str]:
    real_path = os.path.realpath(grammar)
    languages = (entry for entry in configuration.languages.values() if os.path.realpath(entry.grammar) == real_path)
    names: set[str] = set()
    for settings in (configuration.grammars.get(real_path, Settings()), *(entry.settings for entry in languages)):
        names.update([settings.start] if settings.start else [], (name for name, _ in settings.tokens or ()))
        if indent := settings.indent:
            names.update((indent.newline, indent.indent, indent.dedent), indent.open, indent.close)
        if settings.names:
            names.update(settings.names.tokens, settings.names.rules())
    return names
