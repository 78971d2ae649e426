"""The rewrites on written examples: what the text looks like, and when they decline."""

import pytest

import grammar_engine
from grammar_engine import GrammarError, Language, load_cover, load_language
from grammar_engine.course.traces import ll_trace
from grammar_engine.loading import blueprint_of
from grammar_engine.transform.running import covered_language
from support import analysis_of, run_tool
from support.transform import original_of, sentences

EXPRESSIONS = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n"
EXPRESSIONS_LL = "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id\n"
NEEDS_TWO = "S -> A x y | B x z\nA -> a\nB -> a\n"

REWRITES = {
    "the textbook's cover": (".bnf", "ll", EXPRESSIONS, EXPRESSIONS_LL),
    "the textbook's removal": (".bnf", "no-left-recursion", EXPRESSIONS, EXPRESSIONS_LL),
    "indirect": (
        ".bnf",
        "no-left-recursion",
        "S → A a | b\r\nA → A c | S d | eps\r\n",
        "S → A a | b\r\nA → b d A' | A'\r\nA' → c A' | a d A' | eps\r\n",
    ),
    "a prefix behind rules": (
        ".bnf",
        "ll",
        "S -> L = R | R\nL -> * R | id\nR -> L\n",
        "S -> L S'\nS' -> = R | ε\nL -> * R | id\nR -> L\n",
    ),
    "a constraint stays with its rule": (
        ".ebnf",
        "left-factored",
        "s ::= '+' | '+' s | '-' [ wfc: x ] /* y */\n",
        "s ::= '+' s_rest | '-' [ wfc: x ] /* y */\ns_rest ::= s?\n",
    ),
    "an ISO comment stays with its rule": (
        ".ebnf",
        "left-factored",
        "s = '+', s | '+', '-' ; (* signs *)\n",
        "s = '+', sRest ; (* signs *)\nsRest = s | '-' ;\n",
    ),
    "ABNF's signs": (
        ".abnf",
        "no-left-recursion",
        '   s = s 1*("+" / "-") ; signs\n     / 2DIGIT\n   s =/ [SP] "n"\n',
        '   s = DIGIT DIGIT s-tail\n     / [SP] "n" s-tail\n'
        '   s-tail = ("+" / "-") *("+" / "-") s-tail ; signs\n          / ""\n',
    ),
    "GBNF's bars end their lines": (
        ".gbnf",
        "left-factored",
        'root ::=\n  "c" |\n  "a" [0-9]{2,} |\n  "a" "b"?\n',
        'root ::=\n  "c" |\n  "a" root-rest\nroot-rest ::=\n  [0-9] [0-9]+ |\n  "b"?\n',
    ),
    "a taken name": (".bnf", "left-factored", "S -> a b | a S'\n", "S -> a S''\nS'' -> b | S'\n"),
    "no spaces": (".bnf", "no-left-recursion", "S -> aSb | Sc | d\n", "S -> aSbS' | dS'\nS' -> cS' | ε\n"),
    "angles and terminators": (
        ".bnf",
        "left-factored",
        "<a list> ::= x | x , <a list> ;\n",
        None,
    ),
    "comments and aliases": (
        ".lark",
        "ll",
        '// sums\nstart: start "+" N -> add // left\n     | N\n\nN: /\\d/  // a digit\n',
        '// sums\nstart: N start_tail\n\nstart_tail: "+" N start_tail -> add // left\n          |\n\n'
        "N: /\\d/  // a digit\n",
    ),
    "operators stay whole": (
        ".lark",
        "ll",
        'start: "f" ["a"] "b"+ | "f" "(" ("c" | "d")* ")"\n',
        'start: "f" start_rest\nstart_rest: ["a"] "b"+ | "(" ("c" | "d")* ")"\n',
    ),
    "inside a group": (
        ".lark",
        "left-factored",
        'start: ("a" "b" | "a" "c")* "d"\n',
        'start: ("a" start_rest)* "d"\nstart_rest: "b" | "c"\n',
    ),
    "an optional part that decides too early": (".lark", "ll", 'start: ("x" ",")* "x" ";"\n', None),
    "actions": (
        ".y",
        "no-left-recursion",
        "%token N\n%%\ns: e ';' { $$ = $1; } ;\n\ne\n  : e '+' N { add(); }\n  | N\n  ;\n%%\nint x;\n",
        "%token N\n%%\ns: e ';' { $$ = $1; } ;\n\ne\n  : N e_tail\n  ;\n\n"
        "e_tail\n  : '+' N { add(); } e_tail\n  | %empty\n  ;\n%%\nint x;\n",
    ),
    "a rule that is no longer needed": (
        ".y",
        "ll",
        "%token N\n%type <v> call\n%%\ns: call | N '=' | 'p' N { f($2); } ;\ncall: N '(' /* none */ ')' ;\n",
        "%token N\n%%\ns: N s_rest | 'p' N { f($2); } ;\ns_rest: '(' ')' | '=' ;\n/* none */\n",
    ),
    "ANTLR": (
        ".g4",
        "ll",
        "grammar main;\ns : e EOF ;\ne : e ('+' | '-') N | N ;\nN : [0-9]+ ;\n",
        "grammar main;\ns : e EOF ;\ne : N e_tail ;\ne_tail : ('+' | '-') N e_tail | ;\nN : [0-9]+ ;\n",
    ),
    "W3C": (
        ".ebnf",
        "ll",
        "Sum ::= Sum '+' Term | Term\nTerm ::= '(' Sum ')' | 'id'\n",
        "Sum ::= Term Sum_tail\nSum_tail ::= ('+' Term Sum_tail)?\nTerm ::= '(' Sum ')' | 'id'\n",
    ),
    "ISO": (
        ".ebnf",
        "no-left-recursion",
        'sum = sum, "+", term | term ;\nterm = "(", sum, ")" | "id" ;\n',
        'sum = term, sumTail ;\nsumTail = [ "+", term, sumTail ] ;\nterm = "(", sum, ")" | "id" ;\n',
    ),
    "behind an empty prefix": (".bnf", "no-left-recursion", "S -> N S a | b\nN -> n | ε\n", None),
    "a rule that derives itself": (".bnf", "no-left-recursion", "S -> A | a\nA -> S | S b | ε\n", None),
    "the end of a list in its user": (".bnf", "ll", "S -> L , x\nL -> L , a | a\n", None),
    "a group that leads back to its operator": (".lark", "ll", 'start: "e" [(start | "a")] | "a" "a" "a"\n', None),
    "a rule that only an unused one needs": (".bnf", "ll", "S -> B | b\nA -> B B\nB -> b b | c\n", None),
    "an empty first alternative": (".lark", "left-factored", 'start:\n  | "b" "c"\n  | "b" "b"\n', None),
    "a prediction after a prefix": (".bnf", "ll", "S -> a S x | a a y\n", None),
}


