"""Reads ahead as a parser would, but builds no nodes."""

from typing import Final, final

from librt.vecs import extend, vec
from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.reader import Reader, TokenSets
from grammar_engine.syntax.contexts import Contexts

_SLOTS: Final = 1024
_ROW: Final = 8
_BLANK: Final = vec[i64]([0] * (_SLOTS * _ROW))


class Probe:
    """After a `read`, the attributes describe the token. A mode is what the scanner remembers between tokens."""

    def __init__(self, contexts: Contexts) -> None:
        self.contexts = contexts
        self.terminal: i64 = END
        self.end: i64 = 0
        self.seen_end: i64 = 0
        """One past the last offset that any `read` has looked at since this was last set."""
        self.mode_if_taken: i64 = 0
        self.mode_if_skipped: i64 = 0
        self.reads: i64 = 0
        """A measure of the work done."""

    def read(self, context: i64, position: i64, mode: i64) -> None:
        raise NotImplementedError

    def take(self, context: i64) -> i64:
        """The context after the token that was just read in one, or REJECTED. It may take more, and move `end`."""
        return self.contexts.advance(context, self.terminal)

    def read_among(self, acceptable: int, position: i64, mode: i64) -> None:
        """With no context: any of a set of terminals may come."""
        raise NotImplementedError

    def depends_on_context(self) -> bool:
        raise NotImplementedError

    def mode_after_missing(self, mode: i64, context: i64, terminal: i64) -> i64:
        """After a terminal is inserted in a context; if it is negative, after the required symbol is."""
        return mode

    def forget_text(self) -> None:
        raise NotImplementedError


@final
class RecentTokens:
    """A search reads the same few tokens over and over. They are kept in rows, placed by a hash."""

    def __init__(self) -> None:
        self._rows = vec[i64]()
        self._epoch: i64 = 1

    def forget(self) -> None:
        self._epoch += 1

    def recall(self, probe: Probe, position: i64, variant: i64) -> bool:
        """Puts the token in a probe, if it is known. The variant stands for all else that decides it."""
        rows, row = self._rows, _row_for(position, variant)
        if len(rows) == 0 or rows[row] != self._epoch or rows[row + 1] != position or rows[row + 2] != variant:
            return False
        probe.terminal, probe.end = rows[row + 3], rows[row + 4]
        probe.seen_end = max(probe.seen_end, rows[row + 5])
        probe.mode_if_taken, probe.mode_if_skipped = rows[row + 6], rows[row + 7]
        return True

    def keep(self, probe: Probe, position: i64, variant: i64, seen_end: i64) -> None:
        if len(self._rows) == 0:
            self._rows = extend(vec[i64](), _BLANK)
        rows, row = self._rows, _row_for(position, variant)
        rows[row], rows[row + 1], rows[row + 2] = self._epoch, position, variant
        rows[row + 3], rows[row + 4], rows[row + 5] = probe.terminal, probe.end, seen_end
        rows[row + 6], rows[row + 7] = probe.mode_if_taken, probe.mode_if_skipped


@final
class ReadingProbe(Probe):
    """Reads as a `Reader` does, with modes. Where states have token sets, the top of a context is a state."""

    def __init__(self, sets: TokenSets, contexts: Contexts, reader: Reader, set_of_state: list[int]) -> None:
        super().__init__(contexts)
        self._sets = sets
        self._set_count: i64 = max(set_of_state, default=0) + 1
        self._set_of_state = vec[i64](set_of_state)
        self._reader = reader
        self._tokens = RecentTokens()

    def read(self, context: i64, position: i64, mode: i64) -> None:
        token_set: i64 = 0
        if self._set_count > 1:
            token_set = self._set_of_state[self.contexts.tops[context]]
        self._read(position, token_set, mode)

    def read_anywhere(self, position: i64, mode: i64) -> None:
        """For a scanner that does not depend on the parser."""
        self._read(position, 0, mode)

    def read_among(self, acceptable: int, position: i64, mode: i64) -> None:
        self.reads += 1
        self._scan(position, self._sets.number_of(acceptable), mode)

    def depends_on_context(self) -> bool:
        return self._set_count > 1

    def mode_after_missing(self, mode: i64, context: i64, terminal: i64) -> i64:
        if self._sets.dfa.lexicon.layout is None:
            return mode
        symbol = terminal if terminal >= END else self.contexts.supplied_symbols(context)[-1]
        return self._reader.modes.after_missing(mode, symbol)

    def forget_text(self) -> None:
        self._tokens.forget()
        self._reader.scanner.forget_text()

    def _read(self, position: i64, token_set: i64, mode: i64) -> None:
        self.reads += 1
        variant = mode * self._set_count + token_set
        if not self._tokens.recall(self, position, variant):
            self._scan(position, token_set, mode)
            self._tokens.keep(self, position, variant, self._reader.scanner.seen_end)

    def _scan(self, position: i64, token_set: i64, mode: i64) -> None:
        reader, scanner = self._reader, self._reader.scanner
        reader.read(position, token_set, mode)
        self.terminal, self.end, self.seen_end = scanner.terminal, scanner.end, max(self.seen_end, scanner.seen_end)
        self.mode_if_taken, self.mode_if_skipped = reader.mode_if_taken, reader.mode_if_skipped


def _row_for(position: i64, variant: i64) -> i64:
    return (position + 397 * variant & _SLOTS - 1) * _ROW
