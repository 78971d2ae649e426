"""The substring parser against brute force."""

import itertools
import random
import tracemalloc

import pytest

from grammar_engine import load_language
from grammar_engine.editing.completion.fragment import NoCompletionError, complete_fragment
from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from grammar_engine.tables.derivation import Derivation
from support import language_of, slow_but_first
from support.random_grammars import random_analyses, random_bnf, sentences_up_to

LENGTH = 3


def fragments_of(flat):
    """For each symbol: its strings, prefixes, suffixes and substrings of up to LENGTH tokens, as a fixed point."""

    def join(left, right):
        return {one + other for one in left for other in right if len(one + other) <= LENGTH}

    own = [{flat.name(symbol)} if flat.is_terminal(symbol) else set() for symbol in range(flat.symbol_count)]
    whole, starts, ends, inner = ([each | extra for each in own] for extra in (set(), {""}, {""}, {""}))
    while True:
        size = sum(map(len, whole + starts + ends + inner))
        for production in flat.productions:
            so_far, tails, lhs = {""}, {""}, production.lhs
            for symbol in production.rhs:
                starts[lhs] |= join(so_far, starts[symbol])
                inner[lhs] |= join(tails, starts[symbol]) | inner[symbol]
                so_far, tails = join(so_far, whole[symbol]), join(tails, whole[symbol]) | ends[symbol]
            whole[lhs] |= so_far
            ends[lhs] |= tails
        if size == sum(map(len, whole + starts + ends + inner)):
            return inner[flat.start]


def shortest_texts(language):
    flat, shortest = language.grammar, language.shortest
    from_symbol = (shortest.filled_in(Derivation(symbol)).leaves()[0] for symbol in range(flat.symbol_count))
    return {
        f"‹{flat.name(n)}›": "".join(map(flat.name, leaves))
        for n, leaves in enumerate(from_symbol)
        if not flat.is_helper(n)
    }


@pytest.mark.parametrize("engine", ["ll", "lr"])
@pytest.mark.parametrize("seed", slow_but_first(range(3)))
def test_recognition_equals_brute_force_and_each_completion_is_a_shortest_sentence(engine, seed):
    rng = random.Random(seed)

    def is_deterministic(analysis):
        return not analysis.top_down.conflicts("ll" if engine == "ll" else "lor")

    for analysis in random_analyses(rng, 12, lambda rng: random_bnf(rng, "abc"), ".bnf", is_deterministic):
        flat, language = analysis.top_down.grammar, Language(blueprint_of(analysis, engine))
        fragments, filling = fragments_of(flat), shortest_texts(language)
        sentences = ["".join(map(flat.name, sentence)) for sentence in sentences_up_to(flat, 6)]
        for text in (
            "".join(letters) for size in range(1, LENGTH + 1) for letters in itertools.product("abc", repeat=size)
        ):
            if text not in fragments:
                with pytest.raises(NoCompletionError):
                    complete_fragment(language, text)
                continue
            completion = complete_fragment(language, text)
            sentence = "".join(filling.get(part, part) for part in [*completion.before, text, *completion.after])
            assert not language.open(sentence).errors
            assert all(len(sentence) <= len(other) for other in sentences if text in other)


@pytest.mark.parametrize(
    ("name", "fragment", "sentence"),
    [
        ("lua", "if x > 1", "if x > 1 then end"),
        ("lua", "end end", "do do end end"),
        ("json", "1 ] }", "{ ‹STRING› : [ 1 ] }"),
        ("pascal", "until x", "‹program_heading› ; begin repeat until x end ."),
    ],
)
def test_bundled_languages(name, fragment, sentence):
    completion = complete_fragment(load_language(name), fragment)
    assert " ".join([*completion.before, *completion.tokens, *completion.after]) == sentence


def test_without_context_a_keyword_may_be_a_name():
    language = language_of('start: "let" NAME "=" NAME\nNAME: /[a-z]+/\n%ignore " "')
    assert complete_fragment(language, "let =").before == ["let"]


@pytest.mark.parametrize("half", ["[1,", ",1]"])
def test_the_memory_for_a_completion_grows_with_the_fragment_and_no_faster(half):
    language = load_language("json")

    def peak(count):
        tracemalloc.start()
        completion = complete_fragment(language, half * count)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert [*completion.before, *completion.after].count("]" if "[" in half else "[") == count
        return size

    peak(1)
    assert peak(1000) < 6 * peak(250)
