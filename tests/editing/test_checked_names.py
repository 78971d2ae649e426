"""Errors in names and in the `names` table, as `check` gives them."""

import random
import re
from itertools import product
from pathlib import Path

import pytest

from grammar_engine import load_language
from grammar_engine.config.project import bundled_grammar
from grammar_engine.editing.names.imports import Linked
from grammar_engine.editing.names.problems import name_problems
from grammar_engine.editing.names.renaming import renamed
from grammar_engine.editing.names.units import Unit
from grammar_engine.editing.survey import Survey, conventions_of
from grammar_engine.edits.answers import RenameError
from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from parsewright.cli import main
from support import configured, corpus_entry, corpus_files, run_tool
from support.commands import checked, write
from support.machines import GRAMMAR, HOISTED, NAMES, project


@pytest.fixture
def errors(tmp_path, monkeypatch, capsys):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")

    def errors(files, *paths):
        _, found = checked(capsys, files, *(paths or ["a.sm"]))
        return [f"{each['code']}: {each['message']}" for each in found]

    return errors


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("event e; state A { on e -> A; on e -> start; }", []),
        ("event e; state Broken { on e -> Brokn; }", ["undefined: `Brokn` is not defined; did you mean `Broken`?"]),
        ("event stop; state A { on stop -> stob; }", ["undefined: `stob` is not defined"]),
        ("event e; state A { on e -> e; }", ["undefined: `e` is an event, but a state is expected here"]),
        (
            "event e; state A { on e -> e.A; on e -> A.e; }",
            ["undefined: `e` is an event, but a state is expected here"],
        ),
        ("state A {}\nstate A {}", ["duplicate: `A` is already defined on line 1"]),
        ("event open; state open { on open -> open; }", []),
        ('import "a.sm"; import "b"; import "./b.sm"; state A { on go -> B; }', []),
        ('import "b.sm"; state B { on go -> B; }', []),
        ('import "b.sm"; state A { on go -> C; }', ["undefined: `C` is not defined"]),
        ('import "bb.sm";', ["import: cannot find the file `bb.sm`; paths are relative to this file"]),
        ('import "sub/cousn.sm";', ["import: cannot find the file `sub/cousn.sm`; did you mean `sub/cousin.sm`?"]),
        ('import "sub";', ["import: cannot find the file `sub`; that is a folder"]),
        ('import "";', ["import: `` is no path of a file in the workspace"]),
        (
            'import "b.sm"; import "sub/cousin.sm"; state A { on go -> B; }',
            ["duplicate: `B` is defined in more than one imported file: `b.sm` and `sub/cousin.sm`"],
        ),
    ],
)
def test_errors(errors, text, expected):
    others = {
        "b": 'import "sub/cousin.sm"; event go; state B {}',
        "sub/cousin": 'import "../a.sm"; state B {} state C {}',
    }
    assert errors(project(a=text, **others)) == expected


def test_a_use_before_the_definition_names_the_setting(errors):
    text = "event e; state A { on e -> B; }\nstate B {}"
    (message,) = errors(project(a=text))
    assert "before its definition on line 2" in message and HOISTED.strip() in message
    assert errors(project(NAMES + HOISTED, a=text)) == errors(project(NAMES.replace("true", "false"), a=text)) == []


def test_imports_start_from_the_file_that_a_link_leads_to(errors):
    write(project(a='import "b"; state A { on e -> A; }', b="event e;"))
    Path("inner").mkdir()
    Path("inner/link.sm").symlink_to("../a.sm")
    assert errors({}, "inner/link.sm") == []


def test_a_built_in_name_can_have_a_kind(errors):
    names = NAMES.replace('["start"]', '{ type = ["start"] }')
    assert errors(project(names, a="state A { on start -> start; }")) == [
        "undefined: `start` is a state, but an event is expected here"
    ]


