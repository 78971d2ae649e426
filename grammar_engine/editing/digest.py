"""The highlights, folds and names in one piece of a tree."""

from collections.abc import Callable
from typing import Final, final

from grammar_engine.editing.conventions import Conventions
from grammar_engine.editing.names.mentions import MentionFinder
from grammar_engine.editing.styles import HighlightRun
from grammar_engine.edits.answers import Fold
from grammar_engine.syntax.tree import Tree
from grammar_engine.syntax.view import Node

Slicer = Callable[[int, int], str]

# A longer node is taken to have a line break. The folds that have none are dropped in the end.
_LONGEST_SEARCHED: Final = 2000


@final
class Piece:
    """A subtree that has a digest of its own."""

    def __init__(self, node: int, offset: int, length: int) -> None:
        self.node = node
        self.offset = offset
        self.length = length


@final
class Digest:
    """Its offsets count from the start of its piece, so it holds wherever that moves."""

    def __init__(
        self,
        conventions: Conventions,
        tree: Tree,
        top: list[Node],
        length: int,
        text: Slicer,
        opened: Callable[[Node], list[Node]],
    ) -> None:
        nodes = _in_preorder(top, conventions.names.parents, opened)
        finder = MentionFinder(conventions.names, text)
        self.names = finder.find(top)
        self.folds = _folds_in(nodes, text, conventions.foldable)
        self.items: list[tuple[int, HighlightRun | Piece]] = []
        """With their offsets. They follow each other without gaps."""
        self.pieces: list[Piece] = []
        self.run = HighlightRun(length)
        """All the highlights, once it is joined."""
        self._scopes = finder.elided
        mentions = {mention.offset: mention for mention in self.names.mentions}
        leaves: list[Node] = []
        position = 0
        for node in nodes:
            if node.kind == "elided":
                width = int(tree.width(node.number))
                piece = Piece(node.number, node.end - width, width)
                if position < piece.offset:
                    run = conventions.stylist.style(leaves, position, piece.offset, text, mentions)
                    self.items.append((position, run))
                self.items.append((piece.offset, piece))
                self.pieces.append(piece)
                position, leaves = node.end, []
            elif node.kind != "rule" and node.kind != "missing":
                leaves.append(node)
        if position < length:
            run = conventions.stylist.style(leaves, position, length, text, mentions)
            self.items.append((position, run))

    def join(self, inner: list["Digest"]) -> None:
        """With the digests of its pieces, which are joined."""
        by_node = {piece.node: digest for piece, digest in zip(self.pieces, inner, strict=True)}
        self.run.inner = [item if isinstance(item, HighlightRun) else by_node[item.node].run for _, item in self.items]
        self.names.adopt([(by_node[each.node].names, each.offset, self._scopes[each.node]) for each in self.pieces])


def _in_preorder(top: list[Node], parents: set[str], opened: Callable[[Node], list[Node]]) -> list[Node]:
    """Opens the elided children of some rules, in which the role of a name depends on its neighbours."""
    nodes: list[Node] = []
    pending = top[::-1]
    while pending:
        node = pending.pop()
        nodes.append(node)
        if node.children:
            while node.name in parents and any([child.kind == "elided" for child in node.children]):
                node.children = [
                    each for child in node.children for each in (opened(child) if child.kind == "elided" else [child])
                ]
            pending += node.children[::-1]
    return nodes


def _folds_in(nodes: list[Node], text: Slicer, foldable: set[int]) -> list[Fold]:
    """Of nodes in preorder. Comments on lines that follow each other make one fold."""
    found: list[tuple[int, int, bool]] = []
    is_after_comment = False
    for node in nodes:
        start = int(node.start)
        if node.kind == "comment":
            if is_after_comment and _line_breaks(text(found[-1][1], start)) <= 1:
                start = found.pop()[0]
            found.append((start, int(node.end), True))
        elif node.kind == "rule" and node.number in foldable:
            found.append((start, int(node.end), False))
        is_after_comment = node.kind == "comment"
    return [
        Fold(start, end, is_comment)
        for start, end, is_comment in found
        if end - start > _LONGEST_SEARCHED or _line_breaks(text(start, end))
    ]


def _line_breaks(text: str) -> int:
    return text.count("\n") or text.count("\r")
