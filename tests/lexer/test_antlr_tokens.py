"""The tokens of ANTLR's lexer rules, with no parser."""

import os
import random

import pytest

from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.grammar.flat import END, END_NAME, FlatGrammar
from grammar_engine.grammar.model import Terminal
from grammar_engine.lexer.dfa import EVERY_TERMINAL, Dfa
from grammar_engine.lexer.lexicon import build_lexicon
from grammar_engine.lexer.modes import Modes
from grammar_engine.lexer.reader import Reader, TokenSets
from grammar_engine.lexer.scanner import ABANDONED, Scanner
from grammar_engine.syntax.text import Text
from support import analysis_of, lacking, language_of
from support.antlr import Judge

ANY_TOKENS = "parser grammar main; options { tokenVocab = L; } s : .* EOF ;"
NESTING = "C : '/*' (C | .)*? '*/' ;"
LINES = "HASH : '#' -> pushMode(M) ; NL : '\\n' ; mode M; TXT : ~[\\n]* -> popMode ;"
CASES = [
    ("ID : [a-z] ID? ;", "a" * 40, "ID:" + "a" * 40),
    (NESTING, "/*/**/*//**/", "C:/*/**/*/ C:/**/"),
    ("A : '(' B* ')' ; fragment B : '[' A* ']' ;", "([()()][])", "A:([()()][])"),
    ("X : 'a' F ; fragment F options { caseInsensitive = true; } : 'b' [c-d] ;", "aBDAbc", "X:aBD ?"),
    ("X options { caseInsensitive = true; } : 'a' F ; fragment F : 'b' ;", "AbaB", "X:Ab ?"),
    ("options { caseInsensitive = true; } X : ~[@a-c] ; Y : . ;", "Bd", "Y:B X:d"),
    ("A : ('a' | 'ab' | '`' .*? '`')+ ;", "ab", "A:ab"),
    ("A : 'a' .*? ('b' | 'bc') ; C : 'c' ;", "abc", "A:ab C:c"),
    ("A : 'a' .*? ('bc' | 'b') ; C : 'c' ;", "abc", "A:abc"),
    ("A : 'a' 'b'?? ; B : 'b' ;", "ab", "A:a B:b"),
    ("A : 'a' ; B : 'a' EOF ;", "aa", "A:a B:a"),
    (LINES, "#\n#a\n#", "HASH:# TXT: NL:\n HASH:# TXT:a NL:\n HASH:#"),
    ("A : 'a'* ;", "", "A:"),
    ("A : 'a' ; END : '.' -> type(EOF) ;", "a.a?", "A:a"),
    ("tokens { T } A : 'a' -> type(1) ;", "a", "T:a"),
    ("A : 'a' -> channel(HIDDEN), more ; B : 'b' ;", "abb", "B:b"),
    ("A : 'a' -> more ; B : 'b' ;", "aaba", "B:aab"),
]


class Lexer:
    def __init__(self, rules):
        analysis = analysis_of(ANY_TOKENS, ".g4", {"L.g4": f"lexer grammar L; {rules}"})
        assert errors_among(analysis.mistakes) == []
        self.terminals = list(({END_NAME: Terminal(END_NAME, None, None)} | analysis.grammar.terminals).values())
        self.sets = TokenSets(
            Dfa(build_lexicon(analysis.grammar, FlatGrammar(self.terminals, [], []))), [EVERY_TERMINAL]
        )

    def scans(self, text):
        """Up to the end, or the first text that is no token."""
        scanner = Scanner(self.sets.dfa, Text(text))
        reader, position, mode, found = Reader(self.sets, Modes(None), scanner), 0, 0, []
        while not found or found[-1][0] > END:
            reader.read(position, 0, mode)
            found.append((scanner.terminal, scanner.start, scanner.end, scanner.seen_end, list(scanner.comments)))
            position, mode = scanner.end, reader.mode_if_taken
            assert len(found) < 10 * len(text) + 10
        return found

    def words(self, text):
        return " ".join(
            f"{self.terminals[terminal].name}:{text[start:end]}" if terminal > END else "?"
            for terminal, start, end, _, _ in self.scans(text)
            if terminal != END
        )


@pytest.mark.parametrize(("rules", "text", "expected"), CASES)
def test_tokens(rules, text, expected):
    assert Lexer(rules).words(text) == expected


def test_a_command_may_start_with_a_capital():
    assert Lexer("A : 'a' ; B : 'b' -> Channel(HIDDEN) ; C : 'c' -> Skip ;").words("bac") == "A:a"


@pytest.mark.parametrize(
    "rules",
    [
        "A : 'a'* ;",
        "A : 'a'* -> more ;",
        "A : 'a'* -> popMode ;",
        "A : 'a'* -> pushMode(DEFAULT_MODE) ;",
        "A : 'a'* -> mode(M) ; mode M; B : 'b'* -> skip, mode(DEFAULT_MODE) ;",
    ],
)
def test_empty_tokens_that_would_never_end_are_an_error(rules):
    assert Lexer(f"Z : 'z' ; {rules}").words("zx") == "Z:z ?"


