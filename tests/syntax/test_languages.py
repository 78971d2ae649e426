"""The bundled languages, and what a document says about a text."""

import base64
import itertools
import json
import random
from unittest.mock import Mock

import pytest

from grammar_engine import GrammarError, load_language
from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.graphs import members_of
from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from grammar_engine.tables.lr.cells import SHIFT
from parsewright.cli import main
from support import PASCAL_SAMPLE, analysis_of, corpus_entries, corpus_files, language_of, shared_file
from support.random_grammars import random_analyses, random_bnf, random_lark, random_sentence, sentences_up_to, spell


def test_json_conformance(tmp_path, capsys):
    cases = [json.loads(line) for line in shared_file("json-conformance/cases.jsonl").read_text().splitlines()]
    for number, case in enumerate(cases):
        (tmp_path / f"{number}.json").write_bytes(base64.b64decode(case["base64"]))
    assert main(["check", "--format", "json", str(tmp_path)]) == 1
    rejected = {found["path"] for found in json.loads(capsys.readouterr().out)["diagnostics"]}
    wrong = [case["name"] for n, case in enumerate(cases) if case["valid"] == (f"{tmp_path}/{n}.json" in rejected)]
    assert not wrong


@pytest.mark.parametrize("entry", corpus_entries("json-mime"))
def test_real_json(entry):
    assert not load_language("json").open(corpus_files(entry)[0].read_text()).errors


def test_damaged_json_gets_the_verdict_of_the_standard_library():
    rng, language = random.Random(0), load_language("json")
    for _ in range(500):
        text = list('{"a": [1, -2.5e3, true, null], "b\\n": {"c": []}}')
        text[rng.randrange(len(text))] = rng.choice([*'{}[],:"\\ 0-+.eu\t', ""])
        try:
            is_valid = json.loads("".join(text)) is not None
        except ValueError:
            is_valid = False
        assert is_valid == (not language.open("".join(text)).errors), "".join(text)


def test_random_grammars_accept_exactly_their_sentences():
    rng = random.Random(0)
    for analysis in random_analyses(
        rng, 15, lambda rng: random_bnf(rng, "abc"), ".bnf", lambda a: not a.top_down.conflicts("ll")
    ):
        check_sentences(analysis, "ll")


def check_sentences(analysis, engine):
    flat, language = analysis.top_down.grammar, Language(blueprint_of(analysis, engine))
    sentences = {"".join(map(flat.name, sentence)) for sentence in sentences_up_to(flat, 4)}
    for text in ("".join(letters) for size in range(5) for letters in itertools.product("abc", repeat=size)):
        assert (text in sentences) == (not language.open(text).errors)


@pytest.mark.slow
def test_the_lr_parser_accepts_exactly_the_sentences_of_random_grammars():
    rng = random.Random(0)
    for analysis in random_analyses(
        rng, 25, lambda rng: random_bnf(rng, "abc"), ".bnf", lambda a: not a.bottom_up.conflicts("lor")
    ):
        check_sentences(analysis, "lr")


@pytest.mark.parametrize(("make", "extension"), [(random_bnf, ".bnf"), (random_lark, ".lark")])
@pytest.mark.slow
def test_both_parsers_give_one_tree_for_valid_text(make, extension):
    rng = random.Random(0)
    compared = 0
    for analysis in random_analyses(
        rng, 25, make, extension, lambda a: not a.top_down.conflicts("ll") and not a.bottom_up.conflicts("lor")
    ):
        top_down, bottom_up = (Language(blueprint_of(analysis, engine)) for engine in ("ll", "lr"))
        for _ in range(5):
            text = spell(rng, analysis.top_down.grammar, random_sentence(rng, analysis.top_down.grammar, 30))
            documents = top_down.open(text), bottom_up.open(text)
            if not documents[0].errors and not documents[1].errors:
                assert documents[0].dump() == documents[1].dump()
                compared += 1
    assert compared > 60


def test_both_parsers_give_one_tree_for_pascal():
    assert (
        load_language("pascal", engine="lr").open(PASCAL_SAMPLE).dump()
        == load_language("pascal").open(PASCAL_SAMPLE).dump()
    )


