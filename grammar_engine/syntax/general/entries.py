"""The entries of the parser's stack, with their nodes."""

from typing import final

from mypy_extensions import i64

from grammar_engine.syntax.lr.stack import LRStack
from grammar_engine.syntax.stack import Stack
from grammar_engine.syntax.tree import BOUND, SOLID, Tree


@final
class Entries:
    def __init__(self, stack: LRStack, nodes: Stack, tree: Tree) -> None:
        self.stack = stack
        self._nodes = nodes
        self._tree = tree

    def run_end(self, depth: i64) -> i64:
        """Where an entry's run ends among the nodes."""
        return self.stack.start(depth + 1) if depth + 1 < self.stack.depth() else self._nodes.size

    def is_empty(self, depth: i64) -> bool:
        """Whether it holds no token, not even a missing one. Choices depend on that, as only then can a rule loop."""
        index = self.stack.start(depth)
        while index < self.run_end(depth) and not self._tree.has(self._nodes.cells[index], SOLID | BOUND):
            index += 1
        return depth > 1 and index == self.run_end(depth)

    def width(self, depth: i64) -> int:
        run = range(self.stack.start(depth), self.run_end(depth))
        return sum([int(self._tree.width(self._nodes.cells[index])) for index in run])
