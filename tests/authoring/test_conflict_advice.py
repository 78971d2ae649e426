"""Fixes for conflicts of operators, judged by Bison and by Lark."""

import itertools
import random

import lark
import pytest

from support import analysis_of, slow_but_first
from support.authoring import fixes
from support.bison_report import BisonReport
from support.random_operators import faults_of, precedence_fixes, random_operators


@pytest.mark.parametrize(
    ("text", "advice", "titles"),
    [
        (
            "%left SUM\n%left PRODUCT\n%%\ne: e '+' e %prec SUM | e '*' e %prec PRODUCT | N;",
            "`e '+' e` has a level, but the token `'+'` has none",
            ["Add `'+'` to `%left SUM` and `'*'` to `%left PRODUCT`"],
        ),
        ("%left CALL\n%%\ne: N | e e %prec CALL;", "add `N` to the line of `CALL`", ["Add `N` to `%left CALL`"]),
        ("%left '+'\n%left '.'\n%%\ne: e '+' e | e '.' N e | N;", "write `%prec '.'`", ["Add `%prec '.'`"]),
        (
            "%precedence SUM\n%%\ne: e '+' e %prec SUM | N;",
            "add `'+'` to the line of `SUM`",
            [
                f"Add `'+'` to `%precedence SUM`, and change `%precedence` to `%{each}`"
                for each in ("left", "right", "nonassoc")
            ],
        ),
        ("%left A\n%left B\n%%\ne: e '+' e %prec A | e '+' '+' e %prec B | N;", "the token `'+'` has none", []),
    ],
)
def test_half_declared_operators_get_one_warning_that_names_the_gap(text, advice, titles):
    text = f"%token N\n{text}"
    (found,) = analysis_of(text, ".y").diagnostics
    assert advice in found.message
    assert [title for title, _ in precedence_fixes(text)] == titles


def test_a_fix_for_an_else_leaves_the_operators_alone():
    text = "%token N IF ELSE\n%left '+'\n%%\ne: e '+' e | IF e | IF e ELSE e | N;"
    offered = [fixed for title, fixed in precedence_fixes(text) if "nearest" in title]
    assert offered
    for fixed in offered:
        assert BisonReport(fixed).grouping(["IF", "N", "'+'", "N"]) == "(IF (N '+' N))"


@pytest.mark.parametrize("seed", slow_but_first(range(3)))
def test_no_fix_regroups_declared_operators(seed):
    rng, count = random.Random(seed), 0
    for _ in range(6):
        text, declared = random_operators(rng)
        before = BisonReport(text)
        for title, fixed in precedence_fixes(text):
            assert not faults_of(before, fixed, declared), (text, title)
            count += 1
    assert count >= 4


FLAT = """start: {0}
{1}{0}: $0{0} "+" {0} | {0} ("*" | "-") {0} // both
    | {0} POWER {0}{2} | "-" {0} | {0} "[" {0} "]" | "(" {0} ")" | "x" | N
POWER: "^"
N: "1"
"""


@pytest.mark.parametrize("head", [("e", "", " -> power"), ("e", "?", " -> power"), ("e", "!?", ""), ("_e", "", "")])
def test_levels_keep_the_texts_and_the_trees_of_a_lark_rule(head):
    text = FLAT.format(*head)
    assert len(analysis_of(text.replace("$0", "")).diagnostics) == 1
    fixed = next(iter(fixes(text, "g.lark").values()))
    assert "// both" in fixed
    assert not analysis_of(fixed).diagnostics
    old, new = (lark.Lark(each, parser="lalr") for each in (text.replace("$0", ""), fixed))
    for sentence in ("1", "x", "(1)", "-1", "1+x", "1+1*1", "1-1*1^-1[x]", "1^1^1", "((1+1)*-x)"):
        assert new.parse(sentence) == old.parse(sentence)  # The flat rule groups these to the right, as is usual.


def test_levels_group_in_the_usual_order():
    signs = ["**", "*", "+", "<<", "<", "==", "&", "|", "and", "or"]
    flat = " | ".join(f'e "{sign}" e' for sign in sorted(signs))
    text = f'start: e\n!?e: $0{flat} | "1"\n%ignore " "\n'
    parser = lark.Lark(next(iter(fixes(text, "g.lark").values())), parser="lalr")
    for first, second in itertools.product(signs, repeat=2):
        left, sign, _ = parser.parse(f"1 {first} 1 {second} 1").children[0].children
        groups_left = signs.index(first) <= signs.index(second) and (first, second) != ("**", "**")
        assert (sign, isinstance(left, lark.Tree)) == ((second, True) if groups_left else (first, False))


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "g.bnf",
            "<e> ::= $0<e> * <e> | <e> + <e> | n\n",
            "<e> ::= <e> + <product> | <product>\n<product> ::= <product> * <atom> | <atom>\n<atom> ::= n\n",
        ),
        (
            "g.ebnf",
            'e = $0e, ("*" | "+"), e | atom;\r\natom = "n";\r\n',
            'e = e, "+", product | product;\r\nproduct = product, "*", atom2 | atom2;\r\n'
            'atom2 = atom;\r\natom = "n";\r\n',
        ),
        ("g.abnf", 'e = $0e "+" e / "n"\n', 'e = e "+" atom / atom\natom = "n"\n'),
        ("g.lark", 'start: e\ne: $0e OP e | "1"\nOP: "+" | "*"\n', None),
    ],
)
def test_levels_in_other_notations(name, text, expected):
    assert next((fixed for title, fixed in fixes(text, name).items() if "level" in title), None) == expected
