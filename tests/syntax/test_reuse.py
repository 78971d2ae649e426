"""An edit costs the change plus O(log n), counted in nodes."""

import json
import random

import pytest

from grammar_engine import load_language
from grammar_engine.syntax.tree import ERROR, NO_NODE
from support import LUA_SAMPLE, PASCAL_SAMPLE, language_of, slow_but_first
from support.editing_checks import check_shape


def edited(language, text, old, new, after=0):
    document = language.open(text)
    start = text.index(old, after)
    document.edit(start, start + len(old), new)
    assert document.dump() == language.open(document.text).dump()
    check_shape(document)
    return document


def records(count):
    return json.dumps([{"id": index, "tags": ["a", "b"]} for index in range(count)], indent=1)


def node_count(document):
    return document.parser.tree.created - document.parser.tree.freed


@pytest.mark.parametrize("share", slow_but_first([0.5, 0, 0.99]))
def test_an_edit_in_a_long_list_builds_only_its_path(share):
    text = records(2000)
    document = edited(load_language("json"), text, '"a"', '"ab"', int(len(text) * share))
    assert document.work.nodes_created <= 30
    assert document.work.nodes_reused == node_count(document) - document.work.nodes_created > 40_000


def test_a_list_written_with_mutual_recursion_is_balanced_too():
    language = language_of("S -> x R | ε\nR -> , S | ; S", ".bnf")
    text = "x, x; " * 2000
    assert edited(language, text, ",", ";", len(text) // 2).work.nodes_created <= 12


def test_errors_elsewhere_are_reused_with_their_subtrees():
    text = records(1000).replace('"id"', "id")
    document = edited(load_language("json"), text, '"a"', '"ab"', len(text) // 2)
    assert len(document.errors) == 1000
    assert document.work.nodes_created <= 60


def test_an_edit_in_a_long_run_of_skipped_tokens():
    document = edited(load_language("json"), "[]" + " ]" * 3000, "]", "}", 3000)
    assert len(document.errors) == 1
    assert document.work.nodes_created <= 40


def test_a_pattern_that_looked_far_ahead_is_scanned_again():
    language = language_of('start: ("/" | "*" | "a")*\n%ignore /\\/\\*.*?\\*\\//\n%ignore " "')
    text = "a /* " + "a " * 2000 + "* a"
    assert edited(language, text, "a", "a a", 2000).work.nodes_created <= 40
    assert edited(language, text, "* a", "*/ a", 10).dump().count('"a" ') == 2


LISTS = {
    "left": "S -> S , x | x",
    "right": "S -> x , S | x",
    "right, through two rules": "S -> x R\nR -> , S | ε",
    "left, through two rules": "S -> R x | x\nR -> S ,",
}


@pytest.mark.parametrize("shape", LISTS)
@pytest.mark.parametrize("share", slow_but_first([0.5, 0, 0.99]))
def test_the_lr_parser_builds_only_a_path_in_a_list_of_any_shape(shape, share):
    text = "x, " * 3000 + "x"
    document = edited(language_of(LISTS[shape], ".bnf", engine="lr"), text, "x", "x, x", int(len(text) * share))
    assert not document.errors
    assert document.work.nodes_created <= 30
    assert document.work.nodes_reused > 9000


@pytest.mark.slow
def test_the_lr_parser_reuses_real_code_and_the_errors_in_it():
    text = "do local t = f(a.b + 1, 'x' .. y)  t[1] = = 2 end\n" * 1000
    document = edited(load_language("lua"), text, "+ 1", "* 2 + 1", len(text) // 2)
    assert len(document.errors) == 1000
    assert document.work.nodes_created <= 60


CASES = """
start: "1" outer | "2" inner | "3" other
outer: gap middle "!"?
middle: inner "?"?
other: gap inner ";"?
gap: "_"?
inner: "(" "x"* ")"
%ignore " "
"""


@pytest.mark.parametrize(
    ("old", "new", "case"),
    [("2", "1", "by_expanding"), ("1", "2", "by_descending"), ("1", "3", "by_both"), ("3", "1", "by_both")],
)
def test_each_reuse_case_takes_the_common_subtree_whole(old, new, case):
    document = edited(language_of(CASES), f"{old} ({'x' * 500})", old, new)
    counts = {name: getattr(document.work, name) for name in ("by_expanding", "by_descending", "by_both")}
    assert counts == {name: int(name == case) for name in counts}
    assert document.work.nodes_reused > 1000
    assert document.work.nodes_created <= 10


def test_the_reuse_tables_of_the_textbook_grammar():
    text = "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id"
    document = edited(language_of(text, ".bnf"), "id + ( id + id ) * id", "+", "*")
    assert document.work.by_descending == 1
    assert not document.errors


def contexts_in(document):
    """Of the nodes that hold errors, as rows of states."""
    tree, contexts, rows, pending = document.parser.tree, document.parser.contexts, [], [document.parser.tree.root]
    while pending:
        if (node := pending.pop()) != NO_NODE:
            pending += [tree.thread(node), tree.first_child(node) if tree.has(node, ERROR) else NO_NODE]
            if tree.has(node, ERROR) and tree.is_leaf(node):
                rows.append([])
                context = tree.context(node)
                while context:
                    rows[-1].append(contexts.tops[context])
                    context = contexts.parents[context]
    return rows


def test_opening_a_block_repairs_no_later_error_again():
    function = "function f()\n  local x = = 1\n" + "  g(x, y, z)\n" * 10 + "end\n"
    language = load_language("lua")
    document = language.open(function * 30)
    opening = document.work.steps
    document.edit(0, 0, "do\n")
    fresh = language.open(document.text)
    assert document.work.steps < opening / 10
    assert (document.errors, contexts_in(document)) == (fresh.errors, contexts_in(fresh))


@pytest.mark.parametrize("seed", slow_but_first(range(6)))
def test_errors_that_move_to_another_stack_are_those_of_a_fresh_parse(seed):
    rng, language = random.Random(seed), load_language("lua" if seed % 2 == 0 else "pascal", engine="lr")
    sample = f"do {LUA_SAMPLE} end\n" * 2 if seed % 2 == 0 else PASCAL_SAMPLE
    openers = ["do ", "t[f(function() ", "if x then ", "repeat ", "x = {function() ", "begin ", "a[(", " end "]
    words = sample.split(" ")
    for _ in range(5):
        words[rng.randrange(len(words))] = rng.choice(["=", ")", "]", "end", "until", "", ",", "then"])
    document = language.open(" ".join(words))
    for _ in range(12):
        place = rng.choice([0, *(at + 1 for at, letter in enumerate(document.text) if letter == "\n")][:25])
        document.edit(place, place, rng.choice(openers))
        fresh = language.open(document.text)
        assert (document.dump(), contexts_in(document)) == (fresh.dump(), contexts_in(fresh))


@pytest.mark.parametrize("mistake", ["", "="])
def test_statements_that_move_into_a_function_are_taken_whole(mistake):
    document = edited(load_language("lua"), f"x = 1\ndo local y = {mistake} 2 end\n" * 300, "x", "function f() x")
    assert document.work.nodes_created < 100
