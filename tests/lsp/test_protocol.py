"""What the LSP 3.17 specification asks of a server, most of all towards a client that declares little."""

import os
import sys
from pathlib import Path

import pytest
from lsprotocol import types

from grammar_engine.edits.answers import Edit
from grammar_engine.grammar.diagnostics import Span
from parsewright.lsp.features.hover import hover_contents
from parsewright.lsp.server import Server
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.locations import Locator, OutdatedError
from support.raw_editor import CONFIGURATION, PATIENCE, Raw

AMBIGUOUS = "%token N SPARE\n%%\ne: e '+' e | N ;\n"
PASCAL = "program p;\nconst c = 1;\ntype t = integer;\nbegin\n  x := \nend."
INDENT = 'indent = { newline = "_NL", indent = "_IN", dedent = "_OUT" }'
BLOCKS = """start: line+
line: NAME _NL | "if" NAME ":" _NL _IN line+ _OUT
NAME: /[a-z]/
_NL: /(\\n *)+/
%declare _IN _OUT
%ignore " "
"""
NO_DIAGNOSTICS = {"diagnostics": []}
FUTURE = 99
OLDER = {"textDocument": {"codeAction": {}, "publishDiagnostics": {}}}
NEWER = {
    "textDocument": {
        "completion": {
            "completionItemKind": {"valueSet": [*range(1, 26), FUTURE]},
            "completionItem": {"snippetSupport": True, "insertTextModeSupport": {"valueSet": [FUTURE]}},
        },
        "documentSymbol": {"symbolKind": {"valueSet": [*range(1, 27), FUTURE]}},
        "hover": {"contentFormat": ["html", "plaintext", "markdown"]},
        "publishDiagnostics": {"relatedInformation": True, "tagSupport": {"valueSet": [1, FUTURE]}},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
        "semanticTokens": {"requests": {}, "tokenTypes": ["macro"], "tokenModifiers": [], "formats": ["packed"]},
    }
}


def shared_server(**params):
    @pytest.fixture(scope="module")
    def fixture(tmp_path_factory):
        folder = tmp_path_factory.mktemp("50%25 #1")
        with Raw(folder) as server:
            yield server.initialize(workspaceFolders=[{"uri": folder.as_uri(), "name": ""}], **params)
            server.end()

    return fixture


bare = shared_server(capabilities=OLDER)
newer = shared_server(capabilities=NEWER, trace="compact")


def write(server, files):
    for name, text in files.items():
        (server.folder / name).parent.mkdir(exist_ok=True)
        (server.folder / name).write_text(text)


def next_answer(server):
    return server.wait(lambda message: "method" not in message)


@pytest.mark.parametrize("method", ["$/cancelRequest", "$/setTrace", "initialized", "textDocument/didSave"])
def test_a_notification_sent_as_a_request_gets_an_error(bare, method):
    assert bare.ask(method, {"id": 1, "value": "off"})["error"]["code"] == -32601


def test_an_id_is_an_integer_or_a_string(bare):
    bare.send({"method": "$/cancelRequest", "params": {"id": [1]}})
    bare.send({"id": [1], "method": "textDocument/hover", "params": bare.place("none", 0, 0)})
    answer = next_answer(bare)
    assert (answer["id"], answer["error"]["code"]) == (None, -32600)


def test_an_answer_is_never_answered_nor_taken_for_a_request_of_its_id(bare):
    bare.open("stray.bnf", "S -> a")
    request = {"id": 7, "method": "textDocument/hover", "params": bare.place("stray.bnf", 0, 0)}
    bare.send({"id": None, "error": {"code": -32700, "message": ""}}, request, {"id": 7, "result": None})
    answer = next_answer(bare)
    assert answer["id"] == 7 and answer["result"]


@pytest.mark.parametrize(("charset", "code"), [(b"latin1", -32700), (b"utf8", -32601), (b'"UTF-8"', -32601)])
def test_the_charset_is_utf8(bare, charset, code):
    body = b'{"jsonrpc":"2.0","id":1,"method":"$/none"}'
    bare.write(b"Content-Type: a/b; charset=%b\r\nContent-Length: %d\r\n\r\n%b" % (charset, len(body), body))
    answer = next_answer(bare)
    assert (answer["id"], answer["error"]["code"]) == (1, code)


def test_exit_needs_no_initialize_and_fails_without_a_shutdown(tmp_path):
    with Raw(tmp_path) as server:
        server.open("a.json", "[")
        server.tell("exit", None)
        assert server.process.wait(PATIENCE) == 1 and server.messages.empty()


def test_nothing_is_kept_of_a_notification():
    server, changes = Server(), []
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(lambda params: changes.append(params))
    protocol = server.protocol
    protocol.receive({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}})
    params = {"textDocument": {"uri": "file:///a", "version": 1}, "contentChanges": []}
    protocol.receive({"jsonrpc": "2.0", "method": types.TEXT_DOCUMENT_DID_CHANGE, "params": params})
    assert len(changes) == 1 and not protocol._request_futures


