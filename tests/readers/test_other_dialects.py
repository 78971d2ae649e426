"""Files that are not ours get one notice; ours keep their errors."""

import pickle
import random
import re
import time
from pathlib import Path

import pytest
from lsprotocol import types

from grammar_engine import GrammarError, load_language
from grammar_engine.readers.foreign.pascal import sign_of_other_pascal
from grammar_engine.readers.foreign.tatsu import sign_of_tatsu
from grammar_engine.readers.foreign.yacc import sign_of_other_yacc
from parsewright.cli import main
from support import PASCAL_SAMPLE, corpus_entries, corpus_files, run_tool, slow_but_first
from support.commands import checked, codes, write

LEMON = "%left PLUS.\nsum(A) ::= sum(B) PLUS NUM(C). { A = B + C; }\nsum ::= NUM.\n"
GRAMMARS = [
    ("Lemon", "g.y", LEMON),
    ("Lemon", "g.y", "%token_type {int}\n%include { #include <a.h> }\n"),
    ("Racc", "g.y", "# Don't edit.\nclass Sum::Parser\n  token NUM\nrule\n  sum: sum '+' NUM | NUM\nend\n"),
    ("Happy", "g.y", "{\nmodule M where\nf' = 1\n}\n%name p\n%tokentype { T }\n%token n { N }\n%%\nS : n { 1 }\n"),
    ("Happy", "g.y", "-- It's short.\n%name p\n%token n { N }\n%%\nS :: { Int }\nS : n { 1 }\n"),
    ("grmtools", "g.y", "%start S\n%%\nS -> Result<&'input str, ()>:\n  'N' { Ok($1) };\n"),
    ("grmtools", "g.y", "%actiontype u64\n%%\nS: 'N' { 1 };\n"),
    ("Jison", "g.y", "%lex\n%%\n\\s+ /* skip */\n[\"{] return 'N'\n/lex\n%%\ns: N;\n"),
    ("Jison", "g.y", "%token N\n%%\ns\n  : s '+' N -> $1 + $3\n  | N\n  ;\n"),
    ("Lrama", "g.y", "%token N\n%rule twice(X): X X ;\n%%\ns: twice(N);\n"),
    ("Lrama", "g.y", "%token N\n%%\ns: separated_list(',', N);\n"),
    ("Lrama", "g.y", "%union { int n; }\n%%\ns: 'a' { $$ = 1; }<n> 'b';\n"),
    ("btyacc", "g.y", "%type <t> s(<u>)\n%%\ns($a): 'n';\n"),
    ("btyacc", "g.y", "%%\ns: 'n' [ YYVALID; ] | 'm';\n"),
    ("Berkeley Yacc", "g.y", "%ident \"one\"\n%%\ns: 'n';\n"),
    ("GPPG", "g.y", "%namespace Sums\n%using System;\n%%\ns: 'n';\n"),
    ("Bisonc++", "g.yy", "%baseclass-preinclude cmath\n%%\ns: 'n';\n"),
    ("other than Bison", "g.y", "%package sums\n%interface Tokens\n%semantic int\n%%\ns: 'n';\n"),
    ("JSON", "sprite.yy", '{\n  "resourceType": "GMSprite",\n  "frames": [],\n}'),
    ("TatSu", "g.ebnf", "@@grammar::Sum\nstart = sum $ ;\nsum = /\\d+/ ;\n"),
    ("TatSu", "g.ebnf", "start = sum $ ;\nsum = /\\d+/ ;\n"),
    ("TatSu", "g.ebnf", "sum = left:num '+' ~ right:num ;\nnum = /\\d+/ ;\n"),
]
PROGRAM = "program p;\n{}\nbegin\n{}\nend.\n"
PASCALS = [
    "unit u;\ninterface\nimplementation\nend.\n",
    "{ A note. }\nlibrary l;\nbegin end.\n",
    "uses crt;\nbegin end.\n",
    PROGRAM.format("USES Crt, Dos;", ""),
    PROGRAM.format("{$mode objfpc}\nvar a: integer;\nconst b = 1;", ""),
    PROGRAM.format("type t = class(TObject)\n  private x: integer; end;", ""),
    PROGRAM.format("var s: string[20];", ""),
    PROGRAM.format("const a: array[1..2] of integer = (1, 2);", ""),
    PROGRAM.format("procedure q(const a: integer); begin end;", ""),
    PROGRAM.format("var my_sum: integer;", "my_sum := 1"),
    PROGRAM.format("", "a := 1; // It's one."),
    PROGRAM.format("", "try a := 1; finally a := 2 end"),
    PROGRAM.format("", "for a in b do c"),
    PROGRAM.format("", "a := b shl 2"),
    PROGRAM.format("", "write('a'#10)"),
    PROGRAM.format("", "case a of 1: if b then c; 2: d; else e end"),
    PROGRAM.format("", "a := 1;\n" * 3000 + "a := b xor 2"),
]
MISTAKES = [
    ("g.y", "%token N\n%%\ns ::= s '+' N.\n"),
    ("g.y", "%token N\ns ::= s '+' N;\n"),
    ("g.y", "%token N\n%%\ns -> s '+' t\nt : N;\n"),
    ("g.y", "%token N\n%%\ns: N* ;\n"),
    ("g.y", "%TOKEN N\n%%\ns: N;\n"),
    ("g.y", "%tokn N\n%lft '+'\n%strat s\n%%\ns: N;\n"),
    ("g.y", "%union { int n; }\n%token N\n%expect 0\n%code { }\n%%\ns: N @;\n"),
    ("g.y", '%name prefix "p"\n%token N\n%%\ns: N;\n'),
    ("g.y", "%destructor { }<n> s\n%%\ns: 'n' @;\n"),
    ("g.y", "%lex\n%token N\n%%\ns: N;\n"),
    ("g.y", "/*\n%tokentype { T }\n%rule a(X): X;\ns ::= N.\n*/\n%token N\n%%\ns: N @;\n"),
    ("g.y", '%token N "option(X)"\n%%\ns: N {\nlist(a);\np -> q ? r : s; } @;\n%%\n%ebnf\n'),
    ("g.y", "%token N\n%%\ns: N $$ = list(a); };\n"),
    ("g.y", "%{\nclass Node;\nint rule;\n%}\ns: 'n';\n"),
    ("g.ebnf", "(*\n@@grammar::Sum\n*)\nsum = '~', \"a:b $\", ( num ;\nnum = '1' ;\n"),
    ("g.ebnf", "sum = num ~ num ;\nnum = '1' ;\n"),
    ("a.pas", PROGRAM.format("{ uses crt; unit u; // a_b c_d }", "write('uses crt; {$mode x} // a_b') a := 1")),
    ("a.pas", PROGRAM.format("var unit, uses, class, xor: integer;", "uses := 1; if xor = class then unit = 2")),
    ("a.pas", PROGRAM.format("{$mode iso} {$l-} (*$T-*)", "a = 1")),
    ("a.pas", PROGRAM.format("It sums; uses a, b_1 and b_2. }", "")),
    ("a.pas", PROGRAM.format("", "write(a_b, c_d')")),
    ("a.pas", PROGRAM.format("", "case a of 1: if b then c; else d end")),
    ("a.pas", PROGRAM.format("", "a := b // 2")),
    ("a.pas", PROGRAM.format("", "a += 2")),
    ("a.json", "// A note.\n{}"),
]
COMMENTED = '// A note.\n{"a": 1,}'
only_one_client = pytest.mark.parametrize("editor", ["visual_studio_code"], indirect=True)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("dialect", "name", "text"), [*GRAMMARS, *(("Free Pascal", "a.pas", t) for t in PASCALS)])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_another_dialect_gets_one_notice(capsys, dialect, name, text, line_end):
    status, (notice,) = checked(capsys, {name: text.replace("\n", line_end)})
    assert (status, notice["code"], notice["severity"]) == (0, "dialect", "information")
    assert dialect in notice["message"]


