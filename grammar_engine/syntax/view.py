"""The tree as its grammar's author thinks of it: with offsets, without helpers and without balancing."""

import json
from collections.abc import Iterator
from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.sets import vanishing_productions
from grammar_engine.grammar.wording import printable
from grammar_engine.lexer.scanner import BAD_INDENT
from grammar_engine.syntax.cursor import first_leaf, first_token
from grammar_engine.syntax.stack import Stack
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import (
    EMPTY,
    ERROR,
    LINK,
    MAX_TEXT_LENGTH,
    MISSING,
    NO_NODE,
    RULE,
    SCANNED,
    SEQUENCE,
    SKIP_PRODUCTION,
    SKIPPED,
    SOLID,
    STEP,
    TOKEN,
    Tree,
)

# The tasks of the walk.
_VISIT: Final = 0
"""A node and then its right siblings."""
_VISIT_ONE: Final = 1
_OPEN: Final = 2
_FINISH: Final = 3

# What a production does in a view.
_SHOWS: Final = 1
_SHOWS_UNLESS_SINGLE: Final = 2
_IS_PREFIX: Final = 4
_HAS_PREFIX: Final = 8
_IS_ROUND: Final = 16
"""It is in the loop of an ANTLR rule's operators. Those steps show as links do, nested to the left."""
_IS_NOTHING: Final = 32
"""It has no symbols and makes no node."""

_NO_LIST: Final = -1
_MAX_INDENT: Final = 60
_MAX_EMPTY_NODES: Final = 1000


@final
class Node:
    """A rule or a leaf, with its offsets."""

    def __init__(self, kind: str, name: str, start: i64, end: i64, number: i64, children: list["Node"]) -> None:
        self.kind = kind
        """`rule`, `token`, `comment`, `skipped`, `missing` or `elided`."""
        self.name = name
        self.start = start
        self.end = end
        self.number = number
        """The production of a rule, the symbol of a leaf, or the subtree that was elided."""
        self.children = children
        self.closed: i64 = NO_NODE
        """For a rule whose children are left for `Viewer.opened`: its subtree."""


NO_CHILDREN: Final[list[Node]] = []
"""All leaves share it."""


@final
class Cut:
    """Which subtrees a view elides: those outside a window, between two widths."""

    def __init__(
        self, start: i64, end: i64, widest: i64, whole_lists: set[tuple[int, int]], narrowest: i64 = 0
    ) -> None:
        self.start = start
        self.end = end
        self.widest = widest
        self.narrowest = narrowest
        self.whole_lists = whole_lists
        """The lists, by kind of item and symbol, whose nesting matters: it is lost where rounds are elided."""


def view(tree: Tree, grammar: FlatGrammar) -> Node:
    return Viewer(tree, grammar).whole()


def root_of(grammar: FlatGrammar, nodes: list[Node], length: i64) -> Node:
    """It spans the whole text, so that it also holds what lies before and after the start rule."""
    root = Node("rule", grammar.name(grammar.start), 0, length, -1, [])
    for node in nodes:
        if node.kind == "rule" and node.name == root.name:
            root.number = node.number
            root.children.extend(node.children)
        else:
            root.children.append(node)
    return root


