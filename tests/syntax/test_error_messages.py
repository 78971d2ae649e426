"""An error stands where its mistake is, and names its cause."""

import pytest

from grammar_engine import load_language
from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from support import configured, language_of

TOKENS = "\nNAME: /[a-z]+/\nNUM: /[0-9]+/\n"
LETS = 'start: ("let" NAME "=" NAME ";")*'
OPTIONS = 'start: (opt ";")*\nopt: "read-only" | "group by" NAME | "@since" NUM'


@pytest.fixture(params=["ll", "lr"])
def language(request):
    return lambda rules, ignored=r"%ignore /\s+/": language_of(rules + TOKENS + ignored, engine=request.param)


def only_error(language, text):
    """The text with the error's range in «», its message, and the text after its first fix."""
    (error,) = language.open(text).errors
    mended = [text[: fix.start] + fix.text + text[fix.end :] for fix in error.fixes]
    return f"{text[: error.start]}«{text[error.start : error.end]}»{text[error.end :]}", error.message, *mended[:1]


@pytest.mark.parametrize(
    ("text", "place", "mended"),
    [
        ("let a = b;\nc = d;", "let a = b;\n«c» = d;", "let a = b;\nlet c = d;"),
        ("let a = b\nlet c = d;", "let a = b«»\nlet c = d;", "let a = b;\nlet c = d;"),
        ("let a = b\n\n\nlet c = d;", "let a = b«»\n\n\nlet c = d;", "let a = b;\n\n\nlet c = d;"),
        ("let a = b\nc = d;", "let a = b«»\nc = d;", "let a = b;\nlet c = d;"),
    ],
)
def test_only_what_ends_a_line_goes_back_to_it(language, text, place, mended):
    assert only_error(language(LETS), text)[::2] == (place, mended)


@pytest.mark.parametrize(
    ("name", "place", "mended"),
    [
        ("json", '{"a": 1,\n «:» 2}', '{"a": 1,\n ‹STRING›: 2}'),
        ("json", '{"a": 1«»\n\n "b": 2}', '{"a": 1,\n\n "b": 2}'),
        ("lua", "x = 1\n«=» 2", "x = 1\n‹NAME› = 2"),
        ("lua", "if a«»\n  f()\nend", "if a then\n  f()\nend"),
        ("pascal", "program p; begin a;\n«:=» 2 end.", "program p; begin a;\n‹IDENTIFIER› := 2 end."),
    ],
)
def test_places_in_the_bundled_languages(name, place, mended):
    assert only_error(load_language(name), place.replace("«", "").replace("»", ""))[::2] == (place, mended)


def test_a_keyword_that_an_unended_line_takes_as_a_name(language):
    declarations = language('start: decl*\ndecl: "mod" NAME NAME? ";" | "var" NAME "=" NAME ";"')
    assert only_error(declarations, "mod core\nvar b = c;") == (
        "mod core«»\nvar b = c;",
        "missing `;` at the end of this line",
        "mod core;\nvar b = c;",
    )


def test_a_message_says_what_a_token_was_read_as(tmp_path):
    (tmp_path / "s.l").write_text("%%\n[a-zA-Z]+ return WORD;\nBEGIN return OPEN;\n[ ]+ ;\n")
    (tmp_path / "s.y").write_text('%token WORD OPEN "BEGIN"\n%%\ns: OPEN WORD;')
    shadowed = Language(blueprint_of(configured(tmp_path, "s.y", lexer="'s.l'")))
    assert "found `BEGIN`, which is read as a word" in shadowed.open("BEGIN x").errors[0].message
    assert only_error(load_language("lua"), "local end = 1")[1].endswith("found `end`, which is read as a keyword")


@pytest.mark.parametrize(
    ("ignored", "text", "cause"),
    [
        ("", "let a let b let c\n", "the grammar skips no white space"),
        ('%ignore " "', "let a\nlet b\n\tlet c\n", "neither skips nor takes tabs or line breaks"),
    ],
)
def test_white_space_that_is_not_skipped_is_one_error(language, ignored, text, cause):
    assert cause in only_error(language('start: ("let" NAME)*', ignored), text)[1]


@pytest.mark.parametrize(
    ("rules", "text", "message"),
    [
        ('start: s ";"\ns: "select" NAME ("order" NAME "desc")?', "select a order b ;", "expected `desc`, found `;`"),
        ('start: s ";"\ns: "route" NUM "endpoint"', "route 1 ;", "expected `endpoint`, found `;`"),
        ('start: s ";"\ns: "if" NUM "endif"', "if 1 ;", "missing `endif` to close `if` on line 1"),
        ('start: ("say" NUM "!")*', "say 1 say 2!", "expected `!`, found `say`"),
        ('start: s ";"\ns: "state" NUM* "end"', "state 1 2 ;", "missing `end` to close `state` on line 1"),
        ('start: s ";"\ns: "case" NUM "esac"', "case 1 ;", "missing `esac` to close `case` on line 1"),
        ('start: s ";"\ns: "<" NUM ">"', "< 1 ;", "missing `>` to close `<` on line 1"),
        ('start: s ";"\ns: "hi" s* "bye"', "hi hi bye ;", "missing `bye` to close `hi` on line 1"),
    ],
)
def test_only_a_closer_is_called_one(language, rules, text, message):
    assert only_error(language(rules), text)[1] == message


