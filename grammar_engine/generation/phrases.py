"""Derivations of a grammar: the shortest ones, random ones, and those that pass through a given production."""

import heapq
from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass
from random import Random

from grammar_engine.grammar.flat import FlatGrammar

TOKEN_COST = 100
"""What one token adds to a phrase. The rest of a terminal's cost only decides between equally many tokens."""
MAX_COST = 20_000 * TOKEN_COST
LEAF = -1

_MAX_DEPTH = 120
_MAX_RANDOM_NODES = 1500

Step = tuple[int, int]
"""A production, and a place in it."""
Fill = Callable[[int], "Phrase"]


@dataclass(frozen=True, slots=True, eq=False)
class Phrase:
    """A derivation from one symbol. Phrases share their parts."""

    symbol: int
    cost: int
    production: int = LEAF
    parts: tuple["Phrase", ...] = ()
    text: str | None = None
    """For a token that must have a certain spelling."""

    def tokens(self) -> Iterator["Phrase"]:
        pending = [self]
        while pending:
            phrase = pending.pop()
            if phrase.production == LEAF:
                yield phrase
            elif phrase.cost:
                pending += phrase.parts[::-1]


Home = tuple[tuple[Phrase, int], ...]
"""A place in a sentence: the phrases around it from the outermost, each with the part that leads there."""


class Deriver:
    """Uses only the productions that can stand in a text."""

    def __init__(self, grammar: FlatGrammar, costs: dict[int, int]) -> None:
        """A terminal that has no cost has no text."""
        self.grammar = grammar
        self._uses = grammar.uses()
        self.shortest: dict[int, Phrase] = {}
        self.costs: dict[int, int] = {}
        """Of the shortest phrase of each production that has one."""
        self._find_shortest(costs)
        self.alternatives = [[each for each in numbers if each in self.costs] for numbers in grammar.alternatives]
        self._from_start = self.ways_from(grammar.start) if grammar.start in self.shortest else {}
        self.productions = [number for symbol in self._from_start for number in self.alternatives[symbol]]
        """Those that some sentence uses, the ones nearest to the start first."""
        self.usable = set(self.productions)
        self.users = [[step for step in steps if step[0] in self.usable] for steps in self._uses]

    def _find_shortest(self, costs: dict[int, int]) -> None:
        productions = self.grammar.productions
        waiting = [len(each.rhs) for each in productions]
        self.costs.update({number: 0 for number, count in enumerate(waiting) if not count})
        queue = [(cost, LEAF, terminal) for terminal, cost in costs.items()]
        queue = sorted(queue + [(0, number, productions[number].lhs) for number in self.costs])
        while queue:
            cost, number, symbol = heapq.heappop(queue)
            if symbol in self.shortest:
                continue
            self.shortest[symbol] = Phrase(symbol, cost) if number == LEAF else self.phrase(number)
            for user, _ in self._uses[symbol]:
                waiting[user] -= 1
                if not waiting[user]:
                    total = sum(self.shortest[part].cost for part in productions[user].rhs)
                    if total <= MAX_COST:
                        self.costs[user] = total
                        heapq.heappush(queue, (total, user, productions[user].lhs))

    def ways_from(self, top: int) -> dict[int, Step | None]:
        """For each symbol below one, the nearest first: the last step of the cheapest way down to it."""
        ways: dict[int, Step | None] = {}
        queue = [(0, 0, top, LEAF, 0)]
        while queue:
            cost, depth, symbol, number, place = heapq.heappop(queue)
            if symbol in ways:
                continue
            ways[symbol] = None if number == LEAF else (number, place)
            for number in self.alternatives[symbol]:
                for place, part in enumerate(self.grammar.productions[number].rhs):
                    if part not in ways:
                        around = self.costs[number] - self.shortest[part].cost
                        heapq.heappush(queue, (cost + around, depth + 1, part, number, place))
        return ways

    def way_up(self, symbol: int, ways: dict[int, Step | None] | None = None) -> list[Step]:
        """The cheapest steps from a symbol up to the top of some ways, or else to the start rule."""
        steps = []
        while step := (ways or self._from_start)[symbol]:
            steps.append(step)
            symbol = self.grammar.productions[step[0]].lhs
        return steps

    def random_way_up(self, symbol: int, chance: Random, detours: int) -> list[Step]:
        steps: list[Step] = []
        for _ in range(detours):
            if chance.random() < 0.5 and (step := self._from_start[symbol]):
                steps.append(step)
            elif self.users[symbol]:
                steps.append(chance.choice(self.users[symbol]))
            else:
                break
            symbol = self.grammar.productions[steps[-1][0]].lhs
        return steps + self.way_up(symbol)

    def joined(self, number: int, parts: list[Phrase]) -> Phrase:
        return Phrase(self.grammar.productions[number].lhs, sum(part.cost for part in parts), number, tuple(parts))

    def phrase(self, number: int, fill: Fill | None = None) -> Phrase:
        fill = fill or self.shortest.__getitem__
        return self.joined(number, [fill(symbol) for symbol in self.grammar.productions[number].rhs])

    def wrapped(self, phrase: Phrase, steps: list[Step], fill: Fill | None = None) -> Phrase:
        fill = fill or self.shortest.__getitem__
        for number, place in steps:
            rhs = self.grammar.productions[number].rhs
            phrase = self.joined(number, [phrase if at == place else fill(symbol) for at, symbol in enumerate(rhs)])
        return phrase

    def put(self, phrase: Phrase, home: Home) -> Phrase:
        for outer, place in reversed(home):
            phrase = self.joined(outer.production, [*outer.parts[:place], phrase, *outer.parts[place + 1 :]])
        return phrase

    def sentence(self, phrase: Phrase) -> Phrase:
        """The shortest that holds a phrase."""
        return self.wrapped(phrase, self.way_up(phrase.symbol))


