"""Verdicts, tokens and trees against those of ANTLR's own interpreter."""

import os
import random
import shutil

import pytest

from grammar_engine import load_language
from support import DATA, corpus_entry, corpus_files, run_tool

JARS = [f"/usr/share/java/{name}.jar" for name in ("antlr4", "antlr4-runtime", "antlr3-runtime", "stringtemplate4")]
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


def our_tree(language, text):
    """Each node's depth with its name, and for a token where it starts."""
    document = language.open(text)
    rows = [
        (len(line) - len(line.lstrip()), *line.split()[:2], line.endswith('"')) for line in document.dump().splitlines()
    ]
    return (
        "error"
        if document.errors
        else " ".join(
            f"{indent // 2}:{name}@{place}" if is_token else f"{indent // 2}:{name}"
            for indent, name, place, is_token in rows
            if name != "ignored"
        )
    )


def compare(folder, grammar, start, texts, lexer=None):
    if not all(map(os.path.exists, JARS)) or not shutil.which("javac"):
        pytest.skip("ANTLR and a JDK are not installed")
    command = ["java", "-XX:TieredStopAtLevel=1", "-cp", os.pathsep.join(JARS), str(DATA / "Interpret.java")]
    result = run_tool(
        *command, str(grammar), start, *[str(lexer)] * bool(lexer), input="\n".join(texts) + "\n", cwd=folder
    )
    assert result.returncode == 0, result.stderr
    theirs, language = result.stdout.splitlines(), load_language(grammar)
    assert sum(tree != "error" for tree in theirs) / len(texts) > 0.1
    assert [(text, our_tree(language, text)) for text in texts] == list(zip(texts, theirs, strict=True))


def test_operators_group_as_in_antlr(tmp_path):
    chance = random.Random(0)
    texts = [operations(chance) for _ in range(200)]
    texts += [" ".join(word for word in text.split() if chance.random() < 0.9) for text in texts[:60]]
    (tmp_path / "G.g4").write_text(OPERATORS)
    compare(tmp_path, tmp_path / "G.g4", "s", texts)


def test_tokens_are_those_of_antlr(tmp_path):
    chance = random.Random(0)
    pieces = ["a", "b", '"', '"""', "(", ")", "/*", "*/", "#", ";", "<", ">", "`a b`", " "]
    texts = ["".join(chance.choices(pieces, k=chance.randint(1, 10))) for _ in range(1000)]
    (tmp_path / "L.g4").write_text(LEXER)
    (tmp_path / "P.g4").write_text("parser grammar P; options { tokenVocab = L; } s : .* EOF ;")
    compare(
        tmp_path,
        tmp_path / "P.g4",
        "s",
        [text for text in texts if "`" not in text or not set('#"(/') & set(text)],
        tmp_path / "L.g4",
    )


def test_hydra_parses_as_in_antlr(tmp_path):
    parser, lexer = corpus_files(corpus_entry("antlr-hydra"))
    chance = random.Random(0)
    keys = ["a=", "+a.b=", "~a/b@c=", "++$x="]
    pieces = ["a", "1", "1.5e3", "null", ",", " ", ":", "[a,1]", "{a:1}", "f(x=1)", "'", '"', "\\", "${a}", "'a'", "["]
    texts = [chance.choice(keys) + "".join(chance.choices(pieces, k=chance.randint(0, 4))) for _ in range(500)]
    compare(tmp_path, parser, "override", texts, lexer)
