"""Clients that bend the protocol: capabilities of the wrong shape, and null for what is absent."""

import copy
import json
from importlib.resources import files

import pytest
from lsprotocol import types

from parsewright.lsp.wire.enumerations import tolerant_converter
from parsewright.lsp.wire.leniency import Leniency
from support.raw_editor import Raw

REAL_CLIENTS = sorted(path for path in (files("pytest_lsp") / "clients").iterdir() if path.name.endswith(".json"))
WRONG_VALUES = [None, True, -1, 2**40, 1.5, "text", [], [None, {}, [1]], {}, {"valueSet": 1}]


@pytest.fixture
def raw(tmp_path):
    with Raw(tmp_path) as raw:
        yield raw


def capabilities_of(client):
    return json.loads(client.read_text(encoding="utf-8"))["capabilities"]


def taken(params, converter):
    return converter.structure(Leniency().mended("initialize", copy.deepcopy(params)), types.InitializeParams)


def members(table):
    for key, value in list(table.items()):
        yield table, key
        if isinstance(value, dict):
            yield from members(value)


def test_real_clients_lose_no_capability():
    converter = tolerant_converter()
    assert REAL_CLIENTS
    for client in REAL_CLIENTS:
        params = {"capabilities": capabilities_of(client)}
        if client.name == "neovim_v0.9.1.json":
            del params["capabilities"]["textDocument"]["callHierarchy"]  # It writes this one as a list.
        assert taken(params, converter) == converter.structure(params, types.InitializeParams), client.name


def test_any_one_member_may_be_wrong_and_costs_no_other_part():
    converter = tolerant_converter()
    client = next(path for path in reversed(REAL_CLIENTS) if path.name.startswith("neovim"))
    params = {"processId": 1, "clientInfo": {"name": "a"}, "trace": "off", "rootUri": "file:///w"}
    params |= {"workspaceFolders": [], "capabilities": capabilities_of(client)}
    sound = taken(params, converter).capabilities
    for table, key in members(params):
        right = table[key]
        for table[key] in WRONG_VALUES:
            found = taken(params, converter).capabilities
            assert key == "capabilities" or found.workspace == sound.workspace or found.window == sound.window
        table[key] = right


def test_a_malformed_capability_is_ignored_and_its_neighbours_hold(raw):
    features = {
        "publishDiagnostics": {"tagSupport": True, "relatedInformation": True},
        "completion": {"completionItem": {"snippetSupport": "false", "tagSupport": True}},
        "foldingRange": {"rangeLimit": -1},
        "hover": [],
    }
    raw.initialize(capabilities={"textDocument": features, "general": {"positionEncodings": [8, "utf-8"]}}, trace=1)
    assert raw.capabilities["positionEncoding"] == "utf-8"
    raw.open("a.lark", 'start: "a"\nidle: "b"\n')
    assert not any("tags" in found for found in raw.expect("a.lark", "unused")["diagnostics"])
    raw.open("a.lua", "whi")
    assert {item["insertTextFormat"] for item in items_of(raw.about("a.lua", "completion", 0, 3))} == {1}
    raw.end()


def items_of(completions):
    return completions["items"] if isinstance(completions, dict) else completions


@pytest.mark.parametrize("capabilities", [None, []])
def test_a_client_may_have_no_capabilities(raw, capabilities):
    assert raw.initialize(capabilities=capabilities).capabilities["hoverProvider"]
    raw.end()


def test_null_in_a_change_means_absent(raw):
    def change(version, **change):
        document = {"uri": raw.uri("a.json"), "version": version}
        raw.tell("textDocument/didChange", {"textDocument": document, "contentChanges": [change]})

    raw.initialize().open("a.json", "[1]", language=None)
    change(1, range=None, rangeLength=None, text="[2]")
    assert raw.tokens("a.json") == ["[", "2", "]"]
    place = raw.place("a.json", 0, 1)["range"]
    change(7, range=place, rangeLength=None, text="3")
    assert raw.tokens("a.json") == ["[", "32", "]"]
    change(None, range=place, text=",")
    assert raw.expect("a.json", "syntax")["version"] == 8
    change(9, range=None, text=None)
    assert raw.tokens("a.json")[-2:] == ["32", "]"]
    raw.end()


def test_null_in_a_request_means_absent_too(raw):
    raw.initialize().open("a.lua", "local abc = 1 print(abc)")
    context = {"diagnostics": [], "only": None, "triggerKind": None}
    assert raw.about("a.lua", "codeAction", context=context, workDoneToken=None) == []
    renaming = raw.ask("textDocument/rename", {**raw.place("a.lua", 0, 7), "newName": None})
    assert renaming["error"]["code"] == -32602
    raw.end()
