"""The adaptive parser against brute force and a fresh parse. `readers/test_antlr_tool.py` compares it with ANTLR."""

import itertools
import random

import pytest

from grammar_engine import load_language
from grammar_engine.editing.survey import Survey
from grammar_engine.grammar.graphs import members_of
from parsewright.sources import source_diagnostics
from support import LUA_SAMPLE, PASCAL_SAMPLE, language_of
from support.editing_checks import check_random_edits
from support.random_antlr import LETTERS, random_languages, random_text, viable_prefixes

TOKENS = "ID : [a-z]+ ; N : [0-9]+ ; WS : [ \\n] -> skip ;"
STATEMENTS = """s : statement* EOF ;
statement : type ID ('=' e)? ';' | e ';' | 'if' '(' e ')' statement ('else' statement)? | '{' statement* '}' ;
type : ID ('.' ID)* ('<' type '>')? ;
e : e '.' ID | e '(' (e (',' e)*)? ')' | '(' type ')' e | e '*' e | e '+' e | e '<' e | <assoc=right> e '=' e
  | '(' e ')' | ID | N ;"""


def antlr(rules):
    return language_of(f"grammar main;\n{rules}\n{TOKENS}", ".g4")


def bracketed(document):
    """The rules with their tokens, as `rule(token token)`."""
    assert not document.errors
    text, depth = "", 0
    for line in document.dump().splitlines()[1:]:
        level, is_token = (len(line) - len(line.lstrip())) // 2 - 1, line.endswith('"')
        text += ")" * (depth - level) + (f" {line.split()[-1][1:-1]}" if is_token else f" {line.split()[0]}(")
        depth = level + (not is_token)
    return (text + ")" * depth).replace("( ", "(").strip()


@pytest.mark.parametrize(
    ("rules", "text", "tree"),
    [
        (
            "s : (p '=' e ';' | e ';')* EOF ; p : ID ('.' ID)* ; e : e '.' ID | ID ;",
            "a.b = c; a.b;",
            "p(a . b) = e(c) ; e(e(a) . b) ;",
        ),
        ("s : whole? frac? EOF ; whole : N ; frac : N? '/' N ;", "1/4", "whole(1) frac(/ 4)"),
        ("s : e EOF ; e : e '<' '<' e | e '+' e | e '<' e | ID ;", "a+b<c", "e(e(e(a) + e(b)) < e(c))"),
        ("s : '<' .*? '>' '!' EOF ;", "<a>b>!", "< a > b > !"),
        ("s : i EOF ; i : 'if' i ('else' i)?? | N ;", "if if 1 else 2", "i(if i(if i(1)) else i(2))"),
        ("s : e EOF ; e : e '+' e # sum | '-' e # minus | N # number ;", "-1+2", "minus(- sum(number(1) + number(2)))"),
        ("s : (ID (';' | EOF))+ EOF ;", "a; b", "a ; b"),
    ],
)
def test_each_choice_is_the_first_with_which_the_text_can_be_finished(rules, text, tree):
    assert bracketed(antlr(rules).open(text)) == tree


@pytest.mark.parametrize("seed", [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 12))])
def test_verdicts_places_and_completions_are_those_of_brute_force(seed):
    longest = 4
    for language, analysis in random_languages(random.Random(seed), 3):
        viable, grammar = viable_prefixes(analysis.as_written, longest + 1), language.grammar
        for text in ("".join(each) for size in range(longest + 1) for each in itertools.product(LETTERS, repeat=size)):
            if text[:-2] not in viable:
                continue
            document = language.open(text)
            good = max(size for size in range(len(text) + 2) if f"{text}$"[:size] in viable)
            first = next(document.each_error(), None)
            assert (first.start if first else len(text) + 1) == good, (analysis.grammar.sources, text)
            parser = document.parser
            for end in range(min(good, len(text)) + 1):
                offered = members_of(parser.contexts.acceptable(parser.context_after(parser.path_before(end))))
                expected = {letter for letter in f"{LETTERS}$" if text[:end] + letter in viable}
                assert {grammar.literal(each) or "$" for each in offered} == expected, (analysis.grammar.sources, text)


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 30))])
def test_edited_equals_fresh(seed):
    rng = random.Random(seed)
    for language, _ in random_languages(rng, 3):
        check_random_edits(rng, language, random_text(rng, language, 40), [*LETTERS, " ", "\n", "?"], 12)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_edited_equals_fresh_in_statements(seed):
    text = "a.b<c> d = (e) f + 1;\nif (a < b) { g.h(1, (i)); if (j) k; else l = m = 2 * n; }\n" * 3
    pieces = [*"(){};<>=.,+", " else ", " x ", " if (a) ", "\n"]
    check_random_edits(random.Random(seed), antlr(STATEMENTS), text, pieces, 25)


def test_what_was_remembered_changes_no_answer():
    warm, text = antlr(STATEMENTS), "a.b<c> d; a.b<c; (a) b; (a) + b; a.b c d; if (a) if (b) c; else d;"
    for cut in range(len(text)):
        warm.open(text[cut:])
    ours, cold = warm.open(text), antlr(STATEMENTS).open(text)
    assert (ours.dump(), ours.errors, ours.work.steps) == (cold.dump(), cold.errors, cold.work.steps)


