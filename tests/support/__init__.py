"""What several test files need."""

import json
import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from grammar_engine.analysis import Analysis
from grammar_engine.config.project import Project
from grammar_engine.grammar.settings import Settings
from grammar_engine.loading import blueprint_of
from grammar_engine.readers.files import Files
from grammar_engine.syntax.language import Language

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
SHARED = ROOT.parent / "shared"
LUA_SAMPLE = (ROOT / "examples" / "queue.lua").read_text()
PASCAL_SAMPLE = (ROOT / "examples" / "primes.pas").read_text()


def analysis_of(text, extension=".lark", others=None, **settings):
    texts = {f"/grammars/{name}": content for name, content in {f"main{extension}": text, **(others or {})}.items()}
    return Analysis(f"/grammars/main{extension}", Settings(**settings), Files(texts))


def language_of(text, extension=".lark", others=None, engine=None, **settings):
    return Language(blueprint_of(analysis_of(text, extension, others, **settings), engine))


def configured(folder, grammar, **settings):
    """The analysis of a grammar file under a configuration, whose values are given in TOML."""
    lines = "".join(f"{key} = {value}\n" for key, value in settings.items())
    project = Project(Files({f"{folder}/parsewright.toml": f"[languages.it]\ngrammar = '{grammar}'\n{lines}"}))
    choice = project.language_named("it", f"{folder}/source")
    assert not project.configurations[0].diagnostics
    return Analysis(choice.path, choice.settings, project.files)


def marked(analysis, diagnostics=None):
    """The code of each diagnostic, with the text under it."""
    found = analysis.diagnostics if diagnostics is None else diagnostics
    return [(each.code, analysis.grammar.text_at(each.span)) for each in found]


def lines_run(work, package=""):
    """A measure of work that is the same on every machine. Compiled code does not count."""
    count = 0

    def trace(frame, *_):
        nonlocal count
        is_counted = frame.f_globals.get("__name__", "").startswith(package)
        count += is_counted
        return trace if is_counted else None

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        work()
    finally:
        sys.settrace(previous)
    return count


def shared_file(name):
    if not (SHARED / name).exists():
        pytest.skip(f"other people's test files are not in this repository: {name} is absent")
    return SHARED / name


def corpus_entries(prefix):
    manifest = SHARED / "corpus" / "manifest.json"
    entries = json.loads(manifest.read_text()) if manifest.exists() else []
    chosen = [pytest.param(entry, id=entry["id"]) for entry in entries if entry["id"].startswith(prefix)]
    return chosen or [pytest.param(None, marks=pytest.mark.skip(reason="the corpus's manifest is absent"))]


def corpus_entry(name):
    entries = [entry.values[0] for entry in corpus_entries(name)]
    return next((entry for entry in entries if entry and entry["id"] == name), None) or pytest.skip("no corpus")


def corpus_files(entry):
    folder = _corpus_folder() / entry["id"]
    if not folder.is_dir():
        pytest.skip(f"the corpus lacks {entry['id']}; its `get` script downloads it")
    return [path for pattern in entry["files"] for path in sorted(folder.glob(pattern)) if path.is_file()]


@cache
def _corpus_folder():
    return Path(os.environ.get("PARSEWRIGHT_CORPUS") or Path.home() / ".cache" / "parsewright-corpus")


def run_tool(*command, **options):
    """For the programs that we compare with."""
    try:
        return subprocess.run(command, capture_output=True, text=True, check=False, **options)
    except FileNotFoundError:
        pytest.skip(f"{command[0]} is not installed")
