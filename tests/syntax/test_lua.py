"""The bundled Lua gives the verdicts of `luac`."""

import random
import re

import pytest

from grammar_engine import load_language
from parsewright.cli import main
from support import LUA_SAMPLE, corpus_entries, corpus_files, run_tool

TOKEN = re.compile(r"""--.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\w+|\.\.\.?|[=~<>]=|\S""")
TYPOS = ["", *'(){}[],;=.:+-#<"1x', "end", "then", "do", "if", "local", "function", "..", "[[", "--[[", "return"]
# What luac checks beyond the grammar.
NOT_SYNTAX = re.compile("no visible label|outside a (loop|vararg)|already defined|jumps into|attribute|const variable")


def luac_verdict(text):
    """None if the complaint is not about syntax."""
    result = run_tool("luac5.4", "-p", "-", input=text)
    return None if NOT_SYNTAX.search(result.stderr) else result.returncode == 0


def with_typo(rng, text):
    token = rng.choice(list(TOKEN.finditer(text)))
    return text[: token.start()] + rng.choice(TYPOS) + rng.choice(["", "", f" {token[0]}"]) + text[token.end() :]


@pytest.mark.parametrize("entry", corpus_entries("lua-"))
@pytest.mark.slow
def test_real_files_and_typos_in_them(entry):
    rng, language = random.Random(0), load_language("lua")
    paths = sorted(corpus_files(entry), key=lambda path: path.stat().st_size)
    assert main(["check", *map(str, paths[: len(paths) // 2])]) == 0
    for path in rng.choices(paths[: len(paths) // 3], k=40):
        text = with_typo(rng, path.read_text(errors="replace"))
        assert luac_verdict(text) in (None, not language.open(text).errors), text


def test_typos_in_our_sample():
    rng, language = random.Random(0), load_language("lua")
    assert language.engine == "lr"
    verdicts = []
    for text in [LUA_SAMPLE, *(with_typo(rng, LUA_SAMPLE) for _ in range(200))]:
        verdicts.append(luac_verdict(text))
        assert verdicts[-1] in (None, not language.open(text).errors), text
    assert verdicts.count(True) > 10 < verdicts.count(False)


STRINGS = [
    r"\255",
    r"\256",
    r"\0011",
    r"\25x",
    r"\9",
    r"\x4",
    r"\xFf",
    r"\q",
    r"\u{7FFFFFFF}",
    r"\u{80000000}",
    r"\u{}",
]
STRINGS += ["\\z \n x", "\\\n", "\\\r\n", "\n", r"\1\2", r"\1\n", r"\26", r"\260"]
NUMBERS = ["3x", "1..2", "1 ..2", "0x", "0x.8p1", "0xep+1", "1e+", "1.e2", ".5", "5.", "0x1p", "1_", "1e1e1", "0xe+1"]
OTHERS = ["#!x\nx=1", "x=1\n#!x", "--[=[ ]] \nx", "--[= x\n", "x=[==[]=]]==]", "x=[=", "f\n(g)()", "(f)", "a.b:c=1"]
OTHERS += ["local x<const> =1", "x=1 goto=2", "return;;", "x={,}", "x={1;2,}", "f'a'{}[[b]]", "x=- -~#1^-2", "é=1"]


@pytest.mark.parametrize(
    "text", [*(f'x = "{each}"' for each in STRINGS), *(f"x = {each}" for each in NUMBERS), *OTHERS]
)
def test_corners(text):
    assert luac_verdict(text) == (not load_language("lua").open(text).errors)
