"""From a keystroke to diagnostics over LSP, beside VS Code's JSON server and beside a server that does nothing."""

import os
import random
import statistics
import sys

from client import OURS, PULLING, Client
from editing import json_text
from timing import median_seconds, seconds

EMPTY_SERVER = """
from lsprotocol import types
from pygls.lsp.server import LanguageServer
server = LanguageServer("empty", "0")
@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def change(params):
    server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(params.text_document.uri, []))
server.start_io()
"""
EMPTY = [sys.executable, "-c", EMPTY_SERVER]


def run():
    text = json_text(100_000)
    work = "Keystroke to diagnostics in 100,000 lines of JSON"
    if peer := os.environ.get("JSON_LANGUAGE_SERVER"):
        # It waits half a second before it pushes, so pulling is what shows its own speed.
        ours, theirs = (keystroke(command, text, True, 20) for command in (OURS, [peer, "--stdio"]))
        yield f"{work}, pulled", ours, "VS Code's JSON server", theirs
    empty = keystroke(EMPTY, '[\n"id"\n]', False, 200, reports=False)
    yield f"{work}, pushed", keystroke(OURS, text, False, 200), "An empty pygls handler, on 3 lines", empty
    for name in ("json", "lua", "pas"):
        ours, theirs = median_seconds(5, launch, OURS, name), median_seconds(5, launch, EMPTY, name)
        yield f"From launch to the first diagnostics of a .{name} file", ours, "An empty pygls server", theirs


def launch(command, extension):
    with Client(command, {}) as client:
        client.open(f"file:///benchmark.{extension}", "", "")
        client.edit((0, 0), (0, 0), "?")
        client.pushed()


def keystroke(command, text, pulls, rounds, reports=True):
    """The median time of making an error or mending it."""
    lines = [number for number, line in enumerate(text.splitlines()) if '"id"' in line]
    with Client(command, PULLING if pulls else {}) as client:

        def diagnostics():
            return client.ask_about_file("diagnostic")["items"] if pulls else client.pushed()["diagnostics"]

        def press(line, removed, typed):
            client.edit((line, 0), (line, removed), typed)
            assert bool(diagnostics()) == bool(typed and reports)

        client.open("file:///benchmark.json", "json", text)
        assert not (reports and diagnostics())
        places = random.Random(0).choices(lines, k=rounds)
        return statistics.median(seconds(press, line, *edit) for line in places for edit in ((0, ":"), (1, "")))
