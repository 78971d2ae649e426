"""Standard input, and the tree as JSON."""

import io
import json

import pytest

from grammar_engine import GrammarError, load_language
from parsewright.cli import main
from support.commands import write


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(data, *arguments):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
        return main(list(arguments)), *capsys.readouterr()

    return run


def test_the_tree_and_its_errors_as_json(run):
    status, output, errors = run("[1 ?".encode("utf-16"), "parse", "-", "--language", "json", "--format", "json")
    result = json.loads(output)
    assert (status, errors) == (1, "")
    assert [(each["path"], each["column"]) for each in result["diagnostics"]][:1] == [("<stdin>", 4)]
    assert result["tree"]["children"][0]["children"][1] == {
        "name": "NUMBER",
        "kind": "token",
        "start": 1,
        "end": 2,
        "text": "1",
    }


def test_a_cover_gives_the_same_json(run):
    write({"g.lark": 'start: start "+" N | N\nN: "1"'})
    arguments = ("parse", "-", "--grammar", "g.lark", "--format", "json", "--engine")
    assert run(b"1+1+1", *arguments, "ll") == run(b"1+1+1", *arguments, "lr")


def test_it_is_said_when_only_the_lr_parser_gives_larks_verdicts(run):
    write({"g.lark": '// parsewright: parser=lalr\nstart: "at" "1" | NAME\nNAME: /[a-z]+/'})
    status, _, errors = run(b"at1", "parse", "-", "--grammar", "g.lark", "--engine", "ll")
    assert (status, "the LR parser runs instead" in errors) == (0, True)
    with pytest.raises(GrammarError, match="no engine `earley`"):
        load_language("g.lark", engine="earley")


@pytest.mark.parametrize(
    ("first", "second", "is_refused"),
    [
        ("", "", True),
        ("%dprec 1", "", True),
        ("%dprec 1", "%dprec 2", False),
        ("%merge <f>", "", True),
        ("%merge <f>", "%merge <f>", False),
    ],
)
def test_a_text_that_bisons_glr_parser_finds_ambiguous_gets_a_warning(run, first, second, is_refused):
    write({"g.y": f"%glr-parser\n%%\ns: %empty | s t;\nt: 'x' | a {first} | b {second};\na: 'k';\nb: 'k';"})
    for text, count in ((b"xx", 0), (b"xkxk", 2 * is_refused)):
        _, output, _ = run(text, "parse", "-", "--grammar", "g.y", "--format", "json")
        found = json.loads(output)["diagnostics"]
        assert [(each["severity"], each["code"]) for each in found] == [("warning", "ambiguous")] * count


def test_a_grammar_with_errors_gives_no_tree(run):
    write({"g.lark": "start: a"})
    status, output, _ = run(b"", "parse", "-", "--grammar", "g.lark", "--format", "json")
    assert (status, json.loads(output)["tree"], json.loads(output)["diagnostics"][0]["code"]) == (1, None, "undefined")


def test_standard_input_stands_for_a_file(run):
    write({"a.json": "[]", "b.json": "[", "g.lark": 'start: "a"'})
    status, output, totals = run(b"[1 2]", "check", "-", "b.json", "--stdin-name", "a.json")
    assert (status, totals) == (1, "2 files checked: 2 errors, 0 warnings\n")
    assert output.startswith("a.json:1:4: error")
    assert "new.lark:1:8: error" in run(b"start: b", "check", "-", "--stdin-name", "new.lark")[1]
    assert "[encoding]" in run(b'"\xff"', "check", "-", "--language", "json")[1]
    assert run(b"a", "check", "-", "--grammar", "g.lark")[0] == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("check -", "pass --language or --grammar, or give it a name with --stdin-name"),
        ("parse a.json --stdin-name b.json", "needs `-` as a file"),
        ("check - --stdin-name .", "is a folder"),
        ("parse - --language json --format json --trace", "does not go with --trace"),
    ],
)
def test_wrong_uses(run, arguments, message):
    status, output, errors = run(b"1", *arguments.split())
    assert status == 2
    assert message in output + errors
