"""ANTLR grammars: what is said about them, and what they parse."""

import random
import re

import pytest

from grammar_engine import load_language
from grammar_engine.analysis import Analysis
from grammar_engine.authoring.completion import completions
from grammar_engine.authoring.navigation import definitions
from grammar_engine.authoring.renaming import rename
from grammar_engine.authoring.structure import highlights, outline
from grammar_engine.edits.answers import RenameError
from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.grammar.settings import Settings
from grammar_engine.loading import NoParserError
from grammar_engine.readers.files import Files
from support import ROOT, analysis_of, corpus_entries, corpus_entry, corpus_files, language_of, marked
from support.authoring import after, at_cursor

EXAMPLE = (ROOT / "examples" / "settings.g4").read_text()
EVERYTHING = r"""
/** Every part of the notation. */
grammar main;
options { language = Java; superClass = a.b.Base; caseInsensitive = true; }
tokens { EXTRA }
@parser::header { import x; /* } */ }
@members { char c = '}'; String s = "{"; }
file[int a, List<int[]> b] returns [int v] throws A, b.C locals [int i = 0]
    options { } @init { i = 1; } @after { print($items); }
    : (items+=item[$a, "]"] {i++;})* EOF
    ;
    catch [Exception e] { throw e; }
    finally { done(); }
item[int n] : {$n > 0}?<fail={"no"}> name=ID<a=b> # Named
    | '<' ~('>' | '<')* '>' # Tag
    | ( options { } : 'begin' ) .*? 'end' # Block
    | '!' . # Any
    ;
ID options { caseInsensitive = false; } : 'a'..'z' [\p{Ll}\u{1F600}\-\]]* ;
WS : [ \t\r\n]+ {count++;} -> channel(HIDDEN) ;
"""
LEXER = "lexer grammar L;\nimport Base;\nPLUS : '+' ;\nNUMBER : DIGIT+ ;\nWS : ' ' -> skip ;\n"
SPLIT = {
    "P.g4": "parser grammar P;\noptions { tokenVocab = L; }\nsum : NUMBER ('+' NUMBER {f($NUMBER.text);})* EOF ;\n",
    "L.g4": LEXER,
    "Base.g4": "lexer grammar Base;\nfragment DIGIT : [0-9] ;\n",
}


def said(rules, head="grammar main;", others=None, **settings):
    analysis = analysis_of(f"{head}\n{rules}", ".g4", others, **settings)
    found = analysis.explained()
    return [(each.severity, *place) for each, place in zip(found, marked(analysis, found), strict=True)]


def verdicts(language, *texts):
    return [not language.open(text).errors for text in texts]


def with_cursor(name, word):
    return at_cursor(SPLIT | {name: SPLIT[name].replace(word, f"$0{word}", 1)})


def test_the_whole_notation_is_read():
    assert marked(analysis_of(EVERYTHING, ".g4")) == [("unused", "EXTRA"), ("predicate", "{$n > 0}?")]
    language = language_of(EVERYTHING.replace("tokens { EXTRA }", ""), ".g4")
    assert verdicts(language, "a😀 <b !> BEGIN < x END ! >", "Abc", "< < >") == [True, False, False]
    assert re.findall(r"Named|Tag|Block|Any", language.open("a <> begin end begin end").dump()) == [
        "Named",
        "Tag",
        "Block",
        "Block",
    ]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("s : t ;", ("error", "undefined", "t")),
        ("s : T ;", ("warning", "undefined", "T")),
        ("s : A ; A : B ;", ("error", "undefined", "B")),
        ("s : t 'a' | 'b' ; t : s 'c' ;", ("error", "left-recursion", "s")),
        ("s : 'a'? s 'b' | 'c' ;", ("error", "left-recursion", "s")),
        ("s : A ; A : A 'a' | 'b' ;", ("error", "left-recursion", "A")),
        ("s : {p();} s 'a' | 'b' ;", ("error", "left-recursion", "s")),
        ("s : 'x' | t ; t : t 'a' ;", ("error", "unproductive", "t")),
        ("s : t* ; t : 'a'? ;", ("error", "cycle", "t*")),
        ("s : ID IF ; ID : [a-z]+ ; IF : 'if' ;", ("warning", "token-shadowed", "IF")),
        ("s : A ; fragment A : 'a' ;", ("warning", "token-unseen", "A")),
        ("s : A ; A : 'a' -> skip ;", ("warning", "token-unseen", "A")),
        ("s : A ; A : 'a'* ;", ("warning", "empty-pattern", "A")),
        ("s : A ; A : 'a' -> skipp ;", ("error", "command", "skipp")),
        ("s : A ; A : 'a' -> pushMode(M) ;", ("error", "undefined", "M")),
        ("s : A ; A : ~'ab' ;", ("error", "bad-pattern", "~'ab'")),
        ("s : 'a' ; s : 'b' ;", ("error", "duplicate", "s")),
        ("s : 'a' # A | 'b' ;", ("error", "label", "s")),
        ("s : t 'a'\nt : 'b' ;", ("error", "grammar-syntax", "'a'")),
        ("s : ('a' t ;\nt : 'b' ;", ("error", "grammar-syntax", "(")),
        ("s : t 'a ;\nt : 'b' ;", ("error", "grammar-syntax", "'a ;")),
        ("s : t { a ;\nt : 'b' ;", ("error", "grammar-syntax", "{ a ;")),
        ("s : t ;\nt 'b' ;\nu : t ;", ("error", "grammar-syntax", "'b'")),
        ("s : A ; A : [z-a] ;", ("error", "grammar-syntax", "z-a")),
        ("s : " + "(" * 500 + "'a'" + ")" * 500 + ";", ("error", "grammar-syntax", "(")),
        ("s : t | u ; t : 'a' ; u : 'a' ;", ("warning", "reduce-reduce", "t")),
        ("s : {p()}? 'a' | {q()}? B ; B : 'b' {r()}? ;", ("hint", "predicate", "{p()}?")),
        ("tokens { T } s : 'a' T | 'b' T ;", ("warning", "token-unseen", "T")),
        ("s : 'if' s ('else' s)? | 'x' ;", ("information", "shift-reduce", "('else' s)?")),
    ],
)
def test_a_mistake_is_said_once_at_its_cause(rules, expected):
    assert said(rules) == [expected]


