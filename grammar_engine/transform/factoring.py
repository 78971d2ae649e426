"""Left factoring: `A → α β | α γ` becomes `A → α A'` with `A' → β | γ`, in rules and in their groups."""

from collections.abc import Hashable

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.transform.draft import Body, Draft, marks_of, symbols_of


def left_factored(grammar: FlatGrammar, only: str | None = None) -> Draft:
    draft = Draft(grammar)
    shapes = _shapes(grammar)
    pending = [symbol for symbol in draft.rules if only in (None, draft.rule_name(symbol))]
    for symbol in pending:
        groups: dict[int | None, list[Body]] = {}
        for body in draft.rules[symbol]:
            groups.setdefault(shapes[body[0]] if body[0] >= 0 else None, []).append(body)
        if len(groups) == len(draft.rules[symbol]):
            continue
        # The rounds of a `*` end in its helper. That stays outside, so that it can still be written as a `*`.
        again = (symbol,) if _is_loop(draft, symbol) else ()
        draft.rules[symbol] = []
        for group in groups.values():
            distinct = group if symbol in draft.fresh else _distinct(draft, group, shapes)
            if len(distinct) == 1:
                draft.rules[symbol] += distinct
                continue
            if again:
                distinct = [tuple(part for part in body if part != symbol) for body in distinct]
            size, rest = _common_length(distinct, shapes), draft.new_symbol(symbol)
            draft.rules[rest] = sorted((body[size:] for body in distinct), key=lambda body: body[0] < 0)
            draft.rules[symbol].append((*distinct[0][:size], rest, *again))
            shapes.append(rest)
            pending.append(rest)
    return draft


def _is_loop(draft: Draft, symbol: int) -> bool:
    source = draft.source
    return (
        symbol not in draft.fresh
        and source.is_helper(symbol)
        and any(symbol in each for each in draft.original(symbol))
    )


def _distinct(draft: Draft, bodies: list[Body], shapes: list[int]) -> list[Body]:
    first_seen: dict[Body, Body] = {}
    for body in bodies:
        if first_seen.setdefault(tuple(shapes[symbol] for symbol in symbols_of(body)), body) != body:
            draft.lost.update(marks_of(body))
    return list(first_seen.values())


def _common_length(bodies: list[Body], shapes: list[int]) -> int:
    """Each body ends in its mark."""
    columns = enumerate(zip(*bodies, strict=False))
    return next(index for index, column in columns if min(column) < 0 or len({shapes[part] for part in column}) > 1)


def _shapes(grammar: FlatGrammar) -> list[int]:
    """For each symbol, the first that is written alike. A helper is numbered after those inside it."""
    shapes = list(range(grammar.symbol_count))
    first_seen: dict[Hashable, int] = {}
    for symbol in range(grammar.productions[0].lhs + 1, grammar.symbol_count):
        sides = (grammar.productions[number].rhs for number in grammar.alternatives[symbol])
        shape = tuple(tuple(None if part == symbol else shapes[part] for part in rhs) for rhs in sides)
        shapes[symbol] = first_seen.setdefault(shape, symbol)
    return shapes
