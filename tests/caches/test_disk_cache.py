import os

import pytest

from grammar_engine import load_language, loading
from grammar_engine.caches import disk as disk_cache
from grammar_engine.caches.disk import DiskCache, install_stamp
from grammar_engine.loading import blueprint_of, cached_blueprint_of
from parsewright.cli import main
from support import LUA_SAMPLE, analysis_of

RIGHT_LIST = "%%\ns: e ';' s | %empty;\ne: e '+' 'x' | 'x';"
GRAMMARS = {
    "ll": ('start: (a | "b")*\na: "(" start ")" "!"?', ".lark"),
    "turned list": (RIGHT_LIST, ".y"),
    "precedence": ("%left '+'\n%nonassoc '<'\n%%\ne: e '+' e | e '<' e | 'x';", ".y"),
    "dangling": ("grammar main; s: s 'y' | 'if' s ('else' s)? 'z' | 'x';", ".g4"),
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PARSEWRIGHT_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(loading, "MIN_PRODUCTIONS_CACHED", 0)
    return tmp_path / "cache"


@pytest.fixture
def builds(folder, monkeypatch):
    calls, build = [], loading._parser_tables
    monkeypatch.setattr(loading, "_parser_tables", lambda *arguments: calls.append(1) or build(*arguments))
    return calls


def load(text=RIGHT_LIST, **settings):
    return cached_blueprint_of(analysis_of(text, ".y", **settings))


@pytest.mark.parametrize("engine", [None, "lr"])
@pytest.mark.parametrize("name", GRAMMARS)
def test_cached_equals_fresh_even_after_a_comment(name, engine, builds):
    text, extension = GRAMMARS[name]
    cached_blueprint_of(analysis_of(text, extension), engine)
    cached = cached_blueprint_of(analysis_of(f"// moved\n{text}", extension), engine)
    is_adaptive = extension == ".g4" and engine is None  # That parser has no tables to build.
    assert len(builds) == (0 if is_adaptive else 1)
    assert cached == blueprint_of(analysis_of(f"// moved\n{text}", extension), engine)


def test_the_library_and_the_commands_share_it_but_analyze_does_not(folder, builds, tmp_path):
    (tmp_path / "g.y").write_text(RIGHT_LIST)
    (tmp_path / "a.lua").write_text(LUA_SAMPLE)
    assert main(["analyze", str(tmp_path / "g.y")]) == 0 and not folder.exists()
    assert load_language("lua").open(LUA_SAMPLE).dump() == load_language("lua").open(LUA_SAMPLE).dump()
    assert main(["check", str(tmp_path / "a.lua")]) == 0
    assert len(builds) == 1


def test_another_grammar_setting_or_install_misses(builds, monkeypatch):
    load()
    load(RIGHT_LIST.replace("e '+' 'x'", "'x' '+' e"))
    load("%left '+'\n" + RIGHT_LIST)
    load(start="e")
    monkeypatch.setattr(disk_cache, "_STAMP", "another")
    load()
    assert len(builds) == 5


def test_the_stamp_follows_the_modules(tmp_path):
    (tmp_path / "a.py").write_text("x = 1")
    before = install_stamp(str(tmp_path))
    (tmp_path / "a.py").write_text("x = 12")
    assert install_stamp(str(tmp_path)) != before


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data[:50] + bytes([data[50] ^ 1]) + data[51:]]
)
def test_a_damaged_entry_is_rebuilt_in_silence(damage, folder, builds, capfd):
    fresh = load()
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert load() == fresh == load()
    assert len(builds) == 2 and capfd.readouterr() == ("", "")


@pytest.mark.parametrize("data", [7, ["lr", 1, 2, 3, 4, 5], ["ll", [[], [[0, 0]]], [], [], [], [], []]])
def test_an_entry_of_another_layout_is_rebuilt(data, folder):
    analysis = analysis_of(RIGHT_LIST, ".y")
    DiskCache(str(folder)).write(f"{analysis.fingerprint.digest} None", data)
    assert load() == blueprint_of(analysis)
    assert len(os.listdir(folder)) == 1


def test_a_cache_that_cannot_be_used_is_ignored(folder):
    fresh = load()
    (entry,) = folder.iterdir()
    entry.unlink()
    entry.mkdir()
    assert load() == fresh and list(folder.iterdir()) == [entry]
    entry.rmdir()
    folder.rmdir()
    folder.write_text("not a folder")
    assert load() == fresh


def test_it_can_be_turned_off(builds, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PARSEWRIGHT_CACHE", "off")
    assert load() == load()
    assert len(builds) == 2 and not os.listdir(tmp_path)


@pytest.mark.parametrize("limit", [("MAX_ENTRIES", 2), ("MAX_BYTES", 100)])
def test_the_least_used_entry_goes_and_other_files_stay(limit, tmp_path, monkeypatch):
    monkeypatch.setattr(disk_cache, *limit)
    (tmp_path / "notes").write_text("mine" * 100)
    cache = DiskCache(str(tmp_path))
    cache.write("a", 1)
    cache.write("b", 2)
    for entry in tmp_path.iterdir():
        os.utime(entry, (1, 1))
    cache.read("a")
    cache.write("c", 3)
    assert [cache.read(key) for key in "abc"] == [1, None, 3] and (tmp_path / "notes").exists()
