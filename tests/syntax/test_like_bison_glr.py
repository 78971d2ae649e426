"""Verdicts and chosen trees equal those of parsers that Bison and a C compiler have built."""

import itertools
import random

import pytest

from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from grammar_engine.syntax.view import view
from support import analysis_of, run_tool, slow_but_first

PROLOGUE = r"""
%{
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static const char *next, *verdict;
static int yylex(void) { return *next == '\n' ? 0 : *next++; }
static void yyerror(const char *message) { verdict = message; }
static char *node(const char *name, int count, char **parts) {
  char *text = calloc(1, 2000);
  strcat(strcat(text, name), "(");
  for (int i = 0; i < count; i++) strcat(text, parts[i]);
  return strcat(text, ")");
}
%}
%union { char *tree; }
%code { static char *merged(YYSTYPE one, YYSTYPE other) { return "MERGED"; } }
"""
EPILOGUE = r"""
int main(void) {
  char line[100];
  while ((next = fgets(line, sizeof line, stdin))) { yyparse(); puts(verdict); }
}
"""
REFUSED, AMBIGUOUS = "syntax error", "syntax is ambiguous"


def bison_grammar(head, rules):
    """A rule is `name: symbols marks`, where a capital is a rule and any other character a token."""
    lines = []
    for rule in rules:
        name, body, *marks = rule.split(" ", 2)
        name, body = name.rstrip(":"), body.strip("_")
        symbols = " ".join(each if each.isupper() else f"'{each}'" for each in body) or "%empty"
        parts = "".join(f"${place}, " if each.isupper() else f'"{each}", ' for place, each in enumerate(body, 1))
        action = f'{{ verdict = $$ = node("{name}", {len(body)}, (char *[]){{ {parts}0 }}); }}'
        lines.append(f"{name}: {symbols} {' '.join(marks)} {action};")
    types = f"%type <tree> {' '.join(dict.fromkeys(rule[0] for rule in rules))}"
    return "\n".join([PROLOGUE, head, types, "%%\ntop: S { verdict = $1; };", *lines, "%%", EPILOGUE])


def bisons_answers(folder, grammar, texts):
    (folder / "g.y").write_text(grammar)
    for command in (("bison", "-Wnone", "-o", "g.c", "g.y"), ("gcc", "-w", "-o", "g", "g.c")):
        result = run_tool(*command, cwd=folder)
        assert result.returncode == 0, result.stderr
    lines = "".join(f"{text}\n" for text in texts)
    return run_tool(folder / "g", input=lines, timeout=60).stdout.splitlines()


def our_answer(language, text):
    def written(node):
        inside = "".join(map(written, node.children))
        return f"{node.name}({inside})" if node.kind == "rule" else text[node.start : node.end]

    document = language.open(text)
    return REFUSED if document.errors else written(view(document.parser.tree, language.grammar).children[0])


def compare(folder, head, rules, longest):
    """Gives Bison's answer for each text."""
    grammar = bison_grammar(head, rules)
    letters = sorted({each for rule in rules for each in rule.split()[1].strip("_") if not each.isupper()})
    texts = ["".join(each) for size in range(longest + 1) for each in itertools.product(letters, repeat=size)]
    answers = dict(zip(texts, bisons_answers(folder, grammar, texts), strict=True))
    language = Language(blueprint_of(analysis_of(grammar, ".y")))
    for text, theirs in answers.items():
        if theirs == AMBIGUOUS:  # Bison stops there, whether or not the rest is valid.
            continue
        ours = our_answer(language, text)
        assert ours != REFUSED if "MERGED" in theirs else ours == theirs, (head, rules, text)
    return answers


LATE_CHOICE = ["S: Axy", "S: Bxz", "A: k", "B: k"]
WRITTEN = {
    "two tokens ahead": ("%glr-parser", LATE_CHOICE, "kxz", "S(B(k)xz)"),
    "no directive": ("", LATE_CHOICE, "kxz", REFUSED),
    "only the skeleton": ('%skeleton "glr.c"', LATE_CHOICE, "kxz", REFUSED),
    "the other directive": ("%nondeterministic-parser", LATE_CHOICE, "kxz", "S(B(k)xz)"),
    "palindromes": ("%glr-parser", ["S: aSa", "S: bSb", "S: _"], "abba", "S(aS(bS()b)a)"),
    "dprec": ("%glr-parser", ["S: A %dprec 1", "S: B %dprec 2", "A: xy", "B: xC", "C: y"], "xy", "S(B(xC(y)))"),
    "dprec without the directive": ("", ["S: A %dprec 1", "S: B %dprec 2", "A: x", "B: x"], "x", "S(A(x))"),
    "dprec for else": ("%glr-parser", ["S: iS %dprec 1", "S: iSeS %dprec 2", "S: x"], "iixex", "S(iS(iS(x))eS(x))"),
    "merge": ("%glr-parser", ["S: A %merge <merged>", "S: B %merge <merged>", "A: x", "B: x"], "x", "MERGED"),
    "precedence comes first": ("%glr-parser %right '+'", ["S: S+S", "S: n"], "n+n+n", "S(S(n)+S(S(n)+S(n)))"),
    "nonassoc still refuses": ("%glr-parser %nonassoc '<'", ["S: S<S", "S: n"], "n<n<n", REFUSED),
}


@pytest.mark.parametrize(("head", "rules", "text", "answer"), WRITTEN.values(), ids=WRITTEN)
def test_written_grammars(head, rules, text, answer, tmp_path):
    assert compare(tmp_path, head, rules, len(text))[text] == answer


def test_where_bison_stops_at_an_ambiguity_the_first_production_wins(tmp_path):
    rules = ["S: B", "S: A", "A: x", "B: x"]
    assert compare(tmp_path, "%glr-parser", rules, 1)["x"] == AMBIGUOUS
    assert our_answer(Language(blueprint_of(analysis_of(bison_grammar("%glr-parser", rules), ".y"))), "x") == "S(B(x))"


def random_rules(rng):
    """An empty rule is never first in a production: on hidden left recursion, Bison's parser does not end."""

    def body():
        return rng.choice("SABab") + "".join(rng.choices("SABEabc", k=rng.choice([0, 1, 1, 2])))

    rules = [f"{name}: {each}" for name in "SAB" for each in (rng.choice("abc"), body(), body())]
    rules = list(dict.fromkeys([*rules, "E: _", f"E: {rng.choice('abc')}"]))
    levels = rng.sample(range(1, 20), len(rules))
    return [f"{rule} %dprec {level} %merge <merged>" for rule, level in zip(rules, levels, strict=True)]


@pytest.mark.parametrize("seed", slow_but_first(range(12)))
def test_random_grammars(seed, tmp_path):
    """Each alternative has `%merge`, so Bison gives a verdict on every text."""
    rng, compared, accepted = random.Random(seed), 0, 0
    while compared < 5:
        rules = random_rules(rng)
        head = rng.choice(["%glr-parser"] * 3 + ["%glr-parser %left 'a' %right 'b'", ""])
        analysis = analysis_of(bison_grammar(head, rules), ".y")
        is_sound = not errors_among(analysis.mistakes) and all(found.code != "cycle" for found in analysis.mistakes)
        table = analysis.bottom_up.lr("lalr")
        # A deterministic parser of ours keeps states apart where merging them would make two reductions meet.
        if is_sound and table.conflicts and (head or not table.reduce_reduce):
            answers = compare(tmp_path, head, rules, 5).values()
            assert AMBIGUOUS not in answers
            compared, accepted = compared + 1, accepted + sum(answer != REFUSED for answer in answers)
    assert accepted > 20
