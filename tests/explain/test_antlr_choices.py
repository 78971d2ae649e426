"""What is said of an ANTLR grammar's choices: who wins an ambiguity, and where the look ahead is long."""

import os
import random
import shutil

import pytest

from grammar_engine.authoring.summary import summarise
from grammar_engine.grammar.flat import END
from support import analysis_of, lacking
from support.antlr import Judge, grouping
from support.random_antlr import random_languages, viable_prefixes

CODES = ("shift-reduce", "reduce-reduce", "lookahead", "precedence", "limit")
PATH = "path : ID ('.' ID)* ; ID : [a-z]+ ;"


def analysed(rules, **settings):
    return analysis_of(f"grammar main; {rules}", ".g4", **settings)


def told(rules, **settings):
    """Severity, code, place, headline and linked places."""
    analysis = analysed(rules, **settings)
    text = analysis.grammar.text_at
    return [
        (each.severity, each.code, text(each.span), each.message.split("\n")[0], [text(to.span) for to in each.related])
        for each in analysis.explained()
        if each.code in CODES
    ]


@pytest.mark.parametrize(
    ("rules", "severity", "place", "words", "losers"),
    [
        ("s : t | u | v ; t : 'a' ; u : 'a' ; v : 'a' ;", "warning", "t", "`t` wins over `u`", ["u", "v"]),
        ("s : 'a'* t ; t : 'a'? ;", "warning", "'a'*", "another round of `'a'*` wins over leaving it", ["t"]),
        ("s : 'a'*? t ; t : 'a'? ;", "hint", "'a'*?", "leaving `'a'*?` wins over another round of it", ["'a'"]),
        ("s : {p()}? t | u ; t : 'a' ; u : 'a' ;", "hint", "{p()}? t", "if all predicates hold", ["u"]),
        ("s : 'i' s ('e' s)? | 'x' ;", "information", "('e' s)?", "wins over skipping it", ["('e' s)?"]),
        ("s : 'i' s | 'i' s 'e' s | 'x' ;", "information", "'i' s", "`'i' s` wins over", ["'i' s 'e' s"]),
        ("s : e+ ; e : '-' e | e '-' e | 'x' ;", "warning", "e '-' e", "`e '-' e` wins over ending `e`", ["e+"]),
    ],
)
def test_an_ambiguity_names_its_winner_and_links_the_losers(rules, severity, place, words, losers):
    ((found_severity, _, found_place, headline, related),) = told(rules)
    assert (found_severity, found_place, related) == (severity, place, losers)
    assert words in headline


def test_the_example_shows_both_trees():
    (found,) = analysed("s : 'i' s ('e' s)? | 'x' ;").explained()
    assert found.message.split("\n")[1:4] == [
        "Example, ambiguous: i i x • e x",
        "  wins:   [s: 'i' [s: 'i' [s: 'x'] • 'e' [s: 'x']]]",
        "  loses:  [s: 'i' [s: 'i' [s: 'x'] •] 'e' [s: 'x']]",
    ]


def test_precedence_is_no_ambiguity():
    rules = "s : e EOF ; e : e '!' | e '<' '<' e | '-' e | e '+' e | e '<' e | <assoc=right> e '?' e ':' e | 'x' ;"
    assert told(rules) == []
    assert "precedence" in [code for _, code, *_ in told(rules, method="lalr")]


@pytest.mark.parametrize("expression", ["path | '(' e ')'", "ID ('.' ID)*"])
def test_a_long_look_gets_a_hint(expression):
    ((severity, code, place, _, related),) = told(f"s : (path '=' e | e) EOF ; e : {expression} ; {PATH}")
    assert (severity, code, place, related) == ("hint", "lookahead", "path '=' e", ["e"])


def test_only_the_worst_looks_are_told():
    rules = "".join(f"r{n} : 'k{n}' (path '=' | path '!') ;" for n in range(6))
    found = told(f"s : r0 r1 r2 r3 r4 r5 (e '=' | e '!') EOF ; {rules} e : '(' e ')' | path ; {PATH}")
    assert len(found) == 3
    assert "e '='" in [place for _, _, place, *_ in found]


def test_no_table_is_built():
    analysis = analysed("s : t | u ; t : 'a' ; u : 'a' ;")
    analysis.explained()
    assert summarise(analysis, seeks_smallest_class=True).brief == "adaptive LL · 3 rules · 1 ambiguity"
    assert "bottom_up" not in vars(analysis)
    assert summarise(analysed("s : 'a' | 'b' ;")).brief == "one token ahead · 1 rule"


def test_the_end_of_the_budget_keeps_what_was_found(monkeypatch):
    monkeypatch.setattr("grammar_engine.analysis.choices.survey.MAX_WORK", 500)
    rules = "".join(f"r{n} : 'k{n}' (t | 'a') ;" for n in range(50))
    codes = [code for _, code, *_ in told(f"s : {' | '.join(f'r{n}' for n in range(50))} ; {rules} t : 'a' ;")]
    assert codes.count("limit") == 1
    assert 0 < codes.count("shift-reduce") + codes.count("reduce-reduce") < 50


def text_and_rows(grammar, tree):
    """The rows are in the judge's form."""
    text, rows, pending = "", [], [(tree.children[0], 0)]
    while pending:
        node, depth = pending.pop()
        if not grammar.is_terminal(node.symbol):
            rows.append(f"{depth}:{grammar.name(node.symbol)}")
        elif node.symbol != END:
            rows.append(f"{depth}:@{len(text)}..{len(text) + 1}")
            text += grammar.literal(node.symbol)
        pending += [(child, depth + 1) for child in reversed(node.children)]
    return text, rows


def test_both_trees_are_of_one_sentence():
    count = 0
    for _, analysis in random_languages(random.Random(1), 12):
        analysis.explained()
        survey, starts = analysis.conflicts.survey, viable_prefixes(analysis.as_written, 4)
        for each in survey.ambiguities:
            winner, loser = (text_and_rows(survey.grammar, tree)[0] for tree in each.example.trees)
            assert winner == loser
            assert f"{winner}$"[:4] in starts
            count += 1
    assert count > 10


@pytest.mark.slow
def test_the_winner_is_antlrs(tmp_path):
    jar = os.environ.get("PARSEWRIGHT_ANTLR", "")
    if not os.path.exists(jar) or not shutil.which("javac"):
        lacking("needs a JDK, and ANTLR's complete jar at PARSEWRIGHT_ANTLR")
    count, path = 0, tmp_path / "main.g4"
    with Judge(jar) as judge:
        for _, analysis in random_languages(random.Random(2), 60):
            path.write_text(analysis.grammar.sources[analysis.grammar.path])
            if not judge.load(path, "s"):
                continue
            analysis.explained()
            survey = analysis.conflicts.survey
            for each in survey.ambiguities:
                text, rows = text_and_rows(survey.grammar, each.example.trees[0])
                answer = judge.answer(text)
                assert (answer.verdict, grouping(answer.tree)) == ("valid", rows), (path.read_text(), text)
                count += 1
    assert count > 100
