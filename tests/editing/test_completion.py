import re

import pytest

from grammar_engine import load_language
from grammar_engine.editing.completion.suggestions import suggestions
from grammar_engine.editing.completion.templates import as_text
from grammar_engine.grammar.settings import Indent
from support import LUA_SAMPLE, PASCAL_SAMPLE, language_of

VALUES = {"{", "[", "STRING", "NUMBER", "true", "false", "null"}


def offered(language, fixture):
    return {each.label for each in suggested(language, fixture) if each.kind not in ("finish", "statement")}


def suggested(language, fixture):
    return suggestions(language.open(fixture.replace("$0", "")), fixture.index("$0"))


def templates(name, fixture, kind):
    return [as_text(each.parts) for each in suggested(load_language(name), fixture) if each.kind == kind]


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
        ("program p; begin WH$0 end.", {"WHILE"}),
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
        ("--[[ a $0", set()),
        ("x = [[ a\n b $0", set()),
    ],
)
def test_lua(fixture, expected):
    assert offered(load_language("lua"), fixture) == expected


def test_quiet_at_the_end_of_a_line_comment():
    language = language_of('start: "a"+\n%ignore /#.*/\n%ignore /\\s/')
    assert offered(language, "a # note$0\n") == set()
    assert offered(language, "a # note\n$0") == {"a"}


def test_whole_statements():
    assert templates("lua", "wh$0", "statement") == ["while expression do\n    block\nend"]
    assert "if expression then\n    block\nend" in templates("lua", "$0", "statement")
    assert templates("pascal", "program p; begin rep$0", "statement") == ["repeat\n    statements\nuntil expression"]


@pytest.mark.parametrize(
    ("fixture", "expected"),
    [
        ("if x > 1 $0", ["then\n    block\nend"]),
        ("if x > y$0", []),
        ("if f(x)$0", [" then\n    block\nend"]),
        ("do\n  if x > 1 $0\nend", ["then\n    block\n  end"]),
        ("if x > 1 $0\n  f()\nend", []),
        ("if x > 1 $0\nend", []),
        ("f({ g(1 $0", [") })"]),
        ("f({ g(1 $0)", [") }"]),
        ("x = 1 $0", []),
    ],
)
def test_finishing_a_statement_doubles_no_closer(fixture, expected):
    assert templates("lua", fixture, "finish") == expected


def test_a_space_keeps_tokens_apart():
    assert as_text(next(each for each in suggested(load_language("lua"), "x = -$0") if each.label == "-").parts) == " -"


def test_after_an_error_the_repair_does_not_limit_what_is_offered():
    assert "until" in offered(load_language("lua"), "repat f() x = = 1 g() h() i() $0")
    assert "until" not in offered(load_language("lua"), "f() g() $0")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        pytest.param("lua", LUA_SAMPLE, marks=pytest.mark.slow),
        pytest.param("pascal", PASCAL_SAMPLE, marks=pytest.mark.slow),
        ("json", '{"a": [1, {"b": null}, []], "c": true}'),
    ],
)
def test_cut_at_any_token_the_real_next_one_is_offered(name, text):
    language = load_language(name)
    tokens = re.findall(r'^ *(?!COMMENT|SHEBANG)(\S+) (\d+)\.\.(\d+) "', language.open(text).dump(), re.MULTILINE)
    previous_end = int(tokens[0][1])
    for symbol, start, end in tokens:
        for before in (text[:previous_end], text[: int(start)]):
            gap = " " if re.match(r"\w", before[-1:]) else ""
            assert offered(language, f"{before}{gap}$0") & {symbol, text[int(start) : int(end)].lower()}, before
        previous_end = int(end)


def test_a_language_with_indentation():
    grammar = 'start: line+\nline: "pass" _NL | "if" NAME ":" _NL _IN line+ _OUT ["else" ":" line]\nNAME: "x"\n'
    grammar += '_NL: (/\\n */ | /#.*/)+\n%declare _IN _OUT\n%ignore " "'
    language = language_of(grammar, indent=Indent("_NL", "_IN", "_OUT"))
    assert offered(language, "if x:\n  pass\n  $0\npass\n") == {"pass", "if"}
    assert offered(language, "if x:\n  pass\n$0\n  pass\n") == {"pass", "if", "else"}
    assert offered(language, "pass # note$0\n") == set()
    (statement,) = [each for each in suggested(language, "if x:\n  i$0") if each.kind == "statement"]
    assert as_text(statement.parts) == "if x:\n    line"
