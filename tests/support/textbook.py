"""LR(k) and LL(k) straight from their definitions, with sets of tuples. Slow, and independent of our tables."""

from grammar_engine.grammar.flat import END
from grammar_engine.grammar.graphs import members_of
from grammar_engine.tables.lr.cells import FORBIDDEN, NO_ACTION, SHIFT


def first_k(items, k):
    grammar = items.grammar
    first = [{(symbol,)} if grammar.is_terminal(symbol) else set() for symbol in range(grammar.symbol_count)]

    def of(symbols, following):
        for symbol in reversed(symbols):
            following = {(left + right)[:k] for left in first[symbol] for right in following}
        return following

    while True:
        size = sum(map(len, first))
        for production, rhs in zip(grammar.productions, items.rhs, strict=True):
            first[production.lhs] |= of(rhs, {()})
        if size == sum(map(len, first)):
            return of


def canonical_lr(items, k):
    """Each state is a set of pairs: an item and a lookahead."""
    first = first_k(items, k)

    def closure(kernel):
        state = list(kernel)
        seen = set(state)
        for item, following in state:
            for number in items.grammar.alternatives[items.rest(item)[0]] if items.rest(item) else ():
                new = {(items.first_item[number], string) for string in first(items.rest(item + 1), {following})} - seen
                state += new
                seen |= new
        return frozenset(seen)

    states = [closure([(0, ())])]
    known = set(states)
    for state in states:
        for symbol in {items.rest(item)[0] for item, _ in state if items.rest(item)}:
            target = closure({(item + 1, string) for item, string in state if items.rest(item)[:1] == (symbol,)})
            if target not in known:
                known.add(target)
                states.append(target)
    return states


def merged_by_core(states):
    merged = {}
    for state in states:
        merged.setdefault(frozenset(item for item, _ in state), set()).update(state)
    return list(merged.values())


def lr_conflict_cells(items, states, k):
    first = first_k(items, k)
    cells = []
    for state in states:
        kernel = tuple(sorted({item for item, _ in state if items.dot(item) or not item}))
        shifting = [(item, string) for item, string in state if items.rest(item)]
        shifts = {
            s for i, f in shifting if items.grammar.is_terminal(items.rest(i)[0]) for s in first(items.rest(i), {f})
        }
        reductions = {}
        for item, string in state:
            if not items.rest(item) and string:
                reductions.setdefault(string, set()).add(items.production[item])
        cells += [(kernel, s, tuple(sorted(each))) for s, each in reductions.items() if len(each) + (s in shifts) > 1]
    return sorted(cells)


def ll_conflict_cells(items, k):
    first, grammar = first_k(items, k), items.grammar
    contexts = [(grammar.productions[0].lhs, frozenset([()]))]
    known, cells = set(contexts), set()
    for lhs, following in contexts:
        taken = set()
        for number in grammar.alternatives[lhs]:
            rhs = items.rhs[number]
            cells |= {(lhs, string) for string in first(rhs, following) & taken}
            taken |= first(rhs, following)
            new = {(symbol, frozenset(first(rhs[index + 1 :], following))) for index, symbol in enumerate(rhs)} - known
            contexts += new
            known |= new
    return cells


def run_lr(table, tokens):
    """The reductions that accept the tokens, or None."""
    grammar, transitions, strings = table.grammar, table.automaton.transitions, table.strings
    tokens, stack, reductions = [*tokens, END], [0], []
    while tokens and len(reductions) < 300:
        row, cell = table.rows[stack[-1]], tokens[0]
        if row.contested() >> cell & 1 and not row.forbidden >> cell & 1:
            cells = members_of(strings.starting_with(cell) & strings.whole)
            cell = next(each for each in cells if strings.tokens(each) == tuple(tokens[: strings.k]))
        action = row.winner(grammar, cell)
        if action in (NO_ACTION, FORBIDDEN):
            return None
        if action == SHIFT:
            stack.append(transitions[stack[-1]][tokens.pop(0)])
        else:
            del stack[len(stack) - len(grammar.productions[action].rhs) :]
            stack.append(transitions[stack[-1]][grammar.productions[action].lhs])
            reductions.append(action)
    return None if tokens else reductions
