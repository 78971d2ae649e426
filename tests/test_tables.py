import pytest

from grammar_engine.grammar.graphs import members_of
from support import DATA, analysis_of, marked


def case(name):
    return analysis_of((DATA / name).read_text(), (DATA / name).suffix)


@pytest.mark.parametrize(
    ("name", "ll_kinds", "states", "shift_reduce", "reduce_reduce"),
    [
        ("expr.bnf", {"left-recursion"}, 12, 0, 0),
        ("expr-ll.bnf", set(), 16, 0, 0),
        ("pairs.bnf", set(), 7, 0, 0),
        ("assign.bnf", {"first-first"}, 10, 0, 0),
        ("dangling-else.bnf", {"first-follow"}, 11, 1, 0),
        ("lr2.bnf", {"first-first"}, 9, 0, 1),
    ],
)
def test_textbook_answers(name, ll_kinds, states, shift_reduce, reduce_reduce):
    analysis = case(name)
    table = analysis.lalr
    assert {conflict.kind for conflict in analysis.ll_conflicts} == ll_kinds
    assert (table.state_count, table.shift_reduce, table.reduce_reduce) == (states, shift_reduce, reduce_reduce)


def test_textbook_follow_sets():
    analysis = case("expr-ll.bnf")
    flat = analysis.top_down
    rules = [symbol for symbol in range(flat.symbol_count) if not flat.is_helper(symbol)]
    follow = {flat.name(rule): set(map(flat.name, members_of(analysis.top_down_sets.follow[rule]))) for rule in rules}
    assert [follow[name] for name in "ETF"] == [{")", "$end"}, {"+", ")", "$end"}, {"+", "*", ")", "$end"}]


def test_each_notation_is_checked_by_its_own_methods():
    assert marked(analysis_of('start: "a" | "a" "b"')) == []
    assert marked(analysis_of('start: "a" | "a" "b"', method="ll")) == [("first-first", '"a" "b"')]
    assert [code for code, _ in marked(case("dangling-else.bnf"))] == ["first-follow", "shift-reduce"]


def test_rule_priority_settles_two_reductions():
    assert marked(analysis_of('start: a | b\na: "x"\nb: "x"')) == [("reduce-reduce", '"x"')]
    assert marked(analysis_of('start: a | b\na.2: "x"\nb: "x"')) == []
