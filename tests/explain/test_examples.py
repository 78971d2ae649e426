"""Each example is checked against its grammar, and each usual cause is named."""

import json
import random

import pytest

from grammar_engine.analysis import Analysis
from grammar_engine.explain.examples import search as examples
from grammar_engine.explain.examples.text import example_data
from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers.files import Files
from grammar_engine.tables.derivation import NO_DOT, UNEXPANDED
from support import DATA, analysis_of, corpus_entry, corpus_files
from support.random_grammars import random_bison, random_bnf, random_lark


def walk(items, tree, tokens, stack):
    """Checks a derivation, adds its tokens, and returns the item, stack and position at its decision."""
    if tree.production == UNEXPANDED:
        assert items.grammar.is_terminal(tree.symbol)
        tokens.append(tree.symbol)
        return []
    assert items.grammar.productions[tree.production].lhs == tree.symbol
    assert tuple(child.symbol for child in tree.children) == items.rhs[tree.production]
    decisions = []
    for index, child in enumerate([*tree.children, None]):
        before = stack + items.rhs[tree.production][:index]
        if tree.dot == index != NO_DOT:
            decisions.append((items.first_item[tree.production] + index, before, len(tokens)))
        if child:
            decisions += walk(items, child, tokens, before)
    return decisions


def check_examples(report):
    """Returns how many are ambiguous."""
    items = report.tables.items
    found = list(report.examples())
    for cell, example in zip(report.conflicts, found, strict=True):
        inputs, stacks = [[], []], []
        for tree, tokens, item in zip(example.trees, inputs, example.items, strict=True):
            ((marked_item, stack, position),) = walk(items, tree, tokens, ())
            assert (tree.production, marked_item) == (0, item)
            assert (
                items.production[item] in cell.productions or (items.production[item], items.dot(item)) in cell.shifts
            )
            if report.method != "lr0":
                assert tuple(tokens[position : position + len(cell.lookahead)]) == cell.lookahead
            if report.method not in ("ll", "slr"):
                state = 0
                for symbol in stack:
                    state = report.table.automaton.transitions[state][symbol]
                assert state == cell.state or report.method == "lr0"
            stacks.append(stack)
        assert example.items[0] != example.items[1]
        assert not example.is_ambiguous or inputs[0] == inputs[1]
        if report.method in ("ll", "canonical") or (report.method == "lalr" and report.k == 1 and cell.shifts):
            assert stacks[0] == stacks[1]
    assert all("Example" in finding.example for finding in report.explain())
    return sum(example.is_ambiguous for example in found)


@pytest.mark.parametrize(
    ("method", "k"), [(m, k) for m in ("ll", "slr", "lalr", "canonical", "lor") for k in (1, 2)] + [("lr0", 1)]
)
def test_random_grammars(method, k, monkeypatch):
    monkeypatch.setattr(examples, "MIN_STEPS_EACH", 200)
    monkeypatch.setattr(examples, "MAX_STEPS_EACH", 200)
    rng = random.Random(k)
    ambiguous = 0
    for make, extension in [(random_bnf, ".bnf"), (random_bison, ".y"), (random_lark, ".lark")] * 8:
        analysis = analysis_of(make(rng), extension, k=k)
        if not errors_among(analysis.mistakes) and len(analysis.bottom_up.grammar.productions) < 25:
            report = analysis.conflicts.report(method)
            ambiguous += check_examples(report) if len(report.conflicts) < 100 else 0
    assert ambiguous > 5


@pytest.mark.parametrize(("name", "proven"), [("bison-gawk", 32), ("bison-bc", 3), ("bison-cproto", 33)])
@pytest.mark.slow
def test_real_grammars(name, proven):
    path = corpus_files(corpus_entry(name))[0]
    assert check_examples(Analysis(str(path), Settings(), Files()).conflicts.report("lalr")) >= proven


def test_a_lookahead_that_exists_only_through_a_shift_that_precedence_removed():
    text = "%left 'a'\n%%\ns: t 'a' | 'a' u 'x' | 'b' u;\nt: %prec 'a';\nu: 'c' | 'c' 'x';"
    report = analysis_of(text, ".y").conflicts.report("lalr")
    assert len(report.conflicts) == 1
    assert check_examples(report) == 0


def only_message(text, extension, **settings):
    diagnostics = analysis_of(text, extension, **settings).explained()
    (found,) = [each for each in diagnostics if each.code not in ("unused", "useless")]
    return found.message


