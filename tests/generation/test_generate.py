"""Generated texts, judged by Lark, by Python and by ANTLR's rules for modes."""

import json
import re
from itertools import islice

import lark
import pytest
from lark.indenter import Indenter

from grammar_engine.cases.alternatives import Alternatives
from grammar_engine.generation.cover import cover_of
from grammar_engine.generation.generator import Generator, verdict
from grammar_engine.grammar.settings import Indent
from grammar_engine.loading import language_of
from parsewright.cli import main
from support import ROOT, analysis_of
from support.commands import write

CALC = (ROOT / "examples" / "calc.lark").read_text()
BLOCKS = r"""
start: statement+
statement: NAME "(" [NAME ("," NAME)*] ")" _NL | "if" NAME ":" _NL _INDENT statement+ _DEDENT
NAME: /[a-z]+/
_NL: /(\n *)+/
%declare _INDENT _DEDENT
%ignore " "
"""
HARD_PATTERNS = r"""
start: (QUOTED | HEX | WORD | GREEK | "if")+
QUOTED: /(?P<q>['"])[a-z]*(?P=q)/
HEX: /0x[0-9a-f]{4}(?![0-9a-f])/i
WORD: /(?!a)[a-z]+/
GREEK: /[α-ω]+/
%ignore "_"
"""
MODES = """lexer grammar words;
NAME: [a-z]+; OPEN: '<' -> pushMode(TAG); QUOTE: '"' -> more, pushMode(TEXT); WS: ' ' -> skip;
mode TAG; KEY: [A-Z]+; CLOSE: '>' -> popMode; COMMA: ',';
mode TEXT; STRING: '"' -> popMode; LETTER: [0-9] -> more;
"""
FLEX = r"""%x TEXT
%%
\"          BEGIN(TEXT);
<TEXT>[0-9]+ ;
<TEXT>\"    { BEGIN(INITIAL); return STRING; }
[a-z]+      return NAME;
[ \n]       ;
.           return yytext[0];
"""


def texts_of(grammar, *rest, count=25, seed=0, **settings):
    analysis = analysis_of(grammar, *rest, **settings)
    return list(islice(Generator(analysis, language_of(analysis)).texts(seed), count))


def cover(grammar, *rest):
    analysis = analysis_of(grammar, *rest)
    return cover_of(Generator(analysis, language_of(analysis)), Alternatives(analysis), 0)


@pytest.mark.parametrize("grammar", [CALC, HARD_PATTERNS])
def test_lark_accepts_every_text(grammar):
    texts, parser = texts_of(grammar), lark.Lark(grammar, parser="lalr", keep_all_tokens=True)
    kinds = {token.type for text in texts for token in parser.parse(text).scan_values(bool)}
    assert len(set(texts)) == 25
    assert kinds == {each.name for each in parser.terminals} - set(parser.ignore_tokens)


def test_blocks_are_indented():
    names = {"NL_type": "_NL", "INDENT_type": "_INDENT", "DEDENT_type": "_DEDENT", "tab_len": 8}
    layout = type("Layout", (Indenter,), {**names, "OPEN_PAREN_types": ["LPAR"], "CLOSE_PAREN_types": ["RPAR"]})
    parser = lark.Lark(BLOCKS, parser="lalr", postlex=layout())
    texts = texts_of(BLOCKS, indent=Indent("_NL", "_INDENT", "_DEDENT"))
    assert all(map(parser.parse, texts))
    assert any("\n        " in text for text in texts)


@pytest.mark.parametrize(
    ("files", "pattern"),
    [
        (
            (
                "parser grammar main; options { tokenVocab = words; } s: NAME OPEN KEY COMMA KEY CLOSE STRING EOF;",
                ".g4",
                {"words.g4": MODES},
            ),
            r'[a-z]+ ?<[A-Z]+,[A-Z]+> ?"[0-9]*"',
        ),
        (
            ("// parsewright: lexer=main.l\n%token NAME STRING\n%%\ns: NAME NAME '=' STRING;", ".y", {"main.l": FLEX}),
            r'[a-z]+ [a-z]+ = "[0-9]*"',
        ),
        (('s = 1*3DIGIT "." 2ALPHA\n', ".abnf"), r"[0-9]{1,3}\.[a-zA-Z]{2}"),
        (('root ::= [a-c]+ " " [^a-z]\n', ".gbnf"), "[a-c]+ [^a-z]"),
    ],
)
def test_other_notations(files, pattern):
    texts = texts_of(*files, count=10)
    assert len(texts) == 10
    assert [text for text in texts if not re.fullmatch(pattern, text)] == []


