import asyncio
import os
import signal
from pathlib import Path

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from support.editor import CLIENTS, SERVER, Editor

AWKWARD = "😀\u2028\x85é"
CONFIGURATION = '[languages.words]\ngrammar = "words.lark"\nfiles = ["*.words"]\n'
WORDS = f'// {AWKWARD}\f\r\nstart: ("😀" | "one")*\r\n%ignore /[\\s]+/\r\n'


@pytest.mark.parametrize("editor", CLIENTS, indirect=True)
async def test_a_syntax_error_appears_and_clears(editor):
    editor.open("a.json", f'[\r\n"{AWKWARD}",\r"{AWKWARD}", 12]')
    await editor.expect("a.json")
    editor.replace("a.json", ", 12", " 12")
    (found,) = await editor.expect("a.json", "syntax")
    assert (found.range, found.severity) == (editor.range_of("a.json", "12"), types.DiagnosticSeverity.Error)
    editor.replace("a.json", " 12", ", 12")
    await editor.expect("a.json")


async def test_a_conflict_appears_and_clears(editor):
    editor.open("g.lark", f'// {AWKWARD}\f\r\nstart: "😀" | start "+" "😀"\r\n')
    await editor.expect("g.lark")
    editor.replace("g.lark", '"+" "😀"', '"+" start')
    (found,) = await editor.expect("g.lark", "shift-reduce")
    assert found.range == editor.range_of("g.lark", 'start "+" start')
    takes_related = editor.client.capabilities.text_document.publish_diagnostics.related_information
    uris = {each.location.uri for each in found.related_information or ()}
    assert uris == ({editor.uri("g.lark")} if takes_related else set())
    editor.replace("g.lark", '"+" start', '"+" "a"')
    await editor.expect("g.lark")


async def test_a_source_file_follows_its_unsaved_grammar(editor):
    editor.write("parsewright.toml", CONFIGURATION)
    editor.write("words.lark", WORDS)
    editor.open("a.words", "one\f😀\u2028😀\r\n\f😀 two")
    (found,) = await editor.expect("a.words", "syntax")
    assert found.range == editor.range_of("a.words", "two")
    editor.open("words.lark", WORDS)
    editor.replace("words.lark", '"one"', '"one" | "two"')
    await editor.expect("a.words")

    editor.replace("words.lark", ")*", "*")
    await editor.expect("words.lark", "grammar-syntax")
    editor.replace("a.words", "two", "two three")
    (found,) = await editor.expect("a.words", "syntax")
    assert found.range == editor.range_of("a.words", "three"), "a broken grammar keeps its last good tables"

    editor.replace("a.words", " three", "")
    await editor.expect("a.words")
    editor.close("words.lark")
    await editor.expect("a.words", "syntax")


async def test_a_source_file_follows_an_import_on_disk_and_in_the_editor(editor):
    editor.write("parsewright.toml", CONFIGURATION)
    editor.write("words.lark", "start: WORD\n%import .parts.WORD")
    editor.open("a.words", "two")
    await editor.expect("a.words", "not-checked")
    await editor.expect("words.lark", "import")
    editor.write("parts.lark", 'WORD: "one"')
    await editor.expect("a.words", "syntax")
    await editor.expect("words.lark")
    editor.open("parts.lark", 'WORD: "one"')
    editor.replace("parts.lark", "one", "two")
    await editor.expect("a.words")


async def test_a_broken_configuration_is_reported_and_its_repair_takes_effect(editor):
    editor.write("words.lark", WORDS)
    editor.write("parsewright.toml", CONFIGURATION.replace("files", "file"))
    editor.open("a.words", "two")
    (found,) = await editor.expect("parsewright.toml", "configuration")
    assert found.range.start.line == 2
    editor.write("parsewright.toml", CONFIGURATION)
    await editor.expect("parsewright.toml")
    await editor.expect("a.words", "syntax")


