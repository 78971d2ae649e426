"""`.bnf` and `.ebnf` files as they are found: with prose, remarks and the operators of many standards."""

import random

import pytest

from grammar_engine.authoring.renaming import rename
from support import analysis_of, language_of, marked
from support.authoring import after, at_cursor

PLAIN = '<list> ::= "[" <items> "]" | "[" "]"\n<items> ::= <item> | <items> "," <item>\n<item> ::= "x" | <list>\n'
STANDARD = """The Syntax of Lists
===================

A list holds items. It's written in brackets, and an <item>
  may be a list too.

--h2 Rules

<list> ::= <left bracket> [ <item> [ { <comma> <item> }... ] ] <right bracket>

Note: items are kept in order.

<item> ::=
    x
  | <list>

<left bracket> ::= [
<right bracket> ::= ]
<comma> ::= ,

End of the rules.
"""


def verdicts(text, *samples, extension=".bnf", **settings):
    language = language_of(text, extension, **settings)
    return [not language.open(sample).errors for sample in samples]


def notes(text, extension=".bnf", **settings):
    analysis = analysis_of(text, extension, **settings)
    return marked(analysis, analysis.mistakes)


@pytest.mark.parametrize(
    ("text", "guesses"),
    [
        ('list ::= "[" (item ("," item)*)? "]"\nitem ::= x_or_list\nx_or_list ::= "x" | list', ["("]),
        ('l ::= "[" e? "]"\ne ::= i | e "," i\ni ::= "x" | l', ["?"]),
        ('list = "[", [ item, { ",", item } ], "]";\nitem = "x" | list;', [","]),
        ('<list> ::= "[" [ <item> { "," <item> } ] "]"  ; may be empty\n<item> ::= "x" | <list>', ["["]),
        ("<list> ::= [ {<items>}? ]\n<items> ::= <item> {, <item>}*\n<item> ::= x | <list>", ["{"]),
        (PLAIN.replace('"', "").replace("::=", "="), []),
        ("; Lists\n;; of items\n" + PLAIN.replace("\n", " ; a remark\n; and one more\n"), []),
        ("/* Lists\n   of items: all of them */\n" + PLAIN, []),
        ("Lists\n\n" + PLAIN + "\nThat is all there is to it.\n", ["Lists"]),
        (STANDARD, ["The Syntax of Lists", "["]),
    ],
)
def test_ways_to_write_a_list(text, guesses):
    assert notes(text) == [("guess", each) for each in guesses]
    assert verdicts(text, "[]", "[x, [x,x], []]", "[x,]", "[x x]", "x") == [True, True, False, False, False]


@pytest.mark.parametrize(
    ("text", "sample"),
    [
        ('E -> E "+" E | ( E ) | E * E | "id"', "(id) * id"),
        ("<s> ::= if ( <s> ) { <s> } | x [ <s> ] | x", "if (x) { x[x] }"),
        ("<r> ::= <a>* | <a>+ | <a>\n<a> ::= a | (<r>)", "(a*)+"),
        ("<e> ::= (<e>)*<e> | x", "(x)*x"),
        ("<s> ::= ( <s> | x", "( ( x"),
        ("<s> ::= a\n  ; <s>\n  | b", "a ; b"),
        ("S -> a\n\n  more words here", "a more words here"),
        ("S -> a T\nT : some more words", "a some more words"),
        ("<s> ::= <t>'='<t>\n<t> ::= 'x'", "x=x"),
    ],
)
def test_signs_and_words_that_are_terminals_stay(text, sample):
    assert all(code != "guess" for code, _ in notes(text))
    assert verdicts(text, sample) == [True]


def test_a_bottom_up_grammar_starts_at_the_rule_that_reaches_the_others():
    text = "<digit> ::= 0 | 1\n<number> ::= <digit> | <number> <digit>\n<sum> ::= <number> + <number>"
    assert notes(text) == [("start", "<sum>")]
    assert verdicts(text, "10+1", "1") == [True, False]
    assert ("start", "<sum>") not in notes(text, start="<digit>")
    starts = [
        analysis_of(each, ".bnf").grammar.start for each in ("S -> a\nX -> S b", "L -> a\nM -> L", "A -> a\nS -> A")
    ]
    assert starts == ["S", "L", "S"]


def test_a_start_and_a_new_name_keep_their_angles():
    assert verdicts(STANDARD, "x", start="<item>") == [True]
    for name in ("part", "<part>"):
        subject, path, offset = at_cursor({"main.bnf": "<list> ::= ( <$0item>* )\n<item> ::= x | <list>"})
        changed = after(subject, rename(subject, path, offset, name).items)
        assert changed == {"main.bnf": "<list> ::= ( <part>* )\n<part> ::= x | <list>"}


def test_prose_is_skipped_in_ebnf_but_a_broken_rule_is_not():
    text = 'A grammar of lists\n\nlist = "[", { item }, "]";\n\nAn item is what a list has in it.\n\nitem = "x" | list;'
    assert notes(text, ".ebnf") == [("guess", "A grammar of lists")]
    assert verdicts(text, "[x[]]", "[", extension=".ebnf") == [True, False]
    assert notes(text.replace("item =", "item"), ".ebnf")[-1][0] == "grammar-syntax"


