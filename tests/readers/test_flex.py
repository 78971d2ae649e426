"""A Bison grammar with its flex file is a language."""

import random

import pytest

from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from support import configured, corpus_entry, corpus_files, language_of, marked, run_tool
from support.editing_checks import check_random_edits

GRAMMAR = "%token A B C D\n%%\ns: %empty | s A | s B | s C | s D | s '+';"
LEXER = r"""
%option noyywrap stack
%{
enum { A = 300, B, C, D };
#define GIVE(token) do { count++; return token; } while (0)
static int count;
%}
word    [[:alpha:]_][[:alnum:]]*
%x comment string
%s loud
%%
  /* Rules follow. */
^#.*            return D;
(?i:if)         |
"el se"         GIVE(A);
{word}/"("      return C;
{word}          { if (count > 9) { count = 0; } return (B); }
[0-9]{2,3}$     return C;
[0-9]+"."       { yyless(yyleng - 1); return A; }
[0-9.]{-}[7]    return D;
"/*"            yy_push_state(comment);
<comment>{
  "/*"          yy_push_state(comment);
  "*/"          yy_pop_state();
  .|\n          ;
}
\"              BEGIN(string);
<string>[^"\\]+ |
<string>\\.     /* } */
<string>\"      { BEGIN INITIAL; return D; }
!               BEGIN(loud);
<loud>\?        { BEGIN(0); return A; }
[+]             return *yytext;
<*>.|\n         ;
%%
int main(void) { int t; while ((t = yylex())) printf("%c", t < A ? t : t - A + 'A'); }
"""
PIECES = [*'#\n(07.+!?" \\_', "if", "IF", "el se", "ab", "12", "/*", "*/"]


def analysis_with(folder, lexer, grammar=GRAMMAR, **settings):
    (folder / "g.y").write_text(grammar)
    (folder / "s.l").write_text(f"{lexer}\n")
    return configured(folder, "g.y", lexer="'s.l'", **settings)


def marked_in_lexer(analysis):
    return [found for found in marked(analysis) if found[0] != "token-unseen"]


def tokens_of(language, text):
    names = [line.split()[0] for line in language.open(text).dump().splitlines()]
    return "".join(name.strip("'") for name in names if name in ("A", "B", "C", "D", "'+'"))


def test_we_find_the_tokens_that_flex_finds(tmp_path):
    analysis = analysis_with(tmp_path, LEXER)
    assert not [found for found in analysis.diagnostics if found.severity in ("error", "warning")]
    language, rng = Language(blueprint_of(analysis)), random.Random(0)
    assert run_tool("flex", "s.l", cwd=tmp_path).returncode == run_tool("cc", "lex.yy.c", cwd=tmp_path).returncode == 0
    for _ in range(300):
        text = "".join(rng.choices(PIECES, k=12))
        assert tokens_of(language, text) == run_tool(tmp_path / "a.out", input=text).stdout, text


def test_edited_equals_fresh_with_start_conditions(tmp_path):
    grammar = "%token A B C D\n%%\ns: %empty | s t;\nt: A B | B | C t '+' | D;"
    language, rng = Language(blueprint_of(analysis_with(tmp_path, LEXER, grammar))), random.Random(0)
    check_random_edits(rng, language, 'if x /* a /* b */ */ f(y+ "s\\"" ! z\n#p\n' * 4, PIECES, 200)


@pytest.mark.parametrize(
    ("name", "valid", "invalid"),
    [
        ("bison-lexcalc", ["1 + 2 * (3 - 4)\n5\n"], ["1 + * 2\n", "1 $ 2\n", "(1\n"]),
        ("bison-calcxx", ["one := 1\ntwo := one + 1\n(two * two) / 4\n"], ["one := \n", "1 ? 2\n", "a := 1\n"]),
        (
            "bison-bc",
            [
                "/* a\n * b */\ndefine f(x, y[]) {\n  auto z; # note\n  if (x <= 1) return (1) else z += 1.5\n"
                '  print "a\nb", x\\\n+ 1\n  return z\n}\nfor (i = 0; i < 3; i++) f(i, a[]) ^ .\nx=-1\n'
            ],
            ["define f( {\n}\n", "x = = 1\n", "x = 1 @\n", "while (x { }\n", "/* open\n"],
        ),
    ],
)
def test_real_languages_from_their_unchanged_files(name, valid, invalid):
    grammar, lexer = corpus_files(corpus_entry(name))
    analysis = configured(grammar.parent, grammar.name, lexer=repr(lexer.name))
    assert not [
        found for found in analysis.diagnostics if found.span.path == str(lexer) and found.severity != "information"
    ]
    language = Language(blueprint_of(analysis))
    assert [not language.open(text).errors for text in valid + invalid] == [True] * len(valid) + [False] * len(invalid)


