"""Definition, references and rename in grammar files."""

import re

import pytest

from grammar_engine.authoring.navigation import definitions, occurrences
from grammar_engine.authoring.renaming import rename
from grammar_engine.edits.answers import RenameError
from support.authoring import after, at_cursor, shown, subject_of

FLEX = '%{\n#include "g.tab.h"\n%}\n'

# Each name in «» must change, and nothing else.
RENAMES = {
    "declarations": {
        "g.y": '%token <i> «N» "n"\n%left «N»\n%type <i> «N»\n%printer { N; } «N»\n%destructor { } «N»\n%%\n'
        's: «$0N» "n" %prec «N» { N; $«N»; } ;\n%%\nN',
    },
    "named references": {
        "g.y": "// parsewright: start=«e»\n%nterm «e»\n%start «e»\n%%\n"
        "«e»: «e»[l] '+' «$0e»[r] { $«e» = $l + $<t>«e» + $[«e»].x + @«e».first + $ex; \"$e\"; /* $e */ }\n"
        "  | 'n' ;\nf: «e»[x] 'n'[e2] { $e; } ;",
    },
    "a hidden result": {"g.y": "%%\n«e»[r]: 'n' { $r; $e; } | '(' «$0e» ')' { $r = $«e»; } ;"},
    "a label": {"g.y": "%%\ne: e[«$0x»] '+' { $«x»; @[«x»]; } | 'n'[x] { $x; } ;"},
    "from flex": {
        "g.y": "%define api.token.prefix {T_}\n%token «NUM»\n%%\ns: «NUM» ;",
        "g.l": FLEX + '%%\n1 return T_«$0NUM»;\n2 { return p::make_«NUM»(NUM, "T_NUM"); /* T_NUM */ }\nT_NUM ;\n',
    },
    "to a configured flex file": {
        "g.y": "%token «$0NUM» B\n%%\ns: «NUM» B ;",
        "one.l": "%%\n1 return «NUM»;\n",
        "two.l": "%%\n1 return NUM;\n",
        "parsewright.toml": "# NUM\n[languages.NUM]\ngrammar = 'g.y'\nlexer = 'one.l'\ntokens = { «NUM» = 'NUM' }\n",
    },
    "to two flex files": {
        "g.y": "%token «$0NUM»\n%%\ns: «NUM» ;",
        "one.l": FLEX + "%%\n1 return «NUM»;\n",
        "two.l": FLEX + "%%\n2 return «NUM»;\n",
    },
    "from a second flex file": {
        "g.y": "%token «NUM»\n%%\ns: «NUM» ;",
        "one.l": "%%\n1 return «NUM»;\n",
        "two.l": FLEX + "%%\n2 return «$0NUM»;\n",
        "parsewright.toml": "[grammars.'g.y']\nlexer = 'one.l'\n",
    },
    "a token in conditions": {
        "g.lark": 'start: «$0KW» kw\nkw: N\n«KW»: "let"\nN: /n/\n',
        "parsewright.toml": "[grammars.'g.lark'.names]\ntoken = 'N' # after KW\nreserved = ['KW']\n"
        "variable = ['start after «KW»', 'start > kw first until = «kw»']\n",
    },
    "not a spelling in conditions": {
        "g.lark": 'start: «$0LET» N\n«LET»: "let"\nN: /n/\n',
        "parsewright.toml": "[grammars.'g.lark']\nnames = { token = 'N', variable = 'start after let' }\n",
    },
    "the alias of alternatives": {
        "g.lark": 'start: N -> «$0one»\n  | N N -> «one»\n  | "x" -> other\nN: /n/\n',
        "parsewright.toml": "[grammars.'g.lark']\nnames = { token = 'N', variable = '«one» first' }\n",
    },
    "flex's definitions": {"g.l": '«D» [0-9]\nE {«D»}+"{D}"[{D}]\n%%\n{«$0D»}  { D; }\n'},
    "start conditions": {"g.l": "%x «C» D\n%%\na BEGIN(«C»);\n<D,«$0C»>{\n  b BEGIN D;\n}\n"},
    "from an importer": {
        "g.lark": 'start: «$0a» b\n%import .m («a», b)\n%extend «a»: "x"\n',
        "m.lark": '«a»: "a" -> a\nb: «a»\n',
        "other.lark": 'start: c\n%import .m.«a» -> c\na: "own"\n',
        "stranger.lark": 'start: a\na: "a"\n',
    },
    "through two imports": {
        "m.lark": '«$0A»: "a"\nB: «A»+\n',
        "n.lark": "%import .m.«A»\n",
        "g.lark": 'start: "x"\n%import .n.«A»\n%override «A»: "b"\n%ignore «A»\n',
    },
    "an alias": {"g.lark": "start: «$0N»\n%import common.INT -> «N»\n"},
    "a template": {"g.lark": "start: «list»{X}\n«$0list»{x}: x «list»{x}?\n%declare X\n"},
    "a parameter": {"g.lark": 'start: a{"a"} b{"b"}\na{«x»}: «$0x»+ b{«x»}\nb{x}: x\n'},
    "configured rules": {
        "g.lark": '«$0top»: "a"\n',
        "parsewright.toml": "[languages.top]\ngrammar = 'g.lark'\nstart = '«top»'\n"
        "[languages.top.names]\ntoken = 'A'\nscopes = ['«top» > «top» first']\n",
    },
    "primes": {"g.bnf": "E -> T «E'»\n«E′» -> + T «$0E’» | E''\n  -> \"E'\"\nT -> id\n"},
    "angles": {"g.bnf": "# parsewright: start=«<a b>»\n«<a b>» ::= x «<a$0 b>» | a b\n"},
    "half typed": {"g.lark": 'start: («$0a» | \n«a»: "a" «a» ] «a»\n'},
}


