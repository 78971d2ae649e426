"""The LR parser for any grammar. Where readings part, it asks the oracle, and replays the actions that it gets.

Each token of a region has the reach of the whole, so an edit resumes before any region that saw it.
"""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.modes import Modes
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.syntax.adaptive.profile import ChoiceCost
from grammar_engine.syntax.adaptive.readings import undecided_tokens
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.cursor import end_of
from grammar_engine.syntax.general.contexts import GeneralContexts
from grammar_engine.syntax.general.entries import Entries
from grammar_engine.syntax.general.forest import REDUCE, VANISH
from grammar_engine.syntax.general.offers import Offers
from grammar_engine.syntax.general.oracle import Oracle
from grammar_engine.syntax.general.peeks import NO_FLOOR
from grammar_engine.syntax.general.probe import GeneralProbe
from grammar_engine.syntax.general.program import GeneralProgram
from grammar_engine.syntax.general.reuse import GeneralReuse
from grammar_engine.syntax.lr.bottom_up import BottomUpParser
from grammar_engine.syntax.lr.program import FORK, NO_ACTION, NO_NODE_NEEDED
from grammar_engine.syntax.recovery.search import SKIP
from grammar_engine.syntax.substring.tables import SubstringTables
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import BOUND, GUESSED, OPEN, SKIPPED, SOLID, TOKEN

# What the parser is in the middle of.
_READING: Final = 0
_ASKING: Final = 1
_REPLAYING: Final = 2

# A search judges a repair by all readings, and the parser goes on with one, so it might insert tokens for ever.
_MAX_REPAIRS_IN_ONE_PLACE: Final = 64


