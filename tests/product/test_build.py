"""A build is compiled in all its hot modules or in none, and its folders stay small."""

import subprocess
from importlib import import_module
from pathlib import Path

from grammar_engine.hot_modules import hot_modules
from support import ROOT
from support.raw_editor import COMMAND


def test_every_hot_module_is_as_compiled_as_the_version_says():
    version = subprocess.run([COMMAND, "--version"], capture_output=True, text=True, check=True).stdout
    names = [
        ".".join(Path(path).relative_to(ROOT).with_suffix("").parts) for path in hot_modules(ROOT / "grammar_engine")
    ]
    assert {"grammar_engine.syntax.ll.parser", "grammar_engine.syntax.lr.parser"} < set(names)
    pure = [name for name in names if import_module(name).__file__.endswith(".py")]
    assert pure == ([] if "compiled" in version else names)


def test_no_hot_module_counts_on_cached_property():
    """In a compiled class it would compute its value again on each use."""
    assert [path for path in hot_modules(ROOT / "grammar_engine") if "cached_property" in Path(path).read_text()] == []


def test_no_source_folder_is_a_heap():
    folders = [path.parent for top in ("grammar_engine", "server") for path in (ROOT / top).rglob("__init__.py")]
    assert [folder for folder in folders if len(list(folder.glob("[!_]*.py"))) > 15] == []