def plain(files):
    return {name: re.sub("[«»]", "", text) for name, text in files.items()}


@pytest.mark.parametrize("files", RENAMES.values(), ids=RENAMES)
def test_rename(files):
    name = "NEW" if re.search(r"«(?:\$0)?[A-Z]", "".join(files.values())) else "new"
    subject, path, offset = at_cursor(plain(files))
    expected = {each: re.sub("«.*?»", name, text) for each, text in files.items() if "«" in text}
    assert after(subject, rename(subject, path, offset, name).items) == expected


def test_a_named_reference_gets_brackets_where_it_needs_them():
    subject, path, offset = at_cursor({"g.y": "%%\n$0e: 'n' { $e.x = @e + $<t>e + $[e]; } ;"})
    renamed = after(subject, rename(subject, path, offset, "a.b").items)
    assert renamed == {"g.y": "%%\na.b: 'n' { $[a.b].x = @[a.b] + $<t>[a.b] + $[a.b]; } ;"}


@pytest.mark.parametrize(
    ("files", "name", "reason"),
    [
        ({"g.y": "%%\n$0s: t ;\nt: ;"}, "t", "taken, on line 3 of g.y"),
        ({"g.y": "%%\n$0s: 'a'[x] { $x; } ;"}, "x", "taken"),
        ({"g.y": "%%\n$0s: ;"}, "1s", "not a name"),
        ({"g.y": "%%\n$0s: ;"}, "error", "Bison's own"),
        ({"g.y": "%%\ns: $0error ;"}, "x", "Bison's own"),
        ({"g.y": "%%\ns: $0'a' ;"}, "x", "its own spelling"),
        ({"g.y": "%%\ns: { $0s } ;"}, "x", "no symbol here"),
        ({"g.y": "%token $0A\n%%\ns: A ;", "g.l": "%%\na return A;"}, "A.B", "flex file"),
        ({"g.y": "%token $0A\n%%\ns: A ;", "g.l": "%x C\n%%\na return A;"}, "C", "taken, on line 1 of g.l"),
        ({"g.y": "%token $0A\n%%\ns: A ;"}, "int", "of its own in C,"),
        ({"g.yy": "%token $0A\n%%\ns: A ;"}, "class", "of its own in C++"),
        ({"g.y": "%token $0A\n%%\ns: A ;"}, "yytext", "Bison and flex write"),
        ({"g.y": "%token $0A\n%%\ns: A ;", "g.l": "%%\na ;"}, "BEGIN", "flex writes"),
        ({"g.l": "%x $0C\n%%\n<C>a ;"}, "ECHO", "flex writes"),
        ({"g.lark": 'start: "a" -> $0x'}, "X", "cannot be an alias"),
        ({"g.lark": 'start: $0a\na: "a"'}, "A", "would be a terminal"),
        ({"g.lark": 'start: $0a\na: "a"'}, "aB", "not a valid name"),
        ({"g.lark": 'start: $0a\n?a: "a"'}, "_a", "always inlined"),
        ({"g.lark": '$0start: "a"'}, "top", "starts at `start` because of that name"),
        ({"g.lark": 'start: t{$0a}\nt{x}: x\na: "a"'}, "x", "taken"),
        ({"g.lark": "start: $0INT\n%import common.INT"}, "N", "built in"),
        ({"g.lark": "start: $0name\n%import python.name"}, "n", "installed with Lark"),
        ({"m.lark": '$0a: "a"', "g.lark": 'start: a b\nb: "b"\n%import .m.a'}, "b", "of g.lark"),
        ({"g.bnf": "S -> $0a S"}, "b", "its own spelling"),
        ({"g.bnf": "$0S -> a S"}, "a", "taken"),
        ({"g.bnf": "$0S -> a T'\nT' -> b"}, "T′", "taken"),
        ({"g.bnf": "$0S -> a S"}, "eps", "empty string"),
        ({"g.bnf": "$0S -> aSb | c"}, "list", "would change how"),
    ],
)
def test_refusals(files, name, reason):
    with pytest.raises(RenameError, match=re.escape(reason)):
        rename(*at_cursor(files), name)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"g.y": '%left P\n%token P "+"\n%%\ns: $0"+" ;'}, ['%token «P» "+"']),
        ({"g.y": "%type <i> $0s\n%%\ns: ;"}, ["«s»: ;"]),
        ({"g.y": "%token A\n%%\ns: A ;", "g.l": "%%\na return make_$0A();"}, ["%token «A»"]),
        ({"g.y": "%token $0A\n%%\ns: A ;", "g.l": "%%\na return make_A();"}, ["a return «make_A»();"]),
        ({"g.lark": "start: $0b\n%import .m.a -> b", "m.lark": 'a: "a"'}, ['«a»: "a"']),
        ({"g.lark": "start: a\n%import .$0m.a", "m.lark": 'a: "a"'}, ['«»a: "a"']),
        ({"g.lark": "start: $0WS\n%import common.WS"}, ["%import common.«WS»"]),
        ({"g.lark": "start: $0nothing"}, []),
        ({"g.bnf": "S -> aS$0b\nS -> c"}, []),
        ({"g.bnf": "S -> a$0Sb\nS -> c"}, ["«S» -> aSb", "«S» -> c"]),
    ],
)
def test_definition(files, expected):
    subject, path, offset = at_cursor(files)
    assert [shown(subject, span) for span in definitions(subject, path, offset).items] == expected


