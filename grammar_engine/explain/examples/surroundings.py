"""Builds a derivation outwards, from a point of decision to the start rule, so that a lookahead follows it."""

import heapq
from itertools import product
from typing import Final, final

from grammar_engine.explain.examples.state_graph import UNREACHABLE, StateGraph
from grammar_engine.tables.derivation import Derivation, Positions, Spelling, around

_MAX_STEPS: Final = 100_000
_NONE: Final = -1

Needs = tuple[int, ...]
"""For each tree that is being built: how much of the lookahead it has derived."""
Climber = tuple[int, int, Needs]
"""The rule at the top of some trees, how many of its symbols are on the stack, and their needs."""
_Place = tuple[int, int, Needs]


@final
class Surroundings:
    def __init__(self, graph: StateGraph, spelling: Spelling) -> None:
        self.graph = graph
        self.spelling = spelling
        self.items = graph.items

    def shortest_path(self, states: list[int], choices: list[list[Climber]]) -> tuple[list[int], list[Climber]] | None:
        """A stack that ends in one of the states and suits every climber of one choice (A*), and that choice."""
        graph = self.graph
        queue: list[tuple[int, int, int, int, tuple[Climber, ...]]] = []
        trails: list[tuple[int, int, int]] = []
        """For each queued entry: its choice, the entry that it came from, and the state that it left behind."""
        self.spelling.budget.spend(len(states) * len(choices))
        for state in states:
            for index, choice in enumerate(choices if graph.distance[state] != UNREACHABLE else []):
                heapq.heappush(queue, (graph.distance[state], len(trails), 0, state, self._unsatisfied(choice)))
                trails.append((index, _NONE, _NONE))
        seen: set[tuple[int, tuple[Climber, ...]]] = set()
        while queue and len(seen) < _MAX_STEPS:
            _, entry, cost, state, climbers = heapq.heappop(queue)
            index = trails[entry][0]
            if not climbers:
                path = graph.path_to(state)
                while entry != _NONE:
                    _, entry, left_behind = trails[entry]
                    if left_behind != _NONE:
                        path.append(left_behind)
                return path, choices[index]
            if (state, climbers) in seen:
                continue
            seen.add((state, climbers))
            trail = (index, entry, state if climbers[0][1] else _NONE)
            moves = self._moves(state, climbers)
            self.spelling.budget.spend(1 + len(moves))
            for more, target, moved in moves:
                heapq.heappush(queue, (cost + more + graph.distance[target], len(trails), cost + more, target, moved))
                trails.append(trail)
        return None

    def complete(self, path: list[int], climber: Climber, trees: list[Derivation]) -> list[Derivation]:
        """Wraps trees in the shortest context along a stack that `shortest_path` has found for them."""
        items = self.items
        for item, ways in self._chain(path, climber):
            trees = [around(items, item, tree) for tree in trees]
            for tree, positions in zip(trees, ways, strict=True):
                self.spelling.apply(tree.children[items.dot(item) + 1 :], positions)
        return trees

    def _unsatisfied(self, climbers: list[Climber]) -> tuple[Climber, ...]:
        """Those that have to climb come first."""
        waiting = [climber for climber in climbers if min(climber[2]) < self.spelling.end]
        return tuple(sorted(waiting, key=lambda climber: climber[1]))

    def _moves(self, state: int, climbers: tuple[Climber, ...]) -> list[tuple[int, int, tuple[Climber, ...]]]:
        graph, items = self.graph, self.items
        rule, depth, needs = climbers[0]
        if depth:
            moved = tuple([(rule, depth - 1, needs) for rule, depth, needs in climbers])
            return [(graph.cost(state), earlier, moved) for earlier in graph.predecessors[state]]
        return [
            (cost, state, self._unsatisfied([(items.lhs(item), items.dot(item), after), *climbers[1:]]))
            for item in graph.parents(state, rule)
            for cost, after, _ in self._ways(item, needs)
        ]

    def _ways(self, parent: int, needs: Needs) -> list[tuple[int, Needs, list[Positions]]]:
        """Through the rest of a parent item."""
        rest = self.items.rest(parent + 1)
        options = [list(self.spelling.across(rest, need).values()) for need in needs]
        return [
            (max([way[0] for way in ways]), tuple([way[1][-1] for way in ways]), [way[1] for way in ways])
            for ways in product(*options)
        ]

    def _chain(self, path: list[int], climber: Climber) -> list[tuple[int, list[Positions]]]:
        items = self.items
        top = items.lhs(0)
        start = (len(path) - 1 - climber[1], climber[0], climber[2])
        queue: list[tuple[int, int, _Place]] = [(0, 0, start)]
        links: list[tuple[int, int, list[Positions]]] = [(_NONE, 0, [])]
        """For each queued entry: the one that it came from, and by which item and ways."""
        seen: set[_Place] = set()
        while True:
            cost, entry, place = heapq.heappop(queue)
            index, rule, needs = place
            if rule == top and min(needs) == self.spelling.end:
                chain: list[tuple[int, list[Positions]]] = []
                while entry:
                    entry, item, ways = links[entry]
                    chain.append((item, ways))
                return chain[::-1]
            if place in seen:
                continue
            seen.add(place)
            parents = self.graph.parents(path[index], rule)
            self.spelling.budget.spend(1 + len(parents))
            for item in parents:
                for more, after, ways in self._ways(item, needs):
                    heapq.heappush(queue, (cost + more, len(links), (index - items.dot(item), items.lhs(item), after)))
                    links.append((entry, item, ways))
