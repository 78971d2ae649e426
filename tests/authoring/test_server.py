"""The features for grammar files, through a real server and its workers."""

import asyncio
import time

import pytest
from lsprotocol import types

from grammar_engine.authoring.structure import outline
from grammar_engine.config.project import GrammarChoice
from grammar_engine.grammar.diagnostics import GrammarError, Span
from grammar_engine.grammar.settings import Settings
from parsewright.lsp.features.grammar import GrammarFeatures
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.grammars import LiveGrammar
from parsewright.lsp.state.locations import Locator
from parsewright.workers.pool import WorkerError, WorkerPool
from parsewright.workers.questions import Question

one_editor = pytest.mark.parametrize("editor", ["neovim@v0.11.0"], indirect=True)


def place(editor, name, part):
    return types.TextDocumentIdentifier(editor.uri(name)), editor.range_of(name, part).start


@one_editor
async def test_a_conflict_clears_with_its_quick_fix(editor):
    editor.open("e.y", "%token N\n%%\ne: e '+' e | N ;\n")
    (conflict,) = await editor.expect("e.y", "shift-reduce")
    document = types.TextDocumentIdentifier(editor.uri("e.y"))
    params = types.CodeActionParams(document, conflict.range, types.CodeActionContext([conflict]))
    first, *_ = await editor.client.text_document_code_action_async(params)
    assert (first.title, first.is_preferred, list(first.diagnostics)) == ("Add `%left '+'`", True, [conflict])
    assert not await editor.actions_at("e.y", "%token")
    (edit,) = first.edit.changes[editor.uri("e.y")]
    assert edit.range.start == editor.range_of("e.y", "%token N").end
    editor.replace("e.y", "%token N", "%token N" + edit.new_text)
    (lens,) = await editor.client.text_document_code_lens_async(types.CodeLensParams(document))
    assert lens.command.title == "LALR(1) with precedence · 5 states"
    await editor.expect("e.y")


@one_editor
async def test_answers_follow_the_text_and_reach_closed_files(editor):
    editor.write("words.lark", '// 😀\nword: "😀" WORD\nWORD: /\\w+/\n')
    editor.open("main.lark", "start: word\n")
    editor.append("main.lark", "%import .words (word, WORD)\n")
    at_name = place(editor, "main.lark", "WORD")
    renamed = await editor.client.text_document_rename_async(types.RenameParams(*at_name, "NAME"))
    starts = [(edit.range.start.line, edit.range.start.character) for edit in renamed.changes[editor.uri("words.lark")]]
    assert starts == [(1, {"utf-8": 13, "utf-16": 11, "utf-32": 10}[editor.encoding]), (2, 0)]
    with pytest.raises(Exception, match="would be a rule"):
        await editor.client.text_document_rename_async(types.RenameParams(*at_name, "name"))
    hover = await editor.client.text_document_hover_async(types.HoverParams(*place(editor, "main.lark", "word")))
    assert "`😀 WORD`" in hover.contents.value
    assert {"word", "WORD"} <= set(await editor.complete_after("main.lark", "start: "))


async def test_a_flex_file_needs_no_configuration(tmp_path):
    (tmp_path / "g.y").write_text("%token NUM\n%%\ns: NUM ;\n")
    item = types.TextDocumentItem((tmp_path / "g.l").as_uri(), "lex", 1, "%%\n1 return NUM;\n")
    buffer, pool = Buffer.opened(item, len), WorkerPool()
    grammar = LiveGrammar(GrammarChoice(buffer.path, Settings()), pool, lambda: {buffer.path: item.text}, None)
    features = GrammarFeatures(buffer, Locator([buffer], len), grammar, [])
    try:
        assert await features.definitions(item.text.index("NUM")) == [Span(str(tmp_path / "g.y"), 7, 10)]
        assert await features.lenses() == []
    finally:
        await pool.close()


def question(function, *arguments, text="S -> a"):
    return Question(GrammarChoice("/grammars/g.bnf", Settings()), {"/grammars/g.bnf": text}, function, arguments)


async def test_questions_survive_cancelling_and_failure(monkeypatch, tmp_path):
    (tmp_path / "dawdling.py").write_text("import time\ndef dawdle(subject):\n    time.sleep(60)\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    monkeypatch.syspath_prepend(tmp_path)
    dawdle = __import__("dawdling").dawdle
    pool, started = WorkerPool(), time.monotonic()

    async def names(text, is_slow):
        answer = await pool.ask(question(outline, "/grammars/g.bnf", text=text), is_slow)
        return [item.name for item in answer.value]

    try:
        endless = asyncio.create_task(pool.ask(question(dawdle), is_slow=True))
        assert await names("A -> a", is_slow=False) == ["A"]
        endless.cancel()
        assert await names("B -> b", is_slow=True) == ["B"]
        assert time.monotonic() - started < 30
        with pytest.raises(WorkerError):
            await pool.ask(question(outline), is_slow=False)
        assert await names("C -> c", is_slow=False) == ["C"]
        absent = Question(GrammarChoice("/grammars/absent.bnf", Settings()), {}, outline, ("",))
        assert isinstance((await pool.ask(absent, is_slow=False)).refusal, GrammarError)
    finally:
        await pool.close()
