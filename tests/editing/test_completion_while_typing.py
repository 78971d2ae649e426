"""What an editor is offered as a person types, on both parsers."""

import re
from functools import cache

import pytest

from grammar_engine import load_language
from grammar_engine.authoring.completion import offer_at
from grammar_engine.editing.completion.fragment import NoCompletionError, complete_typed_text
from grammar_engine.editing.completion.names import name_start, names_at
from grammar_engine.editing.survey import Survey
from parsewright.lsp.features.completion import completion_items
from parsewright.lsp.wire.positions import offset_of
from support import LUA_SAMPLE, language_of
from support.authoring import at_cursor

TOKENS = "\nNAME: /[a-z]+/\nNUM: /[0-9]+/\n%ignore /\\s+/"
MACHINE = 'start: ("state" NAME (NAME "=>" NAME)* "end")*'
OPTIONS = 'start: (opt ";")*\nopt: "read-only" | "group by" NAME | "@since" NUM | "#if"i NAME | "2d" | "c++"'
BRACES = 'start: state*\nstate: "state" NAME "{" item* "}"\nitem: "on" NAME ";"'


@pytest.fixture(params=["ll", "lr"])
def language(request):
    return cache(lambda rules, tokens=TOKENS: language_of(rules + tokens, engine=request.param))


def items_at(language, fixture):
    document, offset = language.open(fixture.replace("$0", "")), fixture.index("$0")
    survey = Survey(document)
    rules = survey.conventions.names
    place = name_start(document, rules, offset) if rules.offers_names else None
    names = names_at(document, rules, survey.symbols, *place, offset) if place else []
    items = completion_items(document, offset, names, rules, True)
    return document, sorted(items, key=lambda item: item.sort_text)


def extent(document, item):
    return tuple(offset_of(document.source, each) for each in (item.place.start, item.place.end))


def results(language, fixture):
    """The text after each item."""
    document, items = items_at(language, fixture)
    edits = ((*extent(document, item), item.text) for item in items)
    return [document.text[:start] + new + document.text[end:] for start, end, new in edits]


@pytest.mark.parametrize(
    ("rules", "fixture", "expected"),
    [
        (MACHINE, "state a go => blue$0", []),
        (MACHINE, "state a go => e$0", []),
        (MACHINE, "state a e$0", ["state a end"]),
        (MACHINE, "state a e$0xit", ["state a end"]),
        (MACHINE, "state a $0exit", ["state a end"]),
        (MACHINE, "state a end$0", []),
        (MACHINE, "state a ends$0", []),
        (MACHINE, "state a ed$0", []),
        (MACHINE, "ST$0", []),
        (OPTIONS, "read-o$0", ["read-only"]),
        (OPTIONS, "read-$0", ["read-only"]),
        (OPTIONS, "re$0ad-o;", ["read-only;"]),
        (OPTIONS, "read-$0only;", ["read-only;"]),
        (OPTIONS, "read-only$0", []),
        (OPTIONS, "group b$0", ["group by", "group by ${1:NAME}"]),
        (OPTIONS, "group $0", ["group by", "group by ${1:NAME}"]),
        (OPTIONS, "gr$0oup by", ["group by", "group by ${1:NAME}"]),
        (OPTIONS, "group by b$0", []),
        (OPTIONS, "@si$0", ["@since", "@since ${1:NUM}"]),
        (OPTIONS, "2d;@$0\n2d;", ["2d;@since\n2d;", "2d;@since ${1:NUM}\n2d;"]),
        (OPTIONS, "@$0si", ["@since", "@since ${1:NUM}"]),
        (OPTIONS, "@since 2$0", []),
        (OPTIONS, "#I$0", ["#IF", "#IF ${1:NAME}"]),
        (OPTIONS, "2$0", ["2d"]),
        (OPTIONS, "c+$0", ["c++"]),
    ],
)
def test_an_item_replaces_the_whole_word(language, rules, fixture, expected):
    assert results(language(rules), fixture) == expected


def test_no_item_is_beside_a_word_or_cuts_one_anywhere_in_a_program():
    lua, text, count = load_language("lua"), LUA_SAMPLE[:450], 0
    for word in re.finditer(r"\w+", text):
        for offset in {word.start(), word.start() + 1, word.end()}:
            document, items = items_at(lua, f"{text[:offset]}$0{text[offset:]}")
            assert {extent(document, item) for item in items} <= {word.span()}, text[:offset]
            count += len(items)
    assert count > 100


@pytest.mark.parametrize(
    "fixture",
    [
        "local total = 1 local b = total$0",
        "local total, totals; b = total$0",
        "local total; local to$0",
        "local total; b = ttl$0",
        "local total; b = T$0",
        "local endpoint; do end$0",
        "if a then else$0",
        "local done; do$0",
        "repeat$0",
        "x = 1$0",
        "x = 1.$0",
        "local note -- no$0",
    ],
)
def test_nothing_is_offered_for_a_finished_word_or_a_new_name(fixture):
    assert results(load_language("lua"), fixture) == []


@pytest.mark.parametrize(
    ("fixture", "expected"), [("sta$0", True), ("state a en$0", None), ("st$0a", None), ("state a $0", None)]
)
def test_only_a_word_that_cannot_stay_has_a_preselected_item(language, fixture, expected):
    assert items_at(language(MACHINE), fixture)[1][0].is_preselected is bool(expected)


