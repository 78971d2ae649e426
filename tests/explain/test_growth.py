"""The work on a large grammar grows with its size, and no faster. Work is counted in lines of Python."""

import difflib
import random
import tracemalloc

import pytest

from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.wording import closest
from grammar_engine.tables.lr.lalr import Relations
from support import analysis_of, lines_run, slow_but_first


def numbered(form, count, separator=""):
    return separator.join(form.format(n=number, next=number + 1) for number in range(count))


def side_by_side(rules):
    return lambda count: f"S -> {numbered('t{n} E{n}', count, ' | ')}\n{numbered(rules, count)}"


def chain(link):
    return lambda count: numbered(link, count) + f"E{count} -> x | E{count} + E{count}"


SHAPES = {
    "operators": side_by_side("E{n} -> E{n} + E{n} | x\n"),
    "equal texts": side_by_side("E{n} -> A{n} | x\nA{n} -> x\n"),
    "cycles": side_by_side("E{n} -> E{n} | x\n"),
    "renamings": chain("E{n} -> E{next}\n"),
    "nesting": chain("E{n} -> a E{next}\n"),
    "long alternatives": lambda count: f"S -> A | B\nA -> {'X ' * count}\nB -> {'X ' * count}\nX -> x",
}


@pytest.mark.parametrize("method", ["ll", "lalr"])
@pytest.mark.parametrize("shape", slow_but_first(SHAPES))
def test_examples_for_three_times_the_grammar_take_three_times_the_work(shape, method, monkeypatch):
    monkeypatch.setattr("grammar_engine.explain.examples.search.MIN_STEPS_EACH", 20)
    monkeypatch.setattr("grammar_engine.explain.examples.search.MAX_STEPS_EACH", 20)
    small, large = (analysis_of(SHAPES[shape](count), ".bnf", method=method) for count in (50, 150))
    allowed = 3.5 * lines_run(small.explained)  # It goes first, as it also pays for what is cached.
    assert lines_run(large.explained) < allowed
    assert all(finding.example for finding in large.conflicts.report(method).findings)


@pytest.mark.parametrize("shape", ["renamings", "nesting", "long alternatives"])
def test_a_deep_example_takes_room_in_step_with_its_depth(shape):
    peaks = []
    for count in (200, 600):
        report = analysis_of(SHAPES[shape](count), ".bnf").conflicts.report("lalr")
        tracemalloc.start()
        list(report.examples())
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 4 * peaks[0]


def test_many_nullable_rules_in_a_row_read_each_other_once():
    text = f"S -> x | {numbered('A{n} S', 30, ' | ')}\n" + numbered("A{n} -> ε | t{n}\n", 30)
    tables = analysis_of(text, ".bnf").bottom_up
    relations = Relations(tables.lr0, tables.sets.nullable)
    assert sum(map(len, relations.reads())) < 2 * len(relations.gotos)


def test_a_slip_is_found_among_many_like_names_without_comparing_all():
    rng = random.Random(0)
    known = ["statement_" + "".join(rng.choices("abcdefghijklmnop", k=8)) for _ in range(2000)]
    for name in known[:18]:
        place = known.index(name)
        assert closest(name[:place] + "z" + name[place + 1 :], known) == name
    assert lines_run(lambda: closest("statement_abcdefgh", known)) < lines_run(
        lambda: difflib.get_close_matches("statement_abcdefgh", known[:200])
    )


def test_among_few_names_the_closest_is_that_of_difflib():
    rng = random.Random(0)
    for _ in range(100):
        name, *known = ("".join(rng.choices("abc", k=rng.randint(1, 6))) for _ in range(12))
        expected = difflib.get_close_matches(name, set(known) - {name}, n=1, cutoff=0.7)
        assert closest(name, known) == next(iter(expected), None)


@pytest.mark.parametrize("count", [0, 1, 8, 9, 100])
def test_members_of_sparse_and_dense_sets(count):
    members = sorted(random.Random(count).sample(range(5000), count))
    assert members_of(sum(1 << member for member in members)) == members
