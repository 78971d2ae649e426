"""What ANTLR refuses or warns of: our diagnostics, and the tool's own verdict on the same grammars."""

import pytest

from support import ROOT, analysis_of, corpus_entry, corpus_files, marked
from support.refusals import Tool, compare
from support.refusals.antlr import Judge

LEXER = "lexer grammar main; "
REFUSED = [
    (r"""s : A ; A : '\"' ;""", "grammar-syntax", r"\""),
    (r"s : A ; A : [\.] ;", "grammar-syntax", r"\."),
    (r"s : A ; A : [\p{L}-z] ;", "grammar-syntax", r"\p{L}"),
    ("s : A ; A : ~('a' 'b') ;", "grammar-syntax", "'b'"),
    ("s : A ; A : x='a' ;", "grammar-syntax", "x"),
    ("s : 'a' ; mode : 'b' ;", "grammar-syntax", "mode"),
    ("tokens { A, } s : 'a' ;", "grammar-syntax", "}"),
    (LEXER + "A : '1' | '2' -> skip ;", "command", "->"),
    (LEXER + "A : ('1' -> skip) ;", "command", "->"),
    (LEXER + "A : 'a' -> type(B) ; fragment B : 'b' ;", "command", "B"),
    (LEXER + "A : ~F ; fragment F : 'f' ;", "bad-pattern", "F"),
    (LEXER + "A : 'a' ('b'?)+ ;", "cycle", "('b'?)+"),
    (LEXER + "A : 'a' ('b' | EOF)+ ;", "cycle", "('b' | EOF)+"),
    (LEXER + "A : 'a' ; mode A; B : 'b' ;", "duplicate", "A"),
    (LEXER + "A : 'a' ; mode M; fragment B : 'b' ;", "empty", "M"),
    (LEXER + "A : 'a' ; mode M; B : 'b' ; mode M;", "empty", "M"),
    (LEXER + "mode M; A : 'a' ;", "misplaced", "M"),
    ("s : 'a' options; options : 'b' ;", "reserved", "options"),
    (LEXER + "SKIP : 'a' ;", "reserved", "SKIP"),
    (LEXER + "A : 'a' {$channel=HIDDEN;} ;", "attribute", "$channel"),
    ("s : t+ ; t : 'a'? EOF ;", "cycle", "t+"),
    ("s : 'a' ; A : 'a' ; B : 'a' ;", "duplicate", "'a'"),
    ("s : t # T ; t : 'c' ;", "label", "T"),
    ("s : t # X ; t : 'c' # x ;", "label", "x"),
    ("s : t=t ; t : 'a' ;", "label", "t"),
    ("s : x=t | x='b' ; t : 'a' ;", "label", "x"),
    ("s : x=('a' 'b') ;", "label", "x"),
    ("s[int a] locals [int a] : 'a' ;", "label", "a"),
    ("s : t [u] ; t : 'a' ;", "argument", "[u]"),
    ("s : t ; t[int a] : 'a' ;", "argument", "t"),
    ("s : t | 'b' {$t.text} ; t : 'a' ;", "attribute", "$t.text"),
    ("s : t {$t.w} ; t returns [int v] locals [int w] : 'a' ;", "attribute", "$t.w"),
    ("s : t {$t} ; t : 'a' ;", "attribute", "$t"),
    ("A : 'a' ;", "empty", "main"),
    ("channels { C } s : 'a' ;", "misplaced", "C"),
    ("s : 'a' ; options { }", "misplaced", "options"),
    ("fragment s : 'a' ;", "misplaced", "fragment"),
    ("@members {} @parser::members {} s : 'a' ;", "duplicate", "members"),
]
WARNED = [
    (LEXER + "A : [A-z] ;", "set", "[A-z]"),
    (LEXER + "A : [a|b|c] ;", "set", "[a|b|c]"),
    (LEXER + "A : 'a' -> mode(M), mode(M) ; mode M; B : 'b' ;", "command", "mode"),
    (LEXER + "A : 'a' -> skip, type(B) ; B : 'b' ;", "command", "type"),
    (LEXER + "A : 'a' F ; fragment F : 'f' -> skip ;", "command", "skip"),
    (LEXER + "A : '<' .* '>' ;", "greedy", ".*"),
    ("options { k = 1; } s : 'a' ;", "option", "k"),
    ("s : s '^'<assoc=right> s | 'a' ;", "option", "right"),
    ("s : t? 'b' ; t : 'a'? ;", "empty", "t?"),
]
CLEAN = [
    r"s : A ; A : '\'' [\]\-'.] ~('a'..'z' | [0-9]) ;",
    "s : t # X | 'b' # X ; t : 'c' ;",
    "s : x=t # P | x='b' # Q ; t : 'a' ;",
    r"s : x='a' y+=t {$x.text $x.getText() $y.size() $t.v $ctx \$z} ; t returns [Map<A, B> w, v: int] : 'b' {$w} ;",
    "s returns [int v] : a=s '*' b=s {$v = $a.v * $b.v;} | I {$v = $I.int;} ; I : '1' ;",
    "s : ('a' EOF)* ;",
    "s : ',' ; A : ',' ; B : ',' -> channel(HIDDEN), type(A) ;",
]


