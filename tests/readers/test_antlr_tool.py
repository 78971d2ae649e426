"""Verdicts, tokens and trees against those of ANTLR's own interpreter."""

import os
import random
import shutil

import pytest

from grammar_engine import load_language
from support import corpus_entry, corpus_files, lacking
from support.antlr import Judge, our_tree
from support.grammars_v4 import compare_folder, folders
from support.random_antlr import LETTERS, random_languages, random_text

OPERATORS = """grammar G;
s : e EOF ;
e : e '[' e ']' | e '!' | <assoc=right> e '^' e | '-' e | e ('*' | '/') e | e op e | 'not' e | e '&' e
  | <assoc=right> e '?' e ':' e | e '@' | 'if' e 'then' e ('else' e)? | '(' e ')' | '<' t '>' | ID ;
t : t '*' t | <assoc=right> t '%' t | t '+' t | first | second | ID '.' | dotted '.' | called '!' | ID '!' ;
second : ID ; first : ID ; dotted : ID ; called : ID ;
op : '+' | '-' ;
ID : [a-z]+ ; WS : ' ' -> skip ;"""
LEXER = r"""lexer grammar L;
IF : 'ab' ; ID : [ab]+ ; STRING : SHORT | LONG ; fragment SHORT : '"' ~["<]* '"' ;
fragment LONG : '""' '"' .*? '""' '"' ;
NESTED : '(' (NESTED | ~[()])* ')' ; COMMENT : '/*' (COMMENT | .)*? '*/' -> channel(HIDDEN) ;
LINE : '#' ~';'* (';' | EOF) ; OPEN : '<' -> pushMode(TAG) ; TICK : '`' -> more, mode(RAW) ;
WS : ' ' -> skip ; ANY : . ;
mode TAG; CLOSE : '>' -> popMode ; NAME : [ab] -> type(ID) ; INNER : '<' -> skip, pushMode(TAG) ; REST : . ;
mode RAW; TEXT : '`' -> mode(DEFAULT_MODE) ; PIECE : ~'`' -> more ;"""


def operations(chance, depth=4):
    forms = ["_ [ _ ]", "_ !", "_ ^ _", "- _", "_ * _", "_ / _", "_ + _", "_ - _", "not _", "_ & _", "_ ? _ : _", "_ @"]
    forms += ["if _ then _", "if _ then _ else _", "( _ )", "< a * b + c . % d % e ! >"]
    form = chance.choice(forms) if depth and chance.random() < 0.8 else "x"
    return " ".join(operations(chance, depth - 1) if word == "_" else word for word in form.split())


@pytest.fixture(scope="module")
def judge():
    jar = os.environ.get("PARSEWRIGHT_ANTLR", "")
    if not os.path.exists(jar) or not shutil.which("javac"):
        lacking("needs a JDK, and ANTLR's complete jar at PARSEWRIGHT_ANTLR")
    with Judge(jar) as judge:
        yield judge


def outcome(language, text):
    document = language.open(text)
    return "error" if next(document.each_error(), None) else our_tree(document)


def compare(judge, grammar, start, texts, lexer=None, engines=(None, "lr")):
    assert judge.load(grammar, start, lexer)
    theirs = [answer.tree if answer.verdict == "valid" else "error" for answer in map(judge.answer, texts)]
    assert sum(tree != "error" for tree in theirs) / len(texts) > 0.1
    for engine in engines:
        language = load_language(grammar, start, engine)
        assert [(text, outcome(language, text)) for text in texts] == list(zip(texts, theirs, strict=True))


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))])
def test_random_grammars_give_the_verdicts_and_trees_of_antlr(judge, tmp_path, seed):
    rng, path, compared = random.Random(seed), tmp_path / "main.g4", 0
    for language, analysis in random_languages(rng, 15):
        path.write_text(source := analysis.grammar.sources[analysis.grammar.path])
        if not judge.load(path, "s"):
            continue
        texts = [random_text(rng, language, rng.choice([5, 20])) for _ in range(12)]
        for text in texts + [text.replace(rng.choice(LETTERS), rng.choice(LETTERS), 1) for text in texts[:6]]:
            answer = judge.answer(text)
            assert outcome(language, text) == (answer.tree if answer.verdict == "valid" else "error"), (source, text)
            compared += 1
    assert compared > 100


def test_operators_group_as_in_antlr(judge, tmp_path):
    chance = random.Random(0)
    texts = [operations(chance) for _ in range(200)]
    texts += [" ".join(word for word in text.split() if chance.random() < 0.9) for text in texts[:60]]
    (tmp_path / "G.g4").write_text(OPERATORS)
    compare(judge, tmp_path / "G.g4", "s", texts)


def test_tokens_are_those_of_antlr(judge, tmp_path):
    chance = random.Random(0)
    pieces = ["a", "b", '"', '"""', "(", ")", "/*", "*/", "#", ";", "<", ">", "`a b`", " "]
    texts = ["".join(chance.choices(pieces, k=chance.randint(1, 10))) for _ in range(1000)]
    (tmp_path / "L.g4").write_text(LEXER)
    (tmp_path / "P.g4").write_text("parser grammar P; options { tokenVocab = L; } s : .* EOF ;")
    compare(
        judge,
        tmp_path / "P.g4",
        "s",
        [text for text in texts if "`" not in text or not set('#"(/') & set(text)],
        tmp_path / "L.g4",
    )


def test_hydra_parses_as_in_antlr(judge):
    parser, lexer = corpus_files(corpus_entry("antlr-hydra"))
    chance = random.Random(0)
    keys = ["a=", "+a.b=", "~a/b@c=", "++$x="]
    pieces = ["a", "1", "1.5e3", "null", ",", " ", ":", "[a,1]", "{a:1}", "f(x=1)", "'", '"', "\\", "${a}", "'a'", "["]
    texts = [chance.choice(keys) + "".join(chance.choices(pieces, k=chance.randint(0, 4))) for _ in range(500)]
    compare(judge, parser, "override", texts, lexer)


@pytest.mark.slow
def test_the_grammars_without_code_of_grammars_v4(judge):
    chosen = [folder for folder in folders() if not folder.has_code]
    if not chosen:
        pytest.skip("needs a clone of antlr/grammars-v4 at PARSEWRIGHT_GRAMMARS_V4")
    outcomes = [each for folder in chosen for each in compare_folder(judge, folder)]
    for kind, least in (("loads", 0.98), ("clean like ANTLR", 0.99), ("tree", 0.99), ("mutant", 0.99)):
        verdicts = [each.agrees for each in outcomes if each.kind == kind]
        assert sum(verdicts) >= least * len(verdicts) > 0, kind
