"""Edited equals fresh, the tree covers the text, errors lie inside it, and no editing query raises.

An input's first two bytes choose the language. The rest is a text and its edits, with a zero byte before each edit.
An edit is two bytes for its place, one for how much it removes, and the new text.
"""

import random
from contextlib import suppress
from functools import cache

from grammar_engine import GrammarError, load_language
from grammar_engine.editing import places
from grammar_engine.editing.completion.fragment import NoCompletionError, complete_fragment
from grammar_engine.editing.completion.names import name_start, names_at
from grammar_engine.editing.completion.suggestions import suggestions
from grammar_engine.editing.names.outline import outline_steps
from grammar_engine.editing.names.renaming import renamed
from grammar_engine.editing.survey import Survey
from grammar_engine.edits.answers import RenameError
from support import LUA_SAMPLE, PASCAL_SAMPLE, language_of
from support.editing_checks import check_shape
from support.general_grammars import random_ebnf, random_overlapping
from support.random_antlr import random_grammar
from support.random_grammars import random_bison, random_bnf, random_lark, random_sentence

MAX_EDITS = 4
MAX_REMOVED = 16
# Narrow, so that even a short text is cut into pieces.
PIECE_WIDTH = 16
SAMPLES = {
    "json": ['{"a": [1, 2.5e3, true], "b": {"c": null}}'],
    "pascal": [PASCAL_SAMPLE[:150], "program p; var x: integer; begin if x < 1 then x := (x + 2) { c } end."],
    "lua": [LUA_SAMPLE[:150], "local function f(a) --[[c]] return {a, [1] = 'x'} end\nfor i = 1, 2 do f(i) end"],
}
GENERATORS = [(random_lark, ".lark"), (random_bnf, ".bnf"), (random_bison, ".y")]
ORACLES = {
    "adaptive": [(random_grammar, ".g4", {})],
    "general": [
        (random_overlapping, ".lark", {"parser": "earley"}),
        (lambda rng: random_ebnf(rng)[0], ".ebnf", {}),
        (random_bnf, ".bnf", {}),
    ],
}
MAX_ORACLE_BYTES = 40
SEED_EDITS = b"\0\1\5\2( a\0\1\11\0; "
_bundled = cache(load_language)


def bundled_seeds():
    for name in SAMPLES:
        _bundled(name)  # Before the fuzzer's clock starts.
    return [
        bytes([number, 0]) + text.encode() + SEED_EDITS
        for number, texts in enumerate(SAMPLES.values())
        for text in texts
    ]


def check_bundled(data):
    if len(data) >= 2:
        check_edits(_bundled(list(SAMPLES)[data[0] % len(SAMPLES)]), data[2:])


def generated_seeds():
    seeds = []
    for number in range(40):
        if language := generated_language(number, number % 2):
            flat = language.grammar
            words = [flat.literal(each) or "ab" for each in random_sentence(random.Random(number), flat, 12)]
            seeds.append(bytes([number, number % 2]) + " ".join(words).encode() + SEED_EDITS)
    return seeds


def check_generated(data):
    if len(data) >= 2 and (language := generated_language(data[0], data[1] % 2)):
        check_edits(language, data[2:])


@cache
def generated_language(seed, is_bottom_up):
    make, extension = GENERATORS[seed % len(GENERATORS)]
    try:
        return language_of(make(random.Random(seed)), extension, engine="lr" if is_bottom_up else None)
    except GrammarError:
        return None


def oracle_seeds(kind):
    seeds = []
    for number in range(40):
        if language := oracle_language(kind, number):
            flat = language.grammar
            words = [flat.literal(each) or "a" for each in random_sentence(random.Random(number), flat, 10) if each]
            seeds.append(bytes([number, 0]) + "".join(words).encode() + SEED_EDITS)
    return seeds


def check_oracle(kind, data):
    """The texts are short, as a wildly ambiguous one costs the cube of its length."""
    if len(data) >= 2 and (language := oracle_language(kind, data[0])):
        check_edits(language, data[2:MAX_ORACLE_BYTES])


@cache
def oracle_language(kind, seed):
    make, extension, settings = ORACLES[kind][seed % len(ORACLES[kind])]
    try:
        return language_of(make(random.Random(seed)), extension, **settings)
    except GrammarError:
        return None


def check_edits(language, data):
    first, *edits = data.split(b"\0")
    text = first.decode(errors="replace")
    document = language.open(text)
    _check_document(document, len(text))
    for edit in [edit for edit in edits if len(edit) >= 3][:MAX_EDITS]:
        start = int.from_bytes(edit[:2]) % (len(text) + 1)
        end, new = min(len(text), start + edit[2] % MAX_REMOVED), edit[3:].decode(errors="replace")
        text = text[:start] + new + text[end:]
        document.edit(start, end, new)
        fresh = language.open(text)
        assert document.text == text
        assert document.dump() == fresh.dump()
        assert document.errors == fresh.errors
        assert _colours(document) == _colours(fresh)
        _check_document(document, start + len(new))
    with suppress(NoCompletionError):
        complete_fragment(language, text[-20:])


def _check_document(document, cursor):
    check_shape(document)
    for problem in document.errors:
        for found in (problem, *problem.related, *problem.fixes):
            assert 0 <= found.start <= found.end <= document.source.length, found
    survey = Survey(document, PIECE_WIDTH)
    list(survey.folds())
    suggestions(document, cursor)
    places.selections(document, cursor)
    places.rule_at(document, cursor)
    if document.language.naming:
        _ask_about_names(document, survey.conventions.names, survey.symbols, cursor)


def _ask_about_names(document, rules, table, cursor):
    list(outline_steps(table))
    if place := name_start(document, rules, cursor):
        names_at(document, rules, table, *place, cursor)
    with suppress(RenameError):
        renamed(document, rules, table, cursor, "fresh")


def _colours(document):
    return list(filter(None, Survey(document, PIECE_WIDTH).highlights(0, document.source.length)))