def test_a_token_whose_action_reads_on():
    scanner = "%%\n\\\" { int c; while ((c = input()) != '\"') if (c == EOF) return ERROR; return STRING; }\n"
    grammar = "// parsewright: lexer=main.l\n%token STRING ERROR\n%%\ns: STRING;"
    assert texts_of(grammar, ".y", {"main.l": scanner}, count=1) == ['""']


def test_a_text_that_precedence_forbids_is_left_out():
    assert sorted(texts_of("%nonassoc '<'\n%%\ne: e '<' e | 'n';", ".y")) == ["n", "n < n"]


def test_the_seed_decides():
    assert texts_of(CALC, seed=1) == texts_of(CALC, seed=1) != texts_of(CALC, seed=2)


def test_cover_uses_every_alternative_in_larks_trees():
    letters = "abcdefgh"
    grammar = "start: item+\nitem: " + " | ".join(f'"{each}" [item] "." -> {each}' for each in letters)
    found, parser = cover(grammar), lark.Lark(grammar, parser="lalr")
    assert {tree.data for text in found.texts for tree in parser.parse(text).iter_subtrees()} == {"start", *letters}
    assert (len(found.texts) < 4, found.used, found.dead, found.missed) == (True, 9, [], [])


def test_cover_takes_the_choices_inside_an_alternative_too():
    assert set("".join(cover('start: ("a" | "b" | "c") "d"? "."').texts)) == set("abcd.")


def test_tokens_that_depend_on_their_neighbours():
    grammar = 'start: "a" "#" CALL "(" ")"\nCALL: /f(?=\\()/\nFIRST.1: /\\A#.*/\n%ignore FIRST\n%ignore " "'
    assert texts_of(grammar, count=1, lexing="basic") == ["a # f()"]


def test_cover_tells_the_dead_from_the_missed():
    found = cover("grammar main; s: (A | t) EOF; t: A | B | C; u: A; A: 'a'; B: 'b'; fragment F: 'c'; C: 'b';", ".g4")
    assert [(each.rule, each.text) for each, _ in found.dead] == [("u", "A")]
    assert [(each.text, reason.split()[0]) for each, reason in found.missed] == [("A", "was"), ("C", "needs")]


def test_cover_soon_gives_up_an_alternative_that_always_loses(monkeypatch):
    parsed = []
    monkeypatch.setattr(
        "grammar_engine.generation.cover.verdict", lambda *given: parsed.append(given) or verdict(*given)
    )
    found = cover("// parsewright: parser=earley\nstart: one | other\none.2: NAME\nother: NAME\nNAME: /[a-z]{5}/")
    assert [each.text for each, _ in found.missed] == ["other", "NAME"]
    assert len(parsed) < 80


def test_cover_names_a_token_that_a_symbol_table_chooses():
    scanner = "%%\n[a-z]+ { if (is_type(yytext)) return TYPE; return NAME; }\n"
    found = cover("// parsewright: lexer=main.l\n%token TYPE NAME\n%%\ns: TYPE | NAME;", ".y", {"main.l": scanner})
    ((_, reason),) = found.missed
    assert "only the scanner's code can tell" in reason


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write({"it.y": "%%\ns: 'a' | 'b' | error;", "none.lark": "start: X\n%declare X", "bad.lark": "start: x"})
    assert main(["generate", "it.y", "--cover", "--format", "json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["texts"], [each["alternative"] for each in answer["unreachable"]]) == (["a", "b"], ["error"])
    assert main(["generate", "it.y", "-n", "3"]) == 0
    printed = capsys.readouterr()
    assert (sorted(printed.out.split()), printed.err) == (["a", "b"], "only 2 different texts could be found\n")
    assert main(["generate", "none.lark"]) == 2
    assert "`X`" in capsys.readouterr().err
    assert (main(["generate", "bad.lark"]), main(["generate", "it.y", "-n", "-1"])) == (1, 2)
