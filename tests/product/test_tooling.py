"""What the tests and the benchmarks say on a machine that lacks their programs."""

import os
import shutil
import subprocess
import sys

import pytest

from support import MANIFEST, ROOT, lacking, run_tool


@pytest.fixture
def run_bare(tmp_path):
    """Runs a command with no programs on its PATH, and an empty corpus."""

    def run(*command):
        environment = {"PATH": str(tmp_path / "bin"), "PARSEWRIGHT_CORPUS": str(tmp_path), "HOME": str(tmp_path)}
        environment["PIP_NO_INDEX"] = "1"  # Or pip would try the network.
        return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)

    return run


@pytest.mark.parametrize(("required", "outcome"), [("1", pytest.fail.Exception), ("", pytest.skip.Exception)])
def test_a_missing_program_fails_a_test_only_where_tools_are_required(monkeypatch, tmp_path, required, outcome):
    monkeypatch.setenv("PARSEWRIGHT_REQUIRE_TOOLS", required)
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception), match="bison is not installed") as raised:
        run_tool(tmp_path / "bison")
    assert raised.type is outcome


def test_the_corpus_script_names_what_it_cannot_fetch_and_keeps_what_is_there(run_bare, tmp_path):
    (tmp_path / "lua-penlight").mkdir()
    result = run_bare(sys.executable, "corpus/get", "lua-", "json-mdn")
    assert (result.returncode, result.stdout) == (1, f"{tmp_path}{os.linesep}")
    assert "no `apt-get`, which is needed to fetch lua-luarocks, lua-nmap-common." in result.stderr
    assert "no `npm`, which is needed to fetch json-mdn." in result.stderr
    assert "set PARSEWRIGHT_CORPUS" in result.stderr


def test_a_corpus_that_was_copied_from_elsewhere_needs_no_programs(run_bare, tmp_path):
    for name in MANIFEST:
        (tmp_path / name).mkdir()
    result = run_bare(sys.executable, "corpus/get")
    assert (result.returncode, result.stderr) == (0, "")


def test_the_corpus_script_refuses_an_unknown_entry(run_bare):
    result = run_bare(sys.executable, "corpus/get", "cobol")
    assert result.returncode == 2 and "no entry's id starts with cobol" in result.stderr


@pytest.mark.slow
def test_the_benchmarks_name_all_that_is_missing(run_bare, tmp_path):
    make = shutil.which("make") or lacking("make is not installed")
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "find").symlink_to(shutil.which("find"))
    result = run_bare(make, "bench-inputs", f"PYTHON={sys.executable}")
    assert result.returncode == 2
    assert all(f"`{program}`" in result.stderr for program in ("bison", "luac5.4", "npm", "apt-get"))
