import random
import re
from functools import cache

import pytest

from grammar_engine import load_language
from grammar_engine.editing.formatting import FormatError, applied
from grammar_engine.editing.formatting.margins import Style
from grammar_engine.editing.formatting.new_line import new_line_steps
from support import MANIFEST, corpus_files, language_of
from support.formatting import formatted, lua_code

LUA = """\
-- A comment.
local function f(a, b)
  if a and
    b then
    return g(function()
      return {
        1,
        { x = 2 }, {
          3,
        },
      }
    end)
  elseif b then
    -- Nothing yet.
  else
    do
      repeat
        a = a ..
          b ..
          a
      until a
    end
  end
  return a
    :upper()
    :lower()
end
"""
JSON = '{\n  "a": [{\n    "b": 1\n  }, {\n    "c": [\n      1, 2,\n      3\n    ]\n  }],\n  "d": {}\n}\n'
PASCAL = """\
program p;
type
  r = record
    a: integer;
    b: real
  end;
var
  i: integer;
  j: integer;
procedure q;
begin
  if i > 0 then
    i := 1
  else if i < 0 then
  begin
    i := 2;
    j := 3
  end
  else
    i := 4
end;
begin
  case i of
    1:
      q;
    2: begin
      q
    end
  end;
  repeat
    q
  until i > 0;
  while i > 0 do begin
    q
  end
end.
"""
C = """\
switch (a) {
  case 1:
    b;
    c;
  default:
    if (a +
      b) {
      c;
    } else
      while (a)
        b;
}
do
{
  a;
}
while (a);
"""
MACHINE = "machine m\n  state a\n    on x -> b\n    on y -> a\n  state b\n    on x -> a\nend\n"
C_IN_BISON = r"""%token NAME
%%
statements: %empty | statements statement;
statement: sum ';' | '{' statements '}' | "if" '(' sum ')' statement | "if" '(' sum ')' statement "else" statement
  | "while" '(' sum ')' statement | "do" statement "while" '(' sum ')' ';' | "switch" '(' sum ')' statement
  | "case" NAME ':' statement | "default" ':' statement;
sum: NAME | sum '+' NAME;
"""
C_IN_ANTLR = r"""grammar main;
unit: statement* EOF;
statement: sum ';' | block | 'if' test statement ('else' statement)? | 'while' test statement
  | 'do' statement 'while' test ';' | 'switch' test '{' group* '}';
block: '{' statement* '}';
test: '(' sum ')';
group: label+ statement+;
label: 'case' NAME ':' | 'default' ':';
sum: sum '+' sum | NAME;
NAME: [a-z0-9]+;
SPACE: [ \t\n] -> skip;
"""
MACHINES = r"""start: "machine" NAME state* "end"
state: "state" NAME transition*
transition: "on" NAME "->" NAME
NAME: /\w+/
%ignore /\s+/
"""


@cache
def language(name):
    if name == "bison":
        words = sorted(set(re.findall(r'"(\w+)"', C_IN_BISON)))
        tokens = "".join(f'%token {word.upper()} "{word}"\n' for word in words)
        rules = "".join(f"{word} return {word.upper()};\n" for word in words)
        scanner = f"%%\n{rules}[a-z0-9]+ return NAME;\n[ \\t\\n] ;\n. return yytext[0];\n"
        return language_of(f"// parsewright: lexer=main.l\n{tokens}{C_IN_BISON}", ".y", {"main.l": scanner})
    if name == "antlr":
        return language_of(C_IN_ANTLR, ".g4")
    if name == "tags":
        return language_of('start: "<" N ">" start* "</" N ">" | "<" N "/>"\nN: /\\w+/\n%ignore /\\s+/')
    return language_of(MACHINES) if name == "machines" else load_language(name)


SAMPLES = {"lua": LUA, "json": JSON, "pascal": PASCAL, "bison": C, "antlr": C, "machines": MACHINE}
SAMPLES["tags"] = "<a>\n  <b>\n    <c/>\n  </b>\n  <c/>\n</a>\n"


@pytest.mark.parametrize("name", SAMPLES)
def test_tidy_text_stays_and_comes_back_from_any_indentation(name):
    text, rng = SAMPLES[name], random.Random(1)
    assert formatted(language(name), text) == text
    for widest in (0, 30):
        untidy = re.sub(r"(?m)^ *(?=.)", lambda _: " " * rng.randint(0, widest), text)  # noqa: B023
        assert formatted(language(name), untidy, Style(2)) == text
    with_tabs = re.sub(r"(?m)^ +", lambda margin: margin[0].replace("  ", "\t"), text)
    assert formatted(language(name), text, Style(4, True)) == with_tabs


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("do\n x = f(a,\n       b)\nend\n", "do\n    x = f(a,\n          b)\nend\n"),
        ("do\n x = 1 -- a\n       -- b\nend\n", "do\n    x = 1 -- a\n          -- b\nend\n"),
        ("do\n x = a\n   + b\nend\n", "do\n    x = a\n            + b\nend\n"),
        (
            "do\nx = [[ \n  a]] .. f{\n1}\n--[[\n b ]]\nend",
            "do\n    x = [[ \n  a]] .. f{\n        1}\n    --[[\n b ]]\nend",
        ),
        ("do  \r\n \t\r\nx() -- a \r\nend ", "do\r\n\r\n    x() -- a \r\nend"),
        ("do\n--  old()\nx()\nend\n", "do\n--  old()\n    x()\nend\n"),
        ("", ""),
    ],
    ids=["aligned", "comments", "two levels", "long tokens", "line ends", "disabled code", "empty"],
)
def test_what_the_writer_chose_is_kept(old, new):
    assert formatted(language("lua"), old, Style(4)) == new
    assert formatted(language("lua"), new) == new


