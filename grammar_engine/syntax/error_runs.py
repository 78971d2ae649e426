"""Finds the repairs in a tree. Error leaves with no accepted token between them are one *run*."""

from collections.abc import Iterator
from typing import Final, final

from grammar_engine.syntax.blocks import Placed
from grammar_engine.syntax.cursor import first_token
from grammar_engine.syntax.tree import ERROR, MISSING, NO_NODE, SCANNED, SEQUENCE, SOLID, Tree

_MAX_LEAVES: Final = 24


@final
class Run:
    def __init__(self, start: int, context: int) -> None:
        self.start = start
        self.end = start
        """The offsets between the accepted tokens around it."""
        self.context = context
        self.token: int = NO_NODE
        """The first one from its start on, skipped or not."""
        self.missing: list[tuple[int, list[Placed]]] = []
        """Each symbol, with its grandparent and parent."""
        self.leaves = 0

    @property
    def is_listed(self) -> bool:
        """Of a long run, we look only at the start."""
        return self.leaves < _MAX_LEAVES


def error_runs(tree: Tree) -> Iterator[Run]:
    """In order. Each costs O(log n), however many tokens were skipped."""
    run: Run | None = None
    offset = 0
    pending: list[tuple[int, list[Placed]]] = [(int(tree.root), [])]
    while pending:
        node, ancestors = pending.pop()
        if tree.thread(node) != NO_NODE:
            pending.append((int(tree.thread(node)), ancestors))
        if tree.has(node, ERROR) and not tree.is_leaf(node) and (tree.has(node, SOLID) or run is None or run.is_listed):
            inner = ancestors if tree.kind(node) == SEQUENCE else [*ancestors[-1:], (node, offset)]
            pending.append((int(tree.first_child(node)), inner))
            continue
        if tree.has(node, ERROR):
            run = run or Run(offset, int(tree.context(node)))
            run.leaves += 1
            if tree.kind(node) == MISSING:
                run.missing.append((int(tree.symbol(node)), ancestors))
        if run is not None and run.token == NO_NODE and tree.has(node, SCANNED):
            run.token = int(first_token(tree, node))
        if run is not None and tree.has(node, SOLID):
            run.end = offset
            yield run
            run = None
        offset += int(tree.width(node))
