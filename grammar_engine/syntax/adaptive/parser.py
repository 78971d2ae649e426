"""The top-down parser for ANTLR grammars. Where a cell of its table has several productions, it asks the oracle.

How far a choice looked is recorded as reach on the next leaf, and what it read of the stack as a peek on its nodes.
So an edit resumes before any choice that saw it, and an old subtree is taken only if its choices would be the same.
"""

from collections.abc import Callable
from typing import final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.dfa import EVERY_TERMINAL, Dfa
from grammar_engine.lexer.modes import NO_TOKEN, Modes
from grammar_engine.lexer.reader import Reader, TokenSets
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.syntax.adaptive.automaton import DEAD, Automaton
from grammar_engine.syntax.adaptive.contexts import AdaptiveContexts
from grammar_engine.syntax.adaptive.oracle import MAX_ENDS, Oracle
from grammar_engine.syntax.adaptive.peeks import MISMATCH, Peeks
from grammar_engine.syntax.adaptive.profile import ChoiceCost
from grammar_engine.syntax.adaptive.readings import undecided_tokens
from grammar_engine.syntax.adaptive.reuse import AdaptiveReuse
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.cursor import end_of
from grammar_engine.syntax.ll.program import MATCH, UNDECIDED, VANISH, LLProgram
from grammar_engine.syntax.ll.top_down import TopDownParser
from grammar_engine.syntax.recovery.probe import ReadingProbe
from grammar_engine.syntax.substring.tables import SubstringTables
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import BOUND, EMPTY, GUESSED, NO_PEEK, OPEN, SKIPPED, SOLID, TOKEN
from grammar_engine.tables.derivation import Shortest


@final
class AdaptiveProgram:
    """What all documents of a language share."""

    def __init__(self, table: LLProgram, shortest: Shortest, dfa: Dfa) -> None:
        self.table = table
        self.shortest = shortest
        self.automaton = Automaton(table)
        # ANTLR's lexer never sees the parser's state.
        self.token_sets = TokenSets(dfa, [EVERY_TERMINAL])


