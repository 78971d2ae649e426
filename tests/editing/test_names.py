"""Names in source files. In a fixture, `$` marks the occurrences of one name, and the cursor is tried on each."""

import random
import re

import pytest

from grammar_engine import load_language
from grammar_engine.analysis import Analysis
from grammar_engine.config.project import Project
from grammar_engine.editing.completion.names import name_start, names_at
from grammar_engine.editing.names.outline import outline_steps
from grammar_engine.editing.names.renaming import renamed
from grammar_engine.editing.survey import PIECE_WIDTH, Survey
from grammar_engine.edits.answers import RenameError
from grammar_engine.grammar.naming import read_naming
from grammar_engine.loading import blueprint_of
from grammar_engine.readers.files import Files
from grammar_engine.syntax.language import Language
from support import LUA_SAMPLE, PASCAL_SAMPLE, configured, corpus_entry, corpus_files, run_tool, slow_but_first

LUA, PASCAL = load_language("lua"), load_language("pascal")


def unmarked(fixture):
    marks = [found.start() - index for index, found in enumerate(re.finditer(r"\$", fixture))]
    return fixture.replace("$", ""), marks


def rename(survey, offset, name):
    return renamed(survey.document, survey.conventions.names, survey.symbols, offset, name)


def check_rename(language, fixture):
    text, marks = unmarked(fixture)
    for width in (0, 12, 40, PIECE_WIDTH):
        survey = Survey(language.open(text), width)
        assert not survey.document.errors
        for mark in marks:
            assert [each.start for each in rename(survey, mark, "fresh")] == marks


@pytest.mark.parametrize(
    "fixture",
    [
        "local $x = 1; do local x = $x; print(x) end; print($x)",
        "local x = 1; local $x = x + 1; print($x)",
        "print(x); local $x <const>, y <close> = x, x; return $x",
        "local $const <const> = 1; return $const",
        "local $x; t = {x = $x, [$x] = $x, $x}; t.x = $x.x; t:x($x); function t.x() end; function $x.x:x() end",
        "local f; local function $f(a) return $f(a) end; $f()",
        "local f; local $f = function() return f() end; $f()",
        "local $f; function $f() return $f end",
        "local i; for $i = i, i do print($i) end; print(i)",
        "local k; for $k, v in pairs(k, function() return k end) do print($k) end",
        "local x; repeat local $x = 1 until $x; print(x)",
        "local $x; if $x then local x elseif $x then local x else print($x) end; while $x do local x end",
        "local x; function f(a, $x, ...) return $x, function(x) return x end end; return x",
        "$g = 1; function f() $g = $g + 1; local g = 2; g = 3 end; print($g)",
        "function f() return $g() end; function $g() end; local t = {g = 1}",
        "local $self; function t:m() return self end; function t.f() return $self end",
        "local done; do goto $done; print(done); ::$done:: end; do ::done:: end",
    ],
)
def test_lua_rename(fixture):
    check_rename(LUA, fixture)


RECORDS = "type p = ^r; r = record x: integer; next: p; inner: record y: integer end end; "


@pytest.mark.parametrize(
    "fixture",
    [
        "var $x: integer; procedure q(x: integer); begin x := 1 end; begin $X := $x end.",
        "var x: real; procedure q; var $x: real; procedure n; begin $x := 1 end; begin $x := 1 end; begin f(x) end.",
        RECORDS + "var $x: integer; v: r; begin v.x := $x; v.next^.x := $x + v.x end.",
        RECORDS + "var $x: integer; v: r; begin with v do x := 1; $x := 2; with v.inner do $x := y end.",
        RECORDS
        + "var $y: integer; v: array [1..2] of p; begin with v[$y]^ do $y := x; with v[1]^, inner do y := 1 end.",
        "type v = record case t: bit of 1: (k: real) end; var $t: real; a: v; begin with a do t := k; f($t) end.",
        "type p = ^$node; $node = record next: p end; var n: $node; begin end.",
        "type node = real; procedure q; type p = ^$node; $node = char; begin end; begin end.",
        "function $f(n: integer): integer; begin $f := $f(n - 1) end; begin write($f(1)) end.",
        "procedure $q(a: real); forward; procedure r; begin $q(1) end; procedure $q; begin r end; begin $q(2) end.",
        "var a: real; procedure q($a: real); forward; procedure q; begin $a := 1 end; begin a := 2 end.",
        "type $t = real; procedure q(t: $t); begin t := 1 end; begin end.",
        "type r = record c: ($red, blue) end; var v: r; begin v.c := $red end.",
        "var $a: real; procedure q(procedure r(a: real); function g(a: real): real); begin r($a) end; begin end.",
        "var $main: real; begin $main := 1 end.",
    ],
)
def test_pascal_rename(fixture):
    check_rename(PASCAL, f"program main; {fixture}")


def test_a_program_parameter_goes_with_its_variable():
    check_rename(PASCAL, "program main(output, $f); var $f: text; begin rewrite($f) end.")


