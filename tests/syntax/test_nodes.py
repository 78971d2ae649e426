"""The nodes that programs get."""

import json
import random

import pytest

from grammar_engine import GrammarError, StaleNodeError, language_from_text, load_language
from grammar_engine.loading import language_of
from grammar_engine.syntax.nodes.json_form import json_pieces
from grammar_engine.syntax.view import view
from support import ROOT, slow_but_first
from support.random_antlr import random_languages, random_text
from support.random_grammars import random_analyses, random_lark, random_sentence, spell


def rows_of_view(document):
    rows, pending = [], [(view(document.parser.tree, document.language.grammar), 0)]
    while pending:
        node, depth = pending.pop()
        rows.append((depth, node.kind, node.name, node.start, node.end))
        pending += [(child, depth + 1) for child in reversed(node.children)]
    return rows


def check_nodes(rng, document):
    """Rules that are opened one by one give the tree that is made at once."""
    root, text = document.root, document.text
    nodes, depths = list(root.walk()), {id(None): -1}
    for node in nodes:
        depths[id(node)] = depths[id(node.parent)] + 1
    assert [(depths[id(node)], node.kind, node.name, node.start, node.end) for node in nodes] == rows_of_view(document)
    for node in rng.sample(nodes, min(len(nodes), 30)):
        assert node.text == text[node.start : node.end]
        assert (node.line, node.column) == (
            text.count("\n", 0, node.start) + 1,
            node.start - text.rfind("\n", 0, node.start),
        )
        assert node is root or [child == node for child in node.parent.children].count(True) == 1
    for offset in rng.sample(range(len(text) + 1), min(len(text), 30)):
        holders = [node for node in nodes if node.start <= offset < node.end]
        assert document.node_at(offset) == (holders or [root])[-1]


