"""The operators in a conflict, and the levels that the author has meant them to have."""

from functools import cached_property

from grammar_engine.explain.shapes import Shapes
from grammar_engine.grammar.model import Precedence
from grammar_engine.tables.conflict import Conflict


class Operations:
    """Bison compares the level of a rule with that of a token. Authors often give one of the two, and mean both."""

    def __init__(self, shapes: Shapes) -> None:
        self.grammar = shapes.grammar
        self._shapes = shapes
        self._continuations: dict[tuple[int, int], list[int]] = {}

    def is_contest(self, cell: Conflict) -> bool:
        """Whether the finished operation could be the left operand of the next, or give that its own last operand."""
        finished = self.grammar.productions[cell.productions[0]]
        if not cell.shifts or len(finished.rhs) < 2 or not self._shapes.can_end_with(finished.rhs[-1], finished.lhs):
            return False
        return bool(self.continuations(cell))

    def operand(self, cell: Conflict) -> int:
        return self.grammar.productions[cell.productions[0]].rhs[-1]

    def continuations(self, cell: Conflict) -> list[int]:
        """The operations that would take the last operand. In `e e` and `e op e`, the token starts a rule."""
        operand, token, productions = self.operand(cell), cell.lookahead[0], self.grammar.productions
        if direct := [number for number, dot in cell.shifts if dot == 1 and productions[number].rhs[0] == operand]:
            return direct
        if (operand, token) not in self._continuations:
            self._continuations[operand, token] = [
                number
                for number in self._shapes.binary_operations.get(operand, ())
                if self._shapes.sets.first[productions[number].rhs[1]] >> token & 1
            ]
        return self._continuations[operand, token]

    def operator(self, production: int) -> int | None:
        """The token after the left operand."""
        rhs, is_terminal = self.grammar.productions[production].rhs, self.grammar.is_terminal
        return rhs[1] if len(rhs) > 1 and not is_terminal(rhs[0]) and is_terminal(rhs[1]) else None

    def last_token(self, production: int) -> int | None:
        return next(filter(self.grammar.is_terminal, reversed(self.grammar.productions[production].rhs)), None)

    def rule_level(self, production: int) -> Precedence | None:
        """Its own, or else that of its operator."""
        operator = self.operator(production)
        own = self.grammar.productions[production].precedence
        return own if own or operator is None else self.grammar.terminals[operator].precedence

    def token_levels(self, cell: Conflict) -> list[Precedence]:
        """That of the token, or else those of the operations that it would go on in."""
        if own := self.grammar.terminals[cell.lookahead[0]].precedence:
            return [own]
        levels = (self.grammar.productions[number].precedence for number in self.continuations(cell))
        return list(dict.fromkeys(filter(None, levels)))

    def name_of(self, level: Precedence) -> str:
        return self._level_names[level]

    @cached_property
    def _level_names(self) -> dict[Precedence, str]:
        terminals = reversed(list(enumerate(self.grammar.terminals)))
        return {each.precedence: self.grammar.written_name(symbol) for symbol, each in terminals if each.precedence}
