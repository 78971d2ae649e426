"""Reads ahead for repairs where several tokens may be read at one place."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.dfa import EVERY_TERMINAL
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.general.contexts import GeneralContexts
from grammar_engine.syntax.general.offers import Offers
from grammar_engine.syntax.general.program import GeneralProgram
from grammar_engine.syntax.recovery.probe import Probe

_MAX_OFFERS_TAKEN: Final = 500


@final
class GeneralProbe(Probe):
    """Its token is the first offer that the context accepts, or else what the ordinary scanner reads."""

    def __init__(self, program: GeneralProgram, contexts: GeneralContexts, offers: Offers) -> None:
        super().__init__(contexts)
        self._program = program
        self._contexts = contexts
        self._offers = offers
        self._accepted: list[tuple[int, int]] = []
        """The end of each offer that the latest `read` found acceptable, and the context after it."""

    def read(self, context: i64, position: i64, mode: i64) -> None:
        offers, token_set = self._offers, self._contexts.token_set(context)
        first = self._read_offers(context, position, mode)
        if first < 0:
            offers.select_rejected(position, token_set, mode)
        else:
            offers.select(first)
        self._describe()

    def take(self, context: i64) -> i64:
        """Where tokens end at different places, it reads on until all readings that are left are at one."""
        if len(self._accepted) == 1 or self.terminal == END:
            return self._contexts.advance(context, self.terminal)
        waiting: dict[int, int] = {}
        context = REJECTED
        taken = 0
        while True:
            taken += len(self._accepted)
            self._add_accepted(waiting, 1 << 40)
            if not waiting:
                return context
            is_last = len(waiting) == 1 or taken > _MAX_OFFERS_TAKEN
            self.end = max(waiting) if is_last else min(waiting)
            context = waiting.pop(self.end)
            if is_last:
                return context
            first = self._read_offers(context, self.end, self.mode_if_taken)
            if first >= 0 and self._offers.terminals.cells[first] == END:
                return context

    def readings_between(self, context: i64, start: i64, end: i64) -> i64:
        """The context of every way to read the text between two offsets as tokens; REJECTED if there is none."""
        waiting = {int(start): int(context)}
        found: i64 = REJECTED
        while waiting:
            position = min(waiting)
            context = waiting.pop(position)
            if position < end:
                self._read_offers(context, position, 0)
                self._add_accepted(waiting, end)
            if position == end or self._offers.skips_to(end):
                found = self._contexts.union(found, context)
        return found

    def terminals_for(self, start: i64, end: i64) -> tuple[int, ...]:
        offers = self._offers
        offers.read(start, self._program.table.token_sets.number_of(EVERY_TERMINAL), 0)
        return tuple(
            [int(offers.terminals.cells[each]) for each in range(offers.ends.size) if offers.ends.cells[each] == end]
        )

    def read_among(self, acceptable: int, position: i64, mode: i64) -> None:
        self.reads += 1
        self._offers.reader.read(position, self._program.table.token_sets.number_of(acceptable), mode)
        self._describe()

    def depends_on_context(self) -> bool:
        return self._program.table.set_count > 1

    def mode_after_missing(self, mode: i64, context: i64, terminal: i64) -> i64:
        if self._program.dfa.lexicon.layout is None:
            return mode
        symbol = terminal if terminal >= END else self._contexts.supplied_symbols(context)[-1]
        return self._offers.reader.modes.after_missing(mode, symbol)

    def forget_text(self) -> None:
        self._offers.forget_text()

    def _read_offers(self, context: i64, position: i64, mode: i64) -> i64:
        """Gives the first that is accepted, the end of the text before all others; -1 if none is."""
        offers, contexts = self._offers, self._contexts
        self.reads += 1
        offers.read(position, contexts.token_set(context), mode)
        self.seen_end = max(self.seen_end, offers.seen_end)
        self._accepted.clear()
        first: i64 = -1
        for index in range(offers.terminals.size):
            terminal = offers.terminals.cells[index]
            after = contexts.advance(context, terminal)
            if after != REJECTED:
                first = index if first < 0 or terminal == END else first
                if terminal != END:
                    self._accepted.append((offers.ends.cells[index], after))
        return first

    def _add_accepted(self, waiting: dict[int, int], limit: i64) -> None:
        for end, after in self._accepted:
            if end <= limit:
                waiting[end] = self._contexts.union(waiting.get(end, REJECTED), after)

    def _describe(self) -> None:
        reader, scanner = self._offers.reader, self._offers.scanner
        self.terminal, self.end, self.seen_end = scanner.terminal, scanner.end, max(self.seen_end, scanner.seen_end)
        self.mode_if_taken, self.mode_if_skipped = reader.mode_if_taken, reader.mode_if_skipped