def test_unknown_values_of_enumerations_pass_and_come_back(newer):
    newer.open("future.json", "[1 2]")
    (shown,) = newer.expect("future.json", "syntax")["diagnostics"]
    shown |= {"severity": FUTURE, "tags": [FUTURE]}
    action, *_ = newer.about("future.json", "codeAction", context={"diagnostics": [shown], "triggerKind": FUTURE})
    assert action["diagnostics"] == [shown] and "isPreferred" not in action


def test_kinds_are_those_of_the_first_version_unless_the_client_knows_more(bare, newer):
    def kinds(server):
        server.open("kinds.pas", PASCAL)
        server.open("kinds.y", AMBIGUOUS)
        symbols = server.about("kinds.pas", "documentSymbol")
        lists = (server.about("kinds.pas", "completion", 4, 7), server.about("kinds.y", "completion", 2, 3))
        return {each["kind"] for each in symbols}, {item["kind"] for each in lists for item in each["items"]}

    assert all(max(each) <= 18 for each in kinds(bare))
    assert [{kind for kind in each if kind > 18} for each in kinds(newer)] == [{23}, {20, 21, 22, 24}]


def test_the_legend_has_only_types_that_the_client_knows(bare, newer):
    all_types, fewer = (each.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"] for each in (bare, newer))
    assert [pair for pair in zip(all_types, fewer, strict=True) if len(set(pair)) > 1] == [("decorator", "macro")]


def test_tags_and_related_information_go_only_to_a_client_that_takes_them(bare, newer):
    def keys(server):
        server.open("keys.y", AMBIGUOUS)
        return {key for each in server.expect("keys.y", "unused", "shift-reduce")["diagnostics"] for key in each}

    assert keys(newer) - keys(bare) == {"tags", "relatedInformation"}
    write(bare, {"faulty.lark": "\nword: missing\n"})
    bare.open("importer.lark", "start: word\n%import .faulty.word\n")
    (found,) = bare.expect("importer.lark", "undefined")["diagnostics"]
    assert found["message"].endswith("\nfaulty.lark:2: it is here")


def test_a_hover_is_in_the_first_format_that_we_share(bare, newer):
    for server in (bare, newer):
        server.open("hover.bnf", "S -> a")
    assert bare.about("hover.bnf", "hover")["contents"]["value"].startswith("```bnf\nS -> a\n```\n\n- **Nullable:** no")
    contents = newer.about("hover.bnf", "hover")["contents"]
    assert contents["kind"] == "plaintext" and contents["value"].startswith("S -> a\n\n- Nullable: no\n- FIRST: a\n")


def test_plain_text_keeps_what_looks_like_markup_in_code():
    markdown = '````lark\na: "**" "```"\n````\n\n- **FIRST:** `**`, `` ` ``, ` `'
    assert hover_contents(markdown, [types.MarkupKind.PlainText]).value == 'a: "**" "```"\n\n- FIRST: **, `,  '


def test_lines_of_a_snippet_are_not_indented_twice(bare, newer):
    def finish(server):
        write(server, {"blocks/parsewright.toml": CONFIGURATION + INDENT, "blocks/calc.lark": BLOCKS})
        server.open("blocks/a.calc", "if a:\n  if b ")
        server.about("blocks/a.calc", "foldingRange")
        item = server.about("blocks/a.calc", "completion", 1, 7)["items"][0]
        assert "insertTextMode" not in item
        return item["textEdit"]["newText"].splitlines()[1]

    assert (finish(bare), finish(newer)) == ("    line", "  ${1:line}")


def test_a_client_without_code_actions_gets_commands_if_it_can_apply_them(bare, tmp_path):
    bare.open("fix.json", "[1 2]")
    assert bare.capabilities["codeActionProvider"] is True
    assert bare.about("fix.json", "codeAction", context=NO_DIAGNOSTICS) == []
    assert bare.ask("workspace/executeCommand", {"command": "other"})["error"]["code"] == -32602
    with Raw(tmp_path) as server:
        server.initialize(capabilities=OLDER | {"workspace": {"applyEdit": True}}).open("fix.json", "[1 2]")
        command, *_ = server.about("fix.json", "codeAction", context=NO_DIAGNOSTICS)
        assert server.capabilities["executeCommandProvider"]["commands"] == [command["command"]]
        for is_applied in (False, True):
            server.send({"id": 1, "method": "workspace/executeCommand", "params": command})
            request = server.wait(lambda message: message.get("method") == "workspace/applyEdit")
            server.send({"id": request["id"], "result": {"applied": is_applied}})
            assert ("result" in next_answer(server)) == is_applied
        assert [edit["newText"] for edit in request["params"]["edit"]["changes"][server.uri("fix.json")]] == [","]
        server.send(server.change("fix.json", 1, (0, 0), (0, 0), " "))
        assert server.ask("workspace/executeCommand", command)["error"]["code"] == -32801
        server.end()


def test_a_script_that_declares_nothing_gets_whole_diagnostics_and_actions(tmp_path):
    with Raw(tmp_path) as server:
        server.initialize().open("script.y", AMBIGUOUS)
        diagnostics = server.expect("script.y", "unused", "shift-reduce")["diagnostics"]
        assert {"tags", "relatedInformation"} <= {key for each in diagnostics for key in each}
        server.open("script.json", "[1 2]")
        action, *_ = server.about("script.json", "codeAction", context=NO_DIAGNOSTICS)
        assert action["isPreferred"] and action["edit"]
        server.end()


def test_only_the_kinds_of_action_that_are_asked_for(newer):
    newer.open("only.y", AMBIGUOUS)
    newer.open("only.json", "[1 2]")
    for name, line in (("only.y", 2), ("only.json", 0)):
        contexts = ({**NO_DIAGNOSTICS, "only": [kind]} for kind in ("quickfix", "quick", "source"))
        assert [bool(newer.about(name, "codeAction", line, context=each)) for each in contexts] == [True, False, False]


def test_no_position_lies_between_a_return_and_its_line_feed(bare):
    write(bare, {"crlf/parsewright.toml": CONFIGURATION, "crlf/calc.lark": "start: LINE+\nLINE: /.+/\n%ignore /\\n/"})
    bare.open("crlf/a.calc", "ab\r\ncd")
    (found,) = bare.about("crlf/a.calc", "selectionRange", positions=[{"line": 0, "character": 1}])
    assert found["range"]["end"] == {"line": 0, "character": 2}


@pytest.mark.parametrize(
    ("name", "text", "column"),
    [("a.lua", "local a = 1 return a", 6), ("calc.lark", 'start: "a" start?', 0), ("a.calc", "aa", 0)],
)
def test_a_closed_file_gets_the_answers_of_an_open_one(newer, name, text, column):
    write(newer, {"closed/parsewright.toml": CONFIGURATION, "closed/calc.lark": 'start: "a"+', f"closed/{name}": text})
    name = f"closed/{name}"

    def answers():
        methods = ("documentSymbol", "definition", "typeDefinition", "hover", "completion", "codeLens")
        tokens = newer.about(name, "semanticTokens/full")["data"]
        return [tokens, *(newer.about(name, method, 0, column) for method in methods)]

    closed = answers()
    newer.open(name, text)
    assert closed == answers() and closed[0]
    newer.tell("textDocument/didClose", {"textDocument": {"uri": newer.uri(name)}})


def test_an_open_file_is_not_read_under_another_spelling(bare):
    write(bare, {"spelt.lua": "local saved"})
    bare.open("spelt.lua", "local unsaved")
    other = bare.uri("spelt.lua").replace("file://", "file://localhost")
    assert [each["name"] for each in bare.about(other, "documentSymbol")] == ["unsaved"]


def test_a_workspace_folder_may_have_signs_of_uris_in_its_name(bare):
    write(bare, {"library/shared.lark": 'item: "a"\n', "user.lark": "start: item\n%import .library.shared.item\n"})
    bare.open("library/shared.lark", 'item: "a"\n')
    assert bare.uri("user.lark") in bare.about("library/shared.lark", "rename", newName="entry")["changes"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems want names in Unicode")
def test_a_path_need_not_be_utf8(bare):
    folder = Path(os.fsdecode(b"caf\xe9"))
    write(bare, {folder / "parsewright.toml": CONFIGURATION, folder / "calc.lark": 'start: "a"'})
    bare.open(f"{folder}/a.calc", "a")
    assert bare.about(f"{folder}/a.calc", "typeDefinition")["uri"].endswith("/caf%E9/calc.lark")


@pytest.mark.parametrize("uri", ["file:///a%00b.json", "file://[/a.json", "untitled:\ud800.json"])
def test_a_uri_that_names_no_file_is_a_buffer_like_any_other(bare, uri):
    bare.open(uri, "[")
    assert bare.expect(uri, "syntax")


def test_no_edit_is_made_to_a_file_that_has_changed_since_the_request():
    buffer = Buffer.opened(types.TextDocumentItem("untitled:a", "lark", 1, "a: b"), len)
    locator, edits = Locator([buffer], len), [Edit(Span(buffer.path, 0, 1), "c")]
    assert locator.workspace_edit(edits).changes
    buffer.version += 1
    with pytest.raises(OutdatedError):
        locator.workspace_edit(edits)