@pytest.mark.parametrize(
    ("grammar", "text", "engine"),
    [
        ('start: "i" start ["e" start] | "x"', "iixex", "ll"),
        ('start: e\ne: "x" ("," e)* [","]', "x,", "lr"),
        ('start: "b"* "b" "b"', "bb", "lr"),
        ('start: start "b" | "a"', "ab", "lr"),
        ('start: "a" x "c" | "a" y "d" | "b" y "c" | "b" x "d"\nx: "e"\ny: "e"', "bec", "lr"),
    ],
)
def test_the_parser_is_chosen_to_fit_the_grammar(grammar, text, engine):
    language = language_of(grammar)
    assert (language.engine, language.open(text).errors) == (engine, [])


def test_precedence_shapes_the_tree_and_nonassoc_forbids():
    language = language_of("%nonassoc '<'\n%left '-'\n%right '^'\n%%\ne: e '<' e | e '-' e | e '^' e | 'n';", ".y")
    operations = [line.strip() for line in language.open("n-n-n^n^n").dump().splitlines() if line.strip()[0] == "e"]
    assert {"e 0..3", "e 4..9", "e 6..9"} <= set(operations)
    assert [problem.start for problem in language.open("n<n<n").errors] == [3]


def test_a_cycle_that_the_order_of_rules_leaves_does_not_hang():
    assert language_of("%start s\n%%\nb: a;\na: b | 'x';\ns: a;", ".y").open("x").errors


def test_a_rule_may_name_the_end_of_the_input():
    assert not language_of("%token END 0\n%%\ns: 'x' END;", ".y").open("x ").errors
    assert language_of("%token END 0\n%%\ns: 'x' t;\nt: END t | 'y';", ".y").open("x ").errors


def test_pascal_in_any_case():
    language = load_language("pascal")
    assert language.engine == "ll"
    assert not language.open(PASCAL_SAMPLE).errors
    assert not language.open(PASCAL_SAMPLE.upper()).errors


@pytest.mark.parametrize(
    ("body", "is_valid"),
    [
        ("a(.1.) := b@.c", True),
        ("{ mixed *) x := 1", True),
        ("x := [1..2]", True),
        ("beginning := ended", True),
        ("x := 1 < 2 < 3", False),
        ("x := ''", False),
        ("type := 1", False),
        ("if a then b; else c", False),
        ("x := 2 * -3", False),
        ("x := 1.", False),
    ],
)
def test_pascal_statements(body, is_valid):
    assert is_valid == (not load_language("pascal").open(f"program p; begin {body} end.").errors)


@pytest.mark.parametrize(
    ("text", "errors"),
    [
        ("[1 2]", [("2", "expected `,` or `]`, found `2`")]),
        ('{"a": 1\n "b": 2}', [("", 'expected `,` or `}`, found `"b"`')]),
        (
            "[tru, [nul]]",
            [("tru", "expected a value or `]`, found `tru`"), ("nul", "`nul` does not fit here; did you mean `null`?")],
        ),
        ('["ab\n]', [('"ab', 'expected a value or `]`, found `"ab`, which has no closing quote')]),
        ("[[[", [("", "incomplete: missing `]` to close `[` on line 1")]),
        ("1 ] ]", [("] ]", "expected the end of the text, found `]`")]),
    ],
)
def test_errors_say_where_and_what(text, errors):
    assert [(text[e.start : e.end], e.message) for e in load_language("json").open(text).errors] == errors


def test_the_tree_has_the_authors_shape():
    language = language_of(
        'start: item+ rest\n?item: NAME | "(" _names ")" -> group\n_names: NAME*\nrest: "."?\n'
        'NAME: /\\w/\nNOTE: /#\\d/\n%ignore " "\n%ignore NOTE'
    )
    assert language.open("a #1 (b ! c").dump().splitlines() == [
        "start 0..11",
        '  NAME 0..1 "a"',
        '  NOTE 2..4 "#1"',
        "  group 5..11",
        '    "(" 5..6 "("',
        '    NAME 6..7 "b"',
        '    SKIPPED text 8..9 "!"',
        '    NAME 10..11 "c"',
        '    MISSING ")" 11..11',
        "  rest 11..11",
    ]