def test_conflicts_are_shown_only_on_request():
    rules = "s : t 'x' 'y' | u 'x' 'z' ; t : 'a' ; u : 'a' ;"
    assert said(rules) == []
    assert [code for _, code, _ in said(rules, method="lalr")] == ["reduce-reduce"]
    assert [code for _, code, _ in said(rules, method="ll")] == ["first-first"]


def test_a_lexer_grammar_is_checked_by_itself():
    assert said("A : 'a' F ; fragment F : 'f' ; mode M; B : 'af' ;", "lexer grammar main;") == []
    assert said("A : [a-z] ; B : 'b' ;", "lexer grammar main;") == [("warning", "token-shadowed", "B")]
    assert said("A : [a-z] {p()}? ; B : 'b' ;", "lexer grammar main;") == [("hint", "predicate", "{p()}?")]


def test_a_missing_file_is_one_error():
    assert said("options { tokenVocab = L; } s : A '+' ;", "parser grammar main;") == [("error", "import", "L")]
    assert said("import M; s : t A ;") == [("error", "import", "M")]


def test_an_importer_overrides_rules():
    others = {"M.g4": "grammar M; import main; s : t+ EOF ; t : 'old' ; WS : ' ' -> skip ;"}
    language = language_of("grammar main; import M; t : 'new' ;", ".g4", others)
    assert verdicts(language, "new new", "old") == [True, False]


@pytest.mark.parametrize(
    ("rules", "complaint"),
    [
        ("s : t 'x' 'y' | 'a' 'x' 'z' ; t : 'a' ;", "would reject `a x y`"),
        ("s : t+ ; t : 'r' 'x'? | 'x' | 'x' '=' ;", "would reject `r x =`"),
        ("tokens { INDENT } s : INDENT 'a' ;", "what text is `INDENT`"),
    ],
)
def test_a_language_that_would_reject_valid_text_is_refused(rules, complaint):
    with pytest.raises(NoParserError, match=complaint):
        language_of(f"grammar main; {rules}", ".g4", engine="lr")


def test_settings_supply_what_code_would():
    language = language_of("grammar main; tokens { N } s : N+ ;", ".g4", tokens=(("N", r"\d"),), ignore=(" ",))
    assert verdicts(language, "1 2", "x") == [True, False]


def test_a_lexer_predicate_holds_where_its_token_fits():
    rules = """grammar main; s : (ID | REGEX) ('/' ID)* ;
        ID : [a-z] ; REGEX : '/' [a-z] '/' {allowed()}? ; W : ' ' {skip();} ;"""
    assert verdicts(language_of(rules, ".g4", engine="lr"), "/a/ /b", "a/b/c", "a/") == [True, True, False]


def test_a_predicate_makes_an_ambiguity_a_hint():
    assert {severity for severity, _, _ in said("s : {p()}? t | u ; t : 'a' ; u : 'a' ;")} == {"hint"}


@pytest.mark.parametrize(
    ("head", "rules", "importer"),
    [
        ("grammar main;", "t : u WORD ;", "grammar Top; import main; s : t EOF ; u : 'u' ; WORD : 'w' ;"),
        ("parser grammar main;", "t : u ;", "grammar Top; import Middle; s : t EOF ; u : 'u' ;"),
        ("lexer grammar main;", "N : D -> type(M) ;", "lexer grammar Top; import main; M : 'm' ; fragment D : '1' ;"),
    ],
)
def test_an_imported_grammar_may_use_the_names_of_its_importer(head, rules, importer):
    others = {"Top.g4": importer} | (
        {"Middle.g4": "parser grammar Middle; import main; m : t ;"} if "Middle" in importer else {}
    )
    assert [each for each in said(rules, head, others) if each[0] != "hint"] == []
    assert ("error", "undefined") in [each[:2] for each in said(rules, head, {"Top.g4": f"// {importer}"})]


