"""Real Neovim with the plugin and the server. Each scenario is a Lua file in neovim/scenarios."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import lacking, slow_but_first

PLUGIN = Path(__file__).parents[2] / "editor_clients" / "neovim"
MANUAL = Path(__file__).parents[2] / "docs" / "editors.md"
DRIVER = Path(__file__).parent
SEARCH_PATH = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])

ON_RUNTIMEPATH = "vim.opt.runtimepath:append(vim.env.PLUGIN)"
# As under lazy.nvim, which turns Neovim's loading off and calls the `config` function of our recipe.
LOADED_BY_HAND = f'vim.o.loadplugins = false {ON_RUNTIMEPATH} vim.cmd.runtime("plugin/parsewright.lua")'


def version_of(program):
    banner = subprocess.run([program, "--version"], capture_output=True, text=True, timeout=30).stdout
    return tuple(int(number) for number in re.findall(r"\d+", banner)[:3])


@pytest.fixture(scope="module")
def neovim():
    program = os.environ.get("PARSEWRIGHT_NVIM") or shutil.which("nvim", path=SEARCH_PATH)
    if program is None:
        lacking("needs Neovim 0.11.2 or later, as `nvim` or named by PARSEWRIGHT_NVIM")
    if version_of(program) < (0, 11, 2):
        lacking(f"needs Neovim 0.11.2 or later, and {program} is older")
    return program


@pytest.fixture
def play(neovim, tmp_path):
    def play(scenario, init=ON_RUNTIMEPATH):
        workspace = tmp_path / "work space"
        workspace.mkdir()
        (tmp_path / "init.lua").write_text(init)
        folders = ["CONFIG_HOME", "CONFIG_DIRS", "DATA_HOME", "DATA_DIRS", "STATE_HOME", "CACHE_HOME"]
        environment = os.environ | {f"XDG_{name}": str(tmp_path / name.lower()) for name in folders}
        environment |= {"PATH": SEARCH_PATH, "PLUGIN": str(PLUGIN), "DRIVER": str(DRIVER), "SCENARIO": scenario}
        environment |= {"NVIM_APPNAME": "nvim"}
        outcome = subprocess.run(
            [neovim, "--headless", "-n", "-i", "NONE", "-u", tmp_path / "init.lua", "-S", DRIVER / "play.lua"],
            cwd=workspace,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=180,
        )
        assert (outcome.returncode, outcome.stdout) == (0, "passed"), outcome.stdout + outcome.stderr

    return play


@pytest.mark.parametrize("scenario", slow_but_first(sorted(path.stem for path in (DRIVER / "scenarios").glob("*.lua"))))
def test_scenario(play, scenario):
    play(f"scenarios/{scenario}")


@pytest.mark.slow
@pytest.mark.parametrize("language", ["lua", "machine"])
@pytest.mark.parametrize("completion", ["on_request", "as_you_type"])
def test_a_program_typed_at_a_persons_speed_arrives_as_typed(play, neovim, language, completion):
    if version_of(neovim) < (0, 12, 0):
        lacking("the typing tests are for Neovim 0.12 or later")
    recipe = re.search(r"```lua\n(vim\.o\.autocomplete[^`]*)```", MANUAL.read_text(encoding="utf-8"))[1]
    play(f"typing/{language}", init=f"{ON_RUNTIMEPATH}\n{recipe}" if completion == "as_you_type" else ON_RUNTIMEPATH)


def test_installs_as_a_native_package(play, tmp_path):
    packages = tmp_path / "data_home" / "nvim" / "site" / "pack" / "grammars" / "start"
    packages.mkdir(parents=True)
    (packages / "parsewright").symlink_to(PLUGIN)
    play("installed", init="")


def test_installs_from_a_subfolder_of_a_managers_clone(play):
    play("installed", init=LOADED_BY_HAND)


def test_stays_off_until_enabled(play):
    play("disabled", init=f"{ON_RUNTIMEPATH} vim.g.parsewright = {{ enable = false }}")
