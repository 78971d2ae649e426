"""The other grammars in a workspace that use a symbol."""

import contextlib
import os
import time
from collections.abc import Iterator, Sequence

from grammar_engine.authoring.subject import Subject
from grammar_engine.config.project import Project
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.grammar.index import Symbol
from grammar_engine.readers import is_grammar_path
from grammar_engine.readers.dialects import dialect_of
from grammar_engine.readers.files import Files

_OTHER_PEOPLES = ("node_modules", "site-packages", "__pycache__")
# Editors ask for occurrences whenever the cursor rests.
_LISTING_SECONDS = 5.0
_listings: dict[str, tuple[float, list[str]]] = {}


def can_be_imported(subject: Subject, symbol: Symbol) -> bool:
    meaning = subject.index.meanings[symbol]
    return dialect_of(subject.path).has_imports and meaning.kind in ("rule", "terminal") and not meaning.fixed_because


def importers(subject: Subject, symbol: Symbol, folders: Sequence[str], may_be_stale: bool = False) -> list[Subject]:
    """Looks in the folders, beside the grammar and among the unsaved texts."""
    if not can_be_imported(subject, symbol):
        return []
    files = Files(subject.unsaved)
    project = Project(files)
    paths = [*subject.unsaved, *files.paths_in(os.path.dirname(subject.path))]
    paths += [path for folder in folders for path in _grammars_under(folder, may_be_stale)]
    seen = {os.path.realpath(subject.path)}
    found = []
    for path in filter(is_grammar_path, paths):
        if dialect_of(path) is not dialect_of(subject.path) or os.path.realpath(path) in seen:
            continue
        seen.add(os.path.realpath(path))
        if files.exists(path) and symbol.name in subject.text(path):
            with contextlib.suppress(GrammarError):
                other = Subject(project.grammar(path), subject.unsaved)
                if symbol in other.index.meanings:
                    found.append(other)
    return found


def _grammars_under(folder: str, may_be_stale: bool) -> list[str]:
    if not may_be_stale or folder not in _listings or time.monotonic() - _listings[folder][0] > _LISTING_SECONDS:
        paths = list(_walk(folder))
        _listings[folder] = time.monotonic(), paths
    return _listings[folder][1]


def _walk(folder: str) -> Iterator[str]:
    pending = [folder]
    while pending:
        with contextlib.suppress(OSError), os.scandir(pending.pop()) as entries:
            for entry in sorted(entries, key=lambda entry: entry.name):
                if not entry.is_dir(follow_symlinks=False):
                    if is_grammar_path(entry.name):
                        yield entry.path
                elif not entry.name.startswith(".") and entry.name not in _OTHER_PEOPLES:
                    pending.append(entry.path)
