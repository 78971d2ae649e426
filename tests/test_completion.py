import pytest

from grammar_engine import load_language
from grammar_engine.editing.completion import suggestions
from support import language_of

VALUES = {"{", "[", "STRING", "NUMBER", "true", "false", "null"}


def offered(language, fixture):
    document = language.open(fixture.replace("$0", ""))
    return {suggestion.text for suggestion in suggestions(document, fixture.index("$0"))}


@pytest.mark.parametrize(
    ("fixture", "expected"),
    [
        ("$0", VALUES),
        ("[$0]", VALUES | {"]"}),
        ('{"a": 1 $0', {",", "}"}),
        ('{"a"$0}', {":"}),
        ('{"a$0": 1}', set()),
        ('["unclosed $0', set()),
        ("[tr$0]", {"true"}),
        ("[1 2, [?], $0", VALUES),
        ("[] $0", set()),
    ],
)
def test_json(fixture, expected):
    assert offered(load_language("json"), fixture) == expected


@pytest.mark.parametrize(
    ("fixture", "expected"),
    [
        ("program p; $0", {"label", "const", "type", "var", "procedure", "function", "begin"}),
        ("program p; begin WH$0 end.", {"while", ":=", "(", "[", "(.", ".", "^", "@", ";"}),
        ("program p; begin for i := 1 dow$0", {"downto"}),
        ("program { a$0 } p", set()),
        ("program { a }$0", {"IDENTIFIER"}),
        ("program { unclosed $0", set()),
    ],
)
def test_pascal(fixture, expected):
    assert offered(load_language("pascal"), fixture) == expected


@pytest.mark.parametrize(
    ("fixture", "expected"),
    [
        ("for i = 1, 2 do goto $0", {"NAME"}),
        ("for k $0", {"=", ",", "in"}),
        ("if x th$0", {"then"}),
        ("x = = 1 local $0", {"function", "NAME"}),
        ("--[[ a $0 ]]", set()),
    ],
)
def test_lua(fixture, expected):
    assert offered(load_language("lua"), fixture) == expected


def test_quiet_at_the_end_of_a_line_comment():
    language = language_of('start: "a"+\n%ignore /#.*/\n%ignore /\\s/')
    assert offered(language, "a # note$0\n") == set()
    assert offered(language, "a # note\n$0") == {"a"}
