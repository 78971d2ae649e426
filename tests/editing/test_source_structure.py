"""What a source file gets from its grammar alone."""

import pytest

from grammar_engine import load_language
from grammar_engine.editing.names.outline import outline_steps
from grammar_engine.editing.places import nodes_around, rule_at, selections, tree_near
from grammar_engine.editing.survey import Survey
from grammar_engine.syntax.view import dump, view
from support import LUA_SAMPLE, PASCAL_SAMPLE, language_of

LUA = load_language("lua")
SETTINGS = r"""
start: entry*
?entry: "set" KEY "=" value ";" | group
group: "group" KEY "{" entry* "}"
?value: AMOUNT | TEXT | KEY | FLAG_BOOL | call
call: CALLED "(" ")"
FLAG_BOOL.2: "on" | "off"
KEY: /[a-z]+/
CALLED: /[A-Z]+/
AMOUNT: /-?\d+/
TEXT: /"[^"]*"/
REMARK: /#.*/
%ignore REMARK
%ignore /\s+/
"""


def styles(language, text):
    found = filter(None, Survey(language.open(text)).highlights(0, len(text)))
    return " ".join(
        f"{text[start:end]}:{style}{'!' if is_definition else ''}" for start, end, style, is_definition in found
    )


def test_styles_come_from_the_text_and_the_names_of_terminals():
    assert styles(language_of(SETTINGS), 'set a = -1; set b = "x"; set c = on; set d = F(); #e') == (
        'set:keyword a:variable =:operator -1:number set:keyword b:variable =:operator "x":string '
        "set:keyword c:variable =:operator on:keyword set:keyword d:variable =:operator F:function #e:comment"
    )


def test_styles_of_names():
    assert styles(LUA, "local function f(p) p.q:r(g(p)) end") == (
        "local:keyword function:keyword f:function! p:parameter! p:variable q:property r:method g:function "
        "p:variable end:keyword"
    )
    assert styles(load_language("json"), '{"a": "b"}') == '"a":property! "b":string'


def folded(language, text):
    found = Survey(language.open(text)).folds()
    return [(text.count("\n", 0, fold.start), text.count("\n", 0, fold.end)) for fold in found if fold]


def test_folds_keep_closers_in_view_and_leave_lists_alone():
    lua = "-- a\n-- b\nif x then\n  f(function()\n    g()\n  end)\n  h()\nelse\n  t = {1,\n    2}\nend\n"
    assert folded(LUA, lua) == [(0, 1), (2, 9), (3, 4), (7, 9), (8, 9)]
    assert folded(language_of(SETTINGS), "set a = 1;\ngroup g {\nset b = 2;\nset c = 3;\n}\n") == [(1, 3)]
    bison = "%%\nlist: %empty | list item ';' ;\nitem: '{' list '}' | 'x' ;"
    assert folded(language_of(bison, ".y"), "{\n x;\n x;\n};\nx;\nx;\nx;") == [(0, 2)]


def test_selections_grow_node_by_node():
    text = "x = 1\nif a then f(b + cd * 2) end"
    grown = [text[start:end] for start, end in selections(LUA.open(text), text.index("cd") + 1)]
    assert grown == ["cd", "cd * 2", "b + cd * 2", "(b + cd * 2)", "f(b + cd * 2)", text[6:], text]


@pytest.mark.parametrize(("name", "text"), [("lua", LUA_SAMPLE), ("pascal", PASCAL_SAMPLE)], ids=["lua", "pascal"])
def test_a_tree_near_a_place_has_the_innermost_nodes_of_the_whole(name, text):
    document = load_language(name).open(text)
    whole = view(document.parser.tree, document.language.grammar)
    for offset in range(0, len(text), 7):
        near = tree_near(document, offset, 100)
        found, expected = ([(n.name, n.start, n.end) for n in nodes_around(root, offset)] for root in (near, whole))
        assert found[-2:] == expected[-2:]
        assert "…" in dump(near, document.source)


@pytest.mark.parametrize("engine", ["ll", "lr"])
@pytest.mark.parametrize(
    ("place", "line"),
    [("set", "?entry"), ("12", "?value"), ("{", "group"), ("F", "call"), ("#", "REMARK"), ("}", "group")],
)
def test_the_rule_at_a_place(engine, place, line):
    language, text = language_of(SETTINGS, engine=engine), "group g { set a = 12; set b = F(); # c\n}"
    span = rule_at(language.open(text), text.index(place))
    assert SETTINGS[SETTINGS.rfind("\n", 0, span.start) + 1 :].startswith(line + ":")


@pytest.mark.parametrize("text", ["", " ", "?", "if", "x = = 1 end", "f(1).a.b -- c"])
def test_every_place_has_a_rule(text):
    document = LUA.open(text)
    for offset in range(len(text) + 1):
        span = rule_at(document, offset)
        assert LUA.sources[span.path][span.start : span.end].strip()


def test_an_outline_pauses_for_each_name_that_it_looks_up():
    text = "local a\n" + "do a = 1\n" * 30 + "end\n" * 30
    steps = list(outline_steps(Survey(load_language("lua").open(text), 16).symbols))
    assert [item.name for item in steps if item] == ["a"] and steps.index(next(filter(None, steps))) > 10
