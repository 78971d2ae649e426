"""A server that is sent what no tidy client would send."""

import os
import random
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from grammar_engine import load_language
from support import slow_but_first
from support.raw_editor import CONFIGURATION, PATIENCE, Raw

needs_proc = pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="finds processes through /proc")


@pytest.fixture
def start(tmp_path):
    with ExitStack() as servers:
        yield lambda **params: servers.enter_context(Raw(tmp_path)).initialize(**params)


def test_a_byte_order_mark_in_a_whole_new_text_is_no_error(start):
    server = start()
    server.open("a.json", "\ufeff[1]")
    document = {"uri": server.uri("a.json"), "version": 1}
    server.tell("textDocument/didChange", {"textDocument": document, "contentChanges": [{"text": "\ufeff[2]"}]})
    assert server.tokens("a.json") == ["[", "2", "]"]
    server.end()


def test_malformed_messages_are_answered_and_survived(start):
    server = start()
    server.open("a.json", "[1]")
    before_the_start = {"textDocument": {"uri": server.uri("a.json")}, "position": {"line": -1, "character": 0}}
    for message, code in [
        (b"{", -32700),
        (b"[" * 100_000, -32700),
        (b"[1]", -32600),
        (b'{"id": 1, "method": "shutdown"}', -32600),
        ({"id": 2}, -32600),
        ({"id": 3, "method": 4}, -32600),
        ({"id": 4, "method": "initialize", "params": {"capabilities": {}}}, -32600),
        ({"id": 5, "method": "$/unknown"}, -32601),
        ({"id": 6, "method": "textDocument/hover", "params": {"textDocument": 1}}, -32602),
        ({"id": 7, "method": "parsewright/syntaxTree", "params": {}}, -32602),
        ({"id": 8, "method": "parsewright/attachment", "params": {"textDocument": {"uri": 1}}}, -32602),
        ({"id": 9, "method": "parsewright/syntaxTree", "params": before_the_start}, -32602),
    ]:
        server.send(message)
        assert server.wait(lambda each: "error" in each)["error"]["code"] == code, message
    server.write(b"no header\r\n\r\nContent-Length: x\r\n\r\n")
    server.write(b"content-type: text\ncontent-length: 35\n\n" + b'{"jsonrpc":"2.0","method":"$/idle"}')
    server.send({"id": 99, "result": None}, {"method": "textDocument/didChange", "params": None})
    server.send(server.change("closed.json", 1, (0, 0), (0, 1), "x"))
    assert server.tokens("a.json") == ["[", "1", "]"]
    server.end()


def test_positions_that_do_not_exist_and_untitled_buffers(start):
    server = start()
    server.open("untitled:one", '["😀"\n', "json")
    server.send(
        server.change("untitled:one", 1, (0, 3), (0, 3), "a"),
        server.change("untitled:one", 2, (0, 99), (0, 99), ",1"),
        server.change("untitled:one", 3, (99, 0), (999, 5), "]"),
    )
    assert server.tokens("untitled:one") == ["[", '"a😀"', ",", "1", "]"]
    server.open("untitled:two", "%%\ne: e '+' e | 'n';", "bison")
    server.expect("untitled:two", "shift-reduce")
    server.end()


def test_two_spellings_of_one_file_keep_their_own_texts(start):
    server = start()
    other = server.uri("a.json").replace("a.json", "%61.json")
    server.open("a.json", "[]")
    server.open(other, "[")
    server.expect(other, "syntax")
    server.send(server.change("a.json", 1, (0, 1), (0, 1), "1"))
    assert server.expect("a.json")["version"] == 1


def test_lines_may_end_in_a_bare_return(start, tmp_path):
    (tmp_path / "parsewright.toml").write_text(CONFIGURATION)
    (tmp_path / "calc.lark").write_text('start: "a"*\n%ignore /#[^\\n]*/\n%ignore /\\s/')
    server = start()
    server.open("x.calc", "a # note\rb")
    assert server.expect("x.calc", "syntax")["diagnostics"][0]["range"]["start"] == {"line": 1, "character": 0}


