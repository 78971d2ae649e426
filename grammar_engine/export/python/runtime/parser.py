"""What the functions for the rules call. The nodes are those of `syntax/view.py`."""

from __future__ import annotations

import sys
from collections.abc import Set
from typing import Any

from grammar_engine.export.python.runtime.tokens import END, Token, TokenSource, syntax_error

Node = dict[str, Any]
MAX_CALLS = 10_000  # How deep functions may call each other.
MAX_ENDS = 1000  # How often rules may take the end of the text.


class Parser:
    """The next token, and the nodes that no rule has wrapped yet. Too deep nesting inside `with` is a SyntaxError."""

    def __init__(self, scanner: TokenSource, names: dict[str, str], then: Set[str] | None = None) -> None:
        self.scanner, self.names, self.text = scanner, names, scanner.text
        self.token = scanner.next_token(then)
        self.later: list[Token] = []
        self.tried: list[str] = []  # The kinds that the next token was tested for in vain.
        self.nodes: list[Node] = []
        self.end = self.ends_taken = 0

    def __enter__(self) -> Parser:
        self.usual_limit = sys.getrecursionlimit()
        sys.setrecursionlimit(max(self.usual_limit, MAX_CALLS))
        return self

    def __exit__(self, kind: object, problem: object, traceback: object) -> None:
        sys.setrecursionlimit(self.usual_limit)
        if isinstance(problem, RecursionError):
            raise syntax_error(self.text, self.token.start, "the text is nested too deeply") from None

    def at(self, *kinds: str) -> bool:
        """Whether the next token is of one of these kinds."""
        if self.token.kind in kinds:
            return True
        self.tried += kinds
        return False

    def ahead(self, *sequences: list[str]) -> bool:
        """Whether the next few tokens are of the kinds in one of these lists."""
        while len(self.later) < max(map(len, sequences)) - 1:
            self.later.append(self.scanner.next_token(None))
        kinds = [token.kind for token in (self.token, *self.later)]
        return any(kinds[: len(each)] == each for each in sequences)

    def accept(self, *kinds: str, then: Set[str] | None = None) -> bool:
        """Takes the next token if it is of one of these kinds. `then` is for the scanner."""
        if not self.at(*kinds):
            return False
        kind, start, self.end = self.token
        if kind != END:
            name, text = self.names.get(kind, kind), self.text[start : self.end]
            self.nodes.append({"name": name, "kind": "token", "start": start, "end": self.end, "text": text})
        elif self.ends_taken == MAX_ENDS:
            raise syntax_error(self.text, start, "the text ends too early")
        self.ends_taken += kind == END
        self.token = self.later.pop(0) if self.later else self.scanner.next_token(then)
        self.tried.clear()
        return True

    def expect(self, *kinds: str, then: Set[str] | None = None) -> None:
        if not self.accept(*kinds, then=then):
            raise self.error()

    def error(self) -> SyntaxError:
        kind, start, end = self.token
        found = "the end of the text" if kind == END else f"`{repr(self.text[start:end][:40] or kind)[1:-1]}`"
        kinds = ["the end of the text" if each == END else f"`{each}`" for each in dict.fromkeys(self.tried)]
        *others, last = kinds or ["another token"]
        expected = f"{', '.join(others)} or {last}" if others else last
        return syntax_error(self.text, start, f"expected {expected}, found {found}")

    def mark(self) -> int:
        """The place where a node may start."""
        return len(self.nodes)

    def node(self, name: str, mark: int) -> None:
        """Wraps all since a mark. A node starts at its first token, and empty nodes before that move up to it."""
        children = self.nodes[mark:]
        start = self.end
        empty: list[Node] = []
        for child in children:
            if child["start"] < child["end"]:
                start = child["start"]
                while empty:
                    moved = empty.pop()
                    moved["start"] = moved["end"] = start
                    empty += moved.get("children", [])
                break
            empty.append(child)
        self.nodes[mark:] = [{"name": name, "kind": "rule", "start": start, "end": self.end, "children": children}]

    def node_unless_single(self, name: str, mark: int) -> None:
        if len(self.nodes) != mark + 1:
            self.node(name, mark)

    def finish(self, name: str) -> Node:
        """The root, which spans the whole text."""
        if not self.at(END):
            raise self.error()
        children: list[Node] = []
        for node in self.nodes:
            children += node["children"] if node["kind"] == "rule" and node["name"] == name else [node]
        return {"name": name, "kind": "rule", "start": 0, "end": len(self.text), "children": children}
