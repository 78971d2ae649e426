"""Each warning about Lark's lexer has a text, on which Lark does what the warning says."""

import random
import re

import lark
import pytest

from grammar_engine.analysis.tokens import token_problems
from support import analysis_of, configured, corpus_entries, corpus_files, marked
from support.overlapping_tokens import lalr_of_lark, lark_accepts, overlapping_grammar

WORDS = "\nNAME: /[a-z]+/\n%ignore / +/"
MAPS = """start: item*
item: map | BARE | key
map: "{" (key "=" item)* "}"
key: /'[a-z]+'/
BARE: /[a-z=]+/
%ignore / +/"""


def only(grammar, **settings):
    (found,) = analysis_of(grammar, **settings).diagnostics
    return found


def shown_text(found):
    return re.search("`(.*?)`", found.message)[1].replace("\\n", "\n")


@pytest.mark.parametrize(
    ("grammar", "text", "spelling"),
    [
        ('start: NAME (CMP | SHIFT) NAME\nCMP: "<" | "<=>"\nSHIFT: "<<" | "^"' + WORDS, "a << b", "<<"),
        ("start: OP\nOP: /<|<=/", "<=", "<="),
    ],
)
def test_a_spelling_that_can_never_be_read(grammar, text, spelling):
    found = only(grammar)
    assert (found.code, shown_text(found)) == ("token-shadowed", spelling)
    assert not lark_accepts(lalr_of_lark(grammar), text)


def test_a_token_that_cannot_come_takes_the_text():
    found = only(MAPS)
    assert (found.code, shown_text(found)) == ("token-stolen", "{ 'a' =a }")
    assert "in `item`" in found.message
    assert not lark_accepts(lalr_of_lark(MAPS), shown_text(found))
    assert lark_accepts(lark.Lark(MAPS), shown_text(found))


def test_a_keyword_with_a_priority_cuts_a_name():
    grammar = 'start: IF NAME | NAME\nIF.2: "if"' + WORDS
    assert lalr_of_lark(grammar).parse(shown_text(only(grammar))).children == ["if", "x"]


def test_a_keyword_fuses_with_a_name():
    grammar = 'start: "not" start | NAME' + WORDS
    found = only(grammar, parser="earley")
    assert (found.code, found.severity) == ("token-fused", "warning")
    assert lark.Lark(grammar, ambiguity="explicit").parse(shown_text(found)).data == "_ambig"
    found = only('start: "let" NAME' + WORDS, parser="lalr")
    assert (found.severity, shown_text(found)) == ("hint", "leta")
    assert lark_accepts(lalr_of_lark('start: "let" NAME' + WORDS), "leta")


@pytest.mark.parametrize(
    ("pattern", "codes"),
    [
        (r'"([^"\\]+|\\.)*"', ["token-slow"]),
        (r"(\w+ ?)+;", ["token-slow"]),
        (r"\/\*.*\*\/", ["token-greedy"]),
        (r"'.+'", ["token-greedy"]),
        (r'"([^"\\]|\\.)*"', []),
        (r'"([^"\\]++|\\.)*"', []),
        (r"\/\*.*?\*\/", []),
        (r"\/\/.*", []),
        (r"(a+|b)+", []),
    ],
)
def test_slow_and_greedy_patterns(pattern, codes):
    assert [code for code, _ in marked(analysis_of(f"start: T\nT: /{pattern}/"))] == codes


@pytest.mark.parametrize(
    "grammar",
    ['start: ("if" NAME | NAME)*' + WORDS, 'start: NAME ("<" | "<<") "<"? NAME' + WORDS, 'start: "let" NAME' + WORDS],
)
def test_what_authors_expect_of_a_lexer_is_no_trap(grammar):
    assert marked(analysis_of(grammar)) == []


def refused_texts(diagnostics):
    return [shown_text(found) for found in diagnostics if found.message.startswith("Lark's LALR refuses `")]


@pytest.mark.slow
def test_lark_refuses_what_it_is_said_to_in_random_grammars():
    rng, count = random.Random(1), 0
    while count < 4:
        grammar, _ = overlapping_grammar(rng)
        reference = None if ".2:" in grammar else lalr_of_lark(grammar)  # With priorities, Lark can loop for ever.
        for text in refused_texts(token_problems(analysis_of(grammar, parser="lalr"))) if reference else ():
            count += 1
            assert not lark_accepts(reference, text), grammar


@pytest.mark.parametrize("entry", [*corpus_entries("lark-mapfile"), *corpus_entries("lark-hcl2")])
def test_lark_refuses_what_it_is_said_to_in_real_grammars(entry):
    path = corpus_files(entry)[0]
    texts, reference = refused_texts(token_problems(configured(path.parent, path.name))), lalr_of_lark(path.read_text())
    assert 0 < len(texts) <= 3
    assert not any(lark_accepts(reference, text) for text in texts)
