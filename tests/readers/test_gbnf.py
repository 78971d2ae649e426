"""What GBNF means, and that what llama.cpp refuses is an error."""

import pytest

from parsewright.cli import main
from support import analysis_of, language_of, marked


@pytest.mark.parametrize(
    ("grammar", "valid", "invalid"),
    [
        ('root ::= "a"{2,} "b"{ 0, 2 } "c"{2} "d"{0}', ["aacc", "aaabbcc"], ["acc", "aabbbcc", "aaccd", "AAcc"]),
        (r'root ::= "\x41\u00e9\U0001F600\t\"\\\[#"', ['Aé😀\t"\\[#'], ["A"]),
        (r"root ::= [-a-c\]^#-]+", ["-b]^#"], ["d", "\\"]),
        (r"root ::= [^a\n] .", ["b\n", "é😀"], ["ab", "\nb", "b"]),
        ('root ::=\n  "a" | # one\n\n  ( "b"\n  | "c"\n    "d" ) 1st\n1st ::= | " "', ["a", "b ", "cd"], ["c", "a "]),
        ('root ::= "a\nb"', ["a\nb"], ["ab"]),
        ('item ::= "i"\nroot ::= item item', ["ii"], ["i"]),
        ('root ::= "a"\nroot ::= "b"', ["b"], ["a"]),
        ("root ::= <b> !</b>* </b>", ["<b></b>", "<b>x</y</b>"], ["<b>x", "<b></b></b>"]),
        ('# parsewright: start=other\nother ::= "o"', ["o"], [""]),
    ],
)
def test_meaning(grammar, valid, invalid):
    language = language_of(grammar, ".gbnf")
    assert [text for text in [*valid, *invalid] if not language.open(text).errors] == valid


@pytest.mark.parametrize(
    ("grammar", "code", "place", "words"),
    [
        ('root ::= itme item\nitem ::= "i"', "undefined", "itme", "did you mean `item`?"),
        ('root ::= "a"\nidle ::= "b"', "unused", "idle", "never used"),
        ('root ::= "a"\nroot ::= "b"', "duplicate", "root", "keeps only the last"),
        ('a ::= "aa"\ntop ::= a', "start", "top", "add `root ::= top`"),
        ('root ::= root "a" | "b"', "left-recursion", "root", "llama.cpp refuses"),
        ('root ::= "a"? b\nb ::= (root "c")+ | "d"', "left-recursion", "root", "through `b`"),
        ('root ::= "a"\n  "b"', "grammar-syntax", '"b"', "has ended with the line above"),
        ('root ::= "a\nb ::= "b"', "grammar-syntax", '"a', "never closed"),
        ('root ::= ("a"\nb ::= "b"', "grammar-syntax", "(", "never closed"),
        ("root ::= [a", "grammar-syntax", "[a", "never closed"),
        ("root ::= []", "grammar-syntax", "[]", "no characters"),
        (r'root ::= "\d"', "grammar-syntax", r"\d", "`[0-9]` outside the string"),
        (r'root ::= "\x4"', "grammar-syntax", r"\x", "2 hexadecimal digits"),
        (r'root ::= "\U00110000"', "grammar-syntax", r"\U00110000", "past the last"),
        ('root ::= *"a"', "grammar-syntax", "*", "comes after"),
        ('root ::= ""*', "grammar-syntax", "*", "an empty string"),
        ('root ::= "a"{}', "grammar-syntax", "{}", "expected a count"),
        ('root ::= "a"{2001}', "grammar-syntax", "{2001}", "above 2,000"),
        ('root ::= "a"{1,5000}', "limit", "{1,5000}", "read as `{1,}`"),
        ('root ::= "a";', "grammar-syntax", ";", "ends with its line"),
        ('<root> ::= "a"', "grammar-syntax", "<root>", "expected a rule"),
        ('root ::= a <a>\na ::= "a"', "undefined", "<a>", "for the rule, write `a`"),
        ("root ::= <[x]>", "grammar-syntax", "<[x]>", "number of a token"),
        ("root ::= !<[1,5-7]>", "no-pattern", "!<[1,5-7]>", "vocabulary"),
    ],
)
def test_mistakes(grammar, code, place, words):
    analysis = analysis_of(grammar, ".gbnf")
    assert marked(analysis, analysis.mistakes) == [(code, place)]
    assert words in analysis.mistakes[0].message


@pytest.mark.parametrize(("body", "is_refused"), [("e*", True), ('("a" |)+', True), ('"a"?*', True), ("e{0,3}", False)])
def test_a_loop_over_an_empty_alternative_is_refused(body, is_refused):
    found = analysis_of(f'root ::= e {body}\ne ::= | "e"', ".gbnf").mistakes
    assert [(each.code, each.severity) for each in found] == ([("cycle", "error")] if is_refused else [])


@pytest.mark.parametrize(("part", "is_noted"), [("!<b>", True), ("!<b>{1,3}", True), ("!<b>*", False), ("<b>", False)])
def test_a_note_says_where_one_character_stands_for_a_token_of_the_model(part, is_noted):
    analysis = analysis_of(f'root ::= "a" {part}', ".gbnf")
    assert marked(analysis, analysis.mistakes) == ([("guess", "!<b>")] if is_noted else [])


def test_the_tokens_setting_gives_a_numbered_token_its_text():
    language = language_of('root ::= <[7]> "a"', ".gbnf", tokens=(("<[7]>", "<s>"),))
    assert not language.open("<s>a").errors


def test_left_recursion_does_not_keep_the_command_from_removing_it(tmp_path, capsys):
    (tmp_path / "g.gbnf").write_text('root ::= root "a" | "b"\n')
    assert main(["transform", str(tmp_path / "g.gbnf"), "--to", "no-left-recursion"]) == 0
    assert capsys.readouterr().out == 'root ::= "b" root-tail\nroot-tail ::= "a" root-tail | ""\n'
