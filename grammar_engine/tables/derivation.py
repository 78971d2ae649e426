"""Derivation trees, and the shortest ways to fill them in."""

import heapq
from typing import Final, final

from grammar_engine.grammar.sets import SymbolSets, leading_symbols
from grammar_engine.tables.budget import COPIES_PER_STEP, Budget
from grammar_engine.tables.items import Items

UNEXPANDED: Final = -1
NO_DOT: Final = -1

# A few rules can make even the shortest text exponentially long; past this, nonterminals stay as they are.
_MAX_NODES: Final = 5000
# A node of an example is made, kept, and walked several times.
_STEPS_PER_NODE: Final = 2

Positions = tuple[int, ...]
"""For some symbols: how much of a lookahead has been read before each, and after the last."""


@final
class Derivation:
    def __init__(self, symbol: int) -> None:
        self.symbol = symbol
        self.production = UNEXPANDED
        self.children: list[Derivation] = []
        self.dot = NO_DOT
        """In one node of an example: the number of its children that come before the point of decision."""

    def expand(self, items: Items, production: int) -> list["Derivation"]:
        self.production = production
        self.children = [Derivation(symbol) for symbol in items.rhs[production]]
        return self.children

    def become(self, other: "Derivation") -> None:
        self.production, self.children, self.dot = other.production, other.children, other.dot

    def leaves(self) -> tuple[list[int], int]:
        """The symbols at its edge, and how many of them come before the point of decision."""
        symbols: list[int] = []
        position = NO_DOT
        pending: list[Derivation | None] = [self]
        while pending:
            node = pending.pop()
            if node is None:
                position = len(symbols)
            elif node.production == UNEXPANDED:
                symbols.append(node.symbol)
            else:
                parts: list[Derivation | None] = [*node.children]
                if node.dot != NO_DOT:
                    parts.insert(node.dot, None)
                pending.extend(parts[::-1])
        return symbols, position


def around(items: Items, item: int, inner: Derivation | None) -> Derivation:
    """A node for an item's production, with a subtree after its dot or, if there is none, the decision there."""
    node = Derivation(items.lhs(item))
    children = node.expand(items, items.production[item])
    if inner is None:
        node.dot = items.dot(item)
    else:
        children[items.dot(item)] = inner
    return node


@final
class Shortest:
    """The shortest text of each symbol (Knuth's generalisation of Dijkstra's algorithm)."""

    def __init__(self, items: Items) -> None:
        self.items = items
        grammar = items.grammar
        self.length = [-1] * grammar.symbol_count
        self._production = [UNEXPANDED] * grammar.symbol_count
        self._leading_items: list[list[int]] = []
        unknown = [len(rhs) for rhs in items.rhs]
        uses: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
        queue = [(1, 0, UNEXPANDED, terminal) for terminal in range(grammar.terminal_count)]
        for number, rhs in enumerate(items.rhs):
            for symbol in rhs:
                uses[symbol].append(number)
            if not rhs:
                heapq.heappush(queue, (0, 0, number, grammar.productions[number].lhs))
        while queue:
            length, _, production, symbol = heapq.heappop(queue)
            if self.length[symbol] >= 0:
                continue
            self.length[symbol], self._production[symbol] = length, production
            for number in uses[symbol]:
                unknown[number] -= 1
                if not unknown[number]:
                    rhs = items.rhs[number]
                    # Of equally short texts, one without the error token is one that a user could type.
                    is_odd = any([grammar.is_error(part) for part in rhs])
                    entry = (self.total(rhs) + 2 * is_odd, int(is_odd), number, grammar.productions[number].lhs)
                    heapq.heappush(queue, entry)

    def leading_items(self, sets: SymbolSets) -> list[list[int]]:
        """For each symbol, the items that have it after their dot and nothing solid before."""
        if not self._leading_items:
            self._leading_items = [[] for _ in self.length]
            for number, rhs in enumerate(self.items.rhs):
                for dot, symbol in enumerate(leading_symbols(rhs, sets.nullable)):
                    self._leading_items[symbol].append(self.items.first_item[number] + dot)
        return self._leading_items

    def total(self, symbols: tuple[int, ...]) -> int:
        return sum([self.length[symbol] for symbol in symbols])

    def sketch(self, symbol: int) -> list[int]:
        """The symbol itself; for a helper, whose name would mean nothing, the symbols of its shortest text."""
        symbols: list[int] = []
        pending = [symbol]
        while pending and len(symbols) < _MAX_NODES:
            symbol = pending.pop()
            if not self.items.grammar.is_helper(symbol):
                symbols.append(symbol)
            elif self.length[symbol]:
                pending.extend(self.items.rhs[self._production[symbol]][::-1])
        return symbols

    def filled_in(self, tree: Derivation, budget: Budget | None = None) -> Derivation:
        """A copy in which the nonterminals at the edge derive their shortest texts."""
        root = Derivation(tree.symbol)
        pending = [(tree, root)]
        while pending:
            source, copy = pending.pop()
            copy.dot = source.dot
            size = 1
            if source.production != UNEXPANDED:
                pending.extend(zip(source.children, copy.expand(self.items, source.production), strict=True))
            else:
                size = self._fill_in(copy)
            if budget is not None:
                budget.spend(_STEPS_PER_NODE * size)
        return root

    def _fill_in(self, leaf: Derivation) -> int:
        """Gives the number of nodes."""
        nodes = [leaf]
        for node in nodes:
            if self._production[node.symbol] != UNEXPANDED and len(nodes) < _MAX_NODES:
                nodes.extend(node.expand(self.items, self._production[node.symbol]))
        return len(nodes)