def test_a_name_that_the_importer_lacks_too_is_undefined():
    others = {"Top.g4": "grammar Top; import main; s : t EOF ; u : 'u' ;"}
    assert said("t : u v ;", "parser grammar main;", others) == [("error", "undefined", "v")]


def test_a_parser_grammar_with_no_lexer_is_no_language():
    with pytest.raises(NoParserError, match="what text is `A`"):
        language_of("parser grammar main; s : A ;", ".g4")


def test_a_token_of_code_costs_only_the_text_that_needs_it():
    language = language_of("grammar main; tokens { T } s : 'a' | 'b' T ;", ".g4")
    assert verdicts(language, "a", "b") == [True, False]


def test_a_small_rule_with_eof_is_not_taken_for_the_start():
    rules = "grammar main; name : 'n' EOF ; s : a b ; a : c ; b : d ; c : 'c' ; d : 'd' ;"
    assert analysis_of(rules, ".g4").grammar.start == "s"


def test_a_parser_grammar_finds_its_lexer_by_name():
    others = {"mainLexer.g4": "lexer grammar mainLexer; A : 'a' ;"}
    assert verdicts(language_of("parser grammar main; s : A+ EOF ;", ".g4", others), "aa", "b") == [True, False]


def test_edits_across_modes_equal_a_fresh_parse():
    lexer = """lexer grammar L; A : 'a' ; Q : '"' -> more, pushMode(S) ; C : '<' .*? '>' -> skip ;
        mode S; TEXT : '"' -> popMode ; PIECE : . -> more ;"""
    language = language_of(
        "parser grammar main; options { tokenVocab=L; } s : (A | TEXT)* EOF ;", ".g4", {"L.g4": lexer}
    )
    document, chance = language.open('a"a<"<a>a'), random.Random(1)
    assert not document.errors
    for _ in range(100):
        start = chance.randint(0, len(document.text))
        document.edit(start, min(start + chance.randint(0, 1), len(document.text)), chance.choice(["", *'a"<>']))
        fresh = language.open(document.text)
        assert (document.dump(), document.errors) == (fresh.dump(), fresh.errors)


@pytest.mark.parametrize("entry", corpus_entries("antlr-"))
def test_real_grammars_have_no_errors(entry):
    analyses = [Analysis(str(path), Settings(), Files()) for path in corpus_files(entry)]
    assert [errors_among(analysis.mistakes) for analysis in analyses] == [[]] * len(analyses)
    assert len(analyses[0].grammar.rules) == entry.get("parser_rules", len(analyses[0].grammar.rules)) > 0


def test_hydra_parses_overrides():
    language = load_language(corpus_files(corpus_entry("antlr-hydra"))[0])
    valid = ["db=mysql", "~db", "++a.b=[1, 2.5,{x:'it\\'s'}]", "hydra/launcher@pkg=f(a, b=${c.d})", "x=1,2", "k="]
    assert all(verdicts(language, *valid))
    assert not any(verdicts(language, "db", "a=[1", "+++a=1", "a=f(,)"))


@pytest.mark.parametrize("start", ["P.g4", "L.g4"])
def test_rename_crosses_a_split_grammar(start):
    subject, path, offset = with_cursor(start, "NUMBER")
    changed = after(subject, rename(subject, path, offset, "INT").items)
    assert changed == {name: SPLIT[name].replace("NUMBER", "INT") for name in ("P.g4", "L.g4")}
    for name in ("lower", "PLUS", "EOF"):
        with pytest.raises(RenameError):
            rename(subject, path, offset, name)


def test_rename_reaches_importers_and_overrides():
    files = {"M.g4": "grammar M; s : $0t ; t : 'a' ;", "N.g4": "grammar N; import M; t : 'b' t? ;"}
    subject, path, offset = at_cursor(files)
    changed = after(subject, rename(subject, path, offset, "u").items)
    assert changed == {"M.g4": "grammar M; s : u ; u : 'a' ;", "N.g4": "grammar N; import M; u : 'b' u? ;"}


def test_a_parser_grammar_knows_the_names_of_its_lexer():
    subject, path, offset = with_cursor("P.g4", "'+'")
    assert [subject.grammar.text_at(span) for span in definitions(subject, path, offset).items] == ["PLUS"]
    assert {"PLUS", "sum"} <= {word.text for word in completions(*with_cursor("P.g4", " EOF"))[1]}
    assert [item.name for item in outline(subject, path)] == ["sum"]


def test_mangled_grammars_are_survived():
    chance = random.Random(0)
    for _ in range(200):
        text = chance.choice([EVERYTHING, EXAMPLE, LEXER])
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text) + 1)
            text = (
                text[:at]
                + chance.choice(["", *"'\"{}[]()|;:~.*<>#@\\", "->"])
                + text[at + chance.choice([0, 1, 9, 999]) :]
            )
        subject, path, _ = at_cursor({"main.g4": text})
        spans = [each.span for each in subject.analysis.diagnostics]
        assert all(
            0 <= each.start <= each.end <= len(text) for each in [*spans, *highlights(subject, path, 0, len(text))]
        )
