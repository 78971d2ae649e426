"""Quick fixes: the parser's own repair, and before it those that keep more of what the writer typed."""

import difflib
from typing import Final, final

from grammar_engine.grammar.flat import END
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.scanner import UNMATCHED, Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.blocks import Blocks, indentation
from grammar_engine.syntax.error_runs import Run
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.problems import Fix
from grammar_engine.syntax.recovery import CONVINCING_TOKENS
from grammar_engine.syntax.words import describe, gap_between, joined, written
from grammar_engine.tables.derivation import Shortest

_LONGEST_SIGN: Final = 4
_LONGEST_STRING: Final = 1000
_QUOTES: Final = "\"'"


@final
class Fixes:
    def __init__(self, parser: Parser, shortest: Shortest, blocks: Blocks) -> None:
        self._parser = parser
        self._dfa: Dfa = parser.dfa
        self._text = parser.text
        self._shortest = shortest
        self._grammar = shortest.items.grammar
        self._blocks = blocks

    def of(self, run: Run, first_token: int, is_thorough: bool) -> tuple[Fix, ...]:
        is_short = run.start < run.end <= first_token + _LONGEST_STRING
        gentler = (
            self._quotes(run, first_token) + self._similar_signs(run, first_token) if is_thorough and is_short else []
        )
        fixes = [*gentler, *self._repair(run, first_token)]
        return tuple(
            [fix for index, fix in enumerate(fixes) if fix.title not in [each.title for each in fixes[:index]]]
        )

    def closer_by_indentation(self, run: Run, opener: int) -> tuple[Fix, ...]:
        """On a line of its own, where the block seems to end."""
        text, closer = self._text, run.missing[0][0]
        place = self._blocks.place_for(closer, opener, run.start)
        line = text.line_of(place)
        if run.leaves > 1 or line == text.line_of(opener) or written(self._grammar, closer) in (")", "]"):
            return ()
        rest = Scanner(self._dfa, StringSource(text.slice(place, text.line_end(line))))
        rest.scan(0)
        place = int(text.line_end(line)) if rest.terminal == END else place  # After a comment that ends the line.
        line_break = text.slice(text.line_end(line - 1), text.line_start(line))
        title = f"Insert {describe(self._grammar, closer)} after line {line + 1}"
        return (Fix(title, place, place, line_break + indentation(text, opener) + written(self._grammar, closer)),)

    def _quotes(self, run: Run, start: int) -> list[Fix]:
        """A string that lacks its closing quote, has the wrong ones, or has none."""
        tree = self._parser.tree
        old = self._text.slice(start, run.start + tree.width(run.token))
        if tree.symbol(run.token) != UNMATCHED:
            return []
        if old[0] in _QUOTES and (len(old) == 1 or old[-1] != old[0]):
            end = start + len(old.rstrip(")]},; \t") or old)
            return [Fix("Close the quote", end, end, old[0])]
        for quote in _QUOTES:
            new = quote + old.strip(_QUOTES) + quote
            scanner = Scanner(self._dfa, StringSource(new))
            scanner.scan(0)
            if scanner.end == len(new) and self._fits(run, scanner.terminal, start + len(old)):
                return [Fix(f"Change to {quoted(new)}", start, start + len(old), new)]
        return []

    def _similar_signs(self, run: Run, start: int) -> list[Fix]:
        """Such as `==` for `=`."""
        old = self._text.slice(start, run.end).replace(" ", "")
        if len(old) > _LONGEST_SIGN or any([char.isalnum() for char in old]):
            return []
        signs = {
            self._grammar.literal(each) or "": each
            for each in members_of(self._parser.contexts.acceptable(run.context))
        }
        similar = sorted(
            difflib.get_close_matches(old, signs, len(signs) + 1, 0.5), key=lambda sign: set(sign) != set(old)
        )
        fitting = [sign for sign in similar if self._fits(run, signs[sign], run.end)]
        return [Fix(f"Replace {quoted(old)} with {quoted(sign)}", start, run.end, sign) for sign in fitting]

    def _fits(self, run: Run, terminal: int, end: int) -> bool:
        parser = self._parser
        context = parser.contexts.advance(run.context, terminal)
        mode = parser.mode_after(parser.path_before(run.start))
        return context >= 0 and parser.recovery.trial(context, end, mode, CONVINCING_TOKENS)[0] > 1

    def _sketch(self, symbol: int) -> list[int]:
        """A rule called `start` is given by what it holds."""
        grammar = self._grammar
        if grammar.is_terminal(symbol) or grammar.name(symbol) != "start":
            return self._shortest.sketch(symbol)
        bodies = [grammar.productions[number].rhs for number in grammar.alternatives[symbol]]
        return [part for each in min(bodies, key=self._shortest.total) for part in self._shortest.sketch(each)]

    def _repair(self, run: Run, first_token: int) -> list[Fix]:
        grammar, text, layout = self._grammar, self._text, self._dfa.lexicon.layout
        symbols = [part for symbol, _ in run.missing for part in self._sketch(symbol) if part != END]
        # Which lines to indent is for the writer to say.
        if not run.is_listed or (layout and {layout.newline, layout.indent, layout.dedent}.intersection(symbols)):
            return []
        new = joined([written(grammar, symbol) for symbol in symbols])
        names = listed([describe(grammar, symbol) for symbol in symbols], "and")
        start = first_token if run.start < run.end else run.start
        before, after = text.slice(max(0, start - 1), start), text.slice(run.end, run.end + 1)
        padded = gap_between(before, new) + new + gap_between(new or before, after)
        if start == run.end:
            return [Fix(f"Insert {names}", start, start, padded)] if new else []
        old = quoted(text.slice(start, min(run.end, start + _LONGEST_STRING)))
        return [Fix(f"Replace {old} with {names}" if new else f"Delete {old}", start, run.end, padded)]
