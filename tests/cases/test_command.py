"""`parsewright test`."""

import os
from pathlib import Path

import pytest

from grammar_engine.config.project import bundled_grammar
from parsewright.cli import main
from support.commands import write

SUMS = """start: sum
?sum: sum "+" atom | atom
atom: NUMBER
    | "(" sum ")"
    | "-" atom
spare: "x"
NUMBER: /[0-9]+/
%ignore /\\s+/
"""
SUM_TREE = "(start (sum (atom) (atom)))"


def case(text="1 + 2", tree=SUM_TREE, *attributes, name="A sum"):
    return "\n".join(["=====", name, *attributes, "=====", text, "-----", tree, ""])


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(files, *arguments):
        write(files)
        status = main(["test", *arguments])
        return status, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize(
    ("cases", "status", "shown"),
    [
        (case(), 0, "1 case: 1 passed"),
        ("A note.\n" + case("\n1+2\n", "; why\n(start ; here\n  (sum (atom)(atom) ) )"), 0, "1 passed"),
        (case("1 +", "", ":error") + case("(1)", "(atom (atom))", ":start(atom)"), 0, "2 passed"),
        (case("1", "", ":error"), 1, "sums.cases:2:1: error: `A sum` should have a syntax error"),
        (case("1 + + 2"), 1, "sums.cases:4:5: error: `A sum` has a syntax error"),
        (case("1 + -2"), 1, "      sum\n        atom\n        atom\n  +       atom\n"),
        (case(tree=""), 1, "has no expected tree yet"),
        (case(tree="(start (sum"), 1, "sums.cases:6:8: error: this `(` is never closed"),
        (case("1", "", ":start(atm)"), 1, "sums.cases:3:1: error: the grammar has no rule `atm`; did you mean `atom`"),
        (case("1", "", ":start(NUMBER)"), 1, "is a token"),
        (case("1", "", ":eror"), 1, "did you mean `:error`"),
        (case() + "=====\nOpen\n1\n-----\n(start)\n" + case(), 1, "3 cases: 2 passed, 1 failed"),
        ("=====\nNo divider\n=====\n1\n" + case(), 1, "needs a line `---`"),
        (case("?", "", ":skip") + case("?", "", ":platform(plan9)") + case(), 0, "1 passed, 2 skipped"),
        (case("?", "", ":fail-fast") + case(), 1, "1 failed, 1 skipped"),
        (case("[]", "(start (array))", ":language(json)"), 0, "with the bundled json.lark: 1 passed"),
        (case("1", "", ":language(jsn)"), 2, "did you mean `json`"),
        (case("?", "", ":skip"), 2, "no case was run"),
        ("1 + 2\n", 2, "this file has no case"),
    ],
)
def test_verdicts(run, cases, status, shown):
    found, output = run({"sums.lark": SUMS, "sums.cases": cases})
    assert shown in output
    assert found == status


def test_the_longest_divider_counts_and_a_suffix_protects_fences(run):
    grammar = "start: line*\nline: /[^\\n]+/\n%ignore /\\n/\n"
    plain = "===\nDashes\n===\n---\n===\n-----\n(start (line) (line))\n"
    marked = "===|\nFences\n===|\n===\nx\n===\n-------\n---|\n(start (line) (line) (line) (line))\n"
    assert run({"lines.lark": grammar, "a.cases": plain, "b.cases": marked})[0] == 0


def test_line_ends_that_matter_are_pointed_out(run):
    cases = case("a", "(start)") + case("a\n", "(start)") + case("\na\n", "", ":error") + case("a", "", ":error")
    _, output = run({"a.lark": 'start: "a" "\\n"\n', "a.cases": cases})
    assert output.count("has its error only because of line ends") == 1
    assert "with a blank line before the `---` it is valid" in output
    assert "3 passed, 1 failed" in output


def test_labels_count_only_where_the_tree_has_some(run):
    grammar = "grammar Pair;\npair : key=word ':' word ;\nword : 'w' ;\n"
    trees = ["(pair (word) (word))", "(pair key: (word) (word))", "(pair (word) key: (word))"]
    _, output = run({"Pair.g4": grammar, "pair.cases": "".join(case("w:w", tree) for tree in trees)})
    assert "2 passed, 1 failed" in output


def test_a_broken_grammar_is_told_once(run):
    status, output = run({"sums.lark": "start: missing\n", "sums.cases": case() * 3})
    assert (status, output.count("cannot be run"), output.count("[undefined]")) == (1, 1, 1)


