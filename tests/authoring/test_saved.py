"""However a grammar was saved, an edit to it gives what the same edit gives to a clean one, saved in that way."""

import re
from contextlib import suppress

import pytest

from grammar_engine.authoring.fixes.by_code import fixes_for
from grammar_engine.authoring.hover import hover
from grammar_engine.authoring.renaming import rename
from grammar_engine.authoring.structure import folds
from grammar_engine.edits.answers import RenameError
from grammar_engine.grammar.diagnostics import GrammarError
from support.authoring import after, at_cursor
from support.transform import original_of

GRAMMARS = {
    "tall.y": """%token N
%token SPARE
%%
sum
  : sum '+' N { add(); // one
                more(); }
  | N // a number
  | N '!'
  ;

idle
  : N
  ;
""",
    "operators.y": "%%\nsum: sum '+' sum\n   | '-' sum // minus\n   | missing\n   ;\n",
    "levels.y": "%left '*'\n%%\nsum: sum '+' sum | sum '*' sum | 'n' | NUMBER ;\n",
    "groups.lark": """start: sum
// parsewright: method=ll
sum: sum ("+"
        | "-")? term // left
   | term
term: "n" | "n" "!"
idle: "i"
""",
    "missing.lark": 'idle: "i"\n\nstart: sum NUMBER WORD\n\nsum: missing // soon\n',
    "first.bnf": "  sum -> sum + term # left\n       | term\n  term -> n | n !\n\nidle -> i\n",
    "apart.bnf": "sum -> sum + term\nterm -> n\n\nsum -> term # last\n",
    "cycle.ebnf": "(* sums\n   of terms *)\nsum\n  = term, '+', sum\n  | term\n  ;\nterm = sum, '!' | 'n' | missing;\n",
    "plain.ebnf": "sum ::= sum '+' term /* left */\n      | term\n\nterm ::= 'n' | 'n' '!' | '(' sum ')'\n",
    "rfc.abnf": '   sum = sum "+" term ; left\n       / term\n\n   term = "n" / missing\n   idle = "i" ; soon\n',
    "model.gbnf": 'root ::= sum\nsum ::= sum "+" term | # left\n  term\n\nterm ::= "n" | missing\nidle ::= "i"\n',
    "g.g4": "grammar g;\ntop: sum EOF;\n\nsum\n    : 'n' '+' sum // more\n    | 'n'\n    ;\n\nID: [a-z]+;\n",
    "h.g4": "grammar h;\ntop: sum EOF;\nsum\n    : missing WORD\n    ;\n",
}
WAYS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "a mark that the editor left in": lambda text: "\ufeff" + text,
    "no final newline": lambda text: text.removesuffix("\n"),
    "ctrl-z": lambda text: text + "\x1a",
    "ctrl-z on the last line": lambda text: text.removesuffix("\n") + "\x1a",
}


def results(name, text):
    """The text after each fix, a rename and each rewrite."""
    subject, path, _ = at_cursor({name: text})
    offered = (fix for each in subject.analysis.diagnostics for fix in fixes_for(subject, each))
    found = {(number, fix.title): after(subject, fix.edits)[name] for number, fix in enumerate(offered)}
    found["rename"] = after(subject, rename(subject, path, re.search("s[uü]m\\b", text).start(), "all").items)[name]
    if all(each.severity != "error" for each in subject.analysis.mistakes):
        for target in ("ll", "no-left-recursion", "left-factored"):
            with suppress(GrammarError):
                found[target] = original_of(text, name[name.index(".") :]).rewritten(target).text
    return found


@pytest.mark.parametrize("name", GRAMMARS)
def test_edits_keep_the_way_of_saving(name):
    clean = results(name, GRAMMARS[name])
    assert len(set(clean.values())) > 1
    for way, saved in WAYS.items():
        assert results(name, saved(GRAMMARS[name])) == {key: saved(text) for key, text in clean.items()}, way


@pytest.mark.parametrize("name", [name for name in GRAMMARS if not name.endswith((".y", ".lark", ".abnf", ".gbnf"))])
def test_names_beyond_ascii_make_no_difference(name):
    def foreign(text):
        return re.sub("sum|term|missing", lambda word: word[0].translate(str.maketrans("uei", "üéи")), text)

    clean = results(name, GRAMMARS[name])
    assert list(results(name, foreign(GRAMMARS[name])).values()) == list(map(foreign, clean.values()))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "%%\ns\t: s 'a'\n\t| 'b'\n\t;\n",
            "%%\ns\t: 'b' s_tail\n\t;\ns_tail\t: 'a' s_tail\n\t| %empty\n\t;\n",
        ),
        (
            "%%\n\ts: s 'a' /* more */ | 'b' ;\n",
            "%%\n\ts: 'b' s_tail ;\n\ts_tail: 'a' s_tail /* more */\n\t      | %empty ;\n",
        ),
    ],
)
def test_new_rules_have_the_tabs_of_the_old(text, expected):
    assert original_of(text, ".y").rewritten("no-left-recursion").text == expected


def test_a_form_feed_ends_no_line():
    subject, path, offset = at_cursor({"g.y": "%%\n\f\n$0s: t /* \u2028 */ ;\nt: 'a' ;\n"})
    with pytest.raises(RenameError, match="on line 4 "):
        rename(subject, path, offset, "t")
    assert "s: t /* \\u2028 */ ;" in hover(subject, path, offset)[1]


def test_comments_fold_together_after_a_mark():
    subject, path, _ = at_cursor({"g.lark": '\ufeff// one\r// two\rstart: "a"'})
    assert [fold[:2] for fold in folds(subject, path)] == [(1, 14)]
