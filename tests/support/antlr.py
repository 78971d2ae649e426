"""ANTLR's own interpreter as a judge, and the grammars of antlr/grammars-v4."""

import base64
import os
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

from grammar_engine.syntax.view import view

JUDGE = Path(__file__).parents[1] / "data" / "Judge.java"
_COMMENT_OR_TEXT = re.compile(r"//[^\n]*|/\*.*?\*/|'(?:\\.|[^'\\\n])*'|\[(?:\\.|[^\]\\\n])*\]", re.DOTALL)


class Answer(NamedTuple):
    verdict: str
    """`valid`, `invalid`, `unreadable` if the lexer fails, or `failed` if ANTLR itself does."""
    tokens: list
    tree: list


class Judge:
    def __init__(self, jar):
        command = ["java", "-Xmx4g", "-XX:+UseSerialGC", "-cp", jar, JUDGE]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.kill()
        self._process.communicate()

    def load(self, grammar, start, lexer=None):
        """Whether ANTLR takes the grammar."""
        return self._ask("grammar", str(grammar), start, str(lexer or ""))[0] == "loaded"

    def answer(self, text):
        verdict, tokens, tree = self._ask("text", base64.b64encode(text.encode()).decode())
        return Answer(verdict, tokens.split(), tree.split())

    def _ask(self, *words):
        print(*words, sep="\t", file=self._process.stdin, flush=True)
        return self._process.stdout.readline().rstrip("\n").split("\t")


def our_tree(document):
    """In the judge's form: each node's depth, and a rule's name or a token's name and place."""
    grammar, rows = document.language.grammar, []
    pending = [(view(document.parser.tree, grammar), 0)]
    while pending:
        node, depth = pending.pop()
        if node.kind == "rule":
            rows.append(f"{depth}:{grammar.rule_of(node.number) if depth else node.name}")
        elif node.kind != "comment":
            rows.append(f"{depth}:{'' if node.name[0] == chr(39) else node.name}@{node.start}..{node.end}")
        pending += [(child, depth + 1) for child in reversed(node.children)]
    return rows


def grouping(tree):
    """Without the names of tokens, of which a literal's can be either its spelling or its rule's."""
    return [re.sub(r":\w*@", ":@", row) for row in tree]


class Folder(NamedTuple):
    """One of grammars-v4."""

    name: str
    grammar: Path
    lexer: Path | None
    start: str | None
    examples: list
    has_code: bool


def grammars_v4():
    """All folders of the clone that PARSEWRIGHT_GRAMMARS_V4 names; none without it."""
    root = os.environ.get("PARSEWRIGHT_GRAMMARS_V4")
    return [_folder(Path(root), path.parent) for path in sorted(Path(root).rglob("desc.xml"))] if root else []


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
    valid = [
        each for each in examples if each.suffix not in (".errors", ".tree") and not Path(f"{each}.errors").exists()
    ]
    bare = re.sub(r"(?:options|tokens|channels|@[\w:\s]+)\s*\{[^}]*\}", "", sources[grammar] + sources.get(lexer, ""))
    return Folder(str(path.relative_to(root)), grammar, lexer, own_start(grammar), valid, "{" in bare)
