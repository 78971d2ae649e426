"""From a graph of steps to nested statements: `if`, `while`, `break` and `continue`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from grammar_engine.export.python.steps import Step, switch

# Python allows 20 loops inside each other. People want fewer.
_MAX_DEPTH = 10
_MAX_REPEATED = 3
"""So many steps may be written before a loop and again inside it, so that it can start with its test."""
_MAX_COPIES = 4
"""A choice that would be written more often gets a function of its own."""


class Test(NamedTuple):
    step: Step
    tokens: int
    target: Step
    takes: bool
    """Whether the target takes the very token, so that testing and taking can be one call."""


@dataclass(slots=True)
class If:
    arms: list[tuple[Test, "Block"]]
    otherwise: "Block"


@dataclass(slots=True)
class Loop:
    body: "Block"


@dataclass(slots=True)
class Elsewhere:
    """The rest is left to a function that starts at a step."""

    step: Step


Statement = Step | If | Loop | Elsewhere | Literal["break", "continue", "return"]
Block = list[Statement]


class _Scope(NamedTuple):
    stop: Step | None
    """Where the end of the block leads."""
    heads: tuple[Step, ...] = ()
    """Those of the loops around it, the innermost last."""
    exit: Step | None = None
    depth: int = 0


class _TangleError(Exception):
    """No statement of Python's can lead to a step."""

    def __init__(self, step: Step) -> None:
        self.step = step


def statements_from(entry: Step, done: Step | None, cuts: set[Step]) -> Block:
    """`done` is the step that returns. The cuts, to which this may add, are the steps that start other functions."""
    while True:
        try:
            return _Structure(done, cuts).block(entry, _Scope(done), is_entry=True)
        except _TangleError as tangle:
            cuts.add(tangle.step)


def walk(block: Block) -> Iterator[Statement]:
    for statement in block:
        yield statement
        if isinstance(statement, Loop):
            yield from walk(statement.body)
        elif isinstance(statement, If):
            for part in (*(body for _, body in statement.arms), statement.otherwise):
                yield from walk(part)


