"""Editing ABNF and GBNF files."""

import pytest

from grammar_engine.authoring.completion import offer_at
from grammar_engine.authoring.hover import hover
from grammar_engine.authoring.navigation import definitions
from grammar_engine.authoring.renaming import rename
from grammar_engine.authoring.structure import highlights, outline
from grammar_engine.edits.answers import RenameError
from support.authoring import after, at_cursor, fixes, shown


def renamed(file, text, name):
    subject, path, offset = at_cursor({file: text})
    return after(subject, rename(subject, path, offset, name).items)[file]


def offered(file, text):
    return [word.text for word in offer_at(*at_cursor({file: text}))[2]]


def test_rename_finds_a_name_in_any_case():
    text = '; parsewright: start=ITEM\ns = $0Item <item>\nitem = "item"\nITEM =/ s'
    expected = '; parsewright: start=a-b\ns = a-b <a-b>\na-b = "item"\na-b =/ s'
    assert renamed("g.abnf", text, "a-b") == expected
    assert renamed("g.abnf", 's = $0it IT\nit = "i"', "It") == 's = It It\nIt = "i"'


@pytest.mark.parametrize(
    ("file", "text", "name", "reason"),
    [
        ("g.abnf", 's = $0t\nt = "t"', "S", "is taken"),
        ("g.abnf", 's = $0t\nt = "t"', "a_b", "not a valid name"),
        ("g.abnf", "s = $0digit", "cipher", "core rules"),
        ("g.gbnf", 'root ::= $0t\nt ::= "t"', "a_b", "not a valid name"),
        ("g.gbnf", '$0root ::= "t"', "top", "because of that name"),
    ],
)
def test_rename_refuses(file, text, name, reason):
    with pytest.raises(RenameError, match=reason):
        renamed(file, text, name)


def test_a_definition_is_all_its_statements():
    subject, path, offset = at_cursor({"g.abnf": 's = 2$0T\nt = "aa" ; why\n   ; and how\n; next\nt =/ "b"'})
    found = definitions(subject, path, offset).items
    assert [shown(subject, span) for span in found] == ['«t» = "aa" ; why', '«t» =/ "b"']
    assert hover(subject, path, offset)[1].startswith('```abnf\nt = "aa" ; why\n   ; and how\nt =/ "b"\n```')
    assert [item.name for item in outline(subject, path)] == ["s", "t", "t"]


def test_hover_shows_a_core_rule():
    assert hover(*at_cursor({"g.abnf": "s = $0HEXDIG"}))[1] == "- **Pattern:** `[0-9A-Fa-f]`"


def test_completion():
    assert offered("g.abnf", 's = 1*d$0\ndate-time = "d"') == ["DIGIT", "DQUOTE", "date-time"]
    assert offered("g.abnf", "s = %d$0") == offered("g.abnf", 's = "d$0"') == []
    assert offered("g.gbnf", 'root ::= a-$0\na-b ::= "x"\nA-c ::= "y"') == ["a-b"]


@pytest.mark.parametrize(
    ("file", "text", "styles"),
    [
        ("g.abnf", 's = 1#SP %x41 "a" <b> ; c', "function operator operator enumMember number string regexp comment"),
        ("g.gbnf", 'root ::= [a]{2} "a" # c', "function operator regexp operator string comment"),
    ],
)
def test_colours(file, text, styles):
    subject, path, _ = at_cursor({file: text})
    assert [each.style for each in highlights(subject, path, 0, len(text))] == styles.split()


@pytest.mark.parametrize(
    ("file", "text", "fixed"),
    [
        ("g.abnf", 's = "a" $0| "|" | "c"', 's = "a" / "|" / "c"'),
        ("g.abnf", 's $0::= t\nt := "a"', 's = t\nt = "a"'),
        ("g.abnf", "s = $0'a'", 's = "a"'),
        ("g.abnf", 's = $0"é"', "s = %xE9"),
        ("g.abnf", 's = $0("a" SP)+ SP', 's = 1*("a" SP) SP'),
        ("g.abnf", "s = $0SP* SP", "s = *SP SP"),
        ("g.abnf", 's = $0"0".."9"', "s = %x30-39"),
        ("g.abnf", "s = $0%x30-%x39", "s = %x30-39"),
        ("g.abnf", "s = $00x41", "s = %x41"),
        ("g.abnf", "s = $03*2SP", "s = 2*3SP"),
        ("g.abnf", 's = $0a_b\nA_B = "a"', 's = A-B\nA-B = "a"'),
        ("g.abnf", 's $0=/ "a"', 's = "a"'),
        ("g.abnf", 's = "a"\n$0s = "b"', 's = "a"\ns =/ "b"'),
        ("g.abnf", "s = $0DIGT", "s = DIGIT"),
        ("g.abnf", "   s = $0new ; why\n", '   s = new ; why\n   new = "new"\n'),
        ("g.abnf", 's = "a"\n$0t = "bb" ; why\n', 's = "a"\n'),
        ("g.gbnf", 'root ::= "a" # c\n  $0| "b"', 'root ::= "a" | # c\n    "b"'),
        ("g.gbnf", 'root ::= b $0|\nb ::= "b"', 'root ::= b | ""\nb ::= "b"'),
        ("g.gbnf", '$0top ::= "a"\r\n', 'root ::= top\r\ntop ::= "a"\r\n'),
        ("g.gbnf", r"root ::= [$0\d.]", "root ::= [0-9.]"),
        ("g.gbnf", r'root ::= "$0\."', 'root ::= "."'),
        ("g.gbnf", "root ::= [$0z-a]", "root ::= [a-z]"),
        ("g.gbnf", "root ::= $0'\"'", r'root ::= "\""'),
        ("g.gbnf", 'root ::= "a"$0{,3}', 'root ::= "a"{0,3}'),
        ("g.gbnf", 'root ::=$0\xa0"a"', 'root ::= "a"'),
        ("g.gbnf", '$0root ::= root "+" | "n"\n', 'root ::= "n" root-tail\nroot-tail ::= "+" root-tail | ""\n'),
    ],
)
def test_the_first_quick_fix(file, text, fixed):
    assert next(iter(fixes(text, file).values())) == fixed
