import pytest

from support import analysis_of, language_of, marked


@pytest.mark.parametrize(
    "text",
    [
        "S -> a S b | ε",
        "S → a S b\n  | eps",
        "<a list> ::= 'a' <a list> \"b\" |",
        "S' : a S' b\nS' : λ",
        "S -> aSb | ab | ɛ  # nesting",
        "S\n  : a S b\n  |\n  ;",
        "<1st> -> a <1st> b\n      -> ε",
        "# Nested pairs.\nS -> a S\n     b\n   | epsilon\n",
    ],
)
def test_ways_to_write_one_grammar(text):
    assert not analysis_of(text, ".bnf").mistakes
    language = language_of(text, ".bnf")
    assert [not language.open(sample).errors for sample in ("", "a a b b", "ab", "a b b")] == [True, True, True, False]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S = a", [("grammar-syntax", "=")]),
        ("a b c", [("grammar-syntax", "a b c")]),
        ("<s> ::= <itme>\n<item> ::= x", [("undefined", "<itme>"), ("unused", "<item>")]),
        ("S -> x y | aSb", [("undefined", "aSb")]),
        ("E -> E-T | T\nT -> id", [("left-recursion", "E-T")]),
        ("S -> a S", [("unproductive", "S")]),
        ("", [("empty", "")]),
    ],
)
def test_problems(text, expected):
    assert marked(analysis_of(text, ".bnf")) == expected
