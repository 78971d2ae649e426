"""The extension's tests run exported grammars on VS Code's own engine."""

import json
import re

import pytest

from grammar_engine.export.textmate import textmate_grammar
from parsewright.cli import main
from support import language_of

SPACES = "\n%ignore /\\s+/"


def test_the_command_writes_a_grammar(tmp_path, capsys):
    assert main(["export", "lua", "--to", "textmate", "-o", str(tmp_path / "lua.json")]) == 0
    grammar = json.loads((tmp_path / "lua.json").read_text())
    assert grammar["scopeName"] == "source.lua"
    assert "lua" in grammar["fileTypes"]
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        ("start: A\nA: /(a)?(?(1)b|c)/", "A is left out, as it has a conditional group"),
        ('start: "<" TEXT ">" "a"\nTEXT: /[^<>]+/', "TEXT is left out, as only the parser knows"),
        ('start: "/" REGEX\nREGEX: /\\/[^\\/]*\\//', "REGEX is coloured only where it stays on one line"),
        ('start: "\\"" "a"* "\\""', "so its end is a guess"),
    ],
)
def test_what_cannot_be_expressed_is_said(rules, warning, tmp_path, capsys):
    (tmp_path / "it.lark").write_text(f"// parsewright: parser=lalr\n{rules}{SPACES}")
    assert main(["export", str(tmp_path / "it.lark"), "--to", "textmate"]) == 0
    output = capsys.readouterr()
    assert warning in output.err
    assert json.loads(output.out)["name"] == "it"


def test_no_rule_matches_nothing():
    exported = textmate_grammar(language_of("grammar main; s: N; N: '-'? [0-9]* ('.' [0-9]+)?;", ".g4"), "My Language")
    patterns = [rule["match"] for rule in exported.grammar["repository"]["mode-0"]["patterns"]]
    assert exported.grammar["scopeName"] == "source.my-language"
    assert not any(re.fullmatch(each, "") for each in patterns)
    assert all(any(re.fullmatch(each, text) for each in patterns) for text in ("-", "12.5", ".5"))
