"""Conflicts of LL(k) for k > 1. Each rule is judged in each of its contexts, so this is full LL(k), not strong."""

from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.graphs import in_several, members_of, reachable
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.tables.conflict import Conflict, check_conflict_count
from grammar_engine.tables.items import Items
from grammar_engine.tables.ll.table import left_recursive_productions, ll_conflict
from grammar_engine.tables.strings import FirstSets, Strings

MAX_CONTEXTS = 50_000


def longer_ll_conflicts(items: Items, sets: SymbolSets, with_one_token: list[Conflict], k: int) -> list[Conflict]:
    grammar = items.grammar
    if not with_one_token:
        return []
    strings = Strings(grammar.terminal_count, k, sum({1 << cell.lookahead[0] for cell in with_one_token}))
    first = FirstSets(items, strings)
    suspects = {grammar.productions[cell.productions[0]].lhs for cell in with_one_token}
    in_conflict: dict[int, int] = {}
    actions = 0
    for symbol, following in _contexts(first, suspects):
        rows = {n: first.before(first.from_item[items.first_item[n]], following) for n in grammar.alternatives[symbol]}
        contested = in_several(list(rows.values())) & strings.whole
        for number, row in rows.items():
            known = in_conflict.get(number, 0)
            actions += (row & contested & ~known).bit_count()
            in_conflict[number] = known | (row & contested)
        check_conflict_count(actions)
    cells: dict[tuple[int, int], set[int]] = {}
    for number, row in in_conflict.items():
        for cell in members_of(row):
            cells.setdefault((grammar.productions[number].lhs, cell), set()).add(number)
    left_recursive = left_recursive_productions(grammar, sets)
    conflicts = []
    for (_, cell), numbers in sorted(cells.items()):
        lookahead = strings.tokens(cell)
        starting = [n for n in sorted(numbers) if sets.first_of(grammar.productions[n].rhs) >> lookahead[0] & 1]
        conflicts.append(ll_conflict(lookahead, starting, sorted(numbers.difference(starting)), left_recursive))
    return conflicts


def _contexts(first: FirstSets, suspects: set[int]) -> list[tuple[int, int]]:
    """Each suspect with each set of strings that can follow it in some leftmost derivation."""
    items, grammar = first.items, first.items.grammar
    # The context matters only to a rule that can end within k tokens, or that ends with a suspect that can.
    users: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
    uses = [items.before_nonterminals(symbol) for symbol in range(grammar.symbol_count)]
    for lhs, row in enumerate(uses):
        for item in row:
            if first.from_item[item + 1].short:
                users[items.next_symbol[item]].append(lhs)
    needs_context = reachable(users, [symbol for symbol in suspects if first.of_symbol[symbol].short])
    found = [(grammar.productions[0].lhs, 0)]
    seen = set(found)
    for lhs, following in found:
        for item in uses[lhs]:
            symbol = items.next_symbol[item]
            context = (symbol, first.before(first.from_item[item + 1], following) if needs_context[symbol] else 0)
            if context not in seen:
                seen.add(context)
                found.append(context)
        first.strings.check_room(len(found))
        if len(found) > MAX_CONTEXTS:
            raise LimitError(f"LL({first.strings.k}) passes the limit of {MAX_CONTEXTS:,} contexts; use a smaller k")
    return [context for context in found if context[0] in suspects]
