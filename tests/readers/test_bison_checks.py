"""Bison's own errors and warnings, and what a newcomer brings from other notations."""

import pytest

from support import analysis_of, corpus_entry, corpus_files, marked
from support.authoring import fixes
from support.refusals import compare
from support.refusals.bison import Judge, complaints

TYPED = "%union { int i; char *s; }\n%token <i> N\n%type <i> e\n"
RULE = "\n%%\ne: 'n';"
ERRORS = [
    ("%%\ne: 'n' { $$ = $3; };", "action", "$3"),
    ("%%\ne: 'n' { f(@2); } 'm';", "action", "@2"),
    ("%%\ne: e '+' e { $$ = $e; } | 'n';", "action", "$e"),
    ("%%\ne: t[x] { f($t); };\nt: 'n';", "action", "$t"),
    ("%%\ne: { f($t); } t;\nt: 'n';", "action", "$t"),
    ("%%\ne: t-1 { f($t-1); };\nt-1: 'n';", "action", "$t"),
    ("%%\ne: 'n' { puts(\"a); \n};", "action", '"'),
    (f"{TYPED}%%\ne: N 'x' {{ $$ = $2 + $2; }};", "action", "$2"),
    (f"{TYPED}%%\ne: {{ $$ = 1; }} N {{ $$ = $2; }};", "action", "$$"),
    ("%%\ne: 'n' { $$ = $<i>1; };", "action", "$$"),
    (f"{TYPED}%type <s> e\n%%\ne: N;", "duplicate", "e"),
    (f"%destructor {{ }} <*>\n%destructor {{ }} <*>{RULE}", "duplicate", "<*>"),
    ("%token A 300 B 0x12c\n%%\ne: A B;", "duplicate", "0x12c"),
    ("%token A 110\n%%\ne: A 'n';", "duplicate", "110"),
    (f"%define api.pur full{RULE}", "setting", "api.pur"),
    (f"%define api.pure ful{RULE}", "setting", "ful"),
    (f"%define api.namespace {{x}}{RULE}", "setting", "api.namespace"),
    (f"%define api.value.type int{RULE}", "setting", "int"),
    (f"%define api.value.type variant{RULE}", "setting", "variant"),
    (f"%define api.token.raw{RULE}", "setting", "'n'"),
    (f"%define parse.lac full\n%define parse.lac none{RULE}", "duplicate", "%define parse.lac none"),
    (f"%code require {{ }}{RULE}", "setting", "require"),
    (f'%language "Rust"{RULE}', "setting", '"Rust"'),
    (f'%require "three"{RULE}', "setting", '"three"'),
    ("%%\ne: '\\q';", "grammar-syntax", "\\q"),
    ("%%\n%token A\ne: A;", "grammar-syntax", "%token"),
    ("%%\n%expect 0;\ne: 'n';", "grammar-syntax", "%expect"),
    (f"{RULE}\n%%\n/* note", "action", "/*"),
    ("%token A\n%%\n", "empty", "%%"),
    ("%%\n%%\ne: 'n';", "empty", "%%"),
]
WARNINGS = [
    (f"{TYPED}%%\ne: 'x' N;", "action", "'x'"),
    (f"{TYPED}%%\ne: N | %empty;", "action", "%empty"),
    (f"{TYPED}%destructor {{ }} N\n%%\ne: N {{ $$ = 0; }};", "action", "N"),
    ("%%\ne: 'n' { $ = 1; };", "action", "$"),
    ("%token A\n%token A\n%%\ne: A;", "duplicate", "A"),
    ('%token A "a" B "a"\n%%\ne: A B;', "duplicate", '"a"'),
    ("%token A, B\n%%\ne: A B;", "outdated", ","),
    ("%%\ne: 'n' %dprec 1;", "unused", "%dprec 1"),
    (f"%pure-parser{RULE}", "outdated", "%pure-parser"),
    (f'%name-prefix="p"{RULE}', "outdated", '%name-prefix="p"'),
    (f'%define api.prefix "p"{RULE}', "outdated", '"p"'),
    (f"%define lr.default-reductions most{RULE}", "outdated", "lr.default-reductions"),
]
CLEAN = [
    f'{TYPED}%%\ne[r]: <i>{{ $$ = $<i>0; }}[m] N {{ $r = $m + $N + @N.first_line; /* $9 */ f("$9"); }};',
    '%language "c++"\n%define api.value.type variant\n%define api.namespace {x}\n%type <list<int>> e\n%%\ne: {};',
    "%token A 65\n%left A 65\n%code top { }\n%%\n%type <i> e;\ne: A { $$ = 1; };;",
]


