"""Takes out the new symbols that a person would not have written. Languages, marks and LL(k) all stay."""

from collections import Counter
from collections.abc import Hashable

from grammar_engine.grammar.graphs import components
from grammar_engine.transform.draft import Body, Draft, symbols_of

_LONGEST_TO_REPEAT = 3
_MAX_ROUNDS = 4


def tidy(draft: Draft) -> None:
    for _ in range(_MAX_ROUNDS):
        before = set(draft.fresh)
        for step in (_inline_sequences, _merge_equals, _inline_choices):
            _drop_unused(draft)
            step(draft)
            _name_changed_operators(draft)
        _drop_unused(draft)
        if set(draft.fresh) == before:
            break
    for symbol in draft.fresh:
        draft.rules[symbol].sort(key=lambda body: not symbols_of(body))


def _name_changed_operators(draft: Draft) -> None:
    """Their productions may no longer be those of a `?`, a `*` or a group."""
    for symbol in range(draft.source.productions[0].lhs + 1, draft.source.symbol_count):
        if symbol in draft.rules and draft.is_changed(symbol):
            draft.fresh.setdefault(symbol, symbol)


def _drop_unused(draft: Draft) -> None:
    used = set(draft.reached_from(range(draft.source.terminal_count, draft.source.productions[0].lhs + 1)))
    for symbol in set(draft.rules) - used:
        del draft.rules[symbol]
        draft.fresh.pop(symbol, None)


def _uses(draft: Draft) -> Counter[int]:
    return Counter(part for bodies in draft.rules.values() for body in bodies for part in body if part in draft.fresh)


def _inline_sequences(draft: Draft) -> None:
    """A symbol with one production gives way to it, unless a long one would be written twice."""
    uses = _uses(draft)
    single = [symbol for symbol in draft.fresh if len(draft.rules[symbol]) == 1]
    numbers = {symbol: number for number, symbol in enumerate(single)}
    edges = [[numbers[part] for part in draft.rules[symbol][0] if part in numbers] for symbol in single]
    inlined: set[int] = set()

    def expanded(body: Body) -> Body:
        parts, pending = [], list(body[::-1])
        while pending:
            if (part := pending.pop()) in inlined:
                pending += draft.rules[part][0][::-1]
            else:
                parts.append(part)
        return tuple(parts)

    for first, *others in components(edges):
        symbol = single[first]
        if others or first in edges[first]:
            continue
        # One that is used once is expanded only where it ends up, or each link of a chain would copy the rest.
        if uses[symbol] > 1:
            draft.rules[symbol] = [expanded(draft.rules[symbol][0])]
        if uses[symbol] == 1 or len(symbols_of(draft.rules[symbol][0])) <= _LONGEST_TO_REPEAT:
            inlined.add(symbol)
    for symbol in draft.rules.keys() - inlined:
        draft.rules[symbol] = [expanded(body) for body in draft.rules[symbol]]


def _inline_choices(draft: Draft) -> None:
    """A symbol that is used once, as a whole alternative, gives its alternatives to its user."""
    uses = _uses(draft)
    for symbol in draft.rules:
        pending, bodies = draft.rules[symbol][::-1], []
        while pending:
            body = pending.pop()
            match symbols_of(body):
                case (only,) if uses[only] == 1 and only != symbol:
                    at = body.index(only)
                    pending += [body[:at] + each + body[at + 1 :] for each in reversed(draft.rules[only])]
                    draft.rules[only] = []
                case _:
                    bodies.append(body)
        draft.rules[symbol] = bodies


def _merge_equals(draft: Draft) -> None:
    leader = {symbol: first for first, *others in map(sorted, _equal_symbols(draft)) for symbol in others}
    for symbol, bodies in draft.rules.items():
        draft.rules[symbol] = [tuple(leader.get(part, part) for part in body) for body in bodies]


def _equal_symbols(draft: Draft) -> list[set[int]]:
    """As in minimising an automaton: all are taken to be equal until their productions tell them apart.

    When a block splits, its largest part keeps the number, and only the users of the others are looked at again.
    """
    users: dict[int, set[int]] = {symbol: set() for symbol in draft.fresh}
    for symbol in draft.fresh:
        for part in (part for body in draft.rules[symbol] for part in body if part in users):
            users[part].add(symbol)
    blocks, block_of, doubtful = [set(users)], dict.fromkeys(users, 0), set(users)
    while doubtful:
        splits: dict[int, dict[Hashable, set[int]]] = {}
        for symbol in (each for each in doubtful if len(blocks[block_of[each]]) > 1):
            bodies = (
                tuple((block_of[part],) if part in users else part for part in body) for body in draft.rules[symbol]
            )
            splits.setdefault(block_of[symbol], {}).setdefault(frozenset(bodies), set()).add(symbol)
        doubtful = set()
        for block, parts in splits.items():
            blocks[block].difference_update(*parts.values())
            *moved, blocks[block] = sorted(filter(None, [blocks[block], *parts.values()]), key=len)
            for members in moved:
                block_of.update(dict.fromkeys(members, len(blocks)))
                blocks.append(members)
                doubtful.update(*(users[symbol] for symbol in members))
    return [members for members in blocks if members]
