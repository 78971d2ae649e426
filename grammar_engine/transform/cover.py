"""The LL(k) cover of G.-O. Lee, "s-extended PLR(k) grammars".

Where we depart from the paper:
- A rule with no LL(k) conflict is its own `[A,ε]`, and keeps its productions.
- FOLLOW_k(A) holds only what follows A where it is predicted. A's own left recursion would otherwise hide its end.
- The paper leaves the choice of predictions open. We take the outermost that are disjoint.
- Outside the class the paper's loop never ends. We stop at a conflict, or when an item keeps piling up.
"""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count

from grammar_engine.analysis import Analysis
from grammar_engine.grammar.diagnostics import GrammarError, LimitError
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import cycle_numbers, in_several, members_of
from grammar_engine.grammar.lowering import lower_for_lr, without_useless
from grammar_engine.tables.budget import Budget
from grammar_engine.tables.items import COMPLETE
from grammar_engine.tables.methods import Tables
from grammar_engine.transform.draft import Body, DeclinedError, Draft
from grammar_engine.transform.obstacles import GrowthError, OutsideClassError, conflict_error, shift_reduce_error
from grammar_engine.transform.prefixes import Placed, Prefix, Prefixes
from grammar_engine.transform.tidying import tidy

_MAX_STEPS = 3_000_000
_STEPS_PER_ITEM = 20
"""What it costs to set up one attempt."""
_MAX_LONGER_CELLS = 1_000_000


def build_cover(analysis: Analysis, k: int, only: str | None = None) -> Draft:
    """Of the whole grammar, or of one rule. Raises DeclinedError."""
    try:
        return _checked_cover(analysis, k, only)
    except GrowthError as problem:
        raise (None if only else shift_reduce_error(analysis.bottom_up, k)) or problem from None
    except LimitError as problem:
        if k > 1:  # What is LL(1) is LL(k) too.
            with suppress(GrammarError):
                return _checked_cover(analysis, 1, only)
        raise DeclinedError(only or str(analysis.grammar.start), str(problem)) from None


def _checked_cover(analysis: Analysis, k: int, only: str | None) -> Draft:
    tables = analysis.top_down
    if k > 1 and len(tables.conflicts("ll")) * tables.grammar.terminal_count > _MAX_LONGER_CELLS:
        raise LimitError(f"it has too many LL(1) conflicts to try k = {k}")
    draft = _attempts(analysis, k, only)
    tidy(draft)
    if only is None:
        flat = draft.flattened()[0]
        for conflict in Tables(flat).conflicts("ll", k):
            raise DeclinedError(flat.rule_of(conflict.productions[0]), f"its cover would not be LL({k})")
    return draft


def _attempts(analysis: Analysis, k: int, only: str | None) -> Draft:
    """Operators stay whole if they can, so that `x?` and `x*` come out as they were written.

    Where that forces a choice too early, the rules involved are written out as for an LR parser, and we try again.
    """
    budget = Budget(_MAX_STEPS, "the construction")
    tables, top_down, bottom_up = analysis.top_down, analysis.as_written, None
    helpers = top_down.nonterminals[top_down.productions[0].lhs + 1 - top_down.terminal_count :]
    with_operators = {helper.rule for helper in helpers}
    written_out: set[str] = set()
    while True:
        try:
            draft = _Construction(tables, k, only, budget).run()
            break
        except OutsideClassError as problem:
            if not (more := (problem.involved & with_operators) - written_out):
                raise
            written_out |= more
        bottom_up = bottom_up or lower_for_lr(analysis.grammar)
        tables = Tables(_mixed(top_down, bottom_up, written_out))
        budget.spend(_STEPS_PER_ITEM * len(tables.items.production))
    # The helpers of an LR lowering stand for no text that could be written back.
    draft.fresh.update((symbol, symbol) for symbol in range(top_down.symbol_count, tables.grammar.symbol_count))
    draft.written_out = written_out
    return draft


def _mixed(top_down: FlatGrammar, bottom_up: FlatGrammar, written_out: set[str]) -> FlatGrammar:
    """Both lowerings number terminals and rules alike, and then their own helpers."""
    first_helper = top_down.productions[0].lhs
    offset = top_down.symbol_count - first_helper

    def moved(symbol: int) -> int:
        return symbol + offset if symbol >= first_helper else symbol

    def is_written_out(symbol: int) -> bool:
        return symbol < first_helper and not top_down.is_helper(symbol) and top_down.name(symbol) in written_out

    productions = [each for each in top_down.productions if not is_written_out(each.lhs)]
    productions += [
        replace(each, lhs=moved(each.lhs), rhs=tuple(map(moved, each.rhs)))
        for each in bottom_up.productions
        if is_written_out(each.lhs) or each.lhs > first_helper
    ]
    nonterminals = top_down.nonterminals + bottom_up.nonterminals[first_helper - top_down.terminal_count :]
    return without_useless(FlatGrammar(top_down.terminals, nonterminals, productions))


