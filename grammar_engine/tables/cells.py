"""The actions of one state, and how precedence and priority choose among them."""

from typing import Final, final

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.graphs import in_several, members_of
from grammar_engine.tables.strings import Strings

# The winner of a cell is one of these, or a production to reduce.
SHIFT: Final = -1
FORBIDDEN: Final = -2
"""An error that `%nonassoc` asks for."""
NO_ACTION: Final = -3


@final
class Row:
    """Each action has the set of lookahead strings that call for it."""

    def __init__(self, shifts: int, reductions: dict[int, int]) -> None:
        self.shifts = shifts
        self.reductions = reductions
        self.forbidden = 0

    def acceptable(self) -> int:
        strings = self.shifts
        for lookaheads in self.reductions.values():
            strings |= lookaheads
        return strings

    def contested(self) -> int:
        return in_several([self.shifts, *self.reductions.values()])

    def settled(self, grammar: FlatGrammar, strings: Strings) -> "Row":
        """As Bison does it: each reduction in turn meets the shifts that the earlier ones have left."""
        row = Row(self.shifts, dict(self.reductions))
        for number, lookaheads in self.reductions.items():
            rule = grammar.productions[number].precedence
            if rule is None:
                continue
            for terminal in members_of(lookaheads & row.shifts & strings.single_tokens):
                token = grammar.terminals[terminal].precedence
                if token is None:
                    continue
                outcome: str = token.associativity
                if token.level != rule.level:
                    outcome = "right" if token.level > rule.level else "left"
                cells = strings.starting_with(terminal)
                if outcome in ("left", "nonassoc"):
                    row.shifts &= ~cells
                if outcome in ("right", "nonassoc"):
                    row.reductions[number] &= ~cells
                if outcome == "nonassoc":
                    row.forbidden |= cells
        return row

    def reductions_on(self, grammar: FlatGrammar, cell: int) -> list[int]:
        """In the grammar's order. As in Lark, only those whose rules have the highest priority count."""
        numbers = [number for number, strings in self.reductions.items() if strings >> cell & 1]
        if len(numbers) < 2:
            return numbers
        priorities = [grammar.nonterminal(grammar.productions[number].lhs).priority for number in numbers]
        highest = max(priorities)
        return [number for index, number in enumerate(numbers) if priorities[index] == highest]

    def winner(self, grammar: FlatGrammar, cell: int) -> int:
        if self.forbidden >> cell & 1:
            return FORBIDDEN
        if self.shifts >> cell & 1:
            return SHIFT
        numbers = self.reductions_on(grammar, cell)
        return numbers[0] if numbers else NO_ACTION
