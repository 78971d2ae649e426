"""Decides a *region*: from a choice that the table leaves open, to the first place where one stack is left.

It follows every reading in a graph, builds no nodes of the tree, and gives the actions of the reading that wins.
"""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.general.contexts import GeneralContexts
from grammar_engine.syntax.general.entries import Entries
from grammar_engine.syntax.general.forest import Forest
from grammar_engine.syntax.general.graph import STATE, Graph
from grammar_engine.syntax.general.offers import Offers
from grammar_engine.syntax.general.probe import GeneralProbe
from grammar_engine.syntax.general.program import GeneralProgram
from grammar_engine.syntax.general.shifts import Shifts
from grammar_engine.syntax.general.stacks import Reading, is_plain, reading_of, shortest_path, some_readings
from grammar_engine.syntax.lr.bottom_up import MAX_ENDS
from grammar_engine.syntax.recovery.search import (
    CONVINCING_TOKENS,
    MAX_COST,
    NO_REPAIR,
    RANKING_TOKENS,
    Attempt,
    RepairSearch,
)
from grammar_engine.syntax.stack import Stack

MAX_BRANCHINGS: Final = 10_000
"""At one token. It allows about 140 operands that can be grouped in every way."""
MAX_CELLS: Final = 150_000_000
"""Of four bytes each. Past either limit, only the shortest stack is kept."""
# The rest of such a region is read with these, as it would pass the limits again and again.
_LATER_BRANCHINGS: Final = 30
_LATER_CELLS: Final = 100_000
_CELLS_PER_STEP: Final = 64


