"""Differences between grammars, judged by Lark and by brute force."""

import random
import re

import lark
import pytest

from grammar_engine.comparison import search
from grammar_engine.comparison.search import compare
from grammar_engine.generation.generator import verdict
from grammar_engine.grammar.diagnostics import GrammarError
from support import ROOT, analysis_of, slow_but_first
from support.mutants import edited, generator_of, random_edit
from support.random_grammars import random_bnf, sentences_up_to

CALC = (ROOT / "examples" / "calc.lark").read_text()
SUMS = "%left '+'\n%left '*'\n%%\ne: e '+' e | e '*' e | '(' e ')' | 'n';"
ANTLR = "grammar main; s: e EOF; e: e '*' e | e '+' e | N; N: D+; fragment D: [0-9]; S: ' ' -> skip;"
FLEX = '%option nodefault\n%x TEXT\n%%\n\\" BEGIN(TEXT);\n<TEXT>[a-z] ;\n<TEXT>\\" { BEGIN(INITIAL); return STRING; }\n'
SCANNED = "// parsewright: lexer=main.l\n%token STRING\n%%\ns: STRING;"
QUICK = 0.012


def compared(old, new, extension=".lark"):
    return compare(*(generator_of(analysis_of(each, extension)) for each in (old, new)), QUICK)


def shown(result):
    return [(each.kind, *(each.groupings or [each.text])) for each in result.differences]


def lark_accepts(grammar, text):
    try:
        return bool(lark.Lark(grammar, parser="lalr").parse(text))
    except lark.UnexpectedInput:
        return False


@pytest.mark.parametrize(
    ("before", "after", "expected", "rule"),
    [
        (' | "/"', "", [("only_old", "print 1 / 1;")], "product"),
        ("| NAME |", '| NAME | "-" atom |', [("only_new", "print - 1;")], "atom"),
        ("statement*", "statement+", [("only_old", "")], "start"),
        ("/#[^", "/#[^!", [("only_old", "print 1;#!")], "COMMENT"),
        ("%import common.CNAME -> NAME", "NAME: /[a-pr-zA-Z_][a-zA-Z_0-9]*/", [("only_old", "print q;")], "NAME"),
    ],
)
def test_a_change_shows_in_its_shortest_text(before, after, expected, rule):
    new = CALC.replace(before, after)
    result = compared(CALC, new)
    assert shown(result) == expected
    for each in result.differences:
        assert lark_accepts(CALC, each.text) == (each.kind == "only_old") != lark_accepts(new, each.text)
        assert [(cause.grammar, cause.name) for cause in each.causes] == [("old", rule), ("new", rule)]


def test_a_new_keyword_takes_a_name_away():
    old = '// parsewright: lexing=basic parser=lalr\nstart: "let" NAME\nNAME: /[a-z]+/\n%ignore " "'
    result = compared(old, old.replace('"let" NAME', '"let" NAME | "until"'))
    assert shown(result) == [("only_old", "let until"), ("only_new", "until")]
    assert [(cause.grammar, cause.name) for cause in result.differences[0].causes] == [("new", '"until"')]


@pytest.mark.parametrize(
    ("old", "before", "after", "extension"),
    [
        (
            '// parsewright: parser=earley\nstart: s\ns: "i" s | "i" s "e" s | "x"',
            '| "i" s "e" s',
            '"e" s | "i" s',
            ".lark",
        ),
        ("grammar main; p: s EOF; s: 'i' s ('e' s)? | 'x';", "?", "??", ".g4"),
        ("%glr-parser\n%%\ns: 'i' s %dprec 2 | 'i' s 'e' s %dprec 1 | 'x';", "1", "3", ".y"),
    ],
)
def test_an_else_that_goes_to_another_if_is_a_regrouping(old, before, after, extension):
    ((kind, *marked),) = shown(compared(old, old.replace(before, after), extension))
    assert (kind, [each.replace(" ", "") for each in marked]) == ("regrouped", ["i⟦ixex⟧", "i⟦ix⟧ex"])


@pytest.mark.parametrize(
    "new",
    [
        'start: _item+\n_item: pair ";"\npair: "a" "b"',
        'start: (item ";")+\nitem: "a" "b"',
    ],
)
def test_nested_groups_of_other_rules_are_no_regrouping(new):
    assert not compared('start: item+\nitem: _pair ";"\n_pair: "a" "b"', new).differences


@pytest.mark.parametrize(
    ("rules", "before", "after", "text"),
    [
        ('"print" NAME', '"print"', r"/print\b/", "printa"),
        ('"(" NAME ")" | "until"', "contextual", "basic", "(until)"),
    ],
)
def test_tokens_that_compete_only_side_by_side(rules, before, after, text):
    old = f'// parsewright: parser=lalr lexing=contextual\nstart: {rules}\nNAME: /[a-z]+/\n%ignore " "'
    new = old.replace(before, after)
    assert ("only_old", text) in shown(compared(old, new))


def test_a_token_that_looks_at_its_neighbour_is_the_cause():
    old = '// parsewright: parser=lalr\nstart: NUMBER | "(" start ")"\nNUMBER: /[0-9]/'
    (found,) = compared(old, old.replace("]/", r"](?!\))/")).differences
    assert (found.text, [cause.name for cause in found.causes]) == ("(1)", ["NUMBER", "NUMBER"])


