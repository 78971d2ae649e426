"""The scanner's DFA, built state by state as text calls for it, so that it cannot explode.

A state is an ordered list of places in the program. Places after a finished match are dropped, as in
RE2, which gives Python's rule that the first alternative to match wins, and its lazy quantifiers.
With flex's rule, that the longest match wins, none is dropped. Each set of acceptable terminals
has its own start state in the same DFA. For ANTLR's rules, a place is a thread: see `threads`.
"""

from typing import Final, final

from librt.vecs import extend, vec
from mypy_extensions import i64

from grammar_engine.lexer.antlr.network import Network
from grammar_engine.lexer.antlr.threads import ADDRESS, Threads
from grammar_engine.lexer.backtracking import Backtracker
from grammar_engine.lexer.lexicon import Lexicon, TokenRule
from grammar_engine.lexer.outlines import Outlines
from grammar_engine.lexer.program import CHARACTER, END_LOOP, ENTER_LOOP, MATCH, SPLIT, Program
from grammar_engine.lexer.source import StringSource, Window

# A state is the offset of its row in `moves`: a move for each ASCII character, then MATCHED.
ASCII: Final = 128
MATCHED: Final = 128
"""The rank of the rule that matches the text read so far, or NO_RULE."""
_ROW: Final = 129

NO_RULE: Final = -1
DEAD: Final = -1
UNKNOWN: Final = -2
EVERY_TERMINAL: Final = -1

# The roles of rules.
SIGNIFICANT: Final = 0
BLANK: Final = 1
COMMENT: Final = 2
# Only in `quick_roles`: a lexer's rule that gives one token and changes the mode; one that does anything else.
SWITCHING: Final = 3
ACTIVE: Final = 4
LOOKED_AHEAD: Final = 5
"""Also only there: an outline that has read the character after its token."""

_MAX_STATES: Final = 10_000

Places = tuple[int, ...]


@final
class Candidates:
    """The rules to try when a given set of terminals is acceptable."""

    def __init__(self) -> None:
        self.places: Places = ()
        self.keyword_places: Places = ()
        self.backtracking: list[int] = []
        self.keywords: list[int] = []
        self.found_by: dict[int, int] = {}
        """For the rank of a keyword: that of the first rule in the DFA by way of which it is found."""
        self.state: i64 = UNKNOWN
        self.quick_places: Places = ()
        self.quick_state: i64 = UNKNOWN
        """For the fast path: the same, with the outlines of the backtracking rules if there are any."""
        self.lacks_outlines = False
        self.backtracking_by_start: dict[int, list[int]] = {}
        self.may_backtrack = vec[i64]([1] * ASCII)
        """For each ASCII character: 0 once it is known that no backtracking rule starts with it."""


