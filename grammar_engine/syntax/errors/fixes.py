"""Quick fixes: the parser's own repair, and before it those that keep more of what the writer typed."""

import difflib
from typing import Final, final

from grammar_engine.grammar.flat import END
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.scanner import UNMATCHED, Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.closers import Closers
from grammar_engine.syntax.errors.blocks import Blocks, indentation
from grammar_engine.syntax.errors.runs import MAX_DEPTH, Run, tokens_up_to
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.problems import Fix
from grammar_engine.syntax.recovery.search import CONVINCING_TOKENS, RANKING_TOKENS
from grammar_engine.syntax.words import describe, gap_between, joined, visible_end, written
from grammar_engine.tables.derivation import Shortest

_LONGEST_SIGN: Final = 4
_LONGEST_STRING: Final = 1000
_QUOTES: Final = "\"'"


@final
class Fixes:
    def __init__(self, parser: Parser, shortest: Shortest, blocks: Blocks, closers: Closers) -> None:
        self._parser = parser
        self._dfa: Dfa = parser.dfa
        self._text = parser.text
        self._shortest = shortest
        self._grammar = shortest.items.grammar
        self._skips_nothing = self._grammar.skips_nothing
        self._blocks = blocks
        self._closers = closers

    def of(self, run: Run, ending: int, is_thorough: bool) -> tuple[Fix, ...]:
        """The first so many of the missing symbols go after the token before the run; the others, before the next."""
        first_token = run.token_start
        is_short = run.start < run.end <= first_token + _LONGEST_STRING
        gentler = (
            self._quotes(run, first_token) + self._similar_signs(run, first_token) if is_thorough and is_short else []
        )
        gentler += self._without_separator(run) if is_thorough else []
        fixes = [*gentler, *self._repair(run, ending)]
        return tuple(
            [fix for index, fix in enumerate(fixes) if fix.title not in [each.title for each in fixes[:index]]]
        )

    def closer_by_indentation(self, run: Run, opener: int) -> tuple[Fix, ...]:
        """On a line of its own, where the block seems to end."""
        text, closer = self._text, run.missing[0].symbol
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
        old = self._text.slice(start, self._visible_end(run.token_end))
        if run.symbol != UNMATCHED or not old:
            return []
        if old in ('"', "'"):  # A scanner may give up at the quote, and read on.
            old = self._text.slice(start, min(self._text.line_end(self._text.line_of(start)), start + _LONGEST_STRING))
            if old[0] in old[1:]:
                return []
        if old[0] in _QUOTES and (len(old) == 1 or old[-1] != old[0]):
            end = start + len(old.rstrip(")]},; \t") or old)
            return [Fix("Close the quote", end, end, old[0])]
        for new in [*[quote + old.strip(_QUOTES) + quote for quote in _QUOTES], old.replace("\\", "\\\\")]:
            scanner = Scanner(self._dfa, StringSource(new))
            scanner.scan(0)
            if scanner.end == len(new) and self._fits(run, scanner.terminal, start + len(old)):
                return [Fix(f"Change to {quoted(new)}", start, start + len(old), new)]
        return []

    def _similar_signs(self, run: Run, start: int) -> list[Fix]:
        """Such as `==` for `=`."""
        end = self._visible_end(run.end)
        old = self._text.slice(start, end).replace(" ", "")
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
        return [Fix(f"Replace {quoted(old)} with {quoted(sign)}", start, end, sign) for sign in fitting]

    def _fits(self, run: Run, terminal: int, end: int) -> bool:
        parser = self._parser
        context = parser.contexts.advance(run.context, terminal)
        mode = parser.mode_after(parser.path_before(run.start))
        if context < 0:
            return False
        count, last = parser.recovery.trial(context, end, mode, CONVINCING_TOKENS)
        return count > 1 or last == UNMATCHED

    def _without_separator(self, run: Run) -> list[Fix]:
        """Such as a comma before `}`, or Pascal's `;` before `else`."""
        parser, tree = self._parser, self._parser.tree
        if not (self._closers.is_closer(run.symbol) or self._closers.is_inner(run.symbol)) or run.depth > MAX_DEPTH:
            return []
        token, position = tokens_up_to(tree, run, 1)[0]
        if token == run.token or not parser.contexts.is_separator(tree.symbol(token)):
            return []
        path = parser.path_before(position)
        count, _ = parser.recovery.trial(parser.context_after(path), run.start, parser.mode_after(path), RANKING_TOKENS)
        if count < RANKING_TOKENS:
            return []
        title = f"Delete the {describe(self._grammar, tree.symbol(token))} before it"
        return [Fix(title, position + tree.padding(token), self._visible_end(run.start), "")]

    def insertion(self, symbols: list[int], place: int) -> tuple[str, Fix]:
        """Also gives their names."""
        place = self._visible_end(place)
        parts = [part for symbol in symbols for part in self._sketch(symbol)]
        names = listed([describe(self._grammar, part) for part in parts], "and")
        return names, Fix(f"Insert {names}", place, place, self._padded(parts, place, place))

    def _sketch(self, symbol: int) -> list[int]:
        """A rule called `start` is given by what it holds."""
        grammar = self._grammar
        if grammar.is_terminal(symbol) or grammar.name(symbol) != "start":
            return self._shortest.sketch(symbol)
        bodies = [grammar.productions[number].rhs for number in grammar.alternatives[symbol]]
        return [part for each in min(bodies, key=self._shortest.total) for part in self._shortest.sketch(each)]

    def _repair(self, run: Run, ending: int) -> list[Fix]:
        grammar, layout = self._grammar, self._dfa.lexicon.layout
        sketches = [[part for part in self._sketch(each.symbol) if part != END] for each in run.missing]
        symbols = [part for sketch in sketches for part in sketch]
        # Which lines to indent is for the writer to say.
        moves_lines = layout is not None and bool({layout.newline, layout.indent, layout.dedent}.intersection(symbols))
        if not run.is_listed or run.restarts or moves_lines:
            return []
        names = listed([describe(grammar, symbol) for symbol in symbols], "and")
        start = run.token_start
        if run.start < run.end:
            end = self._visible_end(run.end)
            old = quoted(self._text.slice(start, min(end, start + _LONGEST_STRING)))
            title = f"Replace {old} with {names}" if symbols else f"Delete {old}"
            return [Fix(title, start, end, self._padded(symbols, start, end))]
        count = sum([len(sketch) for sketch in sketches[:ending]])
        previous_end = self._visible_end(run.start)
        low, high = previous_end if count else start, start if count < len(symbols) else previous_end
        before = self._padded(symbols[:count], low, low) if count else ""
        after = self._padded(symbols[count:], high, high) if count < len(symbols) else ""
        return [Fix(f"Insert {names}", low, high, before + self._text.slice(low, high) + after)] if symbols else []

    def _visible_end(self, end: int) -> int:
        return visible_end(self._parser.tree, self._text, end)

    def _padded(self, symbols: list[int], start: int, end: int) -> str:
        """Their text, with the spaces that it needs in place of a stretch."""
        if self._skips_nothing:
            return "".join([written(self._grammar, symbol) for symbol in symbols])
        new = joined([written(self._grammar, symbol) for symbol in symbols])
        before, after = self._text.slice(max(0, start - 1), start), self._text.slice(end, end + 2)
        return gap_between(before, new) + new + gap_between(new or before, after)
