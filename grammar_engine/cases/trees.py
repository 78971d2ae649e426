"""The trees of `.cases` files: S-expressions that name rules only."""

import json
import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import NamedTuple

from grammar_engine.grammar.wording import counted, quoted
from grammar_engine.syntax.nodes.node import SyntaxNode

_WORD = r'[^\s()";]+'
_PIECE = re.compile(rf'(?P<comment>;[^\r\n]*)|(?P<string>"(?:[^"\\\r\n]|\\.)*")|(?P<word>{_WORD})|\S')
_WIDEST_ON_ONE_LINE = 60
# Deeper levels are not indented further, or a long right-recursive list would fill a square.
_MAX_INDENT = 60
_CONTEXT = 3
_MAX_SHOWN = 40
_MAX_COMPARED = 2000


class Branch(NamedTuple):
    """A tree is a list of these in preorder."""

    depth: int
    name: str
    label: str = ""


class WrittenTree(NamedTuple):
    """Offsets are into the text that was read."""

    branches: list[Branch]
    names: list[tuple[int, int]]
    """Where each branch's name is."""
    extent: tuple[int, int] | None
    """None if there are only comments."""
    inner_comments: list[str]
    problem: tuple[int, int, str] | None

    @property
    def has_labels(self) -> bool:
        return any(branch.label for branch in self.branches)


def read_tree(text: str) -> WrittenTree:
    pieces = list(_PIECE.finditer(text))
    solid = [piece for piece in pieces if not piece["comment"]]
    if not solid:
        return WrittenTree([], [], None, [], None)
    start, end = solid[0].start(), solid[-1].end()
    comments = [piece[0] for piece in pieces if piece["comment"] and start < piece.start() < end]
    tree = WrittenTree([], [], (start, end), comments, None)
    return tree._replace(problem=_read_branches(solid, tree))


def comments_in(text: str) -> Iterator[tuple[int, int]]:
    return (piece.span() for piece in _PIECE.finditer(text) if piece["comment"])


def _read_branches(pieces: list[re.Match[str]], tree: WrittenTree) -> tuple[int, int, str] | None:
    unclosed: list[re.Match[str]] = []
    label, rest = "", iter(pieces)
    for piece in rest:
        if tree.branches and not unclosed:
            return *piece.span(), f"the tree has ended before {quoted(piece[0])}"
        if piece[0] == "(":
            named = next(rest, piece)
            if (name := _name_in(named)) is None:
                return *named.span(), "a rule's name must follow `(`"
            tree.branches.append(Branch(len(unclosed), name, label))
            tree.names.append(named.span())
            unclosed.append(piece)
            label = ""
        elif piece[0] == ")" and unclosed and not label:
            unclosed.pop()
        elif piece["word"] and piece[0].endswith(":") and unclosed and not label:
            label = piece[0][:-1]
        else:
            return *piece.span(), f"a tree has only rules, each as `(name ...)`; found {quoted(piece[0])}"
    return (*unclosed[-1].span(), "this `(` is never closed") if unclosed else None


def _name_in(piece: re.Match[str]) -> str | None:
    try:
        return json.loads(piece[0]) if piece["string"] else piece["word"]
    except ValueError:
        return None


def branches_of(root: SyntaxNode, has_labels: bool) -> list[Branch]:
    branches, pending = [], [(0, root)]
    while pending:
        depth, node = pending.pop()
        branches.append(Branch(depth, node.name, (has_labels and node.label) or ""))
        pending += [(depth + 1, child) for child in reversed(node.children) if child.kind == "rule"]
    return branches


def tree_lines(branches: list[Branch]) -> list[str]:
    """A short rule whose children have none stays on one line."""
    lines: list[str] = []
    index = 0
    while index < len(branches):
        depth, end = branches[index].depth, index + 1
        while end < len(branches) and end - index < _WIDEST_ON_ONE_LINE and branches[end].depth == depth + 1:
            end += 1
        line = _opening(branches[index]) + "".join(f" {_opening(child)})" for child in branches[index + 1 : end])
        if _depth_at(branches, end) > depth or len(line) > _WIDEST_ON_ONE_LINE:
            line, end = _opening(branches[index]), index + 1
        lines.append(_indent(depth) + line + ")" * (depth + 1 - _depth_at(branches, end)))
        index = end
    return lines


def first_difference(expected: list[Branch], actual: list[Branch]) -> int:
    pairs = enumerate(zip(expected, actual, strict=False))
    return next((index for index, (one, other) in pairs if one != other), min(len(expected), len(actual)))


def difference_lines(expected: list[Branch], actual: list[Branch]) -> list[str]:
    """One rule to a line, without brackets, so that only what differs is marked: `-` expected, `+` found."""
    skipped = max(0, first_difference(expected, actual) - _CONTEXT)
    end = skipped + _MAX_COMPARED
    lines = list(_marked(expected[skipped:end], actual[skipped:end]))
    if len(lines) > _MAX_SHOWN:
        lines[_MAX_SHOWN:] = ["  … and more"]
    return [f"  … after {counted(skipped, 'rule')}", *lines] if skipped else lines


def _marked(expected: list[Branch], actual: list[Branch]) -> Iterator[str]:
    def shown(mark: str, branches: list[Branch]) -> Iterator[str]:
        return (f"{mark} {_indent(each.depth)}{_opening(each).replace('(', '', 1)}" for each in branches)

    for number, group in enumerate(SequenceMatcher(None, expected, actual, False).get_grouped_opcodes(_CONTEXT)):
        if number:
            yield "  …"
        for kind, start, end, other_start, other_end in group:
            yield from shown(" " if kind == "equal" else "-", expected[start:end])
            yield from shown("+", [] if kind == "equal" else actual[other_start:other_end])


def _depth_at(branches: list[Branch], index: int) -> int:
    return branches[index].depth if index < len(branches) else 0


def _indent(depth: int) -> str:
    return "  " * min(depth, _MAX_INDENT)


def _opening(branch: Branch) -> str:
    name = branch.name if re.fullmatch(_WORD, branch.name) else json.dumps(branch.name, ensure_ascii=False)
    return f"{branch.label}: ({name}" if branch.label else f"({name}"