@final
class AdaptiveParser(TopDownParser):
    def __init__(self, text: Text, dfa: Dfa, program: AdaptiveProgram, tables: Callable[[], SubstringTables]) -> None:
        table, modes = program.table, Modes(dfa.lexicon.layout)
        contexts = AdaptiveContexts(table, program.shortest)
        probe = ReadingProbe(program.token_sets, contexts, Reader(program.token_sets, modes, Scanner(dfa, text)), [])
        super().__init__(text, dfa, table, contexts, probe, tables)
        self._shortest = program.shortest
        self._probe = probe
        self._reader = Reader(program.token_sets, modes, self.scanner)
        self._peeks = Peeks(self.stack.entries, table.close_base)
        self._reuse = AdaptiveReuse(table, self.stack, self.tree, self.leftovers, self._peeks, probe)
        self.oracle = Oracle(table, program.automaton, self.stack, contexts, probe)
        self.costs: dict[int, ChoiceCost] | None = None
        """For each symbol, if a profile is wanted."""
        self._look_end: i64 = 0
        self._look_flags: i64 = 0
        """These two are for the leaves at the place of the latest choices."""
        self._ends_matched: i64 = 0

    def resume(self, path: list[int]) -> None:
        self.mode = self.leftovers.mode = self.mode_after(path)
        self._look_end = self._look_flags = self._ends_matched = 0
        super().resume(path)

    def mode_after(self, path: list[int]) -> i64:
        return self.tree.mode(path[-1]) if path else 0

    def context_after(self, path: list[int], column: int = -1) -> i64:
        contexts, modes = self.contexts, self._reader.modes
        context = self._readings_after(path)
        mode = modes.after_newline(self.mode_after(path), column) if column >= 0 else self.mode_after(path)
        while self.dfa.lexicon.layout is not None:
            terminal, taken, skipped = modes.layout_token(mode, False)
            if terminal == NO_TOKEN:
                break
            after = contexts.advance(context, terminal)
            context, mode = (context, skipped) if after == REJECTED else (after, taken)
        return context

    def readings_at(self, position: i64, context: i64) -> i64:
        return context if self.dfa.lexicon.layout is not None else self._readings_after(self.path_before(position))

    def run(self) -> bool:
        stack, scanner = self.stack, self.scanner
        while self.close_finished():
            if self.steps_left <= 0:
                return False
            self.steps_left -= 1
            self._reader.read(self.position, 0, self.mode)
            if stack.accepts(scanner.terminal, stack.entries.size):
                self._advance(scanner.terminal)
            elif not self._takes_leftover(SKIPPED):
                self.recover(self._reader.mode_if_skipped)
                self._look_end = self._look_flags = 0
        return True

    def next_action(self, terminal: i64) -> i64:
        while True:
            action = self._choice(terminal)
            if action != VANISH:
                return action
            self._vanish()

    def mode_after_missing(self, symbol: i64) -> i64:
        return self._reader.modes.after_missing(self.mode, symbol)

    def missing_reach(self, seen_end: i64) -> i64:
        return max(seen_end, self._look_end) - self.position

    def opened(self) -> None:
        self._peeks.open()

    def reopened(self, node: i64, base: i64) -> None:
        floor = self._peeks.floor_of(self.tree.peek(node), base)
        self._peeks.note(0 if floor == MISMATCH else floor)

    def closed(self, base: i64) -> i64:
        return self._peeks.close(base)

    def expand(self, production: i64) -> None:
        self.open_production(production)
        self._note_peek()
        if not self.program.child_counts[production]:
            self.close_finished()

    def _readings_after(self, path: list[int]) -> i64:
        start, terminals = undecided_tokens(self.tree, end_of(self.tree, path))
        context = self.stack_after(self.path_before(start) if terminals else path)
        for terminal in terminals:
            context = self.contexts.advance(context, terminal)
        return context

    def _advance(self, terminal: i64) -> None:
        """Parses up to and including an acceptable token, or an old subtree that starts with it."""
        may_reuse = self.position >= self.leftovers.next_offset and self.scanner.end > self.position
        while True:
            if may_reuse and not self._look_flags and self._takes_leftover(TOKEN):
                return
            action = self._choice(terminal)
            if action == MATCH:
                break
            if action == VANISH:
                self._vanish()
            else:
                self.expand(action)
        scanner, tree = self.scanner, self.tree
        self.stack.pop()
        seen_end = max(scanner.seen_end, self._look_end)
        token = tree.token(TOKEN, SOLID | self._look_flags, scanner, self.position, seen_end)
        self.position, self.mode = scanner.end, self._reader.mode_if_taken
        tree.set_mode(token, self.mode)
        self.nodes.push(token)
        self._look_end = self._look_flags = 0
        if terminal == END:
            self._ends_matched += 1

    def _takes_leftover(self, first_kind: i64) -> bool:
        if self.position < self.leftovers.next_offset:
            return False
        if not self._reuse.finds(self.position, self.mode, first_kind, self._look_end):
            return False
        node, base = self.leftovers.peek(), self.stack.entries.size - 1
        self.take_leftover()
        if self.tree.peek(node) != NO_PEEK:
            self.reopened(node, base)
        self.mode, self._look_end = self.tree.mode(node), 0
        self.work.same_symbol += 1
        return True

    def _choice(self, terminal: i64) -> i64:
        symbol = self.stack.top()
        action = self.program.action(symbol, terminal)
        if self._ends_matched > MAX_ENDS and symbol != END:
            return VANISH if self.program.sets.nullable[symbol] else self._way_out(symbol, action)
        return self._ask(symbol, terminal) if action == UNDECIDED else action

    def _way_out(self, symbol: i64, action: i64) -> i64:
        """Out of a rule that would match the end of the text for ever."""
        if action != UNDECIDED:
            return action
        rhs = self.program.rhs
        return min(self.program.candidates(symbol, END), key=lambda each: self._shortest.total(rhs[each]))

    def _ask(self, symbol: i64, terminal: i64) -> i64:
        oracle, probe = self.oracle, self._probe
        probe.seen_end = self.scanner.seen_end
        production: i64 = DEAD
        if not self.inserting:
            production = oracle.choose(symbol, terminal, self.scanner.end, self._reader.mode_if_taken)
        if production == DEAD:
            production = oracle.choose_near_error(symbol, terminal, self.inserting, self.position, self.mode)
            self._look_flags |= BOUND
        if oracle.gave_up:
            self._look_flags |= GUESSED
        self._look_end = max(self._look_end, probe.seen_end)
        self.steps_left -= oracle.tokens
        self.work.choices += 1
        if self.costs is not None:
            self.costs.setdefault(symbol, ChoiceCost()).add(oracle.tokens, self.position)
        if self.program.is_empty(production):
            return VANISH
        return production

    def _note_peek(self) -> None:
        self._peeks.note(self.oracle.take_floor())

    def _vanish(self) -> None:
        reach = max(0, self._look_end - self.position)
        empty = self.tree.leaf(EMPTY, OPEN | self._look_flags & BOUND, self.stack.pop(), 0, reach, 0)
        self.tree.set_mode(empty, self.mode)
        self.nodes.push(empty)
        self._note_peek()
        self.close_finished()
