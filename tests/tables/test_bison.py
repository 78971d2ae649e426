"""We read a Bison grammar, and count its states and conflicts, as Bison does."""

import random
import re

import pytest

from grammar_engine.analysis import Analysis
from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers.files import Files
from support import analysis_of, corpus_entries, corpus_files, marked, run_tool, slow_but_first
from support.random_grammars import random_bison


def counts(table):
    return {"states": table.state_count, "shift_reduce": table.shift_reduce, "reduce_reduce": table.reduce_reduce}


def bison_counts(folder, text, *options):
    """None if Bison refuses the grammar."""
    (folder / "g.y").write_text(text)
    if run_tool("bison", "-v", "-o", "g.c", *options, "g.y", cwd=folder).returncode:
        return None
    report = (folder / "g.output").read_text()
    return {
        "states": len(re.findall(r"^State \d+$", report, re.MULTILINE)) - 1,
        "shift_reduce": sum(map(int, re.findall(r"(\d+) shift/reduce", report))),
        "reduce_reduce": sum(map(int, re.findall(r"(\d+) reduce/reduce", report))),
    }


@pytest.mark.parametrize("entry", corpus_entries("bison-"))
def test_real_grammars(entry):
    analysis = Analysis(str(corpus_files(entry)[0]), Settings(), Files())
    tables = analysis.bottom_up
    assert not errors_among(analysis.diagnostics)
    assert len(tables.grammar.productions) - 1 == entry["productions"]
    assert counts(tables.lr("lalr")) == entry["lalr"]
    assert tables.lr("lor").state_count <= entry["ielr"]["states"]
    if "canonical" in entry:
        assert counts(tables.lr("canonical")) == entry["canonical"]


@pytest.mark.parametrize("seed", slow_but_first(range(3)))
def test_random_grammars_with_precedence(seed, tmp_path):
    rng = random.Random(seed)
    for _ in range(25):
        text = random_bison(rng, rng.random() < 0.5)
        analysis = analysis_of(text, ".y")
        tables = analysis.bottom_up
        assert counts(tables.lr("lalr")) == bison_counts(tmp_path, text), text
        if any(found.code in ("unused", "unreachable") and found.severity != "hint" for found in analysis.mistakes):
            continue  # With useless rules, Bison 3.8's canonical LR loses lookaheads and its IELR can crash.
        assert tables.lr("lor").state_count <= bison_counts(tmp_path, text, "-Dlr.type=ielr")["states"], text
        assert counts(tables.lr("canonical")) == bison_counts(tmp_path, text, "-Dlr.type=canonical-lr"), text


def grammar_with_keywords(rng):
    """Two long rules of keywords, which overlap, and some of which the other rules use too."""
    words = [f"K{number}" for number in range(60)]
    symbols = [*["long", "wide", "s", "t"] * 3, *words[:8]]
    rules = {
        name: [" ".join(rng.choices(symbols, k=rng.randint(1, 4))) for _ in range(4)] + [f"{first} K9"]
        for name, first in (("s", "t long"), ("t", "wide"))
    }
    for name in ("long", "wide"):
        rules[name] = [*rng.sample(words, 36), *rng.sample(["%empty", "K1 K2", "K3", "K10 t", "K11 K12"], 2)]
    return f"%token {' '.join(words)}\n%%\n" + "".join(f"{name}: {' | '.join(each)};\n" for name, each in rules.items())


@pytest.mark.parametrize("seed", slow_but_first(range(3)))
def test_rules_of_many_keywords(seed, tmp_path):
    rng = random.Random(seed)
    for _ in range(5):
        text = grammar_with_keywords(rng)
        tables = analysis_of(text, ".y").bottom_up
        assert counts(tables.lr("lalr")) == bison_counts(tmp_path, text), text
        assert counts(tables.lr("canonical")) == bison_counts(tmp_path, text, "-Dlr.type=canonical-lr"), text


