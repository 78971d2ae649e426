"""Expressions as a notation writes them, before it is known which describe tokens and which describe phrases."""

from collections.abc import Iterator, Mapping

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.graphs import components, gather
from grammar_engine.readers.character_sets import CharacterSet
from grammar_engine.values import value


@value
class Name:
    name: str
    span: Span


@value
class Quoted:
    value: str
    span: Span
    folds_case: bool = False
    """Of ASCII letters, as in ABNF."""


@value
class Characters:
    """Any one of them. In an ANTLR parser rule, the set of all characters is the wildcard."""

    members: CharacterSet
    span: Span
    written: tuple[tuple[int, int], ...] = ()
    """Its ranges before they were merged, as ANTLR folds the case of each."""


@value
class Special:
    """What the notation has no form for. It has a regular expression if we know what it means."""

    regex: str | None
    span: Span


@value
class Series:
    parts: tuple["Term", ...]
    span: Span


@value
class Options:
    parts: tuple[Series, ...]
    span: Span


@value
class Loop:
    item: "Term"
    minimum: int
    maximum: int | None
    span: Span
    is_lazy: bool = False


@value
class Without:
    """`A - B`. ANTLR's `~B` is the wildcard without B."""

    item: "Term"
    excluded: "Term"
    span: Span


Term = Name | Quoted | Characters | Special | Series | Options | Loop | Without


def children(term: Term) -> tuple[Term, ...]:
    match term:
        case Series() | Options():
            return term.parts
        case Loop():
            return (term.item,)
        case Without():
            return term.item, term.excluded
    return ()


def walk(term: Term) -> Iterator[Term]:
    pending = [term]
    while pending:
        yield (term := pending.pop())
        pending.extend(reversed(children(term)))


def names_in(term: Term) -> Iterator[Name]:
    return (each for each in walk(term) if isinstance(each, Name))


def depth_of(term: Term) -> int:
    """Groups, loops and exceptions each count as a level."""
    deepest, pending = 0, [(term, 0)]
    while pending:
        term, depth = pending.pop()
        deepest = max(deepest, depth)
        pending += [(child, depth + (not isinstance(term, Series))) for child in children(term)]
    return deepest


def bare(term: Term) -> Term:
    """Without the brackets around it."""
    while isinstance(term, Series | Options) and len(term.parts) == 1:
        term = term.parts[0]
    return term


def in_order_of_need(bodies: Mapping[str, Term]) -> Iterator[tuple[list[str], bool]]:
    """Groups of names, each after all that it uses, and whether the group is recursive."""
    names, edges = list(bodies), _uses(bodies)
    for members in components(edges):
        yield [names[each] for each in sorted(members)], len(members) > 1 or members[0] in edges[members[0]]


def reach_of(bodies: Mapping[str, Term]) -> dict[str, int]:
    """How many of the rules each one leads to, itself included."""
    reached = gather(_uses(bodies), [1 << number for number in range(len(bodies))])
    return {name: members.bit_count() for name, members in zip(bodies, reached, strict=True)}


def _uses(bodies: Mapping[str, Term]) -> list[list[int]]:
    numbers = {name: number for number, name in enumerate(bodies)}
    return [[numbers[use.name] for use in names_in(body) if use.name in numbers] for body in bodies.values()]
