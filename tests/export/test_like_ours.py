"""Exported parsers give the verdicts and trees of our own."""

import base64
import json
import random
import re
from contextlib import suppress

import pytest

from grammar_engine import load_language
from grammar_engine.export.python import python_parser
from grammar_engine.grammar.diagnostics import GrammarError, errors_among
from grammar_engine.grammar.settings import Indent
from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from parsewright.cli import main
from support import DATA, LUA_SAMPLE, PASCAL_SAMPLE, ROOT, analysis_of, shared_file
from support.export import damaged, isolated_rows, loaded, our_rows, their_rows
from support.random_grammars import random_bison, random_bnf, random_lark, random_sentence, spell

JSON_SAMPLE = '{"a": [1, -2.5e3, true, null], "b": {"": "\\u00e9"}, "c": []}\n'
SETTINGS = "a = -1 ^ 2 ^ -x * (3 + 4) - 5 / 6; /* é */ é = 1;"


def check_isolated(tmp_path, grammar, texts):
    """Gives the verdicts."""
    assert main(["export", str(grammar), "--to", "python", "-o", str(tmp_path / "exported.py")]) == 0
    language = load_language(grammar)
    ours = [our_rows(language, text) for text in texts]
    assert isolated_rows(tmp_path / "exported.py", texts) == ours
    return [each is not None for each in ours]


@pytest.mark.parametrize(
    ("grammar", "sample"),
    [
        ("json", JSON_SAMPLE),
        ("pascal", PASCAL_SAMPLE),
        ("lua", LUA_SAMPLE),
        (DATA / "expr.bnf", "id + id * (id + id) * id + id"),
        (DATA / "dangling-else.bnf", "i b t i b t a e i b t a e a"),
        (DATA / "lr2.bnf", "a x z"),
        (ROOT / "examples" / "calc.lark", "let let = 1; if let then if then then print 2; else print (else);"),
        pytest.param(ROOT / "examples" / "settings.g4", SETTINGS, marks=pytest.mark.slow),
    ],
    ids=lambda value: getattr(value, "name", str(value)[:6]),
)
def test_a_sample_and_damaged_copies(tmp_path, grammar, sample):
    rng = random.Random(1)
    verdicts = check_isolated(tmp_path, grammar, [sample, *(damaged(rng, sample) for _ in range(8))])
    assert verdicts[0] and not all(verdicts)


@pytest.mark.slow
def test_the_json_conformance_cases(tmp_path):
    texts, expected = [], []
    for path in shared_file("json-conformance").glob("*.jsonl"):
        for case in map(json.loads, path.read_text().splitlines()):
            with suppress(UnicodeDecodeError):
                texts.append(base64.b64decode(case["base64"]).decode())
                expected.append(case["name"].startswith("y"))
    assert main(["export", "json", "--to", "python", "-o", str(tmp_path / "exported.py")]) == 0
    language, theirs = load_language("json"), isolated_rows(tmp_path / "exported.py", texts)
    assert len(texts) > 250
    assert theirs == [
        our_rows(language, text) if is_valid else None for text, is_valid in zip(texts, expected, strict=True)
    ]
    assert [each is not None for each in theirs] == expected


@pytest.mark.parametrize(("make", "extension"), [(random_bnf, ".bnf"), (random_lark, ".lark"), (random_bison, ".y")])
@pytest.mark.parametrize("count", [3, pytest.param(20, marks=pytest.mark.slow)])
def test_random_grammars(tmp_path, make, extension, count):
    rng, verdicts = random.Random(count), set()
    while count:
        analysis = analysis_of(make(rng), extension)
        try:
            source = python_parser(analysis)
        except GrammarError:
            continue
        count -= 1
        flat, language = analysis.top_down.grammar, Language(blueprint_of(analysis))
        texts = [spell(rng, flat, random_sentence(rng, flat, 8)) for _ in range(4)]
        texts += [damaged(rng, texts[0]), texts[1].replace(" ", "")]
        (tmp_path / "exported.py").write_text(source, "utf-8")
        ours = [our_rows(language, text) for text in texts]
        assert isolated_rows(tmp_path / "exported.py", texts) == ours, analysis.grammar.sources
        verdicts |= {each is None for each in ours}
    assert verdicts == {True, False}


