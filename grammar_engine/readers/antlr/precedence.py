"""ANTLR's rule for direct left recursion, that an earlier alternative binds tighter, as levels of precedence.

ANTLR's levels belong to a rule, and ours to the whole grammar. So each rule says which of its alternatives must be
above or below which tokens, and the levels are the lowest that satisfy all rules. Only LR tables use them.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from grammar_engine.grammar.diagnostics import Diagnostic, error
from grammar_engine.grammar.graphs import components, members_of
from grammar_engine.grammar.lowering import lower_for_ll
from grammar_engine.grammar.model import Associativity, Choice, Expression, Grammar, Precedence, Ref, Repeat, Sequence
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.antlr.statements import RuleText
from grammar_engine.readers.reading import LEVELS_DIFFER

"""The code of a note that is true only of LR tables."""

Node = str | tuple[str, int]
"""A token, or an alternative of a rule."""

_MAX_PAIRS = 250_000
"""Of an operator's token and an alternative that ends in an operand, in all rules."""


class _Operator(NamedTuple):
    position: int
    associativity: Associativity


def add_precedence(grammar: Grammar, texts: Mapping[str, RuleText]) -> list[Diagnostic]:
    """Returns a note for each place where one level for a token is not enough."""
    recursive = [
        name
        for name, rule in grammar.rules.items()
        if any(_is(each.body.items[:1], name) for each in rule.alternatives)
    ]
    if not recursive:
        return []
    levels = _Levels(grammar, texts)
    notes = [note for name in recursive for note in levels.add_rule(name)]
    return [*notes, *levels.assign()]


class _Levels:
    def __init__(self, grammar: Grammar, texts: Mapping[str, RuleText]) -> None:
        self.grammar = grammar
        self.texts = texts
        self.flat = lower_for_ll(grammar)
        self.sets = SymbolSets(self.flat)
        self.symbols = {name: self.flat.terminal_count + number for number, name in enumerate(grammar.rules)}
        self.below: dict[Node, dict[Node, int]] = {}
        """What is under each node, and by how many levels at least."""
        self.associativities: dict[Node, Associativity] = {}
        self.pairs = 0

    def add_rule(self, name: str) -> Iterator[Diagnostic]:
        rule = self.grammar.rules[name]
        # An operand that is not plainly last is parsed from the lowest level, so it takes every operator.
        open_ended = {
            position: position if _is(each.body.items[-1:], name) else len(rule.alternatives)
            for position, each in enumerate(rule.alternatives)
            if _can_end_with(each.body, name)
        }
        operators = self.operators(name)
        pairs = sum(map(len, operators.values())) * len(open_ended)
        if self.pairs + pairs > _MAX_PAIRS:
            message = f"{quoted(name)} has too many operators; the limit is {_MAX_PAIRS:,} pairs of them in a grammar"
            yield error(rule.span, "limit", message)
            return
        self.pairs += pairs
        for token, (first, *others) in operators.items():
            self.associativities.setdefault(token, first.associativity)
            self.below.setdefault(token, {})
            for position, rank in open_ended.items():
                is_shifted = _is_shifted(first, rank)
                is_tie = rank == first.position and self.associativities[token] == first.associativity
                higher, lower = (token, (name, position)) if is_shifted else ((name, position), token)
                self.below.setdefault(lower, {})
                self.below.setdefault(higher, {})[lower] = int(not is_tie)
            if any(
                _is_shifted(each, rank) != _is_shifted(first, rank) for each in others for rank in open_ended.values()
            ):
                yield self.note(name, f"{quoted(token)} starts operators of several levels, and we take the tightest")

    def operators(self, name: str) -> dict[str, list[_Operator]]:
        """By the tokens that can follow the left operand."""
        found: dict[str, list[_Operator]] = {}
        symbol, branches = self.symbols[name], self.texts[name].branches
        for position, (number, branch) in enumerate(zip(self.flat.alternatives[symbol], branches, strict=True)):
            rhs = self.flat.productions[number].rhs
            operator = _Operator(position, "right" if branch.is_right_associative else "left")
            for terminal in members_of(self.sets.first_of(rhs[1:])) if rhs[:1] == (symbol,) else ():
                if self.flat.name(terminal) in self.grammar.terminals:
                    found.setdefault(self.flat.name(terminal), []).append(operator)
        return found

    def assign(self) -> Iterator[Diagnostic]:
        nodes = list(self.below)
        numbers = {node: number for number, node in enumerate(nodes)}
        levels: dict[Node, int] = {}
        for members in components([[numbers[lower] for lower in self.below[node]] for node in nodes]):
            group = [nodes[member] for member in sorted(members)]
            floors = (
                levels[lower] + gap for node in group for lower, gap in self.below[node].items() if lower in levels
            )
            levels.update(dict.fromkeys(group, max(floors, default=1)))
            if len(group) > 1:
                name = next(node[0] for node in group if isinstance(node, tuple))
                yield self.note(name, "another rule orders the same operators differently, and we give them one level")
        for node, level in levels.items():
            precedence = Precedence(level, self.associativities.get(node, "left"))
            if isinstance(node, str):
                self.grammar.terminals[node] = replace(self.grammar.terminals[node], precedence=precedence)
            else:
                rule = self.grammar.rules[node[0]]
                alternatives = list(rule.alternatives)
                alternatives[node[1]] = replace(alternatives[node[1]], precedence=precedence)
                self.grammar.rules[rule.name] = replace(rule, alternatives=tuple(alternatives))

    def note(self, name: str, cause: str) -> Diagnostic:
        message = f"Parsewright's trees for {quoted(name)} may group otherwise than ANTLR's: {cause}"
        return Diagnostic(self.grammar.rules[name].span, "hint", LEVELS_DIFFER, message)


def _is_shifted(operator: _Operator, rank: int) -> bool:
    return operator.position < rank or (operator.position == rank and operator.associativity == "right")


def _is(items: tuple[Expression, ...], name: str) -> bool:
    return any(isinstance(item, Ref) and item.name == name for item in items)


def _can_end_with(expression: Expression, name: str) -> bool:
    match expression:
        case Ref():
            return expression.name == name
        case Repeat():
            return _can_end_with(expression.item, name)
        case Choice():
            return any(_can_end_with(option, name) for option in expression.options)
        case Sequence():
            for item in reversed(expression.items):
                if _can_end_with(item, name):
                    return True
                if not isinstance(item, Repeat) or item.minimum:
                    break
            return False
