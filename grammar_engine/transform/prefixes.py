"""The cover's nonterminals `[A,α]`, and the choices that each one has.

The paper names one by its viable prefix α. We keep the LR items that are still alive along α instead, each with
its position. They form a graph: an item hangs from the *node* where its rule began, and leads to the node that it
waits for. Prefixes that leave the same items are then one nonterminal, and a prediction can take just its own
items away, so that "the rest" needs no lookahead in its name.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.tables.budget import Budget
from grammar_engine.tables.items import COMPLETE, Items
from grammar_engine.tables.strings import FirstSets, Strings

Placed = tuple[int, int]
"""A position in the prefix, and an item whose dot is there."""
Node = tuple[int, int]
"""A position, and a rule that begins there."""
Prefix = frozenset[Placed]
_Graph = dict[Node, list[Placed]]

# A step on lookahead sets of this many bits costs about as much as a step on small ones costs in all.
_BITS_PER_STEP = 4096


class Prediction(NamedTuple):
    """`[A,βγ] → [B,γ] [A,βB]`."""

    inner: Prefix
    follow: int
    after: Prefix
    item: int
    """The first of those that wait for B."""


class Prefixes:
    def __init__(self, grammar: FlatGrammar, k: int, budget: Budget) -> None:
        self.budget = budget
        self.strings = Strings(grammar.terminal_count, k)
        self._step = 1 + self.strings.count // _BITS_PER_STEP
        budget.spend(self._step * sum(len(production.rhs) + 1 for production in grammar.productions))
        # Each rule A gets a production `goal → A`. To complete it is the paper's type 4.
        self.goal = grammar.symbol_count
        rules = range(grammar.terminal_count, grammar.symbol_count)
        goals = [replace(grammar.productions[0], lhs=self.goal, rhs=(rule,)) for rule in rules]
        nonterminals = [*grammar.nonterminals, grammar.nonterminals[0]]
        self.items = items = Items(FlatGrammar(grammar.terminals, nonterminals, [*grammar.productions, *goals]))
        self.first = FirstSets(items, self.strings)
        self._goal_item = dict(zip(rules, items.first_item[len(grammar.productions) :], strict=True))
        self._dot = [items.dot(item) for item in range(len(items.production))]
        self._lhs = [items.lhs(item) for item in range(len(items.production))]
        self._terminal_count = grammar.terminal_count
        self._root = (0, self.goal)

    def start(self, rule: int) -> Prefix:
        """`[A,ε]`."""
        return self._closed({(0, self._goal_item[rule])}, 0)

    def goal_of(self, prefix: Prefix) -> int:
        item = next(item for _, item in prefix if self._lhs[item] == self.goal)
        return self.items.rhs[self.items.production[item]][0]

    def after(self, prefix: Iterable[Placed], position: int, symbol: int) -> Prefix:
        """The prefix up to a position, and then a symbol."""
        return self.successors(prefix)(position, symbol)

    def successors(self, prefix: Iterable[Placed]) -> Callable[[int, int], Prefix]:
        """`after` for one prefix and many symbols. Each costs only what it keeps."""
        waiting = self._waiting(prefix)

        def after(position: int, symbol: int) -> Prefix:
            moved = [(position + 1, item + 1) for _, item in waiting.get((position, symbol), ())]
            return self._closed(self._with_ancestors(waiting, moved), position + 1)

        return after

    def choices(self, prefix: Prefix, follow: int) -> tuple[list[Prediction], Prefix, dict[Placed, int]]:
        """The predictions, outermost first; what they leave of the prefix; and the lookaheads of its leaves."""
        top = max(prefix)[0]
        graph = self.graph(prefix)
        goal = (0, self.goal_of(prefix))
        predictions = []
        for node in self._outermost_first(graph):
            if node in graph and node not in (self._root, goal):
                found = self._predict(graph, node, goal, follow, top)
                if found:
                    predictions.append(found[0])
                    prefix = found[1]
                    graph = self.graph(prefix)
        return predictions, prefix, self._leaves(graph, self._follows(graph, self._root, follow), top)

    def can_end(self, rule: int, follow: int) -> bool:
        """Whether a left-recursive rule, parsed by itself, can tell its end from another round."""
        graph = self.graph(self.start(rule))
        return self._can_end(graph, (0, rule), self._follows(graph, (0, rule), follow), follow)

    def _predict(
        self, graph: _Graph, node: Node, goal: Node, follow: int, top: int
    ) -> tuple[Prediction, Prefix] | None:
        """The relation Π: on the lookaheads of the leaves below a node, every way to the goal goes through it."""
        outside = self._follows(graph, self._root, follow, avoided=node)
        own_follow = outside.pop(node)
        inside = self._follows(graph, node, own_follow)
        if goal in inside or not self._can_end(graph, node, inside, own_follow):
            return None
        taken = 0
        for lookaheads in self._leaves(graph, inside, top).values():
            taken |= lookaheads
        others = self._leaves(graph, outside, top)
        taken &= self.strings.whole
        if any(lookaheads & taken for lookaheads in others.values()):
            return None
        position, rule = node
        inner = {(at - position, item) for each in inside for at, item in graph[each]} | {(0, self._goal_item[rule])}
        around = [placed for each in outside for placed in graph[each]]
        waiting = min(item for at, item in around if (at, self.items.next_symbol[item]) == node)
        prediction = Prediction(frozenset(inner), own_follow, self.after(around, position, rule), waiting)
        return prediction, frozenset(self._with_ancestors(self._waiting(around), list(others)))

    def _can_end(self, graph: _Graph, node: Node, inside: dict[Node, int], follow: int) -> bool:
        return not any(
            self.first.before(self.first.from_item[item + 1], following) & follow & self.strings.whole
            for each, following in inside.items()
            for at, item in graph[each]
            if (at, self.items.next_symbol[item]) == node
        )

    def graph(self, prefix: Prefix) -> _Graph:
        self.budget.spend(len(prefix))
        graph: _Graph = {}
        for at, item in sorted(prefix):
            graph.setdefault((at - self._dot[item], self._lhs[item]), []).append((at, item))
        return graph

    def _outermost_first(self, graph: _Graph) -> list[Node]:
        nodes, seen = [self._root], {self._root}
        for node in nodes:
            for at, item in graph[node]:
                if (child := (at, self.items.next_symbol[item])) in graph and child not in seen:
                    seen.add(child)
                    nodes.append(child)
        return nodes

    def _follows(self, graph: _Graph, root: Node, follow: int, avoided: Node | None = None) -> dict[Node, int]:
        """What can follow each node that a root reaches without going through the avoided one."""
        next_symbol, first, terminal_count = self.items.next_symbol, self.first, self._terminal_count
        follows = {root: follow}
        pending = {root: None}
        while pending:
            node = next(iter(pending))
            del pending[node]
            placed = graph.get(node, ())
            self.budget.spend(self._step * len(placed))
            for at, item in placed:
                if next_symbol[item] >= terminal_count:
                    child = (at, next_symbol[item])
                    known = follows.get(child, 0)
                    follows[child] = known | first.before(first.from_item[item + 1], follows[node])
                    if follows[child] != known and child != avoided:
                        pending[child] = None
        return follows

    def _leaves(self, graph: _Graph, follows: dict[Node, int], top: int) -> dict[Placed, int]:
        """The items that would shift or reduce now."""
        leaves = {
            (at, item): self.first.before(self.first.from_item[item], following)
            for node, following in follows.items()
            for at, item in graph.get(node, ())
            if at == top and self.items.next_symbol[item] < self._terminal_count
        }
        self.budget.spend(len(leaves))
        return leaves

    def _waiting(self, prefix: Iterable[Placed]) -> _Graph:
        """The items, by the position and the symbol that they wait for."""
        waiting: _Graph = {}
        for at, item in prefix:
            waiting.setdefault((at, self.items.next_symbol[item]), []).append((at, item))
        self.budget.spend(sum(map(len, waiting.values())))
        return waiting

    def _with_ancestors(self, waiting: _Graph, leaves: list[Placed]) -> set[Placed]:
        found, seen = list(leaves), set()
        for at, item in found:
            if (node := (at - self._dot[item], self._lhs[item])) not in seen:
                seen.add(node)
                found += waiting.get(node, ())
        return set(found)

    def _closed(self, placed: set[Placed], top: int) -> Prefix:
        kernel = tuple(item for at, item in placed if at == top and self.items.next_symbol[item] != COMPLETE)
        placed.update((top, item) for item in self.items.initial_items(self.items.predicted_by(kernel)))
        self.budget.spend(len(placed))
        return frozenset(placed)
