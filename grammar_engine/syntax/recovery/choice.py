"""Chooses what the parser does where a token does not fit.

The cheapest repair is judged by the next few tokens, so it is then followed much farther. If it fails there, a plainer
repair that does not fail takes its place; and if it only puts off failing, again and again, the parser starts afresh.

A choice depends on nothing but the context and the text ahead, so a parser that resumes anywhere in an old tree
decides as a fresh one does. Of the cheapest sequence, only the first repair is applied; the next search finds the rest.
"""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.contexts import REJECTED, Contexts
from grammar_engine.syntax.recovery.probe import Probe
from grammar_engine.syntax.recovery.reentry import Reentry
from grammar_engine.syntax.recovery.search import (
    CONVINCING_TOKENS,
    MAX_COST,
    NO_REPAIR,
    RANKING_TOKENS,
    RESTART,
    SKIP,
    SUPPLY,
    Attempt,
    RepairSearch,
)
from grammar_engine.syntax.substring.tables import SubstringTables

_FAR: Final = 2500
"""Tokens. A look ends at the next mistake, so all looks together read a text only a few times."""
_MAX_SUPPLIED: Final = 32
_LONG_ROW: Final = 16
_SECOND_CHANCES: Final = 2
_BEYOND: Final = 1 << 40


@final
class Recovery:
    def __init__(self, contexts: Contexts, probe: Probe, tables: Callable[[], SubstringTables]) -> None:
        self._contexts = contexts
        self.probe = probe
        self._search = RepairSearch(contexts, probe)
        self._reentry = Reentry(contexts, probe, self._search, tables)
        self.tried_closing = False
        """Whether the latest choice asked in vain if closing lets the token in. The contexts' floor leaves that out."""

    def choose(self, context: i64, position: i64, mode: i64) -> list[int]:
        """What to insert, or a skip, or the one and then the other. It depends on the text up to `probe.seen_end`."""
        probe, search = self.probe, self._search
        self._contexts.trim()
        probe.seen_end, self.tried_closing = position, False
        probe.read(context, position, mode)
        if probe.terminal <= END:
            return [SUPPLY if probe.terminal == END else SKIP]
        start = Attempt(NO_REPAIR, context, position, mode, False)
        if self._is_repeated(start) or (self._are_all_closers(start) and not self._fits_after_closing(start)):
            return [SKIP]
        cheapest = search.cheapest(start)
        if cheapest is not None:
            return self._instead_of(cheapest, start) or cheapest.repairs()
        if self._fits_after_closing(start):
            return [SUPPLY]
        return self._afresh(start, search.skipping(start), True) or [SKIP]

    def _instead_of(self, cheapest: Attempt, start: Attempt) -> list[int]:
        """Repairs that get past the place where the cheapest one fails, if it does."""
        if cheapest.first == SKIP and self._is_unrivalled(cheapest, start):
            return []
        count = self._lasts(cheapest, _FAR)
        if count == _FAR:
            return []
        failure = self._failure()
        repairs = self._plain_repair_past(start, cheapest, failure)
        if not repairs and cheapest.first == SUPPLY:
            repairs = self._separator_past(start, failure)
        is_stuck = count < RANKING_TOKENS or self._leave_the_same_open(start.context, failure.context)
        return repairs or self._afresh(start, failure, is_stuck)

    def _is_unrivalled(self, skipping: Attempt, start: Attempt) -> bool:
        """A token that no closing lets in, and that stands for no closer, is not worth a long look."""
        if self._lasts(skipping, RANKING_TOKENS) < RANKING_TOKENS or self._fits_after_closing(start):
            return False
        closed = self._search.supplying(start)
        return closed is not None and self._lasts(self._search.skipping(closed), RANKING_TOKENS) < RANKING_TOKENS

    def _afresh(self, start: Attempt, failure: Attempt, may_invent: bool) -> list[int]:
        """Repairs that begin another sentence, with or without an invented start."""
        if self._is_another_sentence(start, failure):
            return [RESTART]
        return self._restart(start, failure) if may_invent else []

    def trial(self, context: i64, position: i64, mode: i64, limit: i64) -> tuple[i64, i64]:
        """How many tokens are accepted, and the last one read. Reaching the end of the text counts as the limit."""
        count = self._search.trial(context, position, mode, limit)
        return count, self.probe.terminal

    def stop_after(self, context: i64, position: i64, mode: i64, limit: i64) -> tuple[int, int, int]:
        """The context, position and mode after so many tokens; the context is REJECTED if they fail or end first.

        A text that is accepted to its end stops at a position beyond any.
        """
        count, stop = self._search.trial(context, position, mode, limit), self._search.stop
        if count == limit and self.probe.terminal == END:
            return REJECTED, _BEYOND, 0
        return stop.context if count == limit else REJECTED, stop.position, stop.mode

    def gets_past(self, context: i64, position: i64, mode: i64, offset: i64, limit: i64) -> bool:
        """Whether the tokens up to an offset are accepted, and a few more or all that are left."""
        count = self._search.trial(context, position, mode, limit)
        is_at_end, end = self.probe.terminal == END, self._search.stop.position
        if count == limit or end < offset:
            return count == limit
        return is_at_end or self._end_of_few(Attempt(NO_REPAIR, context, offset, mode, False)) <= end

    def _end_of_few(self, attempt: Attempt) -> i64:
        for _ in range(CONVINCING_TOKENS):
            attempt = self._search.skipping(attempt)
        return attempt.position

    def _lasts(self, attempt: Attempt, limit: i64) -> i64:
        return self._search.trial(attempt.context, attempt.position, attempt.mode, limit)

    def _failure(self) -> Attempt:
        """That of the latest trial."""
        stop = self._search.stop
        return Attempt(NO_REPAIR, stop.context, stop.position, stop.mode, False)

    def _outlasts(self, attempt: Attempt, failure: Attempt) -> bool:
        """Whether it takes the token at a failure, and a few after that."""
        count = self._lasts(attempt, _FAR + RANKING_TOKENS)
        if count == _FAR + RANKING_TOKENS:
            return True
        end = self._search.stop.position
        return end > failure.position and self._end_of_few(failure) <= end

    def _is_better(self, rival: Attempt, cheapest: Attempt, failure: Attempt) -> bool:
        """Most rivals fail at once. Most of the rest soon join the cheapest repair, and will fail with it."""
        if self._lasts(rival, RANKING_TOKENS) < RANKING_TOKENS:
            return False
        rival_stop = self._failure()
        if self.probe.terminal != END and self._search.passes(cheapest, rival_stop):
            return False
        return self._outlasts(rival, failure)

    def _plain_repair_past(self, start: Attempt, cheapest: Attempt, failure: Attempt) -> list[int]:
        """Skipping the token, closing what is open, or taking the token for a closer."""
        search = self._search
        if self._is_better(search.skipping(start), cheapest, failure):
            return [SKIP]
        closed = search.supplying(start)
        if closed is None:
            return []
        replaced = search.replacing(start, closed)
        # Inside a bracket that was never meant, cheap repairs would carry on to the end of the text, a few tokens each.
        count = 1
        may_close = self._fits_after_closing(start)
        while may_close and closed is not None and count <= _MAX_SUPPLIED:
            if self._is_better(closed, cheapest, failure):
                return [SUPPLY] * count
            closed, count = search.supplying(closed), count + 1
        return replaced.repairs() if replaced.first == SUPPLY and self._is_better(replaced, cheapest, failure) else []

    def _separator_past(self, start: Attempt, failure: Attempt) -> list[int]:
        """A list may lack all its commas. Each then fails soon, while closing the list lasts up to its real closer."""
        contexts, search = self._contexts, self._search
        for separator in contexts.separators(start.context):
            place = start
            left: i64 = _FAR
            while left > 0 and (after := contexts.advance(place.context, separator)) != REJECTED:
                count = self._lasts(search.with_missing(place, separator, after), left)
                place, left = self._failure(), left - count
                if count and place.position > failure.position:
                    return [separator]
                if not count:
                    break
        return []

    def _is_another_sentence(self, start: Attempt, failure: Attempt) -> bool:
        """Whether the text could have ended here, and what follows goes at least as far by itself."""
        contexts = self._contexts
        if contexts.advance(start.context, END) == REJECTED or contexts.supply(start.context) != REJECTED:
            return False
        count = self._search.trial(contexts.initial(), start.position, start.mode, _FAR)
        return count == _FAR or (count >= CONVINCING_TOKENS and self._search.stop.position >= failure.position)

    def _leave_the_same_open(self, one: i64, other: i64) -> bool:
        """As they do where each item of a long list fails in the same way."""
        return self._contexts.supply(one) == self._contexts.supply(other)

    def _restart(self, start: Attempt, failure: Attempt) -> list[int]:
        """The repairs that begin a new sentence, if that gets past this failure of cheap repairs and the next two."""
        floor, fresh = self._contexts.floor, self._reentry.find(start)
        if fresh is None or not self._outlasts(fresh, failure):
            if not self.probe.depends_on_context():  # Then a new sentence fares alike after any stack.
                self._contexts.floor = floor
            return []
        for _ in range(_SECOND_CHANCES):
            self.probe.read(failure.context, failure.position, failure.mode)
            if self.probe.terminal == END:
                return []
            if self._lasts(self._search.cheapest(failure) or self._search.skipping(failure), _FAR) == _FAR:
                return []
            failure = self._failure()
        return self._reentry.repairs if self._outlasts(fresh, failure) else []

    def _is_repeated(self, attempt: Attempt) -> bool:
        """A row of stray closers is not worth a search for each."""
        terminal = self.probe.terminal
        for _ in range(MAX_COST):
            attempt = self._search.skipping(attempt)
            self.probe.read(attempt.context, attempt.position, attempt.mode)
            if self.probe.terminal != terminal:
                return False
        supplied = self._contexts.supply(attempt.context)
        return supplied == REJECTED or self._contexts.advance(supplied, terminal) == REJECTED

    def _are_all_closers(self, attempt: Attempt) -> bool:
        """Nor is a long row of different ones."""
        for _ in range(_LONG_ROW):
            attempt = self._search.skipping(attempt)
            if not self._contexts.starts_nothing(self.probe.terminal):
                return False
        return True

    def _fits_after_closing(self, start: Attempt) -> bool:
        floor = self._contexts.floor
        fits = self._closing_helps(start)
        if not fits:
            self._contexts.floor, self.tried_closing = floor, True
        return fits

    def would_fit_after_closing(self, context: i64, position: i64, mode: i64) -> bool:
        """Outside a choice. It depends on the text up to `probe.seen_end`."""
        self.probe.seen_end = position
        return self._closing_helps(Attempt(NO_REPAIR, context, position, mode, False))

    def _closing_helps(self, attempt: Attempt) -> bool:
        """Whether the token is accepted once some of what is open has been finished."""
        for _ in range(_MAX_SUPPLIED):
            closed = self._search.supplying(attempt)
            if closed is None:
                break
            if self._lasts(closed, 1) == 1:
                return True
            attempt = closed
        return False
