"""What is left of a grammar once its conflicts are settled, and what more lookahead could do for it."""

import random

import pytest

from grammar_engine.analysis import Analysis
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers.files import Files
from support import analysis_of, corpus_entries, corpus_files, language_of, marked, slow_but_first
from support.bison_report import BisonReport
from support.random_grammars import random_bison


def check_useless_rules(analysis, text):
    """Bison numbers the rules that some text uses first, as we do."""
    report, productions = BisonReport(text), analysis.bottom_up.grammar.productions
    ours = [found.span for found in analysis.diagnostics if found.code == "useless"]
    assert ours == sorted(productions[number].span for number in report.useless("parser")), text
    assert len(analysis.as_written.productions) - len(productions) == len(report.useless("grammar"))
    return len(ours)


@pytest.mark.parametrize(
    "entry",
    [
        pytest.param(*each.values, id=each.id, marks=pytest.mark.slow)
        for each in corpus_entries("bison-")
        if not each.marks
    ],
)
def test_useless_rules_of_real_grammars(entry):
    path = corpus_files(entry)[0]
    check_useless_rules(Analysis(str(path), Settings(), Files()), path.read_text(errors="surrogateescape"))


@pytest.mark.parametrize("seed", slow_but_first(range(2)))
def test_useless_rules_of_random_grammars(seed):
    rng = random.Random(seed)
    texts = [random_bison(rng, rng.random() < 0.5) for _ in range(12)]
    assert sum(check_useless_rules(analysis_of(text, ".y"), text) for text in texts) > 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "%precedence 'e'\n%precedence 'i'\n%%\ns: 'x' | 'i' s | 'i' s 'e' s;",
            "on `'e'`, the parser finishes `s: 'i' s` instead, as the declared precedence says",
        ),
        ("%%\ns: a 'y' | 'x' 'y' 'z';\na: 'x';", "on `'y'`, the parser goes on in `s: 'x' • 'y' 'z'` instead"),
        ("%nonassoc 'x'\n%%\ns: a 'x' | 'x' 'x' 'z' | 'y';\na: 'x';", "`%nonassoc` makes `'x'` an error there"),
        ("%left 'x'\n%%\ns: a 'x' | 'x' 'x' t;\na: 'x';\nt: 't';", "has closed every way to `t`"),
    ],
)
def test_a_useless_alternative_has_its_cause(text, cause):
    assert [found for found in analysis_of(text, ".y").diagnostics if found.code == "useless"][-1].message.endswith(
        cause
    )
    assert all(found.code != "useless" for found in analysis_of(f"%glr-parser\n{text}", ".y").diagnostics)


def test_lark_loses_an_alternative_only_under_lalr():
    text = 'start: a | b\na.2: "x"\nb: "x" | "y"? "z"\n'
    assert marked(analysis_of(text, parser="lalr")) == [("useless", '"x"')]
    assert "useless" not in dict(marked(analysis_of(text, parser="earley")))


@pytest.mark.parametrize(
    "rules",
    [
        "s: 'a' x 'c' | 'a' y 'd' | 'b' y 'c' | 'b' x 'd';\nx: 'e';\ny: 'e';",
        "s: 'a' t | x 'c' | y 'd';\nt: x 'd' | y 'c';\nx: z;\ny: z;\nz: %empty;",  # This one is LL(1).
    ],
)
def test_a_bison_grammar_runs_as_bison_settles_it(rules):
    texts = ["aec", "aed", "bec", "bed", "ac", "ad", "c", "d"]
    verdicts = []
    for text in (f"%%\n{rules}", f"%define lr.type ielr\n%%\n{rules}"):
        report, language = BisonReport(text), language_of(text, ".y")
        verdicts.append([not language.open(each).errors for each in texts])
        assert verdicts[-1] == [report.grouping([f"'{letter}'" for letter in each]) is not None for each in texts]
    assert verdicts[0] != verdicts[1]


@pytest.mark.parametrize(
    ("rules", "is_hopeless"),
    [
        ("s: s '+' s | 'x';", True),
        ("s: a 'y' | b 'z'; a: a 'x' | 'x'; b: b 'x' | 'x';", True),
        ("s: a l 'y' | b l 'z'; a: 'a'; b: 'a'; l: 'x' l | 'x';", True),
        ("s: a p 'y' | 'a' p 'z'; a: 'a'; p: '(' p ')' | '(' ')';", True),
        ("s: a 'x' 'x' 'x' 'y' | b 'x' 'x' 'x' 'z'; a: 'a'; b: 'a';", False),
        ("s: a 'x' 'x' 'y' l | b 'x' 'x' 'z' l; a: 'a'; b: 'a'; l: 'x' l | 'x';", False),
    ],
)
def test_the_warning_says_when_no_lookahead_would_help(rules, is_hopeless):
    (found,) = [each for each in analysis_of(f"%%\n{rules}", ".y").explained() if each.code != "useless"]
    assert ("no amount of lookahead" in found.message.lower()) == is_hopeless
    assert bool(analysis_of(f"%%\n{rules}", ".y", k=4).conflicts.reports[0].conflicts) == is_hopeless


@pytest.mark.parametrize(
    ("rules", "is_hopeless"),
    [
        ("S -> A | B\nA -> a A | x\nB -> a B | y", True),
        ("S -> A | B\nA -> a A b | x\nB -> a B b b | y", True),
        ("S -> A | B\nA -> a a a x A | x\nB -> a a a y B | y", False),
    ],
)
def test_the_same_for_a_top_down_parser(rules, is_hopeless):
    (found,) = analysis_of(rules, ".bnf", method="ll").explained()
    assert ("no amount of lookahead" in found.message) == is_hopeless
    assert bool(analysis_of(rules, ".bnf", method="ll", k=4).diagnostics) == is_hopeless


def test_the_ways_to_write_out_one_alternative_share_a_warning():
    text = 'list ::= ws "[" ( ws list ws )? "]" ws\nws ::= " "*\n'
    assert 1 <= len(analysis_of(text, ".ebnf").diagnostics) <= 2