def test_rex_ends_a_text_with_a_dollar_sign():
    text = "s ::= W+ End\n<?TOKENS?>\nW ::= [a-z]+\nEnd ::= $\n"
    assert notes(text, ".ebnf") == notes(text.replace("End", "EOF"), ".ebnf") == []
    assert verdicts(text, "a bc", "", extension=".ebnf") == [True, False]
    assert notes(text + "W << 'if' 'else'\n'if' \\\\ W", ".ebnf") == [("exception", "W << 'if' 'else'")]


@pytest.mark.parametrize(
    ("text", "advice"),
    [('a = "x" | %empty', "`ε`"), ('a = ~"x"', "`[^abc]`"), ('a = "x"\nb => "y"', "`=`"), (r"a = \d+", "`[0-9]`")],
)
def test_a_habit_from_elsewhere_says_how_ebnf_writes_it(text, advice):
    assert advice in analysis_of(text, ".ebnf").mistakes[0].message


def test_mangled_files_are_survived():
    chance = random.Random(0)
    for _ in range(150):
        text = chance.choice([STANDARD, PLAIN, "s ::= W^a*\n<?TOKENS?>\nW? ::= [a-z]+ & '.' | $\nW << 'a'"])
        for _ in range(3):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice([*"[]{}()*;'\"|=\n", "...", ""]) + text[at + chance.choice([0, 1, 9]) :]
        analysis = analysis_of(text, chance.choice([".bnf", ".ebnf"]))
        assert all(0 <= each.span.start <= each.span.end <= len(text) for each in analysis.mistakes)


@pytest.mark.parametrize("extension", [".bnf", ".ebnf"])
@pytest.mark.parametrize("marks", [("1.", "2."), ("(1)", "(2)"), ("3.1", "3.2"), ("*", "*"), ("-", "-")])
def test_rules_in_a_numbered_or_bulleted_list(marks, extension):
    text = f'{marks[0]} <sum> ::= <atom> {{ "+" <atom> }}\n{marks[1]} <atom> ::= "x" | "(" <sum> ")"\n'
    assert verdicts(text, "x+(x)", "x+", extension=extension) == [True, False]


@pytest.mark.parametrize("number", ["<d>+", "<d> {<d>}"])
@pytest.mark.parametrize("digit", ["[0-8]", "0..8", "0 | 1 | ... | 8", '"0" | … | "8"', "[0-8_]+"])
def test_ranges_where_terminals_are_bare(number, digit):
    text = f"<s> ::= let <n>\n<n> ::= {number}\n<d> ::= {digit}\n"
    assert verdicts(text, "let 57", "let 59", "let") == [True, False, False]


def test_a_bare_word_is_not_the_rule_of_the_same_name():
    text = "<if> ::= if <id> then <s> [ else <s> ]\n<s> ::= id | <if>\n<id> ::= x | y\n"
    assert verdicts(text, "if x then id", "if x then y", "if id then id") == [True, False, False]


def test_braces_that_repeat_what_starts_the_alternative():
    assert verdicts("<e> ::= <t> {<op> <t>}\n<t> ::= a\n<op> ::= + | -", "a + a - a", "a { + a }") == [True, False]
    assert verdicts("<e> ::= enum <id> { <id> }\n<id> ::= a", "enum a { a }", "enum a a") == [True, False]


@pytest.mark.parametrize(
    ("text", "signs"),
    [("E -> T { + T }\nT -> a", ["{"]), ("D -> 0..9", [".."]), ('D -> "a".."z"', [".."]), ("S -> S { S } | a", [])],
)
def test_textbook_bnf_warns_of_a_loop_or_range_that_it_reads_as_terminals(text, signs):
    assert notes(text) == [("undefined", sign) for sign in signs]


@pytest.mark.parametrize(
    ("rule", "valid", "invalid"),
    [
        ("<s> ::= [<stmt>] b", ["b", "a b"], "[a] b"),
        ("<s> ::= [-] <stmt>", ["a", "- a"], "[-] a"),
        ("<s> ::= f ( [<stmt>] )", ["f ( )", "f (a)"], "f ([a])"),
        ("<s> ::= return [<stmt>] ;", ["return;", "return a;"], "return [a];"),
        ("<s> ::= if <stmt> [<else-part>]\n<else-part> ::= else b", ["if a", "if a else b"], "if a [else b]"),
        ("<stmt_list> ::= {<stmt>}", ["", "a a"], "{a}"),
        ("<program> ::= { <stmt> }", ["", "a a"], "{a}"),
        ("<s> ::= begin {<stmt>} end", ["begin end", "begin a a end"], "begin {a} end"),
        ("<s> ::= [<s>]<s> | <stmt>", ["[a]a"], "a a"),
        ("<s> ::= <stmt> [ <stmt> ]", ["a[a]"], "a"),
        ("<s> ::= [ <stmt> ] = <stmt>", ["[a] = a"], "= a"),
        ("<array> ::= [ <stmt> ] int", ["[a] int"], "int"),
        ("<block> ::= { <stmt> }", ["{a}"], "a"),
    ],
)
def test_the_place_of_brackets_tells_whether_they_are_operators(rule, valid, invalid):
    assert verdicts(f"{rule}\n<stmt> ::= a\n", *valid, invalid) == [True] * len(valid) + [False]


def test_without_angles_such_brackets_get_a_warning():
    assert notes("int -> [sign] d\nsign -> + | -\nd -> 0 | 1") == [("undefined", "[")]
    assert notes("S -> [ S ] S | ε") == []
