"""One mistake is one error, in the language's words, with a repair."""

import pytest

from grammar_engine import load_language
from parsewright.sources import source_diagnostics
from support import LUA_SAMPLE


def mended(text, fix):
    return text[: fix.start] + fix.text + text[fix.end :]


@pytest.mark.parametrize(
    ("name", "text", "message", "repaired"),
    [
        ("lua", "x = {1, 2)\ny = 1", "missing `}` to close `{` on line 1, found `)`", "x = {1, 2 }\ny = 1"),
        ("lua", "if x then f(a, g(b\nend", "missing `)` to close `(` on line 1", "if x then f(a, g(b))\nend"),
        ("lua", "x = = 1", "expected an expression, found `=`", "x =  1"),
        ("lua", "x = 1 +\nreturn 1", "expected an expression, found `return`", "x = 1 + ‹expression›\nreturn 1"),
        ("lua", "whiel x < 1 do\n f()\nend", "did you mean `while`?", "while x < 1 do\n f()\nend"),
        ("lua", "if x then f(1,", "incomplete: expected an expression", "if x then f(1, ‹expression›) end"),
        ("pascal", "program p; begin x := 1\n goto 1 end.", "expected `;`", "program p; begin x := 1;\n goto 1 end."),
        ("json", '{"a": [1, 2}', "missing `]` to close `[` on line 1", '{"a": [1, 2] }'),
        ("lua", 'print("hi)', "no closing quote", 'print("hi")'),
        ("lua", "f(a b)", "found `b`", "f(a, b)"),
        ("lua", "if x = 1 then end", "found `=`", "if x == 1 then end"),
        ("lua", "if x then\n  y() -- c\n", "incomplete: missing `end`", "if x then\n  y() -- c\nend\n"),
        ("lua", "x = 1\nfoo", "incomplete: expected", "x = 1\nfoo ‹arguments›"),
        ("json", "{'a': 1}", "expected a string", '{"a": 1}'),
        ("json", "[tru]", "did you mean `true`?", "[true]"),
    ],
)
def test_messages_and_fixes(name, text, message, repaired):
    (problem,) = load_language(name).open(text).errors
    assert message in problem.message
    assert problem.is_incomplete == message.startswith("incomplete")
    assert mended(text, problem.fixes[0]) == repaired


def test_indentation_picks_the_opener_and_the_place_of_its_closer():
    closer = "    end\n"
    text = (
        f"function f()\n  while a do\n    if b then\n      g()\n    else\n      h()\n{closer}    i()\n  end\nend\nf()\n"
    )
    broken = text.replace(closer, "")
    (problem,) = load_language("lua").open(broken).errors
    assert problem.message == "incomplete: missing `end` to close `if` on line 3"
    assert [broken[note.start : note.end] for note in problem.related] == ["if"]
    assert mended(broken, problem.fixes[0]) == text


def test_a_block_closed_with_the_wrong_bracket_is_still_a_block():
    lines = load_language("lua").open("x = {1, 2)\ny = 1").dump().splitlines()
    assert [line.split()[0] for line in lines if "assignment" in line or "table" in line] == [
        "assignment",
        "table",
        "assignment",
    ]


def test_a_comment_that_never_ends_is_one_error():
    (problem,) = load_language("lua").open("a = 1\n--[[ some\nplain words, then\nmore of them\n").errors
    assert (problem.start, problem.message) == (6, "`--[[ some` starts a comment or string that never ends")


def test_what_only_follows_from_an_earlier_mistake_is_not_reported():
    body = "  f(1)\n" * 400
    lines = lambda text: [text.count("\n", 0, each.start) for each in load_language("lua").open(text).errors]  # noqa: E731
    assert lines(f"x > 1 then\n{body}else\n{body}end\n") == [0]
    assert lines(f"x > 1 then\n{body}else\n  y = = 2\n{body}end\n") == [0, 402]
    assert lines(f"x = = 1\n{body}do\n{body}") == [0, 801]


def test_a_surplus_closer_counts_once_indentation_shows_that_the_last_repair_was_right():
    language = load_language("lua")
    assert len(language.open("do\n  x = = 1\n  f()\nend end\n").errors) == 2
    assert len(language.open("do\n  local f(a)\n    g()\n  end\n  h()\nend\n").errors) == 1
    assert len(language.open("local f(a)\ng()\nh()\nend\n").errors) == 1


def test_a_file_full_of_errors_shows_the_first_ones_and_says_so():
    document = load_language("json").open("[" + "{a: 1}," * 1100 + "1]")
    codes = [found.code for found in source_diagnostics("a.json", document)]
    assert (len(document.errors), codes) == (1100, ["syntax"] * 1000 + ["limit"])


def test_an_edit_elsewhere_does_not_run_the_substring_parser_again():
    document = load_language("lua").open("x > 1 then\n" + "  f()\n" * 40 + "end\n" + LUA_SAMPLE.partition("\n")[2])
    errors, verdicts = document.errors, dict(document.fragments._verdicts)
    document.edit(len(document.text), len(document.text), " f()")
    assert (document.errors, document.fragments._verdicts) == (errors, verdicts)
    assert verdicts


def test_an_unfinished_line_does_not_turn_the_rest_into_a_table():
    rest = 'local comm = require "comm"\n' * 100
    document = load_language("lua").open(f"local function f() if a then return b * (c{rest}")
    assert document.dump().count("MISSING") < 6


def test_a_short_list_of_expected_tokens_is_whole_whatever_they_are_called(tmp_path):
    path = tmp_path / "pages.lark"
    path.write_text('start: "(" item "." "." ")"\nitem: DASH | READ_MORE\nDASH: /-+/\nREAD_MORE: /[+]+/\n')
    (problem,) = load_language(str(path)).open("(..)").errors
    assert problem.message == "expected a dash or a read more, found `.`"


def test_the_fix_for_an_empty_text_names_what_to_write():
    assert [fix.title for fix in load_language("json").open("").errors[0].fixes] == ["Insert a value"]