def test_depth_needs_no_recursion():
    document = load_language("json").open("[" * 5000)
    document.edit(5000, 5000, "]" * 5000)
    assert not document.errors
    assert len(document.dump().splitlines()) == 15001


def test_an_edit_outside_the_text_changes_nothing():
    document = load_language("json").open("[]")
    with pytest.raises(ValueError, match="cannot edit"):
        document.edit(1, 3, "x")
    assert document.text == "[]"


def test_loading_names_the_cause(tmp_path):
    (tmp_path / "bad.lark").write_text('start: "a"\n  | nothing')
    with pytest.raises(GrammarError, match=r"bad.lark:2: `nothing` is not defined"):
        load_language(tmp_path / "bad.lark")
    with pytest.raises(GrammarError, match="no such file"):
        load_language("absent.lark")
    with pytest.raises(GrammarError, match="did you mean `pascal`"):
        load_language("pascale")
    assert not load_language("pascal", start="expression").open("a + 1").errors


FIELDS = """
job = field, field, rest;
field = number, ";";
number = digits | number, "+", digits;
digits = r"\\d+";
rest = r".+";
"""


def test_a_token_of_another_context_takes_no_text():
    language = language_of(FIELDS, ".ebnf")
    assert language.engine == "lr" and not language.open("1;2+3;4 go").errors
    assert not analysis_of(FIELDS, ".ebnf").diagnostics


@pytest.mark.parametrize("settings", [{"lexing": "basic"}, {"method": "ll"}])
def test_tokens_that_compete_are_reported_only_where_one_must_win(settings):
    text = FIELDS.replace("field, field,", "field, {field},").replace('digits | number, "+", digits', "digits, [field]")
    assert not [found for found in analysis_of(text, ".ebnf").diagnostics if found.code == "token-overlap"]
    (found,) = [each for each in analysis_of(text, ".ebnf", **settings).diagnostics if each.code == "token-overlap"]
    assert "`digits` wins unless the other matches more" in found.message


def test_too_many_states_for_exact_scanning_leave_the_merged_table(monkeypatch):
    monkeypatch.setattr("grammar_engine.tables.scanning.build_exact_lor", Mock(side_effect=LimitError))
    assert language_of(FIELDS, ".ebnf").engine == "lr"
    assert [found.code for found in analysis_of(FIELDS, ".ebnf", lexing="basic").diagnostics] == ["token-overlap"]


def is_read_by_longest_match(table, text):
    """On a canonical table, whose rows have just the tokens that can come."""
    flat, stack = table.grammar, [0]
    while True:
        row = table.rows[stack[-1]]
        fitting = [n for n in members_of(row.acceptable()) if n and text.startswith(flat.literal(n))]
        if text and not fitting:
            return False
        token = max(fitting, key=lambda n: len(flat.literal(n)), default=0)
        while (winner := table.rows[stack[-1]].winner(flat, token)) >= 0:
            del stack[len(stack) - len(flat.productions[winner].rhs) :]
            stack.append(table.automaton.transitions[stack[-1]][flat.productions[winner].lhs])
        if winner != SHIFT or not token:
            return winner == SHIFT
        stack.append(table.automaton.transitions[stack[-1]][token])
        text = text[len(flat.literal(token)) :]


def test_bnf_is_scanned_as_on_a_canonical_table():
    rng, words = random.Random(0), ["a", "b", "aa", "ab", "ba", "abb"]

    def make(rng):
        contexts = " | ".join(f"{first} T {rng.choice(words)} {rng.choice(words)}" for first in ("c", "d", "e"))
        return f"Z -> {contexts}\nT -> S\n{random_bnf(rng, words)}"

    for analysis in random_analyses(rng, 20, make, ".bnf", lambda each: not each.bottom_up.lr("lalr").inadequate):
        language, table = Language(blueprint_of(analysis, "lr")), analysis.bottom_up.lr("canonical")
        for _ in range(10):
            text = "".join(map(table.grammar.literal, random_sentence(rng, table.grammar, 6)))
            edited = language.open(text)
            assert (not edited.errors) == is_read_by_longest_match(table, text)
            edited.edit(0, 1, rng.choice("cde"))
            fresh = language.open(edited.text)
            assert (edited.dump(), edited.errors) == (fresh.dump(), fresh.errors)
