"""The rewrites as a command and as quick fixes."""

import codecs

import pytest

from parsewright.cli import main
from support.authoring import fixes

LIST, LIST_LL = "L -> L a | b\n", "L -> b L'\nL' -> a L' | ε\n"


@pytest.fixture
def transform(tmp_path, monkeypatch, capsysbinary):
    monkeypatch.chdir(tmp_path)

    def transform(name, data, *options):
        (tmp_path / name).write_bytes(data)
        return main(["transform", name, "--to", *options]), *capsysbinary.readouterr()

    return transform


def test_the_command_prints_the_file(transform):
    assert transform("g.bnf", LIST.encode(), "ll") == (0, LIST_LL.encode(), b"")
    assert transform("g.bnf", b"S -> a\r\n\r\n# done", "left-factored") == (0, b"S -> a\r\n\r\n# done", b"")


def test_the_command_keeps_the_encoding(transform):
    marked = codecs.BOM_UTF16_LE + LIST.encode("utf-16-le")
    assert transform("g.bnf", marked, "ll")[1] == codecs.BOM_UTF16_LE + LIST_LL.encode("utf-16-le")
    status, out, _ = transform("g.y", b"/* caf\xe9 */\n%%\ns: 'a' | 'a' 'b';\n/* \xe2\x82 */", "left-factored")
    assert (status, out) == (0, b"/* caf\xe9 */\n%%\ns: 'a' s_rest;\ns_rest: 'b' | %empty;\n/* \xe2\x82 */")


def test_the_command_tells_of_actions_that_moved(transform):
    status, _, err = transform("g.y", b"%%\ns: s 'a' { f(); } | 'b';", "ll")
    assert (status, b"the actions or aliases of `s` moved" in err) == (0, True)


def test_the_command_prints_nothing_if_it_fails(transform):
    status, out, err = transform("g.bnf", b"S -> S S | a\n", "ll")
    assert (status, out, err.count(b"\n")) == (2, b"", 1)
    assert err.startswith(b"parsewright: g.bnf: cannot rewrite `S`")
    assert transform("g.lark", b"start: start missing | \n", "ll")[:2] == (1, b"")
    assert transform("g.lark", b"", "ll")[:2] == (2, b"")


def test_a_fix_changes_only_its_rule():
    assert fixes("E -> $0E + T | T\nT -> T * id | id\n", "g.bnf") == {
        "Remove the left recursion of `E`": "E -> T E'\nE' -> + T E' | ε\nT -> T * id | id\n"
    }
    assert fixes("S -> a b | $0a c | T\nT -> x y | x z\n", "g.bnf") == {
        "Left-factor `S`": "S -> a S' | T\nS' -> b | c\nT -> x y | x z\n"
    }


def test_the_cover_is_offered_where_the_others_fall_short():
    assert fixes("S -> A x | $0a y\nA -> a | b\n", "g.bnf") == {
        "Rewrite `S` as its LL(1) cover": "S -> a S' | b x\nS' -> x | y\n"
    }
    assert list(fixes("L -> $0L a b | L a c | d\n", "g.bnf")) == [
        "Remove the left recursion of `L`",
        "Rewrite `L` as its LL(1) cover",
    ]


def test_no_fix_is_offered_that_leaves_the_conflict():
    assert fixes("S -> a A | $0a B\nA -> a A b | 0\nB -> a B c | 1\n", "g.bnf") == {}
    assert fixes("// parsewright: method=ll\n%%\ns: $0s 'a' { $$ = $1; } | 'b';") == {}


@pytest.mark.parametrize("editor", ["neovim@v0.11.0"], indirect=True)
async def test_an_editor_gets_the_fix(editor):
    editor.open("list.bnf", LIST)
    await editor.expect("list.bnf", "left-recursion")
    (action,) = await editor.actions_at("list.bnf", "L a")
    assert action.title == "Remove the left recursion of `L`"
    assert "".join(edit.new_text for edit in action.edit.changes[editor.uri("list.bnf")]) + "\n" == LIST_LL