@pytest.mark.parametrize(
    ("language", "fixture", "name", "reason"),
    [
        (LUA, "local t = {}; t.$x = 1", "y", "is a member"),
        (LUA, "$print(1)", "y", "not defined in this file"),
        (LUA, "function t:m() return $self end", "y", "defined by the language"),
        (LUA, "local $x", "end", "a keyword"),
        (LUA, "local $x", "a b", "not a name"),
        (LUA, "local $x", "", "not a name"),
        (LUA, "local $x\nprint(x)", "print", "clash with another `print` on line 2"),
        (LUA, "local $x\ndo local y; f(x) end", "y", "on line 2"),
        (LUA, "local y\ndo local $x; f(y) end", "y", "on line 2"),
        (LUA, "$a = 1; b = 2", "b", "clash"),
        (LUA, "local $a; function t:m() return a end", "self", "clash"),
        (LUA, "::a:: do ::$b:: goto b end", "a", "clash"),
        (LUA, "local $x", "_ENV", "meaning of its own"),
        (LUA, "local $a = 1\nfucntion f(a) return a end", "b", "syntax error on line 2"),
        (LUA, "x = $1", "y", "no name"),
        (PASCAL, "program m; var $a, b: real; begin end.", "B", "clash"),
        (PASCAL, f"program m; {RECORDS} var $a: real; v: r; begin with v do a := 1 end.", "x", "clash"),
        (PASCAL, f"program m; {RECORDS} var v: r; begin with v do $x := 1 end.", "z", "is a member"),
    ],
)
def test_refusals(language, fixture, name, reason):
    text, (mark,) = unmarked(fixture)
    with pytest.raises(RenameError, match=reason):
        rename(Survey(language.open(text)), mark, name)


def compiled(text, tmp_path):
    (tmp_path / "in.lua").write_text(text)
    assert run_tool("luac5.4", "-s", "-o", tmp_path / "out", tmp_path / "in.lua").returncode == 0
    return (tmp_path / "out").read_bytes()


def replaced(text, mentions, name):
    for mention in reversed(mentions):
        text = text[: mention.start] + name + text[mention.end :]
    return text


def test_luac_compiles_the_same_code_after_locals_are_renamed(tmp_path):
    """To names that the file has already, so that a capture which we failed to refuse would change the code."""
    chance = random.Random(6)
    paths = [path for path in corpus_files(corpus_entry("lua-luarocks")) if 2000 < path.stat().st_size < 12000]
    accepted = refused = 0
    for path in chance.sample(paths, 8):
        text = path.read_text()
        survey, before = Survey(LUA.open(text), 300), compiled(text, tmp_path)
        names = [
            each for each in filter(None, survey.symbols.definition_steps()) if each.key[0] == "" and not each.is_global
        ]
        for local in chance.sample(names, min(12, len(names))):
            name = chance.choice(names).spelling
            try:
                assert compiled(replaced(text, rename(survey, local.start, name), name), tmp_path) == before
                accepted += 1
            except RenameError:
                refused += 1
    assert accepted > 20 and refused > 5


def offered(language, fixture):
    text, (offset,) = unmarked(fixture)
    survey = Survey(language.open(text))
    place = name_start(survey.document, survey.conventions.names, offset)
    found = names_at(survey.document, survey.conventions.names, survey.symbols, *place, offset) if place else []
    return " ".join(each.spelling for each in found)


@pytest.mark.parametrize(
    ("language", "fixture", "names"),
    [
        (LUA, "local a; do local b end; function g(c) local d = 1; return $", "d c a g"),
        (LUA, "local a; do local b end $ local c", "a"),
        (LUA, "if x then local b = 1\n  $\nend", "b"),
        (LUA, "local apple, pear; print(ap$)", "apple"),
        (LUA, "local a; t = {key = 1}; t.other = t.$", "key other"),
        (LUA, "local a -- $", ""),
        (LUA, "local M; function M.helper() end; x = $", "M x"),
        (LUA, "local a; ::top:: do goto $ end", "top"),
        (LUA, "local a = 'b $c'", ""),
        (LUA, "local a = 1 + 2 * (3 $", ""),
        (PASCAL, f"program m; {RECORDS} var v: r; begin v.inner.$", "y"),
        (PASCAL, f"program m; {RECORDS} var v: r; begin with v.inner do $", "y v r p m"),
    ],
)
def test_names_in_completion(language, fixture, names):
    assert offered(language, fixture) == names


def outline(language, text):
    def shape(items):
        return " ".join(
            f"{each.kind}:{each.name}" + (f"({shape(each.children)})" if each.children else "") for each in items
        )

    return shape([item for item in list(outline_steps(Survey(language.open(text)).symbols)) if item])


