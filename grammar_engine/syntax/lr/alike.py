"""Which two states parse a symbol in the same way, as those before a file's statements and a function's do."""

from typing import final

from grammar_engine.grammar.graphs import reachable
from grammar_engine.syntax.lr.program import LRProgram


@final
class AlikeStates:
    """While a symbol is parsed, the state before it is asked only about what that symbol can start with."""

    def __init__(self, program: LRProgram) -> None:
        self._program = program
        self._starts: dict[int, list[int]] = {}
        self._known: dict[tuple[int, int, int], bool] = {}

    def for_symbol(self, symbol: int, old: int, new: int) -> bool:
        key = (symbol, old, new)
        answer = self._known.get(key)
        if answer is None:
            answer = self._known[key] = self._compare(symbol, old, new)
        return answer

    def _compare(self, symbol: int, old: int, new: int) -> bool:
        program = self._program
        if max(old, new) >= program.before_mark or program.target(old, symbol) != program.target(new, symbol):
            return False
        if symbol not in self._starts:
            is_start = reachable(program.sets.left_corners, [symbol])
            self._starts[symbol] = [each for each in range(len(is_start)) if is_start[each]]
        for start in self._starts[symbol]:
            if program.target(old, start) != program.target(new, start):
                return False
            if program.grammar.is_terminal(start) and program.action(old, start) != program.action(new, start):
                return False
        return True
