"""Files as people save them give the result of a clean file, or a message that names the cause."""

import json
import os

import pytest
from lsprotocol import types

from grammar_engine import load_language
from grammar_engine.readers.files import MAX_INPUT_SIZE
from parsewright.cli import main
from support import language_of

PROJECT = {
    "parsewright.toml": """# Café
[languages.sum]
grammar = "sum.y"
lexer = "sum.l"  # Café
files = ["*.sum"]
[languages.block]
grammar = "block.lark"
files = ["*.block"]
indent = { newline = "_NL", indent = "_IN", dedent = "_OUT" }
""",
    "block.lark": """// Café
%import .words (NAME)
start: line+ // lines
line: NAME _NL
    | NAME ":" _NL _IN line+ _OUT
unused: NAME
_NL: /(\\r?\\n[\\t ]*)+/
%declare _IN _OUT
%ignore /#[^\\n]*/
%ignore " "
""",
    "words.lark": "// Café\nNAME: /[a-z]+/\n",
    "sum.y": "%{\n#define X 1 // Café\n%}\n%token N\n%%\ne: e '+' e { f(); // it's\n }\n#line 3\n | N // it's\n ;\n",
    "sum.l": """%{
#include <stdio.h>
#define T(x) return x
%}
D [0-9]
%%
{D}+ { /* Café */
#if 0
  return '+';
#endif
  T(N); }
"+" return '+';
[ \\r\\n] ;
%%
""",
    "list.g4": "parser grammar list; // Café\noptions { tokenVocab=known; }\ne: e '+' e // sum\n  | N | M;\n",
    "known.tokens": "N=1\nPLUS=2\n'+'=2\n",
    "plus.ebnf": '(* Café *)\ne = e, "+", e // sum\n  | "n";\n',
    "plus.abnf": '; Café\ne = e "+" e ; sum\n  / "n" / missing\n',
    "plus.gbnf": '# Café\nroot ::= root "+" | # sum\n  "n"\n',
    "plus.bnf": "# Café\nE -> E + T // sum\n  | T\nT -> id\n",
    "a.sum": "1 +\n2 2\n",
    "a.block": "a: # Café\n\tb\n\tc c\nd\n",
    "a.json": '{"a": [1,\n  2 3]}\n',
    "a.lua": "#!/bin/lua\n-- Café\nx = 1\ny = = 2\n",
    "a.pas": "program p; { Café }\nbegin\n  x := := 1\nend.\n",
}
WAYS_TO_SAVE = {
    **{name: lambda text, name=name: text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32", "cp1252")},
    **{name: lambda text, name=name: text.encode(name) for name in ("utf-16-le", "utf-16-be", "utf-32-le")},
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
}
CLEAN_PROBLEMS = []
SECRET = b"hunter2 = \xff !\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsysbinary):
    folder = tmp_path / "mes données (2)"
    folder.mkdir()
    monkeypatch.chdir(folder)

    def run(files, *arguments):
        for name, content in files.items():
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return main(list(arguments)), *capsysbinary.readouterr()

    run.folder = folder
    return run


def problems(run, files, *paths):
    _, output, errors = run(files, "check", *(paths or "."), "--format", "json")
    assert not errors
    return [
        (os.path.basename(each["path"]), each["line"], each["code"], each["message"])
        for each in json.loads(output)["diagnostics"]
    ]


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_every_kind_of_file_reads_as_a_clean_one(run, way):
    if not CLEAN_PROBLEMS:
        CLEAN_PROBLEMS.extend(problems(run, PROJECT))
    clean = CLEAN_PROBLEMS
    assert {name for name, _, code, _ in clean if code == "syntax"} == {name for name in PROJECT if name[:2] == "a."}
    assert problems(run, {name: WAYS_TO_SAVE[way](text) for name, text in PROJECT.items()}) == clean


def test_extensions_in_capitals(run):
    files = {
        "a.LARK": "%import .b (B)\nstart: B\n",
        "b.LARK": 'B: "b"\n',
        "c.G4": "parser grammar c;\noptions { tokenVocab=d; }\ns: D EOF;\n",
        "d.G4": "lexer grammar d;\nD: 'd';\n",
        "e.JSON": "[",
    }
    assert [found[::2] for found in problems(run, files)] == [("e.JSON", "syntax")]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.lark", '// é\nstart: "é"'),
        ("g.bnf", "# é\nS -> 'é'"),
        ("g.y", '%% // é\ns: "é" { "é" };'),
        ("a.lua", '-- é\nx = "é"'),
        ("parsewright.toml", "# é\nlanguages.a = { grammar = 'a.bnf', files = ['#é'] }"),
    ],
)
def test_a_code_page_outside_comments_is_named(run, name, text):
    [found] = problems(run, {"a.bnf": "S -> a", name: text.encode("cp1252")})
    assert found == (name, 2, "encoding", "a byte here is not valid UTF-8; save the file as UTF-8")


