"""Syntax errors, read from a tree: one for each mistake, in the language's words, with its repair."""

from collections.abc import Iterator
from typing import Final, final

from grammar_engine.grammar.flat import END
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.wording import closest, quoted
from grammar_engine.lexer.scanner import ABANDONED, BAD_INDENT, UNMATCHED
from grammar_engine.syntax.blocks import Blocks
from grammar_engine.syntax.cursor import path_to_token
from grammar_engine.syntax.error_runs import Run
from grammar_engine.syntax.fixes import Fixes
from grammar_engine.syntax.fragments import Fragments
from grammar_engine.syntax.mistakes import mistakes
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.problems import Fix, Note, SyntaxProblem
from grammar_engine.syntax.recovery import CONVINCING_TOKENS
from grammar_engine.syntax.tree import NO_SYMBOL, SKIPPED
from grammar_engine.syntax.words import describe, expectation
from grammar_engine.tables.derivation import Shortest

_LONGEST_EXCERPT: Final = 100
_MAX_LINES: Final = 3
_TOKENS_LOOKED_BACK: Final = 2
# Looking for a misspelling or an opener takes a while, so in a file full of errors the later ones go without.
_MAX_THOROUGH: Final = 25


def syntax_errors(parser: Parser, shortest: Shortest, fragments: Fragments) -> Iterator[SyntaxProblem]:
    blocks = Blocks(parser, shortest.items.grammar)
    explainer, count = _Explainer(parser, shortest, blocks), 0
    has_told_of_returns = False
    for mistake in mistakes(parser.tree, fragments, blocks):
        if mistake.passed is None and (stray := explainer.stray_return(mistake.run)):
            if not has_told_of_returns:
                yield stray
            has_told_of_returns = True
            continue
        if mistake.passed is not None:
            start, end = mistake.passed
            yield SyntaxProblem(start, end, f"{explainer.excerpt(start, end)} cannot stand here")
            continue
        count += 1
        if count <= _MAX_THOROUGH and (unclosed := explainer.unclosed_token(mistake.run, mistake.since)):
            yield unclosed
            return
        yield explainer.explain(mistake.run, count <= _MAX_THOROUGH)


