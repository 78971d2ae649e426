import random
import re

import lark
import pytest
import regex
from lark.parsers.lalr_analysis import LALR_Analyzer

from grammar_engine.analysis import Analysis
from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers.files import Files
from grammar_engine.readers.lark.common import COMMON
from support import ROOT, analysis_of, configured, corpus_entries, corpus_files, language_of, marked
from support.refusals import compare
from support.refusals.lark import Judge


@pytest.mark.parametrize("entry", corpus_entries("lark-"))
def test_real_grammars_read_as_in_lark(entry):
    path, start = corpus_files(entry)[0], entry.get("start", "start")
    analysis = Analysis(str(path), Settings(start=start), Files())
    assert not errors_among(analysis.diagnostics)
    assert (analysis.bottom_up.lr("lalr").reduce_reduce == 0) == entry["lark_lalr_loads"]
    if entry["lark_lalr_loads"]:
        reference = lark.Lark.open(str(path), start=start, parser="lalr", regex=True, import_paths=[str(path.parent)])
        assert len(analysis.bottom_up.grammar.productions) - 1 == len(reference.rules)
        analyzer = LALR_Analyzer(reference.parser.parser_conf)
        analyzer.compute_lr0_states()
        assert analysis.bottom_up.lr("lalr").state_count == len(analyzer.lr0_itemsets)


FEATURES = [
    ('start: "a"~2..3 "b"~2', ["aabb", "abb", "aaabb", "aaaabb"]),
    ('start: ["a"] ("b" | "c")+ "d"?', ["b", "abcd", "ad", ""]),
    ('start: X+\nX: "a".."c" "0".."9"?', ["a1b", "d", "a11"]),
    ('start: "if"i /x.y/si', ["IFX\nY", "ifxy"]),
    ('start: A | B "!"\nA: /\\w+/\nB.2: "b"', ["b!", "b", "ab", "ba"]),
    ('start: pair{"a", list{"b"}}\npair{x, y}: x y\nlist{x}: x ("," x)*', ["ab,b", "a", "ab,"]),
    ('start: x\nx: "a"\n%extend x: "b"', ["a", "b", "c"]),
    ('start: X\nX: "a"\n%override X: "b"', ["a", "b"]),
    ('start: "a" | Z\n%declare Z', ["a", "Z"]),
    ('!start: "\\x41\\t\\"" /\\// // note\n  # another\n  | "\\u00e9" -> other', ['A\t"/', "é", "A"]),
    ("start: N WORD\n%import common.SIGNED_INT -> N\n%import common (WORD, WS)\n%ignore WS", ["-1 a", "a 1"]),
    ('start: "a" "b"\n%import unicode.WS\n%ignore WS', ["a\u00a0b", "a_b"]),
    ('start: /[a\\\\"]+/', ['a"', "a\\"]),
    ("start: DEC_NUMBER\n%import python.DEC_NUMBER", ["1_000", "1__0"]),
]


@pytest.mark.parametrize(("grammar", "texts"), FEATURES)
def test_each_feature_means_what_it_means_in_lark(grammar, texts):
    reference, language = lark.Lark(grammar, parser="lalr"), language_of(grammar)
    for text in texts:
        try:
            is_valid = reference.parse(text) is not None
        except lark.UnexpectedInput:
            is_valid = False
        assert is_valid == (not language.open(text).errors), text


@pytest.mark.parametrize("name", [name for name in COMMON if not name.startswith("_")])
def test_our_common_terminals_match_what_those_of_lark_match(name):
    grammar = f"start: {name}\n%import common.{name}"
    theirs = re.compile(lark.Lark(grammar, parser="lalr").terminals[0].pattern.to_regexp())
    ours = re.compile(analysis_of(grammar).grammar.terminals[name].pattern.regex)
    rng = random.Random(0)
    for _ in range(3000):
        text = "".join(rng.choices(rng.choice(['"\\a\n', "1.eE+-", "/*a\n", "#-/ \t\r\n\f", "aZ_9fé"]), k=7))
        assert (ours.match(text) or [None])[0] == (theirs.match(text) or [None])[0], text


def test_imports_from_files():
    others = {"parts.lark": 'item: NAME ("." NAME)*\nNAME: /\\w+/'}
    assert not language_of('start: "<" thing ">"\n%import .parts.item -> thing', others=others).open("<a.b>").errors


@pytest.mark.parametrize("module", [".shared", "shared"])
def test_imports_from_another_folder(tmp_path, module):
    for name, text in {"lib/shared.lark": "NUM: /[0-9]+/", "main.lark": f"start: NUM\n%import {module}.NUM"}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    (missing,) = configured(tmp_path, "main.lark").diagnostics
    assert "`import_paths`" in missing.message
    assert not configured(tmp_path, "main.lark", import_paths="['lib']").diagnostics
    commented = f"// parsewright: import_paths=lib\nstart: NUM\n%import {module}.NUM"
    assert not language_of(commented, others={"lib/shared.lark": "NUM: /[0-9]+/"}).open("12").errors