def whole(rules):
    return rules if rules.startswith(LEXER) else f"grammar main; {rules}"


def said(rules):
    analysis = analysis_of(whole(rules), ".g4")
    found = [each for each in analysis.mistakes if each.severity != "hint"]
    return [(each.severity, *place) for each, place in zip(found, marked(analysis, found), strict=True)]


def test_each_mistake_is_said_once_at_its_cause():
    expected = {rules: [("error", *place)] for rules, *place in REFUSED} | {rules: [] for rules in CLEAN}
    expected |= {rules: [("warning", *place)] for rules, *place in WARNED}
    assert {rules: said(rules) for rules in expected} == expected


@pytest.mark.parametrize(
    ("rules", "advice"),
    [
        ('s : "a" "b" ;', "single quotes"),
        ("s ::= 'a' ;", "`:`"),
        ("s -> 'a' ;", "`:`"),
        ("s : 'a', 'b' ;", "nothing between"),
        ("s : A ; A : /[a-z]+/ ;", "lexer rule"),
        ("s : A ; A : 'a'-'z' ;", "`'a'..'z'`"),
        (r"s : A ; A : [\d] ;", "`[0-9]`"),
        ('s : A ; A : [^"] ;', '`~["]`'),
        ("s : A ; A : [0-9]{3} ;", "no counts"),
        ("%left '+'\ns : 'a' ;", "binds tighter"),
        ("# A note.\ns : 'a' ;", "`//`"),
    ],
)
def test_a_habit_from_elsewhere_says_how_antlr_writes_it(rules, advice):
    (found,) = analysis_of(whole(rules), ".g4").mistakes
    assert advice in found.message


def test_a_file_must_have_its_grammars_name(tmp_path):
    from_disk = tmp_path / "Other.g4"
    from_disk.write_text(whole("s : 'a' ;"))
    assert [each.code for each in Tool().our_diagnostics(from_disk)] == ["file-name"]


@pytest.fixture(scope="module")
def judge():
    with Judge() as judge:
        yield judge


@pytest.mark.slow
def test_antlr_has_the_same_verdicts(judge, tmp_path):
    def verdict(rules):
        (tmp_path / "main.g4").write_text(whole(rules))
        errors, warnings = judge.complaints(tmp_path / "main.g4")
        return "error" if errors else "warning" if warnings else None

    expected = {case[0]: "error" for case in REFUSED} | {case[0]: "warning" for case in WARNED} | dict.fromkeys(CLEAN)
    assert {rules: verdict(rules) for rules in expected} == expected


@pytest.mark.slow
def test_damaged_grammars_have_an_error_when_antlr_refuses_them(judge):
    found = compare(judge, 20, paths=[ROOT / "examples" / "settings.g4", *corpus_files(corpus_entry("antlr-hydra"))])
    assert found.grammars == 3
    assert 0.3 < found.refused / len(found.cases) < 0.9
    assert found.share >= 0.99, found.kinds()
