"""After a rename in a real grammar, its own tool builds the same parser."""

import random
import re
import shutil

import lark
import pytest

from grammar_engine.authoring.renaming import rename
from grammar_engine.edits.answers import RenameError
from support import corpus_entry, corpus_files, run_tool
from support.authoring import subject_of

SUFFIX = "_zq"


def bison_parser(path, start=None):
    """All that Bison writes, so the actions are compared too."""
    output = path.parent / "output"
    shutil.rmtree(output, ignore_errors=True)
    output.mkdir()
    result = run_tool(
        "bison",
        "--no-lines",
        *(["--header"] if "api.header.include" in path.read_text("latin-1") else []),
        "-Wnone",
        f"../{path.name}",
        cwd=output,
        errors="replace",
    )
    assert not result.returncode, result.stderr
    text = "".join(file.read_text("latin-1") for file in sorted(output.iterdir()))
    return re.sub(rf"(?i){SUFFIX}|\s", "", text)


def lark_parser(path, start):
    """Its productions and patterns, from which the automaton follows."""
    parser = lark.Lark.open(str(path), start=start, lexer="basic", parser="earley", regex=True)
    patterns = {terminal.name: terminal.pattern.to_regexp() for terminal in parser.terminals}
    rules = [
        [rule.origin.name, *(patterns.get(each.name, each.name) for each in rule.expansion)] for rule in parser.rules
    ]
    return sorted(re.sub(f"(?i){SUFFIX}", "", " ".join(rule)) for rule in rules)


def check_renames(name, folder, choose):
    """Renames pile up. Returns how many were done."""
    entry = corpus_entry(name)
    paths = [folder / source.name for source in corpus_files(entry)]
    for source, path in zip(corpus_files(entry), paths, strict=True):
        shutil.copy(source, path)
    build, start = lark_parser if name.startswith("lark") else bison_parser, entry.get("start")
    before, done = build(paths[0], start), 0
    for symbol in choose(subject_of(paths[0])):
        subject = subject_of(paths[0])
        place = subject.mentions_of[symbol][-1].span
        new_name = symbol.name + (SUFFIX.upper() if symbol.name.isupper() else SUFFIX)
        if symbol.name == start:
            continue
        try:
            edits = rename(subject, place.path, place.start, new_name, [str(folder)]).items
        except RenameError as refusal:
            pytest.fail(f"{symbol.name}: {refusal}")
        for path, text in subject.edited(edits).items():
            (folder / path).write_bytes(text.encode())
        assert build(paths[0], start) == before, symbol
        done += 1
    return done


def renamable(subject):
    """Local names are told apart by offsets, which move."""
    return [each for each, meaning in subject.index.meanings.items() if not meaning.fixed_because and not meaning.scope]


@pytest.mark.parametrize("name", ["bison-lexcalc", "bison-calcxx", "bison-bc", "lark-beancount", "lark-hcl2"])
@pytest.mark.slow
def test_a_sample_of_renames(name, tmp_path):
    assert check_renames(name, tmp_path, lambda subject: random.Random(name).sample(renamable(subject), 3)) >= 2
