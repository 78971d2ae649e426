"""Quick fixes in grammar files."""

import lark
import pytest

from support import run_tool
from support.authoring import fixes


def bison_complaints(text, folder):
    (folder / "g.y").write_bytes(text.encode())
    result = run_tool("bison", "-Wno-other", "-o", "g.c", "g.y", cwd=folder)
    return result.stderr if result.returncode or "conflict" in result.stderr else ""


CONFLICTS = {
    "one operator": (
        "%token N\n%%\ne: $0e '+' e | N ;\n",
        "%token N\n%left '+'\n%%\ne: e '+' e | N ;\n",
        ["Add `%left '+'`", "Add `%right '+'`", "Add `%nonassoc '+'`", "Accept the conflicts with `%expect 1`"],
    ),
    "the usual levels": (
        "%token N\r\n\r\n%%\r\ne: $0e '*' e | e '+' e | e '^' e | e '-' e | N ;",
        "%token N\r\n%left '+' '-'\r\n%left '*'\r\n%right '^'\r\n\r\n%%\r\n"
        "e: e '*' e | e '+' e | e '^' e | e '-' e | N ;",
        None,
    ),
    "between levels": (
        "%token N\n%left '+' // sums\n%right '^'\n%%\ne: e '+' e | $0e '*' e | e '^' e | N ;",
        "%token N\n%left '+' // sums\n%left '*'\n%right '^'\n%%\ne: e '+' e | e '*' e | e '^' e | N ;",
        None,
    ),
    "beside its peer": (
        '%token N MINUS "-"\n%left PLUS\n%%\ne: e PLUS e | $0e "-" e | N ;',
        '%token N MINUS "-"\n%left PLUS "-"\n%%\ne: e PLUS e | e "-" e | N ;',
        None,
    ),
    "by their names": (
        "%token N MULOP T_REL_OP\n%%\ne: $0e MULOP e | e T_REL_OP e | N ;",
        "%token N MULOP T_REL_OP\n%left T_REL_OP\n%left MULOP\n%%\ne: e MULOP e | e T_REL_OP e | N ;",
        None,
    ),
    "prefix": (
        "%token N\n%left '+'\n%%\ne: e '+' e | $0'!' e | N ;",
        "%token N\n%left '+'\n%precedence '!'\n%%\ne: e '+' e | '!' e | N ;",
        None,
    ),
    "prefix and infix": (
        "%token N\n%%\ne: $0e '-' e | '-' e[x] { $$ = -$x; } | N ;",
        "%token N\n%left '-'\n%precedence UNARY\n%%\ne: e '-' e | '-' e[x] %prec UNARY { $$ = -$x; } | N ;",
        None,
    ),
    "else after then": (
        "%token IF THEN ELSE\n%%\ns: $0IF 'c' THEN s | IF 'c' THEN s ELSE s | 'x' ;",
        "%token IF THEN ELSE\n%precedence THEN\n%precedence ELSE\n%%\ns: IF 'c' THEN s | IF 'c' THEN s ELSE s | 'x' ;",
        None,
    ),
    "optional else": (
        "%token IF ELSE\n%%\ns: IF s o | 'x' ;\no: $0%empty | ELSE s ;",
        "%token IF ELSE\n%precedence NO_ELSE\n%precedence ELSE\n%%\n"
        "s: IF s o | 'x' ;\no: %empty %prec NO_ELSE | ELSE s ;",
        None,
    ),
    "no associativity": (
        "%precedence '+'\n%%\ne: $0e '+' e | 'n' ;",
        "%left '+'\n%%\ne: e '+' e | 'n' ;",
        None,
    ),
    "an expected conflict": (
        "%expect 1\n%%\ne: $0e '+' e | 'n' ;",
        "%expect 0\n%left '+'\n%%\ne: e '+' e | 'n' ;",
        ["Add `%left '+'`", "Add `%right '+'`", "Add `%nonassoc '+'`"],
    ),
    "a wrong count": ("$0%expect 3\n%%\ne: e '+' e | 'n' ;", "%expect 1\n%%\ne: e '+' e | 'n' ;", None),
    "a wrong count in a rule": (
        "%expect 1\n%%\ne: e '+' e $0%expect 2 | 'n' ;",
        "%expect 1\n%%\ne: e '+' e %expect 1 | 'n' ;",
        None,
    ),
    "two reductions in GLR": (
        "%glr-parser\n%%\ns: a | b ;\na: $0'x' ;\nb: 'x' ;",
        "%glr-parser\n%expect-rr 1\n%%\ns: a | b ;\na: 'x' ;\nb: 'x' ;",
        ["Accept the conflicts with `%expect-rr 1`"],
    ),
}


@pytest.mark.parametrize(("text", "best", "titles"), CONFLICTS.values(), ids=CONFLICTS)
def test_conflict_fixes(text, best, titles):
    offered = fixes(text)
    assert next(iter(offered.values())) == best
    assert titles in (None, list(offered))


@pytest.mark.parametrize("text", [case[0] for case in CONFLICTS.values()], ids=CONFLICTS)
def test_bison_agrees_with_every_fix(text, tmp_path):
    assert [bison_complaints(fixed, tmp_path) for fixed in fixes(text).values()] == [""] * len(fixes(text))


