"""Nullable, productive, FIRST and FOLLOW. A set of terminals is an int with one bit for each."""

from collections import deque

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import gather

_UNPROVEN = -2
_IN_ALPHABET = -1


def nullable_symbols(grammar: FlatGrammar) -> list[bool]:
    return [proof != _UNPROVEN for proof in _proofs(grammar, [])]


def productive_symbols(grammar: FlatGrammar) -> list[bool]:
    return [proof != _UNPROVEN for proof in _proofs(grammar, list(range(grammar.terminal_count)))]


def vanishing_productions(grammar: FlatGrammar) -> list[int]:
    """For each nullable symbol, the production at the root of its lowest or preferred tree for the empty string."""
    if not grammar.vanishing:
        proofs = grammar.vanishing = _proofs(grammar, [])
        for number in range(len(grammar.productions) - 1, -1, -1) if grammar.is_ordered else range(0):
            if all([proofs[symbol] >= 0 for symbol in grammar.productions[number].rhs]):
                proofs[grammar.productions[number].lhs] = number
    return grammar.vanishing


def _proofs(grammar: FlatGrammar, alphabet: list[int]) -> list[int]:
    """For each symbol, a production by which it derives some string over the alphabet."""
    productions = grammar.productions
    unproven = [len(production.rhs) for production in productions]
    uses: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
    for number, production in enumerate(productions):
        for symbol in production.rhs:
            uses[symbol].append(number)
    proofs = [_UNPROVEN] * grammar.symbol_count
    pending = deque([(symbol, _IN_ALPHABET) for symbol in alphabet])
    pending.extend([(production.lhs, number) for number, production in enumerate(productions) if not production.rhs])
    while pending:
        symbol, proof = pending.popleft()
        if proofs[symbol] != _UNPROVEN:
            continue
        proofs[symbol] = proof
        for number in uses[symbol]:
            unproven[number] -= 1
            if not unproven[number]:
                pending.append((productions[number].lhs, number))
    return proofs


def leading_symbols(rhs: tuple[int, ...], nullable: list[bool]) -> tuple[int, ...]:
    """The symbols that can come first: those up to and including the first that cannot vanish."""
    for index, symbol in enumerate(rhs):
        if not nullable[symbol]:
            return rhs[: index + 1]
    return rhs


class SymbolSets:
    def __init__(self, grammar: FlatGrammar) -> None:
        self.nullable = nullable_symbols(grammar)
        self.left_corners: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
        for production in grammar.productions:
            self.left_corners[production.lhs].extend(leading_symbols(production.rhs, self.nullable))
        own = [1 << symbol if grammar.is_terminal(symbol) else 0 for symbol in range(grammar.symbol_count)]
        self.first = gather(self.left_corners, own)
        self.follow = _follow(grammar, self.first, self.nullable, True)

    def first_of(self, symbols: tuple[int, ...]) -> int:
        first = 0
        for symbol in leading_symbols(symbols, self.nullable):
            first |= self.first[symbol]
        return first

    def can_vanish(self, symbols: tuple[int, ...]) -> bool:
        return all(self.nullable[symbol] for symbol in symbols)


def follow_within_rules(grammar: FlatGrammar, sets: SymbolSets) -> list[int]:
    """For each helper, the tokens that can follow it before the author's rule ends."""
    follow = _follow(grammar, sets.first, sets.nullable, False)
    return [tokens if grammar.is_helper(symbol) else 0 for symbol, tokens in enumerate(follow)]


def _follow(grammar: FlatGrammar, first: list[int], nullable: list[bool], leaves_rules: bool) -> list[int]:
    own = [0] * grammar.symbol_count
    own[grammar.productions[0].lhs] = 1 << END
    ends: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
    for production in grammar.productions:
        after, is_last = 0, True
        for symbol in reversed(production.rhs):
            own[symbol] |= after
            if is_last and (leaves_rules or grammar.is_helper(production.lhs)):
                ends[symbol].append(production.lhs)
            after = first[symbol] | (after if nullable[symbol] else 0)
            is_last = is_last and nullable[symbol]
    return gather(ends, own)


def sole_parts(flat: FlatGrammar, nullable: list[bool]) -> list[list[int]]:
    """For each rule, the symbols to which it can leave all of its text."""
    parts: list[list[int]] = [[] for _ in range(flat.symbol_count)]
    for production in flat.productions:
        solid = [symbol for symbol in production.rhs if not nullable[symbol]]
        if len(solid) <= 1:
            parts[production.lhs].extend(solid or production.rhs)
    return parts
