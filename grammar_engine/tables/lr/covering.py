"""The fewest groups such that no two members of a group clash: graph colouring."""

from typing import Final

# Finding the minimum is NP-hard. Past either limit, the best grouping so far is taken.
EXACT_UP_TO: Final = 40
MAX_STEPS: Final = 20_000


def fewest_groups(clashes: list[int]) -> list[int]:
    """`clashes[n]` is the set of those that n cannot share a group with. Each group is a set too."""
    order = sorted(range(len(clashes)), key=lambda member: -clashes[member].bit_count())
    best: list[int] = []
    for member in order:
        index = next((index for index, group in enumerate(best) if not group & clashes[member]), len(best))
        best[index : index + 1] = [sum(best[index : index + 1]) | 1 << member]
    pending: list[tuple[int, list[int]]] = [(0, [])] if len(clashes) <= EXACT_UP_TO else []
    for _ in range(MAX_STEPS):
        if not pending:
            break
        placed, groups = pending.pop()
        if len(groups) >= len(best):
            continue
        if placed == len(order):
            best = groups
            continue
        member = order[placed]
        pending.append((placed + 1, [*groups, 1 << member]))
        for index, group in enumerate(groups):
            if not group & clashes[member]:
                pending.append((placed + 1, [*groups[:index], group | 1 << member, *groups[index + 1 :]]))
    return best