@final
class Spelling:
    """The shortest ways for symbols to derive one lookahead, or a part of it. At its end, anything may follow."""

    def __init__(self, shortest: Shortest, sets: SymbolSets, lookahead: tuple[int, ...], budget: Budget) -> None:
        self.shortest = shortest
        self.budget = budget
        self.end = len(lookahead)
        self._ways: dict[tuple[int, int], dict[int, tuple[int, int, Positions]]] = {}
        """For a symbol and a position: the length, production and positions that reach each later position."""
        self._known: dict[tuple[tuple[int, ...], int], dict[int, tuple[int, Positions]]] = {}
        for start in range(self.end - 1, -1, -1):
            self._ways[lookahead[start], start] = {start + 1: (1, UNEXPANDED, ())}
            self._spread(lookahead[start], start, shortest.leading_items(sets))

    def across(self, symbols: tuple[int, ...], start: int) -> dict[int, tuple[int, Positions]]:
        """The length and the positions of the best way to each position that the symbols can reach."""
        if len(symbols) > COPIES_PER_STEP:
            self.budget.spend(len(symbols) // COPIES_PER_STEP)
        if (symbols, start) not in self._known:
            self._known[symbols, start] = self._across(symbols, start)
        return self._known[symbols, start]

    def apply(self, nodes: list[Derivation], positions: Positions) -> None:
        """Expands unexpanded nodes just far enough to show the lookahead."""
        pending = [(nodes, positions)]
        while pending:
            nodes, positions = pending.pop()
            for index, node in enumerate(nodes):
                if positions[index] != positions[index + 1]:
                    _, production, inner = self._ways[node.symbol, positions[index]][positions[index + 1]]
                    if production != UNEXPANDED:
                        pending.append((node.expand(self.shortest.items, production), inner))

    def _spread(self, token: int, start: int, leading_items: list[list[int]]) -> None:
        """In sweeps from the last production to the first, over those that start with a symbol that has changed."""
        items = self.shortest.items
        queued = {items.production[item] for item in leading_items[token]}
        queue = sorted([(0, -number) for number in queued])
        while queue:
            sweep, negated = heapq.heappop(queue)
            number = -negated
            queued.remove(number)
            if not self._improve(number, start):
                continue
            users = leading_items[items.grammar.productions[number].lhs]
            self.budget.spend(len(users))
            for item in users:
                user = items.production[item]
                if user not in queued:
                    queued.add(user)
                    heapq.heappush(queue, (sweep if user < number else sweep + 1, -user))

    def _improve(self, production: int, start: int) -> bool:
        items = self.shortest.items
        ways = self._ways.setdefault((items.grammar.productions[production].lhs, start), {})
        has_improved = False
        for end, (length, positions) in self._across(items.rhs[production], start).items():
            if end > start and (end not in ways or length < ways[end][0]):
                ways[end], has_improved = (length, production, positions), True
        return has_improved

    def _across(self, symbols: tuple[int, ...], start: int) -> dict[int, tuple[int, Positions]]:
        self.budget.spend(len(symbols))
        rows: list[dict[int, tuple[int, int]]] = [{start: (0, start)}]
        """After each symbol: the length that reaches each position, and the position before that symbol."""
        for symbol in symbols:
            further: dict[int, tuple[int, int]] = {}
            own = self.shortest.length[symbol]
            for position, (length, _) in rows[-1].items():
                steps = [(end, way[0]) for end, way in self._ways.get((symbol, position), {}).items()]
                if position == self.end or not own:
                    steps.append((position, own))
                for end, more in steps:
                    if end not in further or length + more < further[end][0]:
                        further[end] = (length + more, position)
            if not further:
                return {}
            rows.append(further)
        best: dict[int, tuple[int, Positions]] = {}
        for end, (length, _) in rows[-1].items():
            positions = [end]
            for row in rows[:0:-1]:
                positions.append(row[positions[-1]][1])
            best[end] = (length, tuple(positions[::-1]))
        return best
