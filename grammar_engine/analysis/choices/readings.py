"""Parses a few tokens by ANTLR's rule: at each choice, the first production with which the text can be finished."""

from typing import NamedTuple

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.flat import END
from grammar_engine.syntax.adaptive.oracle import MAX_ENDS
from grammar_engine.syntax.adaptive.stack_sets import BOTTOM, NO_STACKS, StackSets
from grammar_engine.syntax.ll.program import LLProgram
from grammar_engine.tables.budget import TURNS_PER_STEP, Budget
from grammar_engine.tables.derivation import UNEXPANDED

_MAX_ROWS = 500_000
_ROWS_PER_STEP = 2
# Empty rules can make a tree exponentially larger than its text.
_MAX_NODES = 5000


class Step(NamedTuple):
    """A node of a tree. A reading lists them in the order in which a top-down parser meets them."""

    symbol: int
    production: int
    position: int
    depth: int
    """Of the stack below it."""
    span: Span
    """Where the symbol is used."""


class Fork(NamedTuple):
    """Two readings of one sentence, which are the same before one step."""

    winner: list[Step]
    loser: list[Step]
    at: int

    @property
    def takers(self) -> tuple[Step, Step]:
        """If the loser's step is empty: the part that takes the next token instead, and that token."""
        taker = self.loser[self.at]
        for step in self.loser[self.at :]:
            taker = step if step.depth < taker.depth else taker
            if step.production == UNEXPANDED:
                break
        return taker, step


class Readings:
    def __init__(self, program: LLProgram, budget: Budget) -> None:
        self._program = program
        self._budget = budget
        self._sets = StackSets(program)

    def preferred(self, tokens: list[int], symbol: int, position: int) -> tuple[list[Step], int] | None:
        """ANTLR's reading, and its step for a symbol at a position, if it has one."""
        steps = self._read(tokens, -1, 0) or []
        places = (at for at, step in enumerate(steps) if step.symbol == symbol and step.position == position)
        return next(((steps, at) for at in places), None)

    def fork(self, tokens: list[int], production: int, position: int) -> Fork | None:
        """If ANTLR comes to a production's choice at a position, and takes another although this one would do."""
        found = self.preferred(tokens, self._program.grammar.productions[production].lhs, position)
        if not found or found[0][found[1]].production == production:
            return None
        loser = self._read(tokens, found[1], production)
        return Fork(found[0], loser, found[1]) if loser else None

    def _read(self, tokens: list[int], forced_at: int, forced: int) -> list[Step] | None:
        """Raises LimitError."""
        if len(self._sets.tops) > _MAX_ROWS:
            self._sets = StackSets(self._program)
        program, sets, productions = self._program, self._sets, self._program.grammar.productions
        steps: list[Step] = []
        pending = [(productions[0].lhs, productions[0].span, int(BOTTOM))]
        position = 0
        while pending and len(steps) < _MAX_NODES:
            self._budget.spend(1)
            symbol, span, below = pending.pop()
            token = tokens[position] if position < len(tokens) else END
            if program.grammar.is_terminal(symbol):
                if symbol != token:
                    return None
                steps.append(Step(symbol, UNEXPANDED, position, len(pending), span))
                position += token != END
                continue
            choices = [forced] if len(steps) == forced_at else program.candidates(symbol, token)
            self._budget.spend(len(program.grammar.alternatives[symbol]) // TURNS_PER_STEP)
            if not choices:
                return None
            # The last needs no trial: if it fails, so does the reading.
            fitting = (each for each in choices[:-1] if self._finishes(each, below, tokens[position:]))
            production = next(fitting, choices[-1])
            steps.append(Step(symbol, production, position, len(pending), span))
            spans = productions[production].rhs_spans if production else (span, span)
            for part, place in zip(program.rhs[production][::-1], spans[::-1], strict=True):
                pending.append((part, place, below))
                below = sets.push(below, part)
        return None if pending else steps

    def _finishes(self, production: int, below: int, tokens: list[int]) -> bool:
        sets, rows = self._sets, len(self._sets.tops)
        stacks = sets.push_rest(below, production, 0)
        for token in [*tokens, *[END] * MAX_ENDS]:
            self._budget.spend(1)
            stacks = sets.advance(stacks, token)
            if stacks == NO_STACKS or (token == END and sets.can_empty(stacks)):
                break
        self._budget.spend((len(sets.tops) - rows) // _ROWS_PER_STEP)
        return stacks != NO_STACKS and sets.can_empty(stacks)
