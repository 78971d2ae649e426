"""Fixes that write the `parser` setting, where the grammar's other settings are."""

import os
from collections.abc import Iterator
from dataclasses import replace

from grammar_engine.analysis.general import wants_general_parser
from grammar_engine.authoring.fixes.proposals import Proposal
from grammar_engine.authoring.subject import Subject
from grammar_engine.config.configuration import Configuration
from grammar_engine.config.project import Project
from grammar_engine.config.toml_places import TomlPlaces
from grammar_engine.edits.answers import Edit
from grammar_engine.edits.layout import insertion
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.lines import LINE_BREAK
from grammar_engine.readers.files import Files, plain_text


def parser_fixes(subject: Subject) -> Iterator[Proposal]:
    """For a conflict. A grammar that already runs as Earley may be meant for either parser."""
    if subject.grammar.leaves_parser_open and not subject.grammar.settings.method:
        yield parser_proposal(subject, "earley")
        if wants_general_parser(subject.analysis):
            yield parser_proposal(subject, "lalr")


def parser_proposal(subject: Subject, parser: str) -> Proposal:
    path, text = subject.path, subject.text(subject.path)
    in_comments = [place.end for place in subject.grammar.settings.places.values() if place.path == path]
    if in_comments:
        edit = insertion(path, text, max(in_comments), f" parser={parser}")
    else:
        edit = _in_configuration(subject, parser) or _new_comment(path, text, parser)
    name = "Earley" if parser == "earley" else "LALR"
    return Proposal(f"Use Lark's {name} parser: set `parser` in {os.path.basename(edit.span.path)}", [edit])


def _new_comment(path: str, text: str, parser: str) -> Edit:
    return insertion(path, text, int(text.startswith("\ufeff")), f"// parsewright: parser={parser}\n")


def _in_configuration(subject: Subject, parser: str) -> Edit | None:
    """TOML has many ways to write a table, so each edit is read back."""
    configuration = Project(Files(subject.unsaved)).configuration_for(subject.path)
    if configuration is None:
        return None
    for key in _keys_in_its_tables(subject, configuration):
        for edit in _beside(key, configuration.text, f'parser = "{parser}"'):
            if _takes_effect(subject, configuration, edit, parser):
                return edit
    return None


def _takes_effect(subject: Subject, before: Configuration, edit: Edit, parser: str) -> bool:
    project = Project(Files(subject.edited([edit])))
    after = project.configuration_for(subject.path)
    if after is None or not after.is_toml or len(after.diagnostics) > len(before.diagnostics):
        return False
    wanted = replace(subject.choice.settings, parser=parser)
    return any(
        _is_same_file(each.path, subject.path) and each.settings == wanted for each in project.grammars_in(after)
    )


def _is_same_file(path: str, other: str) -> bool:
    return os.path.realpath(path) == os.path.realpath(other)


def _keys_in_its_tables(subject: Subject, configuration: Configuration) -> list[Span]:
    places = TomlPlaces(configuration.path, plain_text(configuration.text))
    root = ("tool", "parsewright") if os.path.basename(configuration.path) == "pyproject.toml" else ()
    languages = [
        places.of((*root, "languages", name, "grammar"))
        for name, entry in configuration.languages.items()
        if _is_same_file(entry.grammar, subject.path)
    ]
    settings = [place for place in subject.choice.settings.places.values() if place.path == configuration.path]
    return settings + languages


def _beside(key: Span, text: str, entry: str) -> list[Edit]:
    """On the next line, on the line before, or in an inline table. A dotted key's first parts are repeated."""
    lead = LINE_BREAK.split(text[: key.start])[-1]
    line_end = LINE_BREAK.search(text, key.end)
    return [
        insertion(key.path, text, line_end.start() if line_end else len(text), f"\n{lead}{entry}"),
        insertion(key.path, text, key.start, f"{entry}\n{lead}"),
        insertion(key.path, text, key.start, f"{entry}, "),
    ]
