"""The hint for a stretch of a source file that has two trees."""

import pytest

from parsewright.cli import main
from parsewright.sources import MAX_AMBIGUITIES
from support.commands import checked, write

EARLEY = "// parsewright: parser=earley\n"
SUMS = 'start: (sum ";")*\nsum: sum "+" sum | "(" sum ")" | NUM\nNUM: /[0-9]+/\n%ignore " "\n'


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def hints(capsys, grammar, text, *options, name="g.lark"):
    status, found = checked(capsys, {name: grammar, "a.txt": text}, "a.txt", "--grammar", name, *options)
    assert status == 0
    return found


@pytest.mark.parametrize(
    ("name", "grammar", "text", "chosen", "other"),
    [
        ("g.lark", EARLEY + SUMS, "1 + 2 + 3;", "(1 + 2) + 3", "1 + (2 + 3)"),
        ("g.lark", EARLEY + SUMS, "(1) + 2 + 3;", "⟨(1) + 2⟩ + 3", "⟨(1)⟩ + ⟨2 + 3⟩"),
        ("g.lark", EARLEY + 'start: a | b\na: "x" "y"\nb.2: "x" "y"', "xy", "[b: xy]", "[a: xy]"),
        ("g.lark", EARLEY + "start: A | B\nA: /[ab]/\nB: /[bc]/", "b", "[A: b]", "[B: b]"),
        ("g.lark", EARLEY + 'start: a b\na: "x"?\nb: "x"?', "x", "[a: x] [b:]", "[a:] [b: x]"),
        ("g.bnf", "S -> if S | if S else S | x", "if if x else x", "if (if x else x)", "if (if x) else x"),
        ("g.y", "%glr-parser\n%%\ns: a %dprec 1 | b %dprec 2; a: 'x'; b: 'x';", "x", "[b: x]", "[a: x]"),
    ],
)
def test_both_trees_are_shown(name, grammar, text, chosen, other, capsys):
    (found,) = hints(capsys, grammar, text, "--show-ambiguities", name=name)
    assert found["message"].endswith(f"has two trees: it is read as `{chosen}`, and could be `{other}`")


def test_the_hint_is_at_its_stretch_and_only_if_asked_for(capsys):
    text = "1 + 2; 3 + 4 + 5; 6;"
    assert hints(capsys, EARLEY + SUMS, text) == []
    (found,) = hints(capsys, "// parsewright: parser=earley show_ambiguities=true\n" + SUMS, text)
    assert (found["severity"], found["code"]) == ("hint", "ambiguous")
    assert text[found["column"] - 1 : found["end_column"] - 1] == "3 + 4 + 5"


def test_each_item_of_a_list_has_its_own_hint(capsys):
    found = hints(capsys, 'start: (a | b | "y")*\na: "x"\nb: "x"', "yxyxy", "--show-ambiguities")
    assert [(each["column"], each["end_column"]) for each in found] == [(2, 3), (4, 5)]


def test_parse_has_the_option_too(capsys):
    write({"g.lark": EARLEY + SUMS, "a.txt": "1+2+3;"})
    assert main(["parse", "a.txt", "--grammar", "g.lark", "--show-ambiguities"]) == 0
    assert "`(1+2) + 3`" in capsys.readouterr().err


def test_long_stretches_and_many_hints_are_cut_short(capsys):
    found = hints(capsys, EARLEY + SUMS, f"{'9' * 500}+1+2;" * (MAX_AMBIGUITIES + 5), "--show-ambiguities")
    assert [each["code"] for each in found] == ["ambiguous"] * MAX_AMBIGUITIES + ["limit"]
    assert len(found[0]["message"]) < 200


def test_a_parser_that_sees_only_one_tree_says_so(capsys):
    (found,) = hints(capsys, SUMS, "1+2+3;", "--show-ambiguities")
    assert found["severity"] == "information"
    assert hints(capsys, 'start: "x"', "x", "--show-ambiguities") == []


def test_the_setting_takes_only_true_or_false(capsys):
    _, (found,) = checked(capsys, {"g.lark": '// parsewright: show_ambiguities=yes\nstart: "x"'})
    assert found["message"] == "`show_ambiguities` must be `true` or `false`"
