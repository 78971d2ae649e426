"""Finds the stretches of a text that have two trees, by watching the choices of a fresh parse."""

from collections.abc import Iterator
from typing import Final, final

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.general.graph import END_LEVEL, KEY, LEVEL, NONE, OLD_ENTRY, STATE, TARGET
from grammar_engine.syntax.general.parser import GeneralParser
from grammar_engine.syntax.problems import Ambiguity, Grouping

_STEPS: Final = 500
_MAX_BLANKS: Final = 400

_Child = tuple[int, int, int]


def ambiguity_steps(parser: GeneralParser) -> Iterator[Ambiguity | None]:
    """In order, and only the outermost. The parser must stand at the start of its text."""
    watcher = _Watcher(parser)
    while not parser.go_on(_STEPS):
        yield None
    covered = -1
    for each in sorted(watcher.found, key=lambda each: (each.start, -each.end)):
        if each.end > covered:
            covered = each.end
            yield each


@final
class _Watcher:
    def __init__(self, parser: GeneralParser) -> None:
        self._parser = parser
        self._program = parser.program
        self._forest = parser.oracle.forest
        self._graph = parser.oracle.graph
        self._starts: dict[int, int] = {}
        """Of the entries under the present region, by their levels."""
        self.found: list[Ambiguity] = []
        self._forest.rivals = []
        parser.oracle.on_choice = self._note

    def _note(self) -> None:
        rivals, self._forest.rivals = self._forest.rivals or [], []
        if rivals and self._parser.oracle.guessed_at < 0:
            self._starts = self._offsets_below()
            for winner, loser in rivals:
                self._add(self._grouping(winner), self._grouping(loser))

    def _add(self, winner: Grouping, loser: Grouping) -> None:
        """Readings that differ only in the white space before the end of the text are one."""
        if self._follow_one_list(winner, loser):
            winner, loser = [Grouping(each.production, each.children[1:]) for each in (winner, loser)]
        if not any([child[0] == END for child in winner.children]):
            ends = [offset for child in (*winner.children, *loser.children) for offset in child[1:]]
            start, end = (min(ends), max(ends)) if ends else (self._parser.position, self._parser.position)
            self.found.append(Ambiguity(start, end, self._program.grammar.rule_of(winner.production), (winner, loser)))

    def _follow_one_list(self, winner: Grouping, loser: Grouping) -> bool:
        """Its earlier items are no part of the choice, and may have choices of their own."""
        is_shared = len(winner.children) > 1 and len(loser.children) > 1 and winner.children[0] == loser.children[0]
        return is_shared and self._program.grammar.is_helper(winner.children[0][0])

    def _grouping(self, parts: list[int]) -> Grouping:
        """Of a whole production, of an edge and the rest of one, or of two neighbouring edges."""
        graph, items = self._graph, self._program.items
        edges: list[int] = []
        item = -1
        for part in parts:
            if part != NONE and graph.get(part + KEY) >= 0:
                item = graph.get(part + KEY)
                edges += self._forest.edges_of(part)
            elif part != NONE:
                edges.append(part)
        if item < 0:
            item = self._program.kernels[graph.get(graph.get(edges[-1] + TARGET) + STATE)][0]
        return Grouping(items.production[item], tuple([self._child(edge) for edge in edges]))

    def _child(self, edge: int) -> _Child:
        graph, text = self._graph, self._parser.text
        key, under = graph.get(edge + KEY), graph.get(edge + TARGET)
        symbol = self._program.symbol_of(graph.state_above(edge)) if key == OLD_ENTRY else ~key
        start, end = self._offset(graph.get(under + LEVEL)), self._offset(graph.get(edge + END_LEVEL))
        head = text.slice(start, min(end, start + _MAX_BLANKS))
        return int(symbol), start + (len(head) - len(head.lstrip()) if head.strip() else 0), end

    def _offset(self, level: int) -> int:
        return self._forest.offsets.cells[level] if level >= 0 else self._starts[level]

    def _offsets_below(self) -> dict[int, int]:
        entries, offset = self._parser.entries, int(self._parser.position)
        starts: dict[int, int] = {}
        for count in range(self._graph.entries_read):
            depth = entries.stack.depth() - 1 - count
            if not entries.is_empty(depth):
                offset -= entries.width(depth)
                starts[-1 - len(starts)] = offset
        return starts
