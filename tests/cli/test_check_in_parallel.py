import io
import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from parsewright.cli import main
from parsewright.cli.checking import pool as checkers
from parsewright.cli.commands import check

FILES = {
    "a.json": "[1 2]",
    "b.lua": "if x then",
    "c.y": "%%\ne: e '+' e | 'x';",
    "d.json": "[]",
    "one/parsewright.toml": "[languages.it]\ngrammar = 'g.bnf'\nfiles = ['*.it']\nwrong = 1",
    "one/g.bnf": "S -> A | B\nA -> x\nB -> x",
    "one/a.it": "x",
    "two/parsewright.toml": "[languages.it]\ngrammar = 'g.lark'\nfiles = ['*.it']",
    "two/g.lark": "start: missing",
    "two/a.it": "x",
    "two/b.it": "y",
    "pickle.py": "open('imported', 'w')",
}
ON_TWO_CORES = """import sys
from parsewright.cli.checking import pool as checkers
from parsewright.cli import main
checkers.core_count = lambda: 2
checkers.MIN_SECONDS_A_PROCESS, checkers._SECONDS_A_BATCH = 1e-9, 0
sys.exit(main())"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Also counts the files that the command checked by itself."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    check_file = check.check_file

    def run(cores, *arguments, is_eager=True):
        own = []
        monkeypatch.setattr(check, "check_file", lambda *given: own.append(1) or check_file(*given))
        monkeypatch.setattr(checkers, "core_count", lambda: cores)
        if is_eager:
            monkeypatch.setattr(checkers, "MIN_SECONDS_A_PROCESS", 1e-9)
            monkeypatch.setattr(checkers, "_SECONDS_A_BATCH", 0)
        return (main(["check", *arguments]), *capsys.readouterr()), len(own)

    return run


@pytest.mark.parametrize("arguments", [["."], ["two/b.it", "one/a.it", "./a.json", "--format", "json"]])
def test_the_output_is_that_of_one_process(arguments, run):
    alone, _ = run(1, *arguments)
    assert alone[0] == 1 and "wrong" in alone[1] and "missing" in alone[1]
    assert run(2, *arguments) == (alone, 0)
    assert not os.path.exists("imported")


def test_so_is_a_failure(run):
    alone, _ = run(1, "a.json", "./pickle.py", "d.json")
    assert alone[0] == 2 and run(2, "a.json", "./pickle.py", "d.json") == (alone, 1)


def test_the_files_of_a_process_that_dies_are_still_checked(run, monkeypatch):
    monkeypatch.setattr(checkers, "_COMMAND", ("-P", "-c", "raise SystemExit(1)"))
    assert run(2, ".") == run(1, ".")


def test_little_work_starts_no_process(run):
    assert run(8, ".", is_eager=False)[1] == len(FILES) - 1


def test_progress_shows_only_on_a_terminal_and_is_wiped(run, monkeypatch):
    (_, _, totals), _ = run(1, "a.json", "d.json")
    assert totals == "2 files checked: 1 error, 0 warnings\n"
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal)
    run(1, "a.json", "d.json")
    *_, line, wipe, last = terminal.getvalue().split("\r")
    assert line.endswith("1 of 2 files") and wipe.startswith(" " * len(line)) and last == totals


def start(folder):
    command = [sys.executable, "-P", "-c", ON_TWO_CORES, "check", str(folder)]
    # A shell makes its background jobs ignore Ctrl-C, and their children inherit that.
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, start_new_session=True, preexec_fn=heed_ctrl_c, **pipes)


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="finds the processes through /proc")
def test_ctrl_c_leaves_no_process_and_no_traceback(tmp_path):
    for number in range(20):
        (tmp_path / f"{number}.lua").write_text("x = 1\n" * 200_000)
    with start(tmp_path) as process:
        while process.poll() is None and len(os.listdir(f"/proc/{process.pid}/task")) < 3:
            time.sleep(0.01)
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate() == (b"", b"") and process.returncode == 130
    assert len(children) == 2 and not any(os.path.exists(f"/proc/{child}") for child in children)


@pytest.mark.skipif(sys.platform == "win32", reason="a closed pipe gives another error there")
def test_a_closed_pipe_leaves_no_traceback(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.json").write_text("[1 2]")
    with start(tmp_path) as process:
        process.stdout.close()
        assert b"Traceback" not in process.stderr.read() and process.wait() == 141