@pytest.mark.parametrize(
    ("text", "phrases"),
    [
        ("s: 'i' 'c' s | 'i' 'c' s 'e' s | 'x';", ["dangling else", "i c i c x • e x", "%precedence 'e'"]),
        ("s: 'i' s | 'i' s 'e' s | 'x';", ["dangling else"]),
        ("e: e '+' e | 'n';", ["missing precedence or associativity", "n + n • + n", "%left '+'"]),
        ("%precedence '+'; e: e '+' e | 'n';", ["`%precedence` gives no associativity"]),
        ("%left '+'; e: e '+' e | 'f' e | 'n';", ["`'f' e`", "%left 'f'"]),
        ("s: a b; a: | a 'x'; b: | 'x' b;", ["two adjacent lists or optional parts, `a` and `b`"]),
        ("e: e e | 'n';", ["missing precedence or associativity for `e e`", "application"]),
        ("e: e o e | 'n'; o: '+' | '*';", ["precedence does not reach through `o`"]),
        ("s: a b; a: | 'x'; b: | 'x';", ["two adjacent lists or optional parts", "ambiguous: • x"]),
        ("s: a | b; a: 'x'; b: 'x';", ["`a` and `b` match the same text", "ambiguous: x •"]),
        ("s: | 'x' | s 'x';", ["matches its first item in two ways", "remove `'x'`"]),
        ("s: { a(); } 'x' 'y' | 'x' 'z';", ["mid-rule action", "a second token of lookahead would settle it"]),
        ("s: 'a' x 'c' | 'a' y 'd' | 'b' y 'c' | 'b' x 'd'; x: 'e'; y: 'e';", ["only because LALR(1) merges states"]),
    ],
)
def test_usual_causes(text, phrases):
    message = only_message(f"%%\n{text}", ".y")
    assert [phrase for phrase in phrases if phrase not in message] == []
    assert "$@" not in message


@pytest.mark.slow
def test_an_unambiguous_grammar_is_not_called_ambiguous():
    message = only_message("S -> a S a | b S b | ε", ".bnf", method="lalr")
    assert "two inputs that start alike" in message
    assert "ambiguous" not in message.lower()


def test_left_recursion_ends_the_search_early():
    report = analysis_of("L -> id | L , id", ".bnf").conflicts.report("ll")
    check_examples(report)
    assert report._finder._steps_left > examples.MAX_STEPS_IN_ALL - 10_000


def test_explaining_twice_gives_the_advice_once():
    analysis = analysis_of("S -> a b | a c", ".bnf", method="ll")
    assert analysis.explained() == analysis.explained()


def test_a_weak_method_names_the_one_that_fits():
    assert "LALR(1) would settle it" in only_message((DATA / "assign.bnf").read_text(), ".bnf", method="slr")


def test_top_down_conflicts_get_examples_too():
    message = only_message('start: "a" "b" | "a" "c"', ".lark", method="ll")
    assert all(phrase in message for phrase in ("• a b", "• a c", "a second token"))


@pytest.mark.parametrize("method", ["ll", "lr0", "lalr"])
@pytest.mark.parametrize("rules", ["a: a '+' a | 'n'; b: 'n';", "a: 'n'; b: c | d; c: ; d: ;", "a: a | 'n'; b: 'n';"])
def test_the_token_that_announces_a_start_rule_is_not_shown(method, rules):
    analysis = analysis_of(f"%start a b\n%%\n{rules}", ".y", method=method)
    report = analysis.conflicts.report(method)
    data = [example_data(example, report.tables.grammar) for example in list(report.examples())]
    assert "YY_PARSE" not in repr(analysis.explained()) + json.dumps(data)
    assert [text.split().index("•") for text in data[0]["inputs"]] == data[0]["positions"]


@pytest.mark.parametrize(
    ("extension", "text", "name"),
    [
        (".y", "%token STOP 0\n%%\ns: a STOP | b STOP; a: 'x'; b: 'x';", "STOP"),
        (".y", "%%\ns: a YYEOF | b YYEOF; a: 'x'; b: 'x';", "YYEOF"),
        (".g4", "// parsewright: method=lalr\ngrammar main; s: a EOF | b EOF; a: 'x'; b: 'x';", "EOF"),
    ],
)
def test_the_end_of_the_input_has_the_name_that_rules_give_it(extension, text, name):
    message = only_message(text, extension)
    assert f"ambiguous: x • {name}\n" in message
    assert "$end" not in message


def test_a_shared_repetition_is_reported_where_it_conflicts():
    analysis = analysis_of('start: a ";" b\na: "x"+\nb: "x"+ "x"? "x"+', ".lark")
    assert {found.span.start > analysis.grammar.rules["b"].span.start for found in analysis.diagnostics} == {True}
