"""Fixes in the order of the file's own habits."""

import dataclasses
import json
import pickle
import random

import pytest

from grammar_engine import SyntaxProblem, language_from_text, load_language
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
        "last local = store:fetch(key, 9)",
    ],
)
def test_the_first_fix_is_what_was_meant(typed):
    text = f"{HABITS}{typed}\nprint(last.name)\n"
    first = mended(text, load_language("lua").open(text).errors[0].fixes[0])
    assert "".join(first.split()).endswith("locallast=store:fetch(key,9)print(last.name)")


@pytest.mark.parametrize("before", ["", HABITS])
@pytest.mark.parametrize(
    ("meant", "right", "typed"),
    [
        ("local function f(a)\n  print(a)\n  print(a)\nend\n", "function", "fucntion"),
        ("local g = function(a)\n  return a\nend\n", "function", "functon"),
        ("if (key) then print(1) end\n", "if", "fi"),
        ("local function f() end\n", "local function", "localfunction"),
        ("local a = 1\nif a then print(a) end\n", "a then", "athen"),
    ],
)
def test_a_mistyped_keyword_is_mended_however_late_the_parser_stumbles(before, meant, right, typed):
    text = before + meant.replace(right, typed)
    assert mended(text, load_language("lua").open(text).errors[0].fixes[0]) == before + meant


def test_a_keyword_gets_its_space_back_in_any_case_that_the_language_allows():
    text = "program p; var x: integer; BEGIN IFx = 1 THEN x := 2 END."
    assert mended(text, load_language("pascal").open(text).errors[0].fixes[0]) == text.replace("IFx", "IF x")
    assert "IF x" not in load_language("lua").open("x = 1 IFx == 1 then end").errors[0].message


@pytest.mark.parametrize("value", [".5", "-.5e3", "007", "1.", "+1"])
def test_a_number_keeps_its_value(value):
    text = f'{{"a": {value}, "b": 2}}'
    (error,) = load_language("json").open(text).errors
    assert json.loads(mended(text, error.fixes[0])) == {"a": float(value), "b": 2}


@pytest.mark.parametrize("value", ["a\tb", 'say "hi" now', '"one" and "two"'])
def test_a_string_keeps_its_text(value):
    text = f'{{"a": "{value}", "b": "c"}}'
    (error,) = load_language("json").open(text).errors
    assert json.loads(mended(text, error.fixes[0])) == {"a": value, "b": "c"}


def test_nothing_is_inserted_above_the_comments_that_start_a_file():
    header = "#!/usr/bin/env lua\n-- A remark\n"
    text = f"{header}last\n{HABITS}"
    fixes = load_language("lua").open(text).errors[0].fixes
    assert len(fixes) > 1 and all(mended(text, fix).startswith(header) for fix in fixes)


@pytest.mark.parametrize("pattern", [r'/"[^"\n]*"/', r'/".*?"/'])
def test_fixes_leave_a_crlf_whole(pattern):
    language = language_from_text(f'start: ("say" STRING ";")*\nSTRING: {pattern}\n%ignore /\\s+/\n')
    with_lf, with_crlf = (
        [mended(text, fix) for fix in language.open(text).errors[0].fixes]
        for text in (f'say "hi;{line_break}say "b";{line_break}' for line_break in ("\n", "\r\n"))
    )
    assert with_lf[0] == 'say "hi";\nsay "b";\n'
    assert with_crlf == [text.replace("\n", "\r\n") for text in with_lf]


@pytest.mark.parametrize(
    ("rules", "lines"),
    [
        ('start: ("say" STRING ";")*\nSTRING: /"[^"\\n]*"/\n%ignore /\\s+/', 'say "a";\nsay "b"\n;\n'),
        ('start: (/[a-z]+/ "=" /:[^\\n]*/ ";" | "end")*\n%ignore /\\s+/', "a = : x y\n;\nend\n"),
        ('start: (/[a-z]+/ "=" /"[^"\\n]*"/ /(\\r?\\n)+/)*\n%ignore " "', 'a = "x"\n'),
    ],
)
def test_ranked_fixes_mend_crlf_text_as_they_do_lf_text(rules, lines):
    language, valid, rng = language_from_text(f"{rules}\n"), lines * 12, random.Random(0)

    def outcomes(text):
        return [mended(text, fix) for error in language.open(text).errors for fix in error.fixes]

    compared = 0
    for _ in range(80):
        place = rng.randrange(len(valid))
        text = valid[:place] + rng.choice([valid[place + 1 :], rng.choice('";=:\n') + valid[place:]])
        expected = [each.replace("\n", "\r\n") for each in outcomes(text)]
        assert outcomes(text.replace("\n", "\r\n")) == expected
        compared += len(expected)
    assert compared > 40


@pytest.mark.parametrize("lines", [1, 14])
def test_a_cr_that_is_the_mistake_is_deleted(lines):
    language = language_from_text('start: (NAME "=" NAME "\\n" | "!" "\\r")*\nNAME: /[a-z]+/\n%ignore " "\n')
    before = "a = b\n" * lines
    text = f"{before}a = b\r\n"
    assert [mended(text, fix) for fix in language.open(text).errors[0].fixes] == [f"{before}a = b\n"]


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
