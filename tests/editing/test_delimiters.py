import pytest

from grammar_engine import load_language
from grammar_engine.editing.delimiters import Delimiters, delimiters_of
from support import language_of

ROUND, SQUARE, CURLY = ("(", ")"), ("[", "]"), ("{", "}")
FLEX = r"""%x INSIDE
%%
"<<"          BEGIN(INSIDE);
<INSIDE>">>"  BEGIN(INITIAL);
<INSIDE>.|\n  ;
"rem ".*      ;
[a-z]+        return WORD;
[ \n]         ;
[()]          return yytext[0];
"""


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("json", Delimiters(None, None, (SQUARE, CURLY), ('"',))),
        ("lua", Delimiters("--", ("--[[", "]]"), (ROUND, SQUARE, CURLY), ('"', "'"))),
        ("pascal", Delimiters(None, CURLY, (ROUND, SQUARE), ("'",))),
    ],
)
def test_the_bundled_languages(name, expected):
    assert delimiters_of(load_language(name)) == expected


def test_unusual_marks_come_from_antlr_rules():
    rules = "s: W*; W: [a-z]+; L: '~~' ~[\\n]* -> skip; B: '<#' (B | .)*? '#>' -> channel(HIDDEN); S: [ \\n] -> skip;"
    assert delimiters_of(language_of(f"grammar main; {rules}", ".g4")) == Delimiters("~~", ("<#", "#>"), (), ())


def test_a_comment_may_be_a_start_condition():
    language = language_of(
        "// parsewright: lexer=main.l\n%token WORD\n%%\ns: WORD | '(' s ')';", ".y", {"main.l": FLEX}
    )
    assert delimiters_of(language) == Delimiters("rem", ("<<", ">>"), (ROUND,), ())


def test_a_first_line_is_no_comment():
    language = language_of('start: "a"*\n%ignore /\\A#[^\\n]*/\n%ignore /\\s+/')
    assert delimiters_of(language).line_comment is None
