"""A reading as the tree that ANTLR builds: with no helpers, and with operators nested to the left."""

from grammar_engine.analysis.choices.readings import Step
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.tables.derivation import UNEXPANDED, Derivation

_Parts = list[Derivation | None]
"""None is the point of decision."""


def tree_of(grammar: FlatGrammar, steps: list[Step], at: int) -> Derivation:
    """With the point of decision before one step's production."""
    done: list[list[tuple[int, _Parts]]] = []
    """For each subtree: its parts, under UNEXPANDED; for a loop of operators, each round's under its production."""
    for index in range(len(steps) - 1, -1, -1):
        symbol, production = steps[index][:2]
        if production == UNEXPANDED:
            done.append([(UNEXPANDED, [Derivation(symbol)])])
            continue
        rule = grammar.nonterminal(symbol)
        count = len(grammar.productions[production].rhs) + (not production)
        groups = [group for _ in range(count) for group in done.pop()]
        parts: _Parts = [None] if index == at else []
        parts += [part for number, group in groups if number == UNEXPANDED for part in group]
        rounds = [(number, group) for number, group in groups if number != UNEXPANDED]
        if rule.has_rounds:
            done.append([(production, parts), *rounds])
        elif rule.display == "hidden-if-single":
            done.append([(UNEXPANDED, _nested(grammar, symbol, parts, rounds))])
        else:
            is_hidden = rule.is_helper and production != 0
            done.append([(UNEXPANDED, parts if is_hidden else [_node(symbol, production, parts)])])
    ((_, (root,)),) = done.pop()
    assert root is not None
    return root


def _nested(grammar: FlatGrammar, symbol: int, operand: _Parts, rounds: list[tuple[int, _Parts]]) -> _Parts:
    for production, parts in rounds:
        if grammar.productions[production].rhs:
            operand = [_node(symbol, production, operand + parts)]
        elif parts and (last := operand[-1]):
            last.dot = len(last.children)
    return operand


def _node(symbol: int, production: int, parts: _Parts) -> Derivation:
    node = Derivation(symbol)
    node.production, node.children = production, [part for part in parts if part]
    if None in parts:
        node.dot = parts.index(None)
    return node


def differ_in_reductions(one: Derivation, other: Derivation) -> bool:
    """Whether a bottom-up parser would first have to choose between two rules to finish, and not a token."""
    pairs = zip(_bottom_up(one), _bottom_up(other), strict=False)
    first = next((pair for pair in pairs if pair[0] != pair[1]), ())
    return all(production != UNEXPANDED for production in first)


def _bottom_up(tree: Derivation) -> list[int]:
    productions, pending = [], [tree]
    while pending:
        node = pending.pop()
        productions.append(node.production)
        pending += node.children
    return productions[::-1]