@pytest.mark.parametrize("name", ["cproto", "flex", "parse-gram", "gnucobol", "pgpool-postgresql"])
@pytest.mark.slow
def test_other_real_flex_files_read_without_error(name):
    grammar, lexer = corpus_files(corpus_entry(f"bison-{name}"))
    assert not errors_among(configured(grammar.parent, grammar.name, lexer=repr(lexer.name)).mistakes)


def test_an_action_that_we_cannot_follow_gets_a_warning_and_the_configuration_can_stand_in(tmp_path):
    grammar, lexer = "%token A B\n%%\ns: A B;", "%%\na return A;\n[0-9]+ return classify(yytext);\n"
    assert marked(analysis_with(tmp_path, lexer, grammar)) == [("lexer-action", "[0-9]+")]
    analysis = analysis_with(tmp_path, lexer, grammar, tokens="{ B = '[0-4]+' }", ignore="['#.*']")
    language = Language(blueprint_of(analysis))
    assert marked(analysis) == []
    assert [not language.open(text).errors for text in ("a 12 # c", "a 9")] == [True, False]


def test_an_action_that_chooses_by_its_code_gives_the_token_that_fits(tmp_path):
    lexer = "%%\n[a-z]+ { if (is_type(yytext)) return A; return B; }"
    assert not Language(blueprint_of(analysis_with(tmp_path, lexer, "%token A B\n%%\ns: A B;"))).open("t x").errors


@pytest.mark.parametrize(
    ("lexer", "expected"),
    [
        ("%%\n[a-z]+ return B;\nif return A;", [("token-shadowed", "if")]),
        ("%%\n[a-c]+ return B;\n[c-e]+ return A;", [("token-overlap", "[c-e]+")]),
        (
            "d [0-9]\n%%\n{e}+ ;\n(a ;\n<x>b ;\nc { ",
            [("bad-pattern", "{e}+"), ("bad-pattern", "(a"), ("lexer-syntax", "x"), ("lexer-syntax", "{")],
        ),
        ("a {a}\n%%\n{a}b ;", [("bad-pattern", "{a}b")]),
        ("a return A;", [("lexer-syntax", "")]),
    ],
)
def test_each_problem_is_reported_at_its_place(tmp_path, lexer, expected):
    assert marked_in_lexer(analysis_with(tmp_path, lexer)) == expected


@pytest.mark.parametrize(
    "rule", ["x { if (depth == 0) return A; }", "x { goto elsewhere; }", "<c>x leave();\ny BEGIN(c);"]
)
def test_what_depends_on_code_that_we_do_not_run_gets_a_warning(tmp_path, rule):
    assert marked_in_lexer(analysis_with(tmp_path, f"%x c\n%%\n{rule}")) == [("lexer-action", "x")]


def test_a_token_for_the_end_of_the_text(tmp_path):
    lexer = "%%\na return A;\n; return B;\n<<EOF>> { static int once; return once++ ? 0 : B; }"
    language = Language(blueprint_of(analysis_with(tmp_path, lexer, "%token A B\n%%\ns: A B | s A B;")))
    assert [not language.open(text).errors for text in ("a;a", "a;", "aa")] == [True, True, False]


@pytest.mark.slow
def test_half_typed_text_gives_diagnostics_and_nothing_worse(tmp_path):
    for cut in range(0, len(LEXER), 3):
        for text in (LEXER[:cut], LEXER[:cut] + LEXER[cut + 1 :]):
            assert all(
                found.span.end <= max(len(text) + 1, len(GRAMMAR)) for found in analysis_with(tmp_path, text).mistakes
            )


def test_literals_and_aliases_need_no_lexer():
    language = language_of("%token LE \"<=\" N\n%%\ns: N \"<=\" N | N '<' N '\\n';", ".y")
    assert [not language.open(text).errors for text in ("N <= N", "N<N\n", "N < = N")] == [True, True, False]
