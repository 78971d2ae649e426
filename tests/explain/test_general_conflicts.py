"""What conflicts and overlapping tokens mean where a general parser runs the grammar."""

import random
import re

import pytest

from grammar_engine.authoring.fixes.by_code import fixes_for
from grammar_engine.explain.examples import search
from grammar_engine.explain.examples.text import example_labels
from grammar_engine.grammar.lints.general import scanned_terminals
from grammar_engine.loading import language_of
from grammar_engine.syntax.view import view
from grammar_engine.tables import conflict
from parsewright.report.findings import told_of
from support import analysis_of, slow_but_first
from support.authoring import after, at_cursor

EARLEY = "// parsewright: parser=earley\n"
TWO_REDUCTIONS = 'start: a "x" "y" | b "x" "z"\na: "k"\nb: "k"\n'
LIST = 'start: list "," "z"\nlist: "a" | "a" "," list\n'
PALINDROMES = 'start: "a" start "a" | "b" start "b" | "c"?\n'
SUM = 'start: start "+" start | "n"\n'
OVERLAP = "start: A | B | C\nA: /[a-c]+/\nB: /[b-d]+/\nC: /b+/\n"


def only(text, extension=".lark", **settings):
    (found,) = [each for each in analysis_of(text, extension, **settings).explained() if each.code != "useless"]
    return found


@pytest.mark.parametrize(
    ("text", "extension", "settings", "severity"),
    [
        (LIST, ".lark", {}, "warning"),
        (LIST, ".lark", {"parser": "earley"}, "hint"),
        (LIST, ".lark", {"parser": "earley", "method": "lalr"}, "warning"),
        (TWO_REDUCTIONS, ".lark", {}, "hint"),
        (TWO_REDUCTIONS, ".lark", {"parser": "lalr"}, "error"),
        (SUM, ".lark", {"parser": "earley"}, "warning"),
        ('start: a | b\na: "k"\nb: "k"', ".lark", {}, "warning"),
        ("s ::= list ',' 'z'\nlist ::= '(' s ')' | 'a' | 'a' ',' list", ".ebnf", {}, "warning"),
        ("%glr-parser\n%%\ns: a 'x' 'y' | b 'x' 'z'; a: 'k'; b: 'k';", ".y", {}, "warning"),
        ("%glr-parser %expect-rr 1\n%%\ns: a 'x' 'y' | b 'x' 'z'; a: 'k'; b: 'k';", ".y", {}, "hint"),
    ],
)
def test_under_earley_only_an_ambiguity_is_a_warning(text, extension, settings, severity):
    assert only(text, extension, **settings).severity == severity


def test_a_hint_claims_no_more_than_the_search_has_shown(monkeypatch):
    monkeypatch.setattr(search, "MAX_STEPS_EACH", 3000)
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


@pytest.mark.parametrize("rules", ["start: | p\np: | start p", 'start: "a" start | "a" "a"?'])
def test_no_winner_is_named_where_the_parser_may_choose_otherwise(rules):
    messages = [found.message for found in analysis_of(EARLEY + rules).explained() if "ambiguous" in found.message]
    assert messages
    assert not any("wins" in message for message in messages)


def random_grammar(rng, extension):
    """No rule has two alternatives of the same symbols, as their trees would look alike."""
    suffixes = [""] if extension == ".y" else [""] * 6 + ["?", "+"]
    marks = ["", " %dprec 1", " %dprec 2"] if extension == ".y" else [""]
    signs = {".y": [":"], ".lark": [":", ":", ".1:", ".2:"], ".ebnf": [" ::="]}[extension]
    symbols = ["start", "p", "q", *(("'a'", "'b'") if extension == ".y" else ('"("', '")"'))]

    def body():
        return " ".join(rng.choice(symbols) + rng.choice(suffixes) for _ in range(rng.choice([0, 1, 1, 2, 2, 3])))

    def rule(name):
        bodies = dict.fromkeys(body() for _ in range(3))
        return f"{name}{rng.choice(signs)} {' | '.join(each + rng.choice(marks) for each in bodies)}\n"

    return {".y": "%glr-parser\n%%\n", ".lark": EARLEY, ".ebnf": ""}[extension] + "".join(map(rule, symbols[:3]))


def shape_of_derivation(flat, node):
    if flat.is_terminal(node.symbol):
        return flat.literal(node.symbol) or ""
    inside = "".join(shape_of_derivation(flat, child) for child in node.children)
    return inside if flat.is_helper(node.symbol) else f"{flat.name(node.symbol)}({inside})"


def shape_of_node(node, text):
    inside = "".join(shape_of_node(child, text) for child in node.children)
    return f"{node.name}({inside})" if node.kind == "rule" else text[node.start : node.end]


@pytest.mark.parametrize("seed", slow_but_first(range(8)))
@pytest.mark.parametrize("extension", [".lark", ".ebnf", ".y"])
def test_the_parser_never_takes_the_tree_that_is_said_to_lose(extension, seed, monkeypatch):
    monkeypatch.setattr(search, "MAX_STEPS_EACH", 3000)
    rng, wins = random.Random(seed), 0
    while wins < 30:
        grammar = random_grammar(rng, extension)
        analysis = analysis_of(grammar, extension)
        is_spelt = all(each.ignored or each.pattern.is_literal for each in scanned_terminals(analysis.grammar))
        if not is_spelt or any(found.severity == "error" or found.code == "cycle" for found in analysis.mistakes):
            continue
        analysis.explained()
        flat, language = analysis.bottom_up.grammar, language_of(analysis)
        for finding, example in told_of(analysis.conflicts.reports[0]).findings:
            if said := re.search("`(.*)` wins", finding.outcome):
                shapes = [shape_of_derivation(flat, tree) for tree in example.trees]
                winner, loser = (
                    shapes if said[1] == example_labels(example, analysis.bottom_up.items, False)[0] else shapes[::-1]
                )
                text = "".join(flat.literal(symbol) or "" for symbol in example.trees[0].leaves()[0])
                taken = shape_of_node(view(language.open(text).parser.tree, language.grammar), text)
                assert taken != loser or winner == loser, (grammar, text, winner)
                wins += taken == winner != loser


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


def test_abnf_gets_only_the_first_few_unless_it_names_a_method():
    rules = [f'r{each} = "{each}" l{each} "," "z"\nl{each} = "(" s ")" / "a" / "a" "," l{each}\n' for each in range(5)]
    text = "s = r0 / r1 / r2 / r3 / r4\n" + "".join(rules)
    shown = [(found.severity, "2 more hints" in found.message) for found in analysis_of(text, ".abnf").explained()]
    assert shown == [("hint", False), ("hint", False), ("hint", True)]
    assert [found.severity for found in analysis_of(text, ".abnf", method="lalr").explained()] == ["warning"] * 5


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
