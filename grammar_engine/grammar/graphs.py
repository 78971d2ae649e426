"""Graph algorithms without recursion. Nodes are numbers; `edges[n]` lists the successors of n."""

from typing import Final

_FEW_MEMBERS: Final = 8


def reachable(edges: list[list[int]], roots: list[int]) -> list[bool]:
    seen = [False] * len(edges)
    pending = [roots]
    while pending:
        for node in pending.pop():
            if not seen[node]:
                seen[node] = True
                pending.append(edges[node])
    return seen


def components(edges: list[list[int]]) -> list[list[int]]:
    """Strongly connected components (Tarjan), each one after all those that it reaches."""
    finished = len(edges) + 1
    entry = [0] * len(edges)
    lowest = [0] * len(edges)
    next_edge = [0] * len(edges)
    open_nodes: list[int] = []
    found: list[list[int]] = []
    for root in range(len(edges)):
        path = [] if entry[root] else [root]
        while path:
            node = path[-1]
            if not entry[node]:
                open_nodes.append(node)
                entry[node] = lowest[node] = len(open_nodes)
            successors = edges[node]
            index = next_edge[node]
            while index < len(successors) and entry[successors[index]]:
                lowest[node] = min(lowest[node], lowest[successors[index]])
                index += 1
            next_edge[node] = index
            if index < len(successors):
                path.append(successors[index])
                continue
            path.pop()
            if lowest[node] == entry[node]:
                members = open_nodes[entry[node] - 1 :]
                del open_nodes[entry[node] - 1 :]
                for member in members:
                    lowest[member] = finished
                found.append(members)
    return found


def cycles(edges: list[list[int]]) -> list[list[int]]:
    """The components in which a node can reach itself."""
    return [members for members in components(edges) if len(members) > 1 or members[0] in edges[members[0]]]


def cycle_numbers(edges: list[list[int]]) -> list[int]:
    """For each node, a number shared by the nodes on a cycle with it, or -1."""
    numbers = [-1] * len(edges)
    for number, members in enumerate(cycles(edges)):
        for member in members:
            numbers[member] = number
    return numbers


def gather(edges: list[list[int]], own: list[int]) -> list[int]:
    """Each node's bit set, joined with those of all that it reaches (DeRemer and Pennello's Digraph)."""
    gathered = list(own)
    finished = len(edges) + 1
    entry, lowest, next_edge = [0] * len(edges), [0] * len(edges), [0] * len(edges)
    open_nodes: list[int] = []
    path: list[int] = []
    for root in range(len(edges)):
        if edges[root] and not entry[root]:
            path.append(root)
        while path:
            node = path[-1]
            if not entry[node]:
                open_nodes.append(node)
                entry[node] = lowest[node] = len(open_nodes)
            successors, index, union, low = edges[node], next_edge[node], gathered[node], lowest[node]
            while index < len(successors):
                successor = successors[index]
                if entry[successor]:
                    low = min(low, lowest[successor])
                elif edges[successor]:
                    break
                # A set that has only one source is shared with it: a copy of a wide one takes kilobytes.
                other = gathered[successor]
                union = union | other if union and other else union or other
                index += 1
            next_edge[node], gathered[node], lowest[node] = index, union, low
            if index < len(successors):
                path.append(successors[index])
                continue
            path.pop()
            while low == entry[node] <= len(open_nodes):
                member = open_nodes.pop()
                gathered[member], lowest[member] = union, finished
    return gathered


def in_several(bit_sets: list[int]) -> int:
    """The members that more than one of some sets have."""
    taken = shared = 0
    for members in bit_sets:
        shared |= taken & members
        taken |= members
    return shared


def members_of(bit_set: int) -> list[int]:
    members: list[int] = []
    if bit_set >= 0 and bit_set.bit_count() <= _FEW_MEMBERS:
        # Writing out the digits of a wide set costs far more than a few operations on it.
        while bit_set:
            members.append(bit_set.bit_length() - 1)
            bit_set ^= 1 << members[-1]
        return members[::-1]
    digits = bin(bit_set)
    last = len(digits) - 1
    index = digits.rfind("1")
    while index >= 0:
        members.append(last - index)
        index = digits.rfind("1", 0, index)
    return members