def test_outlines():
    lua = "local a, b; function M.c:d(p) local e end; g = 1; g = 2; a = 3; local function h() end"
    assert outline(LUA, lua) == "variable:a variable:b method:M.c:d(variable:e) variable:g function:h"
    pascal = "program m; type r = record x: real end; procedure q(a: r); const c = 1; begin end; begin end."
    assert outline(PASCAL, pascal) == "module:m type:r(field:x) function:q(constant:c)"
    assert outline(load_language("json"), '{"a": {"b": "c"}, "d": []}') == 'key:"a"(key:"b") key:"d"'


@pytest.mark.parametrize(("language", "text"), [(LUA, LUA_SAMPLE), (PASCAL, PASCAL_SAMPLE)], ids=["lua", "pascal"])
@pytest.mark.parametrize("edits", slow_but_first([10, 120]))
def test_after_edits_the_pieces_agree_with_a_fresh_whole(language, text, edits):
    def everything(survey):
        table, length = survey.symbols, survey.document.source.length
        meanings = [(each.start, table.resolve(each)) for each in table.mentions_between(0, length)]
        return (
            [(start, getattr(meaning, "start", meaning)) for start, meaning in meanings],
            [each for each in survey.highlights(0, length) if each],
            sorted({each.key for each in table.in_view(length // 2)}),
            [fold for fold in survey.folds() if fold],
            [item for item in list(outline_steps(table)) if item],
        )

    chance = random.Random(1)
    document = language.open(text)
    for step in range(edits):
        start = chance.randrange(document.source.length)
        end = min(start + chance.choice([0, 0, 1, 6]), document.source.length)
        origin = chance.randrange(len(text))
        removed, new = document.text[start:end], text[origin : origin + chance.choice([0, 1, 8, 30])]
        document.edit(start, end, new)
        whole = Survey(language.open(document.text), 0)
        assert everything(Survey(document, chance.choice([6, 20, 90]))) == everything(whole), document.text
        if step % 4:
            document.edit(start, start + len(new), removed)


def test_an_edit_digests_only_the_pieces_that_it_touches():
    document = LUA.open("local function f(a)\n  return a + 1\nend\n" * 3000)
    first = len(list(Survey(document, 2000).steps()))
    document.edit(60_000, 60_000, " ")
    assert first > 50
    assert 1 <= len(list(Survey(document, 2000).steps())) <= 20


LET = """
%token NAME LET "let"
%%
program: %empty | program statement ;
statement: "def" NAME '(' NAME ')' expression ';' ;
expression: "let" NAME '=' NAME "in" expression | NAME '(' NAME ')' | NAME ;
"""
LET_NAMES = (
    "{ token = 'NAME', scopes = ['statement', 'expression'], function = 'statement first', hoisted = 'statement first',"
    " parameter = 'statement after (', variable = 'expression after LET', late = 'expression until in' }"
)


@pytest.mark.parametrize(
    "fixture",
    [
        "def f(x) $g(x); def $g(g) g; def h(x) $g(x);",
        "def f(x) let y = x in let $x = x in let y = $x in let z = y in let x = $x in x; def g(x) x;",
    ],
)
def test_names_in_a_language_of_ones_own(tmp_path, fixture):
    (tmp_path / "let.y").write_text(LET)
    analysis = configured(tmp_path, "let.y", tokens="{ NAME = '[a-z]+' }", names=LET_NAMES)
    check_rename(Language(blueprint_of(analysis)), fixture)


@pytest.mark.parametrize("name", ["json", "lua", "pascal"])
def test_the_bundled_settings_fit_their_grammars(name):
    choice = Project(Files()).language_named(name, None)
    analysis = Analysis(choice.path, choice.settings, Files())
    assert choice.settings.names and not analysis.mistakes + analysis.naming_errors
    assert not blueprint_of(analysis).naming.holders


def test_mistakes_in_the_setting_are_warnings(tmp_path):
    (tmp_path / "a.lark").write_text('start: _part\n_part: "let" NAME\nNAME: /x/')
    analysis = configured(tmp_path, "a.lark", names="{ token = 'NAMES', variable = ['_part after lett', 'stat'] }")
    assert [(found.severity, found.message.partition(", which ")[2]) for found in analysis.mistakes] == [
        ("warning", "is no terminal of the grammar; did you mean `NAME`?"),
        ("warning", "makes no node in a tree"),
        ("warning", "is no token of the grammar; did you mean `let`?"),
        ("warning", "is no rule; did you mean `start`?"),
    ]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([], "must be a table"),
        ({}, "needs the terminal"),
        ({"token": "N", "scope": []}, "did you mean `scopes`"),
        ({"token": "N", "variable": [1]}, "list of strings"),
        ({"token": "N", "variable": "a b"}, "found `b`"),
        ({"token": "N", "variable": "a after"}, "must follow `after`"),
    ],
)
def test_a_malformed_setting(table, message):
    with pytest.raises(ValueError, match=message):
        read_naming(table)


def test_members_come_from_all_pieces_of_a_file():
    document = load_language("lua").open("".join(f"do t.field{number} = function() end end\n" for number in range(30)))
    members = Survey(document, 16).symbols.members_after(None)
    assert [each.spelling for each in members] == [f"field{number}" for number in range(30)]
