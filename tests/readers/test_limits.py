"""Texts on which a reader's work could grow faster than the text. See docs/limits.md."""

import pytest

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers import read_grammar
from grammar_engine.readers.files import Files
from support import language_of

MANY = 3000


def read(text, extension, lexer=None):
    settings = Settings().with_value("lexer", "g.l", Span("/g/parsewright.toml", 0, 0)) if lexer else Settings()
    return read_grammar(f"/g/g{extension}", settings, Files({f"/g/g{extension}": text, "/g/g.l": lexer or ""}))


@pytest.mark.parametrize(
    ("extension", "head", "line"),
    [(".y", "%%\n", "a: {\n"), (".y", "", "%token <\n"), (".y", "", "%{\n"), (".g4", "grammar g;\n", "a: {\n")],
)
def test_only_the_first_blocks_that_are_never_closed_are_searched(extension, head, line):
    _, diagnostics = read(head + line * MANY, extension)
    assert sum("has no" in each.message or "never closed" in each.message for each in diagnostics) == 10


def test_a_macro_that_doubles_its_argument_is_given_up():
    lexer = "%{\n#define TWICE(x) TWICE(x x)\n%}\n%%\na { TWICE(y); return A; }\n"
    grammar, diagnostics = read("%token A\n%%\ns: A;", ".y", lexer)
    assert grammar.lexer.rules[0].results == ("A",)
    assert not diagnostics


def test_a_flex_pattern_that_backtracks_is_tried_on_token_names_for_a_limited_time():
    long = "A" * 60
    grammar, _ = read(f"%token {long} AAB\n%%\ns: {long} AAB;", ".y", "%%\n(a+)*b return lookup(yytext);\n")
    assert [rule.results for rule in grammar.lexer.rules if rule.pattern.is_literal] == [("AAB",)]


def test_suggestions_end_but_errors_do_not():
    text = "".join(f"item{number}: A\n%override iten{number}: A\n" for number in range(150))
    messages = [each.message for each in read(f"start: A\n{text}", ".lark")[1] if "to override" in each.message]
    assert ["did you mean" in message for message in messages] == [True] * 100 + [False] * 50


def test_an_undefined_name_in_bnf_is_reported_after_any_number_of_terminals():
    keywords = " | ".join(f"KEYWORD{number}" for number in range(400))
    _, diagnostics = read(f"<s> ::= {keywords} | <statment>\n<statement> ::= x", ".bnf")
    assert [each.message.partition(";")[2] for each in diagnostics] == [" did you mean `<statement>`?"]


def test_too_many_antlr_operators_are_refused():
    operators = "".join(f"e 'o{number}' e | " for number in range(501))
    assert [each.code for each in read(f"grammar g; e: {operators} 'x';", ".g4")[1]] == ["limit"]


def test_trailing_context_after_a_pattern_that_backtracks_ends():
    lexer = {"g.l": "%%\n((a+)*c|a+)/b+ return A;\nb+ return B;\n"}
    place = {"lexer": Span("/grammars/parsewright.toml", 0, 0)}
    language = language_of("%token A B\n%%\ns: A B;", ".y", lexer, lexer="/grammars/g.l", places=place)
    assert not language.open("aaabb").errors
    assert language.open("a" * 60 + "bb").text == "a" * 60 + "bb"


@pytest.mark.parametrize(
    ("extension", "head", "link", "limit"),
    [
        (".lark", 'start: T0\nT40: "a"\n', 'T{}: "a" T{}\n', "lark.terminals._MAX_TOTAL_LENGTH"),
        (".ebnf", "s ::= T0 s?\nT40 ::= 'a'\n", "T{} ::= [ab] T{}\n", "term_patterns._MAX_TOTAL_SIZE"),
    ],
)
def test_a_chain_of_tokens_is_refused_once(monkeypatch, extension, head, link, limit):
    text = head + "".join(link.format(number, number + 1) for number in range(40))
    assert not read(text, extension)[1]
    monkeypatch.setattr(f"grammar_engine.readers.{limit}", 300)
    (refusal,) = read(text, extension)[1]
    assert "limit of 300" in refusal.message
