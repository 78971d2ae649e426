import json
import random

import pytest

from grammar_engine import load_language
from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from support import LUA_SAMPLE, PASCAL_SAMPLE, slow_but_first
from support.editing_checks import check_random_edits
from support.random_grammars import (
    LETTERS,
    random_analyses,
    random_bison,
    random_bnf,
    random_lark,
    random_sentence,
    spell,
)

JSON_PIECES = [*'{}[],:" \n\\1-.e', "true", '"k": ', "[1, 2]", "😀", "\r\n"]
PASCAL_PIECES = [*"{}();:.'^[] \n1x", "(*", "*)", ":=", "..", " begin ", " end ", " if ", " then ", " else ", " var "]
LUA_PIECES = [*"(){}[]=,.\"'-#\n 1x", "--[[", "]]", "[=[", "]=]", "--", " end ", " do ", " if ", " function ", ".."]
LARK_PIECES = [*"abcdxy();<1. {}", " x", " a ", "?"]


def is_ll1(analysis):
    return not analysis.top_down.conflicts("ll")


def is_ll1_with_nullable_rules(analysis):
    return is_ll1(analysis) and any(
        analysis.top_down.sets.nullable[p.lhs] for p in analysis.top_down.grammar.productions
    )


def random_json(rng, depth):
    if not depth or rng.random() < 0.2:
        return rng.choice([1, -2.5e30, "text", "é\n", True, None])
    values = [random_json(rng, depth - 1) for _ in range(rng.choice([0, 1, 3, 12]))]
    return values if rng.random() < 0.5 else {f"k{index}": value for index, value in enumerate(values)}


def has_lr_parser(analysis):
    return analysis.grammar.notation.prefers_first_reduction or not analysis.bottom_up.lr("lalr").reduce_reduce


def check_grammars(rng, analyses, pieces, engine=None):
    for analysis in analyses:
        language = Language(blueprint_of(analysis, engine))
        text = spell(
            rng, analysis.top_down.grammar, random_sentence(rng, analysis.top_down.grammar, rng.choice([10, 60]))
        )
        check_random_edits(rng, language, text, pieces, 25)


@pytest.mark.parametrize("seed", slow_but_first(range(8)))
def test_ll1_grammars_with_nullable_rules(seed):
    rng = random.Random(seed)
    check_grammars(rng, random_analyses(rng, 5, random_bnf, ".bnf", is_ll1_with_nullable_rules), [*LETTERS, " ", "?"])


@pytest.mark.parametrize("seed", slow_but_first(range(8)))
def test_ll1_grammars_with_operators_and_lexing_by_context(seed):
    rng = random.Random(seed)
    check_grammars(rng, random_analyses(rng, 4, random_lark, ".lark", is_ll1), LARK_PIECES)


@pytest.mark.parametrize("seed", slow_but_first(range(6)))
def test_json(seed):
    rng = random.Random(seed)
    text = json.dumps([random_json(rng, 2) for _ in range(10)], indent=rng.choice([None, 1]))
    check_random_edits(rng, load_language("json"), text, JSON_PIECES, 50)


@pytest.mark.parametrize("seed", slow_but_first(range(4)))
def test_pascal(seed):
    check_random_edits(random.Random(seed), load_language("pascal"), PASCAL_SAMPLE, PASCAL_PIECES, 40)


@pytest.mark.parametrize("seed", slow_but_first(range(6)))
@pytest.mark.parametrize(
    ("make", "extension", "pieces"),
    [
        (random_bnf, ".bnf", [*LETTERS, " ", "?"]),
        (random_lark, ".lark", LARK_PIECES),
        (random_bison, ".y", [*"ABC+* ?"]),
    ],
    ids=["bnf", "lark", "bison"],
)
def test_lr_grammars(make, extension, pieces, seed):
    rng = random.Random(seed)
    check_grammars(rng, random_analyses(rng, 4, make, extension, has_lr_parser), pieces, "lr")


@pytest.mark.parametrize("seed", slow_but_first(range(4)))
def test_lua(seed):
    check_random_edits(random.Random(seed), load_language("lua"), LUA_SAMPLE, LUA_PIECES, 40)


@pytest.mark.parametrize(("name", "text"), [("lua", LUA_SAMPLE), ("pascal", PASCAL_SAMPLE)], ids=["lua", "pascal"])
def test_contexts_are_forgotten_when_no_node_has_one(monkeypatch, name, text):
    monkeypatch.setattr("grammar_engine.syntax.language._CONTEXTS_KEPT", 0)
    language, chance = load_language(name), random.Random(8)
    document = language.open(text)
    for _ in range(25):
        place = chance.randrange(len(text))
        document.edit(place, place, chance.choice("(,="))
        fresh = language.open(document.text)
        assert (document.dump(), document.errors) == (fresh.dump(), fresh.errors)
        document.edit(place, place + 1, "")
        assert len(document.parser.contexts.parents) == 1
