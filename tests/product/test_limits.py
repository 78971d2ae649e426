"""Extreme grammars and texts are handled, or refused by a message that names the limit. See docs/limits.md."""

import json
from unittest.mock import Mock

import pytest

from grammar_engine import GrammarError
from grammar_engine.authoring.hover import hover
from grammar_engine.course.sheets import ll_sheet, lr_sheet, rule_sets
from grammar_engine.explain.classes import smallest_lr_class
from grammar_engine.grammar.diagnostics import LimitError, errors_among
from grammar_engine.loading import blueprint_of, load_language
from grammar_engine.syntax.language import Language
from parsewright.cli import main
from parsewright.sources import source_diagnostics
from parsewright.workers import jobs
from support import analysis_of, language_of
from support.authoring import at_cursor

DEEP = 1100  # Past Python's limit on recursion.
OPERATORS = "E -> x | " + " | ".join(f"E o{number} E" for number in range(12))


def errors_of(text, extension=".lark", **settings):
    return [found.message for found in errors_among(analysis_of(text, extension, **settings).diagnostics)]


def doubling(line):
    return "".join(line.format(this=f"T{number}", next=f"T{number + 1}") for number in range(40))


def test_opening_brackets_are_one_error():
    assert len(load_language("json").open("[" * DEEP).errors) == 1


def test_stray_closers_are_one_error():
    assert len(load_language("json").open("1" + "]" * DEEP).errors) == 1


def test_only_the_first_errors_are_shown(monkeypatch):
    monkeypatch.setattr("parsewright.sources.MAX_ERRORS", 3)
    document = load_language("json").open("[" + "1, 2, 3, 4 5,\n" * 10 + "6]")
    assert [found.code for found in source_diagnostics("a.json", document)] == ["syntax"] * 3 + ["limit"]


@pytest.mark.parametrize(
    ("extension", "form"), [(".lark", "start: {}"), (".ebnf", "s ::= {}"), (".g4", "grammar main; s: {};")]
)
def test_deep_nesting_is_refused(extension, form):
    assert "50" in errors_of(form.format("(" * DEEP + "A" + ")" * DEEP), extension)[0]


def test_a_long_chain_of_rules_parses():
    chain = "".join(f"r{number}: r{number + 1}\n" for number in range(DEEP))
    assert not language_of(f'start: r0\n{chain}r{DEEP}: "a"').open("a").errors


def test_forty_optional_parts_are_not_all_written_out():
    text = "start: " + " ".join(f'"k{number};"?' for number in range(40))
    assert len(analysis_of(text).bottom_up.grammar.productions) < 3000
    language = language_of(text)
    assert not language.open("k3;k20;k39;").errors
    assert language.open("k20;k3;").errors


@pytest.mark.parametrize("body", ['"a"? "b"? "c"? "d"? "e"? "f"? "g"? "h"? "z"~30', '("a" "z")~0..40'])
def test_writing_out_stops_when_its_room_is_used(monkeypatch, body):
    monkeypatch.setattr("grammar_engine.grammar.lowering._MAX_SYMBOLS_WRITTEN_OUT", 300)
    flat = analysis_of(f"start: {body}").bottom_up.grammar
    assert sum(len(production.rhs) for production in flat.productions) < 400
    assert not language_of(f"start: {body}", engine="lr").open("a" + "z" * (30 if "?" in body else 1)).errors


def test_cyclic_rules_are_named():
    assert "cycle" in [found.code for found in analysis_of("S -> A | a\nA -> S", ".bnf").explained()]


def test_cyclic_imports_are_an_error():
    others = {"other.lark": "%import .main.start\nx: start"}
    assert "import" in errors_of("%import .other.x\nstart: x", others=others)[0]


@pytest.mark.parametrize("body", ['"a"~0..20', '("a" | "b") ' * 20, " ".join(f"t{number}" for number in range(20))])
def test_too_many_symbols_are_refused(monkeypatch, body):
    monkeypatch.setattr("grammar_engine.grammar.lints.size.MAX_SYMBOLS", 20)
    assert "limit of 20 rules, terminals" in errors_of(f"start: {body}")[0]


def test_counts_that_multiply_are_refused():
    text = 'sta$0rt: (("a"~10000)~10000)~10000'
    assert "250,000 parts" in errors_of(text.replace("$0", ""))[0]
    assert "start" in hover(*at_cursor({"main.lark": text}))[1]
    with pytest.raises(GrammarError, match="250,000 parts"):
        language_of(text.replace("$0", ""))


