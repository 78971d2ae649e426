"""Leaves in a graph of steps only what a person would have written. The parser does the same afterwards."""

from collections.abc import Callable, Hashable
from itertools import islice

from grammar_engine.export.python.steps import FOLLOW, UNTIL, Function, Step, reached, switch

_NEARBY = 60
"""How many steps are searched for the choice that comes after an optional part."""


def simplify(root: Step) -> None:
    """The root itself stays."""
    _drop_unused_variables(root)
    _merge_equals(root)
    _drop_idle_checks(root)
    for _ in range(2):  # Steps that were joined can make others equal.
        _merge_equals(root)
        for step in reached([root], True):
            if step.kind == "switch":
                _join_takes(step)
    _merge_equals(root)
    _share_tests(root)


def live_variables(root: Step) -> dict[Step, frozenset[int]]:
    """For each step, those that may be read before they are set."""
    steps = reached([root], True)
    live = dict.fromkeys(steps, frozenset[int]())
    users = _users(steps)
    pending = dict.fromkeys(steps)
    while pending:
        step = pending.popitem()[0]
        found = {variable for each in step.nexts for variable in live[each]}
        if step.callee:
            wanted = live[step.callee.entry]
            found |= {mark + step.mark for mark in wanted if mark >= 0} | (
                wanted & {FOLLOW} if step.inherits else set()
            )
        elif step.kind == "mark":
            found.discard(step.mark)
        elif step.kind in ("node", "until") or step.inherits:
            found.add({"node": step.mark, "until": UNTIL}.get(step.kind, FOLLOW))
        if found != live[step]:
            live[step] = frozenset(found)
            pending.update(dict.fromkeys(users[step]))
    return live


def _successors(step: Step) -> list[Step]:
    return [*step.nexts, step.callee.entry] if step.callee else step.nexts


def _redirect(root: Step, replacement: Callable[[Step], Step]) -> None:
    for step in reached([root], True):
        step.nexts = [replacement(each) for each in step.nexts]
        if step.callee:
            step.callee.entry = replacement(step.callee.entry)


def _past_skips(step: Step) -> Step:
    seen = set()
    while step.kind == "skip":
        if step in seen:
            return Step("fail")
        seen.add(step)
        step = step.nexts[0]
    return step


def _drop_unused_variables(root: Step) -> None:
    live = live_variables(root)
    for step in live:
        if step.kind == "mark" and step.mark not in live[step.nexts[0]]:
            step.kind = "skip"
        elif step.callee:
            wanted = live[step.callee.entry]
            if FOLLOW not in wanted:
                step.then, step.inherits = None, False
            if max(wanted, default=FOLLOW) < 0:
                step.mark = 0


def _drop_idle_checks(root: Step) -> None:
    """Those of UNTIL, where no caller passes any."""
    steps = reached([root], True)
    needed = set(reached(step.callee.entry for step in steps if step.callee and step.tokens))
    for step in steps:
        if step.kind == "until" and step not in needed:
            step.kind, step.nexts = "skip", step.nexts[1:]


def _merge_equals(root: Step) -> None:
    """As in minimising an automaton. It also merges the copies of a rule that differ only in their origin."""
    _redirect(root, _past_skips)
    block_of = _blocks(reached([root], True))
    leaders: dict[int, Step] = {}
    _redirect(root, lambda step: leaders.setdefault(block_of[step], step))
    functions: dict[Hashable, Function] = {}
    for step in reached([root], True):
        if step.callee:
            step.callee = functions.setdefault((step.callee.symbol, step.callee.entry), step.callee)


def _blocks(steps: list[Step]) -> dict[Step, int]:
    """Equal steps get one number. When a block splits, only the users of its smaller parts are looked at again."""
    users = _users(steps)
    blocks, block_of, doubtful = [set(steps)], dict.fromkeys(steps, 0), set(steps)
    while doubtful:
        parts_of: dict[int, dict[Hashable, set[Step]]] = {}
        for step in doubtful:
            key = _label(step), *[block_of[each] for each in _successors(step)]
            parts_of.setdefault(block_of[step], {}).setdefault(key, set()).add(step)
        doubtful = set()
        for number, parts in parts_of.items():
            blocks[number].difference_update(*parts.values())
            *smaller, blocks[number] = sorted(filter(None, [blocks[number], *parts.values()]), key=len)
            for part in smaller:
                block_of |= dict.fromkeys(part, len(blocks))
                blocks.append(part)
                doubtful.update(user for step in part for user in users[step])
    return block_of


def _users(steps: list[Step]) -> dict[Step, list[Step]]:
    users: dict[Step, list[Step]] = {step: [] for step in steps}
    for step in steps:
        for each in _successors(step):
            users[each].append(step)
    return users


def _label(step: Step) -> Hashable:
    tests, symbol = (tuple(step.tests), step.sequences), step.callee and step.callee.symbol
    return step.kind, tests, step.tokens, step.then, step.inherits, step.mark, step.name, step.unless_single, symbol


def _join_takes(step: Step) -> None:
    """`"+" | "-"` becomes one step that takes either."""
    arms: list[tuple[int, Step]] = []
    joined: dict[Hashable, Step] = {}
    for tokens, target in zip(step.tests, step.nexts, strict=False):
        if target.kind == "take" and target.tokens == tokens:
            own = Step("take", list(target.nexts), then=target.then, inherits=target.inherits)
            target = joined.setdefault((target.nexts[0], target.then, target.inherits), own)
            target.tokens |= tokens
        arms.append((tokens, target))
    new = switch(arms, step.nexts[-1])
    step.kind, step.tests, step.nexts = new.kind, new.tests, new.nexts


def _share_tests(root: Step) -> None:
    """For `a? b? c`, a table tests for `b` both before `a` and after it. Here the first leaves that to the second."""
    switches = [step for step in reached([root], True) if step.kind == "switch"]
    arms = {step: {*zip(step.tests, step.nexts, strict=False), (0, step.nexts[-1])} for step in switches}
    later = {}
    for step in switches:
        nearby = islice(reached([step]), _NEARBY) if len(step.tests) > 1 else []
        if fitting := [each for each in nearby if each in arms and arms[each] < arms[step]]:
            later[step] = max(fitting, key=lambda each: len(each.tests))
    for step, other in later.items():
        own = [arm for arm in zip(step.tests, step.nexts, strict=False) if arm not in arms[other]]
        step.tests, step.nexts = [tokens for tokens, _ in own], [*(target for _, target in own), other]