@pytest.mark.parametrize(("extension", "target", "text", "expected"), REWRITES.values(), ids=REWRITES)
def test_a_rewrite(extension, target, text, expected):
    original = original_of(text, extension)
    result = original.rewritten(target)
    assert result.text == expected if expected else result.text != text
    assert sentences(result.after.grammar, 7) == sentences(original.analysis.grammar, 7) != set()
    assert original_of(result.text, extension).rewritten(target).text == result.text


@pytest.mark.parametrize("name", ["actions", "a rule that is no longer needed"])
def test_bison_accepts_the_result(name, tmp_path):
    extension, target, text, _ = REWRITES[name]
    (tmp_path / "g.y").write_text(original_of(text, extension).rewritten(target).text)
    result = run_tool("bison", "-o", "g.c", "g.y", cwd=tmp_path)
    assert (result.returncode, result.stderr) == (0, "")


def test_a_dense_cycle_does_not_explode():
    names = [f"R{number}" for number in range(14)]
    rules = (f"{name} -> {' | '.join(f'{other} a' for other in names if other != name)} | b\n" for name in names)
    original = original_of("".join(rules), ".bnf")
    result = original.rewritten("no-left-recursion")
    assert len(result.text) < 5000
    assert sentences(result.after.grammar, 5) == sentences(original.analysis.grammar, 5)


