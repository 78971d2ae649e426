"""The steps for a grammar that runs on an LR table: its LL cover (`transform/cover.py`), with the table as a guide.

A *place* is a nonterminal `[A,α]` of the cover, together with the LR states along α. Where the cover's construction
would meet a conflict, the table says what our own parser does, so precedence and priorities give the same trees.
Unlike there, predictions are chosen token by token, and a left-recursive rule can be told where to stop.
"""

from collections import Counter
from collections.abc import Hashable
from functools import cache
from typing import NamedTuple

from grammar_engine.export.python.actions import Actions
from grammar_engine.export.python.contexts import Contexts
from grammar_engine.export.python.steps import ExportError, Function, Step, node_step, switch
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.tables.budget import Budget
from grammar_engine.tables.items import COMPLETE
from grammar_engine.tables.lr.cells import SHIFT
from grammar_engine.tables.lr.table import LRTable
from grammar_engine.transform.prefixes import Node, Placed, Prefix, Prefixes

_MAX_STEPS = 20_000_000
_STEPS_PER_PLACE = 100
_ANY = -1

Move = tuple[int, int]
"""SHIFT and a terminal, or a production and 0."""


class _Place(NamedTuple):
    prefix: Prefix
    states: tuple[int, ...]
    tokens: int
    """Those that the tests so far have left possible."""


class _Outlook(NamedTuple):
    """What a prefix shows without its states."""

    goal: int
    is_complete: bool
    moves: dict[Move, list[Node]]
    """With the rules that each is sure to be inside of, outermost first."""


def cover_steps(table: LRTable, contexts: Contexts) -> tuple[Step, int | None]:
    """The call of the start rule, and the context of the first token. Raises ExportError and LimitError."""
    cover, start = _Cover(table, contexts), table.grammar.start
    root = cover.call(cover.prefixes.start(start), (0,), 0, Step("return"))
    while cover.pending:
        place = cover.pending.pop()
        cover.steps[place].nexts = [cover.expanded(place)]
    return root, contexts.of(cover.actions.acceptable(0))