def test_a_language_whose_lines_end_in_cr_keeps_them(run):
    files = {"g.lark": 'start: (/[a-z]+/ "\\r")+', "message": "ab\rcd\r"}
    assert run(files, "check", "--grammar", "g.lark", "message")[0] == 0


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_transform_keeps_the_way_of_saving(run, way):
    text = "# Café\nL -> L a // more of them\n   | b // the first\nM -> L\n# The end\n"
    status, clean, _ = run({"g.bnf": text}, "transform", "g.bnf", "--to", "ll")
    assert status == 0 and b"L'" in clean
    save = WAYS_TO_SAVE[way]
    expected = clean.replace("é".encode(), b"\xe9") if way == "cp1252" else save(clean.decode())
    assert run({"g.bnf": save(text)}, "transform", "g.bnf", "--to", "ll")[:2] == (0, expected)


@pytest.mark.parametrize("way", [way for way in WAYS_TO_SAVE if way != "no final newline"])
def test_init_keeps_the_way_of_saving(run, way):
    save, text = WAYS_TO_SAVE[way], "# Café\n"
    assert run({"g.bnf": "S -> a", "parsewright.toml": save(text)}, "init", "g.bnf")[0] == 0
    added = '\n[languages.g]\ngrammar = "g.bnf"\nfiles = ["*.g"]\n'
    assert (run.folder / "parsewright.toml").read_bytes() == save(text + added)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("[language.a]", "did you mean `languages`?"),
        ("[grammar.'a.bnf']", "did you mean `grammars`?"),
        ("method = 'll'", "belongs in `[languages.NAME]` or"),
        ("[tool.parsewright]", "belongs in `pyproject.toml`"),
        ("[languages.a]\ngramar = 'a.bnf'", "did you mean `grammar`?"),
        ("[languages.a]\nextensions = []", "did you mean `files`?"),
        ("[grammars.'a.bnf']\nfiles = []", "belongs in `[languages.NAME]`"),
        ("[grammars.'a.bnf']\nMethod = 'll'", "did you mean `method`?"),
        ("[grammars.'a.bnf']\ntab_width = 4", "belongs in `indent`"),
        ("[grammars.'a.bnf']\nindent.tab-width = 4", "did you mean `tab_width`?"),
        ("[grammars.'a.bnf']\nnames.scope = []", "did you mean `scopes`?"),
        ("[languages.a]\ngrammar = “a.bnf”", "replace `“`"),
        ("[languages.größe]", "needs quotes"),
        ('[languages.a]\ngrammar = "src\\g.bnf"', "write `/`"),
        ("[languages.a]\ngrammar = 'src\\g.bnf'", "write `/`"),
    ],
)
def test_advice_on_a_configuration(run, text, advice):
    [found] = problems(run, {"a.bnf": "S -> a", "parsewright.toml": text})
    assert advice in found[3]


def test_a_misspelt_table_in_pyproject(run):
    [found] = problems(run, {"a.bnf": "S -> a", "pyproject.toml": "[tool.parsewrite.languages.a]"})
    assert found[3] == "unknown tool `parsewrite`; did you mean `parsewright`?"


NAMING = {
    "it.lark": {"g.lark": "%import .it (A)\nstart: A"},
    "it.g4": {"g.g4": "grammar g;\nimport it;\ns: 'a';"},
    "it.tokens": {"g.g4": "parser grammar g;\noptions { tokenVocab=it; }\ns: hunter;"},
    "it.l": {"g.y": "// parsewright: lexer=it.l\n%%\ns: 'a';"},
    "it.bnf": {"parsewright.toml": "[languages.a]\ngrammar = 'it.bnf'\nfiles = ['*.a']", "g.a": "a"},
    "parsewright.toml": {"g.bnf": "S -> a"},
}


