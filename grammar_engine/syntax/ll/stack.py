"""The LL(1) parser's stack: the symbols still wanted, with markers that say when to build a node."""

from typing import final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.contexts import CONTEXT_SHIFT, EMPTY_CONTEXT, ENTRY, REJECTED, Contexts, context_of
from grammar_engine.syntax.ll.program import FAIL, VANISH, LLProgram
from grammar_engine.syntax.stack import Stack


@final
class LLStack:
    def __init__(self, program: LLProgram, contexts: Contexts) -> None:
        self._program = program
        self._contexts = contexts
        self.entries = Stack()

    def top(self) -> i64:
        return self.entries.top() & ENTRY

    def pop(self) -> i64:
        return self.entries.pop() & ENTRY

    def enter_list(self, first_node: i64) -> bool:
        """Unless the symbol that was just popped was the tail of one."""
        is_new = not self.entries.size or self.top() < self._program.list_base
        if is_new:
            self.entries.push(self._program.list_base + first_node)
        return is_new

    def has_one_symbol(self) -> bool:
        """Given that a symbol is on top."""
        depth = self.entries.size - 1
        while depth and self.entries.cells[depth - 1] & ENTRY >= self._program.close_base:
            depth -= 1
        return not depth

    def context(self, depth: i64) -> i64:
        """Of the lowest `depth` entries."""
        return context_of(self.entries, depth, self._contexts, self._program.close_base)

    def top_context(self, count: i64) -> i64:
        """Of the top symbols, as if only the end of the text lay below them."""
        symbols: list[int] = []
        depth = self.entries.size
        while depth and len(symbols) < count:
            depth -= 1
            if self.entries.cells[depth] & ENTRY < self._program.close_base:
                symbols.append(self.entries.cells[depth] & ENTRY)
        context: i64 = EMPTY_CONTEXT
        for symbol in reversed(symbols if symbols[-1] == END else [*symbols, END]):
            context = self._contexts.push(context, symbol)
        return context

    def accepts(self, terminal: i64, depth: i64) -> bool:
        """Whether the lowest `depth` entries can start with a terminal."""
        while depth:
            depth -= 1
            entry = self.entries.cells[depth]
            if entry >> CONTEXT_SHIFT:
                return self._contexts.advance(entry >> CONTEXT_SHIFT, terminal) != REJECTED
            if entry < self._program.close_base:
                action = self._program.action(entry, terminal)
                if action != VANISH:
                    return action != FAIL
        return False

    def accepts_on(self, symbol: i64, terminal: i64, depth: i64) -> bool:
        """The same, with one more symbol on top of them."""
        action = self._program.action(symbol, terminal)
        return self.accepts(terminal, depth) if action == VANISH else action != FAIL
