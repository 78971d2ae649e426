"""`parse --profile` and `parse --trace` with an ANTLR grammar."""

import pytest

from parsewright.cli import main

GRAMMAR = "grammar G;\ns : line* EOF ;\nline : ID+ '!' | ID+ '?' ;\nID : [a-z]+ ; WS : [ \\n] -> skip ;"


@pytest.fixture
def parse(tmp_path, monkeypatch, capsys):
    def parse(text, *options):
        monkeypatch.chdir(tmp_path)
        (tmp_path / "G.g4").write_text(GRAMMAR)
        (tmp_path / "a.txt").write_text(text)
        main(["parse", "a.txt", "--grammar", "G.g4", *options])
        return capsys.readouterr().out.splitlines()

    return parse


def test_the_profile_says_which_choice_looked_how_far_and_where(parse):
    assert parse("a !\n  b c d ?", "--profile")[2].split() == [
        "line",
        "its",
        "alternatives",
        "G.g4:3",
        "2",
        "6",
        "4",
        "2:3",
    ]
    assert parse("", "--profile") == ["The next token made every choice."]


def test_the_trace_takes_the_productions_that_the_parser_took(parse):
    actions = [line.split("  ")[-1].strip() for line in parse("a ?", "--trace")[2:]]
    assert any(each.startswith("line") and "?" in each for each in actions)
    assert actions[-1] == "accept"
    assert parse("a ? ?", "--trace")[-1].endswith("error")
