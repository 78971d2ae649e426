"""The least-cost repair where a token does not fit (after Diekmann and Tratt's CPCT+, 2020).

They stop by the clock; we count attempts, so that the answer depends only on the context and the text ahead.
"""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.contexts import REJECTED, Contexts
from grammar_engine.syntax.recovery.probe import Probe

# A repair is one of these, or a terminal to insert.
SKIP: Final = -1
SUPPLY: Final = -2
"""Mark the next required symbol as missing."""
RESTART: Final = -3
"""End a sentence that is whole, and begin another."""
NO_REPAIR: Final = -4

CONVINCING_TOKENS: Final = 3
"""A repair is believed once so many tokens are accepted after it."""
RANKING_TOKENS: Final = 50
MAX_COST: Final = 4
_MAX_ATTEMPTS: Final = 250


@final
class Attempt:
    """Where some repairs lead, and the first of them."""

    def __init__(self, first: i64, context: i64, position: i64, mode: i64, has_skipped: bool) -> None:
        self.first = first
        self.context = context
        self.position = position
        self.mode = mode
        self.has_skipped = has_skipped
        """Inserting after skipping would only repeat the other order."""
        self.is_swap = False
        """Whether its skip must be applied with its insertion, as neither alone leaves an error to search again at."""

    def repairs(self) -> list[int]:
        return [self.first, SKIP] if self.is_swap else [self.first]


@final
class RepairSearch:
    def __init__(self, contexts: Contexts, probe: Probe) -> None:
        self._contexts = contexts
        self._probe = probe
        self.stop = Attempt(NO_REPAIR, REJECTED, 0, 0, False)
        """Where the latest trial ended: before the token that it rejected, if there was one. It is overwritten."""
        self.cost: i64 = 0
        """The number of repairs in the latest answer of `cheapest`."""

    def cheapest(self, start: Attempt) -> Attempt | None:
        """Of the shortest sequences of repairs after which a few tokens fit, the first that gets farthest."""
        level = self._one_more(start)
        best = self._farthest(level + [self.replacing(start, attempt) for attempt in level if not attempt.has_skipped])
        seen: set[int] = set()
        self.cost = 1
        while best is None and self.cost < MAX_COST:
            self.cost += 1
            level = self._next_level(level, seen, start.position)
            best = self._farthest(level)
        return best

    def trial(self, context: i64, position: i64, mode: i64, limit: i64) -> i64:
        """How many tokens are accepted. Reaching the end of the text counts as the limit."""
        probe, stop = self._probe, self.stop
        count: i64 = 0
        while count < limit:
            probe.read(context, position, mode)
            after = probe.take(context)
            if after == REJECTED:
                break
            count = limit if probe.terminal == END else count + 1
            context, position, mode = after, probe.end, probe.mode_if_taken
        stop.context, stop.position, stop.mode = context, position, mode
        return count

    def passes(self, attempt: Attempt, place: Attempt) -> bool:
        """Whether reading on from an attempt leads to just that context at that place."""
        probe, context, position, mode = self._probe, attempt.context, attempt.position, attempt.mode
        while position < place.position and context != REJECTED:
            probe.read(context, position, mode)
            context = REJECTED if probe.terminal == END else probe.take(context)
            position, mode = probe.end, probe.mode_if_taken
        return context == place.context and position == place.position and mode == place.mode

    def skipping(self, attempt: Attempt) -> Attempt:
        probe = self._probe
        probe.read(attempt.context, attempt.position, attempt.mode)
        first = SKIP if attempt.first == NO_REPAIR else attempt.first
        return Attempt(first, attempt.context, probe.end, probe.mode_if_skipped, True)

    def supplying(self, attempt: Attempt) -> Attempt | None:
        """None if nothing is required."""
        supplied = self._contexts.supply(attempt.context)
        return None if supplied == REJECTED else self.with_missing(attempt, SUPPLY, supplied)

    def with_missing(self, attempt: Attempt, repair: i64, context: i64) -> Attempt:
        first = repair if attempt.first == NO_REPAIR else attempt.first
        mode = self._probe.mode_after_missing(attempt.mode, attempt.context, repair)
        return Attempt(first, context, attempt.position, mode, False)

    def replacing(self, start: Attempt, insertion: Attempt) -> Attempt:
        """It counts as one repair, and starts with the half after which there is still an error."""
        attempt, probe = self.skipping(insertion), self._probe
        if self._contexts.advance(insertion.context, probe.terminal) != REJECTED:
            probe.read(start.context, attempt.position, attempt.mode)
            is_lost = self._contexts.advance(start.context, probe.terminal) != REJECTED
            attempt.is_swap = is_lost and insertion.mode == start.mode
            attempt.first = attempt.first if attempt.is_swap else SKIP
        return attempt

    def _farthest(self, attempts: list[Attempt]) -> Attempt | None:
        """Of those after which a few tokens are accepted, or all that are left, the first that gets farthest."""
        best: Attempt | None = None
        best_count: i64 = 0
        for attempt in attempts:
            count = self.trial(attempt.context, attempt.position, attempt.mode, RANKING_TOKENS)
            if count > best_count and (count >= CONVINCING_TOKENS or self._probe.terminal <= END):
                best, best_count = attempt, count
                if count == RANKING_TOKENS:
                    break
        return best

    def _next_level(self, level: list[Attempt], seen: set[int], origin: i64) -> list[Attempt]:
        """One more repair, at once or after the tokens that are accepted. Empty once the budget is spent."""
        probe = self._probe
        following: list[Attempt] = []
        for attempt in level:
            while True:
                probe.read(attempt.context, attempt.position, attempt.mode)
                context = probe.take(attempt.context)
                if context == REJECTED:
                    break
                attempt = Attempt(attempt.first, context, probe.end, probe.mode_if_taken, False)
            for more in self._one_more(attempt):
                key = (int(more.mode) << 28 | int(more.position - origin)) << 30 | int(more.context)
                if key not in seen:
                    seen.add(key)
                    following.append(more)
            if len(seen) > _MAX_ATTEMPTS:
                return []
        return following

    def _one_more(self, attempt: Attempt) -> list[Attempt]:
        """Any token may be the first repair. Later, only those are inserted that the next token can follow."""
        contexts = self._contexts
        self._probe.read(attempt.context, attempt.position, attempt.mode)
        following = self._probe.terminal
        attempts = [] if following == END else [self.skipping(attempt)]
        if attempt.has_skipped:
            return attempts
        supplied = self.supplying(attempt)
        if supplied is not None:
            attempts.insert(0, supplied)
        is_first = attempt.first == NO_REPAIR
        for terminal in contexts.insertable(attempt.context, -1 if is_first else contexts.preceding(following)):
            context = contexts.advance(attempt.context, terminal)
            if context != REJECTED and (is_first or contexts.advance(context, following) != REJECTED):
                # A forgotten separator is likelier than a needless name, and its repair loses no text.
                is_likely = contexts.is_separator(terminal) and contexts.has_content(following)
                place = int(supplied is not None) if is_likely else len(attempts)
                attempts.insert(place, self.with_missing(attempt, terminal, context))
        return attempts
