"""Highlighting, outline, folding, hover, completion and the summary of grammar files."""

import random
from contextlib import suppress
from itertools import pairwise

import pytest

from grammar_engine.authoring import navigation, renaming, structure
from grammar_engine.authoring.completion import completions
from grammar_engine.authoring.fixes.by_code import fixes_for
from grammar_engine.authoring.hover import hover
from grammar_engine.authoring.summary import summarise
from grammar_engine.edits.answers import RenameError
from support.authoring import at_cursor

SAMPLES = {
    "g.y": """%{
int x;
%}
// One
// two
%define lr.type ielr
%token <i> N 3 "n"
%left '+'
%%
e[r]: e '+' e { $r = f($1,
      @$); }
  | N %prec '+' | nothing ;
%%
int main;
""",
    "g.lark": """// One
?start: pair{A} -> both
  | [/x/i "y"~2]
pair{x}.2: x x
A: "a".."z"
%import common.WS
%ignore WS
""",
    "g.bnf": '# One\nS -> a <b c> "d"\n  | ε\n<b c> ::= + S\n',
    "g.l": """%option noyywrap
%x C
D [0-9]
/* One */
%%
{D}+"x" { BEGIN(C);
  }
<C>{
  . ;
}
%%
int main;
""",
}
STYLED = {
    "g.y": "comment:// One|comment:// two|keyword:%define|property:lr.type|property:ielr|keyword:%token|type:<i>|"
    "enumMember:N!|number:3|string:\"n\"|keyword:%left|string:'+'|keyword:%%|function:e!|operator:[|variable:r!|operator:]|operator::|"
    "function:e|string:'+'|function:e|variable:$r|variable:$1|variable:@$|operator:||enumMember:N|keyword:%prec|"
    "string:'+'|operator:||variable:nothing|operator:;|keyword:%%",
    "g.lark": "comment:// One|operator:?|function:start!|operator::|function:pair|operator:{|enumMember:A|operator:}|"
    'operator:->|variable:both!|operator:||operator:[|regexp:/x/i|string:"y"|operator:~|number:2|operator:]|'
    "function:pair!|operator:{|parameter:x!|operator:}|operator:.|number:2|operator::|parameter:x|parameter:x|"
    'enumMember:A!|operator::|string:"a"|operator:..|string:"z"|keyword:%import|namespace:common|operator:.|'
    "enumMember:WS!|keyword:%ignore|enumMember:WS",
    "g.bnf": 'comment:# One|function:S!|operator:->|enumMember:a|function:<b c>|string:"d"|operator:||keyword:ε|'
    "function:<b c>!|operator:::=|enumMember:+|function:S",
    "g.l": "keyword:%option|property:noyywrap|keyword:%x|type:C!|macro:D!|regexp:[0-9]|comment:/* One */|keyword:%%|"
    'regexp:{|macro:D|regexp:}+|string:"x"|type:C|operator:<|type:C|operator:>{|regexp:.|operator:}|keyword:%%',
}


def sample(name):
    subject, path, _ = at_cursor({name: SAMPLES[name]})
    return subject, path, SAMPLES[name]


@pytest.mark.parametrize("name", SAMPLES)
def test_highlighting(name):
    subject, path, text = sample(name)
    found = structure.highlights(subject, path, 0, len(text))
    assert "|".join(f"{style}:{text[a:b]}{'!' if defines else ''}" for a, b, style, defines in found) == STYLED[name]
    assert structure.highlights(subject, path, 30, 40) == [
        each for each in found if each.end >= 30 and each.start <= 40
    ]


@pytest.mark.parametrize(
    ("name", "names", "lines"),
    [
        ("g.y", ["N", "e"], [(1, 3), (4, 5), (10, 12), (13, 14)]),
        ("g.lark", ["start", "pair", "A", "WS"], [(2, 3)]),
        ("g.bnf", ["S", "<b c>"], [(2, 3)]),
        ("g.l", ["C", "D"], [(6, 7), (8, 10)]),
    ],
)
def test_outline_and_folds(name, names, lines):
    subject, path, text = sample(name)
    assert [item.name for item in structure.outline(subject, path)] == names
    folds = structure.folds(subject, path)
    assert [(text.count("\n", 0, fold.start) + 1, text.count("\n", 0, fold.end) + 1) for fold in folds] == lines


