import random

import pytest

from grammar_engine.explain.classes import smallest_ll_class, smallest_lr_class
from grammar_engine.grammar.graphs import members_of
from grammar_engine.tables.lr.covering import fewest_groups
from support import DATA, analysis_of, marked, slow_but_first
from support.random_grammars import random_analyses, random_bison, random_bnf, sentences_up_to
from support.textbook import canonical_lr, ll_conflict_cells, lr_conflict_cells, merged_by_core, run_lr


def case(name):
    return analysis_of((DATA / name).read_text(), (DATA / name).suffix)


@pytest.mark.parametrize(
    ("name", "ll_kinds", "states", "lalr_conflicts", "classes"),
    [
        ("expr.bnf", {"left-recursion"}, [12, 22, 12], (0, 0), (None, "SLR(1)")),
        ("expr-ll.bnf", set(), [16, 30, 16], (0, 0), ("LL(1)", "SLR(1)")),
        ("pairs.bnf", set(), [7, 10, 7], (0, 0), ("LL(1)", "LR(0)")),
        ("assign.bnf", {"first-first"}, [10, 14, 10], (0, 0), (None, "LALR(1)")),
        ("dangling-else.bnf", {"first-follow"}, [11, 19, 11], (1, 0), (None, None)),
        ("lr2.bnf", {"first-first"}, [9, 9, 9], (0, 1), ("LL(3)", "SLR(2)")),
        ("cover.y", {"first-first"}, [47, 52, 48], (0, 7), ("LL(3)", "LR(1)")),
    ],
)
def test_textbook_answers(name, ll_kinds, states, lalr_conflicts, classes):
    analysis = case(name)
    tables = analysis.bottom_up
    assert {conflict.kind for conflict in analysis.top_down.conflicts("ll")} == ll_kinds
    assert [tables.lr(method).state_count for method in ("lalr", "canonical", "lor")] == states
    assert (tables.lr("lalr").shift_reduce, tables.lr("lalr").reduce_reduce) == lalr_conflicts
    assert (smallest_ll_class(analysis.top_down)[0], smallest_lr_class(tables)[0]) == classes


def test_textbook_conflicts_of_the_other_methods():
    tables = case("assign.bnf").bottom_up
    assert [(cell.kind, tables.grammar.name(*cell.lookahead)) for cell in tables.conflicts("slr")] == [
        ("shift-reduce", "=")
    ]
    assert case("expr.bnf").bottom_up.conflicts("lr0")
    assert not case("cover.y").bottom_up.conflicts("lor")
    assert not case("lr2.bnf").bottom_up.conflicts("lalr", 2)


def small_grammars(seed, count):
    rng = random.Random(seed)
    return [each.bottom_up for each in random_analyses(rng, count, lambda rng: random_bnf(rng, "abc"), ".bnf", bool)]


def cells_of(table):
    return sorted((table.automaton.kernels[cell.state], cell.lookahead, cell.productions) for cell in table.conflicts)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_lr_k_equals_the_textbook_construction(k):
    for tables in small_grammars(k, 60 // k**2):
        states = canonical_lr(tables.items, k)
        assert tables.lr("canonical", k).state_count == len(states) - 1
        assert cells_of(tables.lr("canonical", k)) == lr_conflict_cells(tables.items, states, k)
        assert cells_of(tables.lr("lalr", k)) == lr_conflict_cells(tables.items, merged_by_core(states), k)
        assert bool(tables.conflicts("lor", k)) == bool(tables.conflicts("canonical", k))
        assert {cell[:2] for cell in cells_of(tables.lr("slr", k))} >= {
            cell[:2] for cell in cells_of(tables.lr("lalr", k))
        }


@pytest.mark.parametrize("k", [1, 2, 3])
def test_ll_k_equals_the_textbook_construction(k):
    for tables in small_grammars(k, 60 // k):
        ours = {(tables.grammar.productions[c.productions[0]].lhs, c.lookahead) for c in tables.conflicts("ll", k)}
        assert ours == ll_conflict_cells(tables.items, k)


def test_ll_2_is_not_only_strong_ll_2():
    assert smallest_ll_class(analysis_of("S -> a A a a | b A b a\nA -> b | ε", ".bnf").top_down)[0] == "LL(2)"


@pytest.mark.parametrize("k", slow_but_first([1, 2]))
@pytest.mark.slow
def test_lor_acts_as_canonical_lr_wherever_that_acts(k):
    rng = random.Random(k)
    split = 0
    for _ in range(150):
        tables = analysis_of(random_bison(rng, has_contexts=True), ".y").bottom_up
        lalr, lor, canonical = (tables.lr(method, k) for method in ("lalr", "lor", "canonical"))
        assert len(lalr.rows) <= len(lor.rows) <= len(canonical.rows)
        split += len(lor.rows) > len(lalr.rows)
        for sentence in sorted(sentences_up_to(tables.grammar, 5))[:40]:
            damaged = list(sentence)
            damaged.insert(rng.randint(0, len(sentence)), rng.randrange(1, tables.grammar.terminal_count))
            for tokens in (sentence, damaged):
                assert run_lr(lor, tokens) == run_lr(canonical, tokens)
    assert split > 10


def test_the_covering_is_the_smallest_where_greed_is_not():
    crown = [
        sum(1 << other for other in range(8) if other % 2 != own % 2 and other // 2 != own // 2) for own in range(8)
    ]
    assert sorted(fewest_groups(crown)) == [0b01010101, 0b10101010]


def test_an_automaton_past_the_limit_names_it_and_a_method_that_fits():
    tokens = range(17)
    text = "%token " + " ".join(f"a{n} b{n}" for n in tokens) + "\n%define lr.type canonical-lr\n%%\n"
    text += (
        "s: %empty " + "".join(f"| a{n} s o{n} " for n in tokens) + ";\n" + "".join(f"o{n}: | b{n};\n" for n in tokens)
    )
    (found,) = analysis_of(text, ".y").diagnostics
    assert found.code == "limit"
    assert "limit of 50,000 states; use the method `lor`" in found.message


def test_textbook_follow_sets():
    analysis = case("expr-ll.bnf")
    flat = analysis.top_down.grammar
    rules = [symbol for symbol in range(flat.symbol_count) if not flat.is_helper(symbol)]
    follow = {flat.name(rule): set(map(flat.name, members_of(analysis.top_down.sets.follow[rule]))) for rule in rules}
    assert [follow[name] for name in "ETF"] == [{")", "$end"}, {"+", ")", "$end"}, {"+", "*", ")", "$end"}]


def test_each_notation_is_checked_by_its_own_methods():
    assert marked(analysis_of('start: "a" | "a" "b"')) == []
    assert marked(analysis_of('start: "a" | "a" "b"', method="ll")) == [("first-first", '"a" "b"')]
    assert [code for code, _ in marked(case("dangling-else.bnf"))] == ["first-follow", "shift-reduce"]


def test_rule_priority_settles_two_reductions():
    assert marked(analysis_of('start: a | b\na: "x"\nb: "x"')) == [("reduce-reduce", '"x"')]
    assert marked(analysis_of('start: a | b\na.2: "x"\nb: "x"')) == [("useless", '"x"')]
