"""The highlights, folds and names in one piece of a tree."""

from collections.abc import Callable
from typing import final

from mypy_extensions import i64

from grammar_engine.editing.conventions import Conventions
from grammar_engine.editing.excerpt import Excerpt
from grammar_engine.editing.names.mentions import MentionFinder
from grammar_engine.editing.styles import HighlightRun
from grammar_engine.syntax.stack import Stack
from grammar_engine.syntax.tree import Tree
from grammar_engine.syntax.view import Node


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
        text: Excerpt,
        opened: Callable[[Node], list[Node]],
    ) -> None:
        self.folds: list[tuple[int, int, bool]] = []
        """The start and end of each, and whether it is a comment."""
        leaves = self._leaves_below(top, conventions, text, opened)
        finder = MentionFinder(conventions.names, text)
        self.names = finder.find(top)
        self.items: list[tuple[int, HighlightRun | Piece]] = []
        """With their offsets. They follow each other without gaps."""
        self.pieces: list[Piece] = []
        self.run = HighlightRun(length)
        """All the highlights, once it is joined."""
        self._scopes = finder.elided
        position: i64 = 0
        first: i64 = 0
        for index, node in enumerate(leaves):
            if node.kind == "elided":
                width = int(tree.width(node.number))
                piece = Piece(node.number, node.end - width, width)
                if position < piece.offset:
                    run = conventions.stylist.style(
                        leaves[first:index], position, piece.offset, text, self.names.mentions
                    )
                    self.items.append((position, run))
                self.items.append((piece.offset, piece))
                self.pieces.append(piece)
                position, first = node.end, index + 1
        if position < length:
            run = conventions.stylist.style(leaves[first:], position, length, text, self.names.mentions)
            self.items.append((position, run))

    def join(self, inner: list["Digest"]) -> None:
        """With the digests of its pieces, which are joined."""
        by_node = {piece.node: digest for piece, digest in zip(self.pieces, inner, strict=True)}
        self.run.inner = [item if isinstance(item, HighlightRun) else by_node[item.node].run for _, item in self.items]
        self.names.adopt([(by_node[each.node].names, each.offset, self._scopes[each.node]) for each in self.pieces])

    def _leaves_below(
        self, top: list[Node], conventions: Conventions, text: Excerpt, opened: Callable[[Node], list[Node]]
    ) -> list[Node]:
        """Notes the folds on the way. Opens the elided children of the rules in which names need their neighbours."""
        foldable, parents = conventions.foldable, conventions.names.parents
        leaves: list[Node] = []
        outer: list[list[Node]] = []
        resume = Stack()
        nodes = top
        index: i64 = 0
        comment_end: i64 = -1
        """Of the node before, if that is a comment."""
        last_flat: i64 = 0
        """The end of the latest rule that has no line break."""
        while index < len(nodes) or outer:
            if index == len(nodes):
                nodes, index = outer.pop(), resume.pop()
                continue
            node = nodes[index]
            index += 1
            if node.kind == "rule":
                while any(child.kind == "elided" for child in node.children) and node.name in parents:
                    node.children = [
                        each
                        for child in node.children
                        for each in (opened(child) if child.kind == "elided" else [child])
                    ]
                if node.end > last_flat and node.number in foldable:
                    if text.has_line_break(node.start, node.end):
                        self.folds.append((node.start, node.end, False))
                    else:
                        last_flat = node.end
                outer.append(nodes)
                resume.push(index)
                nodes, index = node.children, 0
            elif node.kind != "missing":
                leaves.append(node)
            if node.kind == "comment":
                self._fold_comment(node, comment_end, text)
            comment_end = node.end if node.kind == "comment" else -1
        self.folds = [fold for fold in self.folds if not fold[2] or text.has_line_break(fold[0], fold[1])]
        return leaves

    def _fold_comment(self, comment: Node, earlier_end: i64, text: Excerpt) -> None:
        """Comments on lines that follow each other make one fold."""
        start: int = comment.start
        if earlier_end >= 0:
            gap = text.slice(earlier_end, comment.start)
            if (gap.count("\n") or gap.count("\r")) <= 1:
                start = self.folds.pop()[0]
        self.folds.append((start, comment.end, True))
