"""Contexts that may be several stacks, so that recovery and completion see every reading of a text."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.general.graph import STATE, Graph
from grammar_engine.syntax.general.program import GeneralProgram
from grammar_engine.syntax.general.stacks import is_plain, reading_of, shortest_path, some_readings
from grammar_engine.syntax.lr.contexts import LRContexts
from grammar_engine.syntax.stack import Stack

_FIRST_SET: Final = 1 << 29
_MAX_CELLS: Final = 4_000_000
_MAX_BRANCHINGS: Final = 1000
"""For one token. Past this, only the shortest stack is kept, as a repair may be followed for thousands of tokens."""


@final
class GeneralContexts(LRContexts):
    """Single stacks are numbered as in any parser, and last. Sets have higher numbers, and are scratch."""

    def __init__(self, program: GeneralProgram) -> None:
        super().__init__(program.table)
        self._general = program
        self._graph = Graph(program, self, False)
        self._sets: list[list[int]] = []
        """The top nodes of each."""
        self._terminal = Stack()
        self._terminal.push(0)

    def forget(self) -> None:
        super().forget()
        self._graph.clear()
        self._sets.clear()

    def trim(self) -> None:
        if self._graph.size > _MAX_CELLS:
            self.forget_answers()
            self._graph.clear()
            self._sets.clear()

    def union(self, one: i64, other: i64) -> i64:
        if one in (REJECTED, other) or other == REJECTED:
            return max(one, other)
        return self._set_of(self._nodes_of(one) + self._nodes_of(other))

    def token_set(self, context: i64) -> i64:
        of_state = self._general.table.set_of_state
        if context < _FIRST_SET:
            return of_state[self.tops[context]]
        states = self.top_states(context)
        joined = of_state[states[0]]
        for state in states:
            joined = self._general.joined_sets(joined, of_state[state])
        return joined

    def top_states(self, context: i64) -> list[int]:
        if context < _FIRST_SET:
            return [self.tops[context]]
        return [self._graph.get(node + STATE) for node in self._sets[context - _FIRST_SET]]

    def stacks_of(self, context: i64) -> list[int]:
        if context < _FIRST_SET:
            return [context]
        return [each.context for each in some_readings(self._graph, self, self._sets[context - _FIRST_SET])]

    def step(self, context: i64, terminal: i64) -> i64:
        return super().step(context, terminal) if context < _FIRST_SET else self.fork(context, terminal)

    def fork(self, context: i64, terminal: i64) -> i64:
        graph = self._graph
        graph.next_level()
        for node in self._nodes_of(context):
            graph.nodes.push(node)
        self._terminal.cells[0] = terminal
        graph.reduce(self._terminal)
        graph.next_level()
        for row in range(0, graph.shifts.size, 3):
            graph.shift(graph.shifts.cells[row], terminal, graph.shifts.cells[row + 2], 0)
        tops = [int(graph.nodes.cells[index]) for index in range(graph.nodes.size)]
        if not tops:
            return REJECTED
        finals = [top for top in tops if graph.get(top + STATE) == self._general.table.final]
        if finals or graph.branchings > _MAX_BRANCHINGS or (len(tops) == 1 and is_plain(graph, tops[0])):
            top = min(finals or tops, key=lambda each: graph.depth(each))
            return reading_of(graph, self, top, shortest_path(graph, top)).context
        return self._set_of(tops)

    def _nodes_of(self, context: i64) -> list[int]:
        return [self._graph.node_for(context)] if context < _FIRST_SET else self._sets[context - _FIRST_SET]

    def _set_of(self, nodes: list[int]) -> i64:
        self._sets.append(nodes)
        return _FIRST_SET + len(self._sets) - 1
