"""Top-down parsing with full backup."""

import itertools
import random
import re

import pytest

from grammar_engine.course import backtracking
from grammar_engine.course.backtracking import backtrack_trace
from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from grammar_engine.tables.ll.table import left_recursive_productions
from parsewright.cli import main
from support.commands import write
from support.random_grammars import random_analyses, random_bnf, sentences_up_to

COURSE = "S → aAd | aB\nA → b | c\nB → ccd | ddc\n"


@pytest.fixture
def trace(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(grammar, text):
        write({"g.bnf": grammar, "text": text})
        status = main(["parse", "text", "--grammar", "g.bnf", "--method", "backtrack", "--trace"])
        output = capsys.readouterr()
        return status, [re.split(r"\s{2,}", line)[-1] for line in output.out.splitlines()[2:]], output.err

    return run


def test_both_alternatives_of_a_are_tried_before_b(trace):
    actions = [
        *("expand S → a A d", "match a"),
        *("expand A → b", "b does not match: back up, undo A → b"),
        *("expand A → c", "match c", "d does not match: back up, undo A → c"),
        "A has no alternative left: back up, undo S → a A d",
        *("expand S → a B", "match a", "expand B → c c d", "match c", "match c", "match d", "accept"),
    ]
    assert trace(COURSE, "a c c d") == (0, actions, "")


def test_a_wrong_text_uses_up_all_alternatives(trace):
    status, actions, _ = trace(COURSE, "a c d d")
    assert (status, actions[-1]) == (1, "error: S has no alternative left")


def test_left_recursion_is_refused_with_the_remedy(trace):
    status, actions, message = trace("S -> N S a | b\nN -> n | ε", "b a")
    assert (status, actions) == (2, []) and "`S`" in message and "--to no-left-recursion" in message


def test_the_step_limit(trace, monkeypatch):
    monkeypatch.setattr(backtracking, "MAX_STEPS", 200)
    status, actions, message = trace("S -> a S b | a S c | ε", "a " * 20 + "c " * 20)
    assert (status, len(actions)) == (2, 200) and "limit of 200 steps" in message


def test_it_accepts_exactly_the_sentences():
    def can_run(analysis):
        return not left_recursive_productions(analysis.top_down.grammar, analysis.top_down.sets)

    for analysis in random_analyses(random.Random(3), 4, lambda rng: random_bnf(rng, "ab"), ".bnf", can_run):
        flat, language = analysis.top_down.grammar, Language(blueprint_of(analysis))
        sentences = {" ".join(map(flat.name, each)) for each in sentences_up_to(flat, 3)}
        for text in (" ".join(each) for length in range(4) for each in itertools.product("ab", repeat=length)):
            *_, last = backtrack_trace(language.open(text), flat)
            assert (last.action == "accept") == (text in sentences)
