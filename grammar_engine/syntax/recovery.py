"""Least-cost repair where a token does not fit (after Diekmann and Tratt's CPCT+, 2020).

They apply a whole sequence of repairs and stop by the clock. We count attempts, and apply only the first
repair, which makes one leaf; the next search finds the rest. So a choice depends on nothing but the context
and the text ahead, and a parser that resumes anywhere in an old tree decides as a fresh one does.
"""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.contexts import REJECTED, Contexts

# A repair is one of these, or a terminal to insert.
SKIP: Final = -1
SUPPLY: Final = -2
"""Mark the next required symbol as missing."""

_NO_REPAIR: Final = -3

CONVINCING_TOKENS: Final = 3
"""A repair is believed once so many tokens are accepted after it."""
_RANKING_TOKENS: Final = 50
_MAX_COST: Final = 4
_MAX_ATTEMPTS: Final = 250
_MAX_SUPPLIED: Final = 32
_LONG_ROW: Final = 16


class Probe:
    """Reads ahead as a parser would. A mode is what its scanner remembers between tokens."""

    def __init__(self) -> None:
        self.terminal: i64 = END
        self.end: i64 = 0
        self.seen_end: i64 = 0
        """One past the last offset that any `read` has looked at since this was last set."""
        self.mode_if_taken: i64 = 0
        self.mode_if_skipped: i64 = 0

    def read(self, context: i64, position: i64, mode: i64) -> None:
        raise NotImplementedError

    def mode_after_missing(self, mode: i64, context: i64) -> i64:
        """Given the context that the missing symbol has led to."""
        return mode

    def forget_text(self) -> None:
        raise NotImplementedError


@final
class _Attempt:
    """Where some repairs lead, and the first of them."""

    def __init__(self, first: i64, context: i64, position: i64, mode: i64, has_skipped: bool) -> None:
        self.first = first
        self.context = context
        self.position = position
        self.mode = mode
        self.has_skipped = has_skipped
        """Inserting after skipping would only repeat the other order."""


