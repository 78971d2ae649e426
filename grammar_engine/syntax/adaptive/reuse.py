"""Decides which old subtrees the adaptive parser takes whole: those in which it would make the same choices again."""

from typing import final

from mypy_extensions import i64

from grammar_engine.syntax.adaptive.peeks import MISMATCH, Peeks
from grammar_engine.syntax.cursor import first_leaf
from grammar_engine.syntax.leftovers import Leftovers
from grammar_engine.syntax.ll.program import LLProgram
from grammar_engine.syntax.ll.reuse import accepts_after, stands_alike
from grammar_engine.syntax.ll.stack import LLStack
from grammar_engine.syntax.recovery.probe import ReadingProbe
from grammar_engine.syntax.tree import GUESSED, NO_NODE, OPEN, SKIPPED, TOKEN, Tree


@final
class AdaptiveReuse:
    def __init__(
        self, program: LLProgram, stack: LLStack, tree: Tree, leftovers: Leftovers, peeks: Peeks, probe: ReadingProbe
    ) -> None:
        self._program = program
        self._stack = stack
        self._tree = tree
        self._leftovers = leftovers
        self._peeks = peeks
        self._probe = probe

    def finds(self, position: i64, mode: i64, first_kind: i64, look_end: i64) -> bool:
        """Whether the next leftover is one of the wanted symbol that starts with such a leaf.

        That leaf must already record how far the choices just before it have looked.
        """
        tree, leftovers, wanted = self._tree, self._leftovers, self._stack.top()
        while True:
            node = leftovers.at(position)
            if node == NO_NODE or leftovers.mode != mode:
                return False
            is_wanted = tree.symbol(node) == wanted and self._starts_alike(node, position, first_kind, look_end)
            if is_wanted and self._fits(node, position):
                return True
            if not self._starts_with_node_of(node, wanted):
                return False
            leftovers.split()

    def _starts_alike(self, node: i64, position: i64, first_kind: i64, look_end: i64) -> bool:
        tree, stack = self._tree, self._stack
        leaf = first_leaf(tree, node)
        if tree.kind(leaf) != first_kind or tree.has(leaf, GUESSED):
            return False
        if first_kind == SKIPPED:
            return tree.context(leaf) == stack.context(stack.entries.size)
        return first_kind == TOKEN and position + tree.width(leaf) + tree.reach(leaf) >= look_end

    def _starts_with_node_of(self, node: i64, symbol: i64) -> bool:
        tree = self._tree
        while True:
            node = tree.first_child(node)
            while not tree.width(node):
                node = tree.thread(node)
            if tree.is_leaf(node) or tree.symbol(node) == symbol:
                return not tree.is_leaf(node)

    def _fits(self, node: i64, position: i64) -> bool:
        tree, stack, probe = self._tree, self._stack, self._probe
        if (
            not stands_alike(tree, stack, node)
            or self._peeks.floor_of(tree.peek(node), stack.entries.size - 1) == MISMATCH
        ):
            return False
        if not tree.has(node, OPEN):
            return True
        probe.seen_end = position
        probe.read_anywhere(position + tree.width(node), tree.mode(node))
        is_same_token = self._leftovers.is_unchanged_up_to(probe.seen_end)
        return is_same_token and accepts_after(tree, self._program, stack, node, probe.terminal)
