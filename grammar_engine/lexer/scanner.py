"""Finds one token at a given offset, and says how far it had to look."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.antlr.threads import OUT_OF_STEPS
from grammar_engine.lexer.backtracking import FAILED, Backtracker
from grammar_engine.lexer.dfa import (
    ACTIVE,
    ASCII,
    COMMENT,
    DEAD,
    EVERY_TERMINAL,
    LOOKED_AHEAD,
    MATCHED,
    NO_RULE,
    SIGNIFICANT,
    SWITCHING,
    UNKNOWN,
    Candidates,
    Dfa,
)
from grammar_engine.lexer.source import NO_CHARACTER, Source, Window

UNMATCHED: Final = -1
"""In place of a terminal: text that no pattern matches."""
ABANDONED: Final = OUT_OF_STEPS
"""In place of a terminal: text on which a pattern ran out of steps."""
BAD_INDENT: Final = -3
"""In place of a terminal: a line that is indented less than the one before, but like none that is still open."""
LOWEST_TERMINAL: Final = BAD_INDENT

# In place of the offset from which a scan has to go on.
FOUND: Final = -1
FOUND_SWITCH: Final = -2
"""The token's rule, which is in `switching_rank`, changes the mode."""


@final
class Scanner:
    """After `scan`, the attributes describe the token."""

    def __init__(self, dfa: Dfa, source: Source) -> None:
        self._dfa = dfa
        self.window = Window(source)
        self._backtracker = Backtracker(dfa.program, self.window)
        self._everything = dfa.candidates(EVERY_TERMINAL)
        self._dead_ends: dict[tuple[int, int, int], int] = {}
        self._trail: list[tuple[int, int, int]] = []
        self._stop: i64 = 0
        self.terminal: i64 = END
        self.start: i64 = 0
        """After the ignored text that comes first."""
        self.end: i64 = 0
        self.seen_end: i64 = 0
        """One past the last offset looked at; the end of the text counts as a character."""
        self.comments: list[int] = []
        """Terminal, start and end of each ignored token before it that is not white space."""
        self.is_contextual = False
        self.switching_rank: i64 = NO_RULE

    def scan(self, offset: i64) -> None:
        """The best token among all terminals."""
        self.seen_end = offset
        self.is_contextual = False
        self._scan(offset, self._everything)

    def scan_among(self, offset: i64, acceptable: int) -> bool:
        """The best token among a set of terminals, if there is one."""
        self.seen_end = offset
        self._scan(offset, self._dfa.candidates(acceptable))
        self.is_contextual = self.terminal >= 0 and acceptable >> int(self.terminal) & 1 == 1
        return self.is_contextual

    def scan_again(self, offset: i64, acceptable: int) -> bool:
        """After a `scan` at this offset gave a token that the parser cannot accept, tries those that it can."""
        seen_end = self.seen_end
        if not self.scan_among(offset, acceptable):
            self._scan(offset, self._everything)
        self.saw(seen_end)
        return self.is_contextual

    def may_depend_on_context(self, terminal: i64) -> bool:
        """Whether scanning again could give something other than this best match."""
        return self._dfa.is_contextual and terminal > END

    def forget_text(self) -> None:
        """To be called after the source has changed."""
        self.window.forget()
        if self._dead_ends:
            self._dead_ends.clear()

    def scan_with(self, offset: i64, candidates: Candidates) -> None:
        """The best token among some rules. If there is none, the best of all, so that an error can name it."""
        self.seen_end = offset
        self._scan(offset, candidates)
        if self.terminal == UNMATCHED and candidates is not self._everything:
            self._scan(offset, self._everything)

    def _scan(self, offset: i64, candidates: Candidates) -> None:
        if self.comments:
            self.comments = []
        while True:
            offset = self.skim(offset, candidates)
            if offset < 0:
                return
            rank = self.match(offset, candidates)
            if rank < 0:
                self.give_up(offset, rank)
                return
            role = self._dfa.roles[rank]
            if role == SIGNIFICANT:
                self.terminal = self._dfa.terminals[rank]
                return
            if role == COMMENT:
                self.comments += [int(self._dfa.terminals[rank]), int(offset), int(self.end)]
            offset = self.end

    def begin(self, offset: i64) -> None:
        """Before `skim` and `match`, which add to what was seen and skipped."""
        self.seen_end = offset
        if self.comments:
            self.comments = []

    def skim(self, offset: i64, candidates: Candidates) -> i64:
        """The fast path: ordinary rules, on ASCII text in one chunk, with no backing up.

        Returns FOUND or FOUND_SWITCH, or else the offset of the first match that needs more than that.
        """
        window, dfa = self.window, self._dfa
        if not window.move_to(offset):
            return offset
        moves, chunk, base = dfa.moves, window.chunk, window.start
        length: i64 = len(chunk)
        index = offset - base
        while candidates.quick_state >= 0:
            first, state = index, candidates.quick_state
            target: i64 = UNKNOWN
            while index < length:
                code: i64 = ord(chunk[index])
                if code >= ASCII:
                    return base + first
                target = moves[state + code]
                if target < 0:
                    if target == DEAD:
                        break
                    generation = dfa.generation
                    dfa.move(state, code)
                    moves = dfa.moves
                    if dfa.generation != generation:
                        return base + first
                else:
                    state = target
                    index += 1
            rank = moves[state + MATCHED]
            if target != DEAD or rank < 0:
                return base + first
            role, seen_end = dfa.quick_roles[rank], base + index + 1
            if role == LOOKED_AHEAD:
                rank, index = rank - dfa.unsure - 1, index - 1
                role = dfa.quick_roles[rank]
            if role == ACTIVE or index == first:
                return base + first
            if candidates.lacks_outlines and candidates.may_backtrack[ord(chunk[first])] != 0:
                return base + first
            self.saw(seen_end)
            if role in (SIGNIFICANT, SWITCHING):
                self.terminal, self.start, self.end = dfa.terminals[rank], base + first, base + index
                self.switching_rank = rank
                return FOUND if role == SIGNIFICANT else FOUND_SWITCH
            if role == COMMENT:
                self.comments += [int(dfa.terminals[rank]), int(base + first), int(base + index)]
        return base + index

    def match(self, offset: i64, candidates: Candidates) -> i64:
        """The rank of the rule that wins at an offset, ignored or not. Sets `start`, `end` and `seen_end`."""
        self.start = offset
        rank = self._run_dfa(offset, candidates)
        if candidates.backtracking:
            code = self.window.code_at(offset)
            if code >= ASCII or (code >= 0 and candidates.may_backtrack[code] != 0):
                rank = self._run_backtracker(offset, candidates, code, rank)
        return rank

    def match_nothing(self, offset: i64, candidates: Candidates) -> i64:
        """After `match` has failed: the rank of the first rule that needs no text at the offset, or NO_RULE."""
        dfa = self._dfa
        state = dfa.start(candidates)
        self.end = offset
        rank: i64 = dfa.matched_at_end(state) if dfa.reads_end and offset == self.window.source.length else NO_RULE
        return dfa.moves[state + MATCHED] if rank == NO_RULE else rank

    def _run_dfa(self, offset: i64, candidates: Candidates) -> i64:
        """The rank of the winning rule. Sets `end` if there is one."""
        dfa, window = self._dfa, self.window
        state = dfa.start(candidates)
        moves = dfa.moves
        best: i64 = NO_RULE
        best_end = offset
        is_alive = offset < window.source.length
        while window.move_to(offset):
            chunk, base = window.chunk, window.start
            index = offset - base
            length: i64 = len(chunk)
            while index < length:
                code: i64 = ord(chunk[index])
                target: i64 = UNKNOWN
                if code < ASCII:
                    target = moves[state + code]
                if target < 0:
                    if target == UNKNOWN:
                        target = dfa.move(state, code)
                        moves = dfa.moves
                    if target == DEAD:
                        break
                state = target
                index += 1
                rank = moves[state + MATCHED]
                if rank != NO_RULE:
                    best, best_end = rank, base + index
            offset = base + index
            if index < length:
                is_alive = False
                break
            # A long failure, as in `/* /* /* ...`, must not be walked again from each opener (Reps, 1998).
            crossing = (int(dfa.generation), int(state), int(offset))
            if crossing in self._dead_ends:
                offset, is_alive = self._dead_ends[crossing], False
                break
            self._trail.append(crossing)
        if is_alive and dfa.reads_end:
            rank = dfa.matched_at_end(state)
            if rank != NO_RULE:
                best, best_end, self._trail = rank, offset, []
        if self._trail:
            self._record_dead_ends(best_end, offset)
        self._stop, self.end = offset, best_end
        self.saw(offset + 1)
        return best

    def _record_dead_ends(self, last_match_end: i64, stop: i64) -> None:
        for crossing in self._trail:
            if crossing[2] >= last_match_end:
                self._dead_ends[crossing] = stop
        self._trail = []

    def _run_backtracker(self, offset: i64, candidates: Candidates, code: i64, best: i64) -> i64:
        """Tries the rules outside the DFA that outrank its winner."""
        dfa, matcher = self._dfa, self._backtracker
        for rank in dfa.backtracking_rules(candidates, code):
            if best != NO_RULE and dfa.first_wins and rank > candidates.found_by.get(best, best):
                break
            end = matcher.match(dfa.program.entries[rank], offset)
            self.saw(matcher.seen_end)
            if matcher.gave_up:
                return ABANDONED
            if not dfa.first_wins:
                if end > self.end or (end == self.end and rank < best):
                    best, self.end = rank, end
            elif end > offset:
                self.end = end
                return self._keyword_or(rank, offset, candidates)
        return best

    def _keyword_or(self, rank: int, offset: i64, candidates: Candidates) -> i64:
        dfa = self._dfa
        if dfa.roles[rank] != SIGNIFICANT or len(dfa.keywords_of[rank]) == 0:
            return rank
        for keyword in candidates.keywords:
            fits = keyword in dfa.keywords_of[rank] and len(dfa.rules[keyword].pattern.text) == self.end - offset
            if fits and self._backtracker.match(dfa.program.entries[keyword], offset) != FAILED:
                return dfa.as_keyword(keyword)
        return rank

    def give_up(self, offset: i64, reason: i64) -> None:
        """Makes one token of what a person would see as one bad word, or one bad string."""
        first = self.window.code_at(offset)
        if first == NO_CHARACTER:
            self.terminal, self.end = END, offset
            return
        end = max(self._stop, offset + 1)
        if reason == ABANDONED:
            end = max(end, min(self.seen_end, self.window.source.length))
        elif chr(first) in "\"'":
            end = max(end, self._end_of_quotation(offset))
        elif chr(first).isalnum():
            while self.window.move_to(end) and chr(self.window.code_at(end)).isalnum():
                end += 1
        self.terminal, self.end = ABANDONED if reason == ABANDONED else UNMATCHED, end
        self.saw(end + 1)

    def _end_of_quotation(self, start: i64) -> i64:
        """After the closing quote on this line, or else at the end of the line."""
        window = self.window
        quote = window.code_at(start)
        offset = start + 1
        is_escaped = False
        while True:
            code = window.code_at(offset)
            if code == NO_CHARACTER or chr(code) in "\r\n":
                return offset
            offset += 1
            if code == quote and not is_escaped:
                return offset
            is_escaped = code == ord("\\") and not is_escaped

    def saw(self, end: i64) -> None:
        if end > self.seen_end:
            self.seen_end = end
