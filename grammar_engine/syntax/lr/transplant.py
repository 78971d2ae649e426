"""Moves an old subtree that holds errors onto another stack, if its repairs would be the same there.

A block that is opened changes the bottom of the stack for all later text, while most repairs depend only on its top.
An error leaf's peek says how many entries its search read. One question reads all of them, nearly always to find
nothing: whether closing what is open lets the token in. That one is left out of the count, and asked again here.
"""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.lr.alike import AlikeStates
from grammar_engine.syntax.lr.program import LRProgram
from grammar_engine.syntax.lr.watching import WatchedContexts
from grammar_engine.syntax.recovery.choice import Recovery
from grammar_engine.syntax.stack import Stack
from grammar_engine.syntax.tree import BOUND, NO_NODE, NO_PEEK, Tree

# A larger subtree is taken apart first, so that the parser can pause.
_MAX_NODES: Final = 3000
_MAX_DEPTH: Final = 200


def peek_for(entries_read: i64, tried_closing: bool) -> i64:
    return 2 * (max(0, entries_read) + 1) + (1 if tried_closing else 0)


@final
class Transplanter:
    def __init__(self, program: LRProgram, contexts: WatchedContexts, tree: Tree, recovery: Recovery) -> None:
        self._program = program
        self._alike = AlikeStates(program)
        self._contexts = contexts
        self._tree = tree
        self._recovery = recovery
        self._changes = Stack()
        """Pairs of a node and its new context."""
        self._pending = Stack()
        self._states = Stack()
        self._old: i64 = 0
        self._new: i64 = 0
        self.steps: i64 = 0
        """The nodes that it has looked at, for the parser to count."""

    def moves(self, node: i64, context: i64, position: i64, mode: i64) -> bool:
        """If so, all the contexts in the subtree are then those on the new stack."""
        tree, changes, tops = self._tree, self._changes, self._contexts.tops
        self._old, self._new, changes.size = tree.context(node), context, 0
        floor = self._lowest_shared_entry()
        if floor == self._contexts.depth(self._old) and not self.is_alike(node, tops[self._old], tops[context]):
            return False
        if not self._finds_changes(node, floor, position, mode):
            return False
        while changes.size:
            moved = changes.pop()
            tree.set_context(changes.pop(), moved)
        return True

    def is_alike(self, node: i64, old: i64, new: i64) -> bool:
        """Whether a node, but for its repairs, is parsed the same after each of two states."""
        return self._alike.for_symbol(self._tree.symbol(self._tree.last_item(node)), old, new)

    def _lowest_shared_entry(self) -> i64:
        """Its index in the old stack. From there up, the two have the same states."""
        contexts, old, new = self._contexts, self._old, self._new
        floor = contexts.depth(old)
        lowest = max(0, floor - _MAX_DEPTH)
        while floor > lowest and contexts.tops[old] == contexts.tops[new]:
            old, new, floor = contexts.parents[old], contexts.parents[new], floor - 1
        return floor

    def _finds_changes(self, top: i64, floor: i64, position: i64, mode: i64) -> bool:
        tree, pending = self._tree, self._pending
        pending.size = 0
        pending.push(top)
        while pending.size:
            node = pending.pop()
            if node != top and tree.thread(node) != NO_NODE:
                pending.push(tree.thread(node))
            if tree.has(node, BOUND):
                self.steps += 1
                moved = self._moved(tree.context(node))
                if moved == REJECTED or self._changes.size > 2 * _MAX_NODES:
                    return False
                self._changes.push(node)
                self._changes.push(moved)
                if not tree.is_leaf(node):
                    pending.push(tree.first_child(node))
                    continue
                if not self._is_repaired_alike(node, moved, floor, position, mode):
                    return False
            position, mode = position + tree.width(node), tree.mode(node)
        return True

    def _moved(self, context: i64) -> i64:
        contexts, states = self._contexts, self._states
        count = contexts.depth(context) - contexts.depth(self._old)
        states.size = 0
        while states.size < count <= _MAX_DEPTH:
            states.push(contexts.tops[context])
            context = contexts.parents[context]
        if context != self._old:
            return REJECTED
        context = self._new
        while states.size:
            context = contexts.push(context, states.pop())
        return context

    def _is_repaired_alike(self, leaf: i64, moved: i64, floor: i64, position: i64, mode: i64) -> bool:
        tree, recovery = self._tree, self._recovery
        peek = tree.peek(leaf)
        if peek == NO_PEEK or self._contexts.depth(tree.context(leaf)) - (peek // 2 - 1) < floor:
            return False
        if peek & 1 == 0:
            return True
        fits = recovery.would_fit_after_closing(moved, position, mode // self._program.set_count)
        return not fits and recovery.probe.seen_end <= position + tree.width(leaf) + tree.reach(leaf)
