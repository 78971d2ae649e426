"""The nodes that programs get. They are made as they are asked for, a stretch of the tree at a time."""

from collections.abc import Iterator
from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.syntax.nodes.labels import Labels
from grammar_engine.syntax.problems import StaleNodeError
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import MAX_TEXT_LENGTH, NO_NODE, Tree
from grammar_engine.syntax.view import Node, Viewer

# A rule of up to this width is opened with all that is below it. In a wider one, only the narrowest rules are.
# With more nodes at once, a walk would keep setting off the garbage collector.
_OPENED_WHOLE: Final = 800
_NARROWEST_CLOSED: Final = 24


@final
class Version:
    """One state of a document, which all its nodes share."""

    def __init__(self, tree: Tree, grammar: FlatGrammar, labels: Labels, text: Text) -> None:
        self.grammar = grammar
        self.labels = labels
        self.text = text.copy()
        self._viewer: Viewer | None = Viewer(tree, grammar)

    def end(self) -> None:
        """Before an edit, which gives the tree's rows to other nodes."""
        self._viewer = None

    def viewer(self, width: i64) -> Viewer:
        """For opening something of that width."""
        viewer = self._viewer
        if viewer is None:
            raise StaleNodeError("the document has been edited since this node was made; ask it for a new one")
        viewer.closes_from = _NARROWEST_CLOSED if width > _OPENED_WHOLE else MAX_TEXT_LENGTH + 1
        return viewer

    def root(self) -> "SyntaxNode":
        return SyntaxNode(self, self.viewer(self.text.length).whole(), None, 0)

    def children_of(self, node: Node) -> list[Node]:
        if node.closed == NO_NODE and self._viewer is not None:
            return node.children
        return self.viewer(node.end - node.start).opened(node)


@final
class SyntaxNode:
    """A rule, token or comment in a document's tree, or a part that is missing or was skipped."""

    def __init__(self, version: Version, shown: Node, parent: "SyntaxNode | None", index: i64) -> None:
        self._version = version
        self._shown = shown
        self._parent = parent
        self._index = index
        self._children: list[SyntaxNode] | None = None
        self._labels: list[str | None] | None = None

    @property
    def name(self) -> str:
        return self._shown.name

    @property
    def kind(self) -> str:
        """`rule`, `token`, `comment`, `missing` or `skipped`."""
        return self._shown.kind

    @property
    def start(self) -> int:
        return self._shown.start

    @property
    def end(self) -> int:
        return self._shown.end

    @property
    def text(self) -> str:
        return self._version.text.slice(self._shown.start, self._shown.end)

    @property
    def line(self) -> int:
        return self._version.text.line_of(self._shown.start) + 1

    @property
    def column(self) -> int:
        return self._version.text.position(self._shown.start)[1] + 1

    @property
    def end_line(self) -> int:
        return self._version.text.line_of(self._shown.end) + 1

    @property
    def end_column(self) -> int:
        return self._version.text.position(self._shown.end)[1] + 1

    @property
    def rule(self) -> str | None:
        """The rule that made it, also where an alias gave it another name."""
        grammar, shown = self._version.grammar, self._shown
        if shown.kind != "rule":
            return None
        return grammar.shown_rule(grammar.productions[shown.number]).name if shown.number >= 0 else shown.name

    @property
    def alias(self) -> str | None:
        """Lark's `-> alias`, or ANTLR's `# Label`."""
        shown = self._shown
        is_made = shown.kind == "rule" and shown.number >= 0
        return self._version.grammar.productions[shown.number].alias if is_made else None

    @property
    def label(self) -> str | None:
        """What ANTLR's `label=` or `label+=` calls it in its parent."""
        parent = self._parent
        return None if parent is None else parent._child_labels()[self._index]

    @property
    def parent(self) -> "SyntaxNode | None":
        return self._parent

    @property
    def children(self) -> list["SyntaxNode"]:
        """A new list each time."""
        return self._kept_children().copy()

    def _kept_children(self) -> list["SyntaxNode"]:
        version, children = self._version, self._children
        version.viewer(0)
        if children is None:
            shown = version.children_of(self._shown)
            children = self._children = [SyntaxNode(version, shown[index], self, index) for index in range(len(shown))]
        return children

    def labelled(self, label: str) -> list["SyntaxNode"]:
        """The children that have a label."""
        return [child for child, its in zip(self.children, self._child_labels(), strict=True) if its == label]

    def walk(self) -> Iterator["SyntaxNode"]:
        """Itself and all below it, in preorder."""
        return _Walk(self)

    def find_all(self, name: str) -> list["SyntaxNode"]:
        """Those of `walk` that have a name."""
        found = []
        walk = _Walk(self)
        while (node := walk.advance()) is not None:
            if node._shown.name == name:
                found.append(node)
        return found

    def find(self, name: str) -> "SyntaxNode | None":
        """The first of `find_all`."""
        walk = _Walk(self)
        while (node := walk.advance()) is not None:
            if node._shown.name == name:
                break
        return node

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SyntaxNode) or other._version is not self._version:
            return False
        mine: SyntaxNode | None = self
        theirs: SyntaxNode | None = other
        while mine is not theirs:
            if mine is None or theirs is None or mine._index != theirs._index or mine.start != theirs.start:
                return False
            mine, theirs = mine._parent, theirs._parent
        return True

    def __hash__(self) -> int:
        return hash((self.start, self.end, self.name))

    def __repr__(self) -> str:
        return f"<{self.kind} {self.name} {self.start}..{self.end}>"

    def _child_labels(self) -> list[str | None]:
        labels = self._labels
        if labels is None:
            children = [child._shown for child in self.children]
            labels = self._labels = self._version.labels.of_children(self.rule or "", self.alias, children)
        return labels


def innermost_at(root: SyntaxNode, offset: int) -> SyntaxNode:
    """The innermost node whose text holds the character at an offset; else the root."""
    node = root
    while True:
        children = node._kept_children()
        low, high = 0, len(children)
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if children[middle].end <= offset else (low, middle)
        if low == len(children) or children[low].start > offset:
            return node
        node = children[low]


@final
class _Walk:
    """It keeps only the path to the latest node, so a walk over a large tree needs little memory."""

    def __init__(self, top: SyntaxNode) -> None:
        top._version.viewer(0)
        self._version = top._version
        self._top: SyntaxNode | None = top
        self._latest = top
        self._siblings: list[list[Node]] = []
        """Those of the latest node and of its ancestors below the top."""

    def __iter__(self) -> Iterator[SyntaxNode]:
        return self

    def __next__(self) -> SyntaxNode:
        node = self.advance()
        if node is None:
            raise StopIteration
        return node

    def advance(self) -> SyntaxNode | None:
        top, node, siblings = self._top, self._latest, self._siblings
        if top is not None:
            self._top = None
            siblings.append([])
            return top
        if not siblings:
            return None
        children = self._version.children_of(node._shown)
        if children:
            siblings.append(children)
            return self._go_to(node, children, 0)
        while len(siblings) > 1:
            parent = node._parent
            assert parent is not None
            if node._index + 1 < len(siblings[-1]):
                return self._go_to(parent, siblings[-1], node._index + 1)
            siblings.pop()
            node = parent
        siblings.pop()
        return None

    def _go_to(self, parent: SyntaxNode, children: list[Node], index: i64) -> SyntaxNode:
        self._latest = SyntaxNode(self._version, children[index], parent, index)
        return self._latest
