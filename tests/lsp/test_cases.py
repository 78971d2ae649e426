"""`.cases` files and scratch texts in the server."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from grammar_engine.authoring.subject import Subject
from grammar_engine.config.project import GrammarChoice
from grammar_engine.editing.styles import STYLES
from grammar_engine.grammar.settings import Settings
from parsewright.workers.cases import rule_at

one_editor = pytest.mark.parametrize("editor", ["neovim@v0.11.0"], indirect=True)

SUMS = 'start: sum\n?sum: sum "+" atom | atom\natom: NUMBER | "-" atom\nNUMBER: /[0-9]+/\n%ignore /\\s+/\n'
CASES = "===\nA 😀 sum\n===\n1 + 2\n---\n(start (sum (atom) (atom)))\n"
CASES += "===\nSign\n:start(atom)\n===\n-1\n---\n(atom (atom))\n"


async def ask(editor, method, name, **more):
    editor.client.protocol.fm.features["parsewright/analysed"] = lambda _: None
    editor.client.protocol.fm.features["parsewright/casesChanged"] = lambda _: None
    params = {"textDocument": {"uri": editor.uri(name)}, **more}
    return await editor.client.protocol.send_request_async(f"parsewright/{method}", params)


async def statuses(editor, name):
    return [case.status for case in (await ask(editor, "cases", name)).cases]


@one_editor
async def test_results_follow_the_unsaved_grammar_and_the_disk(editor):
    editor.write("sums.lark", SUMS)
    editor.write("closed.cases", CASES)
    editor.open("sums.cases", CASES, "cases")
    await editor.expect("sums.cases")
    editor.open("sums.lark", SUMS)
    editor.replace("sums.lark", '"+"', '"*"')
    (found,) = await editor.expect("sums.cases", "case", saying="has a syntax error")
    assert found.range == editor.range_of("sums.cases", "+ 2")
    assert await statuses(editor, "closed.cases") == ["failed", "passed"]
    editor.replace("sums.lark", "start: sum", "start: su")
    await editor.expect("sums.cases", "case", saying="this case and 1 more cannot be run: sums.lark:1")
    editor.close("sums.lark")
    await editor.expect("sums.cases")
    editor.write("sums.lark", SUMS.replace("?sum", "sum"))
    await editor.expect("sums.cases", "case", saying="another tree")

    (fix,) = await editor.actions_at("sums.cases", "1 + 2")
    (edit,) = fix.edit.changes[editor.uri("sums.cases")]
    assert edit.range == editor.range_of("sums.cases", "(start (sum (atom) (atom)))")
    editor.replace("sums.cases", "(start (sum (atom) (atom)))", edit.new_text)
    await editor.expect("sums.cases")

    document = types.TextDocumentIdentifier(editor.uri("sums.cases"))
    tokens = await editor.client.text_document_semantic_tokens_full_async(types.SemanticTokensParams(document))
    styles = [STYLES[number] for number in tokens.data[3::5]]
    assert styles[:8] == ["comment", "type", "comment", "number", "operator", "number", "comment", "function"]


@pytest.mark.slow
@one_editor
async def test_a_scratch_text_is_parsed_from_its_rule(editor):
    editor.open("sums.lark", SUMS)
    await editor.expect("sums.lark")
    with pytest.raises(JsonRpcException, match="cursor in a rule"):
        await ask(editor, "tryRule", "sums.lark", position={"line": 3, "character": 12})
    named = await ask(editor, "tryRule", "sums.lark", position={"line": 1, "character": 15})
    around = await ask(editor, "tryRule", "sums.lark", position={"line": 2, "character": 8})
    assert (named.rule, named.uri) == (around.rule, around.uri) == ("atom", editor.uri("sums.lark.atom.try"))
    scratch = named.uri.replace("file://", "untitled:")
    editor.open(scratch, "-1 + 2")
    await editor.expect(scratch, "syntax")
    editor.replace("sums.lark", '"-" atom', '"-" sum')
    await editor.expect(scratch)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("it.gbnf", 'root ::= letter+\nletter ::= [a-z] | "Z"\n'),
        ("it.abnf", "word = 1*letter\nletter = %x61-7A\n"),
        ("it.ebnf", "list ::= word | '(' list ')'\nletter ::= [a-z]\nword ::= letter+\n"),
    ],
)
def test_a_rule_that_serves_as_a_token_can_be_tried(tmp_path, name, text):
    path = str(tmp_path / name)
    subject = Subject(GrammarChoice(path, Settings()), {path: text})
    assert rule_at(subject, path, text.index("\nletter") + 2) == "letter"