def preorder(root: Node) -> Iterator[Node]:
    pending = [root]
    while pending:
        node = pending.pop()
        pending += node.children[::-1]
        yield node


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
    """Makes nodes of a tree, or of one of its subtrees."""

    def __init__(self, tree: Tree, grammar: FlatGrammar) -> None:
        self.tree = tree
        self.grammar = grammar
        self.vanishing = vanishing_productions(grammar)
        if not grammar.appearances:
            _note_appearances(grammar)
        self.appearances = grammar.appearances
        self.node_names = grammar.node_names
        self.token_names = grammar.token_names
        self._start: i64 = grammar.start
        self._start_name = grammar.name(grammar.start)
        self._mark: i64 = grammar.productions[0].lhs
        self._may_have_rounds = grammar.is_ordered
        self.cut: Cut | None = None
        self.closes_from: i64 = MAX_TEXT_LENGTH + 1
        """A rule of this width or more may be left closed."""
        self.offset: i64 = 0
        self.done: list[Node] = []
        self._open_productions = Stack()
        self._open_starts = Stack()
        """For each unfinished node, where its children start in `done`."""
        self._tasks = Stack()
        self._list_starts = Stack()

    def whole(self, cut: Cut | None = None) -> Node:
        self.offset, self.cut = 0, cut
        self._plan(_FINISH, 0, _NO_LIST)
        self._plan(_VISIT, self.tree.first_child(self.tree.root), _NO_LIST)
        nodes = self._run()
        return root_of(self.grammar, nodes, self.offset)

    def inside(self, subtree: i64, offset: i64, cut: Cut | None = None) -> list[Node]:
        """What an elided subtree holds, if its padding starts at an offset."""
        self.offset, self.cut = offset, cut
        self._plan(_FINISH, 0, _NO_LIST)
        self._plan(_VISIT_ONE, subtree, _NO_LIST)
        return self._run()

    def opened(self, node: Node) -> list[Node]:
        """The children of a closed rule."""
        self.offset, self.cut = node.end - self.tree.width(node.closed), None
        self._plan(_FINISH, 0, _NO_LIST)
        self._enter(node.closed, _NO_LIST)
        return self._run()[-1].children

    def reduce(self, production: i64, start: i64) -> None:
        """Makes what a production makes of the nodes in `done` from an index on."""
        appearance: i64 = self.appearances[production]
        if appearance & _SHOWS or (appearance & _SHOWS_UNLESS_SINGLE and not self._is_single(start)):
            self._wrap(production, start)

    def _plan(self, task: i64, argument: i64, list_start: i64) -> None:
        self._tasks.push(argument << 2 | task)
        self._list_starts.push(list_start)

    def _open(self, production: i64, start: i64) -> None:
        self._open_productions.push(production)
        self._open_starts.push(start)

    def _run(self) -> list[Node]:
        tree, tasks = self.tree, self._tasks
        while tasks.size:
            task, argument, list_start = tasks.top() & 3, tasks.pop() >> 2, self._list_starts.pop()
            if task == _FINISH:
                self._finish_down_to(argument)
            elif task == _OPEN:
                self._open(argument, len(self.done))
            elif task == _VISIT_ONE:
                self._visit(argument, list_start)
            else:
                while tree.is_leaf(argument) and tree.thread(argument) != NO_NODE:
                    self._add_leaf(argument)
                    argument = tree.thread(argument)
                if tree.thread(argument) != NO_NODE:
                    self._plan(_VISIT, tree.thread(argument), list_start)
                self._visit(argument, list_start)
        nodes, self.done = self.done, []
        return nodes

    def _visit(self, node: i64, list_start: i64) -> None:
        """For an item of a list, `list_start` is where that list starts in `done`."""
        tree, cut = self.tree, self.cut
        if tree.is_leaf(node):
            self._add_leaf(node)
        elif cut is not None and self._is_cut(node, cut):
            self._elide(node, list_start)
        elif tree.kind(node) == SEQUENCE:
            # Steps stay open until their list ends, and the rounds of a prefix until its parent ends.
            if list_start == _NO_LIST and self._has_rounds(node):
                list_start = self._operand_start()
            elif list_start == _NO_LIST and tree.kind(tree.first_item(node)) == STEP:
                self._plan(_FINISH, self._open_starts.size, _NO_LIST)
            self._plan(_VISIT, tree.first_child(node), len(self.done) if list_start == _NO_LIST else list_start)
        elif tree.production(node) == SKIP_PRODUCTION:
            self._add_leaf(tree.first_child(node))
        elif tree.production(node) == 0:
            self._plan(_VISIT, tree.first_child(node), _NO_LIST)
        elif tree.width(node) < self.closes_from or not self._adds_closed(node):
            self._enter(node, list_start)

    def _enter(self, node: i64, list_start: i64) -> None:
        tree = self.tree
        kind, child, production = tree.kind(node), tree.first_child(node), tree.production(node)
        appearance: i64 = self.appearances[production]
        is_prefix = appearance & _IS_PREFIX != 0
        if appearance & _IS_ROUND:
            kind, list_start = LINK, self._operand_start() if list_start == _NO_LIST else list_start
        if kind != STEP and not is_prefix:
            self._plan(_FINISH, self._open_starts.size, _NO_LIST)
        if appearance & _HAS_PREFIX and not is_prefix:
            if tree.thread(child) != NO_NODE:
                self._plan(_VISIT, tree.thread(child), _NO_LIST)
            self._plan(_OPEN, production, _NO_LIST)
            self._plan(_VISIT_ONE, child, _NO_LIST)
            return
        self._open(production, list_start if kind == LINK and not is_prefix else len(self.done))
        if child != NO_NODE:
            self._plan(_VISIT, child, _NO_LIST)

    def _adds_closed(self, node: i64) -> bool:
        """Only where the node's name and offsets are certain without its children."""
        tree, production = self.tree, self.tree.production(node)
        if tree.kind(node) != RULE or self.appearances[production] != _SHOWS or tree.has(node, ERROR):
            return False
        if not tree.has(node, SOLID) or tree.symbol(node) == self._start:
            return False
        token, name = first_token(tree, node), self.node_names[production]
        if tree.width(token) == tree.padding(token) or name == self._start_name:
            return False
        self._add_comments(token)
        start = self.offset + tree.padding(token)
        self.offset += tree.width(node)
        closed = Node("rule", name, start, self.offset, production, NO_CHILDREN)
        closed.closed = node
        self.done.append(closed)
        return True

    def _has_rounds(self, node: i64) -> bool:
        if not self._may_have_rounds:
            return False
        symbol = self.tree.symbol(node)
        return not self.grammar.is_terminal(symbol) and self.grammar.nonterminal(symbol).has_rounds

    def _operand_start(self) -> i64:
        return self._open_starts.top() if self._open_starts.size else len(self.done)

    def _is_cut(self, node: i64, cut: Cut) -> bool:
        tree, width = self.tree, self.tree.width(node)
        if not cut.narrowest <= width <= cut.widest or not tree.has(node, SCANNED):
            return False
        if self.offset <= cut.end and self.offset + width >= cut.start:
            return False
        if tree.has(node, SOLID) and tree.symbol(node) in (END, self._mark):
            return False  # It holds whole sentences, whose parts belong to the root.
        item = self._round_in(node)
        if item == NO_NODE:
            return tree.symbol(node) != self._start
        return (int(STEP if tree.kind(item) == STEP else LINK), int(tree.symbol(item))) not in cut.whole_lists

    def _round_in(self, node: i64) -> i64:
        """If a node is a list or a part of one, an item that shows which list."""
        tree = self.tree
        item = tree.first_item(node)
        if tree.kind(item) != STEP:
            item = tree.last_item(node)
        if tree.is_leaf(item):
            return NO_NODE
        is_round = tree.kind(item) in (STEP, LINK) or self.appearances[tree.production(item)] & _IS_PREFIX != 0
        return item if is_round else NO_NODE

    def _elide(self, node: i64, list_start: i64) -> None:
        """One round stands for all those elided, so that their neighbours still have the right parent."""
        tree, item = self.tree, self._round_in(node)
        if item != NO_NODE and tree.production(item) != SKIP_PRODUCTION:
            production = tree.production(item)
            is_prefix = self.appearances[production] & _IS_PREFIX != 0
            if self._has_rounds(item) and list_start == _NO_LIST:
                list_start = self._operand_start()
            if (tree.kind(item) == LINK or self._has_rounds(item)) and not is_prefix and list_start != _NO_LIST:
                self._plan(_FINISH, self._open_starts.size, _NO_LIST)
                self._open(production, list_start)
            elif is_prefix or (tree.kind(item) == STEP and list_start != _NO_LIST):
                self._open(production, len(self.done))
        start = self.offset + tree.padding(first_leaf(tree, node))
        self.offset += tree.width(node)
        self.done.append(Node("elided", "…", start, self.offset, node, NO_CHILDREN))

    def _add_leaf(self, leaf: i64) -> None:
        tree, symbol, kind = self.tree, self.tree.symbol(leaf), self.tree.kind(leaf)
        if kind == EMPTY:
            if symbol != self._mark and not self.appearances[self.vanishing[symbol]] & _IS_NOTHING:
                self._add_empty(symbol)
            return
        end = self.offset + tree.width(leaf)
        self._add_comments(leaf)
        if kind == TOKEN and symbol > END:
            name = self.token_names[symbol]
            self.done.append(Node("token", name, self.offset + tree.padding(leaf), end, symbol, NO_CHILDREN))
        elif symbol != END:
            label = "missing" if kind == MISSING else "skipped" if kind == SKIPPED else "token"
            name = self.grammar.name(symbol) if symbol > END else "indentation" if symbol == BAD_INDENT else "text"
            self.done.append(Node(label, name, self.offset + tree.padding(leaf), end, symbol, NO_CHILDREN))
        self.offset = end

    def _add_comments(self, leaf: i64) -> None:
        tree, offset = self.tree, self.offset
        comment = tree.first_child(leaf)
        while comment != NO_NODE:
            name = self.token_names[tree.symbol(comment)] if tree.symbol(comment) > END else "ignored"
            end = offset + tree.width(comment)
            self.done.append(Node("comment", name, offset + tree.padding(comment), end, -1, NO_CHILDREN))
            offset, comment = end, tree.thread(comment)

    def _add_empty(self, symbol: int) -> None:
        pending = [symbol]
        # A few rules can derive the empty string through a tree of exponential size.
        room = _MAX_EMPTY_NODES
        while pending:
            symbol = pending.pop()
            if symbol < 0:
                self._finish_down_to(~symbol)
            elif room:
                room -= 1
                pending.append(~int(self._open_starts.size))
                self._open(self.vanishing[symbol], len(self.done))
                pending.extend(reversed(self.grammar.productions[self.vanishing[symbol]].rhs))

    def _finish_down_to(self, count: i64) -> None:
        while self._open_starts.size > count:
            self.reduce(self._open_productions.pop(), self._open_starts.pop())

    def _is_single(self, start: i64) -> bool:
        count: i64 = 0
        index: i64 = len(self.done)
        while index > start and count < 2:
            index -= 1
            count += int(self.done[index].kind != "comment")
        return count == 1

    def _wrap(self, production: i64, start: i64) -> None:
        """A node starts at its first token: comments before that stay outside, and empty nodes move up to it."""
        done = self.done
        parts = done[start:]
        del done[start:]
        node = Node("rule", self.node_names[production], self.offset, self.offset, production, parts)
        if parts and parts[0].start < parts[0].end and parts[0].kind != "comment":
            node.start = parts[0].start
        else:
            node.children = []
            for index, part in enumerate(parts):
                if part.kind == "comment":
                    done.append(part)
                elif part.start == part.end and not _holds_missing(part):
                    node.children.append(part)
                else:
                    node.start = part.start
                    _move(node.children, part.start)
                    node.children.extend(parts[index:])
                    break
        done.append(node)


def _note_appearances(grammar: FlatGrammar) -> None:
    grammar.token_names = [terminal.name for terminal in grammar.terminals]
    appearances, names = [], []
    for production in grammar.productions:
        rule = grammar.shown_rule(production)
        shows = production.alias is not None or rule.display == "shown"
        appearance = _SHOWS if shows else _SHOWS_UNLESS_SINGLE if rule.display == "hidden-if-single" else 0
        appearance = appearance or (0 if production.rhs else _IS_NOTHING)
        appearance |= (_IS_PREFIX if production.is_prefix else 0) | (_HAS_PREFIX if production.has_prefix else 0)
        appearances.append(appearance | (_IS_ROUND if grammar.nonterminal(production.lhs).has_rounds else 0))
        names.append(production.alias or rule.name)
    grammar.node_names, grammar.appearances = names, appearances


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