@pytest.mark.parametrize(("name", "text"), MISTAKES)
def test_a_mistake_is_no_dialect(capsys, name, text):
    status, found = checked(capsys, {name: text})
    assert status == 1 and (name, "dialect") not in codes(found)


def test_a_code_page_does_not_hide_the_notice(capsys):
    text = PROGRAM.format("uses crt;", "write('é')").encode("latin-1")
    assert codes(checked(capsys, {"a.pas": text})[1]) == [("a.pas", "dialect")]


@pytest.mark.parametrize(
    "command",
    [
        "analyze g.y",
        "report g.y -o g.html",
        "transform g.y --to ll",
        "init g.y",
        "complete --grammar g.y x",
        "parse --grammar g.y a.pas",
        "parse a.pas",
        "parse tsconfig.json",
    ],
)
def test_other_commands_say_so_in_one_line(capsys, command):
    files = {"g.y": LEMON, "a.pas": PASCALS[0], "tsconfig.json": COMMENTED}
    write(files)
    assert main(command.split()) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), "dialect" in err) == ("", 1, True)
    assert {path.name for path in Path().iterdir()} == set(files)


def test_the_library_raises_an_error_that_a_worker_can_send():
    write({"g.y": LEMON})
    with pytest.raises(GrammarError, match="Lemon") as raised:
        load_language("g.y")
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_the_source_files_of_such_a_grammar_are_not_checked(capsys):
    files = {"parsewright.toml": "[languages.a]\ngrammar = 'g.y'\nfiles = ['*.a']", "g.y": LEMON, "x.a": "1"}
    status, found = checked(capsys, files, ".")
    assert (status, sorted(codes(found))) == (0, [("g.y", "dialect"), ("x.a", "not-checked")])


