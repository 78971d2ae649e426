"""Syntax errors, read from a tree: one for each mistake, in the language's words, with its repair."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Final, final

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.scanner import BAD_INDENT, UNMATCHED
from grammar_engine.syntax.closers import Closers
from grammar_engine.syntax.errors.blocks import Blocks
from grammar_engine.syntax.errors.fixes import Fixes
from grammar_engine.syntax.errors.guesses import with_guess
from grammar_engine.syntax.errors.mistakes import Mistakes
from grammar_engine.syntax.errors.nesting import Nesting
from grammar_engine.syntax.errors.placement import Placement
from grammar_engine.syntax.errors.runs import MAX_DEPTH, Run, error_runs
from grammar_engine.syntax.errors.slips import Slips
from grammar_engine.syntax.errors.tokens import TokenMistakes
from grammar_engine.syntax.fragments import Fragments
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.problems import Fix, Note, SyntaxProblem
from grammar_engine.syntax.tree import NO_SYMBOL
from grammar_engine.syntax.words import describe, excerpt, expectation
from grammar_engine.tables.derivation import Shortest

_MAX_LINES: Final = 3
# Looking for a slip or an opener takes a while, so in a file full of errors the later ones go without.
_MAX_THOROUGH: Final = 25


def syntax_errors(
    parser: Parser, shortest: Shortest, closers: Closers, fragments: Fragments
) -> Iterator[SyntaxProblem | None]:
    """With None for each repair that is no error of its own, so that the caller can pause."""
    lister = _Lister(parser, shortest, closers, fragments)
    last: Run | None = None
    for run in error_runs(parser.tree):
        problem = lister.problem_at(run)
        yield None if problem is None else with_guess(parser, run, problem)
        if problem is not None and problem.hides_the_rest:
            return
        last = run
    if last is not None:
        yield lister.problem_after(last)


@final
class _Lister:
    """Takes the runs of one tree in order."""

    def __init__(self, parser: Parser, shortest: Shortest, closers: Closers, fragments: Fragments) -> None:
        grammar = shortest.items.grammar
        self._parser = parser
        self._text = parser.text
        self._grammar = grammar
        self._blocks = Blocks(parser, grammar, closers)
        self._mistakes = Mistakes(fragments, Nesting(parser, closers), closers)
        self._tokens = TokenMistakes(parser, grammar)
        self._placement = Placement(parser, grammar, closers)
        self._fixes = Fixes(parser, shortest, self._blocks, closers)
        self._slips = Slips(parser, grammar, self._fixes)
        self._expectations: dict[tuple[int, int], str] = {}
        self._count = 0
        self._explained_end = 0
        """Repairs before this offset lie inside an error that has been given."""
        self._has_told_of_blanks = False

    def problem_at(self, run: Run) -> SyntaxProblem | None:
        if run.token_start < self._explained_end:
            self._mistakes.count(run, run.end)
            return None
        if blank := self._tokens.unskipped_blank(run):
            self._mistakes.count(run, run.end)
            was_told, self._has_told_of_blanks = self._has_told_of_blanks, True
            return None if was_told else blank
        if comment := self._tokens.foreign_comment(run):
            return self._whole(run, replace(comment, sure_fixes=len(comment.fixes)))
        mistake = self._mistakes.judge(run)
        if mistake is None or mistake.passed is not None:
            return None if mistake is None else self._out_of_place(mistake.passed)
        self._count += 1
        if run.symbol == BAD_INDENT:
            return SyntaxProblem(run.start, run.end, "this line is not indented like any of the blocks around it")
        if self._count > _MAX_THOROUGH:
            return self._as_repaired(run, False)
        cause = self._cause(run, mistake.since) if run.depth < MAX_DEPTH else None
        return self._whole(run, replace(cause, sure_fixes=len(cause.fixes))) if cause else self._as_repaired(run, True)

    def problem_after(self, last: Run) -> SyntaxProblem | None:
        return self._out_of_place(self._mistakes.hidden_by(last))

    def _cause(self, run: Run, since: int) -> SyntaxProblem | None:
        """One that the repair does not show."""
        return self._tokens.unclosed(run, since) or self._tokens.unpaired_quotes(run) or self._slips.at(run, since)

    def _whole(self, run: Run, problem: SyntaxProblem) -> SyntaxProblem:
        """For one that may cover several tokens, each with a repair."""
        self._explained_end = problem.end
        self._mistakes.count(run, problem.end)
        return problem

    def _out_of_place(self, token: tuple[int, int] | None) -> SyntaxProblem | None:
        return token and SyntaxProblem(*token, f"{excerpt(self._text, *token)} cannot stand here")

    def _as_repaired(self, run: Run, is_thorough: bool) -> SyntaxProblem:
        text, start, end = self._text, run.token_start, run.token_end
        is_incomplete = run.symbol == END or start == text.length
        ending = self._placement.ending(run)
        fixes = self._fixes.of(run, ending, is_thorough)
        related: tuple[Note, ...] = ()
        sure_fixes = int(run.symbol == UNMATCHED and len(fixes) > 1)
        has_opener = is_thorough and bool(run.missing) and not run.restarts
        opener = self._blocks.opener(run.missing[0].symbol, run.missing[0].ancestors) if has_opener else None
        if opener and self._blocks.is_stray(opener[0], run):
            found = excerpt(text, start, end)
            message = f"expected {self._expected(run)}, found {found}"
            return SyntaxProblem(start, end, message, (), (Fix(f"Delete {found}", start, end, ""), *fixes))
        if opener and not self._blocks.goes_on_inside(opener[0], run.token_start, run.symbol):
            closer = describe(self._grammar, run.missing[0].symbol)
            message = f"missing {closer} to close {excerpt(text, *opener)} on line {text.line_of(opener[0]) + 1}"
            related = (Note(*opener, f"this needs {closer}"),)
            placed = () if run.is_skipped else self._fixes.closer_by_indentation(run, opener[0])
            fixes, sure_fixes = placed + fixes, sure_fixes + len(placed)
        else:
            message = f"expected {self._expected(run)}"
        if is_incomplete:
            message = f"incomplete: {message}"
        elif run.is_skipped or not related:
            found = excerpt(text, start, end) if start < end else self._without_text(run.symbol)
            message += f", found {found}{self._tokens.flaw(run)}"
        goes_back = not run.is_skipped and ending > 0 and (is_incomplete or self._placement.is_across_lines(run))
        start, end = (run.start, run.start) if goes_back else self._extent(run)
        return SyntaxProblem(start, end, message, related, fixes, is_incomplete, sure_fixes=sure_fixes)

    def _without_text(self, symbol: int) -> str:
        layout = self._parser.dfa.lexicon.layout
        if layout is not None and symbol in (layout.indent, layout.dedent):
            return "a line that is indented " + ("deeper" if symbol == layout.indent else "less")
        return describe(self._grammar, symbol)

    def _expected(self, run: Run) -> str:
        is_one_symbol = run.leaves == len(run.missing) == 1 and not run.restarts
        likeliest = run.missing[0].symbol if is_one_symbol else NO_SYMBOL
        context = int(self._parser.readings_at(run.start, run.context)) if run.depth < MAX_DEPTH else run.context
        key = (context, NO_SYMBOL if is_one_symbol and self._grammar.is_helper(likeliest) else likeliest)
        if key not in self._expectations:
            self._expectations[key] = expectation(self._grammar, self._parser.contexts, key[0], key[1])
        return self._expectations[key]

    def _extent(self, run: Run) -> tuple[int, int]:
        text, start = self._text, run.token_start
        if text.slice(start, start + 1) in ("\r", "\n"):
            return start, start
        return start, min(max(run.token_end, run.end), int(text.line_end(text.line_of(start) + _MAX_LINES - 1)))