@final
class GeneralParser(BottomUpParser):
    def __init__(self, text: Text, program: GeneralProgram, tables: Callable[[], SubstringTables]) -> None:
        dfa, table = program.dfa, program.table
        contexts, modes = GeneralContexts(program), Modes(dfa.lexicon.layout)
        ahead = Offers(program, modes, Scanner(dfa, text), text)
        probe = GeneralProbe(program, contexts, ahead)
        super().__init__(text, dfa, table, contexts, probe, tables)
        self._probe = probe
        self._is_dynamic = program.matches is not None
        self._offers = Offers(program, modes, self.scanner, text)
        self.token_reader = self._offers.reader
        self.reader = self._offers.reader
        self.entries = Entries(self.stack, self.nodes, self.tree)
        self.reuse = self._reuse = GeneralReuse(program, self.entries, self.tree, self.leftovers, contexts, ahead)
        self._peeks = self._reuse.peeks
        self.oracle = Oracle(program, contexts, self._offers, probe)
        self.costs: dict[int, ChoiceCost] | None = None
        """If a profile is wanted: for each rule, those of the regions that start in it."""
        self._phase: i64 = _READING
        self._replayed: i64 = 0
        self._floor: i64 = NO_FLOOR
        """That of the region that is being replayed."""
        self._shifted: i64 = 0
        """The offer that `_common_action` found a shift for."""
        self._repaired_at: i64 = -1
        self._repairs_there: i64 = 0

    def resume(self, path: list[int]) -> None:
        self._offers.forget_text()
        self._peeks.clear()
        self._phase, self._floor, self._repaired_at = _READING, NO_FLOOR, -1
        super().resume(path)
        stack = self.stack
        for depth in range(1, stack.depth()):
            for index in range(stack.start(depth), self.entries.run_end(depth)):
                self._peeks.reopen(self.nodes.cells[index], depth)

    def readings_after(self, path: list[int]) -> i64:
        end = end_of(self.tree, path)
        start, terminals = undecided_tokens(self.tree, end)
        if not terminals:
            return self.stack_after(path)
        context = self.stack_after(self.path_before(start))
        if self._is_dynamic:
            context = self._probe.readings_between(context, start, end)
        for terminal in [] if self._is_dynamic else terminals:
            context = context if context == REJECTED else self.contexts.advance(context, terminal)
        return self.stack_after(path) if context == REJECTED else context

    def readings_at(self, position: i64, context: i64) -> i64:
        return context if self.dfa.lexicon.layout is not None else self.readings_after(self.path_before(position))

    def terminals_for(self, start: i64, end: i64) -> tuple[int, ...]:
        return self._probe.terminals_for(start, end) if self._is_dynamic else ()

    def run(self) -> bool:
        while self._phase != _READING or self.stack.top() != self.program.final:
            if self.steps_left <= 0:
                return False
            if self._phase == _READING:
                self._read()
            elif self._phase == _ASKING:
                self._ask()
            else:
                self._replay()
        self.reduce(0, False)
        return True

    def built(self, node: i64, depth: i64) -> None:
        self._peeks.close(node, depth, self._floor)
        self._reuse.note_built(node, depth)

    def taken(self, node: i64, depth: i64) -> None:
        self._peeks.reopen(node, depth)

    def peek_of_entry(self, depth: i64) -> i64:
        return self._peeks.of_entry(depth)

    def reduce_for(self, terminals: list[int], seen_end: i64) -> i64:
        oracle = self.oracle
        oracle.insert(self.entries, terminals, self.position, self.scanner_mode)
        for index in range(0, oracle.actions.size, 2):
            self._act(oracle.actions.cells[index], oracle.actions.cells[index + 1], True)
        return max(seen_end, oracle.seen_end)

    def choose_repairs(self, context: i64, mode: i64) -> list[int]:
        repairs = super().choose_repairs(context, mode)
        if self._repaired_at != self.position:
            self._repaired_at, self._repairs_there = self.position, 0
        self._repairs_there += int(repairs[0] > END)
        return [SKIP] if self._gives_up() else repairs

    def repaired(self, leaf: i64) -> None:
        """Giving up depends on more than the context, so no later parse may take it for its own choice."""
        if self._gives_up():
            self.tree.set_open(leaf, True)

    def _gives_up(self) -> bool:
        return self._repairs_there > _MAX_REPAIRS_IN_ONE_PLACE and self.scanner.terminal != END

    def _read(self) -> None:
        offers, stack = self._offers, self.stack
        self.steps_left -= 1
        offers.read(self.position, self.token_set, self.scanner_mode)
        if not self.is_stuck() and self._reuse.accepts_any(offers, stack.depth() - 1, stack.top()):
            self._advance()
            return
        offers.select_rejected(self.position, self.token_set, self.scanner_mode)
        if not (self.may_reuse(self.scanner.end) and self.takes_leftover(SKIPPED, True)):
            self.recover()

    def _advance(self) -> None:
        """Parses up to and including a token or an old subtree, or up to where the readings part."""
        offers, stack = self._offers, self.stack
        may_reuse = self.may_reuse(offers.ends.cells[0])
        is_alone = offers.terminals.size == 1 and not may_reuse
        self._reuse.least_end = 0
        while True:
            action = self._common_action()
            if may_reuse and self.takes_leftover(TOKEN, 0 < action < FORK):
                return
            if action > 0:
                break
            if is_alone and self.program.kinds[-action] == NO_NODE_NEEDED:
                stack.rename_top_for(offers.terminals.cells[0])
            else:
                self.reduce(-action, False)
        if action < FORK:
            self._shift_offer(self._shifted, action, SOLID, offers.seen_end)
        else:
            self.work.choices += 1
            self.oracle.begin(self.entries, self.position, self.scanner_mode)
            self._phase = _ASKING

    def _common_action(self) -> i64:
        """That of all offers that have one; FORK if they differ."""
        terminals, state = self._offers.terminals, self.stack.top()
        common: i64 = NO_ACTION
        for index in range(terminals.size):
            action = self.program.action(state, terminals.cells[index])
            if action != NO_ACTION:
                if common != NO_ACTION and (action != common or action > 0):
                    return FORK
                common, self._shifted = action, index
        return common

    def _ask(self) -> None:
        oracle = self.oracle
        if oracle.go_on(self.steps_left):
            self._phase, self._replayed = _REPLAYING, 0
            self._floor = self.stack.depth() - 1 - oracle.graph.entries_read if oracle.guessed_at < 0 else 0
            self._reuse.least_end = oracle.end
            if self.costs is not None:
                item = self.program.kernels[self.stack.top()][0]
                rule = self.program.items.lhs(item) if item > 1 else self.program.grammar.start
                self.costs.setdefault(rule, ChoiceCost()).add(oracle.graph.level, self.position)
        self.steps_left -= oracle.steps

    def _replay(self) -> None:
        """Up to and including the next token."""
        oracle = self.oracle
        actions = oracle.actions
        self.steps_left -= 1
        may_reuse = not oracle.is_unsettled and self.may_reuse(oracle.end)
        is_over = True
        while self._replayed < actions.size:
            what, end = actions.cells[self._replayed], actions.cells[self._replayed + 1]
            self._replayed += 2
            if may_reuse and self._is_before_text() and self.takes_leftover(TOKEN, end >= 0):
                break
            if end >= 0:
                is_over = not self._shifts_again(what, end) or self._replayed == actions.size
                break
            self._act(what, end, oracle.is_unsettled)
        if is_over:
            self._phase, self._floor = _READING, NO_FLOOR

    def _is_before_text(self) -> bool:
        """Whether the next token of the region has any."""
        cells, index = self.oracle.actions.cells, self._replayed - 1
        while cells[index] < 0:
            index += 2
        return cells[index] > self.position

    def _act(self, what: i64, how: i64, is_open: bool) -> None:
        assert how in (REDUCE, VANISH)
        if how == REDUCE:
            self.reduce(what, is_open)
        else:
            self.vanish(what)

    def _shifts_again(self, terminal: i64, end: i64) -> bool:
        """False if the token was read only because of another reading's terminals."""
        oracle, offers = self.oracle, self._offers
        offers.read(self.position, self.token_set, self.scanner_mode)
        index = offers.index_of(terminal, end)
        if index >= 0:
            flags: i64 = SOLID | BOUND | OPEN if oracle.is_unsettled else SOLID
            flags |= GUESSED if end == oracle.guessed_at else 0
            state = self.program.target(self.stack.top(), terminal)
            self._shift_offer(index, state, flags, max(oracle.seen_end, offers.seen_end))
        return index >= 0

    def _shift_offer(self, index: i64, state: i64, flags: i64, seen_end: i64) -> None:
        self._offers.select(index)
        token = self.tree.token(TOKEN, flags, self.scanner, self.position, seen_end)
        if self._floor != NO_FLOOR:
            self._peeks.close(token, self.stack.depth(), self._floor)
        self.shift(token, state, self.reader.mode_if_taken)
        self.position = self.scanner.end
        self.ends_shifted += int(self.scanner.terminal == END)
