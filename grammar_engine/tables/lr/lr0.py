"""The LR(0) automaton."""

from typing import Final, final

from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.graphs import members_of
from grammar_engine.tables.items import COMPLETE, Items

MAX_STATES: Final = 100_000
# Not Final: tests lower it, and mypyc would build its value in.
MAX_STEPS = 10_000_000
"""A step is a transition, a kernel item, or a part of a predicted rule that lookaheads later have to visit."""
_STEPS_PER_GOTO: Final = 4
_NO_STATE: Final = -1

Kernel = tuple[int, ...]


@final
class Automaton:
    """States as parallel lists. State 0 is the start."""

    def __init__(self, items: Items) -> None:
        self.items = items
        self.kernels: list[Kernel] = []
        self.transitions: list[dict[int, int]] = []
        self.shifts: list[int] = []
        """The set of terminals that each state has transitions on."""
        self.gotos: list[list[int]] = []
        """The nonterminals that each state has transitions on."""
        self.reductions: list[list[int]] = []
        self.cores: list[int] = []
        """The LR(0) state that each is a copy of. The first copy has that state's number."""
        self._predecessors: list[list[int]] = []

    def predecessors(self) -> list[list[int]]:
        if not self._predecessors:
            self._predecessors = [[] for _ in self.kernels]
            for state, transitions in enumerate(self.transitions):
                for target in transitions.values():
                    self._predecessors[target].append(state)
        return self._predecessors

    def origins(self, state: int, item: int) -> list[int]:
        """The states in which the production of one of a state's items was predicted."""
        states = [state]
        for _ in range(self.items.dot(item)):
            states = sorted({before for each in states for before in self.predecessors()[each]})
        return states

    def split(self, cores: list[int], redirected: list[dict[int, int]]) -> "Automaton":
        """An automaton of copies of this one's states, each with some of its transitions sent to other copies."""
        copy = Automaton(self.items)
        copy.cores = cores
        for core, moves in zip(cores, redirected, strict=True):
            copy.kernels.append(self.kernels[core])
            copy.transitions.append({**self.transitions[core], **moves} if moves else self.transitions[core])
            copy.shifts.append(self.shifts[core])
            copy.gotos.append(self.gotos[core])
            copy.reductions.append(self.reductions[core])
        return copy


@final
class _Prediction:
    """What a set of predicted nonterminals adds to a state. Thousands of states can share one."""

    def __init__(self, items: Items, nonterminals: int, shifts_of: list[int]) -> None:
        self.moves: dict[int, int] = {}
        """For each symbol, the first item that it leads to."""
        self._more_moves: dict[int, list[int]] = {}
        self.empty_productions: list[int] = []
        self.gotos: list[int] = []
        terminal_count = items.grammar.terminal_count
        for item in items.initial_items(nonterminals):
            symbol = items.next_symbol[item]
            if symbol == COMPLETE:
                self.empty_productions.append(items.production[item])
            elif self.moves.setdefault(symbol, item + 1) != item + 1:
                self._more_moves.setdefault(symbol, []).append(item + 1)
            elif symbol >= terminal_count:
                self.gotos.append(symbol)
        self.shifts = 0
        for symbol in members_of(nonterminals):
            self.shifts |= shifts_of[symbol]
        self.transitions: dict[int, int] = {}
        self.unvisited = list(self.moves)
        """The symbols on which every state so far had moves from its kernel as well."""

    def is_alone(self, symbol: int) -> bool:
        return symbol not in self._more_moves

    def items_after(self, symbol: int) -> list[int]:
        return [self.moves[symbol], *self._more_moves.get(symbol, ())]


def build_lr0(items: Items, gets_lookaheads: bool = True) -> Automaton:
    """Raises LimitError, and sooner if the work on lookaheads has to be counted in."""
    return _Builder(items, gets_lookaheads).run()


