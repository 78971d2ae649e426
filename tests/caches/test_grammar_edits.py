"""Edits that leave a grammar the same build nothing. Jobs run in this process, where their work can be counted."""

import asyncio
from collections import Counter
from unittest.mock import MagicMock

import pytest
from lsprotocol import types

from grammar_engine.analysis.choices.survey import Survey
from grammar_engine.config.project import GrammarChoice
from grammar_engine.explain.examples.search import Examples
from grammar_engine.explain.examples.unify import Unifier
from grammar_engine.grammar.settings import Settings
from grammar_engine.tables import methods
from parsewright.lsp.state.grammars import LiveGrammar
from parsewright.workers import jobs
from support import analysis_of, language_of

BISON = """%token UNUSED
%left '*'
%%
s: e { one(); } | 'k' { two(); } 'x' | 'k' 'x' 'y';  /* note */
e: e '+' e | e '*' e | 'x';
"""
LARK = 'start: ("a" // one\n  | "b")* "a"* tail\ntail: "!" ("c" // two\n  | "d")*\n'


class Live:
    def __init__(self, extension):
        self.extension, self.text = extension, ""
        self.may_search = asyncio.Event()
        self.may_search.set()
        self.listener = MagicMock()
        self.listener.progress_for.return_value.__exit__.return_value = False
        path = f"/grammars/main{extension}"
        self.grammar = LiveGrammar(GrammarChoice(path, Settings()), self, lambda: {path: self.text}, self.listener)
        self.grammar.wants_language = True
        self.killed = []

    async def run(self, job, receive, superseded, has_room):
        for update in jobs.run(job):
            receive(update)
            while getattr(update, "summary", None) and not (self.may_search.is_set() or superseded.is_set()):
                await asyncio.sleep(0.001)
            if superseded.is_set():
                self.killed += job.unsaved.values()
                return

    async def edit(self, text):
        self.text = text
        self.grammar.renew()
        return await self.grammar.checked()

    def assert_equals_fresh(self):
        fresh = analysis_of(self.text, self.extension)
        assert self.grammar.findings.diagnostics == fresh.explained()
        assert self.grammar.findings.summary == jobs.summarise(fresh, seeks_smallest_class=True)
        assert self.grammar.findings.sources == fresh.grammar.sources


@pytest.fixture
def work(monkeypatch):
    counts = Counter()

    def counting(owner, name):
        function = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *arguments: counts.update([name]) or function(*arguments))

    for owner, name in ((methods, "build_lr0"), (methods, "ll_conflicts"), (Examples, "find"), (Survey, "explain")):
        counting(owner, name)
    return counts


async def test_actions_and_comments_move_diagnostics_and_build_nothing(work):
    live = Live(".y")
    await live.edit(BISON)
    language = live.grammar.language
    assert work["build_lr0"] and work["find"]
    for old, new in [("one()", "one(\n1)"), ("two();", ""), ("note", "a\nlonger note"), ("%%", "// up\n%%")]:
        work.clear()
        await live.edit(live.text.replace(old, new))
        assert not work
        live.assert_equals_fresh()
        fresh = language_of(live.text, ".y")
        assert (language.grammar, language.sources) == (fresh.grammar, fresh.sources)
    assert live.grammar.language is language and live.listener.language_changed.call_count == 1


@pytest.mark.parametrize(
    ("old", "new"), [("%left", "%right"), ("| 'x';", "| 'z';"), ("{ two(); }", ""), ("%%", "%expect 1\n%%")]
)
async def test_any_other_edit_builds(old, new, work):
    live = Live(".y")
    await live.edit(BISON)
    work.clear()
    await live.edit(BISON.replace(old, new))
    assert work["build_lr0"]
    live.assert_equals_fresh()


async def test_a_search_outlives_such_edits_and_half_typed_ones(work):
    live = Live(".y")
    live.may_search.clear()
    await live.edit(BISON)
    built = work["build_lr0"]
    await live.edit("/* open\n" + BISON)
    assert live.grammar.failure
    await live.edit("/* open */\n" + BISON)
    assert not live.grammar.failure and BISON not in live.killed and work["build_lr0"] == built and not work["find"]
    live.may_search.set()
    while not live.grammar.findings.is_final:
        await asyncio.sleep(0.001)
    live.assert_equals_fresh()


async def test_a_real_edit_ends_the_search():
    live = Live(".y")
    live.may_search.clear()
    await live.edit(BISON)
    await live.edit("%%\ns: 'x';")
    assert live.killed == [BISON]
    live.grammar.stop()


async def test_the_line_of_an_error_moves_too():
    live = Live(".y")
    await live.edit("%%\ns: missing;")
    await live.edit("\n\n%%\ns: missing;")
    assert "main.y:4:" in live.grammar.failure
    live.assert_equals_fresh()


@pytest.mark.parametrize(("comment", "is_quoted"), [("one", True), ("two", False)])
async def test_a_comment_in_a_group_counts_only_if_a_message_quotes_it(comment, is_quoted, work):
    live = Live(".lark")
    await live.edit(LARK)
    work.clear()
    await live.edit(LARK.replace(comment, "another"))
    assert bool(work) == is_quoted
    live.assert_equals_fresh()


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        (".ebnf", "/* note */\nsum ::= NUMBER ('+' NUMBER)*\nNUMBER ::= [0-9]+"),
        (".g4", "grammar main; s: 'a' {note();} B | B s; B: 'b' {note();};"),
    ],
)
async def test_other_notations_build_nothing_either(extension, text, work):
    live = Live(extension)
    await live.edit(text)
    assert work and live.grammar.language
    work.clear()
    await live.edit(text.replace("note", "longer"))
    assert not work
    live.assert_equals_fresh()


def test_a_grammar_that_is_lalr_is_not_searched_for_an_ambiguity(monkeypatch):
    monkeypatch.setattr(
        "grammar_engine.explain.examples.search.Unifier", MagicMock(Unifier, side_effect=AssertionError)
    )
    (found,) = analysis_of("E -> E + id | id", ".bnf").explained()
    assert found.code == "left-recursion" and "two inputs" in found.message


@pytest.mark.parametrize("editor", ["visual_studio_code"], indirect=True)
async def test_an_editor_sees_the_new_places(editor):
    editor.write("parsewright.toml", "[languages.sums]\ngrammar = 'g.y'\nfiles = ['*.sum']")
    editor.write("g.y", "")
    editor.open("g.y", "%%\ns: e { go(); };\ne: e '+' e | 'x';")
    editor.open("a.sum", "x+x")
    await editor.expect("a.sum")
    editor.replace("g.y", "go();", "\n\ngo();")
    (found,) = await editor.expect("g.y", "shift-reduce", saying="Example")
    assert found.range == editor.range_of("g.y", "e '+' e")
    place = types.TypeDefinitionParams(types.TextDocumentIdentifier(editor.uri("a.sum")), types.Position(0, 0))
    rule = await editor.client.text_document_type_definition_async(place)
    assert rule.range == editor.range_of("g.y", "'x'")