@pytest.mark.parametrize("name", ["tsconfig.json", "a/tsconfig.base.json", ".vscode/settings.json", "a.jsonc"])
def test_json_with_comments_is_left_alone_unless_it_is_named(capsys, name):
    assert checked(capsys, {name: COMMENTED}, Path(name).parent) == (0, [])
    status, found = checked(capsys, {name: COMMENTED})
    assert (status, codes(found)) == (0, [(name, "dialect")])


def test_a_configured_language_can_claim_json_with_comments(capsys):
    configuration = "[languages.a]\ngrammar = 'g.lark'\nfiles = ['tsconfig.json']"
    files = {"parsewright.toml": configuration, "g.lark": 'start: "a"', "tsconfig.json": "b"}
    assert codes(checked(capsys, files, ".")[1]) == [("tsconfig.json", "syntax")]


async def outline(editor, name):
    params = types.DocumentSymbolParams(types.TextDocumentIdentifier(editor.uri(name)))
    return await editor.client.text_document_document_symbol_async(params)


@only_one_client
async def test_in_an_editor_the_notice_comes_and_goes_with_the_text(editor):
    editor.open("g.y", LEMON)
    await editor.expect("g.y", "dialect", saying="Lemon")
    assert not await outline(editor, "g.y")
    editor.open("g.l", "D [0-9]\n%%\n{D} return NUM;\n")
    assert await outline(editor, "g.l")
    editor.replace("g.y", LEMON, "%%\ns: 'n' @;")
    await editor.expect("g.y", "grammar-syntax")
    editor.replace("g.y", "%%\ns: 'n' @;", LEMON)
    await editor.expect("g.y", "dialect")

    editor.open("a.pas", PROGRAM.format("uses crt;", "a := 1 b := 2"))
    (notice,) = await editor.expect("a.pas", "dialect")
    assert (notice.range, notice.severity) == (editor.range_of("a.pas", "uses"), types.DiagnosticSeverity.Information)
    assert not await editor.actions_at("a.pas", "b := 2")
    editor.replace("a.pas", "uses crt;", "")
    await editor.expect("a.pas", "syntax")
    assert await editor.actions_at("a.pas", "b := 2")


@pytest.mark.parametrize("entry", corpus_entries("other-"))
def test_other_tools_grammars_get_the_notice_or_the_verdict_of_bison(capsys, entry):
    for path in corpus_files(entry):
        status, found = checked(capsys, {}, path)
        if [each["code"] for each in found] == ["dialect"]:
            continue
        assert entry["id"] == "other-byacc", path
        is_malformed = any(each["code"] == "grammar-syntax" for each in found)
        assert not is_malformed or path.name.startswith("err_"), path
        assert status == 0 or run_tool("bison", "-o", "out.c", path).returncode, path


@pytest.mark.parametrize("entry", corpus_entries("bison-"))
@pytest.mark.slow
def test_a_bison_grammar_shows_no_dialect_even_with_a_typo(entry):
    text = corpus_files(entry)[0].read_text(errors="replace")
    count = min(150, 2_000_000 // len(text))
    assert not [sign for each in [text, *with_typos(text, count)] if (sign := sign_of_other_yacc(each))]


def test_iso_pascal_shows_no_dialect_even_with_a_typo():
    assert not [each for each in with_typos(PASCAL_SAMPLE, 1000) if sign_of_other_pascal(each)]


def with_typos(text, count):
    chance = random.Random(1)
    words = list(re.finditer(r"%?\w+|%[%{}]|/\*|\*/|\S", text))
    signs = [word for word in words if not word[0][0].isalnum()]
    for _ in range(count):
        word, other = chance.choice(chance.choice([words, signs])), chance.choice(words)[0]
        new = chance.choice(["", other, f"{word[0]} {other}", word[0][:-1], word[0] + chance.choice("{}'\"(*$_#%")])
        yield text[: word.start()] + new + text[word.end() :]


@pytest.mark.parametrize(
    "unit", ["{", "'", '"\\', "/*", "(*", "\n", " ", "a", "a ", "a ::= ", "%a\n", "[ ", "a(", ": -> ", "; ", "try a "]
)
@pytest.mark.parametrize("find_sign", [sign_of_other_yacc, sign_of_tatsu, sign_of_other_pascal])
@pytest.mark.parametrize("start", slow_but_first(["", "%%\n"]))
def test_the_search_is_not_quadratic(find_sign, unit, start):
    text = start + unit * (100_000 // len(unit))
    before = time.process_time()
    find_sign(text)
    assert time.process_time() - before < 3  # A quadratic one takes minutes.
