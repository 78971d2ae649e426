"""The LR(0) automaton."""

from typing import Final, final

from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.graphs import in_several, members_of
from grammar_engine.tables.items import COMPLETE, Items

MAX_STATES: Final = 100_000
# Not Final: tests lower it, and mypyc would build its value in.
MAX_STEPS = 10_000_000
"""A step is a transition, a kernel item, or a part of a predicted rule that lookaheads later have to visit."""
_STEPS_PER_GOTO: Final = 4
LONG_RULE: Final = 20
"""With so many alternatives, what is usual for a rule is worked out once."""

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
        self.unusual: list[int] = []
        """Of those. Each other one starts one predicted production, and leads where it does from all such states."""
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
            redirected_symbols = sum([1 << symbol for symbol in moves])
            copy.unusual.append(self.unusual[core] | self.shifts[core] & redirected_symbols)
            copy.gotos.append(self.gotos[core])
            copy.reductions.append(self.reductions[core])
        return copy


@final
class _Starts:
    """How one rule starts. In a rule of keywords, most lead to the same state from hundreds of others."""

    def __init__(self, items: Items, productions: list[int]) -> None:
        self.is_long = len(productions) >= LONG_RULE
        self.shifts = 0
        self.items = {items.first_item[number] for number in productions}
        """Its initial items, but for those whose state is in `usual`."""
        self.usual: dict[int, int] = {}
        """For a terminal, the state whose only item is that of this rule."""
        for item in self.items:
            if 0 <= items.next_symbol[item] < items.grammar.terminal_count:
                self.shifts |= 1 << items.next_symbol[item]


@final
class _Prediction:
    """What a set of predicted nonterminals adds to a state. Thousands of states can share one."""

    def __init__(self, automaton: Automaton, rules: list[_Starts]) -> None:
        items, shared = automaton.items, members_of(in_several([rule.shifts for rule in rules]))
        self.transitions: dict[int, int] = {}
        self.shifts = 0
        initial: list[int] = []
        for rule in rules:
            self.shifts |= rule.shifts
            initial.extend(rule.items)
            if rule.usual:
                self.transitions.update(rule.usual)
                initial.extend([automaton.kernels[rule.usual[each]][0] - 1 for each in shared if each in rule.usual])
        self.moves = _moves(items, sorted(initial))
        self.empty_productions = [items.production[item - 1] for item in self.moves.pop(COMPLETE, [])]
        terminal_count = items.grammar.terminal_count
        self.unusual = sum([1 << symbol for symbol in self.moves if symbol < terminal_count])
        self.gotos = [symbol for symbol in self.moves if symbol >= terminal_count]
        self.unvisited = list(self.moves)
        """The symbols on which every state so far had moves from its kernel as well."""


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
        self.starts = [_Starts(items, numbers) for numbers in items.grammar.alternatives]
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

    def predicted_state(self, symbol: int, moved: list[int]) -> int:
        items, state = self.items, self.state(moved)
        if len(moved) == 1 and symbol < items.grammar.terminal_count:
            rule = self.starts[items.lhs(moved[0])]
            if rule.is_long:
                rule.usual[symbol] = state
                rule.items.discard(moved[0] - 1)
        return state

    def visit(self, kernel: Kernel) -> None:
        items, automaton = self.items, self.automaton
        predicted = items.predicted_by(kernel)
        prediction = self.predictions.get(predicted)
        if prediction is None:
            rules = [self.starts[symbol] for symbol in members_of(predicted)]
            prediction = self.predictions[predicted] = _Prediction(automaton, rules)
        moves = _moves(items, list(kernel))
        finished = [items.production[item - 1] for item in moves.pop(COMPLETE, [])]
        unvisited, prediction.unvisited = prediction.unvisited, []
        for symbol in unvisited:
            if symbol in moves:
                prediction.unvisited.append(symbol)
            else:
                prediction.transitions[symbol] = self.predicted_state(symbol, prediction.moves[symbol])
        transitions, gotos = prediction.transitions.copy(), prediction.gotos.copy()
        shifts = 0
        for symbol, moved in moves.items():
            if symbol in prediction.moves:
                moved = sorted(moved + prediction.moves[symbol])
            elif symbol in transitions:
                moved = sorted([*moved, *automaton.kernels[transitions[symbol]]])
            elif symbol >= items.grammar.terminal_count:
                gotos.append(symbol)
            if symbol < items.grammar.terminal_count:
                shifts |= 1 << symbol
            transitions[symbol] = self.state(moved)
        self.spend(sum([self.steps_of_item[item] for item in kernel]))
        self.spend(len(transitions) + sum([self.steps_of_goto[symbol] for symbol in gotos]))
        automaton.transitions.append(transitions)
        automaton.shifts.append(shifts | prediction.shifts)
        automaton.unusual.append(shifts | prediction.unusual)
        automaton.gotos.append(gotos)
        automaton.reductions.append(sorted(finished + prediction.empty_productions))

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MAX_STEPS:
            raise LimitError(
                f"the LR(0) automaton passes the limit of {MAX_STEPS:,} transitions and items; "
                "only the method `ll` needs none"
            )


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
