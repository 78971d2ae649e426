"""The alternatives that a text uses, with every notation and parser."""

import pytest

from grammar_engine.cases.alternatives import Alternatives
from support import analysis_of

LEVELS = """start: _item
_item: sum | "!" _item
?sum: sum "+" atom | atom
?atom: "1" | "(" sum ")" -> group | word
word: "w"
"""
LIST = 'start: "[" rest\nrest: "a" rest | "b" rest | tail\ntail: "]" |\n'
ANTLR = "grammar main;\ns : e EOF ;\ne : e '*' e | e '!' | '-' e | N | '(' e ')' ;\nN : [0-9] ;\n"


def used(alternatives, text):
    return {f"{each.rule}: {each.text}" for each in map(alternatives.written.get, alternatives.used_by(text))}


@pytest.mark.parametrize("settings", [{}, {"parser": "earley"}])
def test_rules_that_make_no_node_count(settings):
    alternatives = Alternatives(analysis_of(LEVELS, **settings))
    assert used(alternatives, "1") == {"start: _item", "_item: sum", "sum: atom", 'atom: "1"'}
    assert used(alternatives, "1+w") - used(alternatives, "1") == {'sum: sum "+" atom', "atom: word", 'word: "w"'}
    assert alternatives.used_by("1+") is None


@pytest.mark.parametrize("engine", ["ll", "lr"])
def test_a_right_list_and_an_empty_alternative(engine):
    alternatives = Alternatives(analysis_of(LIST), engine)
    assert used(alternatives, "[aa") == {'start: "[" rest', 'rest: "a" rest', "rest: tail", "tail: "}
    assert used(alternatives, "[]") == {'start: "[" rest', "rest: tail", 'tail: "]"'}
    assert not alternatives.dead


@pytest.mark.parametrize("engine", [None, "lr"])
def test_antlrs_left_recursion(engine):
    alternatives = Alternatives(analysis_of(ANTLR, ".g4"), engine)
    assert used(alternatives, "1") == {"s: e EOF", "e: N"}
    assert used(alternatives, "-1!") == {"s: e EOF", "e: N", "e: e '!'", "e: '-' e"}
    assert used(alternatives, "1*1") == {"s: e EOF", "e: N", "e: e '*' e"}
    assert not alternatives.dead


@pytest.mark.parametrize(
    ("extension", "grammar", "text", "expected"),
    [
        (".y", "%%\ns: 'a' {x();} t | 'b';\nt: %empty | 'c';\n", "a", {"s: 'a' {x();} t", "t: "}),
        (".abnf", 's = "a" *t / "b"\nt = "cc" s / "d" s\n', "adb", {'s: "a" *t', 't: "d" s', 's: "b"'}),
        (".gbnf", 'root ::= "a" root? | "b"\n', "a", {'root: "a" root?'}),
        (".bnf", "S -> a S | b | c\n", "a b", {"S: a S", "S: b"}),
        (".lark", 'start: two{"a"} two{"b"}\ntwo{x}: x x | x "!"\n', "aabb", {'start: two{"a"} two{"b"}', "two: x x"}),
    ],
)
def test_other_notations(extension, grammar, text, expected):
    assert used(Alternatives(analysis_of(grammar, extension)), text) == expected


@pytest.mark.parametrize(
    ("extension", "grammar", "expected"),
    [
        (".lark", 'start: "a" | "a"\nlost: "b"\n', {'"a"': "repeats", '"b"': "cannot"}),
        (
            ".y",
            "%%\ns: 'a' | 'b' t | error ';';\nt: 'c' t;\n",
            {"'b' t": "never", "'c' t": "never", "error ';'": "needs"},
        ),
        (".y", "%%\ns: a | b;\na: 'x';\nb: 'x';\n", {"b": "loses", "'x'": "loses"}),
        (".g4", "grammar main;\ns : A | B ;\nA : 'a' ;\nB : 'b' -> skip ;\n", {"B": "needs"}),
    ],
)
def test_dead_alternatives_have_reasons(extension, grammar, expected):
    alternatives = Alternatives(analysis_of(grammar, extension))
    assert {
        alternatives.written[span].text: reason.split()[0] for span, reason in alternatives.dead.items()
    } == expected
