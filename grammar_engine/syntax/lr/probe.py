"""Reads ahead for recovery as the LR parser reads."""

from typing import final

from mypy_extensions import i64

from grammar_engine.lexer.reader import Reader
from grammar_engine.syntax.contexts import Contexts
from grammar_engine.syntax.lr.program import LRProgram
from grammar_engine.syntax.recovery.probe import Probe, RecentTokens


@final
class LRProbe(Probe):
    def __init__(self, program: LRProgram, contexts: Contexts, reader: Reader) -> None:
        super().__init__()
        self._program = program
        self._contexts = contexts
        self._reader = reader
        self._tokens = RecentTokens()

    def read(self, context: i64, position: i64, mode: i64) -> None:
        self.reads += 1
        token_set = self._program.set_of_state[self._contexts.tops[context]]
        variant = mode * self._program.set_count + token_set
        if not self._tokens.recall(self, position, variant):
            self._scan(position, token_set, mode)
            self._tokens.keep(self, position, variant, self._reader.scanner.seen_end)

    def read_among(self, acceptable: int, position: i64, mode: i64) -> None:
        self.reads += 1
        self._scan(position, self._program.token_sets.number_of(acceptable), mode)

    def depends_on_context(self) -> bool:
        return self._program.token_sets.matter

    def mode_after_missing(self, mode: i64, context: i64) -> i64:
        return self._reader.modes.after_missing(mode, self._program.symbol_of(self._contexts.tops[context]))

    def forget_text(self) -> None:
        self._tokens.forget()
        self._reader.scanner.forget_text()

    def _scan(self, position: i64, token_set: i64, mode: i64) -> None:
        reader, scanner = self._reader, self._reader.scanner
        reader.read(position, token_set, mode)
        self.terminal, self.end, self.seen_end = scanner.terminal, scanner.end, max(self.seen_end, scanner.seen_end)
        self.mode_if_taken, self.mode_if_skipped = reader.mode_if_taken, reader.mode_if_skipped
