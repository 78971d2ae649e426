"""Takes out the new symbols that a person would not have written. Languages, marks and LL(k) all stay."""

from collections import Counter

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
    inlined: dict[int, Body] = {}

    def expanded(body: Body) -> Body:
        return tuple(each for part in body for each in inlined.get(part, (part,)))

    for first, *others in components(edges):
        symbol = single[first]
        body = expanded(draft.rules[symbol][0])
        if not others and symbol not in body and (uses[symbol] == 1 or len(symbols_of(body)) <= _LONGEST_TO_REPEAT):
            inlined[symbol] = body
    for symbol, bodies in draft.rules.items():
        draft.rules[symbol] = [expanded(body) for body in bodies]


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
    """As in minimising an automaton: all are taken to be equal until their productions tell them apart."""
    leader = dict.fromkeys(draft.fresh, min(draft.fresh, default=0))

    def renamed(symbol: int) -> list[Body]:
        return [tuple(leader.get(part, part) for part in body) for body in draft.rules[symbol]]

    while True:
        classes: dict[tuple[int, frozenset[Body]], int] = {}
        finer = {each: classes.setdefault((leader[each], frozenset(renamed(each))), each) for each in sorted(leader)}
        if finer == leader:
            break
        leader = finer
    for symbol in draft.rules:
        draft.rules[symbol] = renamed(symbol)
