"""What takes a second parse of a source file: Earley's opinion, and the stretches with two trees."""

import asyncio

import pytest
from lsprotocol import types

from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from grammar_engine.syntax.text import Text
from parsewright.lsp.state.live_document import LiveDocument
from support import analysis_of

one_editor = pytest.mark.parametrize("editor", ["neovim@v0.11.0"], indirect=True)

CONFIGURATION = '[languages.it]\ngrammar = "g.lark"\nfiles = ["*.it"]\n'
KEYWORD = 'start: (stat ";")*\nstat: "at" NUM | NAME\nNUM: /[0-9]+/\nNAME: /[a-z]+/\n%ignore /\\s/\n'
SUMS = 'start: (sum ";")*\nsum: sum "+" sum | NUM\nNUM: /[0-9]+/\n%ignore /\\s/\n'


@one_editor
async def test_the_fix_of_a_text_that_earley_takes_writes_the_setting(editor):
    editor.write("parsewright.toml", CONFIGURATION)
    editor.write("g.lark", KEYWORD)
    editor.open("a.it", "x;\nat;\n")
    await editor.expect("a.it", "syntax", saying="Earley")
    assert all("Earley" not in each.title for each in await editor.actions_at("a.it", "x"))
    fix, *_ = await editor.actions_at("a.it", "at")
    (edit,) = fix.edit.changes[editor.uri("parsewright.toml")]
    assert (edit.range.start, edit.new_text) == (types.Position(1, 18), '\nparser = "earley"')
    editor.replace("a.it", "at;", "at?;")
    (found,) = await editor.expect("a.it", "syntax")
    assert "Earley" not in found.message
    assert all("Earley" not in each.title for each in await editor.actions_at("a.it", "at"))
    editor.replace("a.it", "at?;", "at;")
    await editor.expect("a.it", "syntax", saying="Earley")
    editor.write("parsewright.toml", CONFIGURATION.replace('.lark"', f'.lark"{edit.new_text}'))
    await editor.expect("a.it")


@one_editor
async def test_the_fix_of_a_conflict_reaches_a_closed_configuration(editor):
    editor.write("parsewright.toml", CONFIGURATION)
    editor.write("g.lark", SUMS)
    editor.open("g.lark", SUMS)
    await editor.expect("g.lark", "shift-reduce")
    levels, fix = await editor.actions_at("g.lark", '"+"')
    assert "level" in levels.title
    (edit,) = fix.edit.changes[editor.uri("parsewright.toml")]
    assert edit.range.start == types.Position(1, 18)


@one_editor
async def test_a_hint_for_two_trees_follows_the_text_and_the_setting(editor):
    editor.write("parsewright.toml", f'{CONFIGURATION}parser = "earley"\nshow_ambiguities = true\n')
    editor.write("g.lark", SUMS)
    editor.open("a.it", "1 + 2;\n")
    await editor.expect("a.it")
    editor.append("a.it", "3 + 4 + 5;")
    (found,) = await editor.expect("a.it", "ambiguous", saying="3 + (4 + 5)")
    assert (found.range, found.severity) == (editor.range_of("a.it", "3 + 4 + 5"), types.DiagnosticSeverity.Hint)
    editor.write("parsewright.toml", f'{CONFIGURATION}parser = "earley"\n')
    await editor.expect("a.it")


class SlowTwin:
    def __init__(self):
        self.is_built = asyncio.Event()

    async def language(self):
        await self.is_built.wait()
        return Language(blueprint_of(analysis_of(KEYWORD, parser="earley")))


@pytest.mark.parametrize("count", [1, 6000])
async def test_errors_do_not_wait_for_earley_and_an_edit_ends_its_work(count):
    twin, reports = SlowTwin(), asyncio.Queue()

    async def advice():
        return ["Earley" in found.message for found in await asyncio.wait_for(reports.get(), 30)]

    language = Language(blueprint_of(analysis_of(KEYWORD)))
    live = LiveDocument(language, "/a.it", Text("at;" + "at1;" * count), reports.put_nowait, twin)
    assert await advice() == [False]
    live.edit(2, 2, "1")
    twin.is_built.set()
    assert await advice() == []
    live.edit(2, 3, "")
    while (found := await advice()) != [True]:
        assert found == [False]
    live.stop()
