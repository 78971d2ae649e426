"""An LR table in the form that the parser runs."""

from typing import Final, final

from librt.vecs import extend, vec
from mypy_extensions import i32, i64

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import cycle_numbers, in_several, members_of
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.integers import to_i64
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.reader import TokenSets
from grammar_engine.lexer.scanner import LOWEST_TERMINAL
from grammar_engine.syntax.tree import LINK, RULE
from grammar_engine.tables.derivation import Shortest
from grammar_engine.tables.items import Items
from grammar_engine.tables.lr.plan import LRPlan

NO_ACTION: Final = 0
"""Above this, an action is a state to shift to; below, minus a production to reduce."""
FORK: Final = 1 << 30
"""From this up, an action is a cell with several: where their list starts in `forks`, plus this."""
NO_NODE_NEEDED: Final = -1
"""In place of a kind of node, for a production that only renames its one child where no tree would show it."""
_REMEMBERED: Final = 4096


@final
class LRProgram:
    """A text starts with a mark, the added start symbol, so that even its first token has something before it."""

    def __init__(self, grammar: FlatGrammar, plan: LRPlan, dfa: Dfa) -> None:
        self.grammar = grammar
        self.items = Items(grammar)
        self.sets = SymbolSets(grammar)
        self.shortest = Shortest(self.items)
        self.kernels = plan.kernels
        self.mark: i64 = grammar.productions[0].lhs
        self.before_mark: i64 = len(plan.kernels)
        self.rhs = [(int(self.mark), *self.items.rhs[0]), *self.items.rhs[1:]]
        self.lhs = vec[i64]([production.lhs for production in grammar.productions])
        self.lengths = vec[i64]([len(rhs) for rhs in self.rhs])
        self.kinds = vec[i64](_node_kinds(grammar))
        self._columns: i64 = grammar.terminal_count - LOWEST_TERMINAL
        self._symbols: i64 = grammar.symbol_count
        self._actions = vec[i32]([0] * (self._columns * len(plan.kernels)))
        self._targets = vec[i32]([0] * (self._symbols * (len(plan.kernels) + 1)))
        self.forks = vec[i64]()
        """Each list is a count and so many actions, a shift first."""
        self._fork_numbers: dict[tuple[int, ...], int] = {}
        self._is_in_rules = vec[i64]([int(bool(uses)) for uses in grammar.uses()[: grammar.terminal_count]])
        self.terminals_in = [self._fill(state, plan) for state in range(len(plan.kernels))]
        self.final: i64 = self.target(self.target(0, grammar.start), END)
        self.token_sets = TokenSets(dfa, self.terminals_in)
        self.set_count: i64 = len(self.token_sets.terminals)
        self.set_of_state = vec[i64](self.token_sets.of_state)
        # Conflicts that were settled can leave a cycle of reductions; none that ends is this long.
        self.max_reductions: i64 = 4 * len(plan.kernels) + 100
        self._renamings = vec[i64]([-1] * (2 * _REMEMBERED))
        """Pairs of a question to `after_renaming` and its answer, placed by a hash."""

    def action(self, state: i64, terminal: i64) -> i64:
        return to_i64(self._actions[state * self._columns + terminal - LOWEST_TERMINAL])

    def target(self, state: i64, symbol: i64) -> i64:
        return to_i64(self._targets[state * self._symbols + symbol])

    def after_renaming(self, under: i64, state: i64, terminal: i64) -> i64:
        """The top state after all the reductions that make no node. An operand may climb a dozen levels by them."""
        key = (under << 18 | state) << 24 | terminal - LOWEST_TERMINAL
        slot = 2 * ((under * 1021 + state * 61 + terminal) & _REMEMBERED - 1)
        remembered = self._renamings
        if remembered[slot] != key:
            steps: i64 = 0
            action = self.action(state, terminal)
            while action < 0 and self.kinds[-action] == NO_NODE_NEEDED and steps < self.max_reductions:
                state, steps = self.target(under, self.lhs[-action]), steps + 1
                action = self.action(state, terminal)
            remembered[slot], remembered[slot + 1] = key, state
        return remembered[slot + 1]

    def is_in_rules(self, terminal: i64) -> bool:
        return self._is_in_rules[terminal] != 0

    def symbol_of(self, state: i64) -> int:
        """The one that leads into a state."""
        return self.items.next_symbol[self.kernels[state][0] - 1] if state else int(self.mark)

    def _fill(self, state: i64, plan: LRPlan) -> int:
        """Returns the terminals that the state has an action on."""
        row = state * self._columns - LOWEST_TERMINAL
        transitions, terminals = plan.transitions[state], plan.shifts[state]
        for symbol, target in transitions.items():
            self._targets[state * self._symbols + symbol] = target
        for terminal in members_of(terminals):
            self._actions[row + terminal] = transitions[terminal]
        contested = in_several([terminals, *plan.reductions[state].values()])
        for production, lookaheads in plan.reductions[state].items():
            terminals |= lookaheads
            for terminal in members_of(lookaheads):
                self._actions[row + terminal] = -production
        for terminal in members_of(contested):
            actions = [transitions[terminal]] if plan.shifts[state] >> terminal & 1 else []
            actions += [-number for number, lookaheads in plan.reductions[state].items() if lookaheads >> terminal & 1]
            self._actions[row + terminal] = self._fork(tuple(actions))
        return terminals

    def _fork(self, actions: tuple[int, ...]) -> int:
        if actions not in self._fork_numbers:
            self._fork_numbers[actions] = FORK + len(self.forks)
            self.forks = extend(self.forks, [len(actions), *actions])
        return self._fork_numbers[actions]


def _node_kinds(grammar: FlatGrammar) -> list[int]:
    starts_with: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
    for production in grammar.productions:
        starts_with[production.lhs].extend(production.rhs[:1])
    cycle = cycle_numbers(starts_with)
    kinds = [RULE]
    for production in grammar.productions[1:]:
        rhs, display = production.rhs, grammar.nonterminal(production.lhs).display
        is_round = production.is_prefix or production.has_prefix
        is_plain_unit = len(rhs) == 1 and production.alias is None and not is_round
        # `to_lark` could not tell which children had been those of a rule that is only a loop or a group.
        is_plain_unit = is_plain_unit and (grammar.is_helper(production.lhs) or not grammar.is_helper(rhs[0]))
        is_one_node = is_plain_unit and (grammar.is_terminal(rhs[0]) or grammar.nonterminal(rhs[0]).display != "hidden")
        if (is_plain_unit and display == "hidden") or (is_one_node and display == "hidden-if-single"):
            kinds.append(NO_NODE_NEEDED)
        elif production.is_prefix:
            kinds.append(LINK if production.has_prefix else RULE)
        else:
            kinds.append(LINK if rhs and cycle[production.lhs] == cycle[rhs[0]] >= 0 else RULE)
    return kinds