def test_a_syntax_error_causes_no_errors_in_names(errors):
    files = project(
        a='import "b.sm";\nstate A { on go -> B; }\nstate C { on go -> Lost; }', b="event go;\nstate X {} B;;"
    )
    assert errors(files) == [
        "import: `b.sm` has syntax errors, so it is not known whether it defines `B`",
        "undefined: `Lost` is not defined",
    ]
    assert {each.partition(":")[0] for each in errors({}, "b.sm")} == {"syntax"}


def test_imports_stay_inside_the_workspace(errors, tmp_path):
    (outside := tmp_path / "work-not" / "b.sm").parent.mkdir()
    outside.write_text("state B {}")
    Path("link.sm").symlink_to(outside)
    Path("folder").symlink_to(outside.parent)
    for path in ("../work-not/b.sm", "../work-not/absent.sm", outside, "link.sm", "link", "folder/b.sm"):
        first, second = errors(project(a=f'import "{path}"; event e; state A {{ on e -> B; }}'))
        assert first.endswith("is outside the workspace, so it is not read") and second.endswith("is not defined")


BISON = """%token NAME STRING
%%
file: %empty | file import_line | file event | file state ;
import_line: "import" path ';' ;
path: STRING ;
event: "event" names ';' ;
names: NAME | names ',' NAME ;
state: "state" qname '{' body '}' ;
body: %empty | body transition ;
transition: "on" names "->" qname ';' ;
qname: NAME | qname '.' NAME ;
"""
ANTLR = r"""grammar sm;
file: (import_line | event | state)* EOF;
import_line: 'import' STRING ';';
event: 'event' name (',' name)* ';';
state: 'state' name '{' transition* '}';
transition: 'on' names '->' qname ';';
names: name (',' name)*;
qname: name ('.' name)*;
name: NAME | 'event';
NAME: [A-Za-z]+; STRING: '"' ~'"'* '"'; SPACE: [ \n] -> skip;
"""


@pytest.mark.parametrize(("file", "grammar"), [("sm.y", BISON), ("sm.g4", ANTLR)], ids=["bison", "antlr"])
def test_places_look_through_child_rules_in_other_notations(errors, file, grammar):
    tokens = """tokens = { NAME = '[A-Za-z]+', STRING = '"[^"]*"' }\n""" if file == "sm.y" else ""
    files = project(tokens + NAMES, a='import "b.sm"; event x; state A { on x, e, B, A -> x.B; on y -> x; }')
    files |= {file: grammar, "b.sm": "event e; state B {}"}
    files["parsewright.toml"] = files["parsewright.toml"].replace("sm.lark", file)
    assert [each.split("`")[1] for each in errors(files)] == ["B", "A", "y", "x"]


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ('variable = ["state after }"]', "no `state` has a name there"),
        ('variable = ["state after {"]', "the names there are inside `transition`"),
        ('scopes = ["event > transition"]', "`transition` is never a child of `event`"),
        ('imports = ["event"]', "no `event` has a string there"),
        ('expects = { class = ["transition after ->"] }', "the kind `class`, which no place defines"),
        ('check = true\nvariable = ["stat"]', "is no rule; did you mean `state`?"),
    ],
)
def test_a_place_that_can_never_match_is_an_error_there_but_stops_no_parser(errors, capsys, setting, cause):
    files = project(f'[languages.sm.names]\ntoken = "NAME"\n{setting}\n', a="state")
    _, (found, syntax) = checked(capsys, files, "parsewright.toml", "a.sm")
    assert (found["severity"], found["line"]) == ("error", files["parsewright.toml"].count("\n"))
    assert cause in found["message"] and syntax["code"] == "syntax"


def test_a_place_is_called_dead_exactly_if_it_picks_nothing_in_a_text_with_every_form(tmp_path):
    (tmp_path / "sm.lark").write_text(GRAMMAR.replace("qname:", "?qname:"))
    text = 'import "x"; event a; state b {} state c { on d -> e; on f -> g.h.i; }'
    conditions = ["first", "last", "after ->", "after . on", "before ;", "before {", "until on", "until .", "after {"]
    places = [
        f"{rule} {one} {other}"
        for rule in ("state", "transition", "qname")
        for one, other in product(conditions, ["", "last"])
    ]
    verdicts = []
    for place in random.Random(2).sample(places, 25):
        analysis = configured(tmp_path, "sm.lark", names=f"{{ token = 'NAME', use = '{place}' }}")
        verdicts.append(not Survey(Language(blueprint_of(analysis)).open(text)).symbols.mentions_between(0, len(text)))
        assert bool(analysis.naming_errors) == verdicts[-1], place
    assert 5 < sum(verdicts) < 20