def test_very_ambiguous_texts_use_up_the_budget_sooner(monkeypatch):
    verdicts = []
    monkeypatch.setattr(search, "verdict", lambda *given: verdicts.append(verdict(*given)) or verdicts[-1])
    old = '// parsewright: parser=earley\nstart: x\nx: x x | x x x | "a" | "b"'
    compare(*(generator_of(analysis_of(each)) for each in (old, f'{old} | "b"+')), 0.05)
    assert sum(each.parser.work.steps for each in verdicts) < 4 * 0.05 * search.STEPS


def test_a_change_deep_in_a_grammar_is_found():
    ladder = "".join(f'r{n}: "a{n}" r{n + 1} "z" | "b{n}" | "c{n}" r{n}\n' for n in range(40))
    old = f'start: r0\n{ladder}r40: "x" | "y"\n%ignore " "'
    (found,) = compared(old, old.replace(' | "y"', "")).differences
    assert found.text.split() == [*(f"a{n}" for n in range(40)), "y", *"z" * 40]


@pytest.mark.parametrize(
    ("old", "before", "after", "extension", "expected"),
    [
        (SUMS, "left '+'", "right '+'", ".y", ("regrouped", "⟦n + n⟧ + n", "n + ⟦n + n⟧")),
        (SUMS, "left '+'", "nonassoc '+'", ".y", ("only_old", "n + n + n")),
        (SUMS, "'+'\n%left '*'", "'*'\n%left '+'", ".y", ("regrouped", "⟦n * n⟧ + n", "n * ⟦n + n⟧")),
        (ANTLR, "e: e", "e: <assoc=right> e", ".g4", ("regrouped", "⟦1 * 1⟧ * 1", "1 * ⟦1 * 1⟧")),
        (ANTLR, "'*' e | e '+'", "'+' e | e '*'", ".g4", ("regrouped", "1 + ⟦1 * 1⟧", "⟦1 + 1⟧ * 1")),
        (ANTLR, "0-9", "0-8", ".g4", ("only_old", "9")),
        ('s = 1*3DIGIT "."\n', "3", "4", ".abnf", ("only_new", "1111.")),
    ],
)
def test_other_notations(old, before, after, extension, expected):
    assert expected in shown(compared(old, old.replace(before, after), extension))


def test_a_change_inside_a_flex_string():
    old, new = (generator_of(analysis_of(SCANNED, ".y", {"main.l": each})) for each in (FLEX, FLEX.replace("z", "y")))
    assert shown(compare(old, new, QUICK))[0] == ("only_old", '"z"')


def test_what_is_skipped_counts_across_notations():
    old = analysis_of(ANTLR.replace("' ' ->", "[ \\t] ->"), ".g4")
    new = analysis_of('start: p | start "+" p\np: N | p "*" N\nN: /[0-9]+/\n%ignore " "')
    assert shown(compare(generator_of(old), generator_of(new), QUICK)) == [("only_old", "1\t")]


def test_renaming_is_proved_to_be_no_difference():
    result = compared(CALC, CALC.replace("product", "term").replace("COMMENT", "REMARK") + '\nunused: "?"\n')
    assert (result.proof, result.differences) == ("names", [])


def test_a_helper_is_no_difference():
    old = 'start: "a" ("b" | "c")* "d" | "e" start'
    result = compared(old, 'start: "a" letter* "d" | again\nletter: "c" | "b"\nagain: "e" start')
    assert (result.proof, result.differences) == ("helpers", [])


def test_without_a_proof_it_tells_how_far_it_went():
    result = compared('start: "a"+', 'start: "a" | "a" "a" "a"*')
    assert (result.proof, result.differences) == (None, [])
    assert 5 < result.complete_length <= result.texts


def test_a_helper_that_makes_a_conflict_is_a_difference_only_for_lalr():
    old, new = 'start: "a" "b" "c" | "a" "b" "d"', 'start: x "b" "c" | "a" "b" "d"\nx: "a"'
    assert not lark_accepts(new, "abc")
    held = compared(*(f"// parsewright: parser=lalr\n{each}" for each in (old, new)))
    assert (held.proof, shown(held)) == (None, [("only_old", "abc")])
    open_ended = compared(old, new)
    assert (open_ended.proof, open_ended.differences, open_ended.only_for_lalr) == (None, [], "abc")


def test_the_order_of_rules_counts_where_reductions_compete():
    head, rules = "%%\ns: a 'x' 'y' | b 'x' 'z';", ["a: 'n';", "b: 'n';"]
    result = compared(head + "".join(rules), head + "".join(rules[::-1]), ".y")
    assert shown(result) == [("only_old", "n x y"), ("only_new", "n x z")]


def _sentences(generator, length):
    flat = generator.grammar
    return {" ".join(map(flat.name, each)) for each in sentences_up_to(flat, length)}


@pytest.mark.parametrize("seed", slow_but_first(range(3)))
def test_mutants_against_brute_force(seed):
    rng, changed = random.Random(seed), 0
    while changed < 4:
        try:
            old = generator_of(analysis_of(random_bnf(rng, "abc"), ".bnf"))
            new = generator_of(edited(old.analysis, [random_edit(rng, old.analysis.grammar)[1]]))
        except (GrammarError, IndexError):  # The grammar has errors, or no symbol to edit.
            continue
        result, before, after = compare(old, new, QUICK / 4), _sentences(old, 5), _sentences(new, 5)
        found = [each for each in result.differences if each.kind != "regrouped"]
        changed += before != after
        assert before == after or (found and result.proof is None)
        for each in found:
            words = re.findall(r"\w", each.text)
            assert len(words) > 5 or " ".join(words) in (before - after if each.kind == "only_old" else after - before)
