"""Keeps the items of a list in a B-tree, so that a path to any of them is short."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.syntax.stack import Stack
from grammar_engine.syntax.tree import BOUND, NO_NODE, NO_PEEK, SEQUENCE, Tree

MAX_CHILDREN: Final = 8


@final
class Balancer:
    """Joins new items and reused sequences of any heights, from the lowest level up."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._rest = Stack()
        self._context: i64 = 0
        self._peek: i64 = NO_PEEK

    def join(self, nodes: Stack, base: i64, context: i64, peek: i64 = NO_PEEK) -> None:
        """Replaces the nodes from `base` up with one. New nodes get the peek, and the context if they are BOUND."""
        self._context, self._peek = context, peek
        if 1 < nodes.size - base <= MAX_CHILDREN and self._are_items(nodes, base):
            self._group(nodes, base, 1)
        height: i64 = 0
        while nodes.size - base > 1:
            self._raise_level(nodes, base, height)
            height += 1

    def _are_items(self, nodes: Stack, base: i64) -> bool:
        index = base
        while index < nodes.size and self._tree.kind(nodes.cells[index]) != SEQUENCE:
            index += 1
        return index == nodes.size

    def _raise_level(self, nodes: Stack, base: i64, height: i64) -> None:
        """Afterwards no node is of this height, given that none is lower."""
        tree, rest = self._tree, self._rest
        while nodes.size > base:
            rest.push(nodes.pop())
        while rest.size:
            start = nodes.size
            while rest.size and tree.height(rest.top()) == height:
                nodes.push(rest.pop())
            if nodes.size - start == 1:
                start = (
                    self._borrow_from_left(nodes, height) if start > base else self._borrow_from_right(nodes, height)
                )
            if nodes.size > start:
                self._group(nodes, start, height + 1)
            else:
                nodes.push(rest.pop())

    def _borrow_from_left(self, nodes: Stack, height: i64) -> i64:
        """A lone node cannot have a parent to itself. Returns where it and its new siblings start."""
        lone = nodes.pop()
        start = nodes.size
        while self._tree.height(nodes.top()) > height:
            start = nodes.size - 1
            self._unpack(nodes)
        nodes.push(lone)
        return start

    def _borrow_from_right(self, nodes: Stack, height: i64) -> i64:
        tree, rest = self._tree, self._rest
        start = nodes.size - 1
        while tree.height(rest.top()) > height:
            nodes.push(rest.pop())
            self._unpack(nodes)
            while nodes.size > start + 1:
                rest.push(nodes.pop())
        while rest.size and tree.height(rest.top()) == height:
            nodes.push(rest.pop())
        return start

    def _unpack(self, nodes: Stack) -> None:
        sequence = nodes.pop()
        child = self._tree.first_child(sequence)
        self._tree.free_one(sequence)
        while child != NO_NODE:
            nodes.push(child)
            child = self._tree.thread(child)

    def _group(self, nodes: Stack, start: i64, height: i64) -> None:
        tree = self._tree
        count = nodes.size - start
        groups = (count + MAX_CHILDREN - 1) // MAX_CHILDREN
        for group in range(groups):
            low, high = start + count * group // groups, start + count * (group + 1) // groups
            sequence = tree.branch(SEQUENCE, tree.symbol(nodes.cells[low]), height, nodes, low, high)
            if tree.has(sequence, BOUND):
                tree.set_context(sequence, self._context)
            if self._peek != NO_PEEK:
                tree.set_peek(sequence, self._peek)
            nodes.cells[start + group] = sequence
        nodes.size = start + groups