@pytest.mark.parametrize(("typed", "keyword"), [("@si", "@since"), ("read-o", "read-only"), ("group b", "group by")])
def test_a_half_typed_keyword_is_no_unclosed_string(language, typed, keyword):
    message = f"`{typed}` does not fit here; did you mean `{keyword}`?"
    assert only_error(language(OPTIONS), typed) == (f"«{typed}»", message, keyword)


@pytest.mark.parametrize(
    ("name", "place", "mended"),
    [
        ("lua", "x «!=» 2", "x ~= 2"),
        ("lua", "if x «!=» 2 then end", "if x ~= 2 then end"),
        ("lua", "if a«&&»b then end", "if a and b then end"),
        ("lua", "x = a «||» b", "x = a or b"),
        ("lua", "x = «!»a", "x = not a"),
        ("lua", "«// see f(a, b»\nx = 1", "-- see f(a, b\nx = 1"),
        ("lua", "x = 1 «/* a\n b */»\ny = 2", "x = 1 \ny = 2"),
        ("pascal", "program p; begin x := a «==» b end.", "program p; begin x := a = b end."),
        ("json", '[1, «// note: "a", {b}»\n 2]', "[1, \n 2]"),
    ],
)
def test_operators_and_comments_of_other_languages(name, place, mended):
    assert only_error(load_language(name), place.replace("«", "").replace("»", ""))[::2] == (place, mended)


def test_a_message_about_a_comment_says_what_the_language_has():
    assert only_error(load_language("json"), "[1] // a")[1] == "this language has no comments"
    assert only_error(load_language("lua"), "// a")[1] == "`//` starts no comment in this language; write `--`"


def test_one_stray_quote_is_one_error_however_many_strings_follow():
    text = '{"a": "b"", ' + '"key": "some words", ' * 100 + '"z": "z"}'
    assert "quotes on this line do not pair up" in only_error(load_language("json"), text)[1]


STRINGS = 'start: ("let" NAME "=" value ";")*\nvalue: NAME | NUM | /"[a-z]*"/'


def test_an_unclosed_quote_gives_no_error_on_the_next_line(language):
    assert only_error(language(STRINGS), 'let a = "x;\nlet b = 2;')[2] == 'let a = "x";\nlet b = 2;'


def test_a_line_that_stops_short_does_not_take_the_next_keyword(language):
    assert only_error(language(STRINGS), "let a =\nlet b = 2;") == (
        "let a =«»\nlet b = 2;",
        "missing a value and `;` at the end of this line",
        "let a = ‹value›;\nlet b = 2;",
    )


@pytest.mark.parametrize(
    ("name", "text", "mended"),
    [
        ("json", '{"a": [1, 2},\n"b": 3}', '{"a": [1, 2],\n"b": 3}'),
        ("lua", "t = {a = f(1}, b = 2}", "t = {a = f(1), b = 2}"),
        ("json", '{"a": 1,\n}', '{"a": 1\n}'),
        ("json", '{"a": "C:\\dir"}', '{"a": "C:\\\\dir"}'),
        ("pascal", "program p; begin if a then b; else c end.", "program p; begin if a then b else c end."),
    ],
)
def test_the_first_fix_keeps_the_meaning(name, text, mended):
    assert only_error(load_language(name), text)[2] == mended


@pytest.mark.parametrize("value", ["#fff", "--2", "http://x.y/z"])
def test_a_bad_value_is_not_called_a_comment(value):
    errors = load_language("json").open(f'{{"a": {value}, "b": 2}}').errors
    assert errors and not any("comment" in error.message for error in errors)


def test_a_list_without_commas_is_not_called_unclosed():
    errors = load_language("lua").open("t = {\n  a = 1\n  b = 2\n  c = 3\n}").errors
    assert [error.fixes[0].title for error in errors] == ["Insert `,`"] * 2


@pytest.mark.parametrize("text", ["x = = 1\n" + "y = 2\n" * 5 + "end\ny = 2\n", "function f()\n  x = = 1\n  y = 2\n"])
def test_a_small_slip_hides_no_closer(text):
    assert len(load_language("lua").open(text).errors) == 2


def test_a_flex_scanner_that_shadows_a_keyword_or_gives_up_at_a_quote(tmp_path):
    rules = '[a-z]+ return ID;\nprint return PRINT;\n\\"[a-z]*\\" return TEXT;\n[ ]+ ;\n. return yytext[0];\n'
    (tmp_path / "s.l").write_text(f"%%\n{rules}")
    (tmp_path / "s.y").write_text("%token ID TEXT PRINT \"print\"\n%%\ns: ID '=' TEXT ';' | PRINT TEXT ';';")
    language = Language(blueprint_of(configured(tmp_path, "s.y", lexer="'s.l'")))
    assert "`print` is read as ID, and not as the keyword" in only_error(language, 'print "a";')[1]
    assert only_error(language, 'a = "x;')[2] == 'a = "x";'