@pytest.mark.slow
def test_a_burst_of_edits_never_gets_the_errors_of_another_version(start):
    server, chance, language = start(), random.Random(3), load_language("json")
    texts, changes = ["[1, 2, 3]"], []
    for version in range(1, 1001):
        place, typed = chance.randrange(len(texts[-1])), chance.choice(["", "1", ",", "[]"])
        shrinks = len(texts[-1]) > 20 or (not typed and len(texts[-1]) > 5)
        end = place + 1 + len(typed) if shrinks else place
        texts.append(texts[-1][:place] + typed + texts[-1][end:])
        changes.append(server.change("a.json", version, (0, place), (0, end), typed))
    server.open("a.json", texts[0])
    for first in range(0, 1000, 100):
        server.send(*changes[first : first + 100])
    version = -1
    while version < 1000:
        params = server.wait(lambda message: "params" in message)["params"]
        assert params["version"] > version
        version = params["version"]
        expected = [(each.start, each.message) for each in language.open(texts[version]).errors]
        assert [(each["range"]["start"]["character"], each["message"]) for each in params["diagnostics"]] == expected
    assert "".join(server.tokens("a.json")).replace(" ", "") == texts[-1].replace(" ", "")


@pytest.mark.slow
def test_folders_keep_their_own_languages_and_a_grammar_may_go_and_return(start, tmp_path):
    for name in "ab":
        (tmp_path / name).mkdir()
        (tmp_path / name / "parsewright.toml").write_text(CONFIGURATION)
        (tmp_path / name / "calc.lark").write_text(f'start: "{name}"')
    server = start(workspaceFolders=[{"uri": (tmp_path / name).as_uri(), "name": name} for name in "ab"])
    server.open("a/x.calc", "a")
    server.expect("a/x.calc")
    server.open("b/x.calc", "a")
    server.expect("b/x.calc", "syntax")
    (tmp_path / "a/calc.lark").rename(tmp_path / "a/other.lark")
    assert "cannot find the grammar" in str(server.expect("a/parsewright.toml", "configuration"))
    server.send(server.change("a/x.calc", 1, (0, 0), (0, 1), "c"))
    server.expect("a/x.calc", "syntax")
    (tmp_path / "a/calc.lark").write_text('start: "c"')
    server.expect("a/x.calc")
    server.end()


def test_nothing_in_the_workspace_runs(start, tmp_path):
    for name in ("sitecustomize", "json", "regex", "lark", "pygls", "parsewright", "grammar_engine"):
        (tmp_path / f"{name}.py").write_text("open('ran', 'w')")
    server = start(rootUri=tmp_path.as_uri())
    server.open("g.lark", "start: WS_INLINE x\n%import unicode.WS_INLINE")
    server.wait(lambda message: "undefined" in str(message))
    server.end()
    assert not (tmp_path / "ran").exists()


def is_gone(process):
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        try:
            if Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2].startswith("Z"):
                return True
        except OSError:
            return True
        time.sleep(0.02)
    return False


@needs_proc
@pytest.mark.parametrize("how", slow_but_first(["exit", "closed input", "editor ends", "killed"]))
def test_no_process_is_left(start, how):
    editor = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    server = start(processId=editor.pid)
    number = server.process.pid
    server.open("g.bnf", "S -> a")
    server.expect("g.bnf")
    server.ask("textDocument/documentSymbol", {"textDocument": {"uri": server.uri("g.bnf")}})
    workers = Path(f"/proc/{number}/task/{number}/children").read_text().split()
    server.send(server.change("g.bnf", 1, (0, 6), (0, 6), " S | b"))
    if how == "exit":
        server.end()
    elif how == "closed input":
        server.process.stdin.close()
    elif how == "killed":
        os.kill(number, signal.SIGKILL)
    else:
        editor.communicate(b"\n")
    assert len(workers) == 2
    assert all(is_gone(process) for process in (number, *workers))
    assert server.process.stderr.read() == b""
    editor.kill()
    editor.wait()
