"""A graph of LR stacks (after Tomita, 1985), grown on top of a context, with every derivation of each entry.

A reduction goes down one edge at a time, and each step is remembered as an item, as in BRNGLR (Scott, Johnstone and
Economopoulos, 2007). That makes it cubic at worst. When a node gains an edge, the items that have passed it go down
that edge too, which covers empty rules, hidden left recursion and cycles with ordinary tables.
"""

from typing import Final, final

from librt.vecs import extend, vec
from mypy_extensions import i32, i64

from grammar_engine.syntax.contexts import Contexts
from grammar_engine.syntax.general.entries import Entries
from grammar_engine.syntax.general.program import GeneralProgram
from grammar_engine.syntax.lr.program import FORK, NO_ACTION
from grammar_engine.syntax.stack import Stack

NONE: Final = 0

# A node is the top of all stacks that have one state at one level. A level is a place between tokens.
STATE: Final = 0
LEVEL: Final = 1
EDGES: Final = 2
CONTEXT: Final = 3
"""For a node of the stack that the graph was grown on; otherwise NONE."""
DEPTH: Final = 4
"""Of the shortest stack, counted from the top of the context."""
PLAINNESS: Final = 5
_MARKS: Final = 6
_MARKED_AT: Final = 7
"""The chain of the items and edges that lead to this node, and the level that they are of."""

# A part is an edge, which is one symbol, or an item, which is the rest of a production after its dot.
TARGET: Final = 0
END_LEVEL: Final = 1
KEY: Final = 2
"""An item's number, or an edge's symbol with its bits inverted."""
WAYS: Final = 3
NEXT_EDGE: Final = 4
BEST: Final = 5
WEIGHT: Final = 6
_NEXT_MARK: Final = 7
_HAS_PASSED: Final = NEXT_EDGE

# A way to derive a part: for an edge, an item with the dot in front; for an item, an edge and the item after it.
FIRST: Final = 0
REST: Final = 1
NEXT_WAY: Final = 2

OLD_ENTRY: Final = -(1 << 30)
"""The key of an edge that was on the stack before the graph."""

_ROW: Final = 8
_WAY: Final = 3
_BLANK: Final = vec[i32]([0] * 4096)


