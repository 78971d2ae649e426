"""`init` and `check` on ANTLR grammars, and source files that cannot be checked."""

import random
import tomllib
from pathlib import Path

import pytest

from grammar_engine.analysis import Analysis
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.settings import Indent
from parsewright.cli import main
from support import language_of
from support.commands import checked, codes, write

LEXER = "lexer grammar SumLexer; N : [0-9]+ ; PLUS : '+' ;"
RULES = "sum : N ('+' N)* ; file : sum EOF ;"
PARSER = f"parser grammar SumParser; options {{ tokenVocab = SumLexer; }} {RULES}"
BLOCKS = """grammar py; tokens { INDENT, DEDENT, BREAK }
    file : line* EOF ; line : ID ('(' ID* ')')? EOL | ID ':' EOL INDENT line+ DEDENT ;
    ID : [a-z]+ ; NEWLINE : BODY ; SPACE : ' '+ -> skip ; COMMENT : '#' ~[\\n]* -> skip ;"""
NEWLINES = [
    ("NEWLINE", "({atStart()}? ' '+ | '\\n' ' '*) {onNewLine();}"),
    ("NEWLINE", "'\\r'? '\\n'"),
    ("BREAK", "[\\r\\n] {onNewLine();} -> channel(HIDDEN)"),
]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def initialised(capsys, files, given):
    write(files)
    assert main(["init", given]) == 0
    capsys.readouterr()
    return tomllib.loads(Path("parsewright.toml").read_text())["languages"]


@pytest.mark.parametrize("given", ["g", "g/SumLexer.g4", "g/SumParser.g4"])
@pytest.mark.parametrize("parser", [PARSER, f"parser grammar SumParser; {RULES}"])
def test_init_finds_the_parser_the_lexer_and_the_start(capsys, given, parser):
    files = {"g/SumLexer.g4": LEXER, "g/SumParser.g4": parser, "g/SumMacros.g4": "grammar SumMacros; m : 'm' ;"}
    assert initialised(capsys, files, given) == {
        "sum": {"grammar": "g/SumParser.g4", "files": ["*.sum"], "start": "file"}
    }
    status, found = checked(capsys, {"a.sum": "1+2", "b.sum": "1+"})
    assert (status, codes(found)) == (1, [("b.sum", "syntax")])


@pytest.mark.parametrize(
    ("files", "given", "words"),
    [
        ({"SumLexer.g4": LEXER}, "SumLexer.g4", "no parser grammar beside it"),
        ({"a.txt": ""}, ".", "no ANTLR parser"),
        ({"A.g4": "grammar A; s : 'a' ;", "B.g4": "grammar B; s : 'b' ;"}, ".", "`A.g4` or `B.g4`"),
    ],
)
def test_init_says_why_it_found_no_grammar(capsys, files, given, words):
    write(files)
    assert main(["init", given]) == 2
    assert words in capsys.readouterr().err


def test_init_sets_up_indentation_that_code_would_make(capsys):
    grammar = BLOCKS.replace("EOL", "NEWLINE").replace("BODY", NEWLINES[0][1])
    assert [each["code"] for each in checked(capsys, {"py.g4": grammar})[1]].count("token-unseen") == 2
    assert initialised(capsys, {}, "py.g4")["py"]["indent"]["dedent"] == "DEDENT"
    status, found = checked(capsys, {"a.py": "a:\n  b\nc\n"}, "py.g4", "a.py")
    assert (status, {each["severity"] for each in found}) == (0, {"hint"})


@pytest.mark.parametrize(("name", "body"), NEWLINES)
@pytest.mark.slow
def test_indentation_passes_over_blank_lines_and_comments(name, body):
    indent, places = Indent(name, "INDENT", "DEDENT"), {"indent": Span("/grammars/parsewright.toml", 0, 0)}
    language = language_of(BLOCKS.replace("EOL", name).replace("BODY", body), ".g4", indent=indent, places=places)
    valid = "\n# one\na :\n\n  b (c\nd)\n# two\n  e:  # three\n      f\n     \n  g\nh"
    assert [not language.open(text).errors for text in (valid, "a:\nb", "a\n  b", "a:\n  b\n c")] == [True] + 3 * [
        False
    ]
    document, chance = language.open(valid), random.Random(0)
    for _ in range(200):
        start = chance.randint(0, len(document.text))
        document.edit(start, min(start + chance.randint(0, 1), len(document.text)), chance.choice(["", *"a:#  \n\n"]))
        fresh = language.open(document.text)
        assert (document.dump(), document.errors) == (fresh.dump(), fresh.errors)


@pytest.mark.parametrize(
    ("name", "grammar", "status"),
    [("g.lark", '// parsewright: parser=lalr\nstart: a | b\na: "a"\nb: "a"', 0), ("g.g4", "grammar g; s : t ;", 1)],
)
def test_a_file_that_is_not_checked_is_counted_and_fails_a_strict_check(capsys, name, grammar, status):
    write({name: grammar, "a.txt": "a"})
    assert main(["check", "--grammar", name, "a.txt"]) == status
    summary = capsys.readouterr().err
    assert summary.startswith("0 files checked") and summary.endswith("; 1 not checked\n")
    assert main(["check", "--strict", "--grammar", name, "a.txt"]) == 1


def test_a_strict_check_of_a_source_file_looks_for_no_conflicts(capsys, monkeypatch):
    monkeypatch.setattr(Analysis, "conflicts", property(lambda _: pytest.fail("the conflicts were asked for")))
    files = {"g.g4": "grammar g; s : t | u ; t : 'a' ; u : 'a' ;", "a.txt": "a"}
    assert checked(capsys, files, "--strict", "--grammar", "g.g4", "a.txt") == (0, [])


@pytest.mark.parametrize(
    ("library", "setting"),
    [("antlr4/imports", ""), ("shared", 'import_paths = ["shared"]\n')],
    ids=["maven", "setting"],
)
def test_imports_from_another_folder(capsys, library, setting):
    write(
        {
            "antlr4/org/SumLexer.g4": "lexer grammar SumLexer; import Digits; PLUS : '+' ;",
            "antlr4/org/SumParser.g4": PARSER,
        }
    )
    assert main(["init", "antlr4/org"]) == 0
    assert "The grammar has errors" in capsys.readouterr().out
    files = {f"{library}/Digits.g4": "lexer grammar Digits; N : [0-9]+ ;", "a.sum": "1+2", "b.sum": "1+"}
    write(files | {"parsewright.toml": Path("parsewright.toml").read_text() + setting})
    assert main(["check", "--strict", "antlr4", "a.sum"]) == 0
    assert main(["check", "b.sum"]) == 1
