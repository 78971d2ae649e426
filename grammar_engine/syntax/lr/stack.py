"""The LR parser's stack. An entry has a state and a run of nodes: one, or the items of a list that may still grow."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.syntax.contexts import ENTRY, Contexts, context_of
from grammar_engine.syntax.lr.program import NO_ACTION, NO_NODE_NEEDED, LRProgram
from grammar_engine.syntax.stack import Stack

# In a cycle of reductions, each shortcut would go round as often as the whole search may.
_SHORTCUTS: Final = 8


@final
class LRStack:
    def __init__(self, program: LRProgram, contexts: Contexts) -> None:
        self._program = program
        self._contexts = contexts
        self._states = Stack()
        self._starts = Stack()
        self._imagined = Stack()

    def depth(self) -> i64:
        return self._states.size

    def state(self, index: i64) -> i64:
        return self._states.cells[index] & ENTRY

    def top(self) -> i64:
        return self._states.top() & ENTRY

    def start(self, index: i64) -> i64:
        """Where an entry's run starts among the parser's nodes."""
        return self._starts.cells[index]

    def move_start(self, index: i64, start: i64) -> None:
        self._starts.cells[index] = start

    def push(self, state: i64, start: i64) -> None:
        self._states.push(state)
        self._starts.push(start)

    def rename_top(self, symbol: i64) -> None:
        """Reduces the top entry by a production that makes no node."""
        cells, top = self._states.cells, self._states.size - 1
        cells[top] = self._program.target(cells[top - 1] & ENTRY, symbol)

    def rename_top_for(self, terminal: i64) -> None:
        """By as many such productions as a terminal calls for."""
        cells, top = self._states.cells, self._states.size - 1
        cells[top] = self._program.after_renaming(cells[top - 1] & ENTRY, cells[top] & ENTRY, terminal)

    def cut(self, depth: i64) -> None:
        self._states.size = self._starts.size = depth

    def context(self, depth: i64) -> i64:
        """Of the lowest `depth` entries."""
        return context_of(self._states, depth, self._contexts, ENTRY)

    def accepts(self, terminal: i64, depth: i64, state: i64) -> bool:
        """Whether the lowest `depth` entries, with one more state, lead to a shift of a terminal."""
        return self.last_action(terminal, depth, state) != NO_ACTION

    def last_action(self, terminal: i64, depth: i64, state: i64) -> i64:
        """There, the first action on the terminal that is not one reduction."""
        program, imagined = self._program, self._imagined
        imagined.size = 0
        reductions: i64 = 0
        under = self.state(depth - 1)
        while reductions < program.max_reductions:
            action = program.action(state, terminal)
            if action >= NO_ACTION:
                return action
            length = program.lengths[-action]
            reductions += 1
            if program.kinds[-action] == NO_NODE_NEEDED and reductions <= _SHORTCUTS:
                state = program.after_renaming(under, state, terminal)
                continue
            if length != 1:
                imagined.push(state)
                imagined.size -= length
                if imagined.size < 0:
                    depth, imagined.size, reductions = depth + imagined.size, 0, 0
                under = imagined.top() if imagined.size else self.state(depth - 1)
            state = program.target(under, program.lhs[-action])
        return NO_ACTION
