"""Canonical LR(k): copies of the LR(0) states, one for each way that their kernels can have lookaheads."""

from bisect import bisect_left
from collections import OrderedDict
from typing import Final, final

from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.tables.items import COMPLETE
from grammar_engine.tables.lr.lookahead import ItemLookaheads
from grammar_engine.tables.lr.lr0 import Automaton
from grammar_engine.tables.strings import EMPTY_STRING, NOTHING, First, FirstSets, Tokens

MAX_STATES: Final = 50_000

KernelLookaheads = tuple[int, ...]


@final
class Flow:
    """How the lookaheads of an item come from those of its state's kernel."""

    def __init__(self) -> None:
        self.spontaneous = 0
        self.sources: list[tuple[Tokens, int]] = []
        """A prefix, and the index of the kernel item whose lookaheads come after it."""


@final
class Flows:
    def __init__(self, lr0: Automaton, first: FirstSets) -> None:
        self.lr0 = lr0
        self.first = first
        self._corners: dict[int, dict[int, First]] = {}
        self._flows: dict[tuple[int, int], Flow] = {}

    def to(self, core: int, item: int) -> Flow:
        items, kernel = self.lr0.items, self.lr0.kernels[core]
        is_kernel = item == 0 or items.dot(item) > 0
        key = (core, item if is_kernel else -items.lhs(item))
        flow = self._flows.get(key)
        if flow is not None:
            return flow
        flow = self._flows[key] = Flow()
        self.first.strings.spend(1 if is_kernel else len(kernel))
        if is_kernel:
            flow.sources.append(((), bisect_left(kernel, item)))
            return flow
        for index, source in enumerate(kernel):
            symbol = items.next_symbol[source]
            if symbol != COMPLETE and items.predicts[symbol] >> items.lhs(item) & 1:
                between = self.first.concatenate(
                    self._corners_of(symbol)[items.lhs(item)], self.first.from_item[source + 1]
                )
                flow.spontaneous |= between.starts
                flow.sources.extend([(prefix, index) for prefix in between.short])
        return flow

    def apply(self, flow: Flow, kernel: KernelLookaheads) -> int:
        self.first.strings.spend_on_sets(len(flow.sources))
        strings = flow.spontaneous
        for prefix, index in flow.sources:
            strings |= self.first.strings.prefixed(prefix, kernel[index])
        return strings

    def _corners_of(self, top: int) -> dict[int, First]:
        """For each nonterminal that another predicts, what can come between their ends."""
        if top in self._corners:
            return self._corners[top]
        items = self.lr0.items
        corners = self._corners[top] = {top: EMPTY_STRING}
        pending = OrderedDict({top: None})
        while pending:
            lhs, _ = pending.popitem(last=False)
            self.first.strings.spend(len(items.grammar.alternatives[lhs]))
            for number in items.grammar.alternatives[lhs]:
                item = items.first_item[number]
                symbol = items.next_symbol[item]
                if symbol == COMPLETE or items.grammar.is_terminal(symbol):
                    continue
                between = self.first.concatenate(self.first.from_item[item + 1], corners[lhs])
                if symbol not in corners or not corners[symbol].covers(between):
                    corners[symbol] = corners.get(symbol, NOTHING).union(between)
                    pending[symbol] = None
        return corners


@final
class Copies(ItemLookaheads):
    """The states of canonical LR(k), or the fewer that differ in the lookaheads that are tracked."""

    def __init__(self, flows: Flows, tracked: dict[int, list[int]] | None, max_states: int) -> None:
        """`tracked` has a set of strings for each kernel item of the cores that may split; None tracks all."""
        super().__init__(flows.lr0, flows.first)
        self._flows = flows
        self._tracked = tracked
        self._max_states = max_states
        self.cores = list(flows.lr0.cores)
        self.kernels: list[KernelLookaheads] = [(0,) * len(kernel) for kernel in flows.lr0.kernels]
        self.moves: list[dict[int, int]] = [{} for _ in self.cores]
        """Only the transitions into cores that may split."""
        self._numbers: dict[tuple[int, KernelLookaheads], int] = {}
        self._has_copy = [tracked is not None and core not in tracked for core in self.cores]
        self._pending = [core for core in self.cores if self._has_copy[core]]
        self._plans: dict[int, list[tuple[int, int, list[Flow]]]] = {}
        self._sources: dict[int, tuple[list[int], list[int]]] = {}
        if not self._has_copy[0]:
            self._state(0, (0,))
        for state in self._pending:
            self._visit(state)

    def following(self, state: int, item: int) -> int:
        return self._flows.apply(self._flows.to(self.cores[state], item), self.kernels[state])

    def _visit(self, state: int) -> None:
        kernel = self.kernels[state]
        known: dict[Flow, int] = {}
        for symbol, target, flows in self._plan(self.cores[state]):
            for flow in flows:
                if flow not in known:
                    known[flow] = self._flows.apply(flow, kernel)
            lookaheads = [known[flow] for flow in flows]
            if self._tracked is not None:
                lookaheads = [strings & self._tracked[target][index] for index, strings in enumerate(lookaheads)]
            self.moves[state][symbol] = self._state(target, tuple(lookaheads))

    def _plan(self, core: int) -> list[tuple[int, int, list[Flow]]]:
        if core not in self._plans:
            lr0 = self.automaton
            plan = self._plans[core] = []
            for symbol, target in lr0.transitions[core].items():
                if self._tracked is None or target in self._tracked:
                    sources, order = self._sources_of(target)
                    flows = [self._flows.to(core, item) for item in sources]
                    plan.append((symbol, target, [flows[index] for index in order]))
        return self._plans[core]

    def _sources_of(self, core: int) -> tuple[list[int], list[int]]:
        """Items before a kernel, and which of them each kernel item flows from: all that start one rule flow alike."""
        if core not in self._sources:
            items = self.automaton.items
            sources: list[int] = []
            indexes: dict[int, int] = {}
            order: list[int] = []
            for item in self.automaton.kernels[core]:
                key = item if items.dot(item) > 1 else -items.lhs(item)
                if key not in indexes:
                    indexes[key] = len(sources)
                    sources.append(item - 1)
                order.append(indexes[key])
            self._sources[core] = sources, order
        return self._sources[core]

    def _state(self, core: int, kernel: KernelLookaheads) -> int:
        state = self._numbers.get((core, kernel))
        if state is not None:
            return state
        if self._has_copy[core]:
            state = len(self.cores)
            self._check_size()
            self.cores.append(core)
            self.kernels.append(kernel)
            self.moves.append({})
        else:
            state = core
            self._has_copy[core], self.kernels[core] = True, kernel
        self._numbers[core, kernel] = state
        self._pending.append(state)
        return state

    def _check_size(self) -> None:
        strings = self.first.strings
        strings.check_room(len(self.cores))
        if len(self.cores) > self._max_states:
            name, advice = (
                ("canonical LR", "`lor`, which is as strong, or `lalr`") if self._tracked is None else ("LOR", "`lalr`")
            )
            raise LimitError(
                f"{name}({strings.k}) passes the limit of {self._max_states:,} states; use the method {advice}"
            )


def build_canonical(lr0: Automaton, first: FirstSets) -> Automaton:
    copies = Copies(Flows(lr0, first), None, max(MAX_STATES, len(lr0.cores)))
    return lr0.split(copies.cores, copies.moves)
