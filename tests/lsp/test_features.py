"""The requests about source files, and those that our own clients add, through a real server."""

import asyncio
import random

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pytest_lsp import client_capabilities

from support.editor import CODECS, SERVER, Editor

CONFIGURATION = '[languages.calc]\ngrammar = "calc.lark"\nfiles = ["*.calc"]\n'
GRAMMAR = 'start: entry*\nentry: "say" NAME ";"\nNAME: /[a-z]+/\n%ignore /\\s+/\n'


def file(editor, name):
    return types.TextDocumentIdentifier(editor.uri(name))


def at(editor, name, part):
    return {"text_document": file(editor, name), "position": editor.range_of(name, part).start}


async def own(editor, method, name, **more):
    return await editor.client.protocol.send_request_async(
        f"parsewright/{method}", {"textDocument": {"uri": editor.uri(name)}, **more}
    )


async def until(condition):
    for _ in range(3000):
        if condition():
            return
        await asyncio.sleep(0.01)
    raise AssertionError("it never came")


def spellings(editor, name, data):
    codec, size = CODECS[editor.encoding]
    lines, line, column, found = editor.texts[name].splitlines(), 0, 0, []
    for down, right, length in zip(data[::5], data[1::5], data[2::5], strict=True):
        line, column = line + down, right + (0 if down else column)
        found.append(lines[line].encode(codec)[column * size : (column + length) * size].decode(codec))
    return found


async def test_semantic_tokens_whole_in_a_range_and_as_deltas(editor):
    client, chance = editor.client, random.Random(2)
    text = "".join(f"v{n} = 'é😀' .. [[a\r\n😀]] -- c\r\n" for n in range(1200))
    editor.open("a.lua", text)
    result = await client.text_document_semantic_tokens_full_async(types.SemanticTokensParams(file(editor, "a.lua")))
    data = list(result.data)
    expected = [word for n in range(1200) for word in (f"v{n}", "=", "'é😀'", "..", "[[a", "😀]]", "-- c")]
    assert spellings(editor, "a.lua", data) == expected
    params = types.SemanticTokensRangeParams(file(editor, "a.lua"), editor.range_of("a.lua", "v700 = 'é😀'"))
    in_range = await client.text_document_semantic_tokens_range_async(params)
    assert spellings(editor, "a.lua", in_range.data) == ["v700", "=", "'é😀'"]

    for number in chance.sample(range(1200), 6):
        editor.replace("a.lua", f"v{number} ", chance.choice(["local x ", "\r\nx ", "f(1) y ", f"v{number} "]))
        params = types.SemanticTokensDeltaParams(file(editor, "a.lua"), result.result_id)
        result = await client.text_document_semantic_tokens_full_delta_async(params)
        for edit in result.edits:
            assert len(edit.data) <= 20
            data[edit.start : edit.start + edit.delete_count] = edit.data
    editor.open("b.lua", editor.texts["a.lua"])
    fresh = await client.text_document_semantic_tokens_full_async(types.SemanticTokensParams(file(editor, "b.lua")))
    assert data == list(fresh.data)


async def test_names_and_structure(editor):
    client = editor.client
    editor.open("a.lua", "local n = 1\nlocal function f(p)\n  return '😀' .. n + p.n\nend\n")
    use, definition = at(editor, "a.lua", "n + p"), editor.range_of("a.lua", "n")
    (found,) = await client.text_document_definition_async(types.DefinitionParams(**use))
    assert found.range == definition
    references = await client.text_document_references_async(
        types.ReferenceParams(types.ReferenceContext(False), **use)
    )
    assert [each.range.start for each in references] == [use["position"]]
    highlights = await client.text_document_document_highlight_async(types.DocumentHighlightParams(**use))
    assert [each.kind for each in highlights] == [types.DocumentHighlightKind.Write, types.DocumentHighlightKind.Read]
    edit = await client.text_document_rename_async(types.RenameParams(new_name="m", **use))
    assert [each.range.start for each in edit.changes[editor.uri("a.lua")]] == [definition.start, use["position"]]
    with pytest.raises(JsonRpcException, match="clash with another `p` on line 2"):
        await client.text_document_rename_async(types.RenameParams(new_name="p", **use))

    symbols = await client.text_document_document_symbol_async(types.DocumentSymbolParams(file(editor, "a.lua")))
    assert [each.name for each in symbols] == ["n", "f"]
    folds = await client.text_document_folding_range_async(types.FoldingRangeParams(file(editor, "a.lua")))
    assert [(each.start_line, each.end_line) for each in folds] == [(1, 2)]
    params = types.SelectionRangeParams(file(editor, "a.lua"), [use["position"]])
    (selection,) = await client.text_document_selection_range_async(params)
    assert selection.parent.range == editor.range_of("a.lua", "n + p.n")
    assert {"p", "f", "n", "nil"} <= set(await editor.complete_after("a.lua", "return "))