class _Cover:
    def __init__(self, table: LRTable, contexts: Contexts) -> None:
        self._grammar, self._kernels = table.grammar, table.automaton.kernels
        self._budget = Budget(_MAX_STEPS, "building the parser")
        self.actions = Actions(table)
        self.prefixes = Prefixes(table.grammar, 1, self._budget)
        self._items = self.prefixes.items
        self.steps: dict[_Place, Step] = {}
        self.pending: list[_Place] = []
        self._functions: dict[Hashable, Function] = {}
        self._like_states: dict[Hashable, int] = {}
        self._after = cache(lambda prefix: cache(self.prefixes.successors(prefix)))
        self._context = cache(lambda state: contexts.of(self.actions.acceptable(state)))
        self._outlook, self._inside = cache(self._find_outlook), cache(self._find_inside)
        self._like, self._start = cache(self._find_like), cache(self.prefixes.start)

    def call(self, prefix: Prefix, states: tuple[int, ...], mark: int, following: Step) -> Step:
        goal = self._outlook(prefix).goal
        until = self._until(states[0], goal)
        states = (self._like(states[0], goal), *states[1:])
        if (prefix, states) not in self._functions:
            read = tuple(self._items.next_symbol[self._kernels[state][0] - 1] for state in states[1:])
            self._functions[prefix, states] = Function(goal, self._step(_Place(prefix, states, _ANY)), read)
        return Step("call", [following], tokens=until, mark=mark, callee=self._functions[prefix, states])

    def expanded(self, place: _Place) -> Step:
        outlook, actions, state = self._outlook(place.prefix), self.actions, place.states[-1]
        self._budget.spend(_STEPS_PER_PLACE + len(outlook.moves))
        possible, forced = place.tokens, 0
        if outlook.is_complete:
            forced = self._until(place.states[0], outlook.goal)
            possible &= actions.going_on(place.states[0], outlook.goal)
        moves: dict[Move, int] = {}
        for action, terminal in outlook.moves:
            tokens = actions.tokens[state].get(action, 0) & possible
            if tokens := (tokens | forced) & 1 << terminal if action == SHIFT else tokens:
                moves[action, terminal] = tokens
        undecided = actions.undecided[state] & possible
        groups: dict[tuple[Node | None, Move | None], int] = {}
        arms: list[tuple[int, Step]] = []
        for move, tokens in moves.items():
            node = next(iter(outlook.moves[move]), None)
            key = (node, None if node else move)
            groups[key] = groups.get(key, 0) | tokens & ~undecided
        for token in members_of(undecided):
            if rivals := [move for move, tokens in moves.items() if tokens >> token & 1]:
                shared = (n for n in outlook.moves[rivals[0]] if all(n in outlook.moves[each] for each in rivals))
                if node := next(shared, None):
                    groups[node, None] = groups.get((node, None), 0) | 1 << token
                else:
                    arms.append((1 << token, self._peek(place, rivals, token)))
        arms[:0] = [(tokens, self._taken(place, *key, tokens)) for key, tokens in groups.items() if tokens]
        if outlook.is_complete:
            done = Step("return")
            return Step("until", [done, switch(arms, done)]) if arms else done
        # The lookaheads of a reduction differ from one use of a rule to the next, so it is best left untested.
        reducing = sum(1 << each for each in {t for m in moves if m[0] != SHIFT for t in members_of(moves[m])})
        empty = [arm for arm in arms if arm[0] & reducing]
        otherwise = max(empty, key=lambda arm: (arm[0] & reducing).bit_count())[1] if empty else None
        return switch([(actions.forbidden[state], Step("fail")), *arms], otherwise)

    def _peek(self, place: _Place, moves: list[Move], token: int) -> Step:
        sequences = {move: self.actions.sequences(place.states[-1], move[0], token) for move in moves}
        *tested, last = sorted(moves, key=lambda move: len(sequences[move]))
        step = self._taken(place, None, last, 1 << token)
        for move in reversed(tested):
            step = Step("peek", [self._taken(place, None, move, 1 << token), step], sequences=sequences[move])
        return step

    def _taken(self, place: _Place, node: Node | None, move: Move | None, tokens: int) -> Step:
        """The prediction of a rule, or else a move."""
        top = len(place.states) - 1
        if node:
            position, rule = node
            following = self._after_symbol(place, position, rule, ~self.actions.going_on(place.states[position], rule))
            return self.call(self._inside(place.prefix, node), place.states[position:], position, following)
        assert move
        action, terminal = move
        if action == SHIFT:
            then = self._context(self.actions.transitions[place.states[-1]][terminal])
            return Step("take", [self._after_symbol(place, top, terminal, _ANY)], tokens=1 << terminal, then=then)
        production = self._grammar.productions[action]
        position = top - len(production.rhs)
        return node_step(self._grammar, action, position, self._after_symbol(place, position, production.lhs, tokens))

    def _after_symbol(self, place: _Place, position: int, symbol: int, tokens: int) -> Step:
        states = (*place.states[: position + 1], self.actions.transitions[place.states[position]][symbol])
        prefix = self._after(place.prefix)(position, symbol)
        # Whatever was tested on the way, the end of the rule is one place, and so its left recursion is one loop.
        return self._step(_Place(prefix, states, _ANY if self._outlook(prefix).is_complete else tokens))

    def _step(self, place: _Place) -> Step:
        if place not in self.steps:
            self.steps[place] = Step("mark", mark=len(place.states) - 1)
            self.pending.append(place)
        return self.steps[place]

    def _until(self, state: int, rule: int) -> int:
        """The tokens with which a rule could go on, but here does not. One function then serves all its uses."""
        moves = self._outlook(self._after(self._start(rule))(0, rule)).moves
        tokens = sum(1 << terminal for action, terminal in moves if action == SHIFT)
        return tokens & self.actions.readable & ~self.actions.going_on(state, rule)

    def _find_like(self, state: int, rule: int) -> int:
        """The first state that was met in which the rule is parsed in the same way."""
        actions, leading = self.actions, self.actions.leading[rule]
        self._budget.spend(len(actions.transitions[state]))
        targets = tuple(each for each in sorted(actions.transitions[state].items()) if leading >> each[0] & 1)
        own = tuple(
            (action, tokens & leading if action == SHIFT else tokens)
            for action, tokens in actions.tokens[state].items()
            if action == SHIFT or leading >> self._grammar.productions[action].lhs & 1
        )
        rest = (actions.going_on(state, rule), actions.forbidden[state], actions.undecided[state] and state + 1)
        return self._like_states.setdefault((rule, targets, own, rest), state)

    def _find_outlook(self, prefix: Prefix) -> _Outlook:
        items, top, goal = self._items, max(prefix)[0], self.prefixes.goal_of(prefix)
        graph = self.prefixes.graph(prefix)
        self._check_growth(prefix, goal)
        around = self._dominators(graph)
        called = {node for node in around if self._is_called(node, around)}
        moves: dict[Move, list[Node]] = {}
        is_complete = False
        for node, placed in graph.items():
            for item in (
                item for at, item in placed if at == top and self._grammar.is_terminal(items.next_symbol[item])
            ):
                symbol = items.next_symbol[item]
                if node[1] == self.prefixes.goal:
                    is_complete = True
                    continue
                move = (items.production[item], 0) if symbol == COMPLETE else (SHIFT, symbol)
                known = moves[move] if move in moves else [n for n in around[node] if n in called]
                moves[move] = [each for each in known if each in around[node]]
        order = {move: min(self._productions(graph, move, top)) for move in moves}
        return _Outlook(goal, is_complete, dict(sorted(moves.items(), key=lambda each: order[each[0]])))

    def _productions(self, graph: dict[Node, list[Placed]], move: Move, top: int) -> list[int]:
        if move[0] != SHIFT:
            return [move[0]]
        items = self._items
        waiting = (item for each in graph.values() for at, item in each if at == top)
        return [items.production[item] for item in waiting if items.next_symbol[item] == move[1]]

    def _is_called(self, node: Node, around: dict[Node, list[Node]]) -> bool:
        """Rules that start with each other stay in one function, and so does an operator unless it nests."""
        (position, rule), leading = node, self.actions.leading
        if rule == self.prefixes.goal or around[node][1] == node:
            return False
        others = (other for other in around if other[0] == position and leading[rule] >> other[1] & 1)
        if any(node not in around[other] for other in others if leading[other[1]] >> rule & 1):
            return False
        return rule < self._grammar.productions[0].lhs or any((at, rule) in around for at in range(position))

    def _dominators(self, graph: dict[Node, list[Placed]]) -> dict[Node, list[Node]]:
        """For each node, those that every way to it goes through, from the root down to itself."""
        root = (0, self.prefixes.goal)
        around, pending = {root: [root]}, [root]
        for node in pending:
            self._budget.spend(len(graph[node]))
            for child in self._children(graph, node):
                known = around.get(child)
                around[child] = (
                    [n for n in known if n == child or n in around[node]] if known else [*around[node], child]
                )
                if around[child] != known:
                    pending.append(child)
        return around

    def _children(self, graph: dict[Node, list[Placed]], node: Node) -> list[Node]:
        awaited = dict.fromkeys((at, self._items.next_symbol[item]) for at, item in graph[node])
        return [child for child in awaited if child in graph]

    def _find_inside(self, prefix: Prefix, node: Node) -> Prefix:
        """The part of a prefix that is below a node."""
        graph, nodes, (position, rule) = self.prefixes.graph(prefix), [node], node
        for each in nodes:
            nodes += [child for child in self._children(graph, each) if child not in nodes]
        goal = {placed for placed in self._start(rule) if self._items.lhs(placed[1]) == self.prefixes.goal}
        return frozenset({(at - position, item) for each in nodes for at, item in graph[each]} | goal)

    def _check_growth(self, prefix: Prefix, goal: int) -> None:
        items, grammar = self._items, self._grammar
        item, rounds = Counter(sorted(item for _, item in prefix)).most_common(1)[0]
        if rounds > 3 + max(len(items.rhs[items.production[each]]) for _, each in prefix):
            piled = Counter(each for _, each in sorted(prefix) if items.dot(each))
            rules = dict.fromkeys(grammar.rule_of(items.production[e]) for e, count in piled.items() if count > 2)
            names = listed([quoted(rule) for rule in rules or [grammar.rule_of(items.production[item])]], "and")
            chooser = quoted(grammar.nonterminal(goal).rule)
            raise ExportError(
                f"{chooser} has a conflict that no top-down parser can settle: {names} can nest without bound "
                "before it is known which alternative they belong to"
            )
