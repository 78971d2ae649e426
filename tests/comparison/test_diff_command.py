"""`parsewright diff`, with a real repository."""

import json
from pathlib import Path

import pytest

from parsewright.cli import main
from parsewright.lsp.features.changes import changes_since_commit
from support import run_tool
from support.commands import write

FILES = {"sub/main.lark": "start: item\n%import .words.item\n", "sub/words.lark": 'item: "a" | "b"\n'}


def git(*arguments):
    assert run_tool("git", "-c", "user.name=a", "-c", "user.email=a@example.org", *arguments).returncode == 0


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("grammar_engine.comparison.search.STEPS", 1000)


@pytest.fixture
def repository():
    write(FILES)
    git("init")
    git("add", ".")
    git("commit", "-m", "first")


def answer(capsys, *arguments):
    status = main(["diff", "--format", "json", *arguments])
    return status, json.loads(capsys.readouterr().out)


def test_imports_come_from_the_commit(repository, capsys):
    status, found = answer(capsys, "--git", "HEAD", "sub/main.lark")
    assert (status, found["same"]) == (0, True)
    Path("sub/words.lark").unlink()
    write({"sub/main.lark": '\nstart: "a" | "c"\n'})
    status, found = answer(capsys, "--git", "HEAD", "sub/main.lark")
    texts = [[each["text"] for each in found[kind]] for kind in ("only_old", "only_new", "regrouped")]
    assert (status, found["same"], texts) == (1, False, [["b"], ["c"], []])
    place = found["only_old"][0]["rules"][0]
    assert (place["grammar"], Path(place["path"]).name, place["line"], place["column"]) == ("old", "words.lark", 1, 13)


def test_nothing_that_the_repository_configures_is_run(repository, capsys):
    write({".gitattributes": "*.lark filter=it diff=it\n"})
    for key in ("core.fsmonitor", "core.pager", "filter.it.smudge", "filter.it.clean", "diff.it.textconv"):
        git("config", key, "touch ran; cat")
    assert answer(capsys, "--git", "HEAD", "sub/main.lark")[0] == 0
    assert main(["diff", "--git", ":sub/main.lark", "sub/main.lark"]) == 2
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--git", "nothing", "sub/main.lark"], "the repository has no commit `nothing`"),
        (["--git=--all", "sub/main.lark"], "the repository has no commit `--all`"),
        (["--git", "HEAD", "new.lark"], "new.lark is not in the commit `HEAD`"),
        (["new.lark"], "name two grammars"),
        (["new.lark", "bad.lark"], "bad.lark has errors"),
    ],
)
def test_what_cannot_be_compared(repository, capsys, arguments, message):
    write({"new.lark": 'start: "a"', "bad.lark": "start: x"})
    assert main(["diff", *arguments]) == 2
    assert message in capsys.readouterr().err


def test_a_port_from_bison_to_lark_as_github_comments(capsys):
    port = 'start: e\n?e: NUM "-" e | NUM\nNUM: /[0-9]+/\n%ignore " "\n'
    write({"it.y": "%token NUM\n%left '-'\n%%\ne: e '-' e | NUM;", "it.lark": port})
    assert main(["diff", "it.y", "it.lark", "--format", "github"]) == 1
    printed = capsys.readouterr()
    comment, _ = printed.out.splitlines()
    assert comment.startswith("::warning file=it.lark,line=2,endLine=2,col=5,endColumn=14,title=regrouped::")
    assert "old: ⟦1 - 1⟧ - 1%0A    new: 1 - ⟦1 - 1⟧" in comment
    assert "it.y has no lexer" in printed.err


def test_a_flex_file_that_is_not_read_is_pointed_out(capsys):
    write({"it.y": "%token A\n%%\ns: A;", "scan.l": "%%\na return A;\n"})
    assert "`scan.l` was not read" in answer(capsys, "it.y", "it.y")[1]["notes"][0]
    write({"it.y": "// parsewright: lexer=scan.l\n%token A\n%%\ns: A;"})
    assert answer(capsys, "it.y", "it.y")[1]["notes"] == []


async def test_an_editor_gets_the_notes_too(repository):
    grammar = Path("sub/main.lark").resolve()
    text = await changes_since_commit(str(grammar), {str(grammar): 'start: "a" | "b" | CODE\n%declare CODE\n'})
    assert "note: no text with `CODE`" in text


def test_tokens_outside_the_start_rule_get_no_note(capsys):
    write({"it.gbnf": 'root ::= word "," word\nword ::= [a-z]+'})
    assert answer(capsys, "it.gbnf", "it.gbnf", "--start", "word")[1]["notes"] == []
