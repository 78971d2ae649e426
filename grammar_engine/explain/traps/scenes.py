"""Whole texts in which Lark's lexer reads all as it was meant, but for one place."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from grammar_engine.explain.traps.stacks import Stack, Stacks
from grammar_engine.explain.traps.tokens import TokenTrials
from grammar_engine.grammar.flat import END
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.tables.lr.table import LRTable
from grammar_engine.tables.scanning import scanning_states

_MAX_STATES_TRIED = 6
_MAX_STACKS_TRIED = 3

Piece = tuple[int, str]
"""A terminal, and its text."""


class Scene(NamedTuple):
    """A valid text, with the tokens before and after the place."""

    text: str
    ahead: list[int]
    behind: list[int]


class Scenes:
    """Finds them for one table."""

    def __init__(self, tokens: TokenTrials, table: LRTable) -> None:
        self.tokens = tokens
        self.table = table
        self.states: dict[int, list[int]] = {}
        """Those in which a token is read, by the set of terminals that they accept."""
        for state in scanning_states(table):
            self.states.setdefault(table.rows[state].acceptable(), []).append(state)
        skips_spaces = any(tokens.is_ignored(each) and tokens.end_of_match(each, " ") > 0 for each in tokens.ranks)
        self.gap = " " if skips_spaces else ""

    @cached_property
    def stacks(self) -> Stacks:
        return Stacks(self.table)

    def around(self, pieces: Sequence[Piece], contexts: list[int], but_not: int | None = None) -> Iterator[Scene]:
        """The pieces stand with nothing between them, in one of the contexts, where another terminal cannot come."""
        stacks, terminals = self.stacks, [terminal for terminal, _ in pieces]
        if stacks.steps_left < 0:
            return
        states = sorted((state for each in contexts for state in self.states[each]), key=stacks.distance.__getitem__)
        if but_not is not None:
            states = [state for state in states if not self.table.rows[state].shifts >> but_not & 1]
        for state in states[:_MAX_STATES_TRIED]:
            for stack in islice(stacks.taking(state, terminals, but_not), _MAX_STACKS_TRIED):
                sides = stacks.sentence(stack, terminals)
                if sides is None or not (before := stacks.fed((0,), sides[0])) or before[-1] != state:
                    continue
                if (layout := self.tokens.lexicon.layout) and layout.newline in [*sides[0], *terminals]:
                    continue  # Indentation would decide what Lark makes of it.
                if but_not is not None and stacks.fed(before, [but_not]):
                    continue
                if text := self._written(sides[0], pieces, sides[1]):
                    yield Scene(text, *sides)

    def is_accepted(self, text: str) -> bool:
        """By Lark's LALR, apart from indentation."""
        stack: Stack | None = (0,)
        terminal, offset = -1, 0
        while stack and terminal != END:
            terminal, offset = self._read(text, offset, stack)
            stack = self.stacks.fed(stack, [terminal]) if terminal >= 0 else None
        return bool(stack)

    def _written(self, ahead: list[int], pieces: Sequence[Piece], behind: list[int]) -> str | None:
        stack: Stack = (0,)
        text = ""
        checks: list[tuple[int, Stack, tuple[int, int]]] = []
        for index, terminal in enumerate([*ahead, *(each for each, _ in pieces), *behind], -len(ahead)):
            is_piece = 0 <= index < len(pieces)
            word = pieces[index][1] if is_piece else self._word(terminal, stack)
            if word is None:
                return None
            start, is_joined = len(text), (is_piece and index > 0) or not text or text[-1].isspace()
            text += word if is_joined else self.gap + word
            checks += [] if is_piece else [(start, stack, (terminal, len(text)))]
            stack = self.stacks.fed(stack, [terminal]) or stack
        return text if all(self._read(text, start, stack) == meant for start, stack, meant in checks) else None

    def _word(self, terminal: int, stack: Stack) -> str | None:
        texts = self.tokens.texts.get(terminal, [])
        return next((text for text in texts if self._read(text, 0, stack) == (terminal, len(text))), None)

    def _read(self, text: str, offset: int, stack: Stack) -> tuple[int, int]:
        dfa, context = self.tokens.dfa, self.tokens.sought(self.table.rows[stack[-1]].acceptable())
        scanner = Scanner(dfa, StringSource(text))
        scanner.scan_with(offset, dfa.candidates(context))
        return int(scanner.terminal), int(scanner.end)
