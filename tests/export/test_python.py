"""What an exported parser does with long, deep and wrong text, and what the command does with files."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import pytest

from grammar_engine.export.python import python_parser
from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from parsewright.cli import main
from support import DATA, analysis_of
from support.commands import write
from support.export import loaded, our_rows, their_rows

EXPRESSIONS = (DATA / "expr.bnf").read_text()
LONGER_THAN_THE_STACK = 10_100


@pytest.mark.parametrize(
    ("grammar", "extension"),
    [
        ('start: "a" ("," "a")*', ".lark"),
        ("L -> L , a | a", ".bnf"),
        ("L -> a , L | a", ".bnf"),
        ("L -> a R\nR -> , L | ε", ".bnf"),
        ("%right ','\n%%\ne: e ',' e | 'a';", ".y"),
    ],
)
def test_long_lists_do_not_recurse(grammar, extension):
    module = loaded(analysis_of(grammar, extension))
    printed = module["to_json"](module["parse"](",".join("a" * LONGER_THAN_THE_STACK)))
    assert printed.count('"text": "a"') == LONGER_THAN_THE_STACK


@pytest.mark.parametrize("grammar", [EXPRESSIONS, "E -> id | ( E ) | - E"])
def test_too_deep_nesting_is_a_syntax_error(grammar):
    parse, limit = loaded(analysis_of(grammar, ".bnf"))["parse"], sys.getrecursionlimit()
    assert parse("(" * 1000 + "id" + ")" * 1000)["end"] == 2002
    with pytest.raises(SyntaxError, match="nested too deeply"):
        parse("(" * 20_000 + "id" + ")" * 20_000)
    assert sys.getrecursionlimit() == limit


def test_an_error_has_its_place_and_what_was_expected():
    with pytest.raises(SyntaxError) as caught:
        loaded(analysis_of(EXPRESSIONS, ".bnf"))["parse"]("id +\n  (id id")
    assert (caught.value.lineno, caught.value.offset) == (2, 7)
    assert caught.value.msg == "line 2, column 7: expected `*`, `+` or `)`, found `id`"


def test_text_from_the_grammar_stays_data():
    words = ['"""', "'''", "\\", "\n", "\r", "\x0c", "\u2028", "{0}", "$end", "x\nraise SystemExit #", "\\N{", "é"]
    literals = " | ".join(json.dumps(word, ensure_ascii=False).replace("\u2028", "\\u2028") for word in words)
    analysis = analysis_of(f'start: (class | def | _def)+ RAW\nclass: {literals}\ndef: "1"\n_def: "2"\nRAW: /"\\\\\'"/')
    ast.parse(python_parser(analysis), feature_version=(3, 9))
    text = "".join(words) + '12"\\\'"'
    ours = our_rows(Language(blueprint_of(analysis)), text)
    assert ours and their_rows(loaded(analysis), text) == ours


@pytest.fixture
def export(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(name, grammar, *options):
        write({name: grammar})
        return main(["export", name, "--to", "python", *options]), capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("name", "grammar", "words"),
    [
        ("g.bnf", "E -> E + E | id", ["`E`", "shift-reduce conflict", "`+`"]),
        ("g.bnf", "S -> A | B\nA -> a A b | c\nB -> a B d | e", ["`S` has a conflict", "`A` and `B`"]),
        ("g.bnf", "S -> w S | w S e S | i S e S | i S | a", ["`S`", "conflict", "the outer rule"]),
        ("g.bnf", "S -> A | a\nA -> S", ["conflict with itself"]),
        ("g.lark", "// parsewright: parser=earley\nstart: A B\nA: /a+/\nB: /ab/", ["`A`", "conflict", "lexing"]),
        ("g.lark", "start: N\nN: /<(?R)*>/", ["`N`", "recursive"]),
        ("g.g4", "grammar g; s: N EOF; N: '(' N* ')';", ["`N`", "recursive"]),
    ],
)
def test_a_refusal_names_the_cause_and_leaves_the_old_file(export, name, grammar, words):
    write({"old.py": "old"})
    status, message = export(name, grammar, "-o", "old.py")
    assert status == 2 and all(word in message for word in words), message
    assert Path("old.py").read_text() == "old"


def test_flex_code_that_remembers_is_refused(export):
    write({"g.l": "%{\nstatic int depth;\n%}\n%%\na { if (++depth > 2) return A; return B; }\n"})
    status, message = export("g.y", "// parsewright: lexer=g.l\n%token A B\n%%\ns: B B A;")
    assert status == 2 and "the flex rule for `a`" in message


def test_a_grammar_with_mistakes_gets_its_errors(export):
    status, message = export("g.lark", "start: missing", "-o", "new.py")
    assert status == 1 and "missing" in message and not Path("new.py").exists()


def test_the_grammar_is_not_overwritten(export):
    assert export("g.bnf", EXPRESSIONS, "-o", "g.bnf")[0] == 2
    assert Path("g.bnf").read_text() == EXPRESSIONS


def test_the_exported_file_is_a_command_with_the_configured_settings(export):
    write({"parsewright.toml": "[languages.it]\ngrammar = 'g.bnf'\nstart = 'T'\n", "good": "id * id", "bad": "id + id"})
    assert export("g.bnf", EXPRESSIONS, "-o", "p.py")[0] == 0
    good, bad, absent = (
        subprocess.run([sys.executable, "-I", "-S", "p.py", name], capture_output=True, text=True, check=False)
        for name in ("good", "bad", "absent")
    )
    assert [child["name"] for child in json.loads(good.stdout)["children"]] == ["T", "*", "F"]
    assert (bad.returncode, bad.stdout) == (1, "") and bad.stderr.startswith("bad: line 1, column 4: expected")
    assert absent.returncode == 2 and "Traceback" not in absent.stderr