def severities_of_bison(text, folder):
    (folder / "g.y").write_text(text)
    return {kind.split()[-1] for kind, _ in complaints(folder / "g.y")}


@pytest.mark.parametrize(("text", "code", "place"), ERRORS + WARNINGS)
def test_one_mistake_gets_one_diagnostic_as_grave_as_bisons(text, code, place, tmp_path):
    analysis = analysis_of(text, ".y")
    found = [each for each in analysis.mistakes if each.severity != "hint"]
    assert marked(analysis, found) == [(code, place)]
    assert found[0].severity == min(severities_of_bison(text, tmp_path))


@pytest.mark.parametrize("text", CLEAN)
def test_what_bison_takes_in_silence_is_clean(text, tmp_path):
    assert not severities_of_bison(text, tmp_path)
    assert not analysis_of(text, ".y").diagnostics


def test_a_skeleton_of_the_authors_may_read_any_variable():
    assert not analysis_of(f'%skeleton "./mine.c"\n%define my.own x\n%code mine {{ }}{RULE}', ".y").diagnostics


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("%%\ns: 'a'* 'b'*;", "`items: %empty | items item`"),
        ("%%\ns: t+;\nt: 'a';", "`items: item | items item`"),
        ("%%\ns: ('a' 'b') 'c';", "no groups"),
        ("%%\ns: 'c' ['a' 'b'];", "no optional parts"),
        ("%%\nn: [0-9]+ ;", "belongs in the lexer"),
        (f'%skeleton "lalr1.c"{RULE}', "did you mean `lalr1.cc`?"),
        ("#include <stdio.h>\n%%\ns: 'a';", "between `%{` and `%}`"),
        ("%left \"+\"\n%%\ns: 'a' '+';", "another token to Bison"),
    ],
)
def test_a_habit_gets_one_message_that_says_how_bison_writes_it(text, advice):
    (found,) = analysis_of(text, ".y").diagnostics
    assert advice in found.message


@pytest.mark.parametrize(
    ("text", "mended"),
    [
        ("%%\ns $0::= t;\nt ::= 'a';", "%%\ns : t;\nt : 'a';"),
        ("%%\ns $0= 'a';", "%%\ns : 'a';"),
        ("%%\n$0<s>: <t>;\n<t>: 'a';", "%%\ns: t;\nt: 'a';"),
        ("%left $0+\n%%\ns: s + s | 'a';", "%left '+'\n%%\ns: s '+' s | 'a';"),
        ("%%\ns: $0'if';", '%%\ns: "if";'),
        ("%%\ns: $0ε | 'a';", "%%\ns: %empty | 'a';"),
        ("$0# it's a note\n%%\ns: 'a';", "// it's a note\n%%\ns: 'a';"),
        ("$0%error-verbose\n%%\ns: 'a';", "%define parse.error verbose\n%%\ns: 'a';"),
    ],
)
def test_the_fix_of_a_habit_satisfies_bison(text, mended, tmp_path):
    assert list(fixes(text).values()) == [mended]
    assert not severities_of_bison(mended, tmp_path)


@pytest.mark.slow
def test_damaged_grammars_get_the_verdict_of_bison():
    found = compare(Judge(), 20, paths=corpus_files(corpus_entry("bison-bash-plural"))[:1])
    assert 0 < found.refused < len(found.cases)
    assert not found.differing