@pytest.mark.parametrize(("language", "example"), [("lua", "queue.lua"), ("pascal", "primes.pas")])
def test_nodes_are_the_tree_that_is_printed(language, example):
    rng, text = random.Random(0), (ROOT / "examples" / example).read_text()
    text = f"do {text} end\n" * 8 if language == "lua" else text + " " * 5000
    document = load_language(language).open(text)
    for _ in range(4):
        check_nodes(rng, document)
        start = rng.randrange(len(document.text) // 2)
        document.edit(start, start + rng.randrange(5), rng.choice(["", "(", " end "]))


@pytest.mark.parametrize("seed", slow_but_first(range(4)))
def test_nodes_of_random_grammars(seed):
    rng = random.Random(seed)
    for analysis in random_analyses(rng, 8, random_lark, ".lark", bool):
        flat = analysis.top_down.grammar
        text = spell(rng, flat, random_sentence(rng, flat, 12))
        check_nodes(rng, language_of(analysis).open(text.replace(" ", " " * 1500)))
    for language, _ in random_languages(rng, 8):
        check_nodes(rng, language.open((" " * 1500).join(random_text(rng, language, 12))))


def test_a_node_from_before_an_edit_describes_the_old_text():
    document = load_language("json").open("[10,\n 20, [30]]")
    numbers, walk = document.root.find_all("NUMBER"), document.root.walk()
    next(walk)
    for number in reversed(numbers):
        document.edit(number.start, number.end, number.text * 2)
    assert document.text == "[1010,\n 2020, [3030]]"
    assert [(each.text, each.line, each.parent.text) for each in numbers[2:]] == [("30", 2, "[30]")]
    for ask in (lambda: numbers[0].parent.children, numbers[0].walk, lambda: next(walk), lambda: numbers[0].label):
        with pytest.raises(StaleNodeError, match="has been edited"):
            ask()
    assert document.root.find("NUMBER").text == "1010"
    assert document.root.find("STRING") is None
    assert document.root.find("NUMBER") != numbers[0]


@pytest.mark.parametrize("depth", slow_but_first([3000, 100_000]))
def test_a_deep_tree_is_walked_and_written_as_json(depth):
    document = load_language("json").open("[" * depth + "1" + "]" * depth)
    assert sum(1 for _ in document.root.walk()) == 3 * depth + 2
    assert document.node_at(depth) == document.root.find("NUMBER")
    written = "".join(json_pieces(view(document.parser.tree, document.language.grammar), document.text))
    assert written.count('"children": [') == written.count("]}") == depth + 1


def test_json_has_the_nodes():
    def as_data(node):
        rest = {"children": list(map(as_data, node.children))} if node.kind == "rule" else {"text": node.text}
        return {"name": node.name, "kind": node.kind, "start": node.start, "end": node.end, **rest}

    document = load_language("lua").open('-- é\nlocal s = "\\"\ud800" ? f(\n')
    written = "".join(json_pieces(view(document.parser.tree, document.language.grammar), document.text))
    assert json.loads(written) == as_data(document.root)
    assert {node.kind for node in document.root.walk()} == {"rule", "token", "comment", "missing", "skipped"}


LABELLED = """grammar G;
s: first=e (',' rest+=e)* last=ID? EOF;
e: left=e op=('*' | '/') right=e # Product | ID '(' (args+=e)*? ')' # Call | name=ID # Name;
ID: [a-z]+; NOTE: '#' -> channel(HIDDEN); WS: ' ' -> skip;
"""


def test_antlrs_labels():
    root = language_from_text(LABELLED, "antlr").open("a # * b / c, f(x y), g z").root
    assert [(child.label, child.text) for child in root.children if child.label] == [
        ("first", "a # * b / c"),
        ("rest", "f(x y)"),
        ("rest", "g"),
        ("last", "z"),
    ]
    (product,) = root.labelled("first")
    assert (product.name, product.alias, product.rule, root.alias, root.rule) == ("Product", "Product", "e", None, "s")
    assert [child.label for child in product.children[0].children] == ["left", None, "op", "right"]
    assert [each.text for each in root.find("Call").labelled("args")] == ["x", "y"]


def test_larks_aliases():
    (node,) = language_from_text('start: item\nitem: "a" -> letter').open("a").root.children
    assert (node.name, node.alias, node.rule, node.label) == ("letter", "letter", "item", None)
    assert (node.children[0].rule, node.children[0].alias) == (None, None)


def test_errors_have_lines_and_columns():
    (error,) = load_language("json").open('[\r\n"😀" 12]').errors
    assert (error.line, error.column, error.end_line, error.end_column) == (2, 5, 2, 7)


def test_an_offset_outside_the_text_has_no_node():
    with pytest.raises(ValueError, match="no offset 2"):
        load_language("json").open("1").node_at(2)


@pytest.mark.parametrize(
    ("notation", "grammar"),
    [
        ("lark", 's: "x"\nt: "a" t?'),
        ("bison", "%%\ns: 'x';\nt: 'a' | t 'a';"),
        ("antlr", "grammar Any; s: 'x'; t: 'a'+;"),
        ("ebnf", "s ::= 'x' t\nt ::= 'a' t?"),
        ("bnf", "<s> ::= x\n<t> ::= a | a <t>"),
        ("abnf", 's = "x"\nt = 1*"a"'),
        (".GBNF", 'root ::= "x"\nt ::= "a"+'),
    ],
)
def test_a_language_from_a_text(notation, grammar):
    language = language_from_text(grammar, notation, start="<t>" if notation == "bnf" else "t")
    assert not language.open("a").errors
    assert language.open("x").errors


def test_a_text_that_is_no_grammar():
    with pytest.raises(GrammarError, match=r"^<grammar>:2: .*`b`"):
        language_from_text("start: a\na: b")
    with pytest.raises(GrammarError, match="no notation `peg`; choose `lark`"):
        language_from_text("", "peg")


def test_a_language_by_its_configured_name(tmp_path, monkeypatch):
    (tmp_path / "g.lark").write_text('start: "a"\nother: "b"')
    entry = 'grammar = "g.lark"\nstart = "other"\n'
    (tmp_path / "parsewright.toml").write_text(f'[languages."mine.v2"]\n{entry}[languages.json]\n{entry}')
    (tmp_path / "below").mkdir()
    monkeypatch.chdir(tmp_path / "below")
    assert not load_language("mine.v2").open("b").errors
    assert not load_language("json").open("[]").errors
    with pytest.raises(GrammarError, match="did you mean `mine"):
        load_language("minev2")
