"""Remembers how choices were made, so that most cost a few look-ups.

To choose, each production gets its own set of stacks, and all advance together until the first that is still alive
covers the others. The stacks end where the parser's own stack begins. Where a token could be taken down there, a state
asks for the parser's next symbol, just as others ask for the next token. So a path depends only on what it has read,
and holds for every text and stack that start alike.
"""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.adaptive.pair_table import ABSENT, PairTable
from grammar_engine.syntax.adaptive.stack_sets import BOTTOM, NO_STACKS, StackSets
from grammar_engine.syntax.ll.program import LLProgram

# An answer is a state, DEAD, or `CHOSEN - production`. An odd state wants a symbol of the stack; an even one, a token.
DEAD: Final = -1
CHOSEN: Final = -2

_NO_TOKEN: Final = -1
_MAX_ROWS: Final = 2_000_000

Readings = tuple[tuple[int, int], ...]
"""Productions in the order of preference, each with its stacks."""


@final
class Automaton:
    """One for a language. It changes only the speed of a choice, never the answer."""

    def __init__(self, program: LLProgram) -> None:
        self._program = program
        self.forget()

    def forget(self) -> None:
        self._sets = StackSets(self._program)
        self._starts = PairTable()
        self._moves = PairTable()
        self._states: list[tuple[Readings, int, int]] = []
        """The readings, the lowest symbol that they know of, and the token that waits for more of the stack."""
        self._numbers: dict[tuple[Readings, int, int], int] = {}

    def start(self, symbol: i64, terminal: i64) -> i64:
        """Earlier states are no longer valid."""
        answer = self._starts.get(symbol, terminal)
        if answer == ABSENT:
            answer = self._new_start(symbol, terminal)
        return answer

    def move(self, state: i64, label: i64) -> i64:
        answer = self._moves.get(state, label)
        if answer == ABSENT:
            answer = self._new_move(state, label)
            self._moves.add(state, label, answer)
        return answer

    def preferred(self, state: i64) -> i64:
        return self._states[state >> 1][0][0][0]

    def trim(self) -> None:
        """Between choices."""
        if len(self._sets.tops) > _MAX_ROWS:
            self.forget()

    def _new_start(self, symbol: i64, terminal: i64) -> i64:
        candidates = self._program.candidates(symbol, terminal)
        readings = tuple([(each, int(self._sets.push_rest(BOTTOM, each, 0))) for each in candidates])
        answer = self._after_token(readings, symbol, terminal)
        self._starts.add(symbol, terminal, answer)
        return answer

    def _new_move(self, state: i64, label: i64) -> i64:
        readings, lowest, waiting = self._states[state >> 1]
        if waiting == _NO_TOKEN:
            return self._after_token(readings, lowest, label)
        deeper = tuple([(production, int(self._sets.deepened(stacks, label))) for production, stacks in readings])
        return self._after_token(deeper, label, waiting)

    def _after_token(self, readings: Readings, lowest: int, terminal: int) -> i64:
        if terminal < END:
            return DEAD
        may_follow = self._program.sets.follow[lowest] >> terminal & 1 or lowest == terminal == END
        if may_follow and any([self._sets.can_empty(stacks) for _, stacks in readings]):
            return self._state(readings, lowest, terminal) | 1
        alive = survivors(self._sets, readings, terminal)
        if len(alive) > 1:
            return self._state(alive, lowest, _NO_TOKEN)
        return CHOSEN - alive[0][0] if alive else DEAD

    def _state(self, readings: Readings, lowest: int, waiting: int) -> i64:
        key = (readings, lowest, waiting)
        if key not in self._numbers:
            self._numbers[key] = 2 * len(self._states)
            self._states.append(key)
        return self._numbers[key]


def survivors(sets: StackSets, readings: Readings, terminal: int) -> Readings:
    """Those that take a token, but for any that could finish only texts which the first can finish too."""
    alive: list[tuple[int, int]] = []
    for production, stacks in readings:
        after = sets.advance(stacks, terminal)
        if after != NO_STACKS and not (alive and sets.covers(alive[0][1], after)):
            alive.append((production, int(after)))
    return tuple(alive)