def test_references_include_aliases():
    subject, path, offset = at_cursor({"g.y": '%token P "+"\n%%\ns: "+"\n | $0P ;'})
    found = [(shown(subject, each.span), each.is_definition) for each in occurrences(subject, path, offset).items]
    assert found == [('%token «P» "+"', True), ('%token P «"+"»', False), ('s: «"+"»', False), (" | «P» ;", False)]


def test_references_reach_importers_anywhere_in_the_workspace(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "m.lark").write_text('a: "a"\n')
    (tmp_path / "g.lark").write_text("start: b\n%import .parts.m.a -> b\n")
    subject = subject_of(tmp_path / "parts" / "m.lark")
    found = occurrences(subject, subject.path, 0, [str(tmp_path)]).items
    expected = ["start: «b»", "%import .parts.m.«a» -> b", "%import .parts.m.a -> «b»", '«a»: "a"']
    assert [shown(subject, each.span) for each in found] == expected


@pytest.mark.parametrize("text", ["%define api.token.prefix {T_}\n%token $0A\n%%\ns: A ;", "%%\n$0s: ;"])
def test_a_keyword_of_c_is_a_fine_name_where_c_does_not_see_it(text):
    assert {edit.text for edit in rename(*at_cursor({"g.y": text}), "int").items} == {"int"}


@pytest.mark.parametrize(
    "setting",
    [
        "[grammars.'g.lark'.names]\ntoken = 'N' # 'Lett'\nvariable = [\n  'start after «Lett»',\n  \"«N» first\"]\n",
        "[grammars.'g.lark']\nnames.token = '«M»'\nnames.scopes = ['«M»', 'start > «M»']\nstart = 'start'\n",
        "[grammars]\n'g.lark' = { names = { token = 'N', implicit = { x = '«no»' } }, ignore = ['no'] }\n",
    ],
)
def test_a_mistake_in_names_is_shown_on_its_word(setting):
    subject, _, _ = at_cursor(plain({"g.lark": 'start: "let" N\nN: /n/\n', "parsewright.toml": setting}))
    marked = enumerate(re.finditer("«.*?»", setting))
    expected = [(word.start() - 2 * number, word.end() - 2 * number - 2) for number, word in marked]
    assert sorted((found.span.start, found.span.end) for found in subject.analysis.mistakes) == expected
