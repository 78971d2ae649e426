"""Every reading of a text up to a place. The tree has only the one that the text after that place has decided on."""

from mypy_extensions import i64

from grammar_engine.syntax.tree import ERROR, NO_NODE, SOLID, Tree


def undecided_tokens(tree: Tree, position: i64) -> tuple[int, list[int]]:
    """Where the first choice stands that looked past a token's end, and the terminals from there to that end.

    Choices before a repair do not count, as the repair has settled them.
    """
    start = _first_looking_past(tree, _after_last_repair(tree, position), position)
    return int(start), _terminals_between(tree, start, position)


def _after_last_repair(tree: Tree, position: i64) -> i64:
    """Just past the start of the last error leaf before a position; 0 if there is none."""
    pending = [(int(tree.root), 0)]
    while pending:
        node, start = pending.pop()
        if tree.is_leaf(node):
            return start + 1
        child = tree.first_child(node)
        while child != NO_NODE and start < position:
            if tree.has(child, ERROR):
                pending.append((int(child), start))
            start, child = start + int(tree.width(child)), tree.thread(child)
    return 0


def _first_looking_past(tree: Tree, low: i64, position: i64) -> i64:
    """The start of the first such leaf from an offset on; failing that, the position."""
    pending = [int(tree.root)]
    start: i64 = 0
    while pending and start < position:
        node = _next(tree, pending)
        end = start + tree.width(node)
        looks_past = end >= low and end + tree.reach(node) > position
        if looks_past and not tree.is_leaf(node):
            _enter(tree, node, pending)
        elif looks_past and start >= low:
            return start
        else:
            start = end
    return position


def _terminals_between(tree: Tree, low: i64, position: i64) -> list[int]:
    terminals: list[int] = []
    pending = [int(tree.root)]
    start: i64 = 0
    while pending and start < position:
        node = _next(tree, pending)
        is_wanted = start + tree.width(node) >= low and tree.has(node, SOLID)
        if is_wanted and not tree.is_leaf(node):
            _enter(tree, node, pending)
            continue
        if is_wanted and start >= low:
            terminals.append(tree.symbol(node))
        start += tree.width(node)
    return terminals


def _next(tree: Tree, pending: list[int]) -> i64:
    node: i64 = pending.pop()
    if tree.thread(node) != NO_NODE:
        pending.append(tree.thread(node))
    return node


def _enter(tree: Tree, node: i64, pending: list[int]) -> None:
    if tree.first_child(node) != NO_NODE:
        pending.append(tree.first_child(node))
