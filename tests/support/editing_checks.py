"""Edits a document at random, and compares it with a fresh parse each time."""

from grammar_engine.syntax.sequences import MAX_CHILDREN
from grammar_engine.syntax.tree import NO_NODE, SEQUENCE


def check_random_edits(rng, language, text, pieces, count):
    document = language.open(text)
    undo = []
    for _ in range(count):
        if undo and rng.random() < 0.45:
            start, end, new = undo.pop()
        else:
            start = rng.randint(0, len(text))
            end = min(len(text), start + rng.choice([0, 0, 1, 1, 2, 5, 30]))
            source = rng.randint(0, len(text))
            new = rng.choice(["", rng.choice(pieces), rng.choice(pieces), text[source : source + rng.randint(1, 40)]])
            undo.append((start, start + len(new), text[start:end]))
        before, text = text, text[:start] + new + text[end:]
        document.edit(start, end, new)
        fresh = language.open(text)
        assert document.text == text
        assert (document.dump(), document.errors) == (fresh.dump(), fresh.errors), (before, start, end, new)
        check_shape(document)


def check_shape(document):
    """The tree covers the text, its lists are B-trees, and no node has leaked."""
    tree = document.parser.tree
    assert tree.width(tree.root) == document.source.length
    count, pending = 0, [tree.root]
    while pending:
        node = pending.pop()
        children = children_of(tree, node)
        count += 1
        pending += children
        if not tree.is_leaf(node):
            assert tree.width(node) == sum(tree.width(child) for child in children)
        if tree.kind(node) == SEQUENCE:
            assert 2 <= len(children) <= MAX_CHILDREN
            assert {tree.height(child) for child in children} == {tree.height(node) - 1}
    assert count == tree.created - tree.freed


def children_of(tree, node):
    children, child = [], tree.first_child(node)
    while child != NO_NODE:
        children.append(child)
        child = tree.thread(child)
    return children
