"""Proposes sentences in which a choice has two readings, or is settled late.

Two stacks start with the two productions. Equal tops are read together, even whole rules; otherwise the outer top is
expanded. When a stack runs out, a use of the rule that both are in is put below both. Short sentences come first.
"""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

from grammar_engine.analysis.choices.texts import MAX_TOKENS, Symbols, Texts
from grammar_engine.syntax.ll.program import LLProgram
from grammar_engine.tables.budget import TURNS_PER_STEP

LONG_LOOK = 10
"""Tokens."""
# Costs are in these parts of a token. Each move costs one, so that no run of moves without tokens holds up the rest.
_TOKEN = 8
# Two readings seldom divide the same rule differently.
_SPLITTING = 2 * _TOKEN
_MAX_DEPTH = 100


class Pair(NamedTuple):
    """Two readings under way."""

    left: Symbols
    right: Symbols
    """The stacks, top first."""
    rule: int
    """The symbol that holds both."""
    before: Symbols
    """What that symbol has before the choice."""
    read: Symbols
    """What both have read since."""


class Look(NamedTuple):
    """Two readings that are still alike after a long text."""

    variety: int
    """Of the part that can grow without end; 0 if there is none."""
    pair: Pair


class Moves:
    """What all searches in a grammar share."""

    def __init__(self, program: LLProgram, texts: Texts) -> None:
        self.grammar, self.sets, self.texts = program.grammar, program.sets, texts
        self.ranks = [int(rank) for rank in program.corner_ranks]
        self.starts = [self.sets.first_of(rhs) for rhs in texts.rhs]
        self.can_vanish = [self.sets.can_vanish(rhs) for rhs in texts.rhs]
        self.uses = self.grammar.uses()

    def ahead(self, stack: Symbols, rule: int) -> int:
        """The tokens that can come next."""
        tokens, first, nullable = 0, self.sets.first, self.sets.nullable
        for symbol in stack:
            tokens |= first[symbol]
            if not nullable[symbol]:
                return tokens
        return tokens | self.sets.follow[rule]

    def operators_of(self, symbol: int) -> str | None:
        """The left-recursive rule whose loop it is."""
        if self.grammar.is_terminal(symbol) or not self.grammar.nonterminal(symbol).has_rounds:
            return None
        return self.grammar.nonterminal(symbol).rule


class Search:
    """For one production of a choice, against some earlier ones."""

    def __init__(self, moves: Moves, earlier: list[int], production: int) -> None:
        self._moves, self._texts = moves, moves.texts
        self._queue: list[tuple[int, int, int, Pair]] = []
        self._seen: dict[tuple[Symbols, Symbols, int, bool], Symbols] = {}
        self.steps = 0
        self.look: Look | None = None
        symbol, rhs = moves.grammar.productions[production].lhs, moves.texts.rhs
        self._leaves_operators = None if rhs[production] else moves.operators_of(symbol)
        for each in earlier:
            self._add(0, Pair(rhs[each], rhs[production], symbol, (), ()))

    def meetings(self, max_steps: int) -> Iterator[Pair]:
        """Pairs whose stacks can derive the same text."""
        sets = self._moves.sets
        while self._queue and self.steps < max_steps:
            _, _, cost, pair = heapq.heappop(self._queue)
            left, right, rule, _, read = pair
            self.steps += 1
            key = (left, right, rule, not read)
            if key in self._seen:
                self._note_cycle(pair, self._seen[key])
                continue
            self._seen[key] = read
            if left == right or (sets.can_vanish(left) and sets.can_vanish(right)):
                yield pair
            elif left and right:
                self._go_on(cost, pair)
            else:
                self._deepen(cost, pair)

    def _go_on(self, cost: int, pair: Pair) -> None:
        moves = self._moves
        left, right, rule, before, read = pair
        one, other = left[0], right[0]
        is_terminal, first = moves.grammar.is_terminal, moves.sets.first
        tokens = moves.ahead(left, rule) & moves.ahead(right, rule)
        if not read and self._leaves_operators and moves.operators_of(other) == self._leaves_operators:
            # Which of a rule's loops takes an operator is a matter of precedence.
            self._add(cost, Pair(left, right[1:], rule, before, read))
        elif not first[one] & tokens:
            self._add(cost, Pair(left[1:], right, rule, before, read))
        elif not first[other] & tokens:
            self._add(cost, Pair(left, right[1:], rule, before, read))
        elif one == other:
            after = Pair(left[1:], right[1:], rule, before, (*read, one))
            self._note_look(after)
            self._add(cost + _TOKEN * self._texts.length[one], after)
            self._expand(cost + _SPLITTING, pair, True, tokens)
        else:
            is_left = is_terminal(other) or (not is_terminal(one) and moves.ranks[one] < moves.ranks[other])
            self._expand(cost, pair, is_left, tokens)

    def _expand(self, cost: int, pair: Pair, is_left: bool, tokens: int) -> None:
        moves = self._moves
        left, right, rule, before, read = pair
        stack = left if is_left else right
        productions = moves.grammar.alternatives[stack[0]]
        self.steps += len(productions) // TURNS_PER_STEP
        for number in productions:
            if moves.starts[number] & tokens or moves.can_vanish[number]:
                new = self._texts.rhs[number] + stack[1:]
                self._add(cost + 1, Pair(new, right, rule, before, read) if is_left else Pair(left, new, *pair[2:]))

    def _deepen(self, cost: int, pair: Pair) -> None:
        left, right, rule, before, read = pair
        for production, place in self._moves.uses[rule]:
            rhs, outer = self._texts.rhs[production], self._moves.grammar.productions[production].lhs
            if len(rhs) - place > _MAX_DEPTH:
                self.steps += 1
                continue
            start, rest = rhs[:place], rhs[place + 1 :]
            deeper = Pair(left + rest, right + rest, outer, start + before, read)
            self.steps += (len(rhs) + len(before)) // _MAX_DEPTH
            self._add(cost + 1 + _TOKEN * self._texts.total(start), deeper)

    def _add(self, cost: int, pair: Pair) -> None:
        left, right, rule, _, _ = pair
        moves, texts = self._moves, self._texts
        self.steps += 1
        if max(len(left), len(right)) > _MAX_DEPTH or not moves.ahead(left, rule) & moves.ahead(right, rule):
            return
        lengths = texts.total(left), texts.total(right)
        # Stacks of unlike length are further from meeting.
        guess = max(lengths) + abs(lengths[0] - lengths[1]) + texts.distance[rule]
        if guess < MAX_TOKENS:
            heapq.heappush(self._queue, (cost + _TOKEN * guess, -self.steps, cost, pair))

    def _note_look(self, pair: Pair) -> None:
        texts, last = self._texts, pair.read[-1]
        if texts.variety[last] > (self.look.variety if self.look else 0):
            read = pair.read[:-1] + texts.stretched(last, LONG_LOOK - texts.total(pair.read[:-1]))
            self.look = Look(texts.variety[last], pair._replace(read=read))
        elif not self.look and texts.total(pair.read) >= LONG_LOOK:
            self.look = Look(0, pair)

    def _note_cycle(self, pair: Pair, earlier: Symbols) -> None:
        """The same stacks have come again, so what was read between can be repeated."""
        again = pair.read[len(earlier) :]
        if not self.look and pair.read[: len(earlier)] == earlier and (length := self._texts.total(again)):
            self.look = Look(len(set(again)), pair._replace(read=earlier + again * -(-LONG_LOOK // length)))