@pytest.mark.parametrize(
    ("extension", "text", "words"),
    [
        (".lark", "start: T0\n" + doubling("{this}: {next} {next}\n") + 'T40: "a"', "limit"),
        (".g4", "grammar main; s: T0;" + doubling("{this}: {next} {next};") + "T40: 'a';", "too large"),
        (".lark", 'start: t{"a"}\nt{x}: t{p{x}} x\np{x}: x', "without end"),
    ],
    ids=["terminals", "fragments", "templates"],
)
def test_doubling_is_refused(extension, text, words):
    assert words in errors_of(text, extension)[0]


def test_nested_counts_of_nothing_cost_nothing():
    assert not language_of("start: /a(?:(?:(?:){60000}){60000}){60000}/").open("a").errors


def test_many_wildcards_over_many_tokens_are_refused(monkeypatch):
    for module in ("grammar.lints.size", "readers.antlr.rules"):
        monkeypatch.setattr(f"grammar_engine.{module}.MAX_PARTS", 1000)
    analysis = analysis_of(
        "grammar main; s: " + ". " * 100 + ";" + "".join(f"T{n}: 't{n}';" for n in range(100)), ".g4"
    )
    assert "1,000 parts" in errors_among(analysis.mistakes)[0].message
    assert len(list(analysis.grammar.rules["s"].references())) < 1000


def many_ways_in_many_places(places):
    """`wide` has 1,024 productions."""
    optionals = " ".join(f'"o{number}"?' for number in range(10))
    uses = " | ".join(f'"t{number}" wide' for number in range(places))
    return f'start: {uses}\nwide: "w" {optionals}\n'


def test_a_rule_that_is_written_out_is_walked_once_for_all_its_uses():
    analysis = analysis_of(many_ways_in_many_places(1500))
    assert not analysis.diagnostics and analysis.conflicts.reports


def test_a_refused_automaton_names_the_rule_that_expands_most(monkeypatch):
    monkeypatch.setattr("grammar_engine.tables.lr.lr0.MAX_STEPS", 1000)
    analysis = analysis_of(many_ways_in_many_places(2))
    ((note,),) = [found.related for found in analysis.diagnostics]
    assert "`wide` makes 1,024 productions" in note.message
    assert analysis.grammar.text_at(note.span).startswith('"w" "o0"?')


def test_an_automaton_with_too_many_transitions_is_refused():
    firsts = " | ".join(f'"t{number}"' for number in range(2400))
    analysis = analysis_of("%%\ns: " + "wide " * 2400 + f";\nwide: {firsts};", ".y")
    assert "transitions and items" in errors_among(analysis.diagnostics)[0].message
    assert smallest_lr_class(analysis.bottom_up) == (None, "too large to try LALR(1)")
    assert Language(blueprint_of(analysis)).engine == "ll"


@pytest.mark.parametrize(("method", "k", "limit"), [("ll", 1, 10), ("ll", 2, 20), ("lalr", 1, 100)])
def test_too_many_conflicts_are_refused(monkeypatch, method, k, limit):
    monkeypatch.setattr("grammar_engine.tables.conflict.MAX_CONFLICTING_ACTIONS", limit)
    assert errors_of(OPERATORS, ".bnf", method=method, k=k) == [
        f"the table passes the limit of {limit} actions in conflict"
    ]


def test_lookaheads_that_take_too_long_are_refused():
    text = "S -> B B\nB -> T T T T T T\nT -> ε | a | b | c | d | e"
    assert "steps; use a smaller k" in errors_of(text, ".bnf", method="ll", k=7)[0]


def test_conflicts_stand_when_the_search_for_examples_stops(monkeypatch):
    monkeypatch.setattr("grammar_engine.explain.examples.search.MAX_WORK", 1000)
    rules = "".join(f"E{n} -> E{n} o{n} E{n} | x{n} | ( E{(n + 1) % 40} )\n" for n in range(40))
    notice, *conflicts = analysis_of(rules, ".bnf", method="lalr").explained()
    assert notice.message == "some conflicts have no example: the search for examples passes the limit of 1,000 steps"
    assert "Example" in conflicts[0].message
    assert "Example" not in conflicts[-1].message


