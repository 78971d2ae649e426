"""The locally optimal reduction of LR(k) (Park, Lee and Choe, 1996).

The paper merges canonical states where that makes no conflict. Real grammars have conflicts, so we
merge where that changes no action. And in place of the canonical automaton, which can have millions
of states, we start from one that tracks only the lookaheads that can reach a contested LALR cell.
"""

from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.graphs import components, members_of, reachable
from grammar_engine.tables.budget import TURNS_PER_STEP
from grammar_engine.tables.items import COMPLETE
from grammar_engine.tables.lr.canonical import Copies, Flows
from grammar_engine.tables.lr.cells import NO_ACTION
from grammar_engine.tables.lr.covering import fewest_groups
from grammar_engine.tables.lr.lr0 import Automaton
from grammar_engine.tables.lr.table import LRTable, row_of
from grammar_engine.tables.strings import FirstSets


def build_lor(lalr: LRTable, first: FirstSets, max_states: int) -> Automaton:
    """`lalr` and `first` must be for the same strings. Gives the LALR automaton itself if no state has to split."""
    flows = Flows(lalr.automaton, first)
    try:
        copies, blocks = _split(lalr, flows, -1, max_states)
    except LimitError:
        # Tokens that vary freely multiply the copies. Most cause no clash, which shows when each is tried alone.
        tokens = members_of(
            _union([_open_cells(lalr, state) for state in lalr.inadequate]) & lalr.strings.single_tokens
        )
        regions = [lalr.strings.starting_with(token) for token in tokens]
        clashing = [region for region in regions if any(_split(lalr, flows, region, max_states)[1].clashes)]
        copies, blocks = _split(lalr, flows, _union(clashing), max_states)
    return _Reduction(lalr.automaton, copies, blocks).run() if any(blocks.clashes) else lalr.automaton


def build_exact_lor(lalr: LRTable, first: FirstSets, exact: dict[int, int], max_states: int) -> Automaton:
    """As `build_lor`, but the copies of some states act on the given terminals only where those can really come."""
    copies, blocks = _split(lalr, Flows(lalr.automaton, first), -1, max_states, exact)
    return _Reduction(lalr.automaton, copies, blocks).run() if any(blocks.clashes) else lalr.automaton


def _split(
    lalr: LRTable, flows: Flows, region: int, max_states: int, exact: dict[int, int] | None = None
) -> tuple[Copies, "_Blocks"]:
    """Looks only at the cells of a set of strings."""
    exact = exact or {}
    cells = {state: _open_cells(lalr, state) & region for state in lalr.inadequate}
    cells |= {state: terminals | cells.get(state, 0) for state, terminals in exact.items()}
    lalr.strings.spend(len(lalr.rows))
    copies = Copies(flows, _tracked_lookaheads(flows, cells), max_states + len(lalr.rows))
    blocks = _Blocks(copies)
    _find_clashes(lalr, cells, exact, copies, blocks)
    return copies, blocks


def _open_cells(lalr: LRTable, state: int) -> int:
    """Those in which two copies could act differently. A shift that survives all reductions wins in every copy."""
    return lalr.inadequate[state].contested() & ~(lalr.rows[state].shifts & lalr.strings.single_tokens)


def _tracked_lookaheads(flows: Flows, cells: dict[int, int]) -> dict[int, list[int]]:
    """Follows the contested cells backwards, until their strings arise spontaneously."""
    lr0, strings = flows.lr0, flows.first.strings
    items, predecessors = lr0.items, lr0.predecessors()
    tracked: dict[int, list[int]] = {}
    pending: list[tuple[int, int, int]] = []
    for state, wanted in cells.items():
        for item in items.closure(lr0.kernels[state]) if wanted else ():
            symbol = items.next_symbol[item]
            if symbol == COMPLETE or (strings.k > 1 and items.grammar.is_terminal(symbol)):
                pending += [
                    (state, item, strings.after(prefix, wanted)) for prefix in flows.first.from_item[item].short
                ]
    while pending:
        core, item, wanted = pending.pop()
        flow = flows.to(core, item)
        strings.spend_on_sets(1 + len(flow.sources))
        for prefix, index in flow.sources:
            before = tracked[core][index] if core in tracked else 0
            new = strings.after(prefix, wanted & ~flow.spontaneous) & ~before
            if new:
                tracked.setdefault(core, [0] * len(lr0.kernels[core]))[index] |= new
                pending += [(earlier, lr0.kernels[core][index] - 1, new) for earlier in predecessors[core]]
    return tracked