class _Structure:
    def __init__(self, done: Step | None, cuts: set[Step]) -> None:
        self._done, self._cuts = done, cuts
        self._copies: dict[Step, int] = {}

    def block(self, step: Step | None, scope: _Scope, is_entry: bool = False, is_head: bool = False) -> Block:
        block: Block = []
        walls = {scope.stop, scope.exit, *scope.heads, *self._cuts}
        while step is not None:
            if not is_head and step is scope.stop:
                break
            if step.kind in ("return", "fail") and step is not scope.exit:
                return [*block, "return" if step.kind == "return" else step]
            if step in walls and not is_entry and not is_head:
                return block + self._jump(step, scope)
            if not is_head and step not in walls and _starts_loop(step, walls):
                step = self._loop(block, step, scope, walls)
            elif len(step.nexts) > 1:
                step = self._choice(block, step, scope, walls, is_entry)
            else:
                block.append(step)
                step = step.nexts[0]
            is_entry = is_head = False
        return block

    def _jump(self, step: Step, scope: _Scope) -> Block:
        if step is scope.exit or step in scope.heads[-1:]:
            return ["break" if step is scope.exit else "continue"]
        if step not in self._cuts:
            raise _TangleError(step)
        return [Elsewhere(step), "return"]

    def _loop(self, block: Block, head: Step, scope: _Scope, walls: set[Step | None]) -> Step | None:
        ahead = _region(head, walls)
        inside = _leading_to(head, ahead, walls)
        if head.kind == "switch":
            _gather_exits(head, inside)
        after = next((step for step in self._bottlenecks(head, scope, walls) if step not in inside), None)
        block.append(Loop(self.block(head, _Scope(head, (*scope.heads, head), after, scope.depth + 1), is_head=True)))
        return after

    def _choice(self, block: Block, step: Step, scope: _Scope, walls: set[Step | None], is_entry: bool) -> Step | None:
        self._copies[step] = self._copies.get(step, 0) + 1
        if not is_entry and (scope.depth > _MAX_DEPTH or self._copies[step] > _MAX_COPIES):
            raise _TangleError(step)
        join = next(self._bottlenecks(step, scope, walls), scope.stop)
        if join in step.nexts and join not in walls and _is_sole_way(step, join, walls):
            join = scope.stop
        inner = scope._replace(stop=join, depth=scope.depth + 1)
        *targets, otherwise = step.nexts
        arms = []
        for tokens, target in list(zip(step.tests or [0], targets, strict=True)):
            if target is join and otherwise.kind == "fail":  # The step there makes the same test.
                otherwise = target
                continue
            takes = target.kind == "take" and target.tokens == tokens and target is not join and target not in walls
            arms.append((Test(step, tokens, target, takes), self.block(target.nexts[0] if takes else target, inner)))
        rest = self.block(otherwise, inner)
        block.extend([If(arms, rest)] if arms else rest)
        return join

    def _bottlenecks(self, start: Step, scope: _Scope, walls: set[Step | None]) -> Iterator[Step]:
        """The steps on every way to the end of the block, in order. Ways that jump out of it do not count."""
        parents = _region(start, walls)
        goal = next((each for each in (scope.stop, *scope.heads[-1:], scope.exit, self._done) if each in parents), None)
        if goal is None:
            return
        path = [goal]
        while (parent := parents[path[-1]]) is not start:
            path.append(parent)
        places = {step: place for place, step in enumerate(reversed(path))}
        farthest, seen, pending = 0, {start}, list(start.nexts)
        for place, bottleneck in enumerate(reversed(path)):
            while pending:
                if (step := pending.pop()) in places:
                    farthest = max(farthest, places[step])
                elif step not in seen and step not in walls:
                    seen.add(step)
                    pending += step.nexts
            if farthest == place:
                yield bottleneck
            pending += bottleneck.nexts


def _region(start: Step, walls: set[Step | None]) -> dict[Step, Step]:
    """The steps after one, up to and including walls, each with the step before it on a shortest way."""
    parents: dict[Step, Step] = {}
    pending = [start]
    for step in pending:
        for each in step.nexts:
            if each not in parents:
                parents[each] = step
                pending += [] if each in walls else [each]
    return parents


def _leading_to(head: Step, region: dict[Step, Step], walls: set[Step | None]) -> set[Step]:
    before: dict[Step, list[Step]] = {}
    for step in region.keys() - walls:
        for each in step.nexts:
            before.setdefault(each, []).append(step)
    found, pending = {head}, [head]
    while pending:
        new = set(before.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found


def _starts_loop(step: Step, walls: set[Step | None]) -> bool:
    ahead = step
    for _ in range(_MAX_REPEATED):
        if len(ahead.nexts) != 1:
            break
        ahead = ahead.nexts[0]
        if len(ahead.nexts) > 1:
            return False
    return step in _region(step, walls)


def _gather_exits(head: Step, inside: set[Step]) -> None:
    """The tests that only choose how to go on after a loop move behind it."""
    arms = list(zip(head.tests, head.nexts, strict=False))
    leaving = [arm for arm in arms if arm[1] not in inside and arm[1].kind != "fail"]
    if leaving and head.nexts[-1] not in inside and all(target.kind != "fail" for _, target in arms):
        after, staying = switch(leaving, head.nexts[-1]), [arm for arm in arms if arm not in leaving]
        head.tests = [tokens for tokens, _ in staying]
        head.nexts = [*(target for _, target in staying), after.nexts[0] if after.kind == "skip" else after]


def _is_sole_way(step: Step, join: Step | None, walls: set[Step | None]) -> bool:
    """Whether the other arms never get there, so that it reads best inside its own."""
    others = (each for each in step.nexts if each is not join and each not in walls)
    return join is not step.nexts[-1] and all(join not in _region(each, walls) for each in others)
