"""The incremental LR parser.

It reduces only once it knows that the token will be shifted, so an error is met with every option still
open, as in the LL(1) parser.
"""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.modes import Modes
from grammar_engine.lexer.reader import Reader
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.syntax.lr.bottom_up import BottomUpParser
from grammar_engine.syntax.lr.program import NO_NODE_NEEDED, LRProgram
from grammar_engine.syntax.lr.reuse import LRReuse
from grammar_engine.syntax.lr.transplant import Transplanter, peek_for
from grammar_engine.syntax.lr.watching import WatchedContexts
from grammar_engine.syntax.recovery.probe import ReadingProbe
from grammar_engine.syntax.substring.tables import SubstringTables
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import SKIPPED, SOLID, TOKEN

_NODES_A_STEP: Final = 4


@final
class LRParser(BottomUpParser):
    def __init__(self, text: Text, dfa: Dfa, program: LRProgram, tables: Callable[[], SubstringTables]) -> None:
        contexts, modes = WatchedContexts(program), Modes(dfa.lexicon.layout)
        ahead = Reader(program.token_sets, modes, Scanner(dfa, text))
        probe = ReadingProbe(program.token_sets, contexts, ahead, program.token_sets.of_state)
        super().__init__(text, dfa, program, contexts, probe, tables)
        self.reader = Reader(program.token_sets, modes, self.scanner)
        self.token_reader = self.reader
        self._watched = contexts
        self._transplanter = Transplanter(program, contexts, self.tree, self.recovery)
        self.reuse = LRReuse(program, self.stack, self.tree, self.leftovers, ahead, self._transplanter)
        self._search_floor: i64 = 0
        self._tried_closing = False
        """These two are for the leaves of the latest search."""

    def run(self) -> bool:
        stack, scanner, program = self.stack, self.scanner, self.program
        while stack.top() != program.final:
            if self.steps_left <= 0:
                return False
            self.steps_left -= 1
            self.reader.read(self.position, self.token_set, self.scanner_mode)
            terminal = scanner.terminal
            if not self.is_stuck() and stack.accepts(terminal, stack.depth() - 1, stack.top()):
                self._advance(terminal)
                self.ends_shifted += int(terminal == END)
            elif not (self.may_reuse(scanner.end) and self.takes_leftover(SKIPPED, True)):
                self.recover()
        self.reduce(0, False)
        return True

    def choose_repairs(self, context: i64, mode: i64) -> list[int]:
        contexts, terminal = self._watched, self.scanner.terminal
        contexts.floor = 0
        if terminal != END:
            contexts.floor = contexts.depth(context) - 1
            contexts.advance(context, terminal)  # That the token is rejected depends on the stack too.
        repairs = super().choose_repairs(context, mode)
        self._search_floor, self._tried_closing = contexts.floor, self.recovery.tried_closing
        return repairs

    def repaired(self, leaf: i64) -> None:
        entries_read = self._watched.depth(self.tree.context(leaf)) - self._search_floor
        self.tree.set_peek(leaf, peek_for(entries_read, self._tried_closing))
        self._tried_closing = False

    def taken(self, node: i64, depth: i64) -> None:
        self.steps_left -= self._transplanter.steps // _NODES_A_STEP
        self._transplanter.steps = 0

    def reduce_for(self, terminals: list[int], seen_end: i64) -> i64:
        while (action := self.program.action(self.stack.top(), terminals[0])) < 0:
            self.reduce(-action, True)
        return seen_end

    def _advance(self, terminal: i64) -> None:
        """Parses up to and including an acceptable token, or an old subtree that starts with it."""
        may_reuse = self.may_reuse(self.scanner.end)
        while True:
            action = self.program.action(self.stack.top(), terminal)
            if may_reuse and self.takes_leftover(TOKEN, action > 0):
                return
            if action > 0:
                break
            if not may_reuse and self.program.kinds[-action] == NO_NODE_NEEDED:
                self.stack.rename_top_for(terminal)
            else:
                self.reduce(-action, False)
        token = self.tree.token(TOKEN, SOLID, self.scanner, self.position, self.scanner.seen_end)
        self.shift(token, action, self.reader.mode_if_taken)
        self.position = self.scanner.end
