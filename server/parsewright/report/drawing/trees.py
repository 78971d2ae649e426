"""A derivation as a drawing. Its leaves share the last line, where they read as the input."""

from dataclasses import dataclass, field

from grammar_engine.explain.examples.text import spelt
from grammar_engine.explain.names import DOT
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.tables.derivation import NO_DOT, UNEXPANDED, Derivation
from parsewright.report.markup import Markup, drawing, note, number, shortened, tag, text_width
from parsewright.report.places import Anchors

MAX_NODES = 400
_LEVEL = 40
_GAP = 12
_HALF_HEIGHT = 10
_LONGEST_NAME = 28


@dataclass(slots=True)
class _Node:
    text: str
    kind: str
    depth: int
    anchor: str | None = None
    children: list["_Node"] = field(default_factory=list)
    left: float = 0
    width: float = 0
    """With all that is below it."""
    x: float = 0


class DrawnTree:
    def __init__(self, derivation: Derivation, grammar: FlatGrammar, names: list[str], places: Anchors) -> None:
        self._grammar = grammar
        self._names = names
        self._places = places
        is_added = derivation.production == 0 and derivation.dot == NO_DOT
        self._nodes = self._breadth_first(derivation.children[0] if is_added else derivation)
        self._lay_out()
        self.width = self._nodes[0].width + _GAP
        self._depth = self._nodes[-1].depth
        self.height = self._depth * _LEVEL + 4 * _HALF_HEIGHT

    def drawn(self, title: str) -> Markup:
        if len(self._nodes) > MAX_NODES:
            return note(f"This tree has over {MAX_NODES} nodes, which is too many to draw.")
        branches = [self._branches(node) for node in self._nodes if node.children]
        return drawing("tree", title, self.width, self.height, branches, map(self._label, self._nodes))

    def _breadth_first(self, root: Derivation) -> list[_Node]:
        found: list[tuple[_Node, Derivation | None]] = [(self._node(root, 0), root)]
        for node, derivation in found:
            if derivation is None or derivation.production == UNEXPANDED or len(found) > MAX_NODES:
                continue
            depth = node.depth + 1
            children = derivation.children if derivation.production else derivation.children[:1]  # Not the added end.
            below: list[tuple[_Node, Derivation | None]] = [(self._node(child, depth), child) for child in children]
            below = below or [(_Node("ε", "empty", depth), None)]
            if derivation.dot != NO_DOT:
                below.insert(derivation.dot or not derivation.children, (_Node(DOT, "decision", depth), None))
            node.children = [child for child, _ in below]
            found += below
        return [node for node, _ in found]

    def _node(self, derivation: Derivation, depth: int) -> _Node:
        grammar, symbol = self._grammar, derivation.symbol
        if grammar.is_terminal(symbol):
            return _Node(shortened(spelt(grammar, symbol), _LONGEST_NAME), "token", depth)
        kind = "rule" if derivation.dot == NO_DOT else "deciding"
        anchor = self._places.rule_anchor(grammar.nonterminal(symbol).rule)
        return _Node(shortened(self._names[symbol], _LONGEST_NAME), kind, depth, anchor)

    def _lay_out(self) -> None:
        """Each subtree has a strip to itself, so nothing can overlap."""
        for node in reversed(self._nodes):
            node.width = max(_box_width(node) + _GAP, sum(child.width for child in node.children))
        self._nodes[0].left = _GAP / 2
        for node in self._nodes:
            left = node.left + (node.width - sum(child.width for child in node.children)) / 2
            for child in node.children:
                child.left, left = left, left + child.width
        for node in reversed(self._nodes):
            middle = (node.children[0].x + node.children[-1].x) / 2 if node.children else node.left + node.width / 2
            margin = (_box_width(node) + _GAP) / 2
            node.x = min(max(middle, node.left + margin), node.left + node.width - margin)

    def _y(self, node: _Node) -> float:
        return (node.depth if node.children or node.kind == "empty" else self._depth) * _LEVEL + 2 * _HALF_HEIGHT

    def _branches(self, node: _Node) -> Markup:
        top = self._y(node)
        path = "".join(
            f"M{number(node.x)} {top + _HALF_HEIGHT}L{number(child.x)} {top + _LEVEL - _HALF_HEIGHT}"
            f"V{self._y(child) - _HALF_HEIGHT}"
            for child in node.children
        )
        return tag("path", d=path, class_="deciding" if node.kind == "deciding" else None)

    def _label(self, node: _Node) -> Markup:
        y, width = self._y(node), _box_width(node)
        corner = _HALF_HEIGHT if node.kind in ("token", "decision") else 2
        frame = tag("rect", x=node.x - width / 2, y=y - _HALF_HEIGHT, width=width, height=2 * _HALF_HEIGHT, rx=corner)
        text = tag("text", node.text, x=node.x, y=y + 4)
        return tag("a" if node.anchor else "g", frame, text, class_=node.kind, href=node.anchor and f"#{node.anchor}")


def _box_width(node: _Node) -> float:
    return text_width(node.text) + 12