@final
class Graph:
    """Nodes, parts and ways are rows in one array. A node never changes once its level is over."""

    def __init__(self, program: GeneralProgram, contexts: Contexts, keeps_ways: bool) -> None:
        self._program = program
        self._table = program.table
        self._contexts = contexts
        self.keeps_ways = keeps_ways
        self._cells = extend(vec[i32](), _BLANK)
        self.size: i64 = _ROW
        self.level: i64 = 0
        self.nodes = Stack()
        """Those of the present level."""
        self._by_state = vec[i32]([0] * len(program.table.kernels))
        self._items = Stack()
        self.shifts = Stack()
        """After `reduce`, in threes: a node, the index of a terminal that it can shift, and the state after that."""
        self.branchings: i64 = 0
        """How often the latest `reduce` went down an edge that is not its node's only one."""
        self.entries_read: i64 = 0
        """Of the context, below its top."""
        self._entries: Entries | None = None

    def get(self, index: i64) -> i64:
        return int(self._cells[index])

    def set(self, index: i64, value: i64) -> None:
        self._cells[index] = int(value)

    def clear(self, entries: Entries | None = None) -> None:
        """The entries are those of the next context, if that is the parser's own stack."""
        self._forget_level()
        if self.size > 256 * len(_BLANK):
            self._cells = extend(vec[i32](), _BLANK)
        self.size, self.level, self.entries_read, self._entries = _ROW, 0, 0, entries

    def next_level(self) -> None:
        self._forget_level()
        self.level += 1

    def node_for(self, context: i64) -> i64:
        return self._node(self._contexts.tops[context], self.level, context, 0)

    def edges(self, node: i64) -> i64:
        """The first one. The nodes of a context are made as they are reached."""
        edge = self.get(node + EDGES)
        if edge == NONE:
            context, level = self._contexts.parents[self.get(node + CONTEXT)], self.get(node + LEVEL)
            self.entries_read += 1
            entries = self._entries
            below = level - int(entries is None or not entries.is_empty(entries.stack.depth() - self.entries_read))
            under = self._node(self._contexts.tops[context], below, context, self.depth(node) - 1)
            edge = self._add_edge(node, under, OLD_ENTRY)
            self.set(edge + END_LEVEL, level)
            self.set(edge + BEST, self.get(node + STATE))
        return edge

    def state_above(self, old_entry: i64) -> i64:
        return self.get(old_entry + BEST)

    def shift(self, node: i64, terminal: i64, state: i64, weight: i64) -> None:
        """From a node of an earlier level into the present one."""
        self.set(self._add_edge(self._node_in(state, node), node, ~terminal) + WEIGHT, weight)

    def reduce(self, terminals: Stack) -> None:
        """Makes every reduction at the present level that one of some terminals calls for."""
        self.shifts.size = self.branchings = 0
        index: i64 = 0
        while index < self.nodes.size:
            self._act(self.nodes.cells[index], terminals)
            index += 1
            while self._items.size:
                self._pass(self._items.pop())

    def depth(self, node: i64) -> i64:
        return self.get(node + DEPTH)

    def _act(self, node: i64, terminals: Stack) -> None:
        table, state = self._table, self.get(node + STATE)
        for index in range(terminals.size):
            action = table.action(state, terminals.cells[index])
            if action >= FORK:
                first = action - FORK + 1
                for place in range(first, first + table.forks[first - 1]):
                    self._take(node, index, table.forks[place])
            elif action != NO_ACTION:
                self._take(node, index, action)

    def _take(self, node: i64, index: i64, action: i64) -> None:
        if action < 0:
            self._item(node, self._program.last_items[-action])
        else:
            self.shifts.push(node)
            self.shifts.push(index)
            self.shifts.push(action)

    def _pass(self, item: i64) -> None:
        node, number = self.get(item + TARGET), self.get(item + KEY)
        if not self._program.dots[number]:
            self._finish(item, node, self._table.lhs[self._program.productions[number]])
            return
        self.set(item + _HAS_PASSED, 1)
        edge = self.edges(node)
        while edge != NONE:
            self._go_down(item, edge)
            edge = self.get(edge + NEXT_EDGE)

    def _go_down(self, item: i64, edge: i64) -> None:
        self.branchings += int(self.get(edge + NEXT_EDGE) != NONE)
        self._add_way(self._item(self.get(edge + TARGET), self.get(item + KEY) - 1), edge, item)

    def _finish(self, item: i64, under: i64, symbol: i64) -> None:
        edge = self._marked(under, ~symbol)
        if edge == NONE:
            state = self._table.target(self.get(under + STATE), symbol)
            if not self.level and self._is_old_entry(under, state):
                return
            node = self._node_in(state, under)
            edge = self._add_edge(node, under, ~symbol)
            self._mark(under, edge)
            passed = self.get(node + _MARKS) if self.get(node + _MARKED_AT) == self.level else NONE
            while passed != NONE:
                if self.get(passed + KEY) >= 0 and self.get(passed + _HAS_PASSED):
                    self._go_down(passed, edge)
                passed = self.get(passed + _NEXT_MARK)
        self._add_way(edge, item, NONE)

    def _is_old_entry(self, under: i64, state: i64) -> bool:
        """At level 0, a cycle can lead back to an entry that the context has already."""
        node = self.nodes.cells[0]
        while self.get(node + LEVEL) == 0 and self.get(node + EDGES) != NONE:
            below = self.get(self.get(node + EDGES) + TARGET)
            if below == under:
                return self.get(node + STATE) == state
            node = below
        return False

    def _item(self, node: i64, number: i64) -> i64:
        item = self._marked(node, number)
        if item == NONE:
            item = self._part(node, number, NONE)
            self._mark(node, item)
            self._items.push(item)
        return item

    def _marked(self, node: i64, key: i64) -> i64:
        if self.get(node + _MARKED_AT) != self.level:
            self.set(node + _MARKED_AT, self.level)
            self.set(node + _MARKS, NONE)
        part = self.get(node + _MARKS)
        while part != NONE and self.get(part + KEY) != key:
            part = self.get(part + _NEXT_MARK)
        return part

    def _mark(self, node: i64, part: i64) -> None:
        self.set(part + _NEXT_MARK, self.get(node + _MARKS))
        self.set(node + _MARKS, part)

    def _node_in(self, state: i64, under: i64) -> i64:
        node: i64 = int(self._by_state[state])
        depth = self.depth(under) + 1
        if node == NONE:
            node = self._node(state, self.level, NONE, depth)
            self._by_state[state] = int(node)
            self.nodes.push(node)
        elif depth < self.get(node + DEPTH):
            self.set(node + DEPTH, depth)
        return node

    def _forget_level(self) -> None:
        while self.nodes.size:
            self._by_state[self.get(self.nodes.pop() + STATE)] = 0

    def _add_edge(self, node: i64, target: i64, key: i64) -> i64:
        edge = self._part(target, key, self.get(node + EDGES))
        self.set(node + EDGES, edge)
        return edge

    def _node(self, state: i64, level: i64, context: i64, depth: i64) -> i64:
        return self._row(state, level, NONE, context, depth)

    def _part(self, target: i64, key: i64, next_edge: i64) -> i64:
        return self._row(target, self.level, key, NONE, next_edge)

    def _row(self, first: i64, second: i64, third: i64, fourth: i64, fifth: i64) -> i64:
        row = self._room(_ROW)
        cells = self._cells
        cells[row], cells[row + 1], cells[row + 2] = int(first), int(second), int(third)
        cells[row + 3], cells[row + 4] = int(fourth), int(fifth)
        cells[row + 5] = cells[row + 6] = cells[row + 7] = 0
        return row

    def _add_way(self, part: i64, first: i64, rest: i64) -> None:
        if self.keeps_ways:
            way = self._room(_WAY)
            cells = self._cells
            cells[way + FIRST], cells[way + REST], cells[way + NEXT_WAY] = int(first), int(rest), cells[part + WAYS]
            cells[part + WAYS] = int(way)

    def _room(self, count: i64) -> i64:
        row = self.size
        self.size += count
        if self.size > len(self._cells):
            self._cells = extend(self._cells, _BLANK)
        return row
