"""Patterns match as Python's `re` matches them."""

import random
import re

import pytest

from grammar_engine.grammar.patterns import Pattern
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.lexicon import Lexicon, TokenRule
from grammar_engine.lexer.scanner import FOUND, Scanner
from grammar_engine.lexer.source import StringSource
from support import language_of

PLAIN_ATOMS = ["a", "b", "é", ".", "[ab]", "[^a]", r"\w", r"\s", "(?i:A)", ""]
SPECIAL_ATOMS = [r"\b", "^", "$", "(?m:^)", "(?m:$)", "(?<=a)", "(?<!b)", r"\Z"]


def random_regex(rng, depth, is_special):
    if not depth:
        return rng.choice(PLAIN_ATOMS + SPECIAL_ATOMS if is_special else PLAIN_ATOMS)
    left, right = (random_regex(rng, rng.randrange(depth), is_special) for _ in range(2))
    repeat = rng.choice(["*", "+", "?", "{2}", "{1,3}"]) + rng.choice(["", "?"])
    forms = [left + right, left + right, f"(?:{left}|{right})", f"(?:{left}){repeat}{right}"]
    if is_special:
        forms += [f"(?={left}){right}", f"{left}(?!{right})", f"(?>{left}){right}"]
    return rng.choice(forms)


def scan(regex, text, offset):
    scanner = Scanner(Dfa(Lexicon((TokenRule(1, Pattern(regex, False), 0, False),), False)), StringSource(text))
    scanner.scan(offset)
    return scanner.end if scanner.terminal == 1 else None, scanner.seen_end


@pytest.mark.parametrize("is_special", [False, True])
def test_random_patterns_match_as_in_python_and_say_how_far_they_looked(is_special):
    rng = random.Random(1)
    matches = 0
    for _ in range(400):
        regex = random_regex(rng, 4, is_special) + "[ab ]"
        for _ in range(4):
            text = "".join(rng.choices("aaabbé \nA", k=8))
            match = re.compile(regex).match(text, 1)
            end, seen_end = scan(regex, text, 1)
            assert end == (match and match.end()), (regex, text)
            if seen_end <= len(text):
                assert scan(regex, text[:seen_end] + "ab", 1)[0] == end
            matches += match is not None
    assert matches > 100


def test_the_fast_path_finds_what_the_backtracker_would():
    rng, quick = random.Random(2), 0
    for _ in range(300):
        endings = ["", "", "(?![ab])", "(?=b)"]
        regexes = ["[ab]" + random_regex(rng, 3, True) + rng.choice(endings) for _ in range(3)]
        dfa = Dfa(
            Lexicon(tuple(TokenRule(1 + n, Pattern(each, False), 0, False) for n, each in enumerate(regexes)), False)
        )
        dfa.start(candidates := dfa.candidates(-1))
        for text in ("".join(rng.choices("aaabb \n", k=8)) for _ in range(5)):
            scanner = Scanner(dfa, StringSource(text))
            if scanner.skim(1, candidates) == FOUND:
                first = next(n for n, each in enumerate(regexes) if re.compile(each).match(text, 1))
                assert (scanner.terminal, scanner.end) == (1 + first, re.compile(regexes[first]).match(text, 1).end())
                assert re.compile(regexes[first]).match(text[: scanner.seen_end] + "ab", 1).end() == scanner.end
                quick += dfa.program.entries[first].needs_backtracking
    assert quick > 20


@pytest.mark.parametrize(
    ("regex", "text", "end"),
    [(r"\[(=*)\[.*?\]\1\]", "[=[a]]b]=]c]=]", 10), (r"\p{Lu}+", "ÀBc", 2), (r"(a)?(?(1)b|c)", "ab", 2)],
)
def test_back_references_and_properties(regex, text, end):
    assert scan(regex, text, 0)[0] == end


def test_a_pattern_whose_dfa_would_explode():
    text = "".join(random.Random(0).choices("ab", k=3000))
    regex = "[ab]*a[ab]{25}"
    assert scan(regex, text, 0)[0] == re.match(regex, text).end()


def test_a_pattern_that_backtracks_without_end_is_an_error_in_the_text():
    (problem,) = language_of("start: /(a+)+(?=b)/").open("a" * 60).errors
    assert "backtracks too much" in problem.message


def test_a_keyword_is_a_name_where_only_a_name_fits():
    grammar = 'start: "let" NAME\nNAME: /[a-z]+/\n%ignore " "'
    assert not language_of(grammar).open("let let").errors
    assert language_of(grammar, lexing="basic").open("let let").errors