def test_items_without_a_closer_are_strict_unless_the_first_is_on_the_line_above():
    assert formatted(language("machines"), MACHINE.replace("  on y", "    on y")) == MACHINE
    aligned = "program p;\nvar i: integer;\n    j: integer;\nbegin\n  i := j\nend."
    assert formatted(language("pascal"), aligned) == aligned


def test_a_range_follows_the_lines_around_it():
    text = "do\n     do\nx()\ny()\n     end\nend\n"
    start = text.index("x")
    assert formatted(language("lua"), text, Style(2), start + 1, start + 2) == text.replace("x", "       x")


def test_deep_nesting():
    lines = formatted(language("json"), "[\n" * 1100 + "]\n" * 1100, Style(1)).split("\n")
    assert lines[900] == " " * 900 + "["


@pytest.mark.parametrize(
    ("grammar", "text", "reason"),
    [
        (MACHINES, "machine m\nstate\nend", "syntax errors"),
        ('start: "{" NL ("a" NL)* "}"\nNL: /\\n */\n%ignore " "', "{\na\n}", "does not ignore"),
        ('start: "{" "a"* "}"\n%ignore "\\n"', "{\na\n}", "does not ignore .* near line 2"),
    ],
)
def test_text_is_left_alone_with_a_reason(grammar, text, reason):
    with pytest.raises(FormatError, match=reason):
        formatted(language_of(grammar), text)


BRACES = "parser grammar main; options { tokenVocab = L; } f: s* EOF; s: ID | LB s* RB | OPEN (NL | TEXT)* CLOSE;"
MODES = """lexer grammar L; ID: [a-z]+; LB: '{'; RB: '}'; WS: [ \\n]+ -> skip;
OPEN: '"' -> pushMode(S); START: '/*' -> skip, pushMode(C); HASH: '#' -> skip, pushMode(H);
mode S; CLOSE: '"' -> popMode; NL: '\\n'; TEXT: ~["\\n]+;
mode C; STOP: '*/' -> skip, popMode; ANY: . -> skip;
mode H; BREAK: '\\n' -> skip, popMode; REST: . -> skip;"""
CONDITIONS = """%x S
%%
\\" { BEGIN(S); return ID; }
<S>\\" BEGIN(0);
<S>[ \\n]+ add();
<S>[^ \\n"]+ add();
[a-z]+ return ID;
[ \\n] ;
. return yytext[0];
"""


@pytest.mark.parametrize("piece", ['"a  \nb\n"', "/* a  \nb\n      c */", "#a"])
def test_what_a_mode_reads_in_pieces_keeps_its_text(piece):
    it = language_of(BRACES, ".g4", {"L.g4": MODES})
    assert formatted(it, f"{{\n{piece}\nx \n}}") == f"{{\n    {piece}\n    x\n}}"


def test_a_string_whose_token_comes_before_its_text_keeps_it(tmp_path):
    (tmp_path / "it.y").write_text("%token ID\n%%\nf: %empty | f ID | f '{' f '}';")
    (tmp_path / "it.l").write_text(CONDITIONS)
    (tmp_path / "parsewright.toml").write_text("[languages.it]\ngrammar = 'it.y'\nlexer = 'it.l'")
    text = formatted(load_language(tmp_path / "it.y"), '{\n"a  \nb\n  c"\nx\n}')
    assert text == '{\n    "a  \nb\n  c"\n    x\n}'


BLOCKS = """
start: _NL? s*
s: (NAME | STRING | "(" NAME* ")") _NL | NAME ":" _NL _INDENT s+ _DEDENT
NAME: /[a-z]+/
STRING: /"[^"]*"/
COMMENT: /#[^\\n]*/
_NL: (/\\r?\\n[\\t ]*/ | COMMENT)+
%declare _INDENT _DEDENT
%ignore " "
%ignore COMMENT
"""