@pytest.mark.parametrize(
    ("grammar", "expected"),
    [
        ('start: valeu\nvalue: "a"', [("undefined", "valeu"), ("unused", "value")]),
        ('start: "a"\nb: c\nc: "c" b?\nX: "x"', [("unreachable", "b"), ("unreachable", "c"), ("unused", "X")]),
        ('start: "a" | b\nb: "b" b', [("unproductive", "b")]),
        ("start: X\nX: /a*/", [("empty-pattern", "X")]),
        ("start: /a(/", [("bad-pattern", "/a(/")]),
        ('start: X\nX: "a" X', [("bad-pattern", "X")]),
        ('start: "a"\nstart: "b"', [("duplicate", "start")]),
        ("start: x\n%import .absent.x", [("import", ".absent")]),
        ('start: ("a"\nb: "b" ]\nc: "c', [("grammar-syntax", "("), ("grammar-syntax", "]"), ("grammar-syntax", '"c')]),
        ('// parsewright: method=lr9\nstart: "a"', [("setting", "method=lr9")]),
    ],
)
def test_each_problem_is_reported_at_its_place(grammar, expected):
    assert marked(analysis_of(grammar)) == expected


def test_a_misspelt_name_gets_a_suggestion():
    assert "did you mean `value`?" in analysis_of('start: valeu value\nvalue: "a"').diagnostics[0].message


def test_a_cycle_names_its_rules():
    cycle = next(found for found in analysis_of('start: a\na: b | "x"\nb: a').diagnostics if found.code == "cycle")
    assert "`a` can derive itself through `b`" in cycle.message


@pytest.mark.parametrize("path", ["examples/calc.lark", "tests/data/expr-ll.bnf"])
def test_half_typed_text_gives_diagnostics_inside_the_text(path):
    whole, rng = (ROOT / path).read_text(), random.Random(0)
    for cut in range(0, len(whole), 3):
        for text in (whole[:cut], whole[:cut] + rng.choice('"/([{%|~.:<\\') + whole[cut + 1 :]):
            for found in analysis_of(text, (ROOT / path).suffix).diagnostics:
                assert 0 <= found.span.start <= found.span.end <= len(text)


@pytest.mark.parametrize(
    "grammar",
    [
        'start: [A] [A]\nA: "a"',
        'start: A? A?\nA: "a"',
        '!start: ["a"] ["a"]',
        'start: ["a"] ["a"]',
        'start: ([b] [b] "c")+\nb: "b"',
        'start: [_b] [_b]\n_b: "b"',
        'start: "a" -> x | "a" -> y',
        "start: A B\n%import common.INT -> A\n%import common.INT -> B",
        "start: B\n%import common.INT -> A\n%import common.INT -> B",
        'start: b?b\nb: "b"',
        'start: bA\nb: "b"\nA: "a"',
        'start: bAd\nb: "b"\nA: "a"',
        'start: b\n? b: "b"',
        'start: "a"\n%declare b',
        'start: "a".."z"i',
    ],
)
def test_an_error_exactly_where_lark_refuses(grammar):
    try:
        is_refused = not lark.Lark(grammar)
    except (lark.LarkError, AttributeError):
        is_refused = True
    assert bool(errors_among(analysis_of(grammar).diagnostics)) == is_refused


def test_strings_collide_only_if_tokens_are_kept():
    assert "keep_all_tokens=True" in analysis_of('start: ["a"] ["a"]').diagnostics[0].message
    with pytest.raises(lark.GrammarError):
        lark.Lark('start: ["a"] ["a"]', keep_all_tokens=True)


@pytest.mark.parametrize(
    ("grammar", "advice"),
    [
        ("start: NAME\nNAME: [a-z]+", "`/[a-z]+/`"),
        ('/* a\n note */\nstart: "a"', "`//`"),
        ('%left "+"\nstart: "a"', "give each level a rule"),
        ("start: 'a' 'b'", '`"a"`'),
        ('start ::= b\nb = "b"', "`:` after its name"),
        ('start: "a";', "no `;`"),
        ('start\n  : "a"', "`start:`"),
        ('start: "a"{2}', "`item~3`"),
        ('start: "a"\nWS: " " -> skip\n%ignore WS', "`%ignore NAME`"),
    ],
)
def test_a_habit_from_another_notation_is_one_error_that_says_how_lark_writes_it(grammar, advice):
    (found,) = analysis_of(grammar).diagnostics
    assert advice in found.message


@pytest.mark.parametrize("pattern", ["<(?:[^<>]|(?R))*>", "(?P<tag><(?>[^<>]+|(?&tag))*>)", "a(<(?:a|(?1))*>)"])
def test_recursive_patterns(pattern):
    grammar, rng = f"start: T\nT: /{pattern}/", random.Random(0)
    language = language_of(grammar)
    for text in ["<a<>>", "a<a<>>", *("".join(rng.choices("<>a", k=rng.randint(2, 6))) for _ in range(60))]:
        assert bool(regex.fullmatch(pattern, text)) == (not language.open(text).errors), text


def test_a_pattern_that_starts_with_itself_is_an_error():
    assert marked(analysis_of("start: T\nT: /(?R)a|b/")) == [("bad-pattern", "T")]


def test_a_tie_goes_by_the_name_that_lark_gives_a_string():
    grammar = 'start: (a | b)+\na: "ab"\nb: Z\nZ: "AB"i'
    assert lark.Lark(grammar, parser="lalr").parse("ab").children[0].data == "a"
    assert "\n  a " in language_of(grammar).open("ab").dump()


@pytest.mark.slow
def test_damaged_real_grammars_are_refused_as_by_lark():
    judge = Judge()
    found = compare(judge, 25, paths=[path for path in judge.grammars() if path.name == "lark.lark"])
    assert found.refused
    assert not found.differing
