"""Chooses one of the derivations that a graph holds, and writes it as the actions of an LR parser.

The heaviest wins, by the sum of priorities. Then the production of the lowest rank, and then the longest first child;
or, for a grammar that reads on, the one that shifts where the other reduces.
A rule derives itself over the same stretch only if it has no other way. The choice for a stretch depends on nothing
outside it, so a parser that starts in the middle of the chosen actions chooses the rest of them again.
"""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.syntax.general.graph import (
    BEST,
    EDGES,
    END_LEVEL,
    FIRST,
    KEY,
    LEVEL,
    NEXT_EDGE,
    NEXT_WAY,
    NONE,
    OLD_ENTRY,
    REST,
    STATE,
    TARGET,
    WAYS,
    WEIGHT,
    Graph,
)
from grammar_engine.syntax.general.program import GeneralProgram
from grammar_engine.syntax.general.reading_on import ActionOrder
from grammar_engine.syntax.stack import Stack

# An action is a pair: a terminal and its end, or else one of these after a production or a symbol.
REDUCE: Final = -1
VANISH: Final = -2

_UNDER_WAY: Final = -1
# A few rules can derive the empty string through a tree of exponential size.
_MAX_EMPTY_EDGES: Final = 10_000


@final
class Forest:
    def __init__(self, program: GeneralProgram, graph: Graph) -> None:
        self._program = program
        self._graph = graph
        self._order = ActionOrder(program, graph)
        self._pending = Stack()
        self._unsettled = Stack()
        self.offsets = Stack()
        """Of each level."""
        self.went_by_age = False
        """Whether a choice between cycles went by the order of work, which another start could change."""
        self.rivals: list[tuple[list[int], list[int]]] | None = None
        """If they are wanted: each choice that was made, as the parts that won and the parts that came second."""

    def write(self, path: list[int], actions: Stack) -> None:
        graph, pending = self._graph, self._pending
        for each in path:
            pending.push(each)
        empty_edges: i64 = 0
        while pending.size:
            part = pending.pop()
            if part < 0:
                actions.push(-part)
                actions.push(REDUCE)
                continue
            key = graph.get(part + KEY)
            if graph.get(part + WAYS) == NONE:
                if OLD_ENTRY < key < 0:
                    actions.push(~key)
                    actions.push(self.offsets.cells[graph.get(part + END_LEVEL)])
                    empty_edges = 0
            elif key < 0 and empty_edges > _MAX_EMPTY_EDGES and self._is_empty(part):
                actions.push(~key)
                actions.push(VANISH)
            else:
                way = self.best(part)
                if self.rivals is not None:
                    self._note_rival(part, way)
                empty_edges += int(key < 0 and self._is_empty(part))
                pending.push(graph.get(way + REST) if key >= 0 else -self._production(graph.get(way + FIRST)))
                pending.push(graph.get(way + FIRST))

    def merges(self, node: int) -> bool:
        """If a node's stacks differ only in where one entry ends, they have one future: keeps the best of them."""
        graph = self._graph
        best = edge = graph.get(node + EDGES)
        model = graph.get(edge + TARGET)
        while edge != NONE:
            middle = graph.get(edge + TARGET)
            if graph.get(middle + STATE) != graph.get(model + STATE) or graph.get(graph.edges(middle) + NEXT_EDGE):
                return False
            if graph.get(graph.edges(middle) + TARGET) != graph.get(graph.edges(model) + TARGET):
                return False
            edge = graph.get(edge + NEXT_EDGE)
        second: i64 = NONE
        edge = graph.get(best + NEXT_EDGE)
        while edge != NONE:
            best, second = (edge, best) if self._is_better_pair(edge, best) else (best, edge)
            edge = graph.get(edge + NEXT_EDGE)
        if self.rivals is not None:
            self.rivals.append(([int(self._under(best)), int(best)], [int(self._under(second)), int(second)]))
        graph.set(node + EDGES, best)
        graph.set(best + NEXT_EDGE, NONE)
        return True

    def best(self, part: i64) -> i64:
        graph = self._graph
        way = graph.get(part + WAYS)
        if graph.get(way + NEXT_WAY) == NONE:
            return way
        if graph.get(part + BEST) == NONE:
            if self._program.has_weights:
                self._weigh(part)
            else:
                graph.set(part + BEST, self._choice(part))
        return graph.get(part + BEST)

    def edges_of(self, item: i64) -> list[int]:
        """In its best derivation."""
        graph = self._graph
        edges: list[int] = []
        while graph.get(item + WAYS) != NONE:
            way = self.best(item)
            edges.append(graph.get(way + FIRST))
            item = graph.get(way + REST)
        return edges

    def _note_rival(self, part: i64, way: i64) -> None:
        graph = self._graph
        other = graph.get(part + WAYS)
        other = graph.get(other + NEXT_WAY) if other == way else other
        if other != NONE and self.rivals is not None:
            one, another = [[int(graph.get(each + FIRST)), int(graph.get(each + REST))] for each in (way, other)]
            self.rivals.append((one, another))

    def _under(self, edge: i64) -> i64:
        return self._graph.edges(self._graph.get(edge + TARGET))

    def _is_better_pair(self, edge: i64, other: i64) -> bool:
        graph = self._graph
        lead: i64 = 0
        if self._program.has_weights:
            lead = self._weigh(edge) + self._weigh(self._under(edge))
            lead -= self._weigh(other) + self._weigh(self._under(other))
        if self._program.prefers_shifts:
            lead = lead or self._order.of_pairs(self._under(edge), edge, self._under(other), other)
        lead = lead or graph.get(self._under(edge) + END_LEVEL) - graph.get(self._under(other) + END_LEVEL)
        return lead >= 0

    def _weigh(self, root: i64) -> i64:
        """Chooses for all the parts below one, and gives its weight."""
        graph, unsettled = self._graph, self._unsettled
        unsettled.push(root)
        while unsettled.size:
            part = unsettled.pop()
            if part < 0:
                way = self._choice(-part)
                graph.set(-part + BEST, way)
                graph.set(-part + WEIGHT, self._weight_by(way))
            elif part != NONE and graph.get(part + BEST) == NONE and graph.get(part + WAYS) != NONE:
                graph.set(part + BEST, _UNDER_WAY)
                unsettled.push(-part)
                way, only = graph.get(part + WAYS), self._oldest_if_all_loop(part)
                while way != NONE:
                    if way == only or (only == NONE and not self._loops(way)):
                        unsettled.push(graph.get(way + FIRST))
                        unsettled.push(graph.get(way + REST))
                    way = graph.get(way + NEXT_WAY)
        return graph.get(root + WEIGHT)

    def _weight_by(self, way: i64) -> i64:
        graph = self._graph
        first, rest = graph.get(way + FIRST), graph.get(way + REST)
        own = self._program.weights[self._production(first)] if rest == NONE else graph.get(rest + WEIGHT)
        return graph.get(first + WEIGHT) + own

    def _choice(self, part: i64) -> i64:
        graph = self._graph
        best, way = self._oldest_if_all_loop(part), graph.get(part + WAYS)
        if best != NONE:
            self.went_by_age = self.went_by_age or best != way
            return best
        while way != NONE:
            if not self._loops(way) and (best == NONE or self._lead(way, best) >= 0):
                best = way
            way = graph.get(way + NEXT_WAY)
        return best

    def _lead(self, way: i64, other: i64) -> i64:
        """Above 0 if a way is better than another."""
        graph, ranks = self._graph, self._program.ranks
        first, others = graph.get(way + FIRST), graph.get(other + FIRST)
        lead = self._weight_by(way) - self._weight_by(other)
        if self._program.prefers_shifts:
            return lead or self._order.of_ways(way, other)
        if graph.get(way + REST) != NONE:
            return lead or graph.get(first + END_LEVEL) - graph.get(others + END_LEVEL)
        lead = lead or ranks[self._production(others)] - ranks[self._production(first)]
        if lead:
            return lead
        ends, other_ends = [[graph.get(edge + END_LEVEL) for edge in self.edges_of(each)] for each in (first, others)]
        if ends == other_ends:
            return self._production(others) - self._production(first)
        return 1 if ends > other_ends else -1

    def _oldest_if_all_loop(self, part: i64) -> i64:
        """The oldest way is made of older parts, so it cannot lead back."""
        way = self._graph.get(part + WAYS)
        while way != NONE and self._loops(way):
            if self._graph.get(way + NEXT_WAY) == NONE:
                return way
            way = self._graph.get(way + NEXT_WAY)
        return NONE

    def _loops(self, way: i64) -> bool:
        """Whether it leaves its whole stretch to a rule that can lead back to its own."""
        graph, program = self._graph, self._program
        first, rest = graph.get(way + FIRST), graph.get(way + REST)
        if rest == NONE:
            is_cyclic = program.cycles[program.table.lhs[self._production(first)]] >= 0
            return is_cyclic and self._oldest_if_all_loop(first) != NONE
        cycle = program.cycles[program.table.lhs[self._production(rest)]]
        if cycle < 0:
            return False
        if self._is_empty(rest) and program.cycles[program.table.items.next_symbol[graph.get(rest + KEY) - 1]] == cycle:
            return True
        return self._is_empty(first) and self._oldest_if_all_loop(rest) != NONE

    def _is_empty(self, part: i64) -> bool:
        return self._graph.get(part + END_LEVEL) == self._graph.get(self._graph.get(part + TARGET) + LEVEL)

    def _production(self, item: i64) -> i64:
        return self._program.productions[self._graph.get(item + KEY)]