DECLINED = {
    "not LR(1)": (".bnf", "ll", NEEDS_TWO, "`A`: it has a conflict on `x` with `B`"),
    "LR, but not LL": (".bnf", "ll", "S -> A | B\nA -> a A b | 0\nB -> a B b b | 1\n", "`A`: it can nest without"),
    "ambiguous": (".bnf", "ll", "E -> E + E | ( E ) | - E | id\n", "`E`: it has a conflict on `\\+`"),
    "precedence": (".y", "no-left-recursion", "%left '+'\n%%\ne: e '+' e | 'n';", "`e`: precedence"),
    "precedence in a cover": (".y", "ll", "%left '+'\n%%\ne: e '+' e | 'n';", "`e`: .* left to precedence"),
    "ANTLR's precedence": (".g4", "no-left-recursion", "grammar main; e : e '+' e | 'n' ;", "`e`: precedence"),
    "values": (".y", "ll", "%%\ne: e 'a' { $$ = $1; } | 'n';", "`e`: .* uses the values"),
    "a mid-rule action": (".y", "no-left-recursion", "%%\ne: e { f(); } 'a' | 'n';", "`e`: .* in the middle"),
    "an action that would vanish": (".y", "no-left-recursion", "%%\ns: n s 'a' | 'b'; n: { f(); };", "`n`: .* action"),
    "a label": (".g4", "left-factored", "grammar main; e : 'a' 'b' # B | 'a' 'c' # C ;", "`e`: it has a label"),
    "a predicate": (".g4", "left-factored", "grammar main; e : 'a' 'b' {p}? | 'a' 'c' ;", "`e`: its predicates"),
    "another file": (".lark", "ll", "%import .other.sum\nstart: sum\n", "`sum`: it is in another file"),
    "a template": (".lark", "ll", 'start: many{"a"}\nmany{x}: many{x} x | x\n', "`many.*template"),
    "endless": (".bnf", "no-left-recursion", "S -> a | A\nA -> A b\n", "`A`: it matches no text"),
}


@pytest.mark.parametrize(("extension", "target", "text", "reason"), DECLINED.values(), ids=DECLINED)
def test_it_declines(extension, target, text, reason):
    with pytest.raises(GrammarError, match=f"cannot rewrite {reason}"):
        original_of(text, extension, {"other.lark": 'sum: sum "+" "n" | "n"\n'}).rewritten(target)


def test_more_lookahead_covers_more():
    assert original_of(NEEDS_TWO, ".bnf", k=2).rewritten("ll").text == "S -> a S'\nS' -> x y | x z\n"


def test_the_library_gives_the_text_the_map_and_the_original_tree(tmp_path):
    (tmp_path / "expr.bnf").write_text(EXPRESSIONS)
    cover = load_cover(tmp_path / "expr.bnf")
    assert {"Cover", "load_cover"} <= set(grammar_engine.__all__)
    assert (cover.text, cover.language.engine) == (EXPRESSIONS_LL, "ll")
    assert (cover.h["E -> T E'"], cover.h["E' -> + T E'"], cover.h["E' -> ε"]) == (("E -> T",), ("E -> E + T",), ())
    document = cover.language.open("id + id")
    document.edit(7, 7, " + id")
    assert cover.dump(document).splitlines()[:3] == ["E 0..12", "  E 0..7", "    E 0..2"]
    assert cover.dump(document) == load_language(tmp_path / "expr.bnf").open(document.text).dump()


def test_a_trace_through_the_cover_names_the_new_rules():
    languages = (covered_language(analysis_of(text, ".bnf")).language for text in (EXPRESSIONS, EXPRESSIONS_LL))
    covered, by_hand = (list(ll_trace(language.open("id + id * id"))) for language in languages)
    assert covered == by_hand


def test_a_cover_runs_with_actions_long_lists_and_errors():
    analysis = analysis_of("%%\ne: e { f(); } '+' 'n' { $$ = $1; } | 'n';", ".y")
    covered, text = covered_language(analysis), "n" + "+n" * 2000
    assert covered.language.engine == "ll"
    assert covered.dump(covered.language.open(text)) == Language(blueprint_of(analysis)).open(text).dump()
    assert "MISSING 'n'" in covered.dump(covered.language.open("n+"))
    with pytest.raises(GrammarError, match=r"no LL\(1\) cover"):
        covered_language(analysis_of(NEEDS_TWO, ".bnf"))
