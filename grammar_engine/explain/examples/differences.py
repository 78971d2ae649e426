"""Where the two derivations of an example differ."""

from itertools import takewhile
from operator import eq
from typing import NamedTuple

from grammar_engine.explain.examples.search import Example
from grammar_engine.tables.derivation import NO_DOT, Derivation


def differing_parts(example: Example, nullable: list[bool]) -> list[Derivation]:
    """The smallest subtrees around the decision that still tell the whole story."""
    left, right = (_spine(sketch, nullable) for sketch in example.sketches)
    is_ambiguous = example.is_ambiguous
    (before, after), (other_before, other_after) = (_solid_sides(sketch, nullable) for sketch in example.sketches)
    alike_before, alike_after = _alike(before[::-1], other_before[::-1]), _alike(after, other_after)
    shown = [left[0].node, right[0].node]
    for one, other in zip(left[1:], right[1:], strict=False):
        if shown[0].production != shown[1].production or one.place != other.place:
            break
        if is_ambiguous:
            is_enough = one.before == other.before <= alike_before and one.after == other.after <= alike_after
        else:
            is_enough = one.after > 0 and other.after > 0
        if shown[0].production and not is_enough:
            break
        shown = [one.node, other.node]
    return shown


class _Level(NamedTuple):
    node: Derivation
    place: int
    """Among its parent's children."""
    before: int
    after: int
    """How many of its leaves cannot vanish, on each side of the point of decision."""


def _spine(tree: Derivation, nullable: list[bool]) -> list[_Level]:
    """The nodes from the root down to the one with the point of decision."""

    def solid_count(nodes: list[Derivation]) -> int:
        return sum(not nullable[symbol] for node in nodes for symbol in node.leaves()[0])

    found, number = [(tree, 0, -1)], 0
    while (node := found[number][0]).dot == NO_DOT:
        found += [(child, place, number) for place, child in enumerate(node.children)]
        number += 1
    levels: list[_Level] = []
    start, end, before, after = node.dot, node.dot, 0, 0
    while number >= 0:
        node, place, number = found[number]
        before, after = before + solid_count(node.children[:start]), after + solid_count(node.children[end:])
        levels.append(_Level(node, place, before, after))
        start, end = place, place + 1
    return levels[::-1]


def _solid_sides(tree: Derivation, nullable: list[bool]) -> list[list[int]]:
    symbols, position = tree.leaves()
    return [[symbol for symbol in side if not nullable[symbol]] for side in (symbols[:position], symbols[position:])]


def _alike(one: list[int], other: list[int]) -> int:
    """How far two lists start alike."""
    return sum(takewhile(bool, map(eq, one, other)))