@pytest.mark.parametrize(
    ("others", "name", "expected"),
    [
        ({"a.lark": "", "sums.lark": SUMS}, "sums.cases", "with sums.lark"),
        ({"a.lark": "", "sums.lark": SUMS, ".git/HEAD": ""}, "checks/sums/all.cases", "with sums.lark"),
        ({"sums.lark": SUMS}, "test/corpus/json.cases", "with sums.lark"),
        ({"g/s.lark": SUMS, "parsewright.toml": "[languages.x]\ngrammar='g/s.lark'"}, "t/all.cases", "with g/s.lark"),
        ({"a.lark": "", "b.lark": ""}, "all.cases", "could be for `a.lark` or `b.lark`"),
        ({"sums.lark": SUMS}, "elsewhere/all.cases", "no language is known"),
        ({}, "lua.cases", "with the bundled lua.lark"),
    ],
)
def test_the_language_of_a_file(run, others, name, expected):
    assert expected.replace("/", os.sep) in run({**others, name: case()})[1]


def test_options_choose_the_grammar_and_the_start(run):
    cases = case("1", "(atom)") + case("1+1", "(sum (atom) (atom))", ":start(sum)")
    files = {"sums.lark": "start: 'x'", "g/other.lark": SUMS, "sums.cases": cases}
    assert run(files, "sums.cases", "--grammar", "g/other.lark", "--start", "atom")[0] == 0


def test_finding_no_case_is_no_pass(run):
    assert run({"sums.lark": SUMS}) == (2, "parsewright: there is no .cases file in this folder\n")


@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")])
def test_update_changes_only_wrong_trees(run, encoding, line_end):
    def saved(wrong, lacking):
        kept = case(tree="(start(sum (atom)  (atom)))", name="Å") + case("1 +", "(old)") + case(tree="(a) my notes")
        text = case("1", f"\n; above\n{wrong} ; after\n") + kept + case("2", "")[:-2] + lacking
        return text.replace("\n", line_end).encode(encoding)

    status, output = run({"sums.lark": SUMS, "sums.cases": saved("(start ; inside\n (sum))", "")}, "--update")
    assert (status, output.splitlines()[-1]) == (1, "5 cases: 1 passed, 2 updated, 2 failed")
    assert Path("sums.cases").read_bytes() == saved("; inside\n(start (atom))", "\n(start (atom))")


def test_update_keeps_bytes_of_another_encoding(run):
    data = case(tree="(start)", name="Caf\xe9").encode("latin-1")
    assert run({"sums.lark": SUMS, "sums.cases": data}, "--update")[0] == 0
    assert Path("sums.cases").read_bytes() == data.replace(b"(start)", b"(start\n  (sum (atom) (atom)))")


def test_an_update_that_fails_leaves_the_file(run, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    status, output = run({"sums.lark": SUMS, "sums.cases": case(tree="(start)")}, "--update")
    assert (status, "no space left" in output, "1 failed" in output) == (2, True, True)
    assert (sorted(os.listdir()), Path("sums.cases").read_text()) == (["sums.cases", "sums.lark"], case(tree="(start)"))


def test_odd_names_and_deep_trees_survive_an_update(run):
    grammar = 'start: pair{"a"}\npair{x}: x pair{x} | x\n'
    files = {"a.lark": grammar, "a.cases": case("a" * 1500, ""), "b.bnf": "<the list> ::= a <the list> | b\n"}
    assert run({**files, "b.cases": case("a b", "")}, "--update")[0] == 0
    assert run({})[1].endswith("2 cases: 2 passed\n")


def test_coverage_counts_cases_and_source_files(run):
    configuration = "[languages.sums]\ngrammar = 'sums.lark'\nfiles = ['*.sum']\n"
    files = {"sums.lark": SUMS, "sums.cases": case() + case("(1", "", ":error"), "parsewright.toml": configuration}
    status, output = run({**files, "a.sum": "-1", "bad.sum": "(1) +"}, "--coverage")
    assert status == 0
    assert 'sums.lark:4:7: `atom: "(" sum ")"` is not used' in output
    assert 'sums.lark:6:8: `spare: "x"` is dead: it cannot be reached' in output
    assert "Coverage: 5 of 6 alternatives (83%), with 1 source file" in output
    assert "bad.sum:1:1: warning: coverage leaves out this file" in output
    records = Path("lcov.info").read_text().split()
    assert {"SF:sums.lark", "BRDA:2,0,0,1", "BRDA:2,0,1,2", "DA:4,0", "DA:5,1", "BRF:6", "BRH:5", "LH:4"} <= {*records}


def test_coverage_from_a_rule_where_the_start_has_no_parser(run):
    grammar = 'all = word <prose>\nword = "ab" word / "c" / "d" word\n'
    assert (
        "2 of 3 alternatives" in run({"a.abnf": grammar, "a.cases": case("abc", "", ":start(word)")}, "--coverage")[1]
    )


def test_a_comment_ends_at_a_lone_carriage_return(run):
    cases = case("#!lua\nbreak", "(start (block (break_statement)))").replace("\n", "\r")
    assert run({"lua.cases": cases})[0] == 0


@pytest.mark.parametrize("name", ["json", "lua", "pascal"])
def test_the_bundled_languages_pass_with_full_coverage(run, name):
    status, output = run({}, bundled_grammar(name).replace(".lark", ".cases"), "--coverage")
    assert status == 0
    assert "alternatives (100%). Wrote" in output
