"""Runs what the manual shows. A block with a title is a file; in shown output, `…` stands for any lines."""

import re
import shlex
import shutil
import tomllib

import pytest

import grammar_engine
from grammar_engine.config.configuration import read_configuration
from grammar_engine.readers.files import Files
from parsewright.cli import main
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.*)")?\n((?s:.*?))^```$', re.MULTILINE)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def check_synopsis(words, capsys):
    with pytest.raises(SystemExit):
        main([words[0], "--help"])
    offered = set(re.findall(r"[\w-]+", capsys.readouterr().out))
    assert {word for word in re.findall(r"[\w-]+", " ".join(words)) if word.islower()} <= offered


def check_command(line, shown, capsys):
    words = shlex.split(line.partition(" > ")[0], comments=True)[1:]
    if re.search(r" (GRAMMAR|FILE|PATH|TEXT)\b", line):
        check_synopsis(words, capsys)
        return
    status, output = main(words), capsys.readouterr()
    assert status in (0, 1), output.err
    if shown is not None:
        pattern = "".join(r"(?:.*\n)*" if each == "…" else re.escape(each) + r".*\n" for each in shown.splitlines())
        assert re.fullmatch(pattern, output.out), output.out


@each_page
def test_commands_and_examples(page, tmp_path, monkeypatch, capsys):
    text = page.read_text()
    if "title=" not in text:
        shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    for language, title, body in BLOCK.findall(text):
        if title:
            (tmp_path / title).write_text(body)
        elif language == "python":
            exec(body, {})
            printed = capsys.readouterr().out
            assert all(shown in printed for shown in re.findall(r"^print\(.*\)  # (.*)", body, re.MULTILINE))
        elif language == "output":
            assert printed == body
        elif language == "toml" and {"languages", "grammars"} & tomllib.loads(body).keys():
            found = read_configuration("/parsewright.toml", Files({"/parsewright.toml": body})).diagnostics
            assert not [each.message for each in found if not re.search("cannot find|needs a line", each.message)]
        elif language == "console":
            for line, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*)", body, re.MULTILINE):
                check_command(line, shown, capsys)
        elif language == "sh":
            for line in re.findall(r"^parsewright .*(?:\n +.*)*", body, re.MULTILINE):
                check_command(line, None, capsys)
            targets = re.findall(r"^make ([\w-]+)", body, re.MULTILINE)
            assert all(f"\n{target}:" in (ROOT / "Makefile").read_text() for target in targets)


@each_page
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


ARCHITECTURE = (ROOT / "docs" / "architecture.md").read_text()


def test_every_path_in_the_architecture_page_exists():
    words = re.findall(r"`([\w./-]+)`", BLOCK.sub("", ARCHITECTURE))
    paths = {word for word in words if "/" in word or re.search(r"\.(py|toml|yaml)$", word)}
    assert {"lsp/state/live_document.py", "loading.py", "syntax/recovery/"} < paths
    # Left out: what lies beside the repository, and the files that a reader is told to add.
    ours = [path for path in sorted(paths) if not path.startswith(("../", "wsn/"))]
    folders = [ROOT, ROOT / "grammar_engine", ROOT / "server" / "parsewright"]
    assert [path for path in ours if not any((folder / path).exists() for folder in folders)] == []


def test_the_picture_of_the_layers_is_what_import_linter_checks():
    contract = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"][0]
    checked = [", ".join(re.findall(r"\.(\w+)", layer)) for layer in contract["layers"]]
    assert re.findall(r"^│ (\w+(?:, \w+)*)", ARCHITECTURE, re.MULTILINE) == checked


def test_every_page_and_public_name_is_listed():
    assert all(f"(docs/{page.name})" in PAGES[0].read_text() for page in PAGES[1:])
    library = (ROOT / "docs" / "library.md").read_text()
    assert all(f"`{name}" in library and getattr(grammar_engine, name) for name in grammar_engine.__all__)