class _Construction:
    def __init__(self, tables: Tables, k: int, only: str | None, budget: Budget) -> None:
        self.grammar = grammar = tables.grammar
        self.k = k
        self.budget = budget
        self.draft = Draft(grammar)
        self.cycle = cycle_numbers(tables.sets.left_corners)
        self.rebuilt = {grammar.productions[cell.productions[0]].lhs for cell in tables.conflicts("ll", k)}
        self.rebuilt |= {symbol for symbol, cycle in enumerate(self.cycle) if cycle >= 0}
        if only is not None:
            own = {symbol for symbol in self.rebuilt if grammar.nonterminal(symbol).rule == only}
            cycles = {self.cycle[symbol] for symbol in own} - {-1}
            self.rebuilt = {symbol for symbol in self.rebuilt if symbol in own or self.cycle[symbol] in cycles}
        self.symbols: dict[Prefix, int] = {}
        self.prefix_of: dict[int, Prefix] = {}
        self.follow: dict[int, int] = {}
        # The longest prefix goes first, so that one that grows without end shows it soon.
        self.pending: list[tuple[int, int, int]] = []
        self.is_pending: set[int] = set()
        self.arrivals = count()

    def run(self) -> Draft:
        if not self.rebuilt:
            return self.draft
        prefixes = Prefixes(self.grammar, self.k, self.budget)
        self.demand(self.grammar.start, 1 << END)
        while self.pending:
            symbol = heappop(self.pending)[2]
            self.is_pending.remove(symbol)
            try:
                if symbol in self.prefix_of or symbol in self.rebuilt or not self.keep(prefixes, symbol):
                    self.expand(prefixes, symbol)
            except LimitError as problem:
                raise DeclinedError(self.draft.rule_name(symbol), str(problem)) from None
        return self.draft

    def demand(self, symbol: int, follow: int) -> int:
        known = self.follow.get(symbol, 0)
        self.follow[symbol] = known | follow
        if follow & ~known and symbol not in self.is_pending:
            self.is_pending.add(symbol)
            length = max(self.prefix_of[symbol])[0] if symbol in self.prefix_of else 0
            heappush(self.pending, (-length, next(self.arrivals), symbol))
        return symbol

    def keep(self, prefixes: Prefixes, symbol: int) -> bool:
        """A rule with no conflict must still be rebuilt if it goes on as a left-recursive rule in it would."""
        first, uses = prefixes.first, []
        for item in prefixes.items.before_nonterminals(symbol):
            used = prefixes.items.next_symbol[item]
            follow = first.before(first.from_item[item + 1], self.follow[symbol])
            prefixes.budget.spend(1)
            if used in self.rebuilt and self.cycle[used] >= 0 and not prefixes.can_end(used, follow):
                self.rebuilt.add(symbol)
                return False
            uses.append((used, follow))
        for used, follow in uses:
            self.demand(used, follow)
        return True

    def expand(self, prefixes: Prefixes, symbol: int) -> None:
        prefix = self.prefix_of.get(symbol) or prefixes.start(symbol)
        items, follow, top = prefixes.items, self.follow[symbol], max(prefix)[0]
        self.check_growth(prefixes, prefix)
        predictions, rest, leaves = prefixes.choices(prefix, follow)
        actions: dict[int, list[Placed]] = {}
        for leaf in sorted(leaves):
            terminal = items.next_symbol[leaf[1]]
            actions.setdefault(~items.production[leaf[1]] if terminal == COMPLETE else terminal, []).append(leaf)
        self.check_conflicts(prefixes, rest, leaves, actions)

        def named(target: Prefix, following: int = follow) -> int:
            return self.demand(self.symbol_for(prefixes, target), following)

        bodies: list[tuple[int, Body]] = [
            (each.item, (named(each.inner, each.follow), named(each.after))) for each in predictions
        ]
        after = prefixes.successors(rest)
        for action, ((_, item), *_) in actions.items():
            if action >= 0:
                bodies.append((item, (action, named(after(top, action)))))
            elif items.lhs(item) == prefixes.goal:
                bodies.append((item, ()))
            else:
                bodies.append((item, (action, named(after(top - items.dot(item), items.lhs(item))))))
        self.draft.rules[symbol] = [body for _, body in sorted(bodies)]
        if symbol not in self.draft.fresh and self.grammar.is_helper(symbol):
            self.draft.fresh[symbol] = symbol

    def symbol_for(self, prefixes: Prefixes, prefix: Prefix) -> int:
        if prefix not in self.symbols:
            goal = prefixes.goal_of(prefix)
            if not max(prefix)[0] and prefix == prefixes.start(goal):
                self.symbols[prefix] = goal
            else:
                self.symbols[prefix] = symbol = self.draft.new_symbol(goal)
                self.prefix_of[symbol] = prefix
        return self.symbols[prefix]

    def check_growth(self, prefixes: Prefixes, prefix: Prefix) -> None:
        """Rounds of a recursion may pile up for as long as a single production could still match them."""
        items = prefixes.items
        item, rounds = Counter(sorted(item for _, item in prefix)).most_common(1)[0]
        if rounds > self.k + 2 + max(len(items.rhs[items.production[each]]) for _, each in prefix):
            rule = self.grammar.nonterminal(items.lhs(item)).rule
            goal = self.grammar.nonterminal(prefixes.goal_of(prefix)).rule
            raise GrowthError(rule, goal, self.k, self.rules_of(prefixes, prefix))

    def check_conflicts(
        self, prefixes: Prefixes, prefix: Prefix, leaves: dict[Placed, int], actions: dict[int, list[Placed]]
    ) -> None:
        lookaheads = dict.fromkeys(actions, 0)
        for action, group in actions.items():
            for leaf in group:
                lookaheads[action] |= leaves[leaf]
        contested = in_several(list(lookaheads.values())) & prefixes.strings.whole
        if not contested:
            return
        cell = members_of(contested)[0]
        rivals = self.rules_of(prefixes, frozenset(leaf for leaf in leaves if leaves[leaf] >> cell & 1))
        tokens = prefixes.strings.tokens(cell)
        raise conflict_error(self.grammar, rivals, tokens, self.rules_of(prefixes, prefix), self.k)

    def rules_of(self, prefixes: Prefixes, prefix: Prefix) -> set[str]:
        symbols = {prefixes.items.lhs(item) for _, item in prefix} - {prefixes.goal}
        return {self.grammar.nonterminal(symbol).rule for symbol in symbols}
