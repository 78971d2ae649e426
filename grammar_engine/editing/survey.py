"""Highlights, folds and names for a whole document, at a cost that an edit keeps small.

The tree is cut into small subtrees (pieces) and the spine above them. The digest of a piece is a note on its
subtree, which the parser reuses. Only the spine and the pieces that an edit touched are looked at again.
"""

from collections.abc import Iterator
from functools import cached_property
from heapq import merge
from typing import cast
from weakref import WeakKeyDictionary

from grammar_engine.editing.answers import Fold, Highlight
from grammar_engine.editing.digest import Conventions, Digest, folds_in, in_preorder, run_of
from grammar_engine.editing.folding import by_lines
from grammar_engine.editing.mentions import MentionFinder
from grammar_engine.editing.styles import Run
from grammar_engine.editing.symbols import SymbolTable
from grammar_engine.syntax.language import Document, Language
from grammar_engine.syntax.view import Cut, Node, Viewer

PIECE_WIDTH = 8192
_STYLED = ("token", "skipped", "comment")
_conventions: WeakKeyDictionary[Language, Conventions] = WeakKeyDictionary()


def conventions_of(language: Language) -> Conventions:
    if language not in _conventions:
        _conventions[language] = Conventions(language.grammar, language.naming)
    return _conventions[language]


class Survey:
    """For one state of a document: it must not be used after an edit."""

    def __init__(self, document: Document, piece_width: int = PIECE_WIDTH) -> None:
        self.document = document
        self.conventions = conventions_of(document.language)
        self._tree = document.parser.tree
        self._viewer = Viewer(self._tree, document.language.grammar)
        root = self._viewer.whole(Cut(-1, -1, piece_width, self.conventions.whole_lists))
        self._spine = self._with_siblings(root)
        self._pieces = [node for node in self._spine if node.kind == "elided"]
        self._finder = MentionFinder(self.conventions.names, document.source.slice)
        self._finder.run([root])

    def steps(self, start: int = 0, end: int | None = None) -> Iterator[None]:
        """Does ahead, in steps of a few milliseconds, the work that a question about a range would do."""
        for piece in self._pieces:
            if (
                piece.number not in self._tree.notes
                and piece.end >= start
                and (end is None or self._origin(piece) <= end)
            ):
                self._digest(piece)
                yield

    def runs(self, start: int = 0, end: int | None = None) -> Iterator[tuple[int, Run]]:
        """Those that touch a range, with their offsets. They follow each other without gaps."""
        source = self.document.source
        end = source.length if end is None else end
        names = {mention.offset: mention for mention in self._finder.part.mentions}
        position = 0
        leaves: list[Node] = []
        for node in [*self._spine, None]:
            if node is None or node.kind == "elided":
                origin = source.length if node is None else self._origin(node)
                if position < origin and position <= end and origin >= start:
                    text = source.slice(position, origin + 1)
                    yield position, run_of(leaves, position, origin, text, names, self.conventions.stylist)
                if node is None or origin > end:
                    return
                if node.end >= start:
                    yield origin, self._digest(node).run
                position, leaves = node.end, []
            elif node.kind in _STYLED:
                leaves.append(node)

    def highlights(self, start: int, end: int) -> list[Highlight]:
        found = (each for base, run in self.runs(start, end) for each in run.highlights(base))
        return [each for each in found if each.end > start and each.start < end]

    def folds(self) -> Iterator[Fold | None]:
        """With None now and then, for a pause."""
        text = self.document.text
        inner = (
            Fold(origin + start, origin + end, is_comment)
            for piece in self._pieces
            for origin in [self._origin(piece)]
            for start, end, is_comment in self._digest(piece).folds
        )
        outer = folds_in(self._spine, text, self.conventions.foldable)
        return by_lines(text, merge(outer, inner, key=lambda fold: fold.start))

    @cached_property
    def symbols(self) -> SymbolTable:
        scopes = self._finder.elided
        parts = [(self._digest(each).names, self._origin(each), scopes[each.number]) for each in self._pieces]
        return SymbolTable(self._finder.part, parts, self.conventions.names.naming.redeclares)

    def _with_siblings(self, root: Node) -> list[Node]:
        """The spine in preorder. In a rule that `names` speaks of, a name's role depends on its neighbours."""
        nodes, pending = [], [root]
        while pending:
            node = pending.pop()
            nodes.append(node)
            if node.children:
                if node.name in self.conventions.names.parents:
                    node.children = [each for child in node.children for each in self._expanded(child)]
                pending += node.children[::-1]
        return nodes

    def _expanded(self, node: Node) -> list[Node]:
        return self._viewer.inside(node.number, self._origin(node)) if node.kind == "elided" else [node]

    def _origin(self, piece: Node) -> int:
        """Where its padding starts."""
        return int(piece.end - self._tree.width(piece.number))

    def _digest(self, piece: Node) -> Digest:
        if piece.number not in self._tree.notes:
            origin = self._origin(piece)
            text = self.document.source.slice(origin, piece.end + 1)
            top = self._viewer.inside(piece.number, 0)
            nodes = list(in_preorder(top))
            names = MentionFinder(self.conventions.names, lambda start, end: text[start:end]).run(top)
            leaves = [node for node in nodes if node.kind in _STYLED]
            by_offset = {mention.offset: mention for mention in names.mentions}
            run = run_of(leaves, 0, piece.end - origin, text, by_offset, self.conventions.stylist)
            self._tree.set_note(piece.number, Digest(run, folds_in(nodes, text, self.conventions.foldable), names))
        return cast(Digest, self._tree.notes[piece.number])
