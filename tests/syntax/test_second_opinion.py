"""A text that LALR refuses and Earley would take gets an error that says so."""

import random

import pytest

from grammar_engine import load_language, loading
from grammar_engine.syntax.errors import second_opinion
from support import analysis_of
from support.commands import checked

LIST = 'start: list "," "z"\nlist: "a" | "a" "," list\n'
KEYWORD = 'start: "at" NUM | NAME\nNUM: /[0-9]+/\nNAME: /[a-z]+/\n'
STATEMENTS = 'start: (stat ";")*\nstat: "at" NUM | NAME | STRING\nNUM: /[0-9]+/\nNAME: /[a-z]+/\nSTRING: /"[^"]*"/\n'


def language_of(text, **settings):
    return loading.language_of(analysis_of(text, **settings))


def is_advised(document):
    errors = document.errors
    assert ["Earley" in each.message for each in errors] == [each.is_valid_for_earley for each in errors]
    assert not any(each.is_valid_for_earley for each in errors[1:])
    return bool(errors) and errors[0].is_valid_for_earley


@pytest.mark.parametrize(("grammar", "text", "wrong"), [(LIST, "a,z", "a,z,"), (KEYWORD, "at", "at?")])
def test_only_a_text_that_earley_takes_gets_the_advice(grammar, text, wrong, tmp_path):
    (tmp_path / "g.lark").write_text(grammar)
    assert is_advised(load_language(tmp_path / "g.lark").open(text))
    assert not is_advised(language_of(grammar).open(wrong))
    assert not language_of(grammar, parser="earley").open(text).errors
    refused = language_of(grammar, parser="lalr").open(text)
    assert refused.errors
    assert not is_advised(refused)


def test_the_command_gives_the_advice(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    status, (found,) = checked(capsys, {"g.lark": KEYWORD, "a.txt": "at"}, "a.txt", "--grammar", "g.lark")
    assert status == 1
    assert found["message"].endswith('set `parser = "earley"`')


def test_earley_is_built_once_and_not_for_valid_text(monkeypatch):
    built, build = [], loading._earley_language
    monkeypatch.setattr(loading, "_earley_language", lambda *arguments: built.append(1) or build(*arguments))
    language = language_of(KEYWORD)
    assert (language.open("at1").errors, built) == ([], [])
    assert is_advised(language.open("at"))
    assert is_advised(language.open("at"))
    assert built == [1]


@pytest.mark.slow
def test_an_edited_text_gets_the_verdict_of_a_fresh_earley_parse(monkeypatch):
    """Its strides are so short that they cut strings, and some searches are given up halfway."""
    monkeypatch.setattr(second_opinion, "_FIRST_STRIDE", 3)
    rng, language, earley = random.Random(0), language_of(STATEMENTS), language_of(STATEMENTS, parser="earley")
    parts = ["at;", "at1;", "x;", '"a long string; at";', "?;", "1;"]
    verdicts = []
    for _ in range(30):
        pieces = rng.choices(parts[:4], k=12)
        document = language.open("".join(pieces))
        for _ in range(15):
            first = rng.randrange(len(pieces) + 1)
            last, new = first + rng.randrange(4), rng.choices(parts, [4, 4, 4, 4, 1, 1], k=rng.randrange(4))
            document.edit(len("".join(pieces[:first])), len("".join(pieces[:last])), "".join(new))
            pieces[first:last] = new
            if rng.random() < 0.4 and document.needs_second_opinion:
                steps = document.second_opinion_steps(language.earley(), 2)
                for _ in range(rng.randrange(6)):
                    next(steps, None)
            elif document.errors:
                verdicts.append(is_advised(document))
                assert verdicts[-1] == (not earley.open(document.text).errors), document.text
    assert min(verdicts.count(True), verdicts.count(False)) > 30


@pytest.mark.slow
def test_neither_the_text_after_an_error_nor_that_before_an_edit_is_parsed_again(monkeypatch):
    monkeypatch.setattr(second_opinion, "_FIRST_STRIDE", 12_000)
    language = language_of(STATEMENTS)
    assert language.open("?").errors

    def read(count):
        document = language.open("x;" * 500 + "1;" + "at1;" * count)
        assert not is_advised(document)
        parser = document._second_opinion._parser
        document.edit(1000, 1001, "2")
        assert not is_advised(document)
        assert parser is document._second_opinion._parser
        return parser.text.length, parser.work.nodes_created

    (length, nodes), (more, _) = read(5_000), read(10_000)
    assert length == more < 20_000
    assert nodes < 100
