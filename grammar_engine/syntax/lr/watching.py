"""Contexts that notice how far down the stack a search for a repair has read."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.syntax.contexts import CONTEXT_SHIFT, ENTRY, REJECTED
from grammar_engine.syntax.lr.contexts import LRContexts
from grammar_engine.syntax.lr.program import LRProgram
from grammar_engine.syntax.stack import Stack

# A prime above any symbol, so that keys spread well.
_STRIDE: Final = 16_777_259
_SUPPLY: Final = _STRIDE - 1


@final
class WatchedContexts(LRContexts):
    """Each `advance` and `supply` lowers `floor` to the lowest entry that it depends on."""

    def __init__(self, program: LRProgram) -> None:
        super().__init__(program)
        self._depths = Stack()
        self._depths.push(0)
        self._answers: dict[int, int] = {}
        """The floor in the high half, and one more than the context in the low one."""

    def forget(self) -> None:
        super().forget()
        self._depths.size = 1

    def forget_answers(self) -> None:
        super().forget_answers()
        self._answers.clear()

    def added(self, parent: i64, top: i64) -> None:
        self._depths.push(self._depths.cells[parent] + 1)

    def depth(self, context: i64) -> i64:
        return self._depths.cells[context]

    def advance(self, context: i64, terminal: i64) -> i64:
        return REJECTED if terminal < 0 else self._answer(context, terminal)

    def supply(self, context: i64) -> i64:
        return self._answer(context, _SUPPLY)

    def popped(self, context: i64, count: i64) -> i64:
        below = super().popped(context, count)
        self.floor = min(self.floor, self.depth(below) - 1)
        return below

    def reduced(self, context: i64, count: i64, symbol: i64) -> i64:
        """One more round of a list leads back to the list's own state, whatever lies below that."""
        floor, first = self.floor, super().popped(context, count - 1)
        after = super().reduced(context, count, symbol)
        if count and after == first:
            self.floor = min(floor, self.depth(first) - 1)
        return after

    def _answer(self, context: i64, question: i64) -> i64:
        key, earlier = int(context * _STRIDE + question), self.floor
        known = self._answers.get(key)
        if known is None:
            self.floor = self.depth(context) - 1
            after = self.supplying(context, []) if question == _SUPPLY else self.step(context, question)
            known = self._answers[key] = int(max(0, self.floor) << CONTEXT_SHIFT | after + 1)
        answer: i64 = known
        self.floor = min(earlier, answer >> CONTEXT_SHIFT)
        return (answer & ENTRY) - 1
