"""A Lark grammar gives the verdicts of Lark's parsers."""

import random
import re

import lark
import pytest

from grammar_engine.loading import NoParserError, blueprint_of
from grammar_engine.syntax.language import Language
from support import (
    MANIFEST,
    analysis_of,
    configured,
    corpus_entries,
    corpus_entry,
    corpus_files,
    language_of,
    marked,
    slow_but_first,
)
from support.editing_checks import check_random_edits
from support.general_grammars import lark_shape, shape_of
from support.lark_peer import both_parsers, damaged, generated
from support.overlapping_tokens import lalr_of_lark, lark_accepts, overlapping_grammar, text_for
from support.random_grammars import random_analyses, random_lark, random_sentence, spell

TREE = """
start: (_NL | line)*
line: NAME ["(" NAME* ")"] _NL | NAME ":" _NL _INDENT line+ _DEDENT
NAME: /[a-z]+/
_NL: (/\\r?\\n[\\t ]*/ | /#.*/)+
%ignore " "
%declare _INDENT _DEDENT
"""
TREE_INDENT = {"newline": "_NL", "indent": "_INDENT", "dedent": "_DEDENT", "tab_width": 4}


def check_real_grammar(entry, seed, count):
    """Returns the verdicts."""
    rng, indent = random.Random(seed), entry.get("indent")
    analysis, language, reference = both_parsers(corpus_files(entry)[0], entry["start"], indent)
    samples = MANIFEST.get(f"samples-{entry['id']}")
    texts = [path.read_text() for path in corpus_files(samples)] if samples else []
    texts = [text for text in texts if len(text) < 40 * count]
    texts += [generated(rng, analysis.bottom_up.grammar, indent) for _ in range(count)]
    verdicts = []
    for text in (f"{text}\n" for text in [*texts, *(damaged(rng, text) for text in texts)]):
        verdicts.append(lark_accepts(reference, text))
        assert verdicts[-1] == (not language.open(text).errors), text
    return verdicts


@pytest.mark.parametrize("entry", corpus_entries("lark-"))
@pytest.mark.slow
def test_real_grammars_on_samples_damaged_copies_and_generated_sentences(entry):
    if entry["lark_lalr_loads"]:
        assert set(check_real_grammar(entry, 0, 100)) == {True, False}
    else:
        path = corpus_files(entry)[0]
        with pytest.raises(NoParserError, match="reduce-reduce"):
            blueprint_of(configured(path.parent, path.name, start=repr(entry["start"]), parser="'lalr'"))


@pytest.mark.parametrize("count", slow_but_first([15, 150]))
@pytest.mark.parametrize("entry", corpus_entries("earley-"))
def test_real_grammars_for_earley(entry, count):
    rng, path = random.Random(count), corpus_files(entry)[0]
    analysis = configured(path.parent, path.name, start=repr(entry["start"]), parser="'earley'")
    language = Language(blueprint_of(analysis))
    reference = lark.Lark.open(str(path), start=entry["start"], keep_all_tokens=True, maybe_placeholders=False)
    texts = [generated(rng, analysis.top_down.grammar, None)[:120] for _ in range(count)]
    texts = (
        texts if any(each.ignored for each in language.grammar.terminals) else [text.replace(" ", "") for text in texts]
    )
    verdicts = set()
    for text in [*texts, *(damaged(rng, text) for text in texts)]:
        document = language.open(text)
        verdicts.add(is_valid := not document.errors)
        assert is_valid == lark_accepts(reference, text), text
        if is_valid and not any(document.ambiguity_steps()):
            assert shape_of(document) == lark_shape(reference.parse(text)), text
    assert verdicts == {True, False}


def is_lalr(analysis):
    """Lark keeps the rules that match no text, and may find conflicts in them."""
    return not analysis.bottom_up.conflicts("lalr") and all(found.code != "unproductive" for found in analysis.mistakes)


@pytest.mark.parametrize("seed", slow_but_first(range(3)))
def test_random_grammars(seed):
    rng = random.Random(seed)
    for analysis in random_analyses(rng, 15, random_lark, ".lark", is_lalr):
        reference = lark.Lark(analysis.grammar.sources[analysis.grammar.path], parser="lalr")
        language, flat = Language(blueprint_of(analysis, "lr")), analysis.bottom_up.grammar
        for _ in range(10):
            text = damaged(rng, spell(rng, flat, random_sentence(rng, flat, 8)))
            assert lark_accepts(reference, text) == (not language.open(text).errors), text


@pytest.mark.parametrize("seed", slow_but_first(range(2)))
def test_random_grammars_whose_tokens_overlap(seed):
    rng, verdicts = random.Random(seed), set()
    for _ in range(30):
        grammar, spellings = overlapping_grammar(rng)
        analysis, reference = analysis_of(grammar, parser="lalr"), lalr_of_lark(grammar)
        if reference is None:
            with pytest.raises(NoParserError):
                blueprint_of(analysis)
        elif not re.search(r"[a-z]\.2:", grammar):  # With priorities on rules, Lark can loop for ever.
            language = Language(blueprint_of(analysis, rng.choice([None, "lr"])))
            for text in (text_for(rng, analysis.bottom_up.grammar, spellings)[:20] for _ in range(6)):
                verdicts.add(is_valid := lark_accepts(reference, text))
                assert is_valid == (not language.open(text).errors), (grammar, text)
    assert verdicts == {True, False}