@final
class Dfa:
    def __init__(self, lexicon: Lexicon) -> None:
        self.rules = lexicon.rules
        self.lexicon = lexicon
        self.is_contextual = lexicon.is_contextual
        self.first_wins = not lexicon.is_longest_match
        self.program = Program()
        network = Network(self.program, lexicon.parts)
        for rule in lexicon.rules:
            if rule.pattern.shape is None:
                self.program.add(rule.pattern)
            else:
                network.add(rule.pattern.shape)
        has_shapes = any([rule.pattern.shape is not None for rule in lexicon.rules])
        self._threads = Threads(self.program) if has_shapes else None
        self.reads_end = network.reads_end
        """Whether a rule can match the end of the text."""
        self.terminals = vec[i64]([rule.terminal for rule in lexicon.rules])
        ignored_roles = [BLANK if entry.is_blank else COMMENT for entry in self.program.entries]
        self.roles = vec[i64](
            [ignored_roles[rank] if rule.ignored else SIGNIFICANT for rank, rule in enumerate(self.rules)]
        )
        self.quick_roles = vec[i64]([_quick_role(rule, self.roles[rank]) for rank, rule in enumerate(self.rules)])
        self._kept = len(self.rules) if lexicon.keeps_ignored_keywords else 0
        """Added to the rank of an ignored keyword that is given as a token."""
        if self._kept:
            self.terminals = extend(self.terminals, [rule.terminal for rule in self.rules])
            self.roles = extend(self.roles, [int(SIGNIFICANT)] * self._kept)
            self.quick_roles = extend(self.quick_roles, [int(SIGNIFICANT)] * self._kept)
        if any([rule.needs_line_start for rule in lexicon.rules]):
            self.program.look_behind = max(self.program.look_behind, 1)
        self.unsure: i64 = len(self.quick_roles)
        """The rank of what an outline cannot decide."""
        self._quick_starts = [entry.start for entry in self.program.entries]
        self._has_outlines = self.first_wins and not has_shapes
        if self._has_outlines:
            self._add_outlines()
        self.keywords_of = _keywords(lexicon, self.program)
        self.moves = vec[i64]()
        self.generation: i64 = 0
        """Goes up when all states are forgotten, to bound memory."""
        self._places: list[tuple[Places, Places]] = []
        self._states: dict[tuple[Places, Places], int] = {}
        self._class_moves: dict[tuple[int, bytes], int] = {}
        self._candidates: dict[int, Candidates] = {}
        self._all_candidates: list[Candidates] = []

    def _add_outlines(self) -> None:
        ranks = [rank for rank, entry in enumerate(self.program.entries) if entry.needs_backtracking]
        if ranks:
            outlines = Outlines(self.program, self.unsure)
            for rank in ranks:
                self._quick_starts[rank] = outlines.start_of(self._quick_starts[rank])
            self.quick_roles = extend(self.quick_roles, [int(ACTIVE)] + [int(LOOKED_AHEAD)] * len(self.rules))

    def candidates(self, acceptable: int) -> Candidates:
        """Lark's rule: a keyword that a name pattern also matches is found by way of that pattern."""
        found = self._candidates.get(acceptable)
        if found is not None:
            return found
        rules = self.rules
        ranks = [rank for rank, rule in enumerate(rules) if rule.ignored or acceptable >> rule.terminal & 1]
        pairs = [
            (rank, keyword)
            for rank in ranks
            for keyword in self.keywords_of[rank]
            if acceptable >> rules[keyword].terminal & 1 or rules[keyword].ignored
        ]
        carved = {word for rank, word in pairs if set(rules[word].pattern.flags) <= set(rules[rank].pattern.flags)}
        found = self._candidates[acceptable] = self.of_ranks([rank for rank in ranks if rank not in carved])
        found.keywords = sorted({keyword for _, keyword in pairs})
        found.keyword_places = self.close([self.program.entries[keyword].start for keyword in found.keywords], False)
        for rank, keyword in pairs:
            if not self.program.entries[rank].needs_backtracking and not rules[rank].ignored:
                found.found_by.setdefault(self.as_keyword(keyword), min(rank, keyword))
        return found

    def as_keyword(self, rank: int) -> int:
        """The rank to give for a keyword that was found by way of a token's pattern."""
        return rank + self._kept if self.rules[rank].ignored else rank

    def of_ranks(self, ranks: list[int]) -> Candidates:
        found, entries = Candidates(), self.program.entries
        self._all_candidates.append(found)
        found.backtracking = [rank for rank in ranks if entries[rank].needs_backtracking]
        ours = [rank for rank in ranks if not entries[rank].needs_backtracking]
        if self._threads is None:
            found.places = self.close([entries[rank].start for rank in ours], self.first_wins)
        else:
            found.places = self._threads.start(ours)
        found.quick_places = found.places
        if found.backtracking and self._has_outlines:
            found.quick_places = self.close([self._quick_starts[rank] for rank in ranks], True)
        found.lacks_outlines = bool(found.backtracking) and not self._has_outlines
        return found

    def backtracking_rules(self, candidates: Candidates, code: i64) -> list[int]:
        """Those that can start with a character."""
        ranks = candidates.backtracking_by_start.get(code)
        if ranks is None:
            ranks = candidates.backtracking_by_start[code] = self.program.starting_with(code, candidates.backtracking)
            if code < ASCII:
                candidates.may_backtrack[code] = len(ranks)
        return ranks

    def matching(self, state: i64) -> list[int]:
        """The ranks of the rules that match the text read so far, as far as a state keeps them."""
        instructions = [self.program.instructions[place & ADDRESS] for place in self._places[state // _ROW][0]]
        return sorted([each.argument for each in instructions if each.operation == MATCH])

    def matched_at_end(self, state: i64) -> i64:
        """The rank of the rule that matches the text read so far and then its end, or NO_RULE."""
        if self._threads is None:
            return NO_RULE
        return self._matched(self._threads.step_past_end(self._places[state // _ROW][0]), ())

    def start(self, candidates: Candidates) -> i64:
        if candidates.state == UNKNOWN:
            candidates.state = self._state(candidates.places, candidates.keyword_places)
            candidates.quick_state = self._state(candidates.quick_places, candidates.keyword_places)
        return candidates.state

    def move(self, state: i64, code: i64) -> i64:
        """The slow way to a move that is not in `moves`. It may replace `moves`, and renumber all states."""
        character_class = self.program.character_class(code)
        target: i64 = self._class_moves.get((state, character_class), UNKNOWN)
        if target == UNKNOWN:
            places, keyword_places = self._places[state // _ROW]
            if len(self._places) >= _MAX_STATES:
                self._forget()
                state = self._state(places, keyword_places)
            places = self.step(places, character_class, self.first_wins)
            target = self._state(places, self.step(keyword_places, character_class, False)) if places else DEAD
            self._class_moves[state, character_class] = target
        if code < ASCII:
            self.moves[state + code] = target
        return target

    def _forget(self) -> None:
        self.generation += 1
        self.moves = vec[i64]()
        self._places.clear()
        self._states.clear()
        self._class_moves.clear()
        for candidates in self._all_candidates:
            candidates.state = candidates.quick_state = UNKNOWN

    def _state(self, places: Places, keyword_places: Places) -> i64:
        key = (places, keyword_places)
        if key not in self._states:
            self._states[key] = len(self.moves)
            self._places.append(key)
            self.moves = extend(self.moves, [UNKNOWN] * ASCII + [self._matched(places, keyword_places)])
        return self._states[key]

    def _matched(self, places: Places, keyword_places: Places) -> int:
        instructions = self.program.instructions
        if not self.first_wins:
            reached = [instructions[place & ADDRESS] for place in places]
            matches = [each.argument for each in reached if each.operation == MATCH]
            return min(matches) if matches else NO_RULE
        if not places or instructions[places[-1]].operation != MATCH:
            return NO_RULE
        rank = instructions[places[-1]].argument
        if rank >= self.unsure:
            # The keywords have gone on to the character after the token.
            return self.unsure if rank > self.unsure and self.keywords_of[rank - self.unsure - 1] else rank
        if not self.rules[rank].ignored:
            for place in keyword_places:
                if instructions[place].operation == MATCH and instructions[place].argument in self.keywords_of[rank]:
                    return self.as_keyword(instructions[place].argument)
        return rank

    def step(self, places: Places, character_class: bytes, stops_at_match: bool) -> Places:
        if self._threads is not None:
            return self._threads.step(places, character_class) if places else ()
        moved: list[int] = []
        for place in places:
            instruction = self.program.instructions[place]
            if instruction.operation == CHARACTER and character_class[instruction.argument]:
                moved.append(instruction.next)
        return self.close(moved, stops_at_match)

    def close(self, starts: list[int], stops_at_match: bool) -> Places:
        """The places that wait for a character or have matched, in the order a backtracker would try them."""
        places: dict[int, None] = {}
        seen: set[tuple[int, int]] = set()
        pending = [(start, 0) for start in reversed(starts)]
        while pending:
            visit = pending.pop()
            if visit in seen:
                continue
            seen.add(visit)
            place, empty_rounds = visit
            instruction = self.program.instructions[place]
            operation = instruction.operation
            if operation in (CHARACTER, MATCH):
                places[place] = None
                if operation == MATCH and stops_at_match:
                    break
            elif operation == END_LOOP and empty_rounds:
                pending.append((instruction.other, empty_rounds - 1))
            else:
                if operation == SPLIT:
                    pending.append((instruction.other, empty_rounds))
                pending.append((instruction.next, empty_rounds + (operation == ENTER_LOOP)))
        return tuple(places) if stops_at_match else tuple(sorted(places))


def _quick_role(rule: TokenRule, role: i64) -> i64:
    if not rule.is_ordinary or (rule.changes_mode and rule.ignored):
        return ACTIVE
    return SWITCHING if rule.changes_mode else role


def _keywords(lexicon: Lexicon, program: Program) -> list[set[int]]:
    """For each regular expression, the literals of its priority that it matches whole."""
    keywords: list[set[int]] = [set() for _ in lexicon.rules]
    expressions = [rank for rank, rule in enumerate(lexicon.rules) if not rule.pattern.is_literal]
    by_start: dict[int, list[int]] = {}
    for keyword, literal in enumerate(lexicon.rules):
        if not literal.pattern.is_literal or not literal.pattern.text or lexicon.is_longest_match:
            continue
        code = ord(literal.pattern.text[0])
        if code not in by_start:
            by_start[code] = program.starting_with(code, expressions)
        matcher = Backtracker(program, Window(StringSource(literal.pattern.text)))
        for rank in by_start[code]:
            is_peer = lexicon.rules[rank].priority == literal.priority
            if is_peer and matcher.match(program.entries[rank], 0) == len(literal.pattern.text):
                keywords[rank].add(keyword)
    return keywords
