"""A tree as JSON. The `json` module would recurse on a deep one."""

from collections.abc import Iterator
from json.encoder import encode_basestring_ascii

from grammar_engine.syntax.view import Node

_PARTS_A_PIECE = 5000


def json_pieces(root: Node, text: str) -> Iterator[str]:
    """To be written one after the other. They hold no line break, as indentation would grow with the depth."""
    parts: list[str] = []
    pending: list[Node | str] = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, str):
            parts.append(node)
            continue
        name, start, end = encode_basestring_ascii(node.name), int(node.start), int(node.end)
        parts.append(f'{{"name": {name}, "kind": "{node.kind}", "start": {start}, "end": {end}, ')
        if node.kind == "rule":
            parts.append('"children": [')
            pending.append("]}")
            for index in range(len(node.children) - 1, -1, -1):
                pending += [node.children[index], ", "] if index else [node.children[index]]
        else:
            parts.append(f'"text": {encode_basestring_ascii(text[start:end])}}}')
        if len(parts) >= _PARTS_A_PIECE:
            yield "".join(parts)
            parts = []
    yield "".join(parts)
