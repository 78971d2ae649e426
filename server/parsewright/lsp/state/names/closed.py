"""The source files that are not open: which there are, and their names."""

import errno
import os
from collections.abc import Iterator
from pathlib import PurePath

from grammar_engine.config.project import GrammarChoice, Project
from grammar_engine.editing.names.units import Unit
from grammar_engine.editing.survey import Survey, conventions_of
from grammar_engine.readers.files import DOS_END, Files, with_line_feeds
from grammar_engine.syntax.language import Document, Language
from grammar_engine.syntax.text import Measure, Text
from grammar_engine.syntax.tree import MAX_TEXT_LENGTH
from parsewright.lsp.state.attachment import is_input
from parsewright.lsp.wire.pacing import paced
from parsewright.sources import is_foreign_folder

_STEPS_BETWEEN_PAUSES = 200
_SHORT_TEXT = 20_000


def sources_under(folder: str, project: Project) -> Iterator[tuple[str, GrammarChoice] | None]:
    """Those in a language of the user's own that has names, with None for a pause."""
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not is_foreign_folder(os.path.join(parent, name), project))
        yield None
        for path in (os.path.join(parent, name) for name in sorted(names) if not name.startswith(".")):
            choice = None if is_input(path) else project.language_of(path)
            is_wanted = choice and not choice.is_bundled and not project.leaves_alone(path) and os.path.isfile(path)
            yield (path, choice) if choice and is_wanted else None


def sources_beside(paths: list[str], root: str, project: Project) -> Iterator[str | None]:
    """For files in a folder that is hidden, excluded or has its own configuration: all there with their extension."""
    places = {(top, os.path.splitext(path)[1]) for path in paths if (top := _folder_apart(path, root, project))}
    for top, extension in sorted(places):
        for parent, _, names in os.walk(top):
            yield None
            found = (os.path.join(parent, name) for name in sorted(names) if os.path.splitext(name)[1] == extension)
            yield from filter(os.path.isfile, found)


def _folder_apart(path: str, root: str, project: Project) -> str | None:
    """The outermost one between a workspace and a file in it."""
    folder, configuration = root, project.configuration_for(os.path.join(root, "file"))
    for name in PurePath(os.path.relpath(path, root)).parts[:-1]:
        folder = os.path.join(folder, name)
        is_own = project.configuration_for(os.path.join(folder, "file")) is configuration
        if not is_own or is_foreign_folder(folder, project):
            return folder
    return None


def text_on_disk(path: str) -> str:
    """As an editor would show it. Raises OSError."""
    if os.path.getsize(path) > MAX_TEXT_LENGTH:
        raise OSError(errno.EFBIG, f"it is longer than the limit of {MAX_TEXT_LENGTH:,} characters")
    text = Files().read(path).text.rstrip(DOS_END)
    return text if "\n" in text else with_line_feeds(text)


async def unit_from(path: str, text: str, language: Language, measure: Measure) -> Unit:
    document, rules = Document(language, Text(text, measure), is_parsed_later=True), conventions_of(language).names
    await paced(document.parsing(_STEPS_BETWEEN_PAUSES))
    if len(text) <= _SHORT_TEXT:
        return Unit.of(path, document, rules)
    survey = Survey(document)
    await paced(survey.steps())
    unit = Unit(path, document, rules, survey.symbols)
    await paced(unit.steps())
    return unit
