"""The LL(1) parser's stack: the symbols still wanted, with markers that say when to build a node."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.syntax.contexts import EMPTY_CONTEXT, REJECTED, Contexts
from grammar_engine.syntax.ll_program import FAIL, VANISH, LLProgram
from grammar_engine.syntax.stack import Stack

# The high half of an entry holds the context up to and including it, once that has been asked for.
_CONTEXT_SHIFT: Final = 32
_ENTRY: Final = (1 << 32) - 1


@final
class LLStack:
    def __init__(self, program: LLProgram, contexts: Contexts) -> None:
        self._program = program
        self._contexts = contexts
        self.entries = Stack()

    def top(self) -> i64:
        return self.entries.top() & _ENTRY

    def pop(self) -> i64:
        return self.entries.pop() & _ENTRY

    def enter_list(self, first_node: i64) -> None:
        """Unless the symbol that was just popped was the tail of one."""
        if not self.entries.size or self.top() < self._program.list_base:
            self.entries.push(self._program.list_base + first_node)

    def context(self, depth: i64) -> i64:
        """Of the lowest `depth` entries."""
        cells = self.entries.cells
        known = depth
        while known and not cells[known - 1] >> _CONTEXT_SHIFT:
            known -= 1
        context: i64 = EMPTY_CONTEXT
        if known:
            context = cells[known - 1] >> _CONTEXT_SHIFT
        for index in range(known, depth):
            if cells[index] < self._program.close_base:
                context = self._contexts.push(context, cells[index])
            cells[index] |= context << _CONTEXT_SHIFT
        return context

    def accepts(self, terminal: i64, depth: i64) -> bool:
        """Whether the lowest `depth` entries can start with a terminal."""
        while depth:
            depth -= 1
            entry = self.entries.cells[depth]
            if entry >> _CONTEXT_SHIFT:
                return self._contexts.advance(entry >> _CONTEXT_SHIFT, terminal) != REJECTED
            if entry < self._program.close_base:
                action = self._program.action(entry, terminal)
                if action != VANISH:
                    return action != FAIL
        return False

    def accepts_on(self, symbol: i64, terminal: i64, depth: i64) -> bool:
        """The same, with one more symbol on top of them."""
        action = self._program.action(symbol, terminal)
        return self.accepts(terminal, depth) if action == VANISH else action != FAIL
