"""An exported extension, unpacked far from its project, is the same language. Real editors are tested elsewhere."""

import json
import shutil
import tomllib
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

from grammar_engine.analysis import Analysis
from grammar_engine.config.project import Project
from grammar_engine.loading import language_of
from grammar_engine.readers.files import Files
from parsewright.cli import main
from support.commands import write
from support.raw_editor import Raw

WORDS = 'start: (NAME | "(" start ")")*\nNAME: /[a-z]+/\n%ignore /\\s+/\n%ignore /;[^\\n]*/\n'
LANGUAGE = '[languages.it]\ngrammar = "{}"\nfiles = ["*.it"]\n'


@pytest.fixture
def exported(tmp_path, monkeypatch):
    """Gives the folder of the unpacked extension, once the project is gone."""

    def exported(files, *arguments):
        (tmp_path / "secret").mkdir()
        monkeypatch.chdir(tmp_path / "secret")
        write(files)
        assert main(["export", *(arguments or ["it"]), "--to", "vsix", "-o", "../it.vsix"]) == 0
        monkeypatch.chdir(tmp_path)
        shutil.rmtree("secret")
        with zipfile.ZipFile("it.vsix") as archive:
            assert not [name for name in archive.namelist() if b"secret" in name.encode() + archive.read(name)]
            archive.extractall("unpacked")
        return tmp_path / "unpacked" / "extension"

    return exported


def served(extension, name="elsewhere/a.it"):
    configuration = json.loads((extension / "package.json").read_text())["contributes"]["parsewright"]["configuration"]
    project = Project(Files(), shared=[str(extension / configuration)])
    choice = project.language_of(str(extension.parents[1] / name))
    assert [found.diagnostics for found in project.configurations] == [[]]
    return choice and language_of(Analysis(choice.path, choice.settings, project.files))


PROJECTS = {
    "lark imports": {
        "parsewright.toml": LANGUAGE.format("src/it.lark") + 'import_paths = ["lib", "."]\n',
        "src/it.lark": "%import .sub.a.A\n%import b.B\n%import src.c.C\n%import python.NAME\n"
        'start: A B C NAME\n%ignore " "',
        "src/sub/a.lark": 'A: "1"',
        "lib/b.lark": 'B: "2"',
        "src/c.lark": 'C: "3"',
    },
    "a flex file that a comment names": {
        "parsewright.toml": LANGUAGE.format("parser/it.y"),
        "parser/it.y": "/* parsewright: lexer=../scanner/it.l */\n%token N W\n%%\ns: N N N W;",
        "scanner/it.l": '%%\n[0-9] return N;\n[a-z]+ return W;\n" " ;\n',
    },
    "an ANTLR lexer": {
        "pyproject.toml": '[tool.parsewright.languages.it]\ngrammar = "P.g4"\nfiles = ["*.it"]\n',
        "P.g4": "parser grammar P; options { tokenVocab = L; } s: N N N W EOF;",
        "L.g4": "lexer grammar L; import M; N: [0-9]; S: ' ' -> skip;",
        "M.g4": "lexer grammar M; W: [a-z]+;",
    },
    "settings in two tables": {
        "parsewright.toml": LANGUAGE.format("it.bnf") + "start = 's'\n"
        """[grammars."it.bnf"]\nstart = 'other'\ntokens = { N = '[\\d"😀]', W = "[a-z\\u007f]+" }\nignore = [' ']\n""",
        "it.bnf": "other -> W\ns -> N N N W\n",
    },
}


@pytest.mark.parametrize("files", PROJECTS.values(), ids=PROJECTS)
def test_it_holds_all_that_the_grammar_needs(exported, files):
    language = served(exported(files))
    assert [bool(language.open(text).errors) for text in ("1 2 3 go", "1 2 go")] == [False, True]


