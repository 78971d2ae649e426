"""Which files are claimed, and that none costs another its results."""

import ntpath
from types import SimpleNamespace

import pytest

from grammar_engine.analysis import Analysis
from grammar_engine.config import configuration
from grammar_engine.config.project import Project, bundled_configurations
from grammar_engine.readers.files import MAX_INPUT_SIZE, Files
from parsewright.cli import inputs, main
from parsewright.cli.checking import pool as checkers
from parsewright.lsp.state.attachment import Attachments
from parsewright.lsp.state.buffers import path_of
from support.commands import checked, codes, write

SUM = "%token NUM\n%%\nsum: sum '+' NUM | NUM;\n"
SCANNER = "%%\n[0-9]+ return NUM;\n\"+\" return '+';\n"
only_one_client = pytest.mark.parametrize("editor", ["visual_studio_code"], indirect=True)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def role(path, language_id=""):
    return Attachments().ask(Project(Files()), path_of(path.as_uri(), language_id), language_id)["role"]


@pytest.mark.parametrize(("name", "head"), [("parsewright.toml", ""), ("pyproject.toml", "[tool.parsewright]\n")])
def test_excluded_files_are_checked_only_if_named(capsys, tmp_path, name, head):
    excluded = ["a/vendor/b/c.json", "tests/bad/g.lark", "a/p.PAS"]
    kept = ["a/tests/bad/d.json", "vendors/e.json"]
    files = {name: head + 'exclude = ["vendor", "tests/bad/", "*.pas"]', **dict.fromkeys(excluded + kept, "]")}
    assert [path for path, _ in codes(checked(capsys, files, ".")[1])] == kept
    assert checked(capsys, {}, "a/vendor") == (0, [])
    assert [role(tmp_path / each) for each in excluded + kept] == [None, None, None, "source", "source"]
    assert {path for path, _ in codes(checked(capsys, {}, *excluded)[1])} == set(excluded)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('exclude = "vendor"', "`exclude` must be a list"),
        ('exclude = ["[z-a]"]', "bad pattern in `exclude`"),
        ("excludes = []", "did you mean `exclude`"),
        ("[languages.a]\nexclude = []", "it belongs in the top level"),
    ],
)
def test_a_wrong_exclude_is_explained(capsys, text, message):
    status, (found,) = checked(capsys, {"parsewright.toml": text})
    assert status == 1 and message in found["message"]


@only_one_client
async def test_an_editor_follows_exclude(editor):
    editor.open("a.json", "]")
    editor.open("g.lark", "start: b")
    await editor.expect("g.lark", "undefined")
    editor.open("parsewright.toml", 'exclude = ["a.json", "g.*"]')
    await editor.expect("a.json")
    await editor.expect("g.lark")
    editor.replace("parsewright.toml", '"a.json", "g.*"', "")
    await editor.expect("a.json", "syntax")
    await editor.expect("g.lark", "undefined")


@only_one_client
async def test_an_editor_does_not_claim_json_with_comments(editor):
    for name, language_id in [("tsconfig.json", "json"), ("a.json", "jsonc"), (".vscode/launch.json", "json")]:
        assert role(editor.folder / name, language_id) is None
        editor.open(name, "// A note.\n{}", language_id)
        await editor.expect(name)


@only_one_client
async def test_a_file_with_no_known_extension_goes_by_its_language_id(editor):
    editor.write("Grammar.lark", 'start: "a"')
    editor.write("items.lark", 'item: "a"')
    editor.open("Grammar", "%import .items.item\nstart: item b", "lark")
    (found,) = await editor.expect("Grammar", "undefined")
    assert found.range == editor.range_of("Grammar", "b")
    editor.replace("Grammar", " b", "")
    await editor.expect("Grammar")
    editor.open("parse.y.in", "%%\ne: e '+' e | 'n';", "bison")
    await editor.expect("parse.y.in", "shift-reduce")
    editor.open("Sums.txt", "grammar Sums;\ns: 'a' EOF;", "antlr")
    await editor.expect("Sums.txt")
    editor.open("g.lark", 'start: "a"', "bison")
    await editor.expect("g.lark")
    assert role(editor.folder / "parse.y.in", "bison") == "grammar"


