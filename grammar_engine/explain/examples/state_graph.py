"""An LR automaton as the searches for examples walk it: backwards, from a conflict to the start."""

import heapq
from typing import Final, final

from grammar_engine.grammar.graphs import members_of
from grammar_engine.tables.budget import COPIES_PER_STEP, TURNS_PER_STEP, Budget, unlimited
from grammar_engine.tables.derivation import Shortest
from grammar_engine.tables.lr.lr0 import Automaton

UNREACHABLE: Final = -1


@final
class StateGraph:
    def __init__(
        self, automaton: Automaton, successors: list[list[int]], shortest: Shortest, budget: Budget | None = None
    ) -> None:
        """`successors` may leave out the transitions that precedence removed."""
        self.budget = budget or unlimited()
        self.automaton = automaton
        self.items = items = automaton.items
        self.shortest = shortest
        self.symbol = [items.next_symbol[kernel[0] - 1] for kernel in automaton.kernels]
        """The one that leads into each state but the start."""
        self.distance = [UNREACHABLE] * len(successors)
        self.predecessors: list[list[int]] = [[] for _ in successors]
        self._previous = [0] * len(successors)
        self._parents: dict[int, dict[int, list[int]]] = {}
        self._before: dict[int, int] = {}
        self._nearest: dict[int, int] = {}
        self._kernels: dict[int, dict[int, int]] = {}
        is_queued = [False] * len(successors)
        queue = [(0, 0)]
        while queue:
            distance, state = heapq.heappop(queue)
            self.distance[state] = distance
            for target in successors[state]:
                self.predecessors[target].append(state)
                # All ways into a state cost the same, so the first one is the best.
                if not is_queued[target]:
                    is_queued[target], self._previous[target] = True, state
                    heapq.heappush(queue, (distance + self.cost(target), target))

    def cost(self, state: int) -> int:
        symbol = self.symbol[state]
        return self.shortest.length[symbol] + 2 * self.items.grammar.is_error(symbol)

    def path_to(self, state: int) -> list[int]:
        path = [state]
        while path[-1]:
            path.append(self._previous[path[-1]])
        return path[::-1]

    def parents(self, state: int, symbol: int) -> list[int]:
        """The items of a state whose dot is before a symbol."""
        core = self.automaton.cores[state]
        if core not in self._parents:
            by_symbol = self._parents[core] = {}
            closure = self.items.closure(self.automaton.kernels[state])
            self.budget.spend(len(closure) // TURNS_PER_STEP)
            for item in closure:
                by_symbol.setdefault(self.items.next_symbol[item], []).append(item)
        return self._parents[core].get(symbol, [])

    def before(self, states: int) -> int:
        """The predecessors of a set of states."""
        if states not in self._before:
            found = {earlier for state in self._members(states) for earlier in self.predecessors[state]}
            self.budget.spend(len(found) // TURNS_PER_STEP)
            self._before[states] = sum([1 << state for state in found])
        return self._before[states]

    def nearest(self, states: int) -> int:
        """The length of the shortest input that reaches any of a set of states."""
        if states not in self._nearest:
            self._nearest[states] = min([self.distance[state] for state in self._members(states)])
        return self._nearest[states]

    def kernel_items(self, states: int) -> dict[int, int]:
        """Each kernel item of a set of states, with the subset that has it."""
        if states not in self._kernels:
            holders = self._kernels[states] = {}
            for state in self._members(states):
                self.budget.spend(len(self.automaton.kernels[state]) // TURNS_PER_STEP)
                for item in self.automaton.kernels[state]:
                    holders[item] = holders.get(item, 0) | 1 << state
        return self._kernels[states]

    def _members(self, states: int) -> list[int]:
        """Also charges for the room that the set takes as a key."""
        members = members_of(states)
        self.budget.spend(len(members) // TURNS_PER_STEP + states.bit_length() // (8 * COPIES_PER_STEP))
        return members
