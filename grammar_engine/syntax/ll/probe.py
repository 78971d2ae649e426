"""Reads ahead for recovery as the LL(1) parser reads."""

from typing import final

from mypy_extensions import i64

from grammar_engine.lexer.scanner import Scanner
from grammar_engine.syntax.contexts import REJECTED, Contexts
from grammar_engine.syntax.recovery.probe import Probe, RecentTokens


@final
class LLProbe(Probe):
    def __init__(self, contexts: Contexts, scanner: Scanner, is_contextual: bool) -> None:
        super().__init__(contexts)
        self._scanner = scanner
        self._is_contextual = is_contextual
        self._best_matches = RecentTokens()

    def read(self, context: i64, position: i64, mode: i64) -> None:
        self._read_best(position)
        may_differ = self._scanner.may_depend_on_context(self.terminal)
        if may_differ and self.contexts.advance(context, self.terminal) == REJECTED:
            self._read_again(position, self.contexts.acceptable(context))

    def read_among(self, acceptable: int, position: i64, mode: i64) -> None:
        self._read_best(position)
        if self._scanner.may_depend_on_context(self.terminal) and not acceptable >> int(self.terminal) & 1:
            self._read_again(position, acceptable)

    def depends_on_context(self) -> bool:
        return self._is_contextual

    def forget_text(self) -> None:
        self._best_matches.forget()
        self._scanner.forget_text()

    def _read_best(self, position: i64) -> None:
        self.reads += 1
        if not self._best_matches.recall(self, position, 0):
            scanner = self._scanner
            scanner.scan(position)
            self.terminal, self.end = scanner.terminal, scanner.end
            self.seen_end = max(self.seen_end, scanner.seen_end)
            self._best_matches.keep(self, position, 0, scanner.seen_end)

    def _read_again(self, position: i64, acceptable: int) -> None:
        scanner = self._scanner
        if scanner.scan_among(position, acceptable):
            self.terminal, self.end = scanner.terminal, scanner.end
        self.seen_end = max(self.seen_end, scanner.seen_end)
