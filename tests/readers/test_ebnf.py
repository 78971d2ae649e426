"""EBNF in its styles: what is said about a grammar, and what it parses."""

import itertools
import random
import re

import pytest

from grammar_engine.authoring.hover import hover
from grammar_engine.authoring.renaming import rename
from grammar_engine.authoring.structure import highlights, outline
from grammar_engine.loading import NoParserError
from support import ROOT, analysis_of, language_of, marked
from support.authoring import after, at_cursor

EXAMPLE = (ROOT / "examples" / "turtle.ebnf").read_text()
LISTS = {
    "iso": """(* a (* nested *) comment *)
        item list = "(", [ list item, { ",", list item } ], ")" ;
        list item = name | item list ;  name = letter, { letter | digit } ;
        letter = "a" | "b" | "c" ; digit = "0" | "1" ;""",
    "iso's other signs": """list = '(', (/ item, (: ',', item :) /), ')'. item = name / list.
        name = letter, (: letter ! digit :). letter = 'a' / 'b' / 'c'. digit = '0' / '1'.""",
    "wirth": """List = "(" [Item {"," Item}] ")" .
        Item = name | List .
        name = letter {letter | digit} .
        letter = "a" … "c" .
        digit = "0" | "1" .""",
    "w3c": """[1] List ::= '(' (Item (#x2C Item)*)? ')' [ wfc: Balanced ]
        /* comment */
        [2a] Item ::= Name
                    | List [VC: Not Too Deep]
        [3] Name ::= [a-c] [a-c#x30-#x31]*""",
    "angles": """<item list> ::= "(" [ <item> { "," <item> } ] ")"
        <item> ::= <name> | <item list>
        <name> ::= <letter> | <name> <letter> | <name> <digit>
        <letter> ::= "a" | "b" | "c"
        <digit> ::= "0" | "1\"""",
    "with a part for tokens": """list ::= '(' (item (',' item)*)? ')'
        item ::= name | list
        <?TOKENS?>
        name ::= start rest
        start ::= 'a' | 'b' | 'c'
        rest ::= ('a' | 'b' | 'c' | '0' | '1')*""",
    "mixed": """list ::= "(" [items] ")" ; // comment
        items ::= list-item ("," list-item)* ;
        list-item ::= name | list ;
        name ::= [a-c] [a-c01]* ;""",
}


def verdicts(grammar, *texts, **settings):
    language = language_of(grammar, ".ebnf", **settings)
    return [not language.open(text).errors for text in texts]


@pytest.mark.parametrize("style", LISTS)
def test_each_style_gives_the_same_language(style):
    assert analysis_of(LISTS[style], ".ebnf").explained() == []
    assert verdicts(LISTS[style], "( ab1, (c,()) )", "(a b)", "(1)", "(a,)") == [True, False, False, False]


@pytest.mark.parametrize(
    ("grammar", "regex"),
    [
        ('s = 2 * "a", { "b" }-, [ "c" ] ;', "aab+c?"),
        ('s = { letter - "b" }, "b" ; letter = "a" | "b" | "c" ;', "[ac]*b"),
        ("s ::= [^a]+ 'a'?", "[^a]+a?"),
        ("s ::= '-' t '-'\nt ::= [a-c]* - ([a-c]* 'bc' [a-c]*)", "-(?!.*bc)[a-c]*-"),
        ("s ::= '-' t\nt ::= [a-c]+ - ('ab' | 'c')", "-(?!(ab|c)$)[a-c]+"),
        ('s = "-", t ; t = { ? any character except "a" or "-" ? } ;', "-[^a-]*"),
        ("s = '-', t ; t = /a+[bc]?/ | r'c\\-' | #'b+' ;", "-(a+[bc]?|c-|b+)"),
        ("s = 'a'/'b'/'c' ; # 'x'", "a|b|c"),
        ("s ::= 'a'{2} [bc]{0,1} '-'{1,} -- a remark, with a comma: why?", "aa[bc]?-+"),
        ("s = '-', t ; t = 'a' .* ;", "-a.*"),
        ("s = '-', t ; t = <any char except \"a\">+ ;", "-[^a]+"),
        ("s = '-', { t } ; t = /* any character except 'b' */ ;", "-[^b]*"),
        ("s = '-', t, u ; t = (* empty *) ; u = ; (* any letter *)", "-"),
        ("s = ? /a+b/ ?, ? US-ASCII character 99 ? | ;", "(a+bc)?"),
    ],
)
def test_operators_mean_what_a_regular_expression_does(grammar, regex):
    texts = ["".join(each) for size in range(5) for each in itertools.product("abc-", repeat=size)]
    assert verdicts(grammar, *texts) == [bool(re.fullmatch(regex, text)) for text in texts]


