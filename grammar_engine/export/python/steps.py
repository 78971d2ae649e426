"""A parser as a graph of steps, between the grammar and the statements that are written for it.

A set of tokens is an int with a bit for each terminal. A *mark* is a variable that remembers how many nodes there
were, so that a later step can wrap those since then. Marks are numbered by the place in the rule where they are set.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.grammar.flat import END, FlatGrammar

# The variables besides the marks.
FOLLOW = -1
"""The tokens that may come after the rule."""
UNTIL = -2
"""The tokens that a left-recursive rule must leave to its caller."""

Kind = Literal["skip", "take", "call", "mark", "node", "switch", "peek", "until", "return", "fail"]
Tokens = tuple[int, ...]


class ExportError(GrammarError):
    """The message says what keeps a grammar from being exported."""


@dataclass(eq=False, slots=True)
class Step:
    """One that chooses has a next step for each of its tests, and then one for when all fail."""

    kind: Kind
    nexts: list["Step"] = field(default_factory=list)
    tests: list[int] = field(default_factory=list)
    sequences: tuple[Tokens, ...] = ()
    """What a `peek` looks for."""
    tokens: int = 0
    """Those of which a `take` wants one, or those that a `call` passes as UNTIL."""
    then: int | None = None
    """The tokens that may come afterwards, where the scanner has to know."""
    inherits: bool = False
    """Whether FOLLOW adds to those."""
    mark: int = 0
    """For a `call`, our number for the callee's first mark."""
    name: str = ""
    unless_single: bool = False
    callee: "Function | None" = None


@dataclass(eq=False, slots=True)
class Function:
    symbol: int
    entry: Step
    after: Tokens = ()
    """The symbols at the start of the rule that the caller has read already."""
    is_part: bool = False
    """Whether it is a stretch of another function, whose variables it shares."""


def reached(roots: Iterable[Step], through_calls: bool = False) -> list[Step]:
    found = list(dict.fromkeys(roots))
    seen = set(found)
    for step in found:
        for following in [*step.nexts, step.callee.entry] if through_calls and step.callee else step.nexts:
            if following not in seen:
                seen.add(following)
                found.append(following)
    return found


def switch(arms: Iterable[tuple[int, Step]], otherwise: Step | None) -> Step:
    """A sole way on needs no test, since only a `take` lets a token pass."""
    by_target: dict[Step, int] = {}
    for tokens, target in arms:
        if tokens and target is not otherwise:
            by_target[target] = by_target.get(target, 0) | tokens
    if otherwise is None or otherwise.kind == "fail":
        by_target = {target: tokens for target, tokens in by_target.items() if target.kind != "fail"}
        if len(by_target) == 1:
            return Step("skip", list(by_target))
    otherwise = otherwise or Step("fail")
    return Step("switch" if by_target else "skip", [*by_target, otherwise], list(by_target.values()))


def node_step(grammar: FlatGrammar, number: int, mark: int, following: Step) -> Step:
    """What the tree shows of a production, as `syntax/view.py` decides it, and then another step."""
    production = grammar.productions[number]
    rule = grammar.nonterminal(production.lhs)
    if production.alias is not None or rule.display == "shown":
        return Step("node", [following], mark=mark, name=production.alias or rule.name)
    if rule.display == "hidden":
        return following
    # The productions that were written out from one alternative get the same step, so that they can share it.
    siblings = (grammar.productions[each] for each in grammar.alternatives[production.lhs])
    answers = {_gives_one_node(grammar, each.rhs) for each in siblings if each.span == production.span}
    if answers == {True}:
        return following
    return Step("node", [following], mark=mark, name=rule.name, unless_single=answers != {False})


def _gives_one_node(grammar: FlatGrammar, rhs: Tokens) -> bool | None:
    """None if that depends on the text."""
    symbols = [symbol for symbol in rhs if symbol != END]
    single = [each for each in symbols if grammar.is_terminal(each) or grammar.nonterminal(each).display != "hidden"]
    return len(single) == 1 if len(single) > 1 or single == symbols else None