async def test_completion(editor):
    editor.open("untitled:Untitled-1", '["😀", fa]', "json")
    items = await editor.complete_after("untitled:Untitled-1", "fa")
    assert items["false"].text_edit.range == editor.range_of("untitled:Untitled-1", "fa")
    items = await editor.complete_after("untitled:Untitled-1", ",")
    assert set(items) >= {"{", "[", "STRING", "NUMBER", "true", "false", "null"}
    takes_snippets = editor.client.capabilities.text_document.completion.completion_item.snippet_support
    assert items["STRING"].text_edit.new_text == ("${1:STRING}" if takes_snippets else "STRING")


async def test_failing_requests_do_not_end_the_server(editor):
    with pytest.raises(JsonRpcException):
        await editor.client.protocol.send_request_async("parsewright/unknown", {})
    editor.client.protocol._send_data({"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {}})
    editor.texts["closed.json"], editor.versions["closed.json"] = "1", 1
    editor.replace("closed.json", "1", "2")
    assert await editor.complete_after("closed.json", "2") == {}
    editor.open("a.json", "?")
    await editor.expect("a.json", "syntax")


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="finds the worker through /proc")
async def test_a_killed_worker_is_replaced(editor):
    editor.open("g.bnf", "S -> a")
    await editor.expect("g.bnf")
    server = editor.client._server.pid
    (worker,) = Path(f"/proc/{server}/task/{server}/children").read_text().split()
    os.kill(int(worker), signal.SIGKILL)
    editor.replace("g.bnf", "a", "a | a b")
    await editor.expect("g.bnf", "first-first")


def endless_search(copies):
    """Palindromes are not ambiguous, but no amount of lookahead shows that."""
    rules = [f"p{n}: 'a' p{n} 'a' | 'b' p{n} 'b' | 'c' p{n} 'c' | 'd' p{n} 'd' | %empty;" for n in range(copies)]
    return "\n".join(["%%", "s: " + " | ".join(f"'{n}' p{n}" for n in range(copies)) + ";", *rules])


@pytest.mark.slow
async def test_long_work_shows_conflicts_first_blocks_nothing_and_yields_to_an_edit(editor):
    editor.open("g.y", endless_search(10))
    found = await editor.expect("g.y", *["shift-reduce"] * 10)
    editor.open("a.json", "[tr]")
    assert "true" in await editor.complete_after("a.json", "tr")
    assert "Example" not in editor.published[editor.uri("g.y")].diagnostics[-1].message, "the search is still running"
    assert "Remedy" in found[0].message
    shows_progress = editor.client.capabilities.window.work_done_progress
    while shows_progress and not editor.progress:
        await asyncio.sleep(0.05)
    editor.replace("g.y", editor.texts["g.y"], "%%\ns: s s | 'x';")
    await editor.expect("g.y", "shift-reduce", saying="Example, ambiguous: x x • x")
    assert not shows_progress or (editor.progress[0] == "begin" and "end" in editor.progress)


async def test_exiting_in_the_middle_of_long_work_is_quiet(tmp_path, capsys):
    editor = Editor(await SERVER.start(), tmp_path)
    await editor.start("visual_studio_code")
    editor.open("g.y", endless_search(10))
    while not editor.progress:
        await asyncio.sleep(0.05)
    editor.client.exit(None)
    await editor.client._server.wait()
    await editor.client.stop()
    assert "Traceback" not in capsys.readouterr().err


async def test_a_source_file_follows_its_unsaved_flex_file(editor):
    editor.write("parsewright.toml", '[languages.n]\ngrammar = "g.y"\nlexer = "s.l"\nfiles = ["*.n"]')
    editor.write("g.y", "%token N M\n%%\ns: N | s N | s M;")
    editor.write("s.l", "%%\n[0-9] return N;\n")
    editor.open("a.n", "1 x")
    await editor.expect("a.n", "syntax")
    editor.open("s.l", "%%\n[0-9] return N;\n")
    editor.replace("s.l", "N;\n", "N;\n[a-z] return find();\n")
    await editor.expect("a.n")
    (found,) = await editor.expect("s.l", "lexer-action")
    assert found.range == editor.range_of("s.l", "[a-z]")


async def test_a_sound_grammar_that_no_parser_can_run_replaces_the_last_good_one(editor):
    editor.write("parsewright.toml", CONFIGURATION)
    editor.open("words.lark", 'start: a\na: "x"')
    editor.open("a.words", "y")
    await editor.expect("a.words", "syntax")
    editor.replace("words.lark", "start: a", '// parsewright: parser=lalr\nstart: a | b\nb: "x"')
    await editor.expect("a.words", "not-checked")


async def test_a_half_typed_configuration_keeps_its_languages(editor):
    editor.write("words.lark", WORDS)
    editor.open("parsewright.toml", CONFIGURATION + "#")
    editor.open("a.words", "\ufeffone two")
    await editor.expect("a.words", "syntax")
    editor.replace("parsewright.toml", "#", "sta")
    await editor.expect("parsewright.toml", "configuration")
    editor.replace("a.words", " two", "")
    await editor.expect("a.words")
    editor.replace("parsewright.toml", "sta", 'start = "absent"')
    (found,) = await editor.expect("parsewright.toml", "undefined")
    assert found.range == editor.range_of("parsewright.toml", "start")


@pytest.mark.parametrize(
    ("name", "program"),
    [
        ("a.lua", "local t = { 1, 'é😀' }\r\nfor i = 1, #t do\r\n  if t[i] then print(i) end\r\nend"),
        ("a.pas", "program p;\nvar i: integer;\nbegin\n  while i < 9 do i := i + 1\nend."),
        ("a.json", '{"a": [1, true],\n "b": {"c": null}}'),
    ],
    ids=["lua", "pascal", "json"],
)
@pytest.mark.slow
async def test_typing_a_program_character_by_character(editor, name, program):
    editor.open(name, "")
    for index, char in enumerate(program):
        editor.append(name, char)
        labels = await editor.complete_at_end(name)
        assert len(editor.published[editor.uri(name)].diagnostics) <= 1, "unfinished text is one error at most"
        for keyword in ("then", "begin", "while", "true"):
            if program.startswith(keyword, index - 1):
                assert keyword in labels
    await editor.expect(name)


async def test_the_error_at_the_cursor_is_ranked_however_many_its_line_has(editor):
    key = '"size"'
    records = [f'{{"name":"n{n}",{"" if n in (3, 6, 9, 12) else key}:{n}}}' for n in range(15)]
    editor.open("a.json", f"[{','.join(records)}]")
    at_cursor = editor.range_of("a.json", ":12").start
    edits = [
        (each.title, *each.edit.changes[editor.uri("a.json")]) for each in await editor.actions_at("a.json", ":12")
    ]
    assert next(title for title, edit in edits if edit.range.start == at_cursor) == 'Insert `"size"`'


async def test_snippets_quick_fixes_and_fragments(editor):
    editor.open("a.lua", "whiel x do f() end\nx = {\nif y > 1 ")
    (fix,) = [action for action in await editor.actions_at("a.lua", "whiel") if action.kind == "quickfix"]
    assert fix.edit.changes[editor.uri("a.lua")][0] == types.TextEdit(editor.range_of("a.lua", "whiel"), "while")
    (completion,) = [action for action in await editor.actions_at("a.lua", "f() end") if action.kind != "quickfix"]
    assert completion.edit.changes[editor.uri("a.lua")][0].new_text == "do f() end"
    editor.replace("a.lua", "whiel x do f() end\nx = {\n", "")
    takes_snippets = editor.client.capabilities.text_document.completion.completion_item.snippet_support
    finish = (await editor.complete_after("a.lua", "> 1 "))["then block end"]
    assert finish.text_edit.new_text == f"then\n    {'${1:block}' if takes_snippets else 'block'}\nend"
    editor.replace("a.lua", "if y > 1 ", "f({ g(1, ")
    finish = (await editor.complete_after("a.lua", "1, "))["expression) })"]
    assert finish.text_edit.new_text == ("${1:expression}) \\})" if takes_snippets else "expression) })")
