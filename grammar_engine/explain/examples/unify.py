"""Searches for one text with two derivations that part at a conflict (after Isradisaikul and Myers, PLDI 2015).

Both derivations grow outwards from the conflict over one shared stack. Each *side* holds the rule at its
top, how many of that rule's symbols are on the stack, and the parts to the right that are not matched yet.
Unlike the paper, one configuration stands for a whole set of parser states, and gaps put off the choice
among left-recursive rules; both keep the search narrow.
"""

import heapq
from typing import Final, final

from grammar_engine.explain.examples.corners import Corners, Parts
from grammar_engine.explain.examples.replay import CLIMB, CORNER, NO_MOVE, PARENT, ROOT, UP, VANISH, Move, replay
from grammar_engine.explain.examples.state_graph import StateGraph
from grammar_engine.grammar.graphs import members_of
from grammar_engine.tables.budget import COPIES_PER_STEP, TURNS_PER_STEP
from grammar_engine.tables.derivation import Derivation

AT_ROOT: Final = -1
"""In place of a depth: the side has reached the rule that both are to derive."""

_TOKEN_COST: Final = 3
_UNMATCHED_COST: Final = 4
_DEEP_MATCH_COST: Final = 12
# A recursive rule can add parts that are never matched, and each step costs their number.
_MAX_PARTS: Final = 40


@final
class Side:
    def __init__(self, rule: int, depth: int, parts: Parts) -> None:
        self.rule = rule
        self.depth = depth
        self.parts = parts


@final
class SearchState:
    def __init__(self, states: int, read: int, left: Side, right: Side, cost: int) -> None:
        self.states = states
        self.read = read
        """How much of the lookahead is matched."""
        self.sides = (left, right)
        self.cost = cost
        self.before: SearchState | None = None
        self.moves = (NO_MOVE, NO_MOVE)
        self.items = (0, 0)
        """In the first one: the two that are in conflict."""
        self.matches_deep = False


