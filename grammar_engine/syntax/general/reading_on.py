"""Orders derivations as an LR parser that settles conflicts by shifting would: by the first action that differs."""

from typing import final

from mypy_extensions import i64

from grammar_engine.syntax.general.graph import BEST, END_LEVEL, FIRST, KEY, NEXT_WAY, NONE, REST, WAYS, Graph
from grammar_engine.syntax.general.program import GeneralProgram
from grammar_engine.syntax.stack import Stack


@final
class ActionOrder:
    """On its stacks, a part of the graph stands for its actions, and a negative number for a reduction."""

    def __init__(self, program: GeneralProgram, graph: Graph) -> None:
        self._program = program
        self._graph = graph
        self._one = Stack()
        self._other = Stack()

    def of_ways(self, way: i64, other: i64) -> i64:
        """Above 0 if the first is better. All that lies below them must have been chosen."""
        self._one.size = self._other.size = 0
        self._push_way(self._one, way)
        self._push_way(self._other, other)
        return self._lead()

    def of_pairs(self, under: i64, edge: i64, other_under: i64, other: i64) -> i64:
        """The same for two rows of two edges."""
        self._one.size = self._other.size = 0
        self._one.push(edge)
        self._one.push(under)
        self._other.push(other)
        self._other.push(other_under)
        return self._lead()

    def _lead(self) -> i64:
        one, other = self._one, self._other
        while one.size and other.size:
            if one.top() != other.top():
                if self._opens(one) or self._opens(other):
                    continue
                if lead := self._merit(one.top()) - self._merit(other.top()):
                    return lead
            one.pop()
            other.pop()
        return other.size - one.size

    def _opens(self, parts: Stack) -> bool:
        """Puts the parts of the top one in its place, unless it is a single action."""
        graph, part = self._graph, parts.top()
        if part < 0:
            return False
        way = graph.get(part + WAYS)
        if way == NONE and graph.get(part + KEY) < 0:
            return False
        parts.pop()
        if way != NONE:
            self._push_way(parts, way if graph.get(way + NEXT_WAY) == NONE else graph.get(part + BEST))
        return True

    def _push_way(self, parts: Stack, way: i64) -> None:
        graph = self._graph
        first, rest = graph.get(way + FIRST), graph.get(way + REST)
        parts.push(-self._program.productions[graph.get(first + KEY)] if rest == NONE else rest)
        parts.push(first)

    def _merit(self, action: i64) -> i64:
        """The longest token is best. To go on with a list that was turned to the left is the next best thing."""
        if action > 0:
            return (self._graph.get(action + END_LEVEL) + 1 << 32) + self._graph.get(action + KEY)
        return action + (1 << 24 if self._program.table.grammar.productions[-action].is_prefix else 0)
