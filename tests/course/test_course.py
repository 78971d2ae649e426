"""Sets, tables and traces, against the values that compiler courses give for the expression grammar."""

import json
import re

import pytest

from parsewright.cli import main

EXPRESSIONS = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n"
EXPRESSIONS_LL = "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id\n"


@pytest.fixture
def run(tmp_path, capsys):
    def command(grammar, *options, source=None, extension=".bnf"):
        path, text = tmp_path / f"grammar{extension}", tmp_path / "text"
        path.write_text(grammar)
        text.write_text(source or "")
        arguments = ["analyze", str(path)] if source is None else ["parse", str(text), "--grammar", str(path)]
        return main([*arguments, *options]), capsys.readouterr().out

    return command


def steps(output):
    return [re.split(r"\s{2,}", line) for line in output.splitlines()[2:]]


def test_the_lr_trace(run):
    status, output = run(EXPRESSIONS, "--trace", source="id + id * id")
    assert status == 0
    assert [stack for stack, _, _ in steps(output)] == [
        *("0", "0 id 5", "0 F 3", "0 T 2", "0 E 1"),
        *(
            f"0 E 1 + 6{top}"
            for top in ("", " id 5", " F 3", " T 9", " T 9 * 7", " T 9 * 7 id 5", " T 9 * 7 F 10", " T 9")
        ),
        "0 E 1",
    ]
    assert steps(output)[-3:] == [
        ["0 E 1 + 6 T 9 * 7 F 10", "$", "reduce T → T * F"],
        ["0 E 1 + 6 T 9", "$", "reduce E → E + T"],
        ["0 E 1", "$", "accept"],
    ]


def test_the_ll_trace(run):
    _, output = run(EXPRESSIONS_LL, "--trace", source="id + id * id")
    assert " ".join(stack.replace(" ", "") for stack, _, _ in steps(output)) == (
        "$E $E'T $E'T'F $E'T'id $E'T' $E' $E'T+ $E'T $E'T'F $E'T'id $E'T' $E'T'F* $E'T'F $E'T'id $E'T' $E' $"
    )
    assert [step[1:] for step in steps(output)[3:6]] == [
        ["id + id * id $", "match id"],
        ["+ id * id $", "T' → ε"],
        ["+ id * id $", "E' → + T E'"],
    ]


@pytest.mark.parametrize("engine", ["ll", "lr"])
@pytest.mark.parametrize(("source", "rest"), [("id + * id", "* id $"), ("( id", "$"), ("id ?", "? $"), ("", "$")])
def test_a_trace_ends_at_the_first_error(run, engine, source, rest):
    status, output = run(EXPRESSIONS_LL, "--trace", "--engine", engine, source=source)
    assert (status, steps(output)[-1][1:]) == (1, [rest, "error"])


def test_a_long_trace_has_short_lines(run):
    _, output = run(EXPRESSIONS, "--trace", source="( " * 500 + "id" + " )" * 500)
    assert max(map(len, output.splitlines())) < 200
    assert output.endswith("accept\n")


def test_sets_and_the_predictive_table(run):
    found = json.loads(run(EXPRESSIONS_LL, "--sets", "--table", "--method", "ll", "--format", "json")[1])
    assert {rule: "".join(sets["follow"]) for rule, sets in found["sets"].items()} == {
        "E": ")$",
        "E'": ")$",
        "T": "+)$",
        "T'": "+)$",
        "F": "+*)$",
    }
    assert found["table"]["rows"]["T'"] == {"*": ["T' → * F T'"], **{token: ["T' → ε"] for token in "+)$"}}
    assert re.search(r"^T' +\{ \*, ε \} +\{ \+, \), \$ \}$", run(EXPRESSIONS_LL, "--sets")[1], re.MULTILINE)


def test_the_slr_table(run):
    rows = json.loads(run(EXPRESSIONS, "--table", "--method", "slr", "--format", "json")[1])["table"]["rows"]
    assert len(rows) == 12
    assert rows["1"] == {"+": ["s6"], "$": ["acc"]}
    assert rows["4"] == {"(": ["s4"], "id": ["s5"], "E": ["8"], "T": ["2"], "F": ["3"]}
    assert rows["9"] == {"+": ["r1"], "*": ["s7"], ")": ["r1"], "$": ["r1"]}


def test_a_table_shows_what_precedence_leaves(run):
    grammar = "%token N\n%nonassoc '<'\n%%\ne: e '<' e | e '+' e | N ;"
    cells = re.findall(r"s\d+/r\d+", run(grammar, "--table", extension=".y")[1])
    assert len(cells) == 3


def test_a_wide_table_is_a_list(run):
    _, output = run("S -> " + " | ".join(f"word{number}" for number in range(80)), "--table", "--method", "lalr")
    assert "State 0\n  go to 1  on S\n" in output
    assert "  s81  on word79\n" in output


@pytest.mark.parametrize("method", ["ll", "lalr"])
def test_the_table_of_a_grammar_that_matches_no_text(run, method):
    status, output = run("%%\ne: e ;", "--table", "--sets", "--method", method, extension=".y")
    assert status == 1 and "(1) table" in output


def test_the_ll_engine_runs_a_left_recursive_grammar_and_gives_its_tree(run):
    by_engine = [run(EXPRESSIONS, "--engine", engine, source="id + id + id * id") for engine in ("ll", "lr")]
    assert by_engine[0] == by_engine[1]
    assert by_engine[0][1].startswith("E 0..17\n  E 0..7\n    E 0..2\n")
    assert "match id" in run(EXPRESSIONS, "--engine", "ll", "--trace", source="id + id")[1]
