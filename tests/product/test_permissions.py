"""Files that may not be read, and a cache that may not be written, in processes that the system really refuses."""

import os
import shutil
import subprocess
import sys

import pytest

from support.raw_editor import COMMAND, CONFIGURATION, PATIENCE, Raw

# Without these, root is held to the modes of its files as any owner is, and can still reach its own Python.
OVERRIDES = "-dac_override,-dac_read_search"
FILES = {
    "parsewright.toml": CONFIGURATION,
    "calc.lark": "start: item\n%import .items.item\n",
    "items.lark": 'item: "a"\n',
    "a.calc": "b",
    "a.lua": "x =",
}


@pytest.fixture(scope="module")
def launcher(tmp_path_factory):
    if sys.platform == "win32":
        pytest.skip("needs file modes")
    command = [] if os.geteuid() else ["setpriv", f"--bounding-set={OVERRIDES}", f"--inh-caps={OVERRIDES}"]
    secret = tmp_path_factory.mktemp("modes") / "secret"
    secret.touch(0)
    if command and not shutil.which("setpriv"):
        pytest.skip("root needs `setpriv` to give up its rights")
    if subprocess.run([*command, "test", "!", "-r", secret], capture_output=True).returncode:
        pytest.skip("no process here can be refused a file")
    return command


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "cache").mkdir(0o500)
    monkeypatch.setenv("PARSEWRIGHT_CACHE", str(tmp_path / "cache"))
    return tmp_path


def check(launcher, folder, name):
    outcome = subprocess.run([*launcher, COMMAND, "check", name], cwd=folder, capture_output=True, timeout=PATIENCE)
    return outcome.returncode, (outcome.stdout + outcome.stderr).decode()


def test_check_does_without_a_cache_that_it_may_not_write_or_read(launcher, folder):
    cache = folder / "cache"
    unwritable = check(launcher, folder, "a.lua")
    assert unwritable[0] == 1 and not list(cache.iterdir())
    cache.chmod(0o700)
    assert check(launcher, folder, "a.lua") == unwritable
    (entry,) = cache.iterdir()
    entry.chmod(0)
    cache.chmod(0o500)
    assert check(launcher, folder, "a.lua") == unwritable
    cache.chmod(0o700)


@pytest.mark.parametrize(
    ("name", "status"), [("a.calc", 2), ("calc.lark", 2), ("items.lark", 1), ("parsewright.toml", 1)]
)
def test_check_names_the_file_that_it_may_not_read(launcher, folder, name, status):
    (folder / name).chmod(0)
    found, output = check(launcher, folder, "a.calc")
    assert found == status and f"{name}: permission denied" in output and "Traceback" not in output


@pytest.mark.slow
def test_the_server_says_what_it_may_not_read_and_notices_when_it_may(launcher, folder):
    def refusal(name, code):
        return server.expect(name, code)["diagnostics"][0]["message"]

    for name in FILES:
        (folder / name).chmod(0)
    with Raw(folder, launcher) as server:
        server.initialize()
        answer = server.ask("textDocument/documentSymbol", server.place("a.lua", 0, 0))
        assert answer["error"]["message"].endswith("a.lua: permission denied")
        server.open("a.lua", FILES["a.lua"])
        server.expect("a.lua", "syntax")
        server.open("a.calc", FILES["a.calc"])
        assert "permission denied" in refusal("parsewright.toml", "configuration")
        (folder / "parsewright.toml").chmod(0o600)
        assert "calc.lark: permission denied" in refusal("a.calc", "not-checked")
        (folder / "calc.lark").chmod(0o600)
        assert "items.lark: permission denied" in refusal("calc.lark", "import")
        (folder / "items.lark").chmod(0o600)
        server.expect("a.calc", "syntax")
        server.end()
    assert not list((folder / "cache").iterdir())


@pytest.mark.parametrize("name", ["closed", "closed/b.lua"])
def test_check_names_a_file_in_a_folder_that_it_may_list_but_not_enter(launcher, folder, name):
    (folder / "closed").mkdir()
    (folder / "closed" / "b.lua").touch()
    (folder / "closed").chmod(0o400)
    status, output = check(launcher, folder, name)
    (folder / "closed").chmod(0o700)
    assert status == (1 if name == "closed" else 2) and "b.lua: permission denied" in output


def test_check_keeps_the_results_beside_a_file_or_folder_that_it_may_not_read(launcher, folder):
    (folder / "closed").mkdir(0)
    (folder / "a.calc").chmod(0)
    status, output = check(launcher, folder, ".")
    (folder / "closed").chmod(0o700)
    assert "a.calc: permission denied [unreadable]" in output and "closed: permission denied [unreadable]" in output
    assert status == 1 and "a.lua:1:" in output