def test_rules_about_characters_become_tokens():
    grammar = analysis_of(EXAMPLE, ".ebnf").grammar
    assert list(grammar.rules) == ["drawing", "command", "move", "repetition", "definition", "block"]
    assert verdicts(EXAMPLE, "to left [ left 90 ] # turn\ncall left", "left 9 0", "to a [ ]") == [True, False, False]


def test_white_space_is_skipped_unless_the_rules_speak_of_it():
    word = "\nword ::= [a-z]+"
    assert verdicts("s ::= word '=' word" + word, " a\n= b") == [True]
    assert verdicts("s ::= word S '=' word\nS ::= [#x20#x9]*" + word, "a  =b", "a=b", "a= b") == [True, True, False]
    assert verdicts("s ::= (word '=' word #xA)+" + word, "a = b\n", "a\n= b\n") == [True, False]
    assert verdicts('n = digit, { digit } ; digit = "0" | "1" ;', "10", "1 0") == [True, False]


def test_a_phrase_can_spell_its_tokens_in_place():
    grammar = """s ::= pair+
        pair ::= 'let' letter (letter | [0-9])* '=' value
        value ::= [0-9]+ | '"' [^"]* '"' | '(' value ')' | '+' (letter - 'x')
        letter ::= [a-z]"""
    assert analysis_of(grammar, ".ebnf").explained() == []
    texts = ['let a1 = ( 12 ) let b = " " let c = +y', "let a b = 1", "let a = 1 2", "let a = +x"]
    assert verdicts(grammar, *texts) == [True, False, False, False]
    assert verdicts("pair ::= name '=' [0-9]+\nname ::= [a-z]+", "ab = 12", "a = 1 2") == [True, False]


def test_a_string_keeps_its_spaces():
    grammar = """s = { text } ; text = '"', characters, '"' ; characters = { ? any character ? - '"' } ;"""
    assert '" a b"' in language_of(grammar, ".ebnf").open('" a b" ""').dump().replace("\\", "")


@pytest.mark.parametrize(
    ("token", "text"),
    [
        ("quote, { any }, quote", '"a b"+"c"'),
        ("'/*', { any }, '*/'", "/* a * b */+/**/"),
        ("'#', { any }, ? line break ?", "# a\n+# b\n"),
    ],
)
def test_free_text_ends_at_the_first_closer(token, text):
    grammar = f"s = t, '+', t | '(', s, ')' ; t = {token} ; any = ? any character ? ; quote = '\"' ;"
    assert verdicts(grammar, text) == [True]


def test_white_space_in_the_plural_is_a_run():
    assert verdicts("s = '+', gap, '-' ; gap = ? white_space characters ? ;", "+\n  -", "+-") == [True, False]


def test_a_comma_in_a_comment_does_not_change_the_style():
    assert verdicts('# signs, and quotes\ns ::= \'+\' (["/] | "-" [0-1])', '+"', "+-1", "+") == [True, True, False]


def test_backslashes_are_escapes_unless_one_stands_alone():
    assert verdicts(r's = "a", "\n", "\"" ;', 'a\n"') == [True]
    assert verdicts(r's = "\", "\n" ;', r"\\n") == [True]


def test_any_rule_can_be_the_start():
    assert verdicts(EXAMPLE, "a1", "1a", start="name") == [True, False]


def test_tokens_in_prose_come_from_the_settings():
    grammar = "s = { word } ; word = ? what the scanner finds ? ;"
    assert analysis_of(grammar, ".ebnf").explained() == []
    with pytest.raises(NoParserError, match="what text is `word`"):
        language_of(grammar, ".ebnf")
    assert verdicts(grammar, "a b", "1", tokens=(("word", "[a-z]+"),)) == [True, False]
    assert verdicts("s = { WORD } ;", "a b", "1", tokens=(("WORD", "[a-z]+"),)) == [True, False]


