"""The tree as its grammar's author thinks of it: with offsets, without helpers and without balancing."""

import json
from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.sets import vanishing_productions
from grammar_engine.grammar.wording import printable
from grammar_engine.lexer.scanner import BAD_INDENT
from grammar_engine.syntax.cursor import first_leaf
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import (
    EMPTY,
    LINK,
    MISSING,
    NO_NODE,
    SCANNED,
    SEQUENCE,
    SKIP_PRODUCTION,
    SKIPPED,
    SOLID,
    STEP,
    Tree,
)

# The tasks of the walk.
_VISIT: Final = 0
"""A node and then its right siblings."""
_VISIT_ONE: Final = 1
_OPEN: Final = 2
_FINISH: Final = 3

_NO_LIST: Final = -1
_MAX_INDENT: Final = 60
_MAX_EMPTY_NODES: Final = 1000


@final
class Node:
    def __init__(self, kind: str, name: str, start: i64, end: i64) -> None:
        self.kind = kind
        """`rule`, `token`, `comment`, `skipped`, `missing` or `elided`."""
        self.name = name
        self.start = start
        self.end = end
        self.children: list[Node] = []
        self.number: i64 = -1
        """The production of a rule, the symbol of a leaf, or the subtree that was elided."""


@final
class Cut:
    """Which subtrees a view elides: those outside a window, up to a width."""

    def __init__(self, start: i64, end: i64, widest: i64, whole_lists: set[tuple[int, int]]) -> None:
        self.start = start
        self.end = end
        self.widest = widest
        self.whole_lists = whole_lists
        """The lists, by kind of item and symbol, whose nesting matters: it is lost where rounds are elided."""


def view(tree: Tree, grammar: FlatGrammar) -> Node:
    return Viewer(tree, grammar).whole()


def root_of(grammar: FlatGrammar, nodes: list[Node], length: i64) -> Node:
    """It spans the whole text, so that it also holds what lies before and after the start rule."""
    root = Node("rule", grammar.name(grammar.start), 0, length)
    for node in nodes:
        root.children.extend(node.children if node.kind == "rule" and node.name == root.name else [node])
    return root


def dump(root: Node, text: Text) -> str:
    lines: list[str] = []
    pending = [(root, 0)]
    while pending:
        node, depth = pending.pop()
        indent = "  " * depth if depth <= _MAX_INDENT else f"{'  ' * _MAX_INDENT}[{depth}] "
        mark = f"{node.kind.upper()} " if node.kind in ("skipped", "missing") else ""
        line = f"{indent}{mark}{node.name} {node.start}..{node.end}"
        if node.kind not in ("rule", "missing"):
            line += " " + json.dumps(text.slice(node.start, node.end), ensure_ascii=False)
        lines.append(line if line.isprintable() else printable(line))
        pending.extend([(child, depth + 1) for child in reversed(node.children)])
    return "\n".join(lines)


