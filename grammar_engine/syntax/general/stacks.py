"""Single stacks in a graph. A *path* is the edges of one, from a node down to the context that the graph grew on."""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from grammar_engine.syntax.contexts import Contexts
from grammar_engine.syntax.general.graph import CONTEXT, EDGES, LEVEL, NEXT_EDGE, NONE, PLAINNESS, STATE, TARGET, Graph

_PLAIN: Final = 1
_BRANCHED: Final = 2
_MAX_PATHS: Final = 8
_MAX_DETOURS: Final = 32


@final
class Reading:
    """One stack."""

    def __init__(self, path: list[int], context: i64) -> None:
        self.path = path
        self.context = context


def is_plain(graph: Graph, top: i64, merges: Callable[[int], bool] | None = None) -> bool:
    """Whether only one stack ends in a node. Where several meet, a function may leave only one edge, and say so."""
    node = top
    while not graph.get(node + PLAINNESS) and graph.get(node + CONTEXT) == NONE:
        if graph.get(graph.get(node + EDGES) + NEXT_EDGE) != NONE and (merges is None or not merges(node)):
            graph.set(node + PLAINNESS, _BRANCHED)
        else:
            node = graph.get(graph.get(node + EDGES) + TARGET)
    answer = graph.get(node + PLAINNESS) or _PLAIN
    while top != node:
        graph.set(top + PLAINNESS, answer)
        top = graph.get(graph.get(top + EDGES) + TARGET)
    return answer == _PLAIN


def shortest_path(graph: Graph, node: i64) -> list[int]:
    """Of two equally deep stacks, the one whose earlier entries have more of the text."""
    path: list[int] = []
    while graph.get(node + CONTEXT) == NONE:
        best = edge = graph.get(node + EDGES)
        while edge != NONE:
            one, other = graph.get(edge + TARGET), graph.get(best + TARGET)
            difference = graph.depth(one) - graph.depth(other)
            if not difference and graph.keeps_ways:  # The levels of a scratch graph go by what was asked first.
                difference = graph.get(other + LEVEL) - graph.get(one + LEVEL)
            best, edge = edge if difference <= 0 else best, graph.get(edge + NEXT_EDGE)
        path.append(best)
        node = graph.get(best + TARGET)
    return path


def reading_of(graph: Graph, contexts: Contexts, top: i64, path: list[int]) -> Reading:
    nodes = [int(top), *[int(graph.get(edge + TARGET)) for edge in path]]
    context = graph.get(nodes.pop() + CONTEXT)
    for node in reversed(nodes):
        context = contexts.push(context, graph.get(node + STATE))
    return Reading(path, context)


def some_readings(graph: Graph, contexts: Contexts, tops: list[int]) -> list[Reading]:
    """A few that differ in their states: each node's shortest, then those that part from one of these near the top."""
    shortest = [(top, shortest_path(graph, top)) for top in tops[:_MAX_PATHS]]
    detours = [
        (place, top, path, other)
        for top, path in shortest
        for place in range(min(len(path), _MAX_DETOURS))
        for other in _edges_of(graph, graph.get(path[place - 1] + TARGET) if place else top)
        if other != path[place]
    ]
    found: dict[int, Reading] = {}
    for top, path in shortest:
        reading = reading_of(graph, contexts, top, path)
        found.setdefault(reading.context, reading)
    for place, top, path, other in sorted(detours, key=lambda each: each[0])[:_MAX_DETOURS]:
        if len(found) < _MAX_PATHS:
            below = shortest_path(graph, graph.get(other + TARGET))
            reading = reading_of(graph, contexts, top, [*path[:place], other, *below])
            found.setdefault(reading.context, reading)
    return list(found.values())


def _edges_of(graph: Graph, node: i64) -> list[int]:
    edges: list[int] = []
    edge = graph.get(node + EDGES)
    while edge != NONE:
        edges.append(edge)
        edge = graph.get(edge + NEXT_EDGE)
    return edges[::-1]
