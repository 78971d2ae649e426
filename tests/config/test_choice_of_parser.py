import pytest

from grammar_engine.analysis.general import wants_general_parser
from grammar_engine.tables import conflict
from support import analysis_of, configured, marked

TWO_REDUCTIONS = 'start: a "x" "y" | b "x" "z"\na: "k"\nb: "k"\n'
SHIFT_OR_REDUCE = 'start: list "," "z"\nlist: "a" | "a" "," list\n'
ONLY_LALR_FAILS = 'start: "a" e "c" | "a" f "d" | "b" f "c" | "b" e "d"\ne: "e"\nf: "e"\n'
MARKED = "%%\ns: a %dprec 2 | b %merge <join>;\na: 'x';\nb: 'x';"


@pytest.mark.parametrize(
    ("text", "settings", "is_general"),
    [
        (TWO_REDUCTIONS, {}, True),
        (TWO_REDUCTIONS, {"parser": "lalr"}, False),
        (TWO_REDUCTIONS.replace("a:", "a.2:"), {}, False),
        (SHIFT_OR_REDUCE, {}, False),
        (SHIFT_OR_REDUCE, {"k": 2}, True),
        (SHIFT_OR_REDUCE, {"k": 2, "parser": "lalr"}, False),
        (SHIFT_OR_REDUCE + "// parsewright: parser=earley", {}, True),
        (ONLY_LALR_FAILS, {}, False),
        ("start: (", {}, False),
    ],
)
def test_a_lark_grammar_runs_as_earley_if_it_says_so_or_cannot_run_otherwise(text, settings, is_general):
    assert wants_general_parser(analysis_of(text, **settings)) == is_general


def test_a_table_with_too_many_conflicts_calls_for_earley(monkeypatch):
    monkeypatch.setattr(conflict, "MAX_CONFLICTING_ACTIONS", 1)
    assert wants_general_parser(analysis_of(SHIFT_OR_REDUCE))


@pytest.mark.parametrize(
    ("head", "is_glr"),
    [
        ("", False),
        ("%glr-parser", True),
        ('%nondeterministic-parser %skeleton "glr.cc"', True),
        ('%skeleton "glr.c"', False),
        ('%glr-parser %skeleton "yacc.c"', False),
    ],
)
def test_dprec_and_merge_count_only_in_a_glr_parser(head, is_glr):
    analysis = analysis_of(f"{head}\n{MARKED}", ".y")
    marks = [(each.dynamic_precedence, each.has_merge) for each in analysis.bottom_up.grammar.productions[1:3]]
    assert wants_general_parser(analysis) == is_glr
    assert marks == ([(2, False), (0, True)] if is_glr else [(0, False)] * 2)


@pytest.mark.parametrize(("marks", "place"), [("%dprec 0", "%dprec 0"), ("%dprec 1 %dprec 2", "%dprec 2")])
def test_marks_that_bison_refuses_are_errors(marks, place):
    analysis = analysis_of(f"%glr-parser\n%%\ns: 'x' {marks};", ".y")
    assert [(found.severity, text) for found, (_, text) in zip(analysis.mistakes, marked(analysis), strict=True)] == [
        ("error", place)
    ]


def test_each_choice_has_a_fingerprint_of_its_own():
    glr = f"%glr-parser\n{MARKED}"
    analyses = [
        analysis_of(text, ".y") for text in (MARKED, glr, glr.replace("2", "3"), glr.replace("%merge <join>", ""))
    ]
    analyses += [analysis_of(SHIFT_OR_REDUCE, parser=parser) for parser in (None, "lalr", "earley")]
    assert len({analysis.fingerprint.digest for analysis in analyses}) == len(analyses)


def test_the_configuration_wins_over_the_comment(tmp_path):
    (tmp_path / "g.lark").write_text(f"{SHIFT_OR_REDUCE}// parsewright: parser=lalr")
    assert wants_general_parser(configured(tmp_path, "g.lark", parser='"earley"'))


@pytest.mark.parametrize(
    ("text", "extension", "message"),
    [
        ("// parsewright: parser=earley\n%%\ns: 'x';", ".y", "is chosen by `%glr-parser`"),
        ("/* parsewright: parser=lalr */\ns ::= 'x'", ".ebnf", "`parser` is for Lark grammars"),
        ('// parsewright: parser=cyk\nstart: "x"', ".lark", "`parser` must be `lalr` or `earley`"),
        ('// parsewright: parser=ll\nstart: "x"', ".lark", "`ll` is a value of `method`"),
        ('// parsewright: method=earley\nstart: "x"', ".lark", "`earley` is a value of `parser`"),
    ],
)
def test_a_misplaced_choice_is_explained(text, extension, message):
    (found,) = analysis_of(text, extension).mistakes
    assert found.code == "setting"
    assert message in found.message
