"""The LL(k) cover of G.-O. Lee, "s-extended PLR(k) grammars".

Where we depart from the paper:
- A rule with no LL(k) conflict is its own `[A,ε]`, and keeps its productions.
- FOLLOW_k(A) holds only what follows A where it is predicted. A's own left recursion would otherwise hide its end.
- The paper leaves the choice of predictions open. We take the outermost that are disjoint.
- Outside the class the paper's loop never ends. We stop at a conflict, or when an item keeps piling up.
"""

from collections import Counter
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count

from grammar_engine.analysis import Analysis
from grammar_engine.explain.names import tokens_in_words
from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import cycle_numbers, in_several, members_of
from grammar_engine.grammar.lowering import lower_for_lr, without_useless
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.tables.items import COMPLETE
from grammar_engine.tables.methods import Tables
from grammar_engine.transform.draft import Body, DeclinedError, Draft
from grammar_engine.transform.prefixes import Budget, Placed, Prefix, Prefixes
from grammar_engine.transform.tidying import tidy

_MAX_STEPS = 4_000_000


class _OutsideClassError(DeclinedError):
    def __init__(self, rule: str, reason: str, involved: set[str]) -> None:
        super().__init__(rule, reason)
        self.involved = involved


def build_cover(analysis: Analysis, k: int, only: str | None = None) -> Draft:
    """Of the whole grammar, or of one rule. Raises DeclinedError and LimitError.

    Operators stay whole if they can, so that `x?` and `x*` come out as they were written. Where that forces a
    choice too early, the rules involved are written out as for an LR parser, and we try again.
    """
    budget = Budget(_MAX_STEPS)
    top_down = analysis.top_down.grammar
    with_operators = {
        top_down.rule_of(n) for n, each in enumerate(top_down.productions) if n and top_down.is_helper(each.lhs)
    }
    with_operators &= set(analysis.grammar.rules)
    written_out: set[str] = set()
    tables, bottom_up = analysis.top_down, None
    while True:
        try:
            draft = _Construction(tables, k, only, budget).run()
            break
        except _OutsideClassError as problem:
            if not (more := problem.involved & with_operators - written_out) or budget.steps < 0:
                raise
            written_out |= more
        bottom_up = bottom_up or lower_for_lr(analysis.grammar)
        tables = Tables(_mixed(analysis.as_written, bottom_up, written_out))
        budget.steps -= 20 * len(tables.items.production)
    # The helpers of an LR lowering stand for no text that could be written back.
    draft.fresh.update((symbol, symbol) for symbol in range(top_down.symbol_count, tables.grammar.symbol_count))
    draft.written_out = written_out
    tidy(draft)
    if only is None:
        flat = draft.flattened()[0]
        for conflict in Tables(flat).conflicts("ll", k):
            raise DeclinedError(flat.rule_of(conflict.productions[0]), f"its cover would not be LL({k})")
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
        self.prefixes = Prefixes(grammar, k, budget) if tables.conflicts("ll") else None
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
        if self.prefixes and self.rebuilt:
            self.demand(self.grammar.start, 1 << END)
        while self.prefixes and self.pending:
            symbol = heappop(self.pending)[2]
            self.is_pending.remove(symbol)
            try:
                if symbol in self.prefix_of or symbol in self.rebuilt or not self.keep(self.prefixes, symbol):
                    self.expand(self.prefixes, symbol)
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
            used, follow = (
                prefixes.items.next_symbol[item],
                first.before(first.from_item[item + 1], self.follow[symbol]),
            )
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
            return self.demand(self.symbol_for(prefixes, target, symbol), following)

        bodies: list[tuple[int, Body]] = [
            (each.item, (named(each.inner, each.follow), named(each.after))) for each in predictions
        ]
        for action, ((_, item), *_) in actions.items():
            if action >= 0:
                bodies.append((item, (action, named(prefixes.after(rest, top, action)))))
            elif items.lhs(item) == prefixes.goal:
                bodies.append((item, ()))
            else:
                bodies.append((item, (action, named(prefixes.after(rest, top - items.dot(item), items.lhs(item))))))
        self.draft.rules[symbol] = [body for _, body in sorted(bodies)]
        if symbol not in self.draft.fresh and self.grammar.is_helper(symbol):
            self.draft.fresh[symbol] = symbol

    def symbol_for(self, prefixes: Prefixes, prefix: Prefix, user: int) -> int:
        if prefix not in self.symbols:
            goal = prefixes.goal_of(prefix)
            if not max(prefix)[0] and prefix == prefixes.start(goal):
                self.symbols[prefix] = goal
            else:
                self.symbols[prefix] = symbol = self.draft.new_symbol(user)
                self.prefix_of[symbol] = prefix
        return self.symbols[prefix]

    def check_growth(self, prefixes: Prefixes, prefix: Prefix) -> None:
        """Rounds of a recursion may pile up for as long as a single production could still match them."""
        items = prefixes.items
        item, rounds = Counter(sorted(item for _, item in prefix)).most_common(1)[0]
        if rounds > self.k + 2 + max(len(items.rhs[items.production[each]]) for _, each in prefix):
            rule = self.grammar.nonterminal(items.lhs(item)).rule
            goal = quoted(self.grammar.nonterminal(prefixes.goal_of(prefix)).rule)
            reason = (
                f"it can nest without bound before {goal} can choose, so the grammar is not s-extended PLR({self.k})"
            )
            raise _OutsideClassError(rule, reason, self.rules_of(prefixes, prefix))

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
        rivals = frozenset(leaf for leaf in leaves if leaves[leaf] >> cell & 1)
        rule, *others = sorted(self.rules_of(prefixes, rivals))
        tokens = prefixes.strings.tokens(cell)
        place = f"on {tokens_in_words(self.grammar, [tokens])}"
        place += f" with {listed([quoted(other) for other in others[:3]], 'and')}" if others else ""
        reason = (
            f"it has a conflict {place} even for an LR({self.k}) parser, and only LR({self.k}) grammars have a cover"
        )
        if self.grammar.terminals[tokens[0]].precedence:
            reason = f"it has a conflict {place} that is left to precedence, which an LL grammar would lose"
        raise _OutsideClassError(rule, reason, self.rules_of(prefixes, prefix))

    def rules_of(self, prefixes: Prefixes, prefix: Prefix) -> set[str]:
        symbols = {prefixes.items.lhs(item) for _, item in prefix} - {prefixes.goal}
        return {self.grammar.nonterminal(symbol).rule for symbol in symbols}
