"""A mistake that damages the structure of a file costs little, and hides no mistake after it."""

import random
import re

import pytest

from grammar_engine import load_language
from support import corpus_entry, corpus_files, language_of, slow_but_first
from support.editing_checks import check_random_edits

FUNCTION = "function f(a)\n  return a\nend\n"
ROUTINE = "procedure b;\nvar i: integer;\nbegin\n  i := 1\nend;\n"
RECORD = '{"a": 1, "b": [' + "1, " * 40 + "2]},\n"
SECTIONS = 'start: "head" item* "foot"\nitem: NAME "=" NAME ";"\nNAME: /[a-e]+/\n%ignore /\\s+/'
# A language, a text's start with its damage marked as «removed→typed», the item that follows many times, and the end.
DAMAGES = {
    "broken keyword": ("lua", "«f→»" + FUNCTION[1:], FUNCTION, ""),
    "opener commented out": ("lua", "«→-- »" + FUNCTION, FUNCTION, ""),
    "return at the top": ("lua", "«→return 1\n»", "x = f(1)\n", ""),
    "return in a block": ("lua", "do\n«→  return\n»", "  local x = f(1)\n", "end\n"),
    "stray quote": ("lua", '«→"»' + FUNCTION, FUNCTION, ""),
    "early end": ("pascal", "program p;\n«→begin end.\n»", ROUTINE, "begin end."),
    "heading in a comment": ("pascal", "program p;\n«→{»procedure a; { b }\nbegin end;\n", ROUTINE, "begin end."),
    "heading in a string": ("pascal", "program p;\n«→'»procedure a;\nbegin end;\n", ROUTINE, "begin end."),
    "outer bracket lost": ("json", "«[→»\n", RECORD, "1]"),
    "inner bracket lost": ("json", '{"k": «[→»\n', RECORD, "1]}"),
    "early footer, LL": ("ll", "head «→foot »", "a = b;\n", "foot"),
    "early footer, LR": ("lr", "head «→foot »", "a = b;\n", "foot"),
}


def language_named(name):
    return language_of(SECTIONS, engine=name) if name in ("ll", "lr") else load_language(name)


def damaged(name, head, item, tail, count):
    before, removed, typed, after = re.split("[«→»]", head)
    document = language_named(name).open(before + removed + after + item * count + tail)
    assert not document.errors
    opening = document.work.steps
    document.edit(len(before), len(before) + len(removed), typed)
    return document, opening


def lines_of_errors(name, text):
    return [text.count("\n", 0, error.start) + 1 for error in load_language(name).open(text).errors]


@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.slow
def test_the_steps_for_one_mistake_do_not_grow_with_the_text_after_it(damage):
    name, head, item, tail = DAMAGES[damage]
    count = 3000 // len(re.findall(r"\w+|\S", item))
    reads = []
    for size in (count, 4 * count):
        document, opening = damaged(name, head, item, tail, size)
        assert len(document.errors) == 1
        assert document.work.steps < 10 * opening
        reads.append(document.parser.recovery.probe.reads)
    assert reads[0] == reads[1]


@pytest.mark.parametrize("damage", slow_but_first(DAMAGES))
def test_edited_equals_fresh_after_a_restart(damage):
    document, _ = damaged(*DAMAGES[damage], 6)
    pieces = [" end ", ";", "]", "{", ",", " return ", " foot ", " a "]
    check_random_edits(random.Random(damage), document.language, document.text, pieces, 8)


@pytest.mark.parametrize("count", [1, 50])
def test_a_mistake_after_a_return_at_the_top_is_reported(count):
    valid = "x = 1\n" * count
    assert lines_of_errors("lua", f"return 1\n{valid}y = = 2\n{valid}") == [2, count + 2]


@pytest.mark.parametrize("count", [10, 40, 1000])
def test_a_stray_closer_is_not_taken_for_a_missing_one(count):
    text = "hook(function(e)\n  ) local a = 1\n" + "  g(a)\n" * count + "  return a\nend)\n"
    (error,) = load_language("lua").open(text).errors
    assert (text[error.start : error.end + 6], error.fixes[0].title) == (") local", "Delete `)`")


def test_stray_closers_all_over_real_lua_are_each_reported():
    lines = max((path.read_text() for path in corpus_files(corpus_entry("lua-penlight"))), key=len).split("\n")
    statements = [number for number, line in enumerate(lines) if re.match(r"\s+(local|if|return|end)\b", line)]
    chosen = sorted(random.Random(0).sample(statements, 30))
    for number in chosen:
        lines[number] = re.sub(r"(?=\S)", ") ", lines[number], count=1)
    assert lines_of_errors("lua", "\n".join(lines)) == [number + 1 for number in chosen]


@pytest.mark.parametrize(("name", "head", "opener"), [("json", "", "["), ("lua", "x = ", "{")])
def test_brackets_that_are_never_closed_cost_a_few_steps_and_contexts_each(name, head, opener):
    document = load_language(name).open(head + opener * 5000)
    assert [error.is_incomplete for error in document.errors] == [True]
    assert document.work.steps < 4 * 5000
    assert len(document.parser.contexts.parents) < 4 * 5000