@pytest.mark.parametrize(
    ("old", "options", "new"),
    [
        ("a:\n  b:\n       c\n  d:\n    e", (), "a:\n  b:\n    c\n  d:\n    e"),
        ("a:\r\n b:\r\n  c\r\n\r\nd\r\n", (Style(4, True),), "a:\r\n\tb:\r\n\t\tc\r\n\r\nd\r\n"),
        ('a:\n "x\n y"\n (b\n  c\n )\n', (Style(3),), 'a:\n   "x\n y"\n   (b\n    c\n   )\n'),
        ("#0\na:\n #1\n b:\n  c\n  #2\n #1\n#0\n d", (Style(2),), "#0\na:\n  #1\n  b:\n    c\n    #2\n  #1\n#0\n  d"),
        ("a:\n b:\n  c\n d\ne:\n f", (Style(4), 5, 9), "a:\n b:\n     c\n d\ne:\n f"),
        ("  # only\n", (), "  # only\n"),
    ],
)
def test_blocks_that_are_marked_by_indentation_get_one_step(old, options, new, tmp_path):
    (tmp_path / "it.lark").write_text(BLOCKS)
    layout = "indent = { newline = '_NL', indent = '_INDENT', dedent = '_DEDENT' }"
    (tmp_path / "parsewright.toml").write_text(f"[languages.it]\ngrammar = 'it.lark'\n{layout}")
    it = load_language(tmp_path / "it.lark")
    assert formatted(it, old, *options) == formatted(it, new, *options) == new


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("lua", "if a then\n  $"),
        ("lua", "do\n  if a then\n    $\n  x()\nend\n"),
        ("lua", "do\n  if a then\n    x()\n    $\nend\n"),
        ("lua", "if a then\n  x()\nelse\n  $"),
        ("lua", "function f(a,\n  b)\n  $"),
        ("lua", "f(function()\n  $\n)"),
        ("lua", "t = {\n  a = 1,\n  $"),
        ("lua", "t = {\n  1,\n$}"),
        ("lua", "do\n  x = a +\n    $\nend"),
        ("lua", "do\n  x = a +\n    b\n  $\nend"),
        ("lua", "do\n  local a,\n    b\n  $\nend"),
        ("lua", "do\n  x() -- a\n  $y()"),
        ("lua", "do\n  x()\nend\n$"),
        ("lua", "\n$"),
        ("json", '{\n  "a": [\n    $'),
        ("json", '{\n  "a": [\n    1\n  ],\n  $\n}'),
        ("pascal", "program p;\nvar\n  $"),
        ("pascal", "program p;\nvar\n  i: integer;\n  $\nbegin\nend."),
        ("pascal", "program p;\nbegin\n  if a then\n    $\nend."),
        ("pascal", "program p;\nbegin\n  if a then\n    b;\n  $"),
        ("pascal", "program p;\nbegin\n  while a do\n  begin\n    $\nend."),
        ("antlr", "switch (a) {\n  case 1:\n    b;\n    $\n}"),
        ("antlr", "{\n  if (a)\n    $\n}"),
        ("bison", "{\n  if (a +\n    b) {\n    $"),
        ("bison", "switch (a) {\n  case 1:\n    $\n}"),
        ("bison", "switch (a) {\n  case 1:\n    b;\n    $\n}"),
        ("machines", "machine m\n  $"),
        ("machines", "machine m\n  state a\n    $\nend"),
        ("machines", "machine m\n  state a\n    on x -> a\n    $"),
    ],
)
def test_enter(name, typed):
    line = typed.count("\n", 0, typed.index("$"))
    for margin in ("", " " * 9):
        text = re.sub(r" *\$", margin, typed)
        changes = list(filter(None, new_line_steps(language(name).open(text), Style(2), line)))
        assert applied(text, changes) == typed.replace("$", "")


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("lua", "do\n  x()\n  end\n  ", "do\n  x()\nend\n"),
        ("lua", "if a then\n  x()\n  else\n  ", "if a then\n  x()\nelse\n  "),
        ("lua", "do\n  f(a,\n        b)\n", "do\n  f(a,\n        b)\n  "),
        ("machines", "machine m\n  state a\n  end\n  ", "machine m\n  state a\nend\n"),
    ],
)
def test_enter_moves_a_closing_word_back(name, text, expected):
    changes = list(filter(None, new_line_steps(language(name).open(text), Style(2), text.count("\n"))))
    assert applied(text, changes) == expected


@pytest.mark.parametrize("text", ["do x = [[a\nb]] end", "do --[[ a\n\n]] end"])
def test_enter_leaves_strings_and_comments(text):
    assert not any(new_line_steps(language("lua").open(text), Style(2), 1))


@pytest.mark.slow
def test_real_lua_keeps_its_code():
    paths = [path for name in MANIFEST if name.startswith("lua-") for path in corpus_files(MANIFEST[name])]
    for path in random.Random(20).sample([path for path in paths if path.stat().st_size < 12_000], 12):
        text = path.read_text(errors="replace")
        new = formatted(language("lua"), text, Style(4, True))
        assert isinstance(lua_code(text), bytes), path
        assert lua_code(new) == lua_code(text), path
        assert formatted(language("lua"), new) == new, path