def test_a_statement_matches_only_its_first_word(language):
    assert [item.filter_text or item.label for item in items_at(language(BRACES), "s$0")[1]] == ["state", "state"]


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ('NAME "{" item* "}"', "${1:NAME} {\n    $2\n\\}"),
        ('NAME "{" item+ "}"', "${1:NAME} {\n    ${2:item}\n\\}"),
        ('"{" [item ("," item)*] "}"', "{\n    $1\n\\}"),
        ('body\nbody: "{" item* "}"', "{\n    $1\n\\}"),
        ('NUM "[" item* "]"', "${1:NUM} [\n    $2\n]"),
        ('NAME (NAME "=>" NAME)* "end"', "${1:NAME}\n    $2\nend"),
        ('NUM (NAME "=>" NAME)+ "end"', "${1:NUM}\n    ${2:NAME} => ${3:NAME}\nend"),
        ('item (";" item)* "end"', "\n    ${1:item}\nend"),
        ('items "else" items "end"\nitems: item*', "\n    ${1:items}\nelse\n    ${2:items}\nend"),
        ('items? "end"\nitems: item [";" items?]', "\n    $1\nend"),
        ('item* NUM "end"', "${1:NUM} end"),
        ('item ("," item)* "end"', "${1:item} end"),
        ('item ("or" item)* "end"', "${1:item} end"),
        ('NAME+ "end"', "${1:NAME} end"),
    ],
)
def test_a_block_is_laid_out_with_a_stop_inside(language, rest, expected):
    rules = f'start: block*\nitem: NAME "=" NUM\nblock: "go" {rest}'
    assert results(language(rules), "g$0")[1].removeprefix("go").lstrip(" ") == expected


@pytest.mark.parametrize(
    ("rest", "expected"),
    [('"{" NL (item NL)* "}" NL', "go {\n    $1\n\\}"), ('"{" item* "}" NL', "go { $1 \\}")],
)
def test_a_block_has_line_breaks_only_where_the_language_takes_them(language, rest, expected):
    rules = f'start: block*\nitem: NAME NAME\nblock: "go" {rest}'
    assert results(language(rules, '\nNAME: /[a-z]+/\nNL: /\\n+/\n%ignore " "'), "g$0")[1] == expected


@pytest.mark.parametrize("before", ["", "state a end\n"])
def test_a_statement_needs_no_rule_of_its_own(language, before):
    assert results(language(MACHINE), before + "s$0") == [before + "state", before + "state ${1:NAME}\n    $2\nend"]


def test_a_block_without_a_closer_starts_on_a_new_line():
    assert "if a then\nelse\n    ${1:block}" in results(load_language("lua"), "if a then\nel$0")


def test_a_line_break_can_be_all_that_a_statement_lacks(language):
    rules = 'start: line*\nline: "go" "(" "\\n" NAME ")" "!"? "\\n"'
    assert results(language(rules, '\nNAME: /[a-z]+/\n%ignore " "'), "go (\na ) $0") == ["go (\na ) !"]


def test_a_block_follows_the_line_breaks_and_indentation_of_the_file(language):
    before = "state a {\r\n\ton b;\r\n}\r\n"
    assert results(language(BRACES), before + "state c $0")[0] == before + "state c {\r\n\t$1\r\n\\}"


@pytest.mark.parametrize(
    ("fixture", "first"),
    [("state a {$0}", "on"), ("state a {\n  $0\n}", "on"), ("state a {\n  on b;\n  $0\n  on c;\n}", "on")],
)
def test_a_closer_is_not_first_in_a_closed_block(language, fixture, first):
    labels = [item.label for item in items_at(language(BRACES), fixture)[1]]
    assert (labels[0], labels[-1]) == (first, "}")


@pytest.mark.parametrize(
    ("text", "expected"), [("read-o", "read-only ;"), ("group b", "group by ‹NAME› ;"), ("@si", "@since ‹NUM› ;")]
)
def test_a_fragment_may_end_in_half_a_keyword(language, text, expected):
    completion = complete_typed_text(language(OPTIONS), text)
    assert " ".join([*completion.before, *completion.tokens, *completion.after]) == expected


def test_a_fragment_that_no_keyword_mends_is_refused(language):
    with pytest.raises(NoCompletionError):
        complete_typed_text(language(OPTIONS), "2d read-o")


@pytest.mark.parametrize(
    ("name", "fixture", "replaced", "expected"),
    [
        ("g.lark", 'start: it$0ms\nitem: "a"\nlist: "b"', "itms", ["item"]),
        ("g.lark", 'start: $0itms\nitem: "a"', "itms", ["item", "start"]),
        ("g.lark", 'start: item$0\nitem: "a"\nitems: "b"', "item", []),
        ("g.lark", 'start: im$0\nitem: "a"', "im", []),
        ("g.lark", "%ig$0nor WS", "%ignor", ["%ignore"]),
        ("g.y", "%token A\n%%$0", "%", []),
        ("g.y", "%%\ns: a$0-b ;\na-c: ;", "a-b", ["a-c"]),
        ("g.bnf", "<a b> ::= x <a$0 c> y", "<a c>", ["<a b>"]),
        ("g.bnf", "<a b> ::= x <a$0 y", "<a", ["<a b>"]),
    ],
)
def test_in_a_grammar(name, fixture, replaced, expected):
    start, end, words = offer_at(*at_cursor({name: fixture}))
    assert (fixture.replace("$0", "")[start:end], [word.text for word in words]) == (replaced, expected)