FORMS = [
    "%{\nchar *s = \"%}\"; /* %} */\n%}\n%%\ns: 'a' { f(\"}\", '}'); /* } */ // }\n } 'b' { <% } };\n%%\n} %%",
    "%union u { int i; }\n%token <i> A\n%%\ns: <i>{ $$ = 1; }[x] A[y] {} {}\nt[z]: A\n  | s; | 'x';;",
    '%token PLUS "+" NUM 258 _("number") EOL\n%left "+"\n%%\ne: e PLUS e | "number" | NUM EOL | "other";',
    "%left \"+\"\n%token PLUS \"+\"\n%%\ne: e PLUS e | '\\n' | '\\012' '\\x0a';",
    "%token <std::map<int, std::vector<a->b>>> a.b-c, .d\n\f\n%%\n\fs-1: a.b-c .d;",
    '%pure_parser\n%name-prefix="p"\n%error_verbose\n%term A\n%binary B\n%expect_rr 0\n%%\ns: s B s | A | error;',
    "%%\n%token A;\n%start t;\ns: A;\n%left '+';\nt: t '+' t | s | %empty;",
    "%token END 0 \"end\"\n%%\ns: 'a' END | 'a' | 'b' \"end\";",
    "%no-default-prec\n%left '+' '*'\n%%\ne: e '+' e %prec '+' | e '*' e | 'n';",
    "%left '+'\n%%\ne: e '+' 'x' e | 'n' %prec UNDECLARED;",
    "%glr-parser\n%expect-rr 1\n%%\ns: a %dprec 1 | b %dprec 2 | %?{ ok } 'y';\na: 'x';\nb: 'x';",
    "%nterm lonely\n%type <i> absent\n%destructor { free($$); } <*> <>\n%code requires { }\n%%\ns: 'a' | lonely;",
    "%define lr.keep-unreachable-state\n%left 'a'\n%%\ns: t 'a' | 'a' 'b' 'c';\nt: %prec 'a';",
    "%left 'a'\n%%\ns: t 'a' | 'a' 'b' 'c';\nt: %prec 'a';",
    "%start a b\n%%\na: 'a';\nb: 'b';",
    "%expect 1\n%%\ne: e '+' e %expect 1 | 'n';",
    # Bison refuses the ones below.
    "%%\ns: undefined;",
    "%token s\n%%\ns: 'a';",
    "%%\ns: s 'a';",
    "%%\ns: 'a' %empty;",
    "%%\ns: 'ab';",
    "%%\ns: 'a' { ;",
    "%tokn A\n%%\ns: 'a';",
    "%left 'a'\n%right 'a'\n%%\ns: 'a';",
    "%start t\n%%\ns: 'a';",
    "s: 'a';",
    "%expect 2\n%%\ne: e '+' e | 'n';",
    "%expect 0\n%%\ns: 'a' | 'a';",
    "%expect 1\n%%\ne: e '+' e %expect 2 | 'n';",
    "%define lr.type slr\n%%\ns: 'a';",
]


@pytest.mark.parametrize("text", FORMS)
def test_each_form_gets_the_verdict_and_the_counts_of_bison(text, tmp_path):
    analysis = analysis_of(text, ".y")
    ours = None if errors_among(analysis.diagnostics) else counts(analysis.bottom_up.lr("lalr"))
    assert ours == bison_counts(tmp_path, text)


@pytest.mark.parametrize(
    ("declaration", "severities"),
    [
        ("", ["warning"]),
        ("%expect 1", ["hint"]),
        ("%expect 2", ["error", "warning"]),
        ("%left '+'\n%expect 1", ["error"]),
    ],
)
def test_expect(declaration, severities):
    diagnostics = analysis_of(f"{declaration}\n%%\ne: e '+' e | 'n';", ".y").diagnostics
    assert [found.severity for found in diagnostics] == severities


def test_ielr_is_checked_as_lor():
    text = "%%\ns: 'a' x 'c' | 'a' y 'd' | 'b' y 'c' | 'b' x 'd';\nx: 'e';\ny: 'e';"
    assert marked(analysis_of(text, ".y")) == [("reduce-reduce", "'e'"), ("useless", "'e'")]
    assert marked(analysis_of(f"%define lr.type ielr\n{text}", ".y")) == []


def test_each_mistake_is_reported_at_its_place_and_reading_goes_on():
    text = "%token\n%expect x\n%%\na: b { if (x) {\n  }\nb: 'b' @ c %prec\nc: \"c\nd: bb;"
    expected = [("grammar-syntax", part) for part in ("%token", "%expect", "{", "@", "%prec", '"c')]
    assert marked(analysis_of(text, ".y")) == [*expected, ("undefined", "bb")]


def test_half_typed_text_gives_diagnostics_inside_the_text():
    for whole in FORMS[:4]:
        for cut in range(len(whole)):
            for text in (whole[:cut], whole[:cut] + whole[cut + 1 :]):
                for found in analysis_of(text, ".y").diagnostics:
                    assert 0 <= found.span.start <= found.span.end <= len(text)