@final
class Recovery:
    def __init__(self, contexts: Contexts, probe: Probe) -> None:
        self._contexts = contexts
        self.probe = probe
        self._best_count: i64 = 0
        """The tokens that are accepted after the repair that `_farthest` gave last."""

    def choose(self, context: i64, position: i64, mode: i64) -> i64:
        """The first repair of the cheapest sequence. It depends on the text up to `probe.seen_end`."""
        probe = self.probe
        probe.seen_end = position
        probe.read(context, position, mode)
        if probe.terminal <= END:
            return SUPPLY if probe.terminal == END else SKIP
        start = _Attempt(_NO_REPAIR, context, position, mode, False)
        if self._is_repeated(start):
            return SKIP
        if self._are_all_closers(start) and not self._fits_after_closing(start, 1):
            return SKIP
        level = self._one_more(start)
        repair = self._farthest(level + [self._replacing(attempt) for attempt in level if not attempt.has_skipped])
        seen: set[tuple[int, int, int]] = set()
        for _ in range(1, _MAX_COST):
            if repair != _NO_REPAIR:
                break
            level = self._next_level(level, seen)
            repair = self._farthest(level)
        if repair == _NO_REPAIR:
            return SUPPLY if self._fits_after_closing(start, 1) else SKIP
        # Inside a bracket that was never meant, cheap repairs would carry on to the end of the text, a few tokens each.
        is_short_lived = self._best_count < _RANKING_TOKENS and repair != SUPPLY
        return SUPPLY if is_short_lived and self._fits_after_closing(start, _RANKING_TOKENS) else repair

    def trial(self, context: i64, position: i64, mode: i64, limit: i64) -> tuple[i64, i64]:
        """How many tokens are accepted, and the last one read. Reaching the end of the text counts as the limit."""
        probe = self.probe
        for count in range(limit):
            probe.read(context, position, mode)
            context = self._contexts.advance(context, probe.terminal)
            if context == REJECTED:
                return count, probe.terminal
            if probe.terminal == END:
                break
            position, mode = probe.end, probe.mode_if_taken
        return limit, probe.terminal

    def _is_repeated(self, attempt: _Attempt) -> bool:
        """A row of stray closers is not worth a search for each."""
        terminal = self.probe.terminal
        for _ in range(_MAX_COST):
            attempt = self._skipping(attempt)
            self.probe.read(attempt.context, attempt.position, attempt.mode)
            if self.probe.terminal != terminal:
                return False
        supplied = self._contexts.supply(attempt.context)
        return supplied == REJECTED or self._contexts.advance(supplied, terminal) == REJECTED

    def _are_all_closers(self, attempt: _Attempt) -> bool:
        """Nor is a long row of different ones."""
        for _ in range(_LONG_ROW):
            attempt = self._skipping(attempt)
            if not self._contexts.starts_nothing(self.probe.terminal):
                return False
        return True

    def _replacing(self, insertion: _Attempt) -> _Attempt:
        """It counts as one repair, and starts with the half after which there is still an error."""
        attempt = self._skipping(insertion)
        if self._contexts.advance(insertion.context, self.probe.terminal) != REJECTED:
            attempt.first = SKIP
        return attempt

    def _farthest(self, attempts: list[_Attempt]) -> i64:
        """Of those after which a few tokens are accepted, or all that are left, the first that gets farthest."""
        best: i64 = _NO_REPAIR
        best_count: i64 = 0
        for attempt in attempts:
            count, last = self.trial(attempt.context, attempt.position, attempt.mode, _RANKING_TOKENS)
            if count > best_count and (count >= CONVINCING_TOKENS or last <= END):
                best, best_count = attempt.first, count
                if count == _RANKING_TOKENS:
                    break
        self._best_count = best_count
        return best

    def _next_level(self, level: list[_Attempt], seen: set[tuple[int, int, int]]) -> list[_Attempt]:
        """One more repair, at once or after the tokens that are accepted. Empty once the budget is spent."""
        probe = self.probe
        following: list[_Attempt] = []
        for attempt in level:
            while True:
                probe.read(attempt.context, attempt.position, attempt.mode)
                context = self._contexts.advance(attempt.context, probe.terminal)
                if context == REJECTED:
                    break
                attempt = _Attempt(attempt.first, context, probe.end, probe.mode_if_taken, False)
            for more in self._one_more(attempt):
                key = (int(more.context), int(more.position), int(more.mode))
                if key not in seen:
                    seen.add(key)
                    following.append(more)
            if len(seen) > _MAX_ATTEMPTS:
                return []
        return following

    def _one_more(self, attempt: _Attempt) -> list[_Attempt]:
        """Any token may be the first repair. Later, only those are inserted that the next token can follow."""
        contexts = self._contexts
        self.probe.read(attempt.context, attempt.position, attempt.mode)
        following = self.probe.terminal
        attempts = [] if following == END else [self._skipping(attempt)]
        if attempt.has_skipped:
            return attempts
        supplied = contexts.supply(attempt.context)
        if supplied != REJECTED:
            attempts.insert(0, self._with_missing(attempt, SUPPLY, supplied))
        is_first = attempt.first == _NO_REPAIR
        for terminal in contexts.insertable(attempt.context, -1 if is_first else contexts.preceding(following)):
            context = contexts.advance(attempt.context, terminal)
            if context != REJECTED and (is_first or contexts.advance(context, following) != REJECTED):
                # A forgotten separator is likelier than a needless name, and its repair loses no text.
                is_likely = contexts.is_separator(terminal) and contexts.has_content(following)
                place = int(supplied != REJECTED) if is_likely else len(attempts)
                attempts.insert(place, self._with_missing(attempt, terminal, context))
        return attempts

    def _skipping(self, attempt: _Attempt) -> _Attempt:
        probe = self.probe
        probe.read(attempt.context, attempt.position, attempt.mode)
        first = SKIP if attempt.first == _NO_REPAIR else attempt.first
        return _Attempt(first, attempt.context, probe.end, probe.mode_if_skipped, True)

    def _with_missing(self, attempt: _Attempt, repair: i64, context: i64) -> _Attempt:
        first = repair if attempt.first == _NO_REPAIR else attempt.first
        return _Attempt(first, context, attempt.position, self.probe.mode_after_missing(attempt.mode, context), False)

    def _fits_after_closing(self, attempt: _Attempt, tokens: i64) -> bool:
        """Whether so many tokens are accepted once some of what is open has been finished."""
        for _ in range(_MAX_SUPPLIED):
            supplied = self._contexts.supply(attempt.context)
            if supplied == REJECTED:
                break
            attempt = self._with_missing(attempt, SUPPLY, supplied)
            if self.trial(attempt.context, attempt.position, attempt.mode, tokens)[0] == tokens:
                return True
        return False
