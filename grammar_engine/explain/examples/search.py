"""An example for each conflict: one input with two derivations if we can find it, and two inputs otherwise."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice, product

from grammar_engine.explain.examples.corners import Corners
from grammar_engine.explain.examples.state_graph import UNREACHABLE, StateGraph
from grammar_engine.explain.examples.surroundings import Climber, Surroundings
from grammar_engine.explain.examples.unify import Unifier
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.tables.budget import TURNS_PER_STEP, Budget
from grammar_engine.tables.conflict import Conflict
from grammar_engine.tables.derivation import Derivation, Positions, Shortest, Spelling, around
from grammar_engine.tables.lr.lr0 import Automaton
from grammar_engine.tables.lr.table import LRTable

# The search for an ambiguity need not end, so the conflicts of a grammar share a budget of steps.
MAX_STEPS_EACH = 200_000
MAX_STEPS_IN_ALL = 2_000_000
MIN_STEPS_EACH = 3000
# Among very many conflicts the least share is smaller, so that all of them get an example.
_STEPS_IN_LEAST_SHARES = 2_400_000
_STEPS_OF_A_GLANCE = 100
_STEPS_PER_CANDIDATE = 100
# For all the work on a table's examples, of which that search is only one part.
MAX_WORK = 5_000_000
_MAX_PAIRS = 10_000

Pair = tuple[int, int]
"""Two items that are in conflict."""


@dataclass(frozen=True, slots=True)
class Example:
    items: Pair
    sketches: tuple[Derivation, ...]
    """From the added start production, expanded no further than the conflict calls for."""
    trees: tuple[Derivation, ...]
    """The same, down to tokens."""

    @property
    def is_ambiguous(self) -> bool:
        return self.trees[0].leaves() == self.trees[1].leaves()

    @property
    def has_common_prefix(self) -> bool:
        (left, left_dot), (right, right_dot) = (sketch.leaves() for sketch in self.sketches)
        return left[:left_dot] == right[:right_dot]


class Examples:
    def __init__(
        self, automaton: Automaton, sets: SymbolSets, table: LRTable | None, count: int, is_unambiguous: bool = False
    ) -> None:
        """For about `count` conflicts: those of the table, or top-down ones if there is none."""
        self._automaton = automaton
        self._items = automaton.items
        self._sets = sets
        self._table = table
        self._shortest = Shortest(automaton.items)
        self._budget = Budget(MAX_WORK, "the search for examples")
        self._corners = Corners(self._shortest, sets, self._budget)
        self._spellings: dict[tuple[int, ...], Spelling] = {}
        self._is_unambiguous = is_unambiguous
        self._count_left = count
        self._steps_left = MAX_STEPS_IN_ALL
        self._least_steps = min(MIN_STEPS_EACH, max(_STEPS_OF_A_GLANCE, _STEPS_IN_LEAST_SHARES // max(1, count)))

    def find(self, conflict: Conflict, may_be_ambiguous: Callable[[], bool]) -> Example:
        """The question is asked only when a short search has found no ambiguity, as its answer can be costly.

        Raises LimitError.
        """
        spelling = self._spelling(conflict)
        pairs, states = self._pairs(conflict), self._states(conflict)
        self._count_left -= 1
        self._budget.spend(len(pairs))
        # LALR's lookaheads are computed before precedence, so one may be there only by way of a removed shift.
        for is_pruned in (True, False):
            surroundings = Surroundings(self._pruned_graph if is_pruned else self._whole_graph, spelling)
            found = next(filter(None, (self._with_one_stack(surroundings, states, pair) for pair in pairs)), None)
            if found:
                return found if self._is_unambiguous else self._unify(surroundings, conflict, may_be_ambiguous) or found
        return self._example(pairs[0], [self._alone(surroundings, states, item) for item in pairs[0]])

    def least_length(self, conflict: Conflict) -> int:
        """Of what the items in conflict need after the dot: a cheap guess at which cell has the simplest example."""
        rests = [self._items.rest(item) for item in self._pairs(conflict)[0]]
        return sum(
            min((way[0] for way in self._spelling(conflict).across(rest, 0).values()), default=0) for rest in rests
        )

    def _spelling(self, conflict: Conflict) -> Spelling:
        if conflict.lookahead not in self._spellings:
            self._spellings[conflict.lookahead] = Spelling(self._shortest, self._sets, conflict.lookahead, self._budget)
        return self._spellings[conflict.lookahead]

    def _pairs(self, conflict: Conflict) -> list[Pair]:
        items = self._items
        if self._table is None:
            return list(islice(combinations([items.first_item[n] for n in conflict.productions], 2), _MAX_PAIRS))
        reductions = [items.last_item(number) for number in conflict.productions]
        shifts = [items.first_item[number] + dot for number, dot in conflict.shifts]
        return list(islice(product(reductions, shifts) if shifts else combinations(reductions, 2), _MAX_PAIRS))

    def _states(self, conflict: Conflict) -> list[int]:
        if self._table is not None:
            return [conflict.state]
        return self._predicting[self._items.grammar.productions[conflict.productions[0]].lhs]

    def _unify(
        self, surroundings: Surroundings, conflict: Conflict, may_be_ambiguous: Callable[[], bool]
    ) -> Example | None:
        graph = surroundings.graph
        unifier = Unifier(graph, self._corners, conflict.lookahead, self._table is None)
        states = sum(1 << state for state in self._states(conflict) if graph.distance[state] != UNREACHABLE)
        for pair in self._pairs(conflict):
            unifier.start(states, *pair)
        example = self._search(unifier, surroundings, self._least_steps)
        if not example and unifier.steps >= self._least_steps and may_be_ambiguous():
            # Most searches end early, so each may take more than its share of what is left.
            share = 3 * self._steps_left // max(3, self._count_left + 1)
            example = self._search(unifier, surroundings, min(MAX_STEPS_EACH, share))
        self._steps_left -= unifier.steps
        self._budget.spend(unifier.steps)
        return example

    def _search(self, unifier: Unifier, surroundings: Surroundings, max_steps: int) -> Example | None:
        """Two derivations of one text count only if the rest of the lookahead can follow them somewhere."""
        while found := unifier.search(max_steps):
            climber = (found.sides[0].rule, 0, (found.read, found.read))
            if route := surroundings.shortest_path(members_of(found.states), [[climber]]):
                pair, trees = unifier.trees(found)
                return self._example(pair, surroundings.complete(route[0], climber, trees))
            unifier.steps += _STEPS_PER_CANDIDATE
        return None

    def _with_one_stack(self, surroundings: Surroundings, states: list[int], pair: Pair) -> Example | None:
        """Two inputs that are the same up to the conflict, and in its lookahead."""
        items = self._items
        choices: dict[tuple[Climber, ...], tuple[Positions, ...]] = {}
        for ways in product(*(self._ways(surroundings.spelling, item) for item in pair)):
            needs = tuple(positions[-1] for positions in ways)
            climbers = [(items.lhs(item), items.dot(item), (need,)) for item, need in zip(pair, needs, strict=True)]
            choices[tuple(climbers) if self._table else ((items.lhs(pair[0]), 0, needs),)] = ways
        route = surroundings.shortest_path(states, [list(choice) for choice in choices])
        if route is None:
            return None
        path, choice = route
        trees = [self._seed(surroundings.spelling, *each) for each in zip(pair, choices[tuple(choice)], strict=True)]
        if self._table is None:
            return self._example(pair, surroundings.complete(path, choice[0], trees))
        return self._example(pair, [surroundings.complete(path, choice[side], [trees[side]])[0] for side in (0, 1)])

    def _alone(self, surroundings: Surroundings, states: list[int], item: int) -> Derivation:
        """Where no input has the conflict: the method has merged contexts, or does not look at them."""
        items, spelling = self._items, surroundings.spelling
        if item and not items.dot(item):
            holders = self._predicting[items.lhs(item)]
        else:
            self._budget.spend(len(self._automaton.kernels) // TURNS_PER_STEP)
            holders = [state for state, kernel in enumerate(self._automaton.kernels) if item in kernel]
        ways = self._ways(spelling, item)
        any_way = [(spelling.end,) * (len(items.rest(item)) + 1)]
        for candidates, options in ((states, ways), (holders, ways), (states, any_way)):
            by_climber: dict[Climber, Positions] = {
                (items.lhs(item), items.dot(item), (positions[-1],)): positions for positions in options
            }
            if route := surroundings.shortest_path(candidates, [[climber] for climber in by_climber]):
                path, (climber,) = route
                return surroundings.complete(path, climber, [self._seed(spelling, item, by_climber[climber])])[0]
        raise AssertionError("every state has a path from the start")

    def _ways(self, spelling: Spelling, item: int) -> list[Positions]:
        return [positions for _, positions in spelling.across(self._items.rest(item), 0).values()]

    def _seed(self, spelling: Spelling, item: int, positions: Positions) -> Derivation:
        tree = around(self._items, item, None)
        spelling.apply(tree.children[tree.dot :], positions)
        return tree

    def _example(self, pair: Pair, sketches: list[Derivation]) -> Example:
        return Example(
            pair, tuple(sketches), tuple(self._shortest.filled_in(sketch, self._budget) for sketch in sketches)
        )

    @cached_property
    def _predicting(self) -> list[list[int]]:
        """For each rule, the states in which it can start."""
        states: list[list[int]] = [[] for _ in range(self._items.grammar.symbol_count)]
        for state, rules in enumerate(self._automaton.gotos):
            for rule in rules:
                states[rule].append(state)
        return states

    @cached_property
    def _whole_graph(self) -> StateGraph:
        successors = [list(transitions.values()) for transitions in self._automaton.transitions]
        return StateGraph(self._automaton, successors, self._shortest, self._budget)

    @cached_property
    def _pruned_graph(self) -> StateGraph:
        if self._table is None:
            return self._whole_graph
        successors = [self._table.successors(state) for state in range(len(self._table.rows))]
        return StateGraph(self._automaton, successors, self._shortest, self._budget)
