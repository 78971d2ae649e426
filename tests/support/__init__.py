"""What several test files need."""

import json
import os
import subprocess
import sys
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
CORPUS = Path(os.environ.get("PARSEWRIGHT_CORPUS") or Path.home() / ".cache" / "parsewright-corpus")
MANIFEST = {entry["id"]: entry for entry in json.loads((ROOT / "corpus" / "manifest.json").read_text())}
_LARGE_ENTRIES = {
    "bison-gnucobol",
    "bison-pgpool-postgresql",
    "lark-gdscript",
    "lark-hcl2",
    "lark-python",
    "lua-nmap-common",
}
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


def lacking(reason):
    """Ends a test that needs a program or file which is not here. CI installs them all, so there it fails."""
    __tracebackhide__ = True
    if os.environ.get("PARSEWRIGHT_REQUIRE_TOOLS") == "1":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def shared_file(name):
    """No package has these, so CI cannot install them, and may skip them too."""
    if not (SHARED / name).exists():
        pytest.skip(f"other people's test files are not in this repository: {name} is absent")
    return SHARED / name


def slow_but_first(values):
    """Values for one parameter. `make test` tries the first, and `make test-long` the rest."""
    first, *rest = values
    return [first, *(pytest.param(value, marks=pytest.mark.slow) for value in rest)]


def corpus_entries(prefix):
    chosen = [
        pytest.param(entry, id=name, marks=[pytest.mark.slow] if name in _LARGE_ENTRIES else [])
        for name, entry in MANIFEST.items()
        if name.startswith(prefix)
    ]
    assert chosen, f"no entry of the corpus starts with {prefix}"
    return chosen


def corpus_entry(name):
    return MANIFEST[name]


def corpus_files(entry):
    folder = CORPUS / entry["id"]
    if not folder.is_dir():
        lacking("needs the corpus, which `corpus/get` downloads")
    return [path for pattern in entry["files"] for path in sorted(folder.glob(pattern)) if path.is_file()]


def run_tool(*command, **options):
    """For the programs that we compare with."""
    try:
        return subprocess.run(command, capture_output=True, text=True, check=False, **options)
    except FileNotFoundError:
        lacking(f"{command[0]} is not installed")
