"""ANTLR's own interpreter as a judge."""

import base64
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

from grammar_engine.syntax.view import view

JUDGE = Path(__file__).parents[1] / "data" / "Judge.java"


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
