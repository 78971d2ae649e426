"""Reads ahead for recovery as the LL(1) parser reads."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.lexer.scanner import Scanner
from grammar_engine.syntax.contexts import REJECTED, Contexts
from grammar_engine.syntax.recovery import Probe

_REMEMBERED_TOKENS: Final = 256


@final
class LLProbe(Probe):
    def __init__(self, contexts: Contexts, scanner: Scanner) -> None:
        super().__init__()
        self._contexts = contexts
        self._scanner = scanner
        self._best_matches: dict[int, tuple[int, int, int]] = {}

    def read(self, context: i64, position: i64, mode: i64) -> None:
        scanner = self._scanner
        token = self._best_matches.get(position)
        if token is None:
            if len(self._best_matches) > _REMEMBERED_TOKENS:
                self._best_matches.clear()
            scanner.scan(position)
            token = self._best_matches[position] = (scanner.terminal, scanner.end, scanner.seen_end)
        self.terminal, self.end, self.seen_end = token[0], token[1], max(self.seen_end, token[2])
        if scanner.may_depend_on_context(self.terminal) and self._contexts.advance(context, self.terminal) == REJECTED:
            if scanner.scan_among(position, self._contexts.acceptable(context)):
                self.terminal, self.end = scanner.terminal, scanner.end
            self.seen_end = max(self.seen_end, scanner.seen_end)

    def forget_text(self) -> None:
        self._best_matches.clear()
        self._scanner.forget_text()
