"""An exported parser as a command."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable

from grammar_engine.export.python.runtime.parser import Node


def to_json(root: Node) -> str:
    """`json.dumps` recurses, and the tree of a long list can be deep."""
    parts = []
    pending: list[Node | str] = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, str):
            parts.append(node)
        elif "children" in node:
            parts.append(json.dumps({**node, "children": []})[: -len("]}")])
            pending.append("]}")
            pending += [part for child in reversed(node["children"]) for part in (", ", child)][1:]
        else:
            parts.append(json.dumps(node))
    return "".join(parts)


def main(parse: Callable[[str], Node], arguments: list[str]) -> int:
    """The exit status is 1 for a mistake in the text, and 2 if it cannot be read."""
    name = arguments[0] if arguments else "-"
    if len(arguments) > 1 or name in ("-h", "--help"):
        print(f"usage: {sys.argv[0]} [FILE]", file=sys.stderr)
        return 2
    try:
        with sys.stdin.buffer if name == "-" else open(name, "rb") as file:
            tree = parse(file.read().decode("utf-8-sig"))
    except OSError as problem:
        print(f"{name}: {problem.strerror}", file=sys.stderr)
        return 2
    except (SyntaxError, UnicodeDecodeError) as problem:
        print(f"{name}: {problem.msg if isinstance(problem, SyntaxError) else problem}", file=sys.stderr)
        return 1
    print(to_json(tree))
    return 0
