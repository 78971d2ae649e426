"""Which rows of children a node of the tree can have, found by running a finite automaton over the grammar."""

from collections.abc import Callable, Hashable, Iterable
from typing import Generic, TypeVar

from grammar_engine.grammar.model import Choice, Expression, Grammar, Ref, Repeat, Sequence

_State = TypeVar("_State", bound=Hashable)

_ANY_NUMBER = -1


class Children:
    """A child is known by the name of its terminal, rule or alias."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self.bodies: dict[str, list[tuple[Sequence, bool]]] = {}
        """By node: each with whether the node gives way to an only child."""
        for rule in grammar.rules.values():
            for each in rule.alternatives:
                if each.alias or rule.display != "hidden":
                    gives_way = not each.alias and rule.display == "hidden-if-single"
                    self.bodies.setdefault(each.alias or rule.name, []).append((each.body, gives_way))

    def ends(
        self, node: str, start: _State, step: Callable[[_State, str], Iterable[_State]], is_rough: bool = False
    ) -> set[_State]:
        """The states that the children of a node can lead to."""

        def counting(state: tuple[_State, int], child: str) -> list[tuple[_State, int]]:
            return [(each, min(state[1] + 1, 2)) for each in step(state[0], child)]

        run = _Run(self._grammar, counting, is_rough)
        return {
            state
            for body, gives_way in self.bodies.get(node, ())
            for state, count in run.settled(body, (start, 0))
            if count != 1 or not gives_way
        }

    def can_reach(self, node: str, start: _State, step: Callable[[_State, str], Iterable[_State]], end: _State) -> bool:
        """Most answers are found without following the long chains of rules that give way, as in expressions."""
        return any(end in self.ends(node, start, step, is_rough) for is_rough in (True, False))

    def of(self, node: str) -> set[str]:
        found: set[str] = set()

        def note(state: int, child: str) -> list[int]:
            found.add(child)
            return [state]

        self.ends(node, 0, note)
        return found


class _Run(Generic[_State]):
    """Each state goes with the number of children that there is room for. Rules are settled by a work list."""

    def __init__(self, grammar: Grammar, step: Callable[[_State, str], Iterable[_State]], is_rough: bool) -> None:
        self._entered = ("hidden",) if is_rough else ("hidden", "hidden-if-single")
        self._rules = grammar.rules
        self._step = step
        self._ends: dict[tuple[str, _State, int], set[tuple[_State, int]]] = {}
        self._askers: dict[tuple[str, _State, int], set[tuple[str, _State, int]]] = {}
        self._pending: list[tuple[str, _State, int]] = []
        self._asker: tuple[str, _State, int] | None = None

    def settled(self, body: Sequence, start: _State) -> set[_State]:
        while True:
            self._asker = None
            found = self._after(body, {(start, _ANY_NUMBER)})
            if not self._pending:
                return {state for state, _ in found}
            while self._pending:
                question = self._asker = self._pending.pop()
                if (ends := self._after_rule(*question)) != self._ends[question]:
                    self._ends[question] = ends
                    self._pending += self._askers[question]

    def _after(self, expression: Expression, states: set[tuple[_State, int]]) -> set[tuple[_State, int]]:
        match expression:
            case Ref(name=name):
                return {end for state, room in states for end in self._after_symbol(name, state, room)}
            case Sequence(items=items):
                for item in items:
                    states = states and self._after(item, states)
                return states
            case Choice(options=options):
                return {end for option in options for end in self._after(option, states)}
            case Repeat(item=item, minimum=minimum, maximum=maximum):
                found, new = set(), self._after(item, states)
                while new:
                    found |= new
                    new = set() if maximum == 1 else self._after(item, new) - found
                return found if minimum else found | states

    def _after_symbol(self, name: str, state: _State, room: int) -> set[tuple[_State, int]]:
        if name not in self._rules or self._rules[name].display not in self._entered:
            alternatives = self._rules[name].alternatives if name in self._rules else ()
            children = {each.alias or name for each in alternatives} or {name}
            return {end for child in children for end in self._after_child(child, state, room)}
        question = (name, state, room)
        if question not in self._ends:
            self._ends[question], self._askers[question] = set(), set()
            self._pending.append(question)
        if self._asker:
            self._askers[question].add(self._asker)
        return self._ends[question]

    def _after_rule(self, name: str, state: _State, room: int) -> set[tuple[_State, int]]:
        rule, found = self._rules[name], set()
        for each in rule.alternatives:
            if not each.alias and rule.display == "hidden":
                found |= self._after(each.body, {(state, room)})
                continue
            found |= self._after_child(each.alias or name, state, room)
            if not each.alias and room:
                only_child = self._after(each.body, {(state, 1)})
                found |= {(end, min(room, 0)) for end, left in only_child if not left}
        return found

    def _after_child(self, child: str, state: _State, room: int) -> set[tuple[_State, int]]:
        return {(end, min(room, 0)) for end in self._step(state, child)} if room else set()
