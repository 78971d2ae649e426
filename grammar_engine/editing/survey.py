"""Highlights, folds and names for a whole document, at a cost that an edit keeps small.

The tree is cut into large subtrees (pieces) and the spine above them, and each large piece again. The digest of a
piece is a note on its subtree, which the parser reuses. So an edit costs one small piece, and a spine at each level.
"""

from collections.abc import Iterator
from functools import cached_property
from heapq import merge
from typing import cast
from weakref import WeakKeyDictionary

from grammar_engine.editing.conventions import Conventions
from grammar_engine.editing.digest import Digest, Piece
from grammar_engine.editing.excerpt import Excerpt
from grammar_engine.editing.folding import by_lines
from grammar_engine.editing.names.symbols import SymbolTable
from grammar_engine.editing.styles import HighlightRun
from grammar_engine.edits.answers import Fold, Highlight
from grammar_engine.syntax.language import Document, Language
from grammar_engine.syntax.view import Cut, Node, Viewer

PIECE_WIDTH = 4096
_LEVEL_RATIO = 8
_conventions: WeakKeyDictionary[Language, Conventions] = WeakKeyDictionary()


def conventions_of(language: Language) -> Conventions:
    if language not in _conventions:
        _conventions[language] = Conventions(language.grammar, language.naming)
    return _conventions[language]


class Survey:
    """For one state of a document: it must not be used after an edit. It recurses only through the few levels."""

    def __init__(self, document: Document, piece_width: int = PIECE_WIDTH) -> None:
        self.document = document
        self.conventions = conventions_of(document.language)
        self._piece_width = piece_width
        self._tree = document.parser.tree
        self._viewer = Viewer(self._tree, document.language.grammar)
        length = document.source.length
        self._top = self._new_digest([self._viewer.whole(self._cut(length))], 0, length)

    def steps(self) -> Iterator[None]:
        """Does ahead, in steps of a millisecond or so, the work that a question about all the text would do."""
        return self._complete(self._top, 0)

    def all_highlights(self) -> HighlightRun:
        for _ in self.steps():
            pass
        return self._top.run

    def highlights(self, start: int, end: int) -> Iterator[Highlight | None]:
        """Those that touch a range, with None now and then, for a pause."""
        return self._highlights(self._top, 0, start, end)

    def folds(self) -> Iterator[Fold | None]:
        """With None now and then, for a pause."""
        return by_lines(self.document.text, self._folds(self._top, 0))

    @cached_property
    def symbols(self) -> SymbolTable:
        self.all_highlights()
        return SymbolTable(self._top.names, self.conventions.names.naming.redeclares)

    def _complete(self, digest: Digest, base: int) -> Iterator[None]:
        if not digest.names.is_linked:
            inner = []
            for piece in digest.pieces:
                is_new = piece.node not in self._tree.notes
                inner.append(self._digest(piece, base))
                if is_new:
                    yield
                if not inner[-1].names.is_linked:
                    yield from self._complete(inner[-1], base + piece.offset)
            digest.join(inner)

    def _highlights(self, digest: Digest, base: int, start: int, end: int) -> Iterator[Highlight | None]:
        for offset, item in digest.items:
            if base + offset < end and base + offset + item.length > start:
                if isinstance(item, Piece):
                    yield from self._highlights(self._digest(item, base), base + offset, start, end)
                else:
                    yield from (
                        each for each in item.highlights(base + offset) if each.end > start and each.start < end
                    )
                    yield None

    def _folds(self, digest: Digest, base: int) -> Iterator[Fold]:
        own = (Fold(base + start, base + end, is_comment) for start, end, is_comment in digest.folds)
        inner = (
            fold for piece in digest.pieces for fold in self._folds(self._digest(piece, base), base + piece.offset)
        )
        return merge(own, inner, key=lambda fold: fold.start) if digest.pieces else own

    def _digest(self, piece: Piece, outer_base: int) -> Digest:
        if piece.node not in self._tree.notes:
            top = self._viewer.inside(piece.node, 0, self._cut(piece.length))
            self._tree.set_note(piece.node, self._new_digest(top, outer_base + piece.offset, piece.length))
        return cast(Digest, self._tree.notes[piece.node])

    def _cut(self, length: int) -> Cut | None:
        """Into pieces of the next level below a length."""
        if not 0 < self._piece_width < length:
            return None
        widest = self._piece_width
        while widest * _LEVEL_RATIO < length:
            widest *= _LEVEL_RATIO
        return Cut(-1, -1, widest, self.conventions.whole_lists, self._piece_width // _LEVEL_RATIO)

    def _new_digest(self, top: list[Node], base: int, length: int) -> Digest:
        source, tree = self.document.source, self._tree

        def opened(node: Node) -> list[Node]:
            width = tree.width(node.number)
            return self._viewer.inside(node.number, node.end - width, self._cut(width))

        text = Excerpt(source, base, length, length <= self._piece_width)
        return Digest(self.conventions, tree, top, length, text, opened)
