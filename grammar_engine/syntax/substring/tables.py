"""The LR(0) automaton of the substring parser. States are built as they are met, so no grammar is too large for it."""

from typing import Final, final

from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.syntax.substring.flanks import TOKEN_COST, ItemCosts, Symbols
from grammar_engine.tables.derivation import Shortest
from grammar_engine.tables.items import COMPLETE

NO_STATE: Final = -1


@final
class _State:
    def __init__(self, kernel: Symbols) -> None:
        self.kernel = kernel
        self.complete: list[int] = []
        self.moved: dict[int, list[int]] | None = None
        """For each symbol, the kernel after it. None until the state is first looked into."""
        self.targets: dict[int, int] = {}
        self.terminals = 0


@final
class SubstringTables:
    def __init__(self, shortest: Shortest, sets: SymbolSets) -> None:
        self.items = items = shortest.items
        self.sets = sets
        self.shortest = shortest
        self.costs = ItemCosts(shortest)
        self._states: list[_State] = []
        self._numbers: dict[Symbols, int] = {}
        self._anywhere = _State(())
        self._fill(self._anywhere, list(range(len(items.next_symbol))))

    @property
    def terminals_in_use(self) -> int:
        return self._anywhere.terminals

    def entered_by(self, symbol: int) -> int:
        """The state with every item whose dot follows a symbol: it stands for all that the symbol leads into."""
        return self._target(self._anywhere, symbol)

    def target(self, state: int, symbol: int) -> int:
        return self._target(self._opened(state), symbol)

    def kernel(self, state: int) -> Symbols:
        return self._states[state].kernel

    def complete_items(self, state: int) -> list[int]:
        return self._opened(state).complete

    def terminals_after(self, state: int) -> int:
        return self._opened(state).terminals

    def cost(self, symbols: Symbols) -> int:
        return TOKEN_COST * self.shortest.total(symbols) + len(symbols)

    def surroundings(self, rule: int) -> tuple[Symbols, Symbols]:
        """The cheapest symbols before and after a rule that make it a sentence, `$end` included."""
        return self.costs.surroundings(rule)

    def _opened(self, number: int) -> _State:
        state = self._states[number]
        if state.moved is None:
            self._fill(state, sorted(set(self.items.closure(state.kernel))))
        return state

    def _fill(self, state: _State, closure: list[int]) -> None:
        items = self.items
        moved: dict[int, list[int]] = {}
        for item in closure:
            symbol = items.next_symbol[item]
            if symbol != COMPLETE:
                moved.setdefault(symbol, []).append(item + 1)
            elif items.production[item]:
                state.complete.append(item)
        state.moved = moved
        state.terminals = sum([1 << symbol for symbol in moved if items.grammar.is_terminal(symbol)])

    def _target(self, state: _State, symbol: int) -> int:
        target = state.targets.get(symbol)
        if target is None:
            assert state.moved is not None
            kernel = tuple(state.moved.get(symbol, []))
            if kernel and kernel not in self._numbers:
                self._numbers[kernel] = len(self._states)
                self._states.append(_State(kernel))
            target = state.targets[symbol] = self._numbers[kernel] if kernel else NO_STATE
        return target