@final
class _Builder:
    def __init__(self, items: Items, gets_lookaheads: bool) -> None:
        self.items = items
        self.automaton = Automaton(items)
        self.states: dict[Kernel, int] = {}
        self.predictions: dict[int, _Prediction] = {}
        self.state_of_item = [_NO_STATE] * len(items.production)
        """The one whose kernel is only that item. A keyword leads to such a state from hundreds of others."""
        self.shifts_of = [_first_terminals(items, numbers) for numbers in items.grammar.alternatives]
        self.steps = 0
        self.steps_of_goto = [
            _STEPS_PER_GOTO + _ways_to_start(items, numbers) if gets_lookaheads else 0
            for numbers in items.grammar.alternatives
        ]
        self.steps_of_item = [1] * len(items.production)
        for number, rhs in enumerate(items.rhs):
            if rhs and gets_lookaheads:  # The rest of it is walked once from each state that has its first symbol.
                self.steps_of_item[items.first_item[number] + 1] = len(rhs)

    def run(self) -> Automaton:
        automaton = self.automaton
        self.state([0])
        while len(automaton.transitions) < len(automaton.kernels):
            self.visit(automaton.kernels[len(automaton.transitions)])
        return automaton

    def state(self, items: list[int]) -> int:
        kernel = tuple(items)
        number = self.states.get(kernel)
        if number is None:
            number = self.states[kernel] = len(self.states)
            if number > MAX_STATES:
                raise LimitError(
                    f"the LR(0) automaton passes the limit of {MAX_STATES:,} states; only the method `ll` needs none"
                )
            self.automaton.kernels.append(kernel)
            self.automaton.cores.append(number)
        return number

    def predicted_state(self, prediction: _Prediction, symbol: int) -> int:
        if not prediction.is_alone(symbol):
            return self.state(prediction.items_after(symbol))
        item = prediction.moves[symbol]
        if self.state_of_item[item] == _NO_STATE:
            self.state_of_item[item] = self.state([item])
        return self.state_of_item[item]

    def visit(self, kernel: Kernel) -> None:
        items, automaton = self.items, self.automaton
        predicted = items.predicted_by(kernel)
        prediction = self.predictions.get(predicted)
        if prediction is None:
            prediction = self.predictions[predicted] = _Prediction(items, predicted, self.shifts_of)
        moves = _moves(items, list(kernel))
        finished = [items.production[item - 1] for item in moves.pop(COMPLETE, [])]
        unvisited, prediction.unvisited = prediction.unvisited, []
        for symbol in unvisited:
            if symbol in moves:
                prediction.unvisited.append(symbol)
            else:
                prediction.transitions[symbol] = self.predicted_state(prediction, symbol)
        transitions, shifts, gotos = prediction.transitions.copy(), prediction.shifts, prediction.gotos.copy()
        for symbol, moved in moves.items():
            if symbol in prediction.moves:
                moved = sorted(moved + prediction.items_after(symbol))
            elif items.grammar.is_terminal(symbol):
                shifts |= 1 << symbol
            else:
                gotos.append(symbol)
            transitions[symbol] = self.state(moved)
        self.spend(sum([self.steps_of_item[item] for item in kernel]))
        self.spend(len(transitions) + sum([self.steps_of_goto[symbol] for symbol in gotos]))
        automaton.transitions.append(transitions)
        automaton.shifts.append(shifts)
        automaton.gotos.append(gotos)
        automaton.reductions.append(sorted(finished + prediction.empty_productions))

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MAX_STEPS:
            raise LimitError(
                f"the LR(0) automaton passes the limit of {MAX_STEPS:,} transitions and items; "
                "only the method `ll` needs none"
            )


def _first_terminals(items: Items, productions: list[int]) -> int:
    firsts = {items.next_symbol[items.first_item[number]] for number in productions}
    return sum([1 << symbol for symbol in firsts if 0 <= symbol < items.grammar.terminal_count])


def _ways_to_start(items: Items, productions: list[int]) -> int:
    """Those that start with the same terminal count as one."""
    firsts = [items.next_symbol[items.first_item[number]] for number in productions]
    terminals = [symbol for symbol in firsts if 0 <= symbol < items.grammar.terminal_count]
    return len(firsts) - len(terminals) + len(set(terminals))


def _moves(items: Items, sources: list[int]) -> dict[int, list[int]]:
    moves: dict[int, list[int]] = {}
    for item in sources:
        moves.setdefault(items.next_symbol[item], []).append(item + 1)
    return moves
