"""Runs one pattern of a user's on a string. Python's own matcher could backtrack on it without end."""

from typing import final

from grammar_engine.grammar.patterns import Pattern, PatternError
from grammar_engine.lexer.backtracking import FAILED, Backtracker
from grammar_engine.lexer.program import Program
from grammar_engine.lexer.source import StringSource, Window


@final
class StringMatcher:
    """A pattern that is too large, or runs out of steps, does not match."""

    def __init__(self, regex: str) -> None:
        self._program = Program()
        try:
            self._program.add(Pattern(regex, False))
        except PatternError:
            self._program = Program()

    def end_of_match(self, text: str) -> int | None:
        """From the start of the text."""
        if not self._program.entries:
            return None
        end = int(Backtracker(self._program, Window(StringSource(text))).match(self._program.entries[0], 0))
        return None if end == FAILED else end