def test_an_error_names_what_any_reading_expects_and_takes_the_cheapest_repair():
    (error,) = antlr(STATEMENTS).open("{ a.b\n}").errors
    assert all(word in error.message for word in ("`;`", "ID", "`(`"))
    assert [fix.text for fix in error.fixes] == [";"]


@pytest.mark.parametrize("item", ["a.b c = d + 1;\n", "if (a) b; else c(d);\n"])
def test_an_edit_costs_no_more_in_a_longer_text(item):
    steps = []
    for count in (50, 400):
        document = antlr(STATEMENTS).open("{" + item * count + "}")
        middle = 1 + len(item) * (count // 2)
        document.edit(middle, middle, "x;")
        assert not document.errors
        steps.append(document.work.steps)
    assert steps[1] < steps[0] + 30


def test_an_edit_among_statements_with_no_separator_is_local():
    language = antlr("s : query* EOF ; query : 'get' ID ID? ';'? | ';' | ID ':' ;")
    document = language.open("get a b ; c : get d e : " * 200)
    document.edit(2404, 2404, "x")
    assert not document.errors and document.work.steps < 60


@pytest.mark.parametrize(
    "make",
    [
        lambda count: "(" * count + "a" + ")" * count + ";",
        lambda count: "if (a) b; else " * count + "c;",
        lambda count: "a" + " + b * c" * count + ";",
        lambda count: "a" + ".b" * count + " c;",
    ],
    ids=["brackets", "else if", "operators", "long name"],
)
def test_twice_the_text_takes_twice_the_steps(make):
    small, large = (antlr(STATEMENTS).open(make(count)) for count in (200, 400))
    assert not large.errors and large.work.steps < 2.1 * small.work.steps


def test_past_the_budget_the_preferred_reading_is_kept_and_that_is_said():
    document = antlr("s : (a | b) EOF ; a : ID* '!' ; b : ID* '?' ;").open("")
    document.parser.oracle.max_look = 10
    document.edit(0, 0, " " + "x " * 20 + "?")
    assert [(found.code, found.span.start) for found in source_diagnostics("a", document)] == [
        ("limit", 1),
        ("syntax", 41),
    ]
    document.edit(1, 31, "")
    assert not source_diagnostics("a", document)


def test_a_choice_reads_only_so_far_down_the_stack():
    chain = antlr(STATEMENTS).open("a = " * 600 + "1;")
    assert [found.code for found in source_diagnostics("a", chain)] == ["limit"]
    assert not source_diagnostics("a", antlr(STATEMENTS).open("a = " * 100 + "1;"))


def test_a_repair_does_not_try_each_of_hundreds_of_keywords_that_can_be_names():
    reads = []
    for count in (100, 400):
        names = " | ".join(f"'k{number}'" for number in range(count))
        document = antlr(f"s : (name '=' name ';')* EOF ; name : ID | {names} ;").open("a = = ; ; = b ; c = d ;")
        assert document.errors
        reads.append(document.parser.recovery.probe.reads)
    assert reads[1] < 1.2 * reads[0]


def test_the_sets_of_a_search_are_not_kept_with_the_document():
    text = "a b c , ) = d . ( ; " * 20
    document = antlr(STATEMENTS).open(text)
    contexts, errors = document.parser.contexts, document.errors
    assert 3 * contexts.count() < len(contexts.sets.tops)
    contexts._drop_sets()
    document.edit(len(text), len(text), "")
    assert document.errors == errors


def test_a_loop_over_the_end_of_the_text_ends():
    assert not antlr("s : t ; t : EOF t | ID t | EOF ;").open("a b").errors


def test_a_token_that_was_skipped_after_insertions_led_nowhere_is_not_reused():
    language = language_of("grammar main; s : ('d'?? 'd'+? | 'd' q)+ EOF; q : 'c' 'c' 'd' | ; A : 'a';", ".g4")
    for text in map("".join, itertools.product("acd?", repeat=4)):
        document = language.open(text)
        document.edit(0, 0, "")
        assert document.dump() == language.open(text).dump(), text


def test_colours_and_folds_do_not_depend_on_how_the_tree_is_cut():
    document = antlr(STATEMENTS).open(("a" + ".f(1,\n  2)\n" * 30 + " + b" * 40 + ";\n") * 3)
    cut, whole = Survey(document, 40), Survey(document, 0)
    assert list(filter(None, cut.folds())) == list(filter(None, whole.folds())) != []
    assert list(filter(None, cut.highlights(0, 2000))) == list(filter(None, whole.highlights(0, 2000)))


@pytest.mark.parametrize(
    ("name", "text"),
    [("json", "[1, {}]"), ("lua", LUA_SAMPLE), ("pascal", PASCAL_SAMPLE)],
    ids=["json", "lua", "pascal"],
)
def test_the_bundled_languages_never_ask_the_oracle(name, text):
    assert load_language(name).open(text).work.choices == 0 < antlr(STATEMENTS).open("a;").work.choices
