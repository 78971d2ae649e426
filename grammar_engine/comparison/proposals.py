"""Sentences that are likely to tell two grammars apart, the likeliest and shortest first."""

import heapq
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import count, islice
from random import Random
from typing import NamedTuple, TypeVar

from grammar_engine.comparison.changes import Side
from grammar_engine.generation.phrases import Deriver, Phrase, RandomFill, Step
from grammar_engine.generation.writing import Written

T = TypeVar("T")

_SIZES = (1, 2, 3, 5, 8, 15, 30)
_MAX_SIBLINGS = 40


class Proposal(NamedTuple):
    side: Side
    sentence: Phrase
    chance: Random | None = None
    """For its spellings."""
    is_tight: bool = False
    page: Written | None = None
    """If its text is settled."""
    rule: tuple[Side, int] | None = None
    """The scanner's rule that it tries out."""


def in_turn(streams: Iterable[Iterable[T]]) -> Iterator[T]:
    """One of each, round and round."""
    waiting: deque[Iterator[T]] = deque()
    for stream in map(iter, streams):
        for first in islice(stream, 1):
            yield first
            waiting.append(stream)
    while waiting:
        stream = waiting.popleft()
        for item in islice(stream, 1):
            yield item
            waiting.append(stream)


def each_once(side: Side, productions: list[int]) -> Iterator[Proposal]:
    return (Proposal(side, side.deriver.sentence(side.deriver.phrase(number))) for number in productions)


def around_each(side: Side, productions: list[int]) -> Iterator[Proposal]:
    return in_turn(_around(side, number) for number in productions)


def _around(side: Side, number: int) -> Iterator[Proposal]:
    """A production with each other one below it, and above it. Two operators meet so, in both orders."""
    deriver = side.deriver
    rhs = side.grammar.productions[number].rhs
    below = in_turn(
        _below(deriver, (number, place)) for place in range(len(rhs)) if not side.grammar.is_terminal(rhs[place])
    )
    for phrase in in_turn([below, above(deriver, deriver.phrase(number))]):
        yield Proposal(side, deriver.sentence(phrase))


def _below(deriver: Deriver, step: Step) -> Iterator[Phrase]:
    ways = deriver.ways_from(deriver.grammar.productions[step[0]].rhs[step[1]])
    for symbol in ways:
        steps = [*deriver.way_up(symbol, ways), step]
        # The productions of a long list of keywords would hold up all that lies deeper.
        for number in deriver.alternatives[symbol][:_MAX_SIBLINGS]:
            yield deriver.wrapped(deriver.phrase(number), steps)
    for symbol in ways:
        for number in deriver.alternatives[symbol][_MAX_SIBLINGS:]:
            yield deriver.wrapped(deriver.phrase(number), [*deriver.way_up(symbol, ways), step])


def above(deriver: Deriver, phrase: Phrase) -> Iterator[Phrase]:
    """A phrase in each place of each production that can hold it, however far up."""
    queue, seen, tie = [(phrase.cost, 0, phrase)], set(), count(1)
    while queue:
        inner = heapq.heappop(queue)[2]
        if inner.symbol not in seen:
            seen.add(inner.symbol)
            for step in deriver.users[inner.symbol]:
                outer = deriver.wrapped(inner, [step])
                heapq.heappush(queue, (outer.cost, next(tie), outer))
                yield outer


def at_random(side: Side, productions: list[int], chance: Random) -> Iterator[Proposal]:
    """Without end."""
    deriver = side.deriver
    while productions:
        number, size = chance.choice(productions), chance.choice(_SIZES)
        if chance.random() < 0.5:
            sentence = side.generator.random_sentence(number, chance, size)
        else:
            phrase = deriver.phrase(number, RandomFill(deriver, chance, size))
            steps = deriver.random_way_up(phrase.symbol, chance, chance.randrange(4))
            sentence = deriver.wrapped(phrase, steps)
        yield Proposal(side, sentence, chance if chance.random() < 0.5 else None, chance.random() < 0.3)
