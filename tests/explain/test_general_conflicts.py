"""What conflicts and overlapping tokens mean where a general parser runs the grammar."""

import pytest

from grammar_engine.authoring.fixes.by_code import fixes_for
from grammar_engine.explain.general import first_few
from grammar_engine.tables import conflict
from support import analysis_of
from support.authoring import after, at_cursor

EARLEY = "// parsewright: parser=earley\n"
TWO_REDUCTIONS = 'start: a "x" "y" | b "x" "z"\na: "k"\nb: "k"\n'
LIST = 'start: list "," "z"\nlist: "a" | "a" "," list\n'
PALINDROMES = 'start: "a" start "a" | "b" start "b" | "c"?\n'
SUM = 'start: start "+" start | "n"\n'
OVERLAP = "start: A | B | C\nA: /[a-c]+/\nB: /[b-d]+/\nC: /b+/\n"


def only(text, extension=".lark", **settings):
    (found,) = analysis_of(text, extension, **settings).explained()
    return found


@pytest.mark.parametrize(
    ("text", "extension", "settings", "severity"),
    [
        (LIST, ".lark", {}, "warning"),
        (LIST, ".lark", {"parser": "earley"}, "hint"),
        (LIST, ".lark", {"parser": "earley", "method": "lalr"}, "warning"),
        (TWO_REDUCTIONS, ".lark", {}, "hint"),
        (TWO_REDUCTIONS, ".lark", {"parser": "lalr"}, "warning"),
        (SUM, ".lark", {"parser": "earley"}, "warning"),
        ('start: a | b\na: "k"\nb: "k"', ".lark", {}, "warning"),
        ("s ::= list ',' 'z'\nlist ::= '(' s ')' | 'a' | 'a' ',' list", ".ebnf", {}, "warning"),
        ("%glr-parser\n%%\ns: a 'x' 'y' | b 'x' 'z'; a: 'k'; b: 'k';", ".y", {}, "warning"),
        ("%glr-parser %expect-rr 1\n%%\ns: a 'x' 'y' | b 'x' 'z'; a: 'k'; b: 'k';", ".y", {}, "hint"),
    ],
)
def test_under_earley_only_an_ambiguity_is_a_warning(text, extension, settings, severity):
    assert only(text, extension, **settings).severity == severity


def test_a_hint_claims_no_more_than_the_search_has_shown():
    assert "No text with two trees was found" in only(EARLEY + PALINDROMES).message
    assert "No text with two trees" not in only(EARLEY + LIST).message


@pytest.mark.parametrize(
    ("text", "extension", "outcome"),
    [
        (EARLEY + SUM, ".lark", "`finish` wins: its first part is longer."),
        (EARLEY + 'start: b | a\na: "k"\nb: "k"', ".lark", "`second` wins: its alternative comes first."),
        (EARLEY + 'start: a | b\na: c\nb.2: d\nc: "k"\nd: "k"', ".lark", "`second` wins: its priorities"),
        (EARLEY + 'start: "if" "c" start | "if" "c" start "else" start | "x"', ".lark", "`go on` wins"),
        (EARLEY + 'start: "if" "c" start "else" start | "if" "c" start | "x"', ".lark", "`finish` wins"),
        ("s: a %dprec 1 | b %dprec 2;", ".y", "`second` wins: its `%dprec` is higher.\n"),
        ("s: a | b %dprec 2;", ".y", '`%dprec` is higher. Bison\'s parser stops here with "syntax is ambiguous"'),
        ("s: a | b;", ".y", "`first` wins: its alternative comes first. Bison's parser stops"),
        ("s: a %merge <f> | b %merge <f>;", ".y", "comes first. Bison's parser hands both to `%merge`.\n"),
    ],
)
def test_an_ambiguity_says_which_tree_wins(text, extension, outcome):
    found = only(f"%glr-parser\n%%\n{text} a: 'x'; b: 'x';" if extension == ".y" else text, extension)
    assert outcome in found.message
    assert "nearest" not in found.message