def test_selections_grow():
    subject, path, offset = at_cursor({"g.lark": 'start: "a" (b$0b | "c")+ | "d"\nbb: "b"'})
    text = subject.text(path)
    chain = [text[start:end] for start, end in structure.selections(subject, path, offset)]
    assert chain == ["bb", '(bb | "c")', '"a" (bb | "c")+', text.split("\n")[0], text]


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (
            {"g.bnf": "E -> id $0E'\nE' -> + E | ε\nU -> E' )"},
            "```bnf\nE' -> + E | ε\n```\n\n- **Nullable:** yes\n- **FIRST:** `+`\n"
            "- **FOLLOW:** `)`, the end of the input\n- **Shortest example:** the empty string",
        ),
        (
            {"g.y": "%%\n$0s: '(' s ')' { long(\n); }\n | '`' '*' ;"},
            "```yacc\ns: '(' s ')' {…}\n | '`' '*' ;\n```\n\n- **Nullable:** no\n- **FIRST:** `'('`, ``'`'``\n"
            "- **FOLLOW:** `')'`, the end of the input\n- **Shortest example:** `` ` * ``",
        ),
        (
            {"g.lark": 'start: $0F\nF.2: "```"i'},
            '````lark\nF.2: "```"i\n````\n\n- **Matches:** ```` ``` ````, in any case\n- **Priority:** 2',
        ),
        (
            {
                "g.y": "// parsewright: lexer=g.l\n%token P\n%left '-'\n%right P\n%%\ns: $0P ;",
                "g.l": '%%\n"^"|"**" return P;',
            },
            '```yacc\n%token P\n```\n\n- **Pattern:** `"^"|"**"`\n- **Precedence:** level 2 of 2, right-associative',
        ),
    ],
)
def test_hover(files, expected):
    assert hover(*at_cursor(files))[1] == expected


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("g.y", "%token A\n%%\ns: t$0 ;\ntail: ;", ["A", "s", "tail"]),
        ("g.y", "%define lr.type $0", ["lalr", "ielr", "canonical-lr"]),
        ("g.y", "%%\ns: { s$0 } ;", []),
        ("g.y", "%%\ns: { a %$0 } ;", []),
        ("g.y", "%{\n%$0\n%}\n%%\ns: ;", []),
        ("g.y", '%%\ns: "s$0" ;', []),
        ("g.y", '%%\ns: "s$0\n', []),
        ("g.y", "%%\ns: ; // s$0\n", []),
        ("g.y", "%%\ns: ;\n%%\ns$0", []),
        ("g.y", "%%\ns: { }$0", ["s"]),
        ("g.lark", "start: a\nt{x}: $0\nu{y}: y\n%import common.INT -> N", ["N", "start", "t", "u", "x"]),
        ("g.lark", 'start: A\nA: "a"\nB: $0', ["A", "B"]),
        ("g.lark", "start: /a$0/", []),
        ("g.lark", "%i$0", ["%import", "%ignore", "%declare", "%override", "%extend"]),
        ("g.bnf", "<a b> ::= id + <a $0", ["<a b>", "id"]),
        ("g.l", "D [0-9]\n%x C\n%%\n{$0", ["D"]),
        ("g.l", "D [0-9]\n%x C\n%%\n<$0", ["C"]),
    ],
)
def test_completion(name, text, expected):
    assert [word.text for word in completions(*at_cursor({name: text}))[1]] == expected


def test_completion_replaces_the_whole_word():
    start, words = completions(*at_cursor({"g.y": "%token A\n%expect-$0\n%%\ns: A ;"}))
    assert start == len("%token A\n")
    assert "%expect-rr" in [word.text for word in words]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("g.bnf", "S -> a S | b", "LL(1) · LR(0) · 5 states"),
        ("g.bnf", "S -> L = R | R\nL -> * R | id\nR -> L", "not LL(1) · LALR(1) · 10 states"),
        ("g.y", "%%\ne: e '+' e | 'n' ;", "ambiguous · 5 states · 1 conflict"),
        ("g.lark", "start: (", "not analysed"),
    ],
)
def test_summary(name, text, expected):
    analysis = at_cursor({name: text})[0].analysis
    analysis.explained()
    assert summarise(analysis, seeks_smallest_class=True).brief == expected


def mangled(text, dice):
    for _ in range(dice.randrange(4)):
        start, other = dice.randrange(len(text) + 1), dice.randrange(len(text) + 1)
        piece = dice.choice(["", text[other : other + dice.randrange(12)], dice.choice("{}[]<>\"'%|;:/\\\r\n$")])
        text = text[:start] + piece + text[start + dice.randrange(5) :]
    return text[: dice.randrange(len(text) + 1)] if dice.random() < 0.3 else text


@pytest.mark.parametrize("name", SAMPLES)
def test_any_text_gets_answers(name, rounds=120):
    dice = random.Random(name)
    for _ in range(rounds):
        text = mangled(SAMPLES[name], dice).replace("$0", "$")
        subject, path, _ = at_cursor({name: text})
        found = structure.highlights(subject, path, 0, len(text))
        assert all(0 <= each.start < each.end <= len(text) for each in found), text
        assert all(left.end <= right.start for left, right in pairwise(found)), text
        for item in structure.outline(subject, path):
            assert item.extent[0] <= item.name_extent[0] < item.name_extent[1] <= item.extent[1], text
        structure.folds(subject, path)
        summarise(subject.analysis)
        for diagnostic in subject.analysis.diagnostics:
            fixes_for(subject, diagnostic)
        for offset in dice.choices(range(len(text) + 1), k=6):
            for question in (hover, completions, structure.selections, navigation.definitions, navigation.occurrences):
                question(subject, path, offset)
            with suppress(RenameError):
                renaming.rename(subject, path, offset, dice.choice(["new", "NEW"]))


@pytest.mark.parametrize(
    ("line", "expected"),
    [("%import .m (A, $0", ["B", "c"]), ("%import .m.$0", ["A", "B", "c"]), ("%import .gone ($0", [])],
)
def test_an_import_completes_the_names_of_its_module(line, expected):
    _, words = completions(*at_cursor({"g.lark": f"start: A\n{line}", "m.lark": 'A: "a"\nB: "b"\nc: A -> d\n'}))
    assert [word.text for word in words] == expected
