"""The work of rewrites, tables and reports grows as the grammar does. It is counted in lines of Python that run."""

from functools import partial

import pytest

from grammar_engine.course.sheets import ll_sheet, lr_sheet
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.transform.cover import build_cover
from grammar_engine.transform.factoring import left_factored
from grammar_engine.transform.recursion import without_left_recursion
from grammar_engine.transform.style import styles_of
from grammar_engine.transform.writing import Writer
from grammar_engine.transform.written import WrittenGrammar
from parsewright.report.places import Anchors
from parsewright.report.sheets import TopDownTable
from support import analysis_of, lines_run
from support.transform import original_of

lines_of_rewrites = partial(lines_run, package="grammar_engine.transform.")


def each(form, size, separator="\n"):
    return separator.join(form.format(i=i, next=i + 1, bits=f"{i + 256:b}") for i in range(size))


def knots(size):
    """Small cycles in which substitution multiplies."""
    knot = "\n".join(f"R{{i}}x{at} -> R{{i}}x{(at + 1) % 6} a | R{{i}}x{(at + 1) % 6} b | c" for at in range(6))
    return each(knot + " R{next}x0", size // 4)


def cover(analysis):
    return build_cover(analysis, 1)


def removal(analysis):
    return without_left_recursion(analysis.as_written)


def factoring(analysis):
    return left_factored(analysis.as_written)


SHAPES = {
    "many alternatives": (cover, ".bnf", lambda n: f"S -> S x | {each('k{i}', n, ' | ')}"),
    "a long common prefix": (cover, ".bnf", lambda n: f"S -> {'a ' * n}b | {'a ' * n}c"),
    "many common prefixes": (cover, ".bnf", lambda n: f"S -> {each('k{i} a | k{i} b', n, ' | ')}"),
    "the same in a loop": (factoring, ".lark", lambda n: f"start: ({each('K{i} A | K{i} B', n, ' | ')})*"),
    "a long cycle": (removal, ".bnf", lambda n: f"{each('R{i} -> R{next} a', n)}\nR{n} -> R0 c | b"),
    "left corners": (removal, ".bnf", lambda n: f"{each('R{i} -> R{next} | R{next} a', n)}\nR{n} -> R0 c | b"),
    "many cycles": (removal, ".bnf", knots),
    "a hidden chain": (removal, ".bnf", lambda n: f"S -> R0 S x | y\n{each('R{i} -> R{next} a | ε', n)}"),
}


@pytest.mark.parametrize(("rewrite", "extension", "text"), SHAPES.values(), ids=SHAPES)
def test_a_rewrite_is_linear(rewrite, extension, text):
    small, large = (analysis_of(text(size), extension) for size in (80, 160))
    assert lines_of_rewrites(lambda: rewrite(large)) < 2.25 * lines_of_rewrites(lambda: rewrite(small))


def test_spaces_are_added_in_linear_time():
    def work(size):
        original = original_of(f"{each('S -> aSb{bits}', size)}\n{each('T -> {i}ababababab', size)}", ".bnf")
        written = WrittenGrammar(original.analysis.grammar, original.index)
        writer = Writer(written, factoring(original.analysis), styles_of(written)[-1])
        assert writer.style.adds_spaces
        return lines_of_rewrites(writer.edits)

    assert work(64) < 2.25 * work(32)


def test_splitting_a_long_empty_prefix_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr("grammar_engine.transform.recursion._MAX_NEW_PARTS", 2000)
    analysis = analysis_of(f"S -> {'A ' * 500}S x | y\nA -> a | ε", ".bnf")
    solid_calls = []
    monkeypatch.setattr("grammar_engine.transform.recursion._Removal.solid", lambda _, s: solid_calls.append(s) or s)
    with pytest.raises(GrammarError, match="limit of 2,000 symbols"):
        removal(analysis)
    assert len(solid_calls) < 10


def test_the_data_of_a_sparse_table_is_as_small_as_its_entries(monkeypatch):
    monkeypatch.setattr("parsewright.report.sheets._MAX_LISTED_BLOCKS", 1000)
    analysis = analysis_of(each("R{i} -> k{i} R{next}", 500), ".bnf")
    rows = TopDownTable(analysis.top_down, Anchors(analysis.grammar)).data()["rows"]
    assert max(map(len, rows)) == 3


def test_a_long_group_is_not_spelt_out_in_each_of_its_productions():
    analysis = analysis_of(f"start: ({each('K{i}', 300, ' | ')})*\n%declare {each('K{i}', 300, ' ')}")
    top_down, bottom_up = (
        ll_sheet(analysis.top_down.grammar, analysis.top_down.sets),
        lr_sheet(analysis.bottom_up.lr("lalr")),
    )
    assert max(map(len, top_down.productions + bottom_up.productions)) < 1100
    cells = [cell for row in bottom_up.rows.values() for cell in row.values()]
    assert len(set(map(id, cells))) * 20 < len(cells)
