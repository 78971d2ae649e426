"""Finds the repairs in a tree. Error leaves with no accepted token between them are one *run*."""

from collections.abc import Iterator
from typing import Final, final

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.cursor import Placed, first_token, path_to_token
from grammar_engine.syntax.stack import Stack
from grammar_engine.syntax.tree import ERROR, MISSING, NO_NODE, SCANNED, SEQUENCE, SKIPPED, SOLID, Tree

MAX_DEPTH: Final = 5000
"""A run that lies deeper is not worth the walks from the root that a closer look takes."""
_MAX_LEAVES: Final = 24


@final
class Missing:
    """A symbol that the parser supplied."""

    def __init__(self, symbol: int, ancestors: list[Placed], is_leading: bool, is_last: bool) -> None:
        self.symbol = symbol
        self.ancestors = ancestors
        """Its grandparent and its parent."""
        self.is_leading = is_leading
        """Whether it is in a node that starts with missing symbols and goes on with the text after them."""
        self.is_last = is_last
        """Of its parent's children."""


@final
class Run:
    def __init__(self, start: int, context: int, depth: int) -> None:
        self.start = start
        self.end = start
        """The offsets between the accepted tokens around it."""
        self.next_start = start
        """Where the text of the accepted token after it starts."""
        self.context = context
        self.depth = depth
        self.token: int = NO_NODE
        """The first one from its start on, skipped or not."""
        self.symbol: int = END
        self.token_start = start
        self.token_end = start
        self.is_skipped = False
        """These four describe that token."""
        self.missing: list[Missing] = []
        self.leaves = 0
        self.restarts = False
        """Whether the parser gave up its sentence here, and began another."""

    @property
    def is_listed(self) -> bool:
        """Of a long run, we look only at the start."""
        return self.leaves < _MAX_LEAVES


def error_runs(tree: Tree) -> Iterator[Run]:
    """In order. Each costs O(log n), however many tokens were skipped."""
    walk = _Walk(tree)
    while (run := walk.next_run()) is not None:
        yield run


def tokens_up_to(tree: Tree, run: Run, count: int) -> list[Placed]:
    """So many tokens before a run, as far as there are any, and then its first one."""
    tokens = [(run.token, run.start)]
    while len(tokens) <= count and tokens[0][1]:
        path, position = path_to_token(tree, tokens[0][1] - 1)
        tokens.insert(0, (path[-1], int(position)))
    return tokens


@final
class _Walk:
    """Through the nodes that hold errors, and over the others."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._node = tree.root
        self._offset = 0
        self._ancestors = Stack()
        self._starts = Stack()

    def next_run(self) -> Run | None:
        tree = self._tree
        run: Run | None = None
        is_leading = False
        while self._node != NO_NODE:
            node = self._node
            has_error, is_solid = tree.has(node, ERROR), tree.has(node, SOLID)
            if has_error and not tree.is_leaf(node) and (is_solid or run is None or run.is_listed):
                is_leading = is_leading or (is_solid and tree.kind(node) != SEQUENCE)
                self._enter()
                continue
            if has_error:
                run = run or Run(self._offset, int(tree.context(node)), int(self._ancestors.size))
                self._add(run, is_leading)
            if run is not None and run.token == NO_NODE and tree.has(node, SCANNED):
                self._describe_token(run)
            if run is not None and is_solid:
                run.end = self._offset
                run.next_start = run.end + int(tree.padding(first_token(tree, node)))
                run.restarts = run.restarts and run.symbol != END
                self._pass()
                return run
            is_leading = is_leading and not is_solid
            self._pass()
        return None

    def _add(self, run: Run, is_leading: bool) -> None:
        tree, node = self._tree, self._node
        run.leaves += 1
        if tree.kind(node) == MISSING:
            run.restarts = run.restarts or tree.symbol(node) == END
            if run.leaves <= _MAX_LEAVES:
                is_last = tree.thread(node) == NO_NODE
                run.missing.append(Missing(int(tree.symbol(node)), self._nearest_ancestors(), is_leading, is_last))

    def _describe_token(self, run: Run) -> None:
        tree = self._tree
        token = first_token(tree, self._node)
        run.token, run.symbol, run.is_skipped = int(token), int(tree.symbol(token)), tree.kind(token) == SKIPPED
        run.token_start, run.token_end = run.start + int(tree.padding(token)), run.start + int(tree.width(token))

    def _nearest_ancestors(self) -> list[Placed]:
        nearest: list[Placed] = []
        depth = self._ancestors.size
        while depth and len(nearest) < 2:
            depth -= 1
            if self._tree.kind(self._ancestors.cells[depth]) != SEQUENCE:
                nearest.insert(0, (int(self._ancestors.cells[depth]), int(self._starts.cells[depth])))
        return nearest

    def _enter(self) -> None:
        self._ancestors.push(self._node)
        self._starts.push(self._offset)
        self._node = self._tree.first_child(self._node)

    def _pass(self) -> None:
        tree, node = self._tree, self._node
        self._offset += int(tree.width(node))
        while tree.thread(node) == NO_NODE and self._ancestors.size:
            node = self._ancestors.pop()
            self._starts.pop()
        self._node = tree.thread(node)
