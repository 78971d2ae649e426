import json
import subprocess
import sys

import pytest

from grammar_engine.config.project import bundled_grammar
from parsewright.cli import main
from support import DATA, ROOT


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, files=None):
        for name, content in (files or {}).items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return main([str(argument) for argument in arguments]), *capsys.readouterr()

    return run


def test_text_shows_the_line_and_a_marker(run):
    status, out, _ = run("check", "a.json", files={"a.json": '{\n\t"日本": 1 true}'})
    assert status == 1
    assert out.splitlines()[:3] == [
        "a.json:2:10: error: expected `,` or `}`, found `true` [syntax]",
        '    2 |     "日本": 1 true}',
        "      |               ^^^^",
    ]


def test_formats_for_programs(run):
    files = {"a.json": '["😀" 1]'}
    (found,) = json.loads(run("check", "--format", "json", "a.json", files=files)[1])["diagnostics"]
    place = {"path": "a.json", "line": 1, "column": 6, "end_line": 1, "end_column": 7}
    assert found.items() >= (place | {"severity": "error", "code": "syntax"}).items()
    assert run("check", "--format", "github", "a.json")[1].startswith("::error file=a.json,line=1,endLine=1,col=6,")
    (result,) = json.loads(run("check", "--format", "sarif", "a.json")[1])["runs"][0]["results"]
    assert result["locations"][0]["physicalLocation"]["region"]["startColumn"] == 6


def test_the_examples_show_a_conflict_and_a_source_error(run):
    status, out, _ = run("check", "--format", "json", ROOT / "examples")
    assert (status, [found["code"] for found in json.loads(out)["diagnostics"]]) == (1, ["syntax", "shift-reduce"])


def test_a_folder_leaves_out_what_is_not_ours(run):
    files = {"a.json": "1", "notes.txt": "?", ".git/b.json": "?", "node_modules/c.json": "?"}
    assert run("check", ".", files=files) == (0, "", "1 file checked: 0 errors, 0 warnings\n")


def test_options_choose_the_language(run):
    files = {"a.txt": "b", "g.lark": 'start: "a" other\nother: "b"'}
    assert run("check", "--grammar", "g.lark", "a.txt", files=files)[0] == 1
    assert run("parse", "--grammar", "g.lark", "--start", "other", "a.txt")[:2] == (0, 'other 0..1\n  "b" 0..1 "b"\n')
    assert "expected a value" in run("check", "--language", "json", "a.txt")[1]


@pytest.mark.parametrize(
    ("files", "place"),
    [
        ({"parsewright.toml": "[languages.x]\ngrammar = 1"}, "parsewright.toml:2:1"),
        (
            {"parsewright.toml": '[languages.x]\ngrammar = "g.lark"\nfiles = ["*.x"]', "g.lark": "start: ("},
            "g.lark:1:8",
        ),
    ],
)
def test_a_source_file_reports_the_cause_that_keeps_it_from_being_checked(run, files, place):
    status, out, _ = run("check", "a.x", files=files | {"a.x": ""})
    assert (status, out.partition(": ")[0]) == (1, place)


def test_bytes_that_are_not_text(run):
    status, out, _ = run("check", "a.json", files={"a.json": b'["\xff"]'})
    assert (status, out.partition(" is not")[0]) == (1, "a.json:1:3: error: byte 0xFF")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["check", "absent.json"], "absent.json: no such file"),
        (["analyze", "absent.lark"], "absent.lark: no such file"),
        (["analyze", "a.txt"], "not a grammar file"),
        (["parse", "a.txt"], "no language is known"),
        (["parse", "--language", "json", "."], "is a directory"),
        (["check", "--language", "jsno", "a.txt"], "did you mean `json`"),
        (["check", "--format", "xml", "a.txt"], "invalid choice"),
    ],
)
def test_a_job_that_cannot_be_done_gives_one_line(run, arguments, cause):
    status, out, err = run(*arguments, files={"a.txt": ""})
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert cause in err


def test_analyze_for_programs(run):
    summary = json.loads(run("analyze", "--format", "json", DATA / "dangling-else.bnf")[1])
    assert summary.items() >= {"method": "lalr", "k": 1, "productions": 5, "states": 11, "shift_reduce": 1}.items()
    assert summary["conflicts"] == [{"kind": "shift-reduce", "lookahead": ["e"], "rules": ["S'"], "line": 2}]
    summary = json.loads(run("analyze", "--format", "json", "--method", "ll", DATA / "dangling-else.bnf")[1])
    assert "states" not in summary
    assert summary["conflicts"] == [{"kind": "first-follow", "lookahead": ["e"], "rules": ["S'"], "line": 2}]


def test_analyze_explains(run):
    files = {"e.y": "%token N\n%%\ne: e '+' e | N;"}
    (conflict,) = json.loads(run("analyze", "--explain", "--format", "json", "e.y", files=files)[1])["conflicts"]
    example, number = conflict.pop("example"), {"symbol": "e", "children": [{"symbol": "N"}]}
    assert conflict == {"kind": "shift-reduce", "lookahead": ["'+'"], "rules": ["e"], "line": 3}
    assert (example["ambiguous"], example["inputs"]) == (True, ["N + N • + N"] * 2)
    assert example["derivations"][0]["children"][2] == example["derivations"][1]["children"][0] == number
    assert "Example" not in run("analyze", "e.y")[1]
    assert "Example, ambiguous: N + N • + N" in run("analyze", "--explain", "e.y")[1]