@pytest.mark.parametrize("name", NAMING)
def test_a_link_does_not_show_another_kind_of_file(run, name):
    (run.folder.parent / "private.txt").write_bytes(SECRET)
    (run.folder / name).symlink_to("../private.txt")
    user = list(NAMING[name])[-1]
    status, *outputs = run(NAMING[name], "check", user)
    assert status and b"is a link to a file whose name does not end in" in b"".join(outputs)
    outputs += [*run({}, "report", user, "-o", "page.html")[1:], *run({}, "init", user)[1:]]
    outputs += [page.read_bytes() for page in run.folder.glob("*.html")]
    assert b"hunter2" not in b"".join(outputs)
    assert (run.folder.parent / "private.txt").read_bytes() == SECRET


@pytest.mark.parametrize(
    "files",
    [
        {"g.g4": "parser grammar g;\noptions { tokenVocab='./'; }\ns: A;", ".tokens": b"hunter2=1\n"},
        {"g.y": "// parsewright: lexer=it.l/../private\n%%\ns: 'a';", "private": SECRET},
    ],
)
def test_an_odd_name_does_not_reach_another_kind_of_file(run, files):
    assert "import" in [code for _, _, code, _ in problems(run, files)]


def test_a_link_to_a_grammar_is_followed(run):
    (run.folder.parent / "shared.lark").write_text('A: "a"')
    (run.folder / "it.lark").symlink_to("../shared.lark")
    assert problems(run, NAMING["it.lark"], "g.lark") == []


@pytest.mark.parametrize("make", [os.mkfifo, os.mkdir, lambda path: os.symlink("/dev/zero", path)])
@pytest.mark.parametrize("name", list(NAMING)[:-1])
def test_what_is_no_file_is_refused_without_waiting(run, name, make):
    make(run.folder / name)
    assert run(NAMING[name], "check", list(NAMING[name])[-1])[0] == 1


@pytest.mark.parametrize("name", NAMING)
def test_the_limit_on_size(run, name):
    with open(run.folder / name, "wb") as file:
        file.truncate(MAX_INPUT_SIZE + 1)
    status, *outputs = run(NAMING[name], "check", list(NAMING[name])[-1])
    assert status and b"is 10,000,000 bytes" in b"".join(outputs)


@pytest.mark.parametrize("editor", ["visual_studio_code"], indirect=True)
async def test_in_the_server(editor):
    (editor.folder / "mes données").mkdir()
    editor.write("mes données/mots.LARK", 'E: "é"\r')
    editor.open("mes données/règles 1.LARK", "\ufeff// Café\r%import .mots (E)\rstart: E b\r\x1a")
    [found] = await editor.expect("mes données/règles 1.LARK", "undefined")
    assert found.range.start.line == 2

    editor.write("private.txt", "%%\nhunter2 return A;\n")
    (editor.folder / "it.l").symlink_to("private.txt")
    editor.open("g.y", "// parsewright: lexer=it.l\n%token A\n%%\ns: A;")
    await editor.expect("g.y", "import", saying="is a link")
    place = types.HoverParams(types.TextDocumentIdentifier(editor.uri("g.y")), editor.range_of("g.y", "A;").start)
    hover = await editor.client.text_document_hover_async(place)
    assert hover and "hunter2" not in str(hover)


def test_a_link_that_the_user_names_may_lead_anywhere(run):
    (run.folder / "grammar.txt").write_text('start: "a"')
    (run.folder / "it.lark").symlink_to("grammar.txt")
    assert run({}, "check", "it.lark")[0] == 0
    assert not load_language(run.folder / "it.lark").open("a").errors


@pytest.mark.parametrize("engine", ["ll", "lr"])
def test_crlf_that_the_grammar_does_not_take_is_one_error_that_names_it(engine):
    language = language_of('start: (N "," N "\\n")*\nN: /[0-9]+/', engine=engine)
    lines = ["1,2"] * 5 + ["1,,2"] + ["1,2"] * 5 + [""]
    clean, (first, *others) = (language.open(end.join(lines)).errors for end in ("\n", "\r\n"))
    assert first.start == 3 and "CRLF" in first.message
    assert [each.message for each in others] == [each.message for each in clean] != []


def test_blank_lines_that_end_in_crlf_add_no_errors():
    assert len(language_of("start: (W NL)+\nW: /[a-z]+/\nNL: /\\n+/").open("a\r\n\r\nb\r\n\r\nc\r\n").errors) == 1