class RandomFill:
    """Gives random phrases that are together at most so many tokens longer than the shortest ones."""

    def __init__(self, deriver: Deriver, chance: Random, tokens: int, wanted: Set[int] | None = None) -> None:
        """If some productions are wanted, it takes each of those once, and is otherwise brief."""
        self._deriver = deriver
        self._chance = chance
        self._room = tokens * TOKEN_COST
        self._wanted = wanted
        self._taken: set[int] = set()
        self._exhausted: set[int] = set()
        """The symbols that have no wanted production left."""
        self._nodes = 0

    def __call__(self, symbol: int) -> Phrase:
        phrase = self._grown(symbol, self._share(self._room), 0)
        self._room -= phrase.cost - self._deriver.shortest[symbol].cost
        return phrase

    def _share(self, room: int) -> int:
        return room if self._wanted is not None else round(room * self._chance.uniform(0.4, 1))

    def _grown(self, symbol: int, room: int, depth: int) -> Phrase:
        deriver, shortest = self._deriver, self._deriver.shortest[symbol]
        if shortest.production == LEAF or depth > _MAX_DEPTH or self._nodes > _MAX_RANDOM_NODES:
            return shortest
        self._nodes += 1
        fitting = [each for each in deriver.alternatives[symbol] if deriver.costs[each] - shortest.cost <= room]
        if self._wanted is None:
            weights = [1 if each in self._taken or not deriver.costs[each] else 2 for each in fitting]
            number = self._chance.choices(fitting, weights)[0]
        else:
            fresh = list(filter(self._is_fresh, fitting)) or list(filter(self._leads_to_fresh, fitting))
            number = self._chance.choice(fresh) if fresh else shortest.production
        self._taken.add(number)
        room -= deriver.costs[number] - shortest.cost
        parts = [deriver.shortest[part] for part in deriver.grammar.productions[number].rhs]
        places = [place for place, part in enumerate(parts) if part.production != LEAF]
        self._chance.shuffle(places)
        for place in places:
            grown = self._grown(parts[place].symbol, room if place == places[-1] else self._share(room), depth + 1)
            room -= grown.cost - parts[place].cost
            parts[place] = grown
        return deriver.joined(number, parts)

    def _is_fresh(self, number: int) -> bool:
        return self._wanted is not None and number in self._wanted and number not in self._taken

    def _leads_to_fresh(self, number: int) -> bool:
        for symbol in self._deriver.grammar.productions[number].rhs:
            if symbol not in self._exhausted:
                if any(map(self._is_fresh, self._deriver.alternatives[symbol])):
                    return True
                self._exhausted.add(symbol)
        return False