def test_analyze_with_a_method_and_more_lookahead(run):
    status, out, _ = run("analyze", "--method", "canonical", "-k", "2", DATA / "lr2.bnf")
    totals = "canonical LR(2): 4 productions, 9 states, 0 shift-reduce conflicts, 0 reduce-reduce conflicts"
    assert (status, out.splitlines()) == (0, [totals, "Class: LL(3); SLR(2)"])


def test_init_writes_a_configuration_that_works(run, tmp_path):
    files = {"calc/parse.y": "%token N\n%%\ns: N | s N;", "calc/scan.l": "%%\n[0-9]+ return N;\n", "a.calc": "1 23"}
    assert run("init", "calc/parse.y", files=files)[0] == 0
    written = '[languages.calc]\ngrammar = "calc/parse.y"\nfiles = ["*.calc"]\nlexer = "calc/scan.l"\n'
    assert (tmp_path / "parsewright.toml").read_text() == written
    assert run("check", ".") == (0, "", "3 files checked: 0 errors, 0 warnings\n")
    assert run("init", "calc/parse.y")[:2] == (0, "parsewright.toml has a language for this grammar already\n")
    assert (tmp_path / "parsewright.toml").read_text() == written


def test_init_passes_over_a_scanner_that_is_not_for_flex(run, tmp_path):
    status, out, _ = run("init", "g.y", files={"g.y": "%%\ns: 'a';", "scanner.l": "/*!re2c\n*/\n", "a.g": "a"})
    assert (status, "`scanner.l` is not a flex file" in out) == (0, True)
    assert "lexer" not in (tmp_path / "parsewright.toml").read_text()
    status, out, _ = run("check", "g.y", "scanner.l", "a.g")
    assert (status, "re2c" in out) == (0, True)


def test_init_adds_to_what_is_there(run, tmp_path):
    grammar = 'block: "x" _NL [_INDENT block _DEDENT]\n_NL: /\\n */\n%declare _INDENT _DEDENT'
    files = {"pyproject.toml": "# mine\n[tool.parsewright]", "My tree.lark": grammar, "a.t": "x\n x\n"}
    assert run("init", "My tree.lark", "--files", "*.t", files=files)[0] == 0
    assert (tmp_path / "pyproject.toml").read_text().startswith(files["pyproject.toml"])
    assert run("check", "a.t")[:2] == (0, "")


def test_a_configuration_is_checked_against_its_grammars(run):
    files = {"parsewright.toml": '[languages.x]\ngrammar = "g.bnf"\nstart = "T"', "g.bnf": "S -> a"}
    status, out, _ = run("check", "parsewright.toml", files=files)
    assert (status, out.partition(": ")[0]) == (1, "parsewright.toml:3:1")


def test_a_grammar_that_lalr_cannot_run_gives_its_files_one_notice(run):
    files = {"g.lark": '// parsewright: parser=lalr\nstart: a | b\na: "x"\nb: "x"', "a.txt": "x"}
    status, out, _ = run("check", "--format", "json", "--grammar", "g.lark", "a.txt", files=files)
    (notice,) = json.loads(out)["diagnostics"]
    assert (status, notice["code"], notice["path"]) == (0, "not-checked", "a.txt")
    assert "1 reduce-reduce conflict, the first in `a` and `b`" in notice["message"]
    assert run("parse", "--grammar", "g.lark", "a.txt")[0] == 2


@pytest.mark.parametrize(
    ("fragment", "result"), [("* id )", (0, "( ‹T› * id )\n")), ("( id *", (0, "( id * ‹F› )\n")), ("id id", (1, ""))]
)
def test_complete(run, fragment, result):
    assert run("complete", "--grammar", DATA / "expr.bnf", fragment)[:2] == result


def test_commands_other_than_serve_do_without_pygls():
    code = "import sys, parsewright.cli; sys.exit('pygls' in sys.modules)"
    assert subprocess.run([sys.executable, "-P", "-c", code], check=False).returncode == 0


def test_a_start_rule_is_for_a_bundled_language_only_if_there_is_no_other_grammar(run):
    files = {"g.lark": 'program: "a"', "a.json": "[1]", "sum.lua": "1 + 2"}
    assert run("check", "g.lark", "a.json", "--start", "program", files=files)[:2] == (0, "")
    assert run("check", "sum.lua", "--start", "expression")[0] == 0
    assert run("check", "sum.lua")[0] == 1


def test_a_source_file_needs_one_of_several_start_rules(run):
    files = {"g.y": "%start pair one\n%%\npair: 'a' 'a';\none: 'a';", "x.g": "a a"}
    assert "several start rules" in run("check", "x.g", "--grammar", "g.y", files=files)[1]
    assert 'start = "pair"' in run("init", "g.y")[1]
    assert run("check", "x.g")[:2] == (0, "")


def test_a_general_parse_has_a_trace_and_a_profile(run):
    files = {"g.lark": 'start: a "x" "y" | b "x" "z"\na: "k"\nb: "k"', "a.txt": "kxz"}
    status, out, _ = run("parse", "--grammar", "g.lark", "a.txt", "--trace", files=files)
    actions = [line.split("$  ")[1] for line in out.splitlines()[2:]]
    assert (status, actions) == (0, ["shift", 'reduce b → "k"', "shift", "shift", 'reduce start → b "x" "z"', "accept"])
    assert (
        "1 choice could not be made by the table alone, and read 2 tokens"
        in run("parse", "--grammar", "g.lark", "a.txt", "--profile")[1]
    )


def test_a_rewrite_that_adds_conflicts_for_lalr_says_so(capsys):
    assert main(["transform", bundled_grammar("lua"), "--to", "no-left-recursion"]) == 0
    assert "more LALR conflicts than the original" in capsys.readouterr().err
