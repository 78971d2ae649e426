"""The LL(1) table."""

from dataclasses import dataclass

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.graphs import cycle_numbers, in_several, members_of
from grammar_engine.grammar.sets import SymbolSets, leading_symbols
from grammar_engine.tables.conflict import Conflict, ConflictKind, check_conflict_count


@dataclass(frozen=True, slots=True)
class LLTable:
    """Only the FIRST half: a parser lets a nullable symbol vanish when its own stack accepts the token."""

    choices: list[dict[int, int]]
    """For each symbol and each terminal that it can start with, the production."""
    nullable: list[bool]
    first: list[int]
    is_tail_recursive: list[bool]
    """For each production, whether its last symbol can lead back to it: it is a step of a list."""


def build_ll_table(grammar: FlatGrammar, sets: SymbolSets) -> LLTable:
    choices: list[dict[int, int]] = [{} for _ in range(grammar.symbol_count)]
    for number, production in enumerate(grammar.productions):
        for terminal in members_of(sets.first_of(production.rhs)):
            choices[production.lhs].setdefault(terminal, number)
    return LLTable(choices, sets.nullable, sets.first, tail_recursive_productions(grammar))


def tail_recursive_productions(grammar: FlatGrammar) -> list[bool]:
    ends_with: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
    for production in grammar.productions:
        ends_with[production.lhs].extend(production.rhs[-1:])
    cycle = cycle_numbers(ends_with)
    return [bool(p.rhs) and cycle[p.lhs] == cycle[p.rhs[-1]] >= 0 for p in grammar.productions]


def left_recursive_productions(grammar: FlatGrammar, sets: SymbolSets) -> set[int]:
    cycle = cycle_numbers(sets.left_corners)
    return {
        number
        for number, production in enumerate(grammar.productions)
        if any(cycle[symbol] == cycle[production.lhs] >= 0 for symbol in leading_symbols(production.rhs, sets.nullable))
    }


def ll_conflicts(grammar: FlatGrammar, sets: SymbolSets) -> list[Conflict]:
    """Raises LimitError."""
    left_recursive = left_recursive_productions(grammar, sets)
    conflicts = []
    actions = 0
    for symbol, numbers in enumerate(grammar.alternatives):
        sides = [grammar.productions[number].rhs for number in numbers]
        starts = [sets.first_of(rhs) for rhs in sides]
        cells = [
            starts[index] | (sets.follow[symbol] if sets.can_vanish(rhs) else 0) for index, rhs in enumerate(sides)
        ]
        contested = in_several(cells)
        actions += sum((terminals & contested).bit_count() for terminals in cells)
        check_conflict_count(actions)
        choices: dict[int, tuple[list[int], list[int]]] = {terminal: ([], []) for terminal in members_of(contested)}
        for number, first, terminals in zip(numbers, starts, cells, strict=True):
            for terminal in members_of(terminals & contested):
                choices[terminal][0 if first >> terminal & 1 else 1].append(number)
        conflicts += [ll_conflict((terminal,), *choice, left_recursive) for terminal, choice in choices.items()]
    return conflicts


def ll_conflict(
    lookahead: tuple[int, ...], starting: list[int], leaving: list[int], left_recursive: set[int]
) -> Conflict:
    """Among the productions that start with the lookahead, and those that vanish before it."""
    kind: ConflictKind = "first-follow" if len(starting) == len(leaving) == 1 else "first-first"
    productions = (*starting, *leaving)
    return Conflict(kind if left_recursive.isdisjoint(productions) else "left-recursion", lookahead, productions)