@pytest.mark.parametrize(
    "text",
    [
        "%%\ne: $0e op e | 'n' ;\nop: '+' | '-' ;",
        "%no-default-prec\n%%\ne: $0e '+' e | 'n' ;",
    ],
)
def test_precedence_that_would_not_help_is_not_offered(text):
    assert all(title.startswith("Accept") for title in fixes(text))


def test_two_reductions_cannot_be_expected_without_glr():
    assert not fixes("%%\ns: a | b ;\na: $0'x' ;\nb: 'x' ;")


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "g.y",
            "%token A\n  B\n%%\nlist: $0itme A B ; // all\n\nitem: A ;\n",
            {
                "Change to `item`": "%token A\n  B\n%%\nlist: item A B ; // all\n\nitem: A ;\n",
                "Create the rule `itme`": (
                    "%token A\n  B\n%%\nlist: itme A B ; // all\n\nitme:\n  %empty\n;\n\nitem: A ;\n"
                ),
                "Create the token `itme` with `%token itme`": (
                    "%token A\n  B\n%token itme\n%%\nlist: itme A B ; // all\n\nitem: A ;\n"
                ),
            },
        ),
        ("g.lark", "start: $0b\r\n  | start", {"Create the rule `b`": 'start: b\r\n  | start\r\nb: "b"'}),
        (
            "g.lark",
            "start: $0INT\n",
            {"Create the token `INT` with `%import common.INT`": "start: INT\n%import common.INT\n"},
        ),
        ("g.lark", "start: $0IF", {'Create the token `IF` with `IF: "if"`': 'start: IF\nIF: "if"'}),
        (
            "g.bnf",
            "<s> ::= $0<trem> <term>\n<term> ::= a\n",
            {
                "Change to `<term>`": "<s> ::= <term> <term>\n<term> ::= a\n",
                "Create the rule `<trem>`": "<s> ::= <trem> <term>\n<trem> ::= ε\n<term> ::= a\n",
            },
        ),
    ],
)
def test_undefined_names(name, text, expected):
    assert fixes(text, name) == expected


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "g.y",
            "%type <i> s <j> x\n%destructor { free($$); } x\n%%\ns: 'a' ;\n\n$0x: x 'b' { f(); }\n | 'c' ;\n\nx: 'd'\n",
            "%type <i> s\n%%\ns: 'a' ;\n",
        ),
        ("g.y", '%token A $0B 7 "b" C\n%left "b";\n%%\ns: A C ;', "%token A C\n%%\ns: A C ;"),
        ("g.lark", 'start: "a"\r\n\r\n$0x: "b"\r\n | "c" // why\r\n\r\n%ignore " "', 'start: "a"\r\n\r\n%ignore " "'),
        ("g.lark", "start: INT\n%import common ($0WS, INT)\n", "start: INT\n%import common (INT)\n"),
        ("g.lark", "start: INT\n%import common (INT, $0WS)\n", "start: INT\n%import common (INT)\n"),
        ("g.lark", "start: A\n%declare A $0B\n", "start: A\n%declare A\n"),
        ("g.bnf", "1. S -> a\n2. $0T -> b\n   -> c\n", "1. S -> a\n"),
    ],
)
def test_unused_definitions(name, text, expected):
    assert list(fixes(text, name).values()) == [expected]


def test_what_another_file_uses_is_not_removed():
    assert not fixes("%token A $0B\n%%\ns: A ;", others={"g.l": "%%\nb return B;\n"})
    assert not fixes('start: "a"\n$0x: "b"\n', "g.lark", {"user.lark": "start: x\n%import .g.x\n"})


@pytest.mark.parametrize(
    ("code", "others", "is_offered"),
    [
        ("int yylex(void) { return B; }", {}, False),
        ("int kind = YYSYMBOL_B;", {}, False),
        ('char *AB = "B"; /* B */', {}, True),
        ("", {"a.l": '%{\n#include "g.h"\n%}\n%%\na ;', "b.l": '%{\n#include "g.h"\n%}\n%%\nb return B;'}, False),
    ],
)
def test_a_token_that_code_uses_is_not_removed(code, others, is_offered):
    assert ("Remove `B`" in fixes(f"%token A $0B\n%%\ns: A ;\n%%\n{code}", others=others)) == is_offered


def test_a_precedence_fix_corrects_a_count_that_was_wrong_before():
    fixed = fixes("%token N\n%left '+'\n%expect 2\n%%\ne: e '+' e | $0e '*' e | N ;")["Add `%left '*'`"]
    assert "%expect 0" in fixed


@pytest.mark.parametrize(
    ("use", "template", "sentence"),
    [
        ("pair{arg1}", "pair{arg2}: arg2", "a"),
        ('pair {",", twice{arg1, "b"}}', "pair{arg2, arg3}: arg2 arg3", ",ab"),
    ],
)
def test_an_undefined_template_is_created_with_its_parameters(use, template, sentence):
    rest = 'arg1: "a"\ntwice{x, y}: x y\n'
    offered = fixes(f"start: $0{use}\n{rest}", "g.lark")
    assert offered == {"Create the template `pair`": f"start: {use}\n{template}\n{rest}"}
    assert lark.Lark(offered["Create the template `pair`"], parser="lalr").parse(sentence).children[0].data == "pair"
