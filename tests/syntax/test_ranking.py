"""Fixes in the order of the file's own habits."""

import dataclasses
import pickle
import random

import pytest

from grammar_engine import SyntaxProblem, load_language
from support import ROOT

HABITS = "".join(f"local item{n} = store:fetch(key, {n})\nprint(item{n}.name)\n" for n in range(8))


def mended(text, fix):
    return text[: fix.start] + fix.text + text[fix.end :]


@pytest.mark.parametrize(
    "typed",
    [
        "local last = :fetch(key, 9)",
        "local last = store:(key, 9)",
        "local last = store:fetch(key 9)",
        "local last = store:fetch key, 9)",
        "local last = store:fetch(key, 9))",
        "local last = store then fetch(key, 9)",
        "local last = store:fetch(key, 9]",
        "local last = store:fetch(key,, 9)",
        "local last = store:fetch(key 9,)",
        "locla last = store:fetch(key, 9)",
    ],
)
def test_the_first_fix_is_what_was_meant(typed):
    text = f"{HABITS}{typed}\nprint(last.name)\n"
    first = mended(text, load_language("lua").open(text).errors[0].fixes[0])
    assert "".join(first.split()).endswith("locallast=store:fetch(key,9)print(last.name)")


def test_a_missing_end_goes_where_the_indentation_shows():
    text = f"{HABITS}if key then\n  print(key)\nprint(1)\n"
    assert mended(text, load_language("lua").open(text).errors[0].fixes[0]).endswith("  print(key)\nend\nprint(1)\n")


@pytest.mark.parametrize(("name", "example"), [("lua", "queue.lua"), ("pascal", "primes.pas")])
def test_most_dropped_tokens_are_restored(name, example):
    language, text, rng = load_language(name), (ROOT / "examples" / example).read_text(), random.Random(0)
    for _ in range(3):
        for error in language.open(text).errors[:1]:
            text = mended(text, error.fixes[0])
    tokens = [node for node in language.open(text).root.walk() if node.kind == "token"]
    outcomes = []
    for token in rng.sample(tokens, 20):
        changed = f"{text[: token.start]} {text[token.end :]}"
        for error in language.open(changed).errors[:1]:
            outcomes.append(
                any("".join(mended(changed, fix).split()) == "".join(text.split()) for fix in error.fixes[:3])
            )
    assert outcomes.count(True) > len(outcomes) / 2


def test_an_error_keeps_its_fixes_through_an_edit_and_a_copy():
    text = f"{HABITS}local last = :fetch(key, 9)\n"
    document = load_language("lua").open(text)
    (error,), (untouched,) = document.errors, load_language("lua").open(text).errors
    document.edit(0, len(text), "")
    assert error == untouched and hash(error) == hash(untouched) and isinstance(error, SyntaxProblem)
    assert error.fixes == untouched.fixes and error.fixes[0].title == "Insert `store`"
    for copy in (pickle.loads(pickle.dumps(error)), dataclasses.replace(error)):
        assert (copy, copy.fixes) == (error, error.fixes)
