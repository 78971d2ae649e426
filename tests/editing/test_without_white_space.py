"""Source files of a grammar that skips nothing."""

import pytest

from grammar_engine.editing.completion.suggestions import suggestions
from grammar_engine.editing.completion.templates import as_text
from parsewright.cli import main
from parsewright.sources import source_diagnostics
from support import language_of

CALL = 'call = "do" "it" "(" blanks 1*DIGIT ")" "now"\nblanks = *SP'


def test_a_quick_fix_adds_no_spaces():
    language, text = language_of(CALL, ".abnf"), "do(1)now"
    fix = language.open(text).errors[0].fixes[0]
    assert text[: fix.start] + fix.text + text[fix.end :] == "doit(1)now"


@pytest.mark.parametrize(("typed", "offered"), [("", "doit(DIGIT)now"), ("doit(1)", "now")])
def test_completion_adds_no_spaces(typed, offered):
    texts = [as_text(each.parts) for each in suggestions(language_of(CALL, ".abnf").open(typed), len(typed))]
    assert offered in texts
    assert not [text for text in texts if " " in text]


def test_a_completed_fragment_has_no_spaces(tmp_path, capsys):
    (tmp_path / "call.abnf").write_text(CALL)
    assert main(["complete", "--grammar", str(tmp_path / "call.abnf"), "(12"]) == 0
    assert capsys.readouterr().out == "doit(12)now\n"


@pytest.mark.parametrize(
    ("grammar", "extension"),
    [('%%\ns: "a" "b";', ".y"), ("grammar main; s: 'a' 'b'; W: ' ' -> channel(HIDDEN);", ".g4")],
)
def test_a_lexer_of_its_own_may_skip_spaces(grammar, extension):
    assert not language_of(grammar, extension).grammar.skips_nothing


@pytest.mark.parametrize("line_end", ["CRLF", "CR LF", "%x0D.0A"])
def test_lines_that_lack_their_carriage_return_get_one_error(line_end):
    language = language_of(f'lines = *(1*ALPHA ":" SP DIGIT {line_end})', ".abnf")
    (found,) = source_diagnostics("a", language.open("a: 1\r\nb: 2\nc: 3\nd: 4\n"))
    assert found.span.start == 10
    assert "ends in LF, but the grammar wants CRLF" in found.message
    assert "wants CRLF" not in source_diagnostics("a", language.open("a:\n"))[0].message