class _Blocks:
    """The copies of each core. A set of copies of one core is an int with a bit for each one's index."""

    def __init__(self, copies: Copies) -> None:
        self.members: dict[int, list[int]] = {}
        self.bits: list[int] = []
        for state, core in enumerate(copies.cores):
            self.bits.append(1 << len(self.members.setdefault(core, [])))
            self.members[core].append(state)
        self.clashes = [0] * len(copies.cores)
        """For each copy, the set of those that it cannot be merged with."""

    def states(self, core: int, subset: int) -> list[int]:
        return [self.members[core][index] for index in members_of(subset)]

    def clashes_of(self, core: int, subset: int) -> int:
        clashes = 0
        for state in self.states(core, subset):
            clashes |= self.clashes[state]
        return clashes


def _find_clashes(lalr: LRTable, cells: dict[int, int], exact: dict[int, int], copies: Copies, blocks: _Blocks) -> None:
    """The least fixed point: copies clash if they act differently, or if their successors clash."""
    lr0 = lalr.automaton
    pending = {
        core: None
        for core in cells
        if len(blocks.members[core]) > 1 and _compare(lalr, cells[core], exact.get(core, 0), copies, blocks, core)
    }
    while pending:
        core, _ = pending.popitem()
        symbol = lr0.items.next_symbol[lr0.kernels[core][0] - 1]
        for earlier in lr0.predecessors()[core]:
            by_successor: dict[int, int] = {}
            for state in blocks.members[earlier]:
                successor = copies.moves[state][symbol]
                by_successor[successor] = by_successor.get(successor, 0) | blocks.bits[state]
            lalr.strings.spend(len(blocks.members[earlier]) + len(by_successor) ** 2 // TURNS_PER_STEP)
            # Hundreds of successors may have only a few different sets of clashes.
            by_clashes: dict[int, int] = {}
            for successor, subset in by_successor.items():
                if clashes := blocks.clashes[successor]:
                    by_clashes[clashes] = by_clashes.get(clashes, 0) | subset
            for clashes, subset in by_clashes.items():
                others = sum([rest for other, rest in by_successor.items() if clashes & blocks.bits[other]])
                for state in blocks.states(earlier, subset):
                    if others & ~blocks.clashes[state]:
                        blocks.clashes[state] |= others
                        pending[earlier] = None


def _compare(lalr: LRTable, cells: int, exact: int, copies: Copies, blocks: _Blocks, core: int) -> bool:
    """Marks the copies of a core that act differently in some cell. True if there are any.

    In the cells of `exact`, having no action is one way to act.
    """
    grammar, strings, states = lalr.grammar, lalr.strings, blocks.members[core]
    rows = [row_of(copies, core, state).settled(grammar, strings) for state in states]
    # A string that a further token decides only has to agree on whether precedence let the shift stand.
    decided = strings.whole | ~lalr.rows[core].contested()
    by_cell: dict[int, dict[int, int]] = {}
    for state, row in zip(states, rows, strict=True):
        winners = dict.fromkeys(members_of(exact), NO_ACTION) | row.winners(grammar, cells)
        strings.spend(1 + len(winners))
        for cell, winner in winners.items():
            by_winner = by_cell.setdefault(cell, {})
            winner = winner if decided >> cell & 1 else min(winner, 0)
            by_winner[winner] = by_winner.get(winner, 0) | blocks.bits[state]
    for by_winner in by_cell.values():
        acting = sum(by_winner.values())
        for subset in by_winner.values() if len(by_winner) > 1 else ():
            for state in blocks.states(core, subset):
                blocks.clashes[state] |= acting & ~subset
    return any(blocks.clashes[state] for state in states)


class _Reduction:
    """Covers the copies of each core with few groups, such that the successors of a group lie in one group."""

    def __init__(self, lr0: Automaton, copies: Copies, blocks: _Blocks) -> None:
        self.lr0 = lr0
        self.copies = copies
        self.blocks = blocks
        self.splitting = {core for core, state in zip(copies.cores, blocks.clashes, strict=True) if state}
        self.groups = {
            core: [(1 << len(states)) - 1] for core, states in blocks.members.items() if core not in self.splitting
        }
        self.required: dict[int, list[int]] = {core: [] for core in self.splitting}

    def run(self) -> Automaton:
        successors = [list(transitions.values()) for transitions in self.lr0.transitions]
        for core in list(self.groups):
            self.pass_on(core, self.groups[core][0])
        for component in reversed(components(successors)):
            for core in sorted(self.splitting.intersection(component)):
                self.groups[core] = self.cover(core)
                for group in list(self.groups[core]):
                    self.pass_on(core, group)
        return self.assemble()

    def cover(self, core: int) -> list[int]:
        required = list(dict.fromkeys(self.required[core]))
        bits = [self.blocks.bits[state] for state in self.blocks.members[core]]
        covered = _union(required)
        required += [bit for bit in bits if not bit & covered]
        self.copies.first.strings.spend(len(required) ** 2 // TURNS_PER_STEP)
        enemies = [self.blocks.clashes_of(core, subset) for subset in required]
        clashes = [sum(1 << index for index, other in enumerate(required) if other & each) for each in enemies]
        return [_union([required[index] for index in members_of(group)]) for group in fewest_groups(clashes)]

    def pass_on(self, core: int, group: int) -> None:
        """Around a cycle, this reaches cores that are covered already, whose groups may then grow."""
        pending = [(core, group)]
        while pending:
            for _, target, subset in self.successors(*pending.pop()):
                groups = self.groups.get(target)
                if groups is None:
                    self.required[target].append(subset)
                elif all(subset & ~other for other in groups):
                    enemies = self.blocks.clashes_of(target, subset)
                    index = next((index for index, other in enumerate(groups) if not other & enemies), len(groups))
                    groups[index : index + 1] = [subset | sum(groups[index : index + 1])]
                    pending.append((target, groups[index]))

    def successors(self, core: int, group: int) -> list[tuple[int, int, int]]:
        """For each transition into a core that splits: its symbol, that core, and the copies that it reaches."""
        states, moves = self.blocks.states(core, group), self.copies.moves
        return [
            (symbol, self.copies.cores[target], _union([self.blocks.bits[moves[state][symbol]] for state in states]))
            for symbol, target in moves[core].items()
            if self.copies.cores[target] in self.splitting
        ]

    def assemble(self) -> Automaton:
        nodes = [(core, group) for core in self.lr0.cores for group in self.groups[core]]
        first_node = {core: index for index, (core, _) in reversed(list(enumerate(nodes)))}
        moves = [
            {
                symbol: first_node[target]
                + next(i for i, other in enumerate(self.groups[target]) if not subset & ~other)
                for symbol, target, subset in self.successors(core, group)
            }
            for core, group in nodes
        ]
        edges = [
            [moves[index].get(symbol, first_node[target]) for symbol, target in self.lr0.transitions[core].items()]
            for index, (core, _) in enumerate(nodes)
        ]
        cores, numbers, seen = list(self.lr0.cores), {}, set()
        for index, is_reached in enumerate(reachable(edges, [0])):
            core = nodes[index][0]
            if is_reached:
                numbers[index] = len(cores) if core in seen else core
                if core in seen:
                    cores.append(core)
                seen.add(core)
        by_number = {
            numbers[index]: {symbol: numbers[node] for symbol, node in moves[index].items()} for index in numbers
        }
        return self.lr0.split(cores, [by_number[state] for state in range(len(cores))])


def _union(sets: list[int]) -> int:
    union = 0
    for members in sets:
        union |= members
    return union