def test_names_a_start_option_and_marks_come_along(exported):
    names = '[languages.it.names]\ntoken = "NAME"\nvariable = ["one first"]\nimplicit = { "a b" = "start" }\n'
    files = {"parsewright.toml": LANGUAGE.format("g.lark") + names, "g.lark": WORDS + "one: NAME start\n"}
    extension = exported(files, "g.lark", "--start", "one")
    table = tomllib.loads((extension / "language/parsewright.toml").read_text())["languages"]["it"]
    assert (table["start"], table["names"]) == ("one", tomllib.loads(names)["languages"]["it"]["names"])
    manifest = json.loads((extension / "package.json").read_text())
    assert not manifest.keys() & {"main", "browser", "scripts"}
    (language,), (colours,) = manifest["contributes"]["languages"], manifest["contributes"]["grammars"]
    marks = json.loads((extension / language["configuration"]).read_text())
    assert (language["extensions"], marks["comments"], marks["brackets"]) == (
        [".it"],
        {"lineComment": ";"},
        [["(", ")"]],
    )
    assert json.loads((extension / colours["path"]).read_text())["scopeName"] == colours["scopeName"]


def test_patterns_hold_in_any_folder_but_never_claim_every_file(exported, capsys):
    configuration = '[languages.it]\ngrammar = "g.lark"\nfiles = ["./tests/*.txt", "src/", "*", "Itfile"]\n'
    extension = exported({"parsewright.toml": configuration, "g.lark": WORDS})
    names = ["p/tests/a.txt", "p/Itfile", "p/a.txt", "p/src/a.c"]
    assert [served(extension, name) is not None for name in names] == [True, True, False, False]
    assert "`src/` in `files` is left out" in capsys.readouterr().err


def test_an_odd_name_stays_text(exported):
    name = '../<C++> & "co"'
    configuration = f"[languages.'{name}']\ngrammar = 'g.lark'\nfiles = ['*.odd']\n"
    extension = exported({"parsewright.toml": configuration, "g.lark": WORDS}, "g.lark")
    assert json.loads((extension / "package.json").read_text())["name"].replace("-", "").isalnum()
    assert ElementTree.parse(extension.parent / "extension.vsixmanifest").find(".//{*}DisplayName").text == name
    assert served(extension, "a.odd")


def test_a_name_chooses_between_languages_with_one_grammar(exported):
    other = '[languages.other]\ngrammar = "g.lark"\nfiles = ["*.other"]\n'
    extension = exported({"parsewright.toml": other + LANGUAGE.format("g.lark"), "g.lark": WORDS})
    assert served(extension) and not served(extension, "a.other")


@pytest.mark.parametrize(
    ("configuration", "advice"), [("", "parsewright init"), ('[languages.it]\ngrammar = "g.lark"', "needs a pattern")]
)
def test_a_grammar_without_files_is_refused(tmp_path, monkeypatch, capsys, configuration, advice):
    monkeypatch.chdir(tmp_path)
    write({"parsewright.toml": configuration, "g.lark": WORDS})
    assert main(["export", "g.lark", "--to", "vsix", "-o", "it.vsix"]) == 2
    assert advice in capsys.readouterr().err
    assert not Path("it.vsix").exists()


def test_the_server_serves_it_in_any_folder_unless_a_project_has_its_own(exported, tmp_path):
    extension = exported({"parsewright.toml": LANGUAGE.format("g.lark"), "g.lark": WORDS})
    write({"own/parsewright.toml": LANGUAGE.format("g.lark"), "own/g.lark": 'start: "1"'})
    with Raw(tmp_path) as server:
        server.initialize(initializationOptions={"languages": [str(extension / "language"), "gone", 7]})
        server.open("a.it", "1")
        server.expect("gone/parsewright.toml", "configuration")
        server.expect("a.it", "syntax")
        place = server.place("a.it", 0, 0)
        assert server.result("parsewright/attachment", place) == {"role": "source", "language": "it", "bundled": False}
        assert server.result("parsewright/languageConfiguration", place)["comments"] == {"lineComment": ";"}
        server.open("own/a.it", "a")
        server.expect("own/a.it", "syntax")
