"""The tokens that can be read at one place. With a dynamic lexer there may be several, as in Lark's Earley parser.

Each terminal offers its own match. Ignored text may be skipped, but need not be, so offers can start at several places.
"""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.dfa import COMMENT, SIGNIFICANT
from grammar_engine.lexer.every_match import EveryMatch
from grammar_engine.lexer.modes import Modes
from grammar_engine.lexer.reader import Reader
from grammar_engine.lexer.scanner import ABANDONED, Scanner
from grammar_engine.lexer.source import NO_CHARACTER
from grammar_engine.syntax.general.program import GeneralProgram
from grammar_engine.syntax.stack import Stack
from grammar_engine.syntax.text import Text

_LONGEST_KEYWORD: Final = 40

# A skip is a row of `_skips`. The first one skips nothing.
_OFFSET: Final = 0
_PREVIOUS: Final = 1
_RANK: Final = 2
_HAS_COMMENTS: Final = 3
_RIVALS: Final = 4
"""Whether ignored text starts at its offset."""
_SKIP: Final = 5


@final
class Offers:
    """After `read`, an offer is an index into `terminals` and `ends`."""

    def __init__(self, program: GeneralProgram, modes: Modes, scanner: Scanner, text: Text) -> None:
        self._program = program
        self._dfa = program.dfa
        self._text = text
        self.scanner = scanner
        self.reader = Reader(program.table.token_sets, modes, scanner)
        automaton = program.matches
        self._matcher = None if automaton is None else EveryMatch(automaton, scanner.window, program.has_all_ends)
        self._skips_text = any([rule.ignored for rule in program.dfa.rules])
        self.terminals = Stack()
        self.ends = Stack()
        self._origins = Stack()
        """For each offer: twice the skip that it comes after, and one more if its terminal has a longer match."""
        self._skips = Stack()
        self._waiting = Stack()
        """The skips at which nothing has been matched yet, the nearest last."""
        self.seen_end: i64 = 0
        self._gave_up = False

    def forget_text(self) -> None:
        self.scanner.forget_text()
        if self._matcher is not None:
            self._matcher.forget_text()

    def read(self, position: i64, token_set: i64, mode: i64) -> None:
        self.terminals.size = self.ends.size = self._origins.size = self._skips.size = 0
        matcher = self._matcher
        if matcher is None:
            self.reader.read(position, token_set, mode)
            self.seen_end = self.scanner.seen_end
            self._offer(self.scanner.terminal, self.scanner.end, 0)
            return
        self.seen_end, self._gave_up = position, False
        self._add_skip(position, 0, 0, 0)
        while self._waiting.size:
            self._read_after(matcher, self._waiting.pop(), token_set)

    def select(self, index: i64) -> None:
        """Makes the scanner describe an offer."""
        if self._matcher is None:
            return
        scanner, skips, skip = self.scanner, self._skips.cells, self._origins.cells[index] >> 1
        scanner.begin(self.seen_end)
        scanner.terminal, scanner.end = self.terminals.cells[index], self.ends.cells[index]
        scanner.start = skips[skip + _OFFSET]
        while skips[skip + _HAS_COMMENTS]:
            rank, previous = skips[skip + _RANK], skips[skip + _PREVIOUS]
            if self._dfa.roles[rank] == COMMENT:  # Backwards, like the walk.
                scanner.comments += [
                    int(skips[skip + _OFFSET]),
                    int(skips[previous + _OFFSET]),
                    int(self._dfa.terminals[rank]),
                ]
            skip = previous
        if scanner.comments:
            scanner.comments.reverse()

    def select_rejected(self, position: i64, token_set: i64, mode: i64) -> None:
        """If no offer is of use, makes the scanner describe what stands there."""
        if self._matcher is not None:
            scanner = self.scanner
            self.reader.read(position, token_set, mode)
            if not self._skips_text and scanner.end == scanner.start + 1:
                # Where each letter is a token, skipping a bad word would take more repairs than a search allows.
                while self._is_in_word(scanner.end - 1) and self._is_in_word(scanner.end):
                    scanner.end += 1
                scanner.saw(scanner.end + 1)
            scanner.saw(self.seen_end)
            self.seen_end = scanner.seen_end
            if self._gave_up and scanner.terminal != END:
                scanner.terminal = ABANDONED

    def index_of(self, terminal: i64, end: i64) -> i64:
        index = self.terminals.size - 1
        while index >= 0 and (self.terminals.cells[index] != terminal or self.ends.cells[index] != end):
            index -= 1
        return index

    def skips_to(self, offset: i64) -> bool:
        """Whether the text up to an offset can be ignored."""
        return any([self._skips.cells[skip + _OFFSET] == offset for skip in range(0, self._skips.size, _SKIP)])

    def weight(self, index: i64) -> i64:
        """It must not depend on the token set, which differs between the readings that share a token."""
        terminal, end = self.terminals.cells[index], self.ends.cells[index]
        if self._matcher is None or terminal == END:
            return 0
        grammar = self._program.table.grammar
        if not self._program.has_all_ends:
            return grammar.terminals[terminal].priority
        origin, skips = self._origins.cells[index], self._skips.cells
        start = skips[(origin >> 1) + _OFFSET]
        doubts = 2 * (origin & 1) + skips[(origin >> 1) + _RIVALS]
        if self._skips_text:
            doubts += int(self._is_in_word(end - 1) and self._is_in_word(end))
            if end - start <= _LONGEST_KEYWORD and grammar.literal(terminal) is None:
                doubts += int(self._text.slice(start, end) in self._program.keywords)
        return -doubts

    def _is_in_word(self, offset: i64) -> bool:
        code = self.scanner.window.code_at(offset)
        return code != NO_CHARACTER and chr(code).isalnum()

    def _read_after(self, matcher: EveryMatch, skip: i64, token_set: i64) -> None:
        dfa, offset = self._dfa, self._skips.cells[skip + _OFFSET]
        matcher.find(offset, token_set)
        self.seen_end = max(self.seen_end, matcher.seen_end)
        self._gave_up = self._gave_up or matcher.gave_up
        known: set[int] | None = None
        if self.terminals.size and matcher.size:
            known = {self._key(self.terminals.cells[each], self.ends.cells[each]) for each in range(self.ends.size)}
        found = matcher.found
        for row in range(0, matcher.size, 3):
            rank, end, is_cut = found[row], found[row + 1], found[row + 2]
            terminal, role = dfa.terminals[rank], dfa.roles[rank]
            if role != SIGNIFICANT:
                if not is_cut:
                    self._skips.cells[skip + _RIVALS] = 1
                    self._add_skip(end, skip, rank, self._skips.cells[skip + _HAS_COMMENTS] | int(role == COMMENT))
                if not self._program.table.is_in_rules(terminal):
                    continue
            if (not is_cut or self._may_end_at(terminal, end)) and (
                known is None or self._key(terminal, end) not in known
            ):
                self._offer(terminal, end, 2 * skip + is_cut)
        if offset == self._text.length:
            self._offer(END, offset, 2 * skip)

    def _key(self, terminal: i64, end: i64) -> int:
        return int(end << 24 | terminal)

    def _may_end_at(self, terminal: i64, end: i64) -> bool:
        automaton = self._program.matches
        assert automaton is not None
        return automaton.may_start(self._program.set_after(terminal), self.scanner.window.code_at(end))

    def _offer(self, terminal: i64, end: i64, origin: i64) -> None:
        self.terminals.push(terminal)
        self.ends.push(end)
        self._origins.push(origin)

    def _add_skip(self, offset: i64, previous: i64, rank: i64, has_comments: i64) -> None:
        skips, waiting = self._skips, self._waiting
        place = waiting.size
        while place and skips.cells[waiting.cells[place - 1] + _OFFSET] <= offset:
            place -= 1
            if skips.cells[waiting.cells[place] + _OFFSET] == offset:
                return
        waiting.push(0)
        for later in range(waiting.size - 1, place, -1):
            waiting.cells[later] = waiting.cells[later - 1]
        waiting.cells[place] = skips.size
        skips.push(offset)
        skips.push(previous)
        skips.push(rank)
        skips.push(has_comments)
        skips.push(0)
