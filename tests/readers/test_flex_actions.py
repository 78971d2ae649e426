"""The C in flex actions is followed as the compiled scanner runs it."""

import random

import pytest

from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from support import configured, corpus_entry, corpus_files, marked, run_tool
from support.editing_checks import check_random_edits

GRAMMAR = "%token A B C D\n%%\ns: %empty | s A | s B | s C | s D | s '+';"
HEADER = """
#ifdef TRACE
#define RET(token) puts(#token)
#else
#define RET(token) do { last = token; return token; } while (0)
#endif
enum mood { CALM, LOUD = 4, LOUDER };
"""
LEXER = r"""
%option noyywrap stack
%{
#include <ctype.h>
#include "g.h"
#include "ret.h"
static int last, depth, lines, saved;
static enum mood mood = CALM;
static char *closer;
static const struct { const char *name; int token; } words[] = { {"if", A}, {"ab", C}, {"b", D} };
static void comment(void), check_range_error(void);
static int word(const char *text), enter(int token), number(char *s);
%}
START   ^[ ]*
TAIL    [\x80-\xbf]
%x NESTED ASIDE LONG HERE WORD
%s KEYED
%%
    int dots = 0;
{START}"@"          RET(A);
  "!"               { mood = mood == CALM ? LOUDER : CALM; }
"?"                 { switch (mood) { case CALM: return A; case LOUDER: break; default: return C; } return B; }
[0-9]+[a-z]?        { if (isalpha(yytext[yyleng-1])) yyless(yyleng-1); check_range_error(); return number(yytext); }
['"]                { char q = yytext[0]; int c;
                      while ((c = input()) != q) { if (c <= 0) return C; if (c == '\\') input(); }
                      return D; }
"#"                 comment();
[a-z]+              return word(yytext);
"(*"                { depth = 1; BEGIN(NESTED); }
<NESTED>"(*"        depth++;
<NESTED>"*)"        { if (--depth == 0) BEGIN 0; }
"["                 return enter(B);
<KEYED>"]"          { yy_pop_state(); RET(C); }
"<"                 { saved = YY_START; BEGIN(ASIDE); }
<ASIDE>">"          BEGIN(saved);
"~"                 { yymore(); BEGIN(LONG); }
<LONG>[^~]          yymore();
<LONG>"~"           { BEGIN(INITIAL); return yyleng > 3 ? A : B; }
"$"[a-z]            { closer = strdup(yytext + 1); BEGIN(HERE); }
<HERE>[a-z]         { if (!strcmp(closer, yytext)) { BEGIN(INITIAL); return A; } }
"%"                 BEGIN(WORD);
<WORD>[a-z]         ;
<WORD>[^a-z]        { yyless(0); BEGIN(INITIAL); return D; }
"."                 { if (++dots == 2) return C; }
";"                 { if (last == A) { last = 0; unput(';'); return '+'; } return B; }
\xe2\x86\x92        return A;
\xe2\x86(\x90|\x91) return B;
[\xe0-\xef]{TAIL}{2} return C;
"^"                 return 0;
<*>\n               lines++;
[+=]                { if (yytext[0] == '=') BEGIN(KEYED); else return yytext[0]; }
<*>.                ;
%%
static void comment(void) { int c; while ((c = input()) != '\n' && c > 0) continue; if (c > 0) unput(c); }
static void check_range_error(void) { if (lines < 0) abort(); }
static int enter(int token) { yy_push_state(KEYED); return token; }
static int number(s) char *s; { if (atoi(s) > 70) goto large; return A; large: return B; }
static int word(const char *text) {
    for (size_t i = 0; i < sizeof(words) / sizeof(words[0]); i++)
        if (strcmp(words[i].name, text) == 0) return words[i].token;
    return B;
}
int main(void) {
    char line[999];
    int t;
    while (fgets(line, sizeof line, stdin)) {
        for (char *c = line; *c; c++) *c = *c == '\n' ? 0 : *c == '/' ? '\n' : *c;
        yyrestart(yyin = fmemopen(line, strlen(line), "r"));
        BEGIN(INITIAL); last = depth = yy_start_stack_ptr = 0; mood = CALM;
        for (t = 0; t < 30; t++) yy_push_state(INITIAL);
        while ((t = yylex())) putchar(t < A ? t : t - A + 'A');
        putchar('\n');
        fclose(yyin);
    }
}
"""
PIECES = [*"@!?7'\"#\n []<>~%.;+=→←↑∀\\b", "if", "ab", "(*", "*)", "$b", "80", " ", ".."]


