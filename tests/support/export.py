"""Compares exported parsers with our own."""

import json
import subprocess
import sys

from grammar_engine.export.python import python_parser
from grammar_engine.syntax.view import view

_DRIVER = """
import json, runpy, sys
module = runpy.run_path(sys.argv[1])
for text in json.load(sys.stdin):
    try:
        print(module["to_json"](module["parse"](text)))
    except SyntaxError:
        print("null")
"""


def loaded(analysis):
    """The names of the exported module."""
    module = {"__name__": "exported"}
    exec(compile(python_parser(analysis), "exported.py", "exec"), module)
    return module


def rows(node):
    """A tree in preorder, so that comparing does not recurse. None stays None."""
    found, pending = [], [node] if node else []
    while pending:
        node = pending.pop()
        found.append(
            (node["name"], node["kind"], node["start"], node["end"], node.get("text", len(node.get("children", ()))))
        )
        pending += reversed(node.get("children", ()))
    return found or None


def our_rows(language, text):
    """None for a text with errors."""
    document = language.open(text)
    if next(filter(None, document.error_steps()), None):
        return None
    found, pending = [], [view(document.parser.tree, language.grammar)]
    while pending:
        node = pending.pop()
        children = [child for child in node.children if child.kind != "comment"]
        content = len(children) if node.kind == "rule" else text[node.start : node.end]
        found.append((node.name, node.kind, node.start, node.end, content))
        pending += reversed(children)
    return found


def their_rows(module, text):
    try:
        return rows(module["parse"](text))
    except SyntaxError:
        return None


def isolated_rows(path, texts):
    """From a Python that sees only its standard library."""
    command = [sys.executable, "-I", "-S", "-W", "error", "-c", _DRIVER, path]
    done = subprocess.run(command, input=json.dumps(texts), capture_output=True, text=True, check=False)
    assert not done.stderr
    return [rows(json.loads(line)) for line in done.stdout.splitlines()]


def damaged(rng, text):
    """With a short stretch removed, or copied to another place."""
    start, place = rng.randint(0, len(text)), rng.randint(0, len(text))
    end = start + rng.randint(1, 4)
    return rng.choice([text[:start] + text[end:], text[:place] + text[start:end] + text[place:]])
