"""Outlines, folds, selections and trees in the protocol's shape, as plain JSON values."""

from collections.abc import Container, Iterator

from lsprotocol import types

from grammar_engine.editing.places import nodes_around
from grammar_engine.edits.answers import Fold, OutlineItem
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.view import Node
from parsewright.lsp.wire.positions import range_value
from parsewright.lsp.wire.protocol import Value

MAX_FOLDS = 5000
MAX_SELECTIONS = 100
_LONGEST_TEXT = 60
_KINDS = {
    "module": types.SymbolKind.Module,
    "class": types.SymbolKind.Class,
    "type": types.SymbolKind.Struct,
    "function": types.SymbolKind.Function,
    "method": types.SymbolKind.Method,
    "constant": types.SymbolKind.Constant,
    "field": types.SymbolKind.Field,
    "key": types.SymbolKind.Property,
}


def symbols(
    text: Text, items: list[OutlineItem], flat_in: str | None, known_kinds: Container[int] | None = None
) -> Iterator[Value | None]:
    """With a URI, as a flat list, for clients that take no other. A value is complete once all are collected."""
    # `Struct` is our only kind that a client need not know.
    knows_all = known_kinds is None or types.SymbolKind.Struct in known_kinds
    kinds = _KINDS if knows_all else _KINDS | {"type": types.SymbolKind.Class}
    pending: list[tuple[OutlineItem, list[Value] | None, str | None]] = [(item, None, None) for item in items[::-1]]
    while pending:
        item, siblings, container = pending.pop()
        children: list[Value] = []
        value: Value = {"name": item.name, "kind": kinds.get(item.kind, types.SymbolKind.Variable).value}
        extent = range_value(text, *item.extent)
        if flat_in:
            value["location"] = {"uri": flat_in, "range": extent}
            if container:
                value["containerName"] = container
        else:
            value |= {"range": extent, "selectionRange": range_value(text, *item.name_extent), "children": children}
        if siblings is not None:
            siblings.append(value)
        yield value if siblings is None or flat_in else None
        pending += [(child, children, item.name) for child in item.children[::-1]]


def folding_ranges(text: Text, folds: list[Fold], limit: int | None) -> Iterator[Value]:
    """Of too many, the longest."""
    limit = min(limit or MAX_FOLDS, MAX_FOLDS)
    if len(folds) > limit:
        folds = sorted(sorted(folds, key=lambda fold: fold.start - fold.end)[:limit])
    for start, end, is_comment in folds:
        first, last = text.line_of(start), text.line_of(end)
        if last > first:
            yield {"startLine": first, "endLine": last, **({"kind": "comment"} if is_comment else {})}


def selection_range(text: Text, extents: list[tuple[int, int]]) -> Value:
    """Of extents that each lie inside the next."""
    value: Value = {}
    for start, end in reversed(extents[:MAX_SELECTIONS]):
        value = {"range": range_value(text, start, end), **({"parent": value} if value else {})}
    return value


def tree_nodes(text: Text, root: Node, offset: int) -> tuple[list[Value], int]:
    """In preorder, and the index of the innermost one at an offset."""
    innermost, focus = nodes_around(root, offset)[-1], 0
    values: list[Value] = []
    pending = [(root, 0)]
    while pending:
        node, depth = pending.pop()
        focus = len(values) if node is innermost else focus
        value: Value = {
            "depth": depth,
            "name": node.name,
            "kind": node.kind,
            "range": range_value(text, node.start, node.end),
        }
        if node.kind in ("token", "comment", "skipped"):
            is_long = node.end - node.start > _LONGEST_TEXT
            shown = text.slice(node.start, min(node.end, node.start + _LONGEST_TEXT))
            value["text"] = f"{shown}…" if is_long else shown
        values.append(value)
        pending += [(child, depth + 1) for child in _with_one_gap(node.children)[::-1]]
    return values, focus


def _with_one_gap(nodes: list[Node]) -> list[Node]:
    """Elided neighbours become one."""
    kept: list[Node] = []
    for node in nodes:
        if kept and node.kind == kept[-1].kind == "elided":
            kept[-1].end = node.end
        else:
            kept.append(node)
    return kept
