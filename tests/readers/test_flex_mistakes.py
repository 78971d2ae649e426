"""Mistakes in flex files: an error where flex refuses the file, and advice on how flex writes it."""

import pytest

from support import configured, corpus_entry, corpus_files, refusals
from support.refusals.flex import Judge

REFUSED = [
    ("// note\n%%\n", "/* ... */"),
    ("#include <stdio.h>\n%%\n", "between lines with `%{`"),
    ("%{\nint x;\n  %}\n%%\n", "must start its line"),
    ("%token A\n%%\n", "belongs in the grammar"),
    ("%option noyywarp\n%%\n", "`noyywrap`"),
    ("%option prefix=calc\n%%\n", "double quotes"),
    ("%option c++ reentrant\n%%\n", "cannot combine"),
    ("%x A, B\n%%\n", "separate them by spaces"),
    ("%x A /* note */\n%%\n", "line of its own"),
    ("D\n%%\n", "needs a pattern"),
    ("D a\nD b\n%%\n", "defined already"),
    ("D = [0-9]\n%%\n{D} ;\n", "no `=` or comment"),
    ("D [0-9] /* digit */\n%%\n{D} ;\n", "no `=` or comment"),
    ("S ^a\n%%\nb{S} ;\n", "only stand first"),
    ("%%\n/* note */\na ;\n", "must be indented"),
    ("%%\n<= ;\n", '`"<"`'),
    ("%%\n+ ;\n", '`"+"`'),
    ("%%\n) ;\n", '`")"`'),
    ("%%\na ;\n} ;\n", '`"}"`'),
    ("%%\n|| ;\n", '`"|"`'),
    ("%%\na/b/c ;\n", "only one `/`"),
    ("%%\na(?=b) ;\n", "`r/s`"),
    ("%%\na{3,2} ;\n", "not below the first"),
    ("%%\n[+-*] ;\n", "put it last"),
    ("%%\na x(); // don't\nb ;\n", "`//` comment"),
    ("%x S\n%%\n<S>{\na ;\n", "needs a line with `}`"),
    ("%x S T\n%%\n<S, T>a ;\n", "no spaces"),
]
ACCEPTED = [
    ("%%\n\\d+ ;\n", "`[0-9]`"),
    ("%%\n[:alpha:]+ ;\n", "`[[:alpha:]]`"),
    ("%%\n<S>a ;\n", "declare it"),
    ("%x S S\n%%\n", "declared already"),
    (" %option noyywrap\n%%\n", "at the margin"),
    ('%%\n  "a" return 1;\nb ;\n', "at the margin"),
    ("%x S\n%%\n<S> a ;\nb ;\n", "remove the space"),
    ("%%\na\n{\n}\n", "its pattern's line"),
]


@pytest.mark.parametrize(("text", "advice"), REFUSED + ACCEPTED)
def test_a_slip_gets_one_message_that_says_how_flex_writes_it(tmp_path, text, advice):
    path, judge = tmp_path / "s.l", Judge()
    path.write_text(text)
    (found,) = [each for each in judge.our_diagnostics(path) if each.code != "lexer-action"]
    assert advice in found.message
    assert (found.severity == "error") == bool(judge.refusal(path)) == ((text, advice) in REFUSED)


@pytest.mark.slow
def test_damaged_scanners_get_an_error_when_flex_refuses_them():
    paths = [corpus_files(corpus_entry(name))[1] for name in ("bison-lexcalc", "pair-graphviz-dot")]
    found = refusals.compare(Judge(), 25, paths=paths)
    assert found.refused > 5
    assert found.differing == []


def test_another_tools_scanner_is_named_as_such(tmp_path):
    (tmp_path / "g.y").write_text("%%\ns: 'a';")
    (tmp_path / "s.l").write_text("int lex() {\n/*!re2c\n*/\n}\n")
    (found,) = configured(tmp_path, "g.y", lexer="'s.l'").mistakes
    assert "re2c" in found.message