@final
class Viewer:
    def __init__(self, tree: Tree, grammar: FlatGrammar) -> None:
        self.tree = tree
        self.grammar = grammar
        self.vanishing = vanishing_productions(grammar)
        self.cut: Cut | None = None
        self.offset: i64 = 0
        self.done: list[Node] = []
        self.open: list[tuple[int, int]] = []
        """The production of each unfinished node, and where its children start in `done`."""
        self.pending: list[tuple[int, int, int]] = []

    def whole(self, cut: Cut | None = None) -> Node:
        nodes = self.run(_VISIT, self.tree.first_child(self.tree.root), 0, cut)
        return root_of(self.grammar, nodes, self.offset)

    def inside(self, subtree: i64, offset: i64, cut: Cut | None = None) -> list[Node]:
        """What an elided subtree holds, if its padding starts at an offset."""
        return self.run(_VISIT_ONE, subtree, offset, cut)

    def run(self, first_task: int, node: i64, offset: i64, cut: Cut | None) -> list[Node]:
        self.offset, self.cut = offset, cut
        self.pending.extend([(_FINISH, 0, 0), (first_task, int(node), _NO_LIST)])
        while self.pending:
            task, argument, list_start = self.pending.pop()
            if task == _FINISH:
                self.finish_down_to(argument)
            elif task == _OPEN:
                self.open.append((argument, len(self.done)))
            else:
                if task == _VISIT and self.tree.thread(argument) != NO_NODE:
                    self.pending.append((_VISIT, int(self.tree.thread(argument)), list_start))
                self.visit(argument, list_start)
        nodes, self.done = self.done, []
        return nodes

    def visit(self, node: i64, list_start: int) -> None:
        """For an item of a list, `list_start` is where that list starts in `done`."""
        tree, pending = self.tree, self.pending
        kind, child = tree.kind(node), int(tree.first_child(node))
        if tree.is_leaf(node):
            self.add_leaf(node)
        elif self.cut is not None and self.is_cut(node, self.cut):
            self.elide(node, list_start)
        elif kind == SEQUENCE:
            # Steps stay open until their list ends, and the rounds of a prefix until its parent ends.
            if list_start == _NO_LIST and self.has_rounds(node):
                list_start = self.operand_start()
            elif list_start == _NO_LIST and tree.kind(tree.first_item(node)) == STEP:
                pending.append((_FINISH, len(self.open), 0))
            pending.append((_VISIT, child, len(self.done) if list_start == _NO_LIST else list_start))
        elif tree.production(node) == SKIP_PRODUCTION:
            self.add_leaf(child)
        elif tree.production(node) == 0:
            pending.append((_VISIT, child, _NO_LIST))
        else:
            number = int(tree.production(node))
            production = self.grammar.productions[number]
            if self.has_rounds(node):
                kind, list_start = LINK, self.operand_start() if list_start == _NO_LIST else list_start
            if kind != STEP and not production.is_prefix:
                pending.append((_FINISH, len(self.open), 0))
            if production.has_prefix and not production.is_prefix:
                if tree.thread(child) != NO_NODE:
                    pending.append((_VISIT, int(tree.thread(child)), _NO_LIST))
                pending.extend([(_OPEN, number, 0), (_VISIT_ONE, child, _NO_LIST)])
                return
            self.open.append((number, list_start if kind == LINK and not production.is_prefix else len(self.done)))
            if child != NO_NODE:
                pending.append((_VISIT, child, _NO_LIST))

    def has_rounds(self, node: i64) -> bool:
        """Whether it is in the loop of an ANTLR rule's operators. Those steps show as links do, nested to the left."""
        symbol = self.tree.symbol(node)
        return not self.grammar.is_terminal(symbol) and self.grammar.nonterminal(symbol).has_rounds

    def operand_start(self) -> int:
        return self.open[-1][1] if self.open else len(self.done)

    def is_cut(self, node: i64, cut: Cut) -> bool:
        tree, width = self.tree, self.tree.width(node)
        if width > cut.widest or not tree.has(node, SCANNED):
            return False
        if self.offset <= cut.end and self.offset + width >= cut.start:
            return False
        if tree.has(node, SOLID) and tree.symbol(node) in (END, self.grammar.productions[0].lhs):
            return False  # It holds whole sentences, whose parts belong to the root.
        item = self.round_in(node)
        if item == NO_NODE:
            return tree.symbol(node) != self.grammar.start
        return (int(STEP if tree.kind(item) == STEP else LINK), int(tree.symbol(item))) not in cut.whole_lists

    def round_in(self, node: i64) -> i64:
        """If a node is a list or a part of one, an item that shows which list."""
        tree = self.tree
        item = tree.first_item(node)
        if tree.kind(item) != STEP:
            item = tree.last_item(node)
        if tree.is_leaf(item):
            return NO_NODE
        is_round = tree.kind(item) in (STEP, LINK) or self.grammar.productions[tree.production(item)].is_prefix
        return item if is_round else NO_NODE

    def elide(self, node: i64, list_start: int) -> None:
        """One round stands for all those elided, so that their neighbours still have the right parent."""
        tree, item = self.tree, self.round_in(node)
        if item != NO_NODE and tree.production(item) != SKIP_PRODUCTION:
            number = int(tree.production(item))
            is_prefix = self.grammar.productions[number].is_prefix
            if self.has_rounds(item) and list_start == _NO_LIST:
                list_start = self.operand_start()
            if (tree.kind(item) == LINK or self.has_rounds(item)) and not is_prefix and list_start != _NO_LIST:
                self.pending.append((_FINISH, len(self.open), 0))
                self.open.append((number, list_start))
            elif is_prefix or (tree.kind(item) == STEP and list_start != _NO_LIST):
                self.open.append((number, len(self.done)))
        start = self.offset + tree.padding(first_leaf(tree, node))
        self.offset += tree.width(node)
        self.done.append(Node("elided", "…", start, self.offset))
        self.done[-1].number = node

    def add_leaf(self, leaf: i64) -> None:
        tree, symbol, kind = self.tree, self.tree.symbol(leaf), self.tree.kind(leaf)
        if kind == EMPTY:
            if symbol != self.grammar.productions[0].lhs:
                self.add_empty(symbol)
            return
        end = self.offset + tree.width(leaf)
        offset, comment = self.offset, tree.first_child(leaf)
        while comment != NO_NODE:
            name = self.grammar.name(tree.symbol(comment)) if tree.symbol(comment) > END else "ignored"
            self.done.append(Node("comment", name, offset + tree.padding(comment), offset + tree.width(comment)))
            offset, comment = offset + tree.width(comment), tree.thread(comment)
        if symbol != END:
            label = "missing" if kind == MISSING else "skipped" if kind == SKIPPED else "token"
            name = self.grammar.name(symbol) if symbol > END else "indentation" if symbol == BAD_INDENT else "text"
            self.done.append(Node(label, name, self.offset + tree.padding(leaf), end))
            self.done[-1].number = symbol
        self.offset = end

    def add_empty(self, symbol: int) -> None:
        pending = [symbol]
        # A few rules can derive the empty string through a tree of exponential size.
        room = _MAX_EMPTY_NODES
        while pending:
            symbol = pending.pop()
            if symbol < 0:
                self.finish_down_to(~symbol)
            elif room:
                room -= 1
                pending.append(~len(self.open))
                self.open.append((self.vanishing[symbol], len(self.done)))
                pending.extend(reversed(self.grammar.productions[self.vanishing[symbol]].rhs))

    def finish_down_to(self, count: int) -> None:
        while len(self.open) > count:
            number, base = self.open.pop()
            production = self.grammar.productions[number]
            rule = self.grammar.nonterminal(production.lhs if production.shown_as is None else production.shown_as)
            if production.alias is not None or rule.display == "shown":
                self.wrap(production.alias or rule.name, number, base)
            elif (
                rule.display == "hidden-if-single" and [n.kind != "comment" for n in self.done[base:]].count(True) != 1
            ):
                self.wrap(rule.name, number, base)

    def wrap(self, name: str, production: int, base: int) -> None:
        """A node starts at its first token: comments before that stay outside, and empty nodes move up to it."""
        parts = self.done[base:]
        del self.done[base:]
        node = Node("rule", name, self.offset, self.offset)
        node.number = production
        for index, part in enumerate(parts):
            if part.kind == "comment":
                self.done.append(part)
            elif part.start == part.end and not _holds_missing(part):
                node.children.append(part)
            else:
                node.start = part.start
                _move(node.children, part.start)
                node.children.extend(parts[index:])
                break
        self.done.append(node)


def _holds_missing(node: Node) -> bool:
    pending = [node]
    while pending:
        node = pending.pop()
        if node.kind == "missing":
            return True
        pending.extend(node.children)
    return False


def _move(empty_nodes: list[Node], offset: i64) -> None:
    pending = list(empty_nodes)
    while pending:
        node = pending.pop()
        node.start = node.end = offset
        pending.extend(node.children)
