"""Finds a way back into the language for text that has no place in what the parser has open.

After a `return` at the top of a Lua file, or a `]` that came too early, every later statement or item would be an
error of its own. The substring parser says what the text ahead lacks on its left. So the parser can finish its
sentence, begin another with those tokens missing, and read on at full speed.
"""

from collections.abc import Callable
from typing import Final, final

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.contexts import REJECTED, Contexts
from grammar_engine.syntax.recovery.probe import Probe
from grammar_engine.syntax.recovery.search import RESTART, SUPPLY, Attempt, RepairSearch
from grammar_engine.syntax.substring.parser import SubstringParser
from grammar_engine.syntax.substring.tables import SubstringTables
from grammar_engine.tables.derivation import Derivation

_FEWEST_TOKENS: Final = 6
_MOST_TOKENS: Final = 24
_MAX_INVENTED: Final = 100
_REMEMBERED: Final = 4096


@final
class Reentry:
    def __init__(
        self, contexts: Contexts, probe: Probe, search: RepairSearch, tables: Callable[[], SubstringTables]
    ) -> None:
        self._contexts = contexts
        self._probe = probe
        self._search = search
        self._tables = tables
        self._openings: dict[tuple[int, ...], list[int] | None] = {}
        self.repairs: list[int] = []
        """Those that lead to the latest answer of `find`."""

    def find(self, start: Attempt) -> Attempt | None:
        """Where a new sentence would stand before the rejected token; None if the text ahead fits nowhere."""
        contexts, search = self._contexts, self._search
        opening = self._opening(start)
        if opening is None:
            return None
        repairs: list[int] = []
        attempt = start
        while (closed := search.supplying(attempt)) is not None:
            repairs.append(SUPPLY)
            attempt = closed
        attempt = Attempt(RESTART, contexts.initial(), attempt.position, attempt.mode, False)
        for terminal in opening:
            context = contexts.advance(attempt.context, terminal)
            if context == REJECTED:  # The substring parser knows no precedence.
                return None
            attempt = search.with_missing(attempt, terminal, context)
        self.repairs = [*repairs, RESTART, *opening]
        return attempt

    def _opening(self, start: Attempt) -> list[int] | None:
        """The fewest tokens after which the text ahead, as far as it fits anywhere, can stand."""
        if self._probe.depends_on_context():
            return self._opening_of(start, None)
        ahead = self._tokens_ahead(start)
        if len(ahead) < _FEWEST_TOKENS:
            return None
        if ahead not in self._openings:
            if len(self._openings) > _REMEMBERED:
                self._openings.clear()
            self._openings[ahead] = self._opening_of(start, ahead)
        return self._openings[ahead]

    def _tokens_ahead(self, start: Attempt) -> tuple[int, ...]:
        """Up to two that are never neighbours."""
        probe, position, mode = self._probe, start.position, start.mode
        terminals: list[int] = []
        while len(terminals) < _MOST_TOKENS:
            probe.read(start.context, position, mode)
            terminal = probe.terminal
            if terminal <= END or (terminals and not self._contexts.preceding(terminal) >> terminals[-1] & 1):
                break
            terminals.append(terminal)
            position, mode = probe.end, probe.mode_if_taken
        return tuple(terminals)

    def _opening_of(self, start: Attempt, ahead: tuple[int, ...] | None) -> list[int] | None:
        """Tokens that are not given are read among those that could come next anywhere."""
        tables = self._tables()
        parser, probe, position, mode = SubstringParser(tables), self._probe, start.position, start.mode
        count = 0
        while count < (_MOST_TOKENS if ahead is None else len(ahead)):
            if ahead is None:
                probe.read_among(parser.acceptable(), position, mode)
                position, mode = probe.end, probe.mode_if_taken
            terminal = int(probe.terminal) if ahead is None else ahead[count]
            if terminal <= END or not parser.feed((terminal,)):
                break
            count += 1
        if count < _FEWEST_TOKENS:
            return None
        grammar, before = tables.items.grammar, parser.completion()[0]
        if tables.shortest.total(before) > _MAX_INVENTED:
            return None
        opening = [each for symbol in before for each in tables.shortest.filled_in(Derivation(symbol)).leaves()[0]]
        return opening if all([each != END and grammar.is_terminal(each) for each in opening]) else None
