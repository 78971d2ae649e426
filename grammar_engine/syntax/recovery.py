"""Chooses one repair where a token does not fit, by trying each on the next few tokens.

The choice depends on nothing but the context and the text ahead, and each repair makes one leaf. So a
parser that resumes anywhere in an old tree decides as a fresh one does.
"""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.grammar.graphs import members_of
from grammar_engine.syntax.contexts import REJECTED, Contexts

# A repair is one of these, or a terminal to insert.
SKIP: Final = -1
SUPPLY: Final = -2
"""Mark the next required symbol as missing."""

_TRIAL_TOKENS: Final = 4
_MAX_SUPPLIED: Final = 32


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
class Recovery:
    def __init__(self, contexts: Contexts, probe: Probe) -> None:
        self._contexts = contexts
        self.probe = probe
        self._best: i64 = SKIP
        self._best_score: i64 = 0

    def choose(self, context: i64, position: i64, mode: i64) -> i64:
        """Of repairs that get equally far, the first wins. The choice depends on the text up to `probe.seen_end`."""
        contexts, probe = self._contexts, self.probe
        probe.seen_end = position
        probe.read(context, position, mode)
        end, skipped_mode = probe.end, probe.mode_if_skipped
        if probe.terminal <= END:
            return SUPPLY if probe.terminal == END else SKIP
        self._best, self._best_score = SKIP, 0
        supplied = contexts.supply(context)
        if self._consider_missing(SUPPLY, supplied, position, mode) or self._consider(SKIP, context, end, skipped_mode):
            return self._best
        insertions = [option for option in members_of(contexts.acceptable(context)) if option != END]
        for option in insertions:
            if self._consider_missing(option, contexts.advance(context, option), position, mode):
                return self._best
        for option in insertions:
            if self._consider_missing(SKIP, contexts.advance(context, option), end, skipped_mode):
                return self._best
        for _ in range(_MAX_SUPPLIED):
            if supplied != REJECTED:
                mode = probe.mode_after_missing(mode, supplied)
                supplied = contexts.supply(supplied)
                if self._consider_missing(SUPPLY, supplied, position, mode):
                    break
        return self._best

    def _consider_missing(self, repair: i64, context: i64, position: i64, mode: i64) -> bool:
        if context == REJECTED:
            return False
        return self._consider(repair, context, position, self.probe.mode_after_missing(mode, context))

    def _consider(self, repair: i64, context: i64, position: i64, mode: i64) -> bool:
        """True if no repair can do better."""
        score = self._tokens_accepted(context, position, mode)
        if score > self._best_score:
            self._best, self._best_score = repair, score
        return score == _TRIAL_TOKENS

    def _tokens_accepted(self, context: i64, position: i64, mode: i64) -> i64:
        probe = self.probe
        for count in range(_TRIAL_TOKENS):
            probe.read(context, position, mode)
            context = self._contexts.advance(context, probe.terminal)
            if context == REJECTED:
                return count
            if probe.terminal == END:
                break
            position, mode = probe.end, probe.mode_if_taken
        return _TRIAL_TOKENS
