"""A second lazy DFA over the same program, in which no rule takes another's text: each has its own match."""

from typing import Final, final

from librt.vecs import append, extend, vec
from mypy_extensions import i64

from grammar_engine.lexer.backtracking import Backtracker
from grammar_engine.lexer.dfa import ASCII, DEAD, MATCHED, UNKNOWN, Dfa, Places
from grammar_engine.lexer.program import MATCH
from grammar_engine.lexer.reader import TokenSets
from grammar_engine.lexer.source import Window

NO_MATCHES: Final = 0
_ROW: Final = 129
_MAX_STATES: Final = 10_000

_State = tuple[tuple[int, Places], ...]
"""The rules that are still alive, each with its places."""


@final
class EveryMatchDfa:
    """In place of a rank, a state's MATCHED is where its list starts in `rank_lists`."""

    def __init__(self, dfa: Dfa, token_sets: TokenSets) -> None:
        self.dfa = dfa
        self._token_sets = token_sets
        # A keyword is a likelier reading than the name that is spelt like it, so it is offered first.
        self._order = sorted(range(len(dfa.rules)), key=lambda rank: not dfa.rules[rank].pattern.is_literal)
        self.moves = vec[i64]()
        self.generation: i64 = 0
        self.rank_lists = vec[i64]([0])
        """Each list is a count and so many ranks."""
        self._lists: dict[tuple[int, ...], int] = {(): NO_MATCHES}
        self._states: list[_State] = []
        self._numbers: dict[_State, int] = {}
        self._class_moves: dict[tuple[int, bytes], int] = {}
        self._starts = vec[i64]()
        self._backtracking = vec[i64]()

    def start(self, token_set: i64) -> i64:
        while len(self._starts) <= token_set:
            self._starts = append(self._starts, UNKNOWN)
            self._backtracking = append(self._backtracking, NO_MATCHES)
        if self._starts[token_set] == UNKNOWN:
            self._add_start(token_set)
        return self._starts[token_set]

    def backtracking(self, token_set: i64) -> i64:
        """After `start`: the list of the set's rules that the DFA cannot run."""
        return self._backtracking[token_set]

    def may_start(self, token_set: i64, code: i64) -> bool:
        state = self.start(token_set)
        target: i64 = UNKNOWN
        if code < ASCII:
            target = self.moves[state + code]
        if target == UNKNOWN:
            target = self.move(state, code)
        return target != DEAD or self._backtracking[token_set] != NO_MATCHES

    def move(self, state: i64, code: i64) -> i64:
        """The slow way to a move that is not in `moves`. It may replace `moves`, and renumber all states."""
        dfa = self.dfa
        character_class = dfa.program.character_class(code)
        target: i64 = self._class_moves.get((state, character_class), UNKNOWN)
        if target == UNKNOWN:
            before = self._states[state // _ROW]
            if len(self._states) >= _MAX_STATES:
                self._forget()
                state = self._number(before)
            stepped = [(rank, dfa.step(places, character_class, dfa.first_wins)) for rank, places in before]
            alive = tuple([each for each in stepped if each[1]])
            target = self._number(alive) if alive else DEAD
            self._class_moves[state, character_class] = target
        if code < ASCII:
            self.moves[state + code] = target
        return target

    def _add_start(self, token_set: i64) -> None:
        dfa, terminals = self.dfa, self._token_sets.terminals[token_set]
        rules, entries = dfa.rules, dfa.program.entries
        ranks = [rank for rank in self._order if rules[rank].ignored or terminals >> rules[rank].terminal & 1]
        ours = [rank for rank in ranks if not entries[rank].needs_backtracking]
        state = self._number(tuple([(rank, dfa.close([entries[rank].start], dfa.first_wins)) for rank in ours]))
        self._starts[token_set] = state
        self._backtracking[token_set] = self._list([rank for rank in ranks if entries[rank].needs_backtracking])

    def _number(self, state: _State) -> i64:
        if state not in self._numbers:
            self._numbers[state] = len(self.moves)
            self._states.append(state)
            matched = self._list([rank for rank, places in state if self._has_matched(places)])
            self.moves = extend(self.moves, [UNKNOWN] * ASCII + [int(matched)])
        return self._numbers[state]

    def _has_matched(self, places: Places) -> bool:
        return any([self.dfa.program.instructions[place].operation == MATCH for place in places])

    def _list(self, ranks: list[int]) -> i64:
        key = tuple(ranks)
        if key not in self._lists:
            self._lists[key] = len(self.rank_lists)
            self.rank_lists = extend(self.rank_lists, [len(ranks), *ranks])
        return self._lists[key]

    def _forget(self) -> None:
        self.generation += 1
        self.moves, self._starts = vec[i64](), vec[i64]([UNKNOWN] * len(self._starts))
        self._states.clear()
        self._numbers.clear()
        self._class_moves.clear()


@final
class EveryMatch:
    """After `find`, `found` has a row of three for each match: its rank, its end, and whether a longer one exists."""

    def __init__(self, automaton: EveryMatchDfa, window: Window, has_all_ends: bool) -> None:
        self._automaton = automaton
        self._window = window
        self._has_all_ends = has_all_ends
        self._backtracker = Backtracker(automaton.dfa.program, window)
        self._dead_ends: dict[tuple[int, int, int], int] = {}
        self._trail: list[tuple[int, int, int]] = []
        self._passed = vec[i64]([0] * 16)
        """Pairs of an offset and the list of the rules that match up to it."""
        self._last_found = vec[i64]([0] * len(automaton.dfa.rules))
        self._finds: i64 = 0
        self.found = vec[i64]([0] * 12)
        self.size: i64 = 0
        self.seen_end: i64 = 0
        self.gave_up = False
        """Whether a pattern ran out of steps."""

    def forget_text(self) -> None:
        self._dead_ends.clear()

    def find(self, offset: i64, token_set: i64) -> None:
        """The longest come first."""
        automaton = self._automaton
        index = self._walk(offset, automaton.start(token_set))
        self.size, self.gave_up = 0, False
        self._finds += 1
        lists, last_found = automaton.rank_lists, self._last_found
        while index:
            index -= 2
            end, first = self._passed[index], self._passed[index + 1] + 1
            for place in range(first, first + lists[first - 1]):
                rank = lists[place]
                if last_found[rank] != self._finds:
                    last_found[rank] = self._finds
                    self._add(rank, end, 0)
                elif self._has_all_ends:
                    self._add(rank, end, 1)
        first = automaton.backtracking(token_set) + 1
        for place in range(first, first + lists[first - 1]):
            self._backtrack(lists[place], offset)

    def _backtrack(self, rank: i64, offset: i64) -> None:
        matcher = self._backtracker
        end = matcher.match(self._automaton.dfa.program.entries[rank], offset)
        self.seen_end = max(self.seen_end, matcher.seen_end)
        self.gave_up = self.gave_up or matcher.gave_up
        if end > offset:
            self._add(rank, end, 0)

    def _add(self, rank: i64, end: i64, is_cut: i64) -> None:
        if self.size == len(self.found):
            self.found = extend(self.found, [0] * len(self.found))
        found, row = self.found, self.size
        found[row], found[row + 1], found[row + 2] = rank, end, is_cut
        self.size += 3

    def _walk(self, offset: i64, state: i64) -> i64:
        """Fills `_passed`, and returns how far."""
        automaton, window, passed = self._automaton, self._window, self._passed
        moves = automaton.moves
        size: i64 = 0
        latest: i64 = NO_MATCHES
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
                        target = automaton.move(state, code)
                        moves = automaton.moves
                    if target == DEAD:
                        break
                state = target
                index += 1
                matches = moves[state + MATCHED]
                if matches != NO_MATCHES:
                    if matches != latest or self._has_all_ends:
                        if size == len(passed):
                            passed = self._passed = extend(passed, [0] * len(passed))
                        size += 2
                        passed[size - 1] = latest = matches
                    passed[size - 2] = base + index
            offset = base + index
            if index < length:
                break
            # As in the scanner, a long failure is not walked again from each opener.
            crossing = (int(automaton.generation), int(state), int(offset))
            if crossing in self._dead_ends:
                offset = self._dead_ends[crossing]
                break
            self._trail.append(crossing)
        if self._trail:
            self._record_dead_ends(passed[size - 2] if size else 0, offset)
        self.seen_end = offset + 1
        return size

    def _record_dead_ends(self, last_match_end: i64, stop: i64) -> None:
        self._dead_ends.update({crossing: int(stop) for crossing in self._trail if crossing[2] >= last_match_end})
        self._trail = []
