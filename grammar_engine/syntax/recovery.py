"""Chooses one repair where a token does not fit, by trying each on the next few tokens.

The choice depends on nothing but the context and the text ahead, and each repair makes one leaf. So a
parser that resumes anywhere in an old tree decides as a fresh one does.
"""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.grammar.graphs import members_of
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.syntax.contexts import REJECTED, Contexts

# A repair is one of these, or a terminal to insert.
SKIP: Final = -1
SUPPLY: Final = -2
"""Mark the next required symbol as missing."""

_TRIAL_TOKENS: Final = 4
_MAX_SUPPLIED: Final = 32
_REMEMBERED_TOKENS: Final = 64


@final
class Recovery:
    def __init__(self, contexts: Contexts, scanner: Scanner) -> None:
        self._contexts = contexts
        self._scanner = scanner
        self._tokens: dict[int, tuple[int, int, int]] = {}
        self._best: i64 = SKIP
        self._best_score: i64 = 0
        self.seen_end: i64 = 0
        """One past the last offset that the latest choice depends on."""

    def forget_text(self) -> None:
        self._tokens.clear()
        self._scanner.forget_text()

    def choose(self, context: i64, position: i64) -> i64:
        """Of repairs that get equally far, the one tried first wins."""
        if len(self._tokens) > _REMEMBERED_TOKENS:
            self._tokens.clear()
        self.seen_end = position
        terminal, end = self._token_at(position)
        if terminal <= END:
            return SUPPLY if terminal == END else SKIP
        contexts = self._contexts
        self._best, self._best_score = SKIP, 0
        supplied = contexts.supply(context)
        if self._consider(SUPPLY, supplied, position) or self._consider(SKIP, context, end):
            return self._best
        insertions = [option for option in members_of(contexts.acceptable(context)) if option != END]
        for option in insertions:
            if self._consider(option, contexts.advance(context, option), position):
                return self._best
        for option in insertions:
            if self._consider(SKIP, contexts.advance(context, option), end):
                return self._best
        for _ in range(_MAX_SUPPLIED):
            if supplied != REJECTED:
                supplied = contexts.supply(supplied)
                if self._consider(SUPPLY, supplied, position):
                    break
        return self._best

    def _consider(self, repair: i64, context: i64, position: i64) -> bool:
        """True if no repair can do better."""
        score = self._tokens_accepted(context, position) if context != REJECTED else 0
        if score > self._best_score:
            self._best, self._best_score = repair, score
        return score == _TRIAL_TOKENS

    def _tokens_accepted(self, context: i64, position: i64) -> i64:
        contexts, scanner = self._contexts, self._scanner
        for count in range(_TRIAL_TOKENS):
            terminal, end = self._token_at(position)
            after = contexts.advance(context, terminal)
            if after == REJECTED and scanner.may_depend_on_context(terminal):
                if scanner.scan_among(position, contexts.acceptable(context)):
                    terminal, end = scanner.terminal, scanner.end
                    after = contexts.advance(context, terminal)
                self.seen_end = max(self.seen_end, scanner.seen_end)
            if after == REJECTED:
                return count
            if terminal == END:
                break
            context, position = after, end
        return _TRIAL_TOKENS

    def _token_at(self, position: i64) -> tuple[i64, i64]:
        token = self._tokens.get(position)
        if token is None:
            scanner = self._scanner
            scanner.scan(position)
            token = self._tokens[position] = (scanner.terminal, scanner.end, scanner.seen_end)
        self.seen_end = max(self.seen_end, token[2])
        return token[0], token[1]