def analysis_with(folder, lexer, grammar=GRAMMAR):
    (folder / "g.y").write_text(grammar)
    (folder / "s.l").write_text(f"{lexer}\n")
    (folder / "ret.h").write_text(HEADER)
    return configured(folder, "g.y", lexer="'s.l'")


def language_with(folder, lexer, grammar=GRAMMAR):
    return Language(blueprint_of(analysis_with(folder, lexer, grammar)))


def tokens_of(language, text):
    names = [line.split()[0] for line in language.open(text).dump().splitlines()]
    return "".join(name.strip("'") for name in names if name in ("A", "B", "C", "D", "'+'"))


def test_we_find_the_tokens_that_the_compiled_scanner_finds(tmp_path):
    analysis, rng = analysis_with(tmp_path, LEXER), random.Random(0)
    assert not [found for found in analysis.mistakes if found.severity in ("error", "warning")]
    for command in (["bison", "--header=g.h", "g.y"], ["flex", "s.l"], ["cc", "-w", "lex.yy.c"]):
        assert run_tool(*command, cwd=tmp_path).returncode == 0
    texts = ["".join(rng.choices([*PIECES, "^"], k=10)) + " ~~ " for _ in range(400)]
    theirs = run_tool(tmp_path / "a.out", input="".join(text.replace("\n", "/") + "\n" for text in texts)).stdout
    language = Language(blueprint_of(analysis))
    assert {text: tokens_of(language, text) for text in texts} == dict(zip(texts, theirs.splitlines(), strict=True))


def test_edited_equals_fresh_with_counters_and_reading_by_hand(tmp_path):
    language = language_with(tmp_path, LEXER, "%token A B C D\n%%\ns: %empty | s t;\nt: A B | B | C t '+' | D | A '+';")
    text = "if x (* a (* b *) *) 'q' ! ? # c\n ~abc~ x %ab \n@; x\n" * 3
    check_random_edits(random.Random(0), language, text, [*PIECES, "^"], 150)


def test_a_line_counter_does_not_stop_reuse(tmp_path):
    document = language_with(tmp_path, LEXER).open("x (* (* *) *) y\n" * 300)
    document.edit(0, 0, "\n")
    assert document.parser.work.steps < 60


@pytest.mark.parametrize(
    ("rules", "text", "is_valid"),
    [
        ('a { check_range_error("a"); return A; }', "a", True),
        ('a { yyerror("no"); return A; }', "a", False),
        ('\\" BEGIN S;\n<S>\\" { BEGIN 0; return A; }\n<S>\\n { yyerror("open"); BEGIN 0; }', '"x\n', False),
        ('[a-z]+ { if (yyleng > 3) lex_error("long"); return A; }', "abc", True),
        ('[a-z]+ { if (yyleng > 3) lex_error("long"); return A; }', "abcd", False),
        ("a return A;\n\\n return 0;", "a\n?", True),
        ('a return A;\n. { printf("bad"); yyterminate(); }', "a?", False),
        ("a { while (input() != 'z') ; }", "abc", False),
        ("a { yyless(0); return A; }", "a", False),
        ("a { yyless(0); BEGIN S; yyerror(0); }\n<S>a { BEGIN 0; return '?'; }", "a", False),
        ("a return yy::parser::make_A(static_cast<int>(x), loc);", "a", True),
    ],
)
def test_verdicts(tmp_path, rules, text, is_valid):
    assert (not language_with(tmp_path, f"%x S\n%%\n{rules}").open(text).errors) == is_valid


