"""The incremental LL(1) parser (G.-O. Lee, 2010).

Beyond the paper: it edits text rather than tokens, recovers from errors, and keeps lists balanced.
"""

from collections.abc import Callable
from typing import final

from mypy_extensions import i64

from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.syntax.ll.contexts import LLContexts
from grammar_engine.syntax.ll.probe import LLProbe
from grammar_engine.syntax.ll.program import MATCH, VANISH, LLProgram
from grammar_engine.syntax.ll.reuse import Reuse
from grammar_engine.syntax.ll.top_down import TopDownParser
from grammar_engine.syntax.substring.tables import SubstringTables
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import (
    BOUND,
    EMPTY,
    OPEN,
    SOLID,
    TOKEN,
)
from grammar_engine.tables.ll.reuse import ReusePoints


@final
class LLParser(TopDownParser):
    def __init__(
        self, text: Text, dfa: Dfa, program: LLProgram, points: ReusePoints, tables: Callable[[], SubstringTables]
    ) -> None:
        contexts = LLContexts(program)
        super().__init__(text, dfa, program, contexts, LLProbe(contexts, Scanner(dfa, text), dfa.is_contextual), tables)
        self._reuse = Reuse(program, points, self.stack, self.tree, self.leftovers, self.scanner, Scanner(dfa, text))

    def resume(self, path: list[int]) -> None:
        self._reuse.forget_text()
        super().resume(path)

    def context_after(self, path: list[int], column: int = -1) -> i64:
        return self.stack_after(path)

    def run(self) -> bool:
        stack, scanner = self.stack, self.scanner
        while self.close_finished():
            if self.steps_left <= 0:
                return False
            self.steps_left -= 1
            scanner.scan(self.position)
            if stack.accepts(scanner.terminal, stack.entries.size) or self._scan_by_context():
                self._advance(scanner.terminal)
            elif not self._reuse_skipped():
                self.recover(0)
        return True

    def _scan_by_context(self) -> bool:
        if not self.scanner.may_depend_on_context(self.scanner.terminal):
            return False
        return self.scanner.scan_again(self.position, self.contexts.acceptable(self.context()))

    def _advance(self, terminal: i64) -> None:
        """Parses up to and including an acceptable token, or an old subtree that starts with it."""
        may_reuse = self.position >= self.leftovers.next_offset
        expansions: i64 = 0
        while True:
            action = self.next_action(terminal)
            if action == MATCH:
                break
            if may_reuse and not expansions:
                expansions = self._reuse.expansions_needed(self.position, self.work)
                if not expansions:
                    self.take_leftover()
                    return
            expansions -= 1
            self.expand(action)
        scanner = self.scanner
        self.stack.pop()
        flags = SOLID | BOUND if scanner.is_contextual else SOLID
        self.nodes.push(self.tree.token(TOKEN, flags, scanner, self.position, scanner.seen_end))
        self.position = scanner.end

    def next_action(self, terminal: i64) -> i64:
        while True:
            action = self.program.action(self.stack.top(), terminal)
            if action != VANISH:
                return action
            self.nodes.push(self.tree.leaf(EMPTY, OPEN, self.stack.pop(), 0, 0, 0))
            self.close_finished()

    def _reuse_skipped(self) -> bool:
        if self.position < self.leftovers.next_offset or not self._reuse.finds_skipped(self.position):
            return False
        self.take_leftover()
        return True
