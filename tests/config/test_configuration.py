import random
from fnmatch import fnmatchcase

import pytest

from grammar_engine.config.project import Project
from grammar_engine.grammar.settings import Indent
from grammar_engine.readers.files import Files

GRAMMAR = {"/w/calc.lark": 'program: "a"'}
# Files like this one are stored by users: it must keep its meaning in every release.
STORED = """
[languages.calc]
grammar = "calc.lark"
files = ["*.calc", "data/**/*.txt"]
start = "program"
indent = { newline = "_NEWLINE", indent = "_INDENT", dedent = "_DEDENT", tab_width = 4, open = ["<"], close = [">"] }
lexer = "scan.l"
tokens = { NAME = '\\w+' }
ignore = ["#.*"]

[grammars."calc.lark"]
method = "ll"
"""


@pytest.mark.parametrize(
    "file",
    [{"/w/parsewright.toml": STORED}, {"/w/pyproject.toml": STORED.replace("\n[", "\n[tool.parsewright.")}],
)
def test_a_configuration_is_found_by_walking_up(file):
    project = Project(Files(GRAMMAR | file | {"/w/deep/pyproject.toml": "[project]"}))
    choice = project.language_of("/w/deep/er/A.CALC")
    assert (choice.path, choice.settings.start, choice.settings.method) == ("/w/calc.lark", "program", "ll")
    assert choice.settings.indent == Indent("_NEWLINE", "_INDENT", "_DEDENT", 4, ("<",), (">",))
    assert (choice.settings.lexer, choice.settings.tokens, choice.settings.ignore) == (
        "/w/scan.l",
        (("NAME", r"\w+"),),
        ("#.*",),
    )
    assert project.grammar("/w/calc.lark") == project.language_of("/w/data/a/b.txt") == choice
    assert project.language_of("/w/b.txt") is None
    assert project.language_of("/w/b.json").is_bundled
    assert not project.configurations[0].diagnostics


@pytest.mark.parametrize(
    ("old", "new", "place", "message"),
    [
        ("files =", "fiels =", "fiels", "did you mean `files`?"),
        ("[languages.", "[language.", "language", "did you mean `languages`?"),
        ("tab_width", "tabwidth", "indent", "did you mean `tab_width`?"),
        ('"ll"', '"earley"', "method", "`method` must be"),
        ('= "calc.lark"', '= "gone.lark"', "grammar", "cannot find the grammar `gone.lark`"),
        ('grammar = "calc.lark"', "", "calc", "needs a line"),
        ('["*.calc", "data/**/*.txt"]', '"*.calc"', "files", "must be a list"),
        ('"program"', "", "", "not valid TOML"),
    ],
)
def test_a_mistake_is_reported_at_its_key(old, new, place, message):
    text = STORED.replace(old, new)
    (found,) = Project(Files(GRAMMAR | {"/w/parsewright.toml": text})).configuration_for("/w/a.calc").diagnostics
    assert text[found.span.start : found.span.end] == place
    assert message in found.message


def test_a_pattern_with_many_stars_matches_as_any_other_and_never_hangs():
    def covers(glob, name):
        configuration = {"/w/parsewright.toml": f"[languages.calc]\ngrammar = 'calc.lark'\nfiles = ['{glob}']"}
        return Project(Files(GRAMMAR | configuration)).language_of(f"/w/{name}") is not None

    rng = random.Random(0)
    for _ in range(200):
        glob = "".join(rng.choice(["*a", "*b", "?", "[!a]"]) for _ in range(5))
        name = "".join(rng.choices("abA", k=8))
        assert covers(glob, name) == fnmatchcase(name.lower(), glob)
    assert not covers("*a" * 20 + "b", "a" * 200)


@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "a = {{ b = 1, {} = 1 }}"])
def test_a_key_of_very_many_parts_is_refused(form):
    project = Project(Files({"/w/parsewright.toml": form.format("a." * 5000 + "a")}))
    assert "nested too deeply" in project.configuration_for("/w/a.calc").diagnostics[0].message
