"""The actions of one state, and how precedence and priority choose among them."""

from typing import Final, final

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.graphs import in_several, members_of
from grammar_engine.grammar.model import Precedence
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
                outcome = outcome_of(rule, token)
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
        return _foremost(grammar, [number for number, strings in self.reductions.items() if strings >> cell & 1])

    def reductions_in(self, grammar: FlatGrammar, cells: int) -> dict[int, list[int]]:
        """For those of a set of cells that have any. Asking for each alone would try every reduction each time."""
        by_cell: dict[int, list[int]] = {}
        for number, strings in self.reductions.items():
            for cell in members_of(strings & cells):
                by_cell.setdefault(cell, []).append(number)
        return {cell: _foremost(grammar, by_cell[cell]) for cell in sorted(by_cell)}

    def winner(self, grammar: FlatGrammar, cell: int) -> int:
        return self.winners(grammar, 1 << cell).get(cell, NO_ACTION)

    def winners(self, grammar: FlatGrammar, cells: int) -> dict[int, int]:
        """For those of a set of cells that have an action."""
        reductions = self.reductions_in(grammar, cells & ~self.shifts)
        found = {cell: numbers[0] for cell, numbers in reductions.items()}
        for cell in members_of(cells & (self.shifts | self.forbidden)):
            found[cell] = FORBIDDEN if self.forbidden >> cell & 1 else SHIFT
        return found


def outcome_of(rule: Precedence, token: Precedence) -> str:
    """The associativity with which a finished rule meets a token."""
    if token.level == rule.level:
        return token.associativity
    return "right" if token.level > rule.level else "left"


def _foremost(grammar: FlatGrammar, numbers: list[int]) -> list[int]:
    if len(numbers) < 2:
        return numbers
    priorities = [grammar.nonterminal(grammar.productions[number].lhs).priority for number in numbers]
    highest = max(priorities)
    return [number for index, number in enumerate(numbers) if priorities[index] == highest]