@pytest.mark.parametrize(
    ("lexer", "guessed", "text"),
    [
        ('%%\n"if" { GIVE(A); }\n[a-z] return B;', '"if"', "if x"),
        ('%{\nMap m = {{"loop", A}};\n%}\n%%\n[a-z]+ return m.get(yytext, B);', "[a-z]+", "loop a"),
        ("%%\na { if (!yyextra->count++) return A; return B; }\nx return B;", "a", "a a"),
        ("%%\n[a-z]+ return keyword(yytext, B);", "[a-z]+", "a x"),
        (
            "%{\n#ifdef P\n#define R(t) return t\n#else\n#define R(t)\n#endif\n%}\n%%\nif R(A);\nx return B;",
            "if",
            "if x",
        ),
        ('%%\n"/*" skip();\na return A;\nx return B;', '"/*"', "a /* a */ x"),
    ],
)
def test_a_guess_gets_a_warning_and_so_does_an_error_near_it(tmp_path, lexer, guessed, text):
    analysis = analysis_with(tmp_path, lexer, "%token A B\n%%\ns: A B;")
    language = Language(blueprint_of(analysis))
    assert marked(analysis) == [("lexer-action", guessed)]
    assert not language.open(text).errors
    assert f"the action of `{guessed}` in s.l was guessed" in language.open(f"{text} x").errors[0].message


def test_an_error_far_from_a_guess_is_plain(tmp_path):
    language = language_with(tmp_path, "%%\na GIVE(A);\nb return B;", "%token A B\n%%\ns: A | s B;")
    assert "guessed" not in language.open("a b b b b ?").errors[0].message


def test_a_variable_that_the_parser_sets_is_not_followed(tmp_path):
    lexer = "%{\nint in_type;\n%}\n%%\na { if (in_type) return A; return B; }\n; in_type = 0;"
    assert not language_with(tmp_path, lexer, "%token A B\n%%\ns: B { in_type = 1; } A;").open("a a").errors


def test_a_token_that_no_rule_returns(tmp_path):
    analysis = analysis_with(tmp_path, "%%\na return A;\n[-*] return *yytext;", "%token A B C\n%%\ns: A B '-' '+' B;")
    assert marked(analysis)[-2:] == [("token-unseen", "B"), ("token-unseen", "'+'")]


@pytest.mark.parametrize(
    "code", ["(" * 5000, "{" * 3000 + "}" * 3000, "x = " + "1 + " * 5000 + "1;", "f(1);", "M(M(M(M(M(M(M(M(1))))))));"]
)
def test_code_without_end_is_cut_short(tmp_path, code):
    head = "%{\n#define M(x) x x x x x x x x x\nint f(int n) { BEGIN 0; return f(n) + f(n); }\n%}"
    assert language_with(tmp_path, f"{head}\n%%\na {code}\nb return B;").open("b").errors == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "suffix", "invalid"),
    [
        ("pair-graphviz-dot", ".gv", ["digraph { a -- b }", "graph { a [label=<<b>] }"]),
        ("pair-thrift", ".thrift", ['const string s = "a\\q"', "/* open", "typedef slist x"]),
    ],
)
def test_real_languages_take_their_own_files(name, suffix, invalid):
    grammar, lexer = corpus_files(corpus_entry(name))
    language = Language(blueprint_of(configured(grammar.parent, grammar.name, lexer=repr(lexer.name))))
    samples = [path for path in corpus_files(corpus_entry(f"samples-{name}")) if path.suffix == suffix]
    assert len(samples) > 20
    assert [path.name for path in samples if language.open(path.read_text(errors="replace")).errors] == []
    assert all(language.open(text).errors for text in invalid)


def test_a_variable_that_is_set_before_each_token_is_not_followed(tmp_path):
    lexer = "%{\nstatic int is_again = 0;\n%}\n%%\n  is_again = 0;\na { if (!is_again) { is_again = 1; return A; } }"
    assert not language_with(tmp_path, lexer, "%token A\n%%\ns: A A;").open("aa").errors