async def test_tree_rule_and_status_wait_for_the_parser(editor):
    editor.write("parsewright.toml", CONFIGURATION)
    editor.write("calc.lark", GRAMMAR)
    editor.open("a.calc", "say hi;")
    tree = await own(editor, "syntaxTree", "a.calc", position={"line": 0, "character": 5})
    assert [(node.depth, node.name) for node in tree.nodes][:2] == [(0, "start"), (1, "entry")]
    assert tree.nodes[tree.focus].text == "hi"
    rule = await editor.client.text_document_type_definition_async(
        types.TypeDefinitionParams(**at(editor, "a.calc", "hi"))
    )
    assert (rule.uri, rule.range.start.line) == (editor.uri("calc.lark"), 1)
    assert (await own(editor, "status", "a.calc")).detail == "Parsed by the LL(1) parser for calc.lark"
    with pytest.raises(JsonRpcException, match="`names` table"):
        await editor.client.text_document_rename_async(types.RenameParams(new_name="p", **at(editor, "a.calc", "hi")))


@pytest.mark.parametrize("rules", ['start: "a" start ["b"] | "c"', 'start: start "b" start | "c"'])
async def test_status_says_how_a_conflict_is_settled(editor, rules):
    editor.write("parsewright.toml", CONFIGURATION)
    editor.write("calc.lark", rules)
    editor.open("a.calc", "c")
    await own(editor, "syntaxTree", "a.calc", position={"line": 0, "character": 0})
    assert (await own(editor, "status", "a.calc")).detail.endswith("it reads on")


async def test_attachment_follows_the_configuration(editor):
    notices = []
    editor.client.protocol.fm.features["parsewright/attachmentsChanged"] = notices.append
    names = ("a.calc", "a.lua", "a.y", "pyproject.toml")
    assert [tuple(await own(editor, "attachment", name)) for name in names] == [
        (None, None, False),
        ("source", "lua", True),
        ("grammar", None, False),
        (None, None, False),
    ]
    editor.write("parsewright.toml", CONFIGURATION)
    await until(lambda: notices)
    assert tuple(await own(editor, "attachment", "a.calc")) == ("source", "calc", False)


async def test_a_long_request_gives_way_to_an_edit_and_to_a_cancellation(editor):
    editor.open("a.lua", "local a = f(b, 1)\n" * 20_000)
    params = types.SemanticTokensParams(file(editor, "a.lua"))
    protocol = editor.client.protocol
    cancelled = protocol.send_request(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, params, msg_id="mine")
    protocol.notify(types.CANCEL_REQUEST, types.CancelParams("mine"))
    outdated = protocol.send_request(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, params)
    editor.append("a.lua", "x = 1")
    problems = await asyncio.gather(*map(asyncio.wrap_future, (cancelled, outdated)), return_exceptions=True)
    assert [getattr(problem, "code", None) for problem in problems] == [-32800, -32801]


@pytest.fixture
async def puller(tmp_path):
    capabilities = client_capabilities("visual_studio_code")
    capabilities.text_document.diagnostic = types.DiagnosticClientCapabilities()
    capabilities.workspace.diagnostics = types.DiagnosticWorkspaceClientCapabilities(refresh_support=True)
    client = await SERVER.start()
    editor = Editor(client, tmp_path)
    editor.refreshes = []
    client.protocol.fm.features[types.WORKSPACE_DIAGNOSTIC_REFRESH] = editor.refreshes.append
    await editor.start(capabilities)
    yield editor
    await client.shutdown_session()
    await client.stop()


async def test_a_client_that_pulls_gets_nothing_pushed(puller):
    async def pulled(name):
        params = types.DocumentDiagnosticParams(file(puller, name))
        return [each.code for each in (await puller.client.text_document_diagnostic_async(params)).items]

    puller.write("parsewright.toml", CONFIGURATION)
    puller.write("calc.lark", GRAMMAR)
    puller.open("a.calc", "say hi")
    assert await pulled("a.calc") == ["syntax"]
    puller.open("calc.lark", GRAMMAR)
    puller.replace("calc.lark", '";"', '";"?\nspare: NAME')
    assert await pulled("calc.lark") == ["unused"]
    await until(lambda: puller.refreshes)
    assert await pulled("a.calc") == []
    assert not puller.published


async def test_a_client_that_never_pulls_is_pushed_to_until_it_does(puller):
    puller.open("a.json", "[")
    await puller.expect("a.json", "syntax")
    report = await puller.client.text_document_diagnostic_async(types.DocumentDiagnosticParams(file(puller, "a.json")))
    assert len(report.items) == 1
    assert not puller.published[puller.uri("a.json")].diagnostics