def test_a_recursive_token_has_no_limit_on_its_depth():
    text = "(" * 12_000 + ")" * 12_000
    assert Lexer("N : '(' N* ')' ;").scans(text + "(")[0][1:4] == (0, len(text), len(text) + 1)


def test_a_token_whose_readings_multiply_is_given_up():
    lexer = Lexer("A : '(' (A | B)* ')' ; fragment B : '(' (A | B)* ')' ;")
    assert [lexer.scans("(" * 60)[0][0] for _ in range(2)] == [ABANDONED, ABANDONED]
    assert lexer.words("(())") == "A:(())"


def test_known_moves_change_nothing():
    """The second scan of a text takes the fast path."""
    rules = "ID : [a-zé]+ ; N : [0-9]+ ('.' [0-9]+)? ; DOT : '.' ; W : ' '+ -> skip ; C : '<' .*? '>' -> skip ;"
    lexer, chance = Lexer(rules + LINES), random.Random(0)
    text = "".join(chance.choices(["ab", "é", "1", ".", " ", "<a>", "#", "\n"], k=3000))
    assert lexer.scans(text) == lexer.scans(text)


def test_edits_around_empty_and_recursive_tokens_equal_a_fresh_parse():
    parser = "parser grammar main; options { tokenVocab = L; } s : (HASH TXT | NL | C | A)* EOF ;"
    lexer = f"lexer grammar L; {NESTING} A : 'a' EOF ; STOP : '.' -> type(EOF) ; {LINES}"
    language, chance = language_of(parser, ".g4", {"L.g4": lexer}), random.Random(0)
    document = language.open("#\n/*/**/*/#a\n#\na")
    assert not document.errors
    for _ in range(300):
        start = chance.randint(0, len(document.text))
        end = min(start + chance.randint(0, 3), len(document.text))
        document.edit(start, end, chance.choice(["", "#", "#\n", "\n", "/*", "*/", "a", "."]))
        fresh = language.open(document.text)
        assert (document.dump(), document.errors) == (fresh.dump(), fresh.errors)


def random_rules(chance):
    def element(depth):
        simple = ["'a'", "'b'", "'ab'", "'C'", ".", "~'a'", "[a-b]", "F", "('c' R)", "('c' EOF)"]
        text = f"({body(depth - 1)})" if depth and chance.random() < 0.3 else chance.choice(simple)
        return text + chance.choice(["", "", "", "?", "*", "+", "??", "*?", "+?"])

    def series(depth):
        parts = [element(depth) for _ in range(chance.randint(0, 2))]
        parts.insert(chance.randint(0, len(parts)), chance.choice(["'a'", "'b'", "[bc]"]))
        return " ".join(parts)

    def body(depth):
        return " | ".join(series(depth) for _ in range(chance.randint(1, 3)))

    folding = chance.choice(["", "options { caseInsensitive = true; }"])
    command = chance.choice(["skip", "more", "type(R)", "pushMode(M)", "channel(HIDDEN), more"])
    return f"""R : {body(1)} ; S {folding} : {series(1)} -> {command} ; T : {body(1)} ; OTHER : . ;
        fragment F {folding} : 'a' .*? 'b' | 'c' ; mode M; E : 'a'* -> popMode ;"""


@pytest.fixture(scope="module")
def judge():
    if not (jar := os.environ.get("PARSEWRIGHT_ANTLR")):
        lacking("PARSEWRIGHT_ANTLR does not name ANTLR's jar")
    with Judge(jar) as judge:
        yield judge


def compare(judge, folder, rules, texts):
    (folder / "L.g4").write_text(f"lexer grammar L; {rules}")
    (folder / "main.g4").write_text(ANY_TOKENS)
    assert judge.load(folder / "main.g4", "s", folder / "L.g4"), rules
    lexer = Lexer(rules)
    for text in texts:
        answer, (*scans, last) = judge.answer(text), lexer.scans(text)
        ours = [f"{lexer.terminals[terminal].name}@{start}..{end}" for terminal, start, end, _, _ in scans]
        theirs = answer.tokens if last[0] == END else answer.tokens[: len(ours)]
        assert (ours, last[0] != END) == (theirs, answer.verdict == "unreadable"), (rules, text)


def test_the_cases_are_those_of_antlr(judge, tmp_path):
    for rules, text, _ in CASES:
        compare(judge, tmp_path, rules, [text])


def test_random_lexers_give_the_tokens_of_antlr(judge, tmp_path):
    chance = random.Random(0)
    for _ in range(60):
        texts = ["".join(chance.choices("aaabbbccABC", k=chance.randint(0, 10))) for _ in range(30)]
        compare(judge, tmp_path, random_rules(chance), texts)
