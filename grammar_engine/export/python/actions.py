"""What an LR table does in each state, as sets of single tokens."""

from functools import cache

from grammar_engine.export.python.steps import Tokens
from grammar_engine.grammar.graphs import gather, in_several, members_of
from grammar_engine.tables.items import COMPLETE
from grammar_engine.tables.lr.cells import SHIFT
from grammar_engine.tables.lr.plan import plan_of
from grammar_engine.tables.lr.table import LRTable


class Actions:
    """An action is SHIFT or a production. Only a table that looks further leaves a token with several."""

    def __init__(self, table: LRTable) -> None:
        self._table, grammar = table, table.grammar
        self.transitions = table.automaton.transitions
        self.readable = sum(1 << each for each in range(grammar.terminal_count) if not grammar.is_error(each))
        reductions = plan_of(table).reductions if table.strings.k == 1 else [row.reductions for row in table.rows]
        self.tokens = [
            {action: tokens & self.readable for action, tokens in {SHIFT: row.shifts, **own}.items()}
            for row, own in zip(table.rows, reductions, strict=True)
        ]
        self.forbidden = [row.forbidden & self.readable for row in table.rows]
        for state, forbidden in enumerate(self.forbidden):
            self.tokens[state] = {action: tokens & ~forbidden for action, tokens in self.tokens[state].items()}
        self.undecided = [in_several(list(each.values())) for each in self.tokens]
        corners: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
        for production in grammar.productions:
            corners[production.lhs] += production.rhs[:1]
        self._corners = corners
        self.leading = gather(corners, [1 << symbol for symbol in range(grammar.symbol_count)])
        """For each symbol: itself, and all that a dot before it puts a dot before."""
        self.going_on = cache(self._going_on)

    def acceptable(self, state: int) -> int:
        tokens = 0
        for each in self.tokens[state].values():
            tokens |= each
        return tokens

    def sequences(self, state: int, action: int, token: int) -> tuple[Tokens, ...]:
        """Those that call for one of the actions on an undecided token."""
        row, strings = self._table.rows[state], self._table.strings
        cells = row.shifts if action == SHIFT else row.reductions[action]
        return tuple(strings.tokens(cell) for cell in members_of(cells & strings.starting_with(token) & strings.whole))

    def _going_on(self, state: int, rule: int) -> int:
        """After a rule that began in a state: the tokens on which only its own left recursion has a move."""
        automaton, items = self._table.automaton, self._table.automaton.items
        outer = [items.next_symbol[item] for item in automaton.kernels[state]]
        seen = {COMPLETE, rule}
        for symbol in outer:
            if symbol not in seen:
                seen.add(symbol)
                outer += self._corners[symbol]
        after = self.transitions[state][rule]
        kernel = tuple(
            item
            for item in automaton.kernels[after]
            if items.dot(item) > 1 or not items.production[item] or items.lhs(item) in seen - {rule}
        )
        tokens, actions = self.acceptable(after), self.tokens[after]
        for item in items.closure(kernel):
            symbol = items.next_symbol[item]
            tokens &= ~(actions.get(items.production[item], 0) if symbol == COMPLETE else actions[SHIFT] & 1 << symbol)
        return tokens
