"""Makes a choice as ANTLR does: the first production with which the text can be finished.

It reads ahead, builds no nodes, and says how far it looked into the text and down the stack.
"""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.adaptive.automaton import CHOSEN, DEAD, Automaton, Readings, survivors
from grammar_engine.syntax.adaptive.contexts import AdaptiveContexts
from grammar_engine.syntax.adaptive.stack_sets import NO_STACKS
from grammar_engine.syntax.contexts import ENTRY, REJECTED
from grammar_engine.syntax.ll.program import LLProgram
from grammar_engine.syntax.ll.stack import LLStack
from grammar_engine.syntax.recovery.probe import ReadingProbe
from grammar_engine.syntax.recovery.search import NO_REPAIR, RANKING_TOKENS, SKIP, SUPPLY, Attempt, RepairSearch

MAX_LOOK: Final = 20_000
MAX_PEEK: Final = 500
"""Tokens, and symbols of the stack, for one choice. Past either, the preferred reading is kept."""
MAX_ENDS: Final = 8
"""A rule may match the end of the text, even in a loop."""
NOTHING_BELOW: Final = 1 << 40


@final
class Oracle:
    """After a choice, the attributes say what it depended on."""

    def __init__(
        self, program: LLProgram, automaton: Automaton, stack: LLStack, contexts: AdaptiveContexts, probe: ReadingProbe
    ) -> None:
        self._program = program
        self._automaton = automaton
        self._stack = stack
        self._contexts = contexts
        self._probe = probe
        self._search = RepairSearch(contexts, probe)
        self.max_look: i64 = MAX_LOOK
        self.tokens: i64 = 0
        self.floor: i64 = NOTHING_BELOW
        """The lowest entry of the stack that it read."""
        self.gave_up = False

    def choose(self, symbol: i64, terminal: i64, position: i64, mode: i64) -> i64:
        """For the symbol on top of the stack, given the next token, and the place and mode after that token."""
        automaton, probe, cells = self._automaton, self._probe, self._stack.entries.cells
        automaton.trim()
        depth = top = self._stack.entries.size - 1
        answer = automaton.start(symbol, terminal)
        tokens: i64 = 1
        symbols: i64 = 0
        limit = self.max_look
        while answer >= 0:
            if answer & 1 and symbols < MAX_PEEK:
                symbols += 1
                label: i64 = END
                while depth:
                    depth -= 1
                    if cells[depth] & ENTRY < self._program.close_base:
                        label = cells[depth] & ENTRY
                        break
            elif not answer & 1 and tokens < limit:
                probe.read_anywhere(position, mode)
                label, position, mode = probe.terminal, probe.end, probe.mode_if_taken
                tokens += 1
                if label == END:
                    limit = min(limit, tokens + MAX_ENDS)
            else:
                break
            answer = automaton.move(answer, label)
        self.tokens, self.floor = tokens, depth
        if depth >= top:
            self.floor = NOTHING_BELOW
        self.gave_up = answer >= 0 and (limit == self.max_look or symbols == MAX_PEEK)
        if answer == DEAD:
            return DEAD
        return automaton.preferred(answer) if answer >= 0 else CHOSEN - answer

    def take_floor(self) -> i64:
        """That of the latest choice, once."""
        floor, self.floor = self.floor, NOTHING_BELOW
        return floor

    def choose_near_error(self, symbol: i64, terminal: i64, inserted: list[int], position: i64, mode: i64) -> i64:
        """The same for some inserted tokens and then the text. If all readings fail, the easiest to mend."""
        self._contexts.trim()
        sets, probe = self._contexts.sets, self._probe
        below = self._contexts.stacks_of(self._stack.context(self._stack.entries.size - 1))
        readings = tuple(
            [(each, int(sets.push_rest(below, each, 0))) for each in self._program.candidates(symbol, terminal)]
        )
        self.floor, self.gave_up = NOTHING_BELOW, False
        for each in inserted:
            readings = survivors(sets, readings, each) or readings[:1]
        self.tokens = 0
        limit = self.max_look
        while len(readings) > 1 and self.tokens < limit:
            probe.read_anywhere(position, mode)
            alive = survivors(sets, readings, probe.terminal) if probe.terminal >= END else ()
            if not alive:
                return self._easiest_to_mend(readings, position, mode)
            readings, position, mode = alive, probe.end, probe.mode_if_taken
            self.tokens += 1
            if probe.terminal == END:
                limit = min(limit, self.tokens + MAX_ENDS)
        return readings[0][0]

    def _easiest_to_mend(self, readings: Readings, position: i64, mode: i64) -> i64:
        """One search finds the cheapest repair for them all; the first reading that gets farthest with it wins."""
        contexts, terminal = self._contexts, self._probe.terminal
        repair: i64 = SUPPLY if terminal == END else SKIP
        if terminal > END:
            everything: i64 = NO_STACKS
            for _, stacks in readings:
                everything = contexts.sets.union(everything, stacks)
            cheapest = self._search.cheapest(Attempt(NO_REPAIR, contexts.context_of(everything), position, mode, False))
            repair = SUPPLY if cheapest is None else cheapest.first
        ranks = [
            (
                -self._tokens_after(repair, Attempt(NO_REPAIR, contexts.context_of(stacks), position, mode, False)),
                contexts.cost(stacks),
                place,
            )
            for place, (_, stacks) in enumerate(readings)
        ]
        return readings[min(ranks)[2]][0]

    def _tokens_after(self, repair: i64, start: Attempt) -> int:
        search = self._search
        attempt: Attempt | None
        if repair == SKIP:
            attempt = search.skipping(start)
        elif repair == SUPPLY:
            attempt = search.supplying(start)
        else:
            after = self._contexts.advance(start.context, repair)
            attempt = None if after == REJECTED else search.with_missing(start, repair, after)
        return -1 if attempt is None else search.trial(attempt.context, attempt.position, attempt.mode, RANKING_TOKENS)
