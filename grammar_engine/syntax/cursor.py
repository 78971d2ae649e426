"""Finding nodes by offset. A path lists a node's ancestors from the root, and then the node."""

from mypy_extensions import i64

from grammar_engine.syntax.tree import EMPTY, GUESSED, NO_NODE, SCANNED, Tree

Placed = tuple[int, int]
"""A node, and the offset where its padding starts."""


def path_to_token(tree: Tree, offset: i64) -> tuple[list[int], i64]:
    """The path to the token whose text or padding holds an offset inside the text, and where that padding starts."""
    node = tree.root
    path = [int(node)]
    start: i64 = 0
    while not tree.is_leaf(node):
        node = tree.first_child(node)
        while start + tree.width(node) <= offset:
            start += tree.width(node)
            node = tree.thread(node)
        path.append(node)
    return path, start


def first_affected(tree: Tree, offset: i64) -> i64:
    """The start of the first leaf for which the scanner looked at an offset."""
    node = tree.root
    start: i64 = 0
    while not tree.is_leaf(node):
        node = tree.first_child(node)
        while start + tree.width(node) + tree.reach(node) <= offset:
            start += tree.width(node)
            node = tree.thread(node)
    return start


def first_token(tree: Tree, node: i64) -> i64:
    """Of a node that holds one, accepted or skipped."""
    while not tree.is_leaf(node):
        node = tree.first_child(node)
        while not tree.has(node, SCANNED):
            node = tree.thread(node)
    return node


def first_leaf(tree: Tree, node: i64) -> i64:
    """The first one under a node that is not EMPTY, or NO_NODE."""
    later: list[int] = []
    while True:
        if tree.is_leaf(node) and tree.kind(node) != EMPTY:
            return node
        node = tree.first_child(node)
        if node == NO_NODE:
            if not later:
                return NO_NODE
            node = later.pop()
        if tree.thread(node) != NO_NODE:
            later.append(tree.thread(node))


def end_of(tree: Tree, path: list[int]) -> i64:
    """The offset after the last node of a path; 0 if it is empty."""
    end: i64 = tree.width(path[-1]) if path else 0
    for depth in range(len(path) - 1):
        child = tree.first_child(path[depth])
        while child != path[depth + 1]:
            end, child = end + tree.width(child), tree.thread(child)
    return end


def first_guess(tree: Tree) -> i64:
    """Where the text of the first GUESSED token starts, in a tree that has one."""
    node = tree.root
    start: i64 = 0
    while not tree.is_leaf(node):
        node = tree.first_child(node)
        while not tree.has(node, GUESSED):
            start, node = start + tree.width(node), tree.thread(node)
    return start + tree.padding(node)