@pytest.mark.parametrize(
    "description",
    [
        "[http://example.org/spec#NT-Name]",
        "/* a code point of the class L */",
        "<Any run of octets, but not SPACE,\n  which may not start with ':'>",
    ],
)
def test_a_token_can_be_described_in_other_ways(description):
    grammar = f"s ::= '(' word* number ')'\nnumber ::= [0-9]+\nword ::= {description}\n"
    assert analysis_of(grammar, ".ebnf").explained() == []
    assert verdicts(grammar, "(a b 1)", "(a)", tokens=(("word", "[a-z]+"),)) == [True, False]


def test_a_name_in_capitals_without_a_rule_is_a_token_unless_it_looks_like_a_slip():
    analysis = analysis_of("s = ID, { '+', ID }, [ NUMBR ], NUMBER ; NUMBER = [0-9]+ ;", ".ebnf")
    assert marked(analysis) == [("undefined", "ID"), ("undefined", "NUMBR")]
    assert [found.severity for found in analysis.diagnostics] == ["warning", "error"]
    assert analysis_of("s = ID, { '+', ID } ;", ".ebnf").is_whole


def test_a_grammar_that_needs_more_lookahead_is_refused_only_by_the_lr_parser():
    grammar = 's = t, ";", "-" | "+", ";", "*" ; t = "+" ;'
    assert not language_of(grammar, ".ebnf").open("+ ; -").errors
    with pytest.raises(NoParserError, match=r"would reject `\+ ; -`"):
        language_of(grammar, ".ebnf", engine="lr")


@pytest.mark.parametrize(
    ("grammar", "expected"),
    [
        ('s = "+", no such rule ;', ("undefined", "no such rule")),
        ("s ::= '+' T", ("undefined", "T")),
        ('s = "+", t\nt = "-" ;', ("grammar-syntax", "t")),
        ('s = { "+", t ;\nt = "-" ;', ("grammar-syntax", "{")),
        ('s = "+, t ;\nt = "-" ;', ("grammar-syntax", '"+, t ;')),
        ('s = "+", , t ;\nt = "-" ;', ("grammar-syntax", ",")),
        ('s = "+", t ;\nt "-" ;', ("grammar-syntax", '"-"')),
        ('s = "+" ; (* open', ("grammar-syntax", "(* open")),
        ("s ::= [z-a]", ("grammar-syntax", "[z-a]")),
        ("s = " + "(" * 500 + '"a"' + ")" * 500, ("grammar-syntax", "(")),
        ('s = 999 * (2 * "+") ;', ("grammar-syntax", "2")),
        ('s = ("+"{999} "-"){2} ;', ("grammar-syntax", "{2}")),
        ('s = "+"{3,2} ;', ("grammar-syntax", "{3,2}")),
        ('s = "+" ; t = "-" ;', ("unused", "t")),
        ('s = s, "+", s | "!" ;', ("shift-reduce", 's, "+", s')),
    ],
)
def test_a_mistake_is_said_once_at_its_cause(grammar, expected):
    assert marked(analysis_of(grammar, ".ebnf")) == [expected]


def test_names_of_several_words_are_edited_as_one():
    subject, path, offset = at_cursor({"main.ebnf": EXAMPLE.replace("whole number =", "whole $0number =")})
    changed = after(subject, rename(subject, path, offset, "step count").items)
    assert changed["main.ebnf"] == EXAMPLE.replace("whole number", "step count").replace(
        "step count", "whole number", 1
    )
    assert "whole number" in [item.name for item in outline(subject, path)]


def test_a_token_is_explained_and_angles_are_kept():
    subject, path, offset = at_cursor({"main.ebnf": LISTS["angles"].replace("<name>", "<$0name>", 1)})
    assert "**Pattern:** `[a-c][0-1a-c]*`" in hover(subject, path, offset)[1]
    changed = after(subject, rename(subject, path, offset, "id").items)
    assert changed["main.ebnf"] == LISTS["angles"].replace("<name>", "<id>")


def test_mangled_grammars_are_survived():
    chance = random.Random(0)
    for _ in range(200):
        text = chance.choice([EXAMPLE, *LISTS.values()])
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(["", *"'\"{}[]()|;=?-*,.3\\"]) + text[at + chance.choice([0, 1, 9, 999]) :]
        subject, path, _ = at_cursor({"main.ebnf": text})
        spans = [each.span for each in subject.analysis.diagnostics]
        assert all(
            0 <= each.start <= each.end <= len(text) for each in [*spans, *highlights(subject, path, 0, len(text))]
        )
