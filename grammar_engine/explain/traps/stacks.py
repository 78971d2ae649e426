"""An LR table run on tokens: to find a stack on which some tokens fit, and a whole sentence around it."""

import heapq
from collections.abc import Iterator, Sequence

from grammar_engine.grammar.flat import END
from grammar_engine.tables.derivation import Derivation, Shortest
from grammar_engine.tables.lr.plan import plan_of
from grammar_engine.tables.lr.table import LRTable

_MAX_STEPS = 300_000
_MAX_STACKS_TRIED = 300
_MAX_REDUCTIONS = 200
_MAX_TOKENS = 40

Stack = tuple[int, ...]
"""States. One that does not start with state 0 is only the top of a stack."""
TOO_SHORT: Stack = ()


class Stacks:
    """Once its steps are used up, it finds nothing more."""

    def __init__(self, table: LRTable) -> None:
        self._flat, self._items, self._plan = table.grammar, table.automaton.items, plan_of(table)
        self._shortest = Shortest(self._items)
        self.steps_left = _MAX_STEPS
        self._before: list[list[int]] = [[] for _ in table.rows]
        """For each state, those that lead to it, the nearest to the start first."""
        self.distance: dict[int, int] = {}
        queue = [(0, 0)]
        while queue:
            length, state = heapq.heappop(queue)
            if state not in self.distance:
                self.distance[state] = length
                for symbol, target in self._plan.transitions[state].items():
                    if not self._before[target]:
                        heapq.heappush(queue, (length + self._shortest.length[symbol], target))
                    self._before[target].append(state)

    def fed(self, stack: Stack, tokens: Sequence[int]) -> Stack | None:
        """After they are shifted. None if one does not fit, or TOO_SHORT if that depends on what lies below."""
        plan = self._plan
        for token in tokens:
            for _ in range(_MAX_REDUCTIONS):
                self.steps_left -= 1
                if plan.shifts[stack[-1]] >> token & 1:
                    break
                number = next((each for each, ahead in plan.reductions[stack[-1]].items() if ahead >> token & 1), None)
                if number is None:
                    return None
                kept = len(stack) - len(self._items.rhs[number])
                if kept < 1:
                    return TOO_SHORT
                stack = (*stack[:kept], plan.transitions[stack[kept - 1]][self._flat.productions[number].lhs])
            else:
                return None
            stack = (*stack, plan.transitions[stack[-1]][token])
        return stack

    def taking(self, state: int, tokens: Sequence[int], but_not: int | None = None) -> Iterator[Stack]:
        """Whole stacks that end in a state, and on which the tokens fit while another does not."""
        pending: list[Stack] = [(state,)]
        for tried, top in enumerate(pending):
            if tried > _MAX_STACKS_TRIED or self.steps_left < 0:
                return
            wanted = self.fed(top, tokens)
            unwanted = None if but_not is None or wanted is None else self.fed(top, [but_not])
            if wanted is None or unwanted:
                continue
            if TOO_SHORT in (wanted, unwanted):
                pending += [(earlier, *top) for earlier in self._before[top[0]]]
                continue
            while top[0]:
                top = (self._before[top[0]][0], *top)
            yield top

    def sentence(self, stack: Stack, tokens: Sequence[int]) -> tuple[list[int], list[int]] | None:
        """Tokens to stand before and after those, so that the parser accepts all."""
        ahead = self._spelt([self._items.next_symbol[self._plan.kernels[state][0] - 1] for state in stack[1:]])
        fed = self.fed(stack, tokens)
        behind = self._spelt(self._ending(fed)) if fed else None
        if ahead is None or behind is None or not self.accepts([*ahead, *tokens, *behind]):
            return None
        return ahead, behind

    def accepts(self, tokens: Sequence[int]) -> bool:
        return bool(self.fed((0,), [*tokens, END]))

    def production_taking(self, stack: Stack, token: int) -> tuple[int, int]:
        """One that takes a token which fits, and the token's place in it."""
        fed = self.fed(stack, [token])
        assert fed
        item = self._plan.kernels[fed[-1]][0]
        return self._items.production[item], self._items.dot(item) - 1

    def _ending(self, stack: Stack) -> list[int]:
        """The symbols with the shortest text that finish every open rule."""
        items = self._items
        queue: list[tuple[int, int, int, list[int]]] = [(0, len(stack) - 1, stack[-1], [])]
        seen: set[tuple[int, int]] = set()
        while True:
            length, depth, state, symbols = heapq.heappop(queue)
            if depth < 0:
                return symbols[:-1]
            for item in self._plan.kernels[state] if (depth, state) not in seen else ():
                self.steps_left -= 1
                rest, below = items.rest(item), depth - items.dot(item)
                target = self._plan.transitions[stack[below]].get(items.lhs(item))
                place = (-1, 0) if target is None else (below + 1, target)
                heapq.heappush(queue, (length + self._shortest.total(rest), *place, [*symbols, *rest]))
            seen.add((depth, state))

    def _spelt(self, symbols: list[int]) -> list[int] | None:
        if self._shortest.total(tuple(symbols)) > _MAX_TOKENS:
            return None
        return [token for symbol in symbols for token in self._shortest.filled_in(Derivation(symbol)).leaves()[0]]
