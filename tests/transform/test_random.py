"""The rewrites on seeded random grammars, against brute force and against the LR parser."""

import random
from collections import Counter

import pytest

from grammar_engine import Cover, GrammarError, Language
from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.loading import blueprint_of
from grammar_engine.tables.ll.table import left_recursive_productions
from support import analysis_of, slow_but_first
from support.random_grammars import random_sentence, spell
from support.transform import original_of, sentences

LENGTH = 5


def random_rules(rng, rules, tokens, item):
    """Most alternatives start with a rule or with one of two tokens, so that there is something to rewrite."""

    def alternative(rule):
        first = rng.choice(rng.choice([[rule], rules, tokens[:2], tokens[:2], tokens]))
        rest = [
            item(rng.choice(rng.choice([tokens, tokens, tokens, rules])))
            for _ in range(rng.choice([0, 1, 1, 1, 2, 2, 2]))
        ]
        return "" if rng.random() < 0.05 else " ".join([first, *rest])

    return {rule: [alternative(rule) for _ in range(rng.randint(2, 3))] for rule in rules}


def random_plain(rng):
    rules = random_rules(rng, "SABC"[: rng.randint(1, 4)], "abcdefg", str)
    return "".join(f"{rule} -> {' | '.join(each or 'ε' for each in options)}\n" for rule, options in rules.items())


def random_with_operators(rng):
    tokens = [f'"{letter}"' for letter in "abcdefg"]

    def item(symbol):
        if rng.random() < 0.15:
            symbol = (
                f"({symbol} {rng.choice(tokens)}{rng.choice(['', f' | {rng.choice(tokens[:2])}', f' | {symbol}'])})"
            )
        return symbol + rng.choice([*[""] * 8, "?", "*", "+", "~1..2"])

    rules = random_rules(rng, ["start", *rng.sample(["p", "_q", "r"], rng.randint(0, 2))], tokens, item)
    lines = [f"{'?' if rule == 'r' else ''}{rule}: {' | '.join(options)}\n" for rule, options in rules.items()]
    return "".join(lines) + '%ignore " "\n%ignore /{[^}]*}/\n'


MAKERS = {".bnf": random_plain, ".lark": random_with_operators}


def originals(rng, extension, count, k=1):
    """Without errors or useless rules, and not LL(k)."""
    while count:
        original = original_of(MAKERS[extension](rng), extension, k=k)
        analysis = original.analysis
        is_useful = not any(found.code in ("unproductive", "unused", "unreachable") for found in analysis.mistakes)
        if is_useful and not errors_among(analysis.mistakes) and analysis.top_down.conflicts("ll", k):
            count -= 1
            yield original


def checked(original, extension, target):
    """The analysis of the result, or None if there is none or it is the same text."""
    grammar = original.analysis.grammar
    try:
        text = original.rewritten(target).text
    except GrammarError:
        return None
    if text == grammar.sources[grammar.path]:
        return None
    after = analysis_of(text, extension)
    assert not errors_among(after.mistakes), text
    assert sentences(after.grammar, LENGTH) == sentences(grammar, LENGTH), grammar.sources[grammar.path] + text
    return after


def check_trees(rng, original):
    analysis, cover = original.analysis, Cover(original)
    bottom_up, flat = Language(blueprint_of(analysis, "lr")), analysis.top_down.grammar
    assert cover.language.engine == "ll"
    for _ in range(4):
        text = spell(rng, flat, random_sentence(rng, flat, 15))
        if analysis.grammar.notation.name == "lark":
            text = "{a} " + text.replace(" ", " {b} ", 2) + " {c}"
        document = cover.language.open(text)
        assert not document.errors
        assert cover.dump(document) == bottom_up.open(text).dump(), analysis.grammar.sources


def cover_counts(seed, extension, k, count):
    rng, counts = random.Random(seed), Counter()
    for original in originals(rng, extension, count, k):
        is_lr = not original.analysis.bottom_up.conflicts("lor", k)
        after = checked(original, extension, "ll")
        counts["covered" if after else "LR, declined" if is_lr else "not LR"] += 1
        assert not after or not after.top_down.conflicts("ll", k)
        if after and is_lr and k == 1:
            check_trees(rng, original)
    return counts


@pytest.mark.parametrize("extension", [".bnf", ".lark"])
@pytest.mark.parametrize("k", slow_but_first([1, 2]))
def test_a_cover_is_ll_and_keeps_the_language_and_the_trees(extension, k):
    counts = cover_counts(k, extension, k, 120)
    assert counts["covered"] >= 20, counts
    assert counts["LR, declined"] <= counts["covered"] // 5


def removal_count(seed, extension, count):
    rewritten = 0
    for original in originals(random.Random(seed), extension, count):
        flat = original.analysis.as_written
        after = checked(original, extension, "no-left-recursion")
        assert bool(after) == bool(left_recursive_productions(flat, SymbolSets(flat))), (
            original.analysis.grammar.sources
        )
        assert not after or not left_recursive_productions(after.as_written, SymbolSets(after.as_written))
        rewritten += bool(after)
    return rewritten


@pytest.mark.parametrize("extension", MAKERS)
def test_left_recursion_goes_and_the_language_stays(extension):
    assert removal_count(3, extension, 50) >= 25


def factoring_count(seed, extension, count):
    rewritten = 0
    for original in originals(random.Random(seed), extension, count):
        after = checked(original, extension, "left-factored")
        flat = (after or original.analysis).as_written
        for numbers in flat.alternatives:
            starts = [start for number in numbers for start in flat.productions[number].rhs[:1]]
            assert len(starts) == len(set(starts)), original.analysis.grammar.sources
        rewritten += bool(after)
    return rewritten


@pytest.mark.parametrize("extension", MAKERS)
def test_factored_alternatives_start_differently_and_the_language_stays(extension):
    assert factoring_count(4, extension, 50) >= 15