OPERATORS = (
    "%nonassoc '<'\n%left '+'\n%right '^'\n%precedence NOT\n%%\ne: e '<' e | e '+' e | e '^' e | '+' e %prec NOT | 'a';"
)
KEYWORDS = 'start: | start item\nitem: "ab" WORD | "b"i "ba" | "<" "<<"?\nWORD: /[ab]+/\n%ignore " "'
BLOCKS = """start: line*
line: atom+ _NL [_INDENT line+ _DEDENT]
atom: "a" | "(" atom* ")"
_NL: /(\\n *|#.*)+/
%ignore " "
%declare _INDENT _DEDENT
"""
FLEX = """%x STRING
%%
a|ab|abb?a          return A;
^b                  return B;
b/b                 { if (is_new) return A; else return B; }
'                   BEGIN(STRING);
<STRING>[^']        ;
<STRING>'           { BEGIN(INITIAL); return B; }
[ \\n]               ;
.                   return yytext[0];
"""
ANTLR = """lexer grammar L;
A: ('a' | 'ab')+;
OPEN: '<' -> more, pushMode(M);
C: '#' .*? ('\\n' | EOF) -> skip;
mode M;
B: ('>' | EOF) -> popMode;
IN: . -> more;
"""
TOKEN_CASES = {
    "precedence": (OPERATORS, ".y", None, {}, ["a", "a+", "a^", "a<", "+"]),
    "keywords": (KEYWORDS, ".lark", None, {"parser": "lalr"}, ["ab", "a", "B", "ba", " ", "<"]),
    "indentation": (
        BLOCKS,
        ".lark",
        None,
        {"indent": Indent("_NL", "_INDENT", "_DEDENT")},
        [*"aa#", "\na", "\n a", "\n  a", "(\n)"],
    ),
    "flex": (
        "// parsewright: lexer=s.l\n%token A B\n%%\ns: | s A | s B A | s 'b';",
        ".y",
        {"s.l": FLEX},
        {},
        [*"aabb\n'"],
    ),
    "antlr": (
        "parser grammar main; options { tokenVocab = L; } s: (A | B)* EOF;",
        ".g4",
        {"L.g4": ANTLR},
        {},
        [*"aab<>#\n"],
    ),
    "properties": (
        r"start: (A B)+" + "\n" + r"A: /\p{Lu}/" + "\n" + r"B: /[\p{Ll}_]+/",
        ".lark",
        None,
        {},
        ["Éé", "_", "A"],
    ),
}


@pytest.mark.parametrize("name", TOKEN_CASES)
def test_short_texts(name):
    grammar, extension, others, settings, pieces = TOKEN_CASES[name]
    analysis, rng = analysis_of(grammar, extension, others, **settings), random.Random(2)
    assert not errors_among(analysis.mistakes)
    module, language = loaded(analysis), Language(blueprint_of(analysis))
    texts = sorted({"".join(rng.choices(pieces, k=rng.randint(0, 5))) for _ in range(120)})
    ours = [our_rows(language, text) for text in texts]
    assert [their_rows(module, text) for text in texts] == ours
    assert 3 < ours.count(None) < len(texts) - 3


def test_each_rule_of_pascal_has_its_function_and_comment(capsys):
    assert main(["export", "pascal", "--to", "python"]) == 0
    written = re.findall(r"^def parse_\w+\(p\):\n    # (\S+):", capsys.readouterr().out, re.MULTILINE)
    grammar = (ROOT / "grammar_engine" / "languages" / "pascal.lark").read_text()
    assert written == re.findall(r"^(\??[a-z_]+):", grammar, re.MULTILINE)
