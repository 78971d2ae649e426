"""Reads tokens with modes and indentation. A parser's state may say which terminals to look for, as in Lark."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.conditions import ConditionRules
from grammar_engine.lexer.dfa import EVERY_TERMINAL, Candidates, Dfa
from grammar_engine.lexer.lexicon import Layout
from grammar_engine.lexer.modes import NO_TOKEN, Modes
from grammar_engine.lexer.scanner import FOUND, FOUND_SWITCH, Scanner
from grammar_engine.lexer.source import NO_CHARACTER

_NEWLINE: Final = 10
_RETURN: Final = 13
_SPACE: Final = 32
_TAB: Final = 9


@final
class TokenSets:
    """Numbers the sets of terminals that parser states accept, as far as the scanner can tell them apart."""

    def __init__(self, dfa: Dfa, by_state: list[int]) -> None:
        lexicon = dfa.lexicon
        self.dfa = dfa
        self.conditions = ConditionRules(dfa, lexicon.lexer) if lexicon.lexer else None
        self.matter = (
            dfa.is_contextual
            or lexicon.layout is not None
            or (self.conditions is not None and self.conditions.looks_at_parser)
        )
        self.terminals: list[int] = []
        self._numbers: dict[int, int] = {}
        self._candidates: list[Candidates | None] = []
        self.of_state = [self.number_of(terminals) for terminals in by_state]

    def number_of(self, terminals: int) -> int:
        key = terminals if self.matter else EVERY_TERMINAL
        if key not in self._numbers:
            self._numbers[key] = len(self.terminals)
            self.terminals.append(key)
            self._candidates.append(None)
        return self._numbers[key]

    def candidates(self, number: i64) -> Candidates:
        found = self._candidates[number]
        if found is None:
            layout = self.dfa.lexicon.layout
            terminals = self.terminals[number] | (1 << layout.newline if layout else 0)
            found = self._candidates[number] = self.dfa.candidates(
                terminals if self.dfa.is_contextual else EVERY_TERMINAL
            )
        return found


@final
class Reader:
    """After `read`, the scanner describes the token."""

    def __init__(self, sets: TokenSets, modes: Modes, scanner: Scanner) -> None:
        self._sets = sets
        self._layout = sets.dfa.lexicon.layout
        self._has_modes = sets.dfa.lexicon.has_modes
        lexer = sets.dfa.lexicon.lexer
        self._is_antlr = lexer is not None and lexer.is_antlr
        self.modes = modes
        self.scanner = scanner
        self.mode_if_taken: i64 = 0
        self.mode_if_skipped: i64 = 0
        self._skimmed_mode: i64 = -1
        self._skimmed = Candidates()
        """The lexer's rules in that mode."""
        self._skimmed_by_mode: dict[int, Candidates] = {}
        self._switches: dict[int, int] = {}
        """For a mode and the rank of a rule, as one number: the mode after its token."""

    def read(self, position: i64, token_set: i64, mode: i64) -> None:
        if not self._has_modes:
            self.scanner.scan_with(position, self._sets.candidates(token_set))
        elif self._layout is not None:
            self._read_with_layout(self._layout, position, token_set, mode)
        else:
            self.mode_if_taken = self.mode_if_skipped = self._scan(position, token_set, mode)

    def may_guess(self) -> bool:
        rules = self._sets.conditions
        return rules is not None and rules.may_guess

    def guess_at(self, position: i64, mode: i64) -> str | None:
        """The rule with a guessed action that reads the token here, or the ignored text before it."""
        rules, current = self._sets.conditions, self.modes.all[mode]
        assert rules is not None
        rules.begin_with(current.memory)
        rules.scan(Scanner(self._sets.dfa, self.scanner.window.source), position, current.conditions, EVERY_TERMINAL)
        return rules.last_guess

    def _scan(self, position: i64, token_set: i64, mode: i64) -> i64:
        rules = self._sets.conditions
        if rules is None:
            self.scanner.scan_with(position, self._sets.candidates(token_set))
            return mode
        if mode != self._skimmed_mode:
            self._enter(rules, mode)
        scanner = self.scanner
        scanner.begin(position)
        offset = scanner.skim(position, self._skimmed)
        if offset == FOUND:
            return mode
        if offset == FOUND_SWITCH:
            return self._switched(rules, mode, scanner.switching_rank)
        current = self.modes.all[mode]
        rules.memory = current.memory
        conditions = rules.scan(scanner, offset, current.conditions, self._sets.terminals[token_set])
        return self.modes.with_conditions(mode, conditions, rules.memory_after_token())

    def _enter(self, rules: ConditionRules, mode: i64) -> None:
        found = self._skimmed_by_mode.get(mode)
        if found is None:
            found = self._skimmed_by_mode[mode] = rules.skimmed_in(self.modes.all[mode].conditions[-1])
        self._skimmed_mode, self._skimmed = mode, found

    def _switched(self, rules: ConditionRules, mode: i64, rank: i64) -> i64:
        key = int(mode << 24 | rank)
        after = self._switches.get(key)
        if after is None:
            conditions = rules.after_rule(self.modes.all[mode].conditions, rank)
            after = self._switches[key] = self.modes.with_conditions(mode, conditions, self.modes.all[mode].memory)
        return after

    def _read_with_layout(self, layout: Layout, position: i64, token_set: i64, mode: i64) -> None:
        scanner, modes = self.scanner, self.modes
        scanner.seen_end = position + 1
        if modes.all[mode].is_line_empty:
            is_at_end = scanner.window.code_at(position) == NO_CHARACTER
            if self._gives_layout_token(position, mode, is_at_end):
                return
            mode = self.mode_if_taken
        before = mode
        mode = self._scan_past_line_breaks(layout, position, token_set, mode)
        if scanner.terminal == END:
            self._end_lines(layout, position, token_set, before)
        elif scanner.terminal == layout.newline:
            column = self._next_column(layout, token_set, mode) if self._is_antlr else self._column(layout, scanner.end)
            self.mode_if_taken = self.mode_if_skipped = modes.after_newline(mode, column)
        else:
            self.mode_if_taken, self.mode_if_skipped = (
                modes.after_token(mode, scanner.terminal),
                modes.after_token(mode, END),
            )

    def _scan_past_line_breaks(self, layout: Layout, position: i64, token_set: i64, mode: i64) -> i64:
        """Those that end no line are ignored, with the comments that they hold."""
        scanner = self.scanner
        mode = self._scan(position, token_set, mode)
        comments: list[int] = []
        while scanner.terminal == layout.newline and self._ends_no_line(mode):
            comments += scanner.comments
            seen_end = scanner.seen_end
            start, end = self._without_blanks(scanner.start, scanner.end)
            if start < end:
                comments.extend((layout.newline, start, end))
            mode = self._scan(scanner.end, token_set, mode)
            scanner.saw(seen_end)
        if comments:
            scanner.comments = comments + scanner.comments
        return mode

    def _ends_no_line(self, mode: i64) -> bool:
        """For a newline token. ANTLR's grammars leave it to code to drop those of blank lines, and mere blanks."""
        current, scanner = self.modes.all[mode], self.scanner
        if current.brackets or not self._is_antlr:
            return current.brackets > 0
        if current.is_line_empty:
            return True
        for offset in range(scanner.start, scanner.end):
            if scanner.window.code_at(offset) in (_NEWLINE, _RETURN):
                return False
        return True

    def _next_column(self, layout: Layout, token_set: i64, mode: i64) -> int:
        """That of the next token that is no newline. The scanner keeps its token, but has looked that far."""
        scanner = self.scanner
        start, end, comments, seen_end = scanner.start, scanner.end, scanner.comments.copy(), scanner.seen_end
        while scanner.terminal == layout.newline:
            mode = self._scan(scanner.end, token_set, mode)
            seen_end = max(seen_end, scanner.seen_end)
        is_at_end, next_start = scanner.terminal == END, scanner.start
        scanner.terminal, scanner.start, scanner.end = layout.newline, start, end
        scanner.comments, scanner.seen_end = comments, seen_end
        return 0 if is_at_end else self._column(layout, next_start)

    def _end_lines(self, layout: Layout, position: i64, token_set: i64, mode: i64) -> None:
        """Unlike Lark, we end a last line that has no line break. Then each open block ends."""
        current = self.modes.all[mode]
        if not current.is_line_empty and not current.brackets and self._sets.terminals[token_set] >> layout.newline & 1:
            self.scanner.terminal = layout.newline
            self.mode_if_taken = self.mode_if_skipped = self.modes.after_newline(mode, 0)
        else:
            self._gives_layout_token(position, mode, True)

    def _gives_layout_token(self, position: i64, mode: i64, is_at_end: bool) -> bool:
        terminal, self.mode_if_taken, self.mode_if_skipped = self.modes.layout_token(mode, is_at_end)
        if terminal != NO_TOKEN:
            scanner = self.scanner
            scanner.terminal, scanner.start, scanner.end, scanner.comments = terminal, position, position, []
        return terminal != NO_TOKEN

    def _column(self, layout: Layout, end: i64) -> int:
        """As Lark counts it: each tab after the last line break since the token's start is a fixed number of spaces."""
        column = 0
        for offset in range(end - 1, self.scanner.start - 1, -1):
            code = self.scanner.window.code_at(offset)
            if code == _NEWLINE:
                return column
            if self._is_antlr and code > _SPACE:
                column = 0  # The blanks in and after a comment are no indentation.
            column += 1 if code == _SPACE else layout.tab_width if code == _TAB else 0
        return 0

    def _without_blanks(self, start: i64, end: i64) -> tuple[i64, i64]:
        window = self.scanner.window
        while start < end and window.code_at(start) <= _SPACE:
            start += 1
        while start < end and window.code_at(end - 1) <= _SPACE:
            end -= 1
        return start, end