def problems(unit):
    return [each for each in name_problems(Linked(unit, [], {}.get)) if each]


def test_after_edits_the_errors_are_those_of_a_fresh_text(errors):
    write(project(NAMES + HOISTED))
    language, chance = load_language("sm"), random.Random(3)
    text = 'import "x"; event a; event b;\nstate A { on a -> A.B; on b -> a; }\nstate B { on c -> B . C; } // B\n' * 2
    document, rules = language.open(text), conventions_of(language).names
    for _ in range(30):
        start, origin = chance.randrange(document.source.length), chance.randrange(len(text))
        document.edit(start, start + chance.choice([0, 1]), text[origin : origin + chance.choice([0, 1, 9])])
        unit = Unit("a", document, rules, Survey(document, chance.choice([4, 12, 40])).symbols)
        list(unit.steps())
        fresh = Unit.of("a", language.open(document.text), rules)
        assert (problems(unit), unit.imports) == (problems(fresh), fresh.imports), document.text


def test_the_undefined_names_in_lua_are_the_globals_that_luac_reads_and_never_sets(errors):
    table = Path(bundled_grammar("lua")).with_suffix(".toml").read_text() + "check = true\n"
    write({"parsewright.toml": table, "lua.lark": Path(bundled_grammar("lua")).read_text()})
    paths = [path for path in corpus_files(corpus_entry("lua-luarocks")) if 2000 < path.stat().st_size < 5000]
    language = load_language("lua")
    for path in random.Random(4).sample(paths, 6):
        listing = run_tool("luac5.4", "-p", "-l", path).stdout
        read, written = ({*re.findall(rf'{code}.*; _ENV "(\w+)"', listing)} for code in ("GETTABUP", "SETTABUP"))
        found = problems(Unit.of("a", language.open(path.read_text()), conventions_of(language).names))
        assert read and {each.message.split("`")[1] for each in found} == read - written


def test_rename_leaves_no_qualified_use_behind(errors):
    write(project(NAMES + 'scopes = ["state"]\nmember = ["qname after ."]\nvariable = ["transition after on"]'))
    survey = Survey(load_language("sm").open("state A { on x -> A; } state B { on y -> A.x; }"))
    with pytest.raises(RenameError, match="cannot be followed into the scope of `A`"):
        renamed(survey.document, survey.conventions.names, survey.symbols, 13, "z")


def test_init_proposes_a_table_that_works_once_it_is_confirmed(errors, capsys):
    write(
        {"sm.lark": GRAMMAR, "b.sm": "event e;", "a.sm": 'import "b.sm"; state A { on e -> B; on e -> C; } state B {}'}
    )
    assert main(["init", "sm.lark"]) == 0
    assert '# type = ["state after state"]\n# function = ["event after event"]' in capsys.readouterr().out
    assert errors({}) == []
    confirmed = re.sub(r"(?m)^# (?:# (?=check))?", "", Path("parsewright.toml").read_text())
    assert errors({"parsewright.toml": confirmed}, ".") == ["undefined: `C` is not defined"]


def test_init_reads_the_flex_file_for_its_proposal(errors, capsys):
    rules = "file: %empty | file state; state: T_STATE T_ID | when; when: T_WHEN T_ID;"
    lexer = "%%\nstate return T_STATE;\nwhen return T_WHEN;\n[a-z]+ return T_ID;\n"
    write({"it.y": f"%token T_STATE T_WHEN T_ID\n%%\n{rules}", "it.l": lexer})
    assert main(["init", "it.y"]) == 0
    assert '# token = "T_ID"\n# type = ["state after state"]\n# hoisted' in capsys.readouterr().out