@only_one_client
async def test_a_configured_language_wins_over_the_id(editor):
    editor.write("g.lark", 'start: "a"')
    editor.open("x.gram", "start: b", "lark")
    await editor.expect("x.gram", "undefined")
    editor.open("parsewright.toml", "[languages.a]\ngrammar = 'g.lark'\nfiles = ['*.gram']")
    await editor.expect("x.gram", "syntax")
    assert role(editor.folder / "x.gram", "lark") == "grammar"  # On disk there is no configuration.


def test_a_file_on_another_drive_has_its_language(monkeypatch):
    entry = bundled_configurations()[0].languages["json"]
    monkeypatch.setattr(configuration, "os", SimpleNamespace(path=ntpath, sep="\\"))
    on_c = configuration.Configuration(r"C:\lib\json.toml", exclude=entry.files)
    assert on_c.covers(entry, r"D:\work\a.json") and not on_c.covers(entry, r"D:\work\a.lua")
    assert on_c.excludes(r"\\host\share\a.json")


def test_a_file_that_cannot_be_read_gets_a_diagnostic(capsys, monkeypatch):
    monkeypatch.setattr(checkers, "core_count", lambda: 1)
    monkeypatch.setattr(inputs, "MAX_TEXT_LENGTH", 10)
    files = {"a.json": "]", "b.json": " " * 11, "c.json": " " * 99, "d.lark": " " * (MAX_INPUT_SIZE + 1)}
    status, found = checked(capsys, files | {"e.json": b'"\xff"', "f.json": "]"}, ".")
    assert status == 1
    assert [code for _, code in codes(found)] == ["syntax", *["unreadable"] * 3, "encoding", "syntax"]


def test_a_crash_in_one_file_spares_the_others(capsys, monkeypatch):
    def crash(*_):
        raise RecursionError("deep")

    monkeypatch.setattr(Analysis, "explained", crash)
    status, found = checked(capsys, {"a.json": "]", "b.lark": 'start: "a"', "c.json": "]"})
    assert (status, codes(found)) == (1, [("a.json", "syntax"), ("b.lark", "internal"), ("c.json", "syntax")])


@pytest.mark.parametrize("name", ["absent.json", "notes.txt", "alone.l"])
def test_a_wrong_argument_spares_the_others(capsys, name):
    status, found = checked(capsys, {"a.json": "]", "notes.txt": "", "alone.l": ""}, name, "a.json")
    assert (status, codes(found)) == (2, [(name, "unreadable"), ("a.json", "syntax")])


def test_the_totals_count_what_was_not_checked(capsys):
    write({"a.json": "1", "u.pas": "unit u;"})
    main(["check", "a.json", "u.pas", "absent.json"])
    assert capsys.readouterr().err == "1 file checked: 1 error, 0 warnings; 2 not checked\n"


@pytest.mark.parametrize("lexer", ["sum.l", "scan.l", "lex/scan.l"])
def test_a_grammar_and_its_flex_file_are_checked_as_a_pair(capsys, lexer):
    assert checked(capsys, {"sum.y": SUM, lexer: SCANNER}) == (0, [])
    status, found = checked(capsys, {lexer: SCANNER + "{DIGIT} return NUM;\n", "sum.y": SUM})
    assert status == 1 and [path for path, _ in codes(found)] == [lexer]


def test_two_pairs_go_by_their_names(capsys):
    others = {"word.y": SUM.replace("NUM", "WORD"), "word.l": SCANNER.replace("NUM", "WORD")}
    assert checked(capsys, {"sum.y": SUM, "sum.l": SCANNER, **others}) == (0, [])