@pytest.mark.parametrize(
    "arguments", [["check"], ["analyze", "--explain"], ["analyze", "--explain", "--format", "json"]], ids=" ".join
)
def test_commands_say_once_that_the_search_stopped(monkeypatch, tmp_path, capsys, arguments):
    monkeypatch.setattr("grammar_engine.explain.examples.search.MAX_WORK", 1000)
    (path := tmp_path / "a.bnf").write_text(OPERATORS)
    assert main([*arguments, str(path)]) == 0
    out, err = capsys.readouterr()
    assert (out + err).count("some conflicts have no example") == 1
    if "json" in arguments:
        assert {"example" in conflict for conflict in json.loads(out)["conflicts"]} == {True, False}


def test_an_editor_is_told_that_the_search_stopped(monkeypatch):
    monkeypatch.setattr("grammar_engine.explain.examples.search.MAX_WORK", 1000)
    monkeypatch.setattr("parsewright.workers.jobs.Analysis", lambda *_: analysis_of(OPERATORS, ".bnf"))
    *_, last = jobs.run(Mock(wants_language=False, known=(), unsaved={}))
    assert [found.code for found in last.diagnostics].count("limit") == 1


def test_antlr_users_are_told_that_ambiguities_may_be_missing(monkeypatch):
    monkeypatch.setattr("grammar_engine.analysis.choices.survey.MAX_WORK", 5)
    (found,) = analysis_of("grammar main; s: a | b; a: 'x'; b: 'x';", ".g4").explained()
    assert (found.severity, found.code) == ("warning", "limit")
    assert "may have ambiguities that are not shown" in found.message


def test_the_check_of_settled_conflicts_is_bounded(monkeypatch):
    monkeypatch.setattr("grammar_engine.explain.settling._MAX_STEPS", 100)
    with pytest.raises(GrammarError, match="loses no text passes the limit of 100 steps"):
        language_of("s ::= s '+' s | 'x'", ".ebnf", engine="lr")


def test_conflicts_get_general_advice_once_naming_causes_has_used_its_steps(monkeypatch):
    text = "%%\ns: a b; a: | 'x'; b: | 'x';"
    assert "two adjacent" in analysis_of(text, ".y").diagnostics[0].message
    monkeypatch.setattr("grammar_engine.explain.shapes._MAX_STEPS", 0)
    assert "`a` can be empty" in analysis_of(text, ".y").diagnostics[0].message


def test_a_second_token_is_not_tried_where_its_sets_would_be_large(monkeypatch):
    monkeypatch.setattr("grammar_engine.explain.report._MAX_BITS_FOR_ADVICE", 10)
    (found,) = analysis_of("S -> a b | a c", ".bnf", method="ll").explained()
    assert "Example" in found.message
    assert "second token" not in found.message


def test_top_down_examples_need_no_bottom_up_table(monkeypatch):
    monkeypatch.setattr("grammar_engine.tables.conflict.MAX_CONFLICTING_ACTIONS", 100)
    assert all("Example" in found.message for found in analysis_of(OPERATORS, ".bnf", method="ll").explained())


@pytest.mark.parametrize("engine", ["ll", "lr"])
def test_a_parser_with_too_many_cells_is_refused(monkeypatch, engine):
    monkeypatch.setattr("grammar_engine.loading.MAX_PARSER_CELLS", 10)
    with pytest.raises(GrammarError, match="cells, and the limit is 10"):
        language_of('start: "a" "b" "c"', engine=engine)


def test_a_table_too_large_to_show_is_refused(monkeypatch):
    monkeypatch.setattr("grammar_engine.course.sheets.MAX_ENTRIES", 10)
    tables = analysis_of(OPERATORS, ".bnf").bottom_up
    for show in (ll_sheet, rule_sets, lambda *_: lr_sheet(tables.lr("lalr"))):
        with pytest.raises(LimitError, match="entries"):
            list(show(tables.grammar, tables.sets))


def test_rows_for_the_same_text_have_short_labels():
    tables = analysis_of('start: "a"~0..100').top_down
    labels = ll_sheet(tables.grammar, tables.sets).rows
    assert len(labels) == 101
    assert max(map(len, labels)) < 20


def test_later_errors_are_found_in_a_grammar_whose_automaton_is_too_large(monkeypatch):
    monkeypatch.setattr("grammar_engine.tables.lr.lr0.MAX_STEPS", 1)
    language = language_of('start: "[" ("a" ("," "a")*)? "]"')
    assert len(language.open("[aa,a,a,a,a,,a]").errors) == 2


def test_mixed_stray_closers_are_skipped_without_a_search():
    document = load_language("lua").open("x = 1" + " ) } end" * 300)
    assert document.dump().count("SKIPPED") > 880