@pytest.mark.parametrize("engine", [None, "ll", "lr"])
@pytest.mark.parametrize(
    ("grammar", "texts"),
    [
        ('start: key B | "{" key "=" B\nkey: "k"\nB: /[a-z=]+/\n%ignore " "', ["{k =b", "{k = b"]),
        ('start: ":" TEXT*\nTEXT: /[^;]+/\n%ignore " "', [": ", ": a"]),
    ],
)
def test_every_engine_takes_the_token_that_lark_takes(grammar, texts, engine):
    language, reference = language_of(grammar, engine=engine, parser="lalr"), lalr_of_lark(grammar)
    assert [not language.open(text).errors for text in texts] == [lark_accepts(reference, text) for text in texts]


@pytest.fixture
def tree_parsers(tmp_path):
    (tmp_path / "tree.lark").write_text(TREE)
    return both_parsers(tmp_path / "tree.lark", "start", TREE_INDENT)[1:]


@pytest.mark.parametrize("count", slow_but_first([40, 300]))
def test_indentation(tree_parsers, count):
    language, reference = tree_parsers
    rng = random.Random(0)
    text = "a:\n  b(c\n d) # note\n\n  e:\n\tf\n    g\n  h\ni\n"
    for changed in [text, *(damaged(rng, text) + "\n" for _ in range(count))]:
        assert lark_accepts(reference, changed) == (not language.open(changed).errors), changed
    check_random_edits(rng, language, text * 3, [*" \t\n:()#a", "\n  ", "  "], count)


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("a:\n  b", []),
        ("a\n  b\n  c\nd\n", [1]),
        ("a:\nb\nc\n", [1]),
        ("a:\n    b\n  c\n  d\ne\n", [2]),
    ],
)
def test_one_mistake_in_indentation_is_one_error(tree_parsers, text, lines):
    assert [text.count("\n", 0, problem.end) for problem in tree_parsers[0].open(text).errors] == lines


def test_a_second_mistake_in_indentation_is_found_too(tree_parsers):
    assert len(tree_parsers[0].open("a\n  b\nc\nd\n  e\nf\n").errors) == 2
    (problem,) = tree_parsers[0].open("a:\n\n\n\n").errors
    assert problem.is_incomplete


@pytest.mark.slow
def test_edited_equals_fresh_in_python():
    entry = corpus_entry("lark-python")
    _, language, _ = both_parsers(corpus_files(entry)[0], entry["start"], entry["indent"])
    text = 'class A(B):\n    """Doc."""\n    def f(self, x=[1,\n  2]):  # c\n'
    text += "        if x:\n            match = y\n\n        return\nz = 1\n"
    assert not language.open(text).errors
    check_random_edits(random.Random(0), language, text * 2, [*" \n:()[]#\\'x", "    ", '"""', "if ", "\n    "], 150)


@pytest.mark.parametrize(
    ("grammar", "code", "message"),
    [
        ("start: A | B\nA: /[a-c]+/\nB: /[c-e]+x?/", "token-overlap", "both match `c`"),
        ("start: (A | B)+\nA.2: /[0-9]+/\nB: /[0-9]+\\.[0-9]+/", "token-shadowed", "on `0.0`, `A` takes `0` first"),
        ('start: (A | "if")+\nA.2: /[a-z]+/', "token-shadowed", "on `if`, `A` takes it first"),
    ],
)
def test_patterns_that_compete_are_shown_with_a_text(grammar, code, message):
    (found,) = analysis_of(grammar).diagnostics
    assert found.code == code
    assert message in found.message


@pytest.mark.parametrize(
    "grammar",
    [
        'start: A "," B\nA: /\\w+/\nB: /[a-z]+/',
        'start: (A | "if")+\nA: /[a-z]+/',
        "start: A | B\nA.2: /[a-c]/\nB: /[c-e]/",
    ],
)
def test_patterns_that_context_or_priority_tells_apart_are_not_reported(grammar):
    assert marked(analysis_of(grammar)) == []


@pytest.mark.parametrize("parser", ["lalr", "earley"])
@pytest.mark.parametrize("rules", ["y: z\nz: y C", "y: C", "y: y C | C", "x: y\ny: z\nz: C"])
def test_the_basic_lexer_has_the_tokens_of_the_unreachable_rules_that_lark_keeps(parser, rules):
    grammar = f'start: A A\n{rules}\nA: /ab?/\nC.2: "a"\n'
    language = language_of(f"// parsewright: parser={parser} lexing=basic\n{grammar}")
    assert (not language.open("aa").errors) == lark_accepts(lark.Lark(grammar, parser=parser, lexer="basic"), "aa")