@pytest.mark.parametrize(
    ("settings", "is_warned"),
    [({}, True), ({"parser": "earley"}, False), ({"parser": "earley", "lexing": "basic"}, True)],
)
def test_no_token_wins_in_the_dynamic_lexer(settings, is_warned):
    codes = {found.code for found in analysis_of(OVERLAP, **settings).diagnostics}
    assert codes == ({"token-overlap", "token-shadowed"} if is_warned else set())


@pytest.mark.parametrize(("parser", "severity"), [("lalr", "error"), (None, "information")])
def test_too_many_conflicts_are_no_error_under_earley(parser, severity, monkeypatch):
    monkeypatch.setattr(conflict, "MAX_CONFLICTING_ACTIONS", 1)
    found = only(LIST, parser=parser)
    assert (found.code, found.severity) == ("limit", severity)


def test_the_last_of_the_first_few_counts_the_rest():
    rules = [
        f'r{number}: "{number}" list{number} "," "z"\nlist{number}: "a" | "a" "," list{number}' for number in range(5)
    ]
    text = f"{EARLEY}start: r0 | r1 | r2 | r3 | r4\n" + "\n".join(rules)
    shown = first_few(analysis_of(text).explained())
    assert ["2 more hints" in found.message for found in shown] == [False, False, True]


@pytest.mark.parametrize(
    ("settings", "is_named"), [({}, True), ({"parser": "lalr"}, False), ({"parser": "earley"}, False)]
)
@pytest.mark.parametrize("text", [LIST, TWO_REDUCTIONS])
def test_the_setting_is_a_remedy_while_it_is_unset(text, settings, is_named):
    assert ("`parser=earley`" in only(text, **settings).message) == is_named


def fixed(files):
    subject, _, _ = at_cursor(files)
    return [after(subject, fix.edits) for fix in fixes_for(subject, subject.analysis.diagnostics[0])]


@pytest.mark.parametrize(
    ("before", "expected"),
    [
        ("", EARLEY),
        ("\ufeff// A list.\r\n", "\ufeff// parsewright: parser=earley\r\n// A list.\r\n"),
        ("// parsewright: start=start, k=1 and so on\n", "// parsewright: start=start, k=1 parser=earley and so on\n"),
    ],
)
def test_the_fix_writes_a_comment(before, expected):
    assert fixed({"g.lark": before + LIST}) == [{"g.lark": expected + LIST}]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("parsewright.toml", '[languages.it]\ngrammar = "g.lark" # ours«\nparser = "earley"»\nfiles = ["*.it"]\n'),
        ("parsewright.toml", '[languages]\r\nit.grammar = "g.lark"«\r\nit.parser = "earley"»'),
        ("parsewright.toml", '[languages]\nit = { «parser = "earley", »grammar = "g.lark" }\n'),
        ("parsewright.toml", '[grammars."g.lark"]\n«parser = "earley"\n»ignore = [\n  " ",\n]\n'),
        ("pyproject.toml", '[tool.parsewright.languages.it]\n  grammar = "g.lark"«\n  parser = "earley"»\n'),
    ],
)
def test_the_fix_writes_into_the_configuration(name, text):
    before = text[: text.index("«")] + text[text.index("»") + 1 :]
    assert fixed({"g.lark": LIST, name: before}) == [{name: text.replace("«", "").replace("»", "")}]


def test_a_configuration_of_other_grammars_is_left_alone():
    files = {"g.lark": LIST, "other.lark": LIST, "parsewright.toml": '[languages.it]\ngrammar = "other.lark"'}
    assert fixed(files) == [{"g.lark": EARLEY + LIST}]


def test_a_grammar_that_runs_as_earley_may_be_meant_for_either_parser():
    assert [each["g.lark"].split()[2] for each in fixed({"g.lark": TWO_REDUCTIONS})] == ["parser=earley", "parser=lalr"]
    assert fixed({"g.lark": EARLEY + TWO_REDUCTIONS}) == []
