"""Runs exported TextMate grammars on VS Code's own engine, and compares their comments and strings with our scanner's.

Run it as `PYTHONPATH=tests python benchmarks/like_textmate.py [PREFIX...]`, after `corpus/get` and `make vsix`.
PARSEWRIGHT_GRAMMARS_V4, a clone of grammars-v4, adds real Pascal.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

from exports import cases
from grammar_engine import load_language
from grammar_engine.editing.survey import Survey
from grammar_engine.export.textmate import textmate_grammar
from grammar_engine.loading import language_of
from support import CORPUS, ROOT

MAX_LENGTH = 2_000_000
LETTERS = {"comment": "c", "string": "s", "regexp": "s"}


def read(paths):
    return {str(path): path.read_text(errors="replace") for path in paths if path.stat().st_size < MAX_LENGTH}


def pascal_texts():
    texts = read(ROOT.glob("examples/*.pas"))
    if clone := os.environ.get("PARSEWRIGHT_GRAMMARS_V4"):
        git = ["git", "-C", clone]
        for name in subprocess.check_output(
            [*git, "ls-tree", "-r", "--name-only", "HEAD", "pascal"], text=True
        ).split():
            if name.endswith(".pas"):
                texts[name] = subprocess.check_output([*git, "show", f"HEAD:{name}"], text=True, errors="replace")
    return texts


def languages(prefixes):
    bundled = {
        "json": lambda: read(CORPUS.glob("json-*/**/*.json")),
        "pascal": pascal_texts,
        "lua": lambda: read(CORPUS.glob("lua-*/**/*.lua")),
    }
    yield from ((name, load_language(name), texts()) for name, texts in bundled.items() if name.startswith(prefixes))
    for name, analysis, samples in cases():
        if samples and name not in bundled and name.startswith(prefixes):
            yield name, language_of(analysis()), read(samples)


def our_letters(document):
    """Without names, which would give JSON's keys another colour."""
    letters = ["-"] * len(document.text)
    for each in filter(None, Survey(document).highlights(0, len(letters))):
        letters[each.start : each.end] = LETTERS.get(each.style, "-") * (each.end - each.start)
    return letters


def compare(name, language, texts):
    language.naming = None
    exported = textmate_grammar(language, "it")
    documents = {path: language.open(text) for path, text in texts.items()}
    valid = {path: document for path, document in documents.items() if next(document.each_error(), None) is None}
    request = json.dumps({"grammar": exported.grammar, "texts": [texts[path] for path in valid]})
    answer = subprocess.check_output(
        ["node", Path(__file__).with_name("textmate_scopes.cjs")], input=request, text=True
    )
    differing = []
    for (path, document), theirs in zip(valid.items(), json.loads(answer), strict=True):
        text = texts[path]
        triples = enumerate(zip(text, our_letters(document), theirs, strict=True))
        for offset, (char, ours, other) in triples:
            if ours != other and not char.isspace():
                differing.append(f"{Path(path).name}: ours {ours}, theirs {other} at {text[offset : offset + 30]!r}")
                break
    print(f"{name}: {len(valid) - len(differing)} of {len(valid)} valid files agree", flush=True)
    for line in differing[:3] + [f"warning: {each}" for each in exported.warnings]:
        print(f"    {line}")


if __name__ == "__main__":
    for case in languages(tuple(sys.argv[1:]) or ("",)):
        compare(*case)