@final
class _Explainer:
    def __init__(self, parser: Parser, shortest: Shortest, blocks: Blocks) -> None:
        self._parser = parser
        self._tree = parser.tree
        self._text = parser.text
        self._grammar = shortest.items.grammar
        self._blocks = blocks
        self._fixes = Fixes(parser, shortest, blocks)
        self._expectations: dict[tuple[int, int], str] = {}

    def excerpt(self, start: int, end: int) -> str:
        spelling = self._text.slice(start, min(end, start + _LONGEST_EXCERPT))
        if spelling[:1] not in ("", "\r", "\n"):
            return quoted(spelling.splitlines()[0] or spelling)
        return "the CR of a CRLF" if self._is_return_of_pair(start, end) else "the end of the line"

    def _is_return_of_pair(self, start: int, end: int) -> bool:
        return end == start + 1 and self._text.slice(start, end + 1) == "\r\n"

    def stray_return(self, run: Run) -> SyntaxProblem | None:
        """If a run starts with the CR of a CRLF that no token takes. One message then stands for all lines."""
        start, end = run.start + int(self._tree.padding(run.token)), run.start + int(self._tree.width(run.token))
        if self._tree.symbol(run.token) != UNMATCHED or not self._is_return_of_pair(start, end):
            return None
        advice = "save the file with LF, or let the grammar accept `\\r\\n`"
        return SyntaxProblem(start, start, f"lines end in CRLF, but the grammar has no place for the CR; {advice}")

    def unclosed_token(self, run: Run, since: int) -> SyntaxProblem | None:
        """A long comment or string whose end the scanner looked for in vain. All text after it would be inside it."""
        tree, text, scanner = self._tree, self._text, self._parser.scanner
        for position, token in self._tokens_around(run):
            start, end = position + int(tree.padding(token)), position + int(tree.width(token))
            first = text.slice(start, start + 1)
            is_plain_quote = (
                first in "\"'" and tree.symbol(token) == UNMATCHED and end <= text.line_end(text.line_of(start))
            )
            if start < since or end + tree.reach(token) <= text.length or first.isalnum() or is_plain_quote:
                continue
            scanner.scan(start)
            is_unfinished = scanner.terminal == UNMATCHED or scanner.end < text.length
            if scanner.start == start < text.length - 2 and scanner.seen_end > text.length and is_unfinished:
                end = min(int(text.line_end(text.line_of(start))), start + _LONGEST_EXCERPT)
                message = f"{self.excerpt(start, end)} starts a comment or string that never ends"
                return SyntaxProblem(start, end, message, hides_the_rest=True)
        return None

    def explain(self, run: Run, is_thorough: bool) -> SyntaxProblem:
        tree, text = self._tree, self._text
        symbol = int(tree.symbol(run.token))
        start, end = run.start + int(tree.padding(run.token)), run.start + int(tree.width(run.token))
        if symbol == BAD_INDENT:
            return SyntaxProblem(run.start, run.end, "this line is not indented like any of the blocks around it")
        if is_thorough and (misspelling := self._misspelling(run)):
            return misspelling
        is_skipped, is_incomplete = tree.kind(run.token) == SKIPPED, symbol == END or start == text.length
        found = self.excerpt(start, end) if start < end else describe(self._grammar, symbol)
        fixes = self._fixes.of(run, start, is_thorough)
        related: tuple[Note, ...] = ()
        if is_thorough and run.missing and (opener := self._blocks.opener(*run.missing[0])):
            closer = describe(self._grammar, run.missing[0][0])
            message = f"missing {closer} to close {self.excerpt(*opener)} on line {text.line_of(opener[0]) + 1}"
            related = (Note(*opener, f"this needs {closer}"),)
            fixes = fixes if is_skipped else self._fixes.closer_by_indentation(run, opener[0]) + fixes
        else:
            message = f"expected {self._expected(run)}"
        if is_incomplete:
            message = f"incomplete: {message}"
        elif is_skipped or not related:
            message += f", found {found}{self._flaw(symbol, start, end)}"
        start, end = self._extent(run, start, end, is_skipped, is_incomplete)
        return SyntaxProblem(start, end, message, related, fixes, is_incomplete)

    def _expected(self, run: Run) -> str:
        is_one_symbol = run.leaves == len(run.missing) == 1 and not self._grammar.is_helper(run.missing[0][0])
        key = (run.context, run.missing[0][0] if is_one_symbol else NO_SYMBOL)
        if key not in self._expectations:
            self._expectations[key] = expectation(self._grammar, self._parser.contexts, key[0], key[1])
        return self._expectations[key]

    def _flaw(self, symbol: int, start: int, end: int) -> str:
        if symbol == ABANDONED:
            return ", on which a token pattern backtracks too much"
        quote = self._text.slice(start, start + 1)
        if symbol != UNMATCHED or quote not in ("'", '"'):
            return ""
        is_closed = end - start > 1 and self._text.slice(end - 1, end) == quote
        return ", which is not a valid string" if is_closed else ", which has no closing quote"

    def _extent(self, run: Run, start: int, end: int, is_skipped: bool, is_incomplete: bool) -> tuple[int, int]:
        """What is missing at the end of a line is shown there, unless the next token is far below."""
        text = self._text
        line = text.line_of(start)
        lines_apart = line - text.line_of(run.start)
        if (
            not is_skipped
            and (run.start or is_incomplete)
            and (lines_apart == 1 or (is_incomplete and not lines_apart))
        ):
            return run.start, run.start
        if text.slice(start, start + 1) in ("\r", "\n"):
            return start, start
        return start, min(max(end, run.end), int(text.line_end(line + _MAX_LINES - 1)))

    def _misspelling(self, run: Run) -> SyntaxProblem | None:
        """A mistyped keyword is a good name, so the parser may have stumbled only a token or two after it."""
        parser, grammar = self._parser, self._grammar
        for position, token in self._tokens_around(run):
            start, end = position + int(self._tree.padding(token)), position + int(self._tree.width(token))
            word = self._text.slice(start, min(end, start + _LONGEST_EXCERPT))
            if not word.isidentifier() or grammar.literal(self._tree.symbol(token)):
                continue
            path = parser.path_before(position)
            context = parser.context_after(path)
            keywords = {grammar.literal(each) or "": each for each in members_of(parser.contexts.acceptable(context))}
            keyword = closest(word, [each for each in keywords if each.isidentifier()], 0.6)
            if keyword is None:
                continue
            after = parser.contexts.advance(context, keywords[keyword])
            needed = CONVINCING_TOKENS + _TOKENS_LOOKED_BACK * (start < run.start)
            count, stop = parser.recovery.trial(after, end, parser.mode_after(path), needed)
            if count == needed or (stop == END and count > 1):
                fix = Fix(f"Change to {quoted(keyword)}", start, end, keyword)
                return SyntaxProblem(
                    start, end, f"{quoted(word)} does not fit here; did you mean {quoted(keyword)}?", (), (fix,)
                )
        return None

    def _tokens_around(self, run: Run) -> list[tuple[int, int]]:
        """The last few tokens before a run and its first one, each with the offset of its padding."""
        tokens = [(run.start, run.token)]
        while len(tokens) <= _TOKENS_LOOKED_BACK and tokens[0][0]:
            path, position = path_to_token(self._tree, tokens[0][0] - 1)
            tokens.insert(0, (int(position), path[-1]))
        return tokens
