"""The grammars and examples of a clone of antlr/grammars-v4, and how we do on them beside ANTLR's interpreter."""

import os
import random
import re
from pathlib import Path
from typing import NamedTuple

from grammar_engine import GrammarError, load_language
from support.antlr import grouping, our_tree

KINDS = ("loads", "clean", "clean like ANTLR", "tree", "mutant")
# ANTLR's interpreter is slow, so it judges a sample of the shorter examples.
COMPARED, LONGEST_COMPARED, MUTANTS, MAX_REJECTIONS_JUDGED = 10, 20_000, 2, 30
_COMMENT_OR_TEXT = re.compile(r"//[^\n]*|/\*.*?\*/|'(?:\\.|[^'\\\n])*'|\[(?:\\.|[^\]\\\n])*\]", re.DOTALL)


class Folder(NamedTuple):
    """One of grammars-v4."""

    name: str
    grammar: Path
    lexer: Path | None
    start: str | None
    examples: list
    has_code: bool


def folders():
    """All folders of the clone that PARSEWRIGHT_GRAMMARS_V4 names; none without it."""
    root = os.environ.get("PARSEWRIGHT_GRAMMARS_V4")
    return [_folder(Path(root), path.parent) for path in sorted(Path(root).rglob("desc.xml"))] if root else []


def shuffled_folders(rng):
    """The same, each read only when it is asked for."""
    root = os.environ.get("PARSEWRIGHT_GRAMMARS_V4")
    paths = sorted(Path(root).rglob("desc.xml")) if root else []
    return (_folder(Path(root), path.parent) for path in rng.sample(paths, len(paths)))


def _folder(root, path):
    texts = [each.read_text(errors="replace") for each in (path / "desc.xml", path / "pom.xml") if each.exists()]
    description = re.sub(r"<!--.*?-->", "", "".join(texts), flags=re.DOTALL)
    files = sorted(path.glob("*.g4")) or sorted(path.rglob("*.g4"))
    sources = {each: _COMMENT_OR_TEXT.sub(" ", each.read_text(errors="replace")) for each in files}
    starts = re.findall(r"<(?:entry-point|entryPoint)>\s*(\w+)", description)
    names = re.findall(r"<(?:grammar-name|grammarName)>\s*(\w+)", description)

    def own_start(file):
        return next((rule for rule in starts if re.search(rf"(?m)^\s*{rule}\b[^;|]*:", sources[file])), None)

    def fitness(file):
        is_lexer = re.search(r"\blexer\s+grammar\b", sources[file])
        return not is_lexer, bool(own_start(file)), file.stem.removesuffix("Parser") in names[:1], len(sources[file])

    grammar = max(files, key=fitness)
    vocabulary = re.search(r"tokenVocab\s*=\s*(\w+)", sources[grammar])
    lexer = next((each for each in files if vocabulary and each.stem == vocabulary[1]), None)
    examples = [each for each in sorted(path.glob("examples*/**/*")) if each.is_file()]
    # Where the description names the examples by their extension, the other files are documents and scripts.
    inputs = re.findall(r"<inputs>(.*?)</inputs>", description)
    if inputs and all(re.search(r"\.\w+$", each) for each in inputs):
        examples = [each for each in examples if each.suffix in {Path(pattern).suffix for pattern in inputs}]
    valid = [
        each for each in examples if each.suffix not in (".errors", ".tree") and not Path(f"{each}.errors").exists()
    ]
    bare = re.sub(r"(?:options|tokens|channels|@[\w:\s]+)\s*\{[^}]*\}", "", sources[grammar] + sources.get(lexer, ""))
    has_code = "{" in bare or "superClass" in sources[grammar] + sources.get(lexer, "")
    return Folder(str(path.relative_to(root)), grammar, lexer, own_start(grammar), valid, has_code)


class Outcome(NamedTuple):
    kind: str
    agrees: bool
    detail: str = ""


def compare_folder(judge, folder):
    try:
        language = load_language(folder.grammar, folder.start)
    except GrammarError as problem:
        return [Outcome("loads", False, str(problem))]
    can_judge = judge.load(folder.grammar, language.grammar.name(language.grammar.start), folder.lexer)
    outcomes, short, rng, rejections = [Outcome("loads", True)], [], random.Random(0), 0
    for path in folder.examples:
        text = path.read_bytes().decode("utf-8-sig", errors="replace")
        error = next(language.open(text).each_error(), None)
        detail = f"{path.name}: {error.message}" if error else ""
        rejections += error is not None
        is_judged = error is not None and can_judge and rejections <= MAX_REJECTIONS_JUDGED
        outcomes.append(Outcome("clean", error is None, detail))
        if error is None or is_judged:
            outcomes.append(Outcome("clean like ANTLR", error is None or judge.answer(text).verdict != "valid", detail))
        if error is None and len(text) < LONGEST_COMPARED and can_judge:
            short.append((path.name, text))
    for name, text in rng.sample(short, min(COMPARED, len(short))):
        outcomes += _compare_text(judge, language, name, text, rng)
    return outcomes


def _compare_text(judge, language, name, text, rng):
    answer = judge.answer(text)
    if answer.verdict == "failed":
        return
    yield Outcome("tree", grouping(our_tree(language.open(text))) == grouping(answer.tree), name)
    places = [tuple(map(int, token.rpartition("@")[2].split(".."))) for token in answer.tokens]
    for _ in range(MUTANTS if places else 0):
        (start, end), (other, other_end) = rng.choice(places), rng.choice(places)
        new = rng.choice(["", text[other:other_end], f"{text[other:other_end]} {text[start:end]}"])
        mutant = text[:start] + new + text[end:]
        if (verdict := judge.answer(mutant).verdict) != "failed":
            is_valid = next(language.open(mutant).each_error(), None) is None
            yield Outcome("mutant", is_valid == (verdict == "valid"), f"{name}, {start}..{end} as {new!r}: {verdict}")
