"""A grammar while it is being rewritten: plain productions that remember which original ones they complete."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import count

from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.grammar.flat import FlatGrammar, Production
from grammar_engine.grammar.wording import quoted

Body = tuple[int, ...]
"""Symbols, and *marks*: `~p` stands where the original production p is complete."""


class DeclinedError(GrammarError):
    """A rewrite is impossible, or would lose something."""

    def __init__(self, rule: str, reason: str) -> None:
        super().__init__(f"cannot rewrite {quoted(rule)}: {reason}")
        self.rule = rule


def symbols_of(body: Body) -> Body:
    return tuple(part for part in body if part >= 0)


def marks_of(body: Body) -> list[int]:
    return [~part for part in body if part < 0]


def _primed(name: str) -> Iterator[str]:
    yield from (f"{name}'", f"{name}''")
    yield from (f"{name}'{number}" for number in count(3))


class Draft:
    def __init__(self, source: FlatGrammar) -> None:
        self.source = source
        self.rules = {symbol: self.original(symbol) for symbol in range(source.terminal_count, source.symbol_count)}
        self.fresh: dict[int, int] = {}
        """The symbols that need a new name, each with the source's symbol that it was made for."""
        self.lost: set[int] = set()
        """The productions whose marks are not everywhere that they belong."""
        self.written_out: set[str] = set()
        """The rules whose productions in the source are not their alternatives, as their operators were expanded."""
        self._next_symbol = source.symbol_count

    def original(self, symbol: int) -> list[Body]:
        return [(*self.source.productions[number].rhs, ~number) for number in self.source.alternatives[symbol]]

    def is_changed(self, symbol: int) -> bool:
        return symbol in self.fresh or self.rules[symbol] != self.original(symbol)

    def new_symbol(self, made_for: int) -> int:
        symbol = self._next_symbol
        self._next_symbol += 1
        self.fresh[symbol] = self.fresh.get(made_for, made_for)
        self.rules[symbol] = []
        return symbol

    def rule_name(self, symbol: int) -> str:
        """Of the author's rule that it is, or is a part of."""
        return self.source.nonterminal(self.fresh.get(symbol, symbol)).rule

    def reached_from(self, roots: Iterable[int]) -> list[int]:
        found = list(roots)
        seen = set(found)
        for symbol in found:
            for body in self.rules[symbol]:
                new = [part for part in dict.fromkeys(body) if part in self.rules and part not in seen]
                seen.update(new)
                found += new
        return found

    def flattened(self) -> tuple[FlatGrammar, list[Body]]:
        """What the start reaches, with the body of each production. Symbols keep their numbers."""
        source = self.source
        nonterminals = list(source.nonterminals)
        taken = {source.name(symbol) for symbol in range(source.symbol_count)}
        reached = self.reached_from([source.productions[0].lhs])
        used, candidates = set(reached), cache(_primed)
        for symbol in range(source.symbol_count, self._next_symbol):
            owner = source.nonterminal(self.fresh.get(symbol, source.start))
            # A trace must tell it from the rule that it serves.
            name = next(each for each in candidates(owner.rule) if each not in taken) if symbol in used else owner.name
            taken.add(name)
            nonterminals.append(replace(owner, name=name, is_helper=True, display="hidden"))
        productions, bodies = [], []
        for symbol in reached:
            span = nonterminals[symbol - source.terminal_count].span
            for body in self.rules[symbol]:
                rhs = symbols_of(body)
                productions.append(Production(symbol, rhs, span, (span,) * len(rhs)))
                bodies.append(body)
        return FlatGrammar(source.terminals, nonterminals, productions), bodies
