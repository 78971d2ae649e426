"""Where what is missing belongs: at the end of the line before, or before the token that the parser stopped at."""

from typing import final

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.syntax.closers import Closers
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.errors.runs import Missing, Run
from grammar_engine.syntax.parser import Parser


@final
class Placement:
    def __init__(self, parser: Parser, grammar: FlatGrammar, closers: Closers) -> None:
        self._contexts = parser.contexts
        self._text = parser.text
        self._grammar = grammar
        self._closers = closers

    def is_across_lines(self, run: Run) -> bool:
        return run.start > 0 and self._text.line_of(run.start) < self._text.line_of(run.token_start)

    def ending(self, run: Run) -> int:
        """How many of a run's missing symbols end what came before it. The others start what comes after."""
        if run.symbol == END or not self.is_across_lines(run):
            return len(run.missing)
        if run.restarts:
            return 0
        contexts, context = self._contexts, run.context
        for count, missing in enumerate(run.missing):
            is_required = context != REJECTED and contexts.supplied_symbols(context)[-1:] == [missing.symbol]
            if not self._ends_something(missing, is_required, run.symbol):
                return count
            context = int(contexts.supply(context)) if is_required else REJECTED
        return len(run.missing)

    def _ends_something(self, missing: Missing, is_required: bool, following: int) -> bool:
        contexts = self._contexts
        if contexts.is_separator(missing.symbol):
            return True
        if missing.is_leading or not (is_required or missing.is_last):
            return False
        if self._grammar.literal(missing.symbol) is not None:
            return True
        # A line that starts with a comma or an operator has lost the value before that.
        sign = self._grammar.literal(following) or "a"
        return sign[0].isalpha() or self._closers.is_closer(following) or not contexts.starts_nothing(following)