@final
class Oracle:
    """When `go_on` has finished, the attributes describe the region."""

    def __init__(self, program: GeneralProgram, contexts: GeneralContexts, offers: Offers, probe: GeneralProbe) -> None:
        self._program = program
        self._contexts = contexts
        self._offers = offers
        self._probe = probe
        self._search = RepairSearch(contexts, probe)
        self.graph = Graph(program, contexts, True)
        self.forest = Forest(program, self.graph)
        self._merges: Callable[[int], bool] = self.forest.merges
        self._shifts = Shifts()
        self._inserted = Stack()
        self._mode: i64 = 0
        self._ends: i64 = 0
        self._is_fresh = False
        """Whether the offers have been read for the present level."""
        self.on_choice: Callable[[], None] | None = None
        """Called when the forest has been written as actions."""
        self.actions = Stack()
        self.end: i64 = 0
        self.seen_end: i64 = 0
        self.steps: i64 = 0
        """Of the latest `go_on`."""
        self.guessed_at: i64 = -1
        """Where it first passed a limit."""
        self.is_unsettled = False
        """Whether its choice might be another if it were made from the middle, as it is near an error or a limit."""

    def begin(self, entries: Entries, position: i64, mode: i64) -> None:
        """The offers must have been read at the position."""
        self._contexts.trim()
        self.actions.size, self.seen_end, self.guessed_at, self.is_unsettled = 0, position, -1, False
        self._mode, self._ends, self._is_fresh, self.forest.went_by_age = mode, 0, True, False
        self._grow_on(entries.stack.context(entries.stack.depth()), entries, position)

    def go_on(self, steps: i64) -> bool:
        """For about so many steps. True if the region is decided."""
        graph = self.graph
        self.steps = 0
        while self.steps < steps:
            size, tops = graph.size, graph.nodes.size
            self._read_level()
            self.steps += 1 + (graph.size - size) // _CELLS_PER_STEP
            if self._shifts.is_empty() or self._ends > MAX_ENDS:
                self._stop_at_error([int(graph.nodes.cells[index]) for index in range(tops)])
                return True
            is_first = self.guessed_at < 0
            is_over = graph.branchings > (MAX_BRANCHINGS if is_first else _LATER_BRANCHINGS)
            is_over = is_over or graph.size > (MAX_CELLS if is_first else _LATER_CELLS)
            self._enter_level(is_over)
            if self._is_decided():
                return True
            if is_over:
                self._guess()
        return False

    def insert(self, entries: Entries, terminals: list[int], position: i64, mode: i64) -> None:
        """The actions that lead up to the first of some inserted tokens, by the reading that the text then suits."""
        graph, context = self.graph, entries.stack.context(entries.stack.depth())
        self.actions.size = self._inserted.size = 0
        self._grow_on(context, entries, position)
        self._inserted.push(terminals[0])
        graph.reduce(self._inserted)
        graph.next_level()
        self.forest.offsets.push(position)
        for row in range(0, graph.shifts.size, 3):
            graph.shift(graph.shifts.cells[row], terminals[0], graph.shifts.cells[row + 2], 0)
        for terminal in terminals:
            mode = self._probe.mode_after_missing(mode, context, terminal)
        self.seen_end = position
        readings = some_readings(graph, self._contexts, self._tops())
        self._write(self._easiest_to_mend(readings, terminals[1:], position, mode, False).path)
        self.actions.size -= 2

    def _grow_on(self, context: i64, entries: Entries | None, position: i64) -> None:
        self.graph.clear(entries)
        self.graph.nodes.push(self.graph.node_for(context))
        self._shifts.clear()
        self.forest.offsets.size = 0
        self.forest.offsets.push(position)
        self.end = position

    def _read_level(self) -> None:
        graph, offers, program = self.graph, self._offers, self._program
        if not self._is_fresh:
            token_set = self._set_of(0)
            for index in range(1, graph.nodes.size):
                token_set = program.joined_sets(token_set, self._set_of(index))
            offers.read(self.end, token_set, self._mode)
        self._is_fresh = False
        self.seen_end = max(self.seen_end, offers.seen_end)
        graph.reduce(offers.terminals)
        shifts = graph.shifts.cells
        for row in range(0, graph.shifts.size, 3):
            index = shifts[row + 1]
            weight = offers.weight(index) if program.has_weights else 0
            self._shifts.add(
                shifts[row], offers.terminals.cells[index], shifts[row + 2], weight, offers.ends.cells[index]
            )

    def _set_of(self, index: i64) -> i64:
        return self._program.table.set_of_state[self.graph.get(self.graph.nodes.cells[index] + STATE)]

    def _enter_level(self, takes_farthest: bool) -> None:
        if takes_farthest:
            self._shifts.keep_farthest()
        self._ends += int(self._shifts.is_at_end())
        self.graph.next_level()
        self.end, self._mode = self._shifts.move_nearest(self.graph), self._offers.reader.mode_if_taken
        self.forest.offsets.push(self.end)

    def _is_decided(self) -> bool:
        graph = self.graph
        top = graph.nodes.cells[0]
        is_alone = graph.nodes.size == 1 and self._shifts.is_empty()
        for index in range(graph.nodes.size if self._ends else 0):
            if graph.get(graph.nodes.cells[index] + STATE) == self._program.table.final:
                top, is_alone = graph.nodes.cells[index], True
        if not is_alone or not is_plain(graph, top, self._merges):
            return False
        self._write(shortest_path(graph, top))
        self.is_unsettled = self.is_unsettled or self.forest.went_by_age
        return True

    def _guess(self) -> None:
        graph = self.graph
        top = min(self._tops(), key=lambda each: graph.depth(each))
        reading = reading_of(graph, self._contexts, top, shortest_path(graph, top))
        self._write(reading.path)
        self.guessed_at, self.is_unsettled = self.end if self.guessed_at < 0 else self.guessed_at, True
        self._grow_on(reading.context, None, self.end)

    def _stop_at_error(self, tops: list[int]) -> None:
        readings = some_readings(self.graph, self._contexts, tops)
        self._write(self._easiest_to_mend(readings, [], self.end, self._mode, True).path)
        self.is_unsettled = True

    def _write(self, path: list[int]) -> None:
        self.forest.write(path, self.actions)
        if self.on_choice is not None:
            self.on_choice()

    def _tops(self) -> list[int]:
        return [int(self.graph.nodes.cells[index]) for index in range(self.graph.nodes.size)]

    def _easiest_to_mend(
        self, readings: list[Reading], inserted: list[int], position: i64, mode: i64, needs_repair: bool
    ) -> Reading:
        best, probe = readings[0], self._probe
        if len(readings) > 1:
            probe.seen_end, reads = position, probe.reads
            ranks: list[tuple[int, int]] = []
            for each in readings:
                ranks.append(self._trouble(each.context, inserted, position, mode))
                if ranks[-1] <= (int(needs_repair), -RANKING_TOKENS):
                    break
            best = readings[ranks.index(min(ranks))]
            self.seen_end = max(self.seen_end, probe.seen_end)
            self.steps += probe.reads - reads
        return best

    def _trouble(self, context: i64, inserted: list[int], position: i64, mode: i64) -> tuple[int, int]:
        """How many repairs a reading needs, and minus how far it then gets."""
        search = self._search
        for terminal in inserted:
            context = self._contexts.advance(context, terminal)
            if context == REJECTED:
                return 1 << 40, 0
        count = search.trial(context, position, mode, RANKING_TOKENS)
        if count >= CONVINCING_TOKENS:
            return 0, -count
        stop = search.stop
        start = Attempt(NO_REPAIR, stop.context, stop.position, stop.mode, False)
        mended = None if self._probe.terminal == END else search.cheapest(start)
        if mended is not None:
            return search.cost, -count - search.trial(mended.context, mended.position, mended.mode, RANKING_TOKENS)
        return MAX_COST + len(self._contexts.steps_to_the_end(start.context)), -count