@final
class Unifier:
    def __init__(self, graph: StateGraph, corners: Corners, lookahead: tuple[int, ...], is_top_down: bool) -> None:
        """The two sides of a top-down conflict share all that lies above their rule."""
        self.graph = graph
        self.corners = corners
        self.items = graph.items
        self.lookahead = lookahead
        self.is_top_down = is_top_down
        self.steps = 0
        self._may_end = 1 << graph.items.grammar.terminal_count
        self._queue: list[tuple[int, int]] = []
        self._queued: list[SearchState] = []
        self._seen: set[tuple[int, int, int, int, Parts, int, int, Parts]] = set()

    def start(self, states: int, left: int, right: int) -> None:
        """From two items of some states."""
        sides = [Side(self.items.lhs(item), self.items.dot(item), self.items.rest(item)) for item in (left, right)]
        first = SearchState(states, 0, sides[0], sides[1], 0)
        first.items = (left, right)
        self._add(first)

    def search(self, max_steps: int) -> SearchState | None:
        """The next configuration in which both sides derive the same symbols from one rule."""
        while self._queue and self.steps < max_steps:
            current = self._queued[heapq.heappop(self._queue)[1]]
            left, right = current.sides
            if not left.parts and not right.parts and left.depth == AT_ROOT:
                return current
            if left.depth != AT_ROOT and not (left.parts and right.parts):
                self._go_outwards(current)
            else:
                self._go_right(current)
        return None

    def trees(self, last: SearchState) -> tuple[tuple[int, int], list[Derivation]]:
        """The items that a search started from, and their trees."""
        history = [last]
        while history[-1].before is not None:
            history.append(history[-1].before)
        history.reverse()
        return history[0].items, [
            replay(self.corners, history[0].items[0], [each.moves[0] for each in history]),
            replay(self.corners, history[0].items[1], [each.moves[1] for each in history]),
        ]

    def _go_right(self, current: SearchState) -> None:
        corners = self.corners
        heads = [side.parts[0] if side.parts else -1 for side in current.sides]
        for index, head in enumerate(heads):
            if head >= corners.symbol_count:
                for climb in corners.climbs(head):
                    self._replace_head(current, index, climb.parts, Move(CLIMB, 0, climb))
                return
        for index, head in enumerate(heads):
            if head >= 0 and corners.nullable[head] and not current.matches_deep:
                self._replace_head(current, index, (), Move(VANISH, 0, None))
        if min(heads) >= 0:
            self._match_heads(current, heads[0], heads[1])

    def _replace_head(self, current: SearchState, index: int, parts: Parts, move: Move) -> None:
        side = current.sides[1] if index else current.sides[0]
        self._change(current, current.states, index, Side(side.rule, side.depth, parts + side.parts[1:]), move, 1)

    def _match_heads(self, current: SearchState, left: int, right: int) -> None:
        corners = self.corners
        if current.read < len(self.lookahead):
            token = self.lookahead[current.read]
            if (corners.first[left] & corners.first[right]) >> token & 1:
                self._match(current, token, current.read + 1)
            return
        highest, deeper = corners.common(left, right)
        for symbol in deeper if current.matches_deep else highest:
            self._match(current, symbol, current.read)
        if deeper and not current.matches_deep:
            # There are many of these and they seldom help, so they are not even made until their turn comes.
            later = SearchState(current.states, current.read, *current.sides, current.cost + _DEEP_MATCH_COST)
            later.before, later.matches_deep = current, True
            self._enqueue(later)

    def _match(self, current: SearchState, symbol: int, read: int) -> None:
        corners = self.corners
        sides = [
            Side(side.rule, side.depth, corners.as_parts(corners.gap(side.parts[0], symbol, False)) + side.parts[1:])
            for side in current.sides
        ]
        move = Move(CORNER, symbol, None)
        cost = current.cost + 1 + _TOKEN_COST * corners.length[symbol]
        self._follow(current, SearchState(current.states, read, sides[0], sides[1], cost), move, move)

    def _go_outwards(self, current: SearchState) -> None:
        """A side has run out of parts. It can climb once the stack has been unwound to the start of its rule."""
        if self.is_top_down:
            self._climb_together(current)
            return
        left, right = current.sides
        items = self.items
        index = int(left.depth > 0 or (right.depth == 0 and bool(left.parts)))
        side, other = (right, left) if index else (left, right)
        roots: dict[int, int] = {}
        holders = self.graph.kernel_items(current.states)
        self.graph.budget.spend(len(holders) // TURNS_PER_STEP)
        for item, states in holders.items():
            top = items.next_symbol[item]
            if top < 0 or not items.predicts[top] >> side.rule & 1:
                continue
            if other.depth == 0 and items.predicts[top] >> other.rule & 1:
                roots[top] = roots.get(top, 0) | states
            if item:
                parts = side.parts + self._gap_to(top, side) + items.rest(item + 1)
                cost = 1 + _TOKEN_COST * self._stack_length(item, other.depth)
                self._change(
                    current, states, index, Side(items.lhs(item), items.dot(item), parts), Move(UP, item, None), cost
                )
        for top, states in roots.items():
            self._take_root(current, top, states)

    def _take_root(self, current: SearchState, top: int, states: int) -> None:
        sides = [Side(top, AT_ROOT, side.parts + self._gap_to(top, side)) for side in current.sides]
        move = Move(ROOT, top, None)
        cost = current.cost + _TOKEN_COST * (self.graph.nearest(states) - self.graph.nearest(current.states))
        self._follow(current, SearchState(states, current.read, sides[0], sides[1], cost), move, move)

    def _climb_together(self, current: SearchState) -> None:
        items, (left, right) = self.items, current.sides
        rooted = [Side(side.rule, AT_ROOT, side.parts) for side in current.sides]
        self._follow(
            current, SearchState(current.states, current.read, rooted[0], rooted[1], current.cost), NO_MOVE, NO_MOVE
        )
        holders: dict[int, int] = {}
        turns = 0
        for state in members_of(current.states):
            for item in self.graph.parents(state, left.rule):
                holders[item] = holders.get(item, 0) | 1 << state
                turns += 1
        self.graph.budget.spend(turns // TURNS_PER_STEP)
        for item, states in holders.items():
            if item:
                sides = [
                    Side(items.lhs(item), items.dot(item), side.parts + items.rest(item + 1)) for side in (left, right)
                ]
                cost = current.cost + 1 + _TOKEN_COST * self._stack_length(item, 0)
                move = Move(PARENT, item, None)
                self._follow(current, SearchState(states, current.read, sides[0], sides[1], cost), move, move)

    def _gap_to(self, top: int, side: Side) -> Parts:
        return self.corners.as_parts(self.corners.gap(top, side.rule, True))

    def _stack_length(self, item: int, known: int) -> int:
        """Of the symbols before an item's dot, without the last few."""
        symbols = self.items.rhs[self.items.production[item]][: max(0, self.items.dot(item) - known)]
        if len(symbols) > TURNS_PER_STEP:
            self.graph.budget.spend(len(symbols) // TURNS_PER_STEP)
        return sum([self.corners.length[symbol] for symbol in symbols])

    def _change(self, current: SearchState, states: int, index: int, side: Side, move: Move, cost: int) -> None:
        left, right = (current.sides[0], side) if index else (side, current.sides[1])
        changed = SearchState(states, current.read, left, right, current.cost + cost)
        self._follow(current, changed, NO_MOVE if index else move, move if index else NO_MOVE)

    def _follow(self, current: SearchState, following: SearchState, left: Move, right: Move) -> None:
        following.before, following.moves = current, (left, right)
        self._add(following)

    def _add(self, new: SearchState) -> None:
        self.steps += 1
        left, right = new.sides
        if max(len(left.parts), len(right.parts)) > _MAX_PARTS:
            self.graph.budget.spend((len(left.parts) + len(right.parts)) // COPIES_PER_STEP)
            return
        is_reading = new.read < len(self.lookahead)
        shared = self._next_tokens(left, is_reading) & self._next_tokens(right, is_reading)
        if not (shared >> self.lookahead[new.read] & 1 if is_reading else shared):
            return
        unwound = min(left.depth, right.depth)
        if unwound > 0:
            if unwound > TURNS_PER_STEP:
                self.graph.budget.spend(unwound // TURNS_PER_STEP)
            for _ in range(unwound):
                new.states = self.graph.before(new.states)
            left, right = (
                Side(left.rule, left.depth - unwound, left.parts),
                Side(right.rule, right.depth - unwound, right.parts),
            )
            new.sides = (left, right)
        key = (new.states, new.read, left.rule, left.depth, left.parts, right.rule, right.depth, right.parts)
        if key not in self._seen:
            self._seen.add(key)
            self._enqueue(new)

    def _enqueue(self, new: SearchState) -> None:
        unmatched = max(self._length(new.sides[0].parts), self._length(new.sides[1].parts))
        heapq.heappush(self._queue, (new.cost + _UNMATCHED_COST * unmatched, len(self._queued)))
        self._queued.append(new)

    def _length(self, parts: Parts) -> int:
        total = 0
        for part in parts:
            total += self.corners.length[part]
        return total

    def _next_tokens(self, side: Side, is_reading: bool) -> int:
        corners = self.corners
        tokens = 0
        for part in side.parts:
            tokens |= corners.first[part]
            if not corners.nullable[part]:
                return tokens
        return tokens | self._may_end | (corners.sets.follow[side.rule] if is_reading or side.depth != AT_ROOT else 0)
