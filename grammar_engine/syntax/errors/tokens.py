"""Mistakes in the text of a token: one that never ends, white space that is not skipped, another language's comment."""

import re
from typing import Final, final

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.lexer.dfa import COMMENT, SIGNIFICANT
from grammar_engine.lexer.scanner import ABANDONED, UNMATCHED, Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.cursor import path_to_token
from grammar_engine.syntax.errors.blocks import starts_line
from grammar_engine.syntax.errors.runs import Run, tokens_up_to
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.problems import Fix, SyntaxProblem
from grammar_engine.syntax.words import LONGEST_EXCERPT, describe, excerpt

_TOKENS_LOOKED_BACK: Final = 2
_LONGEST_COMMENT: Final = 20_000
_COMMENTS: Final = {"//": "", "#": "", "--": "", ";": "", "%": "", "/*": "*/", "(*": "*)", "<!--": "-->", "{": "}"}
"""Common openers, with their closers unless they end with the line."""
_TELLING_OPENERS: Final = ("//", "#", "--", "/*", "<!--")
_SCHEME: Final = re.compile(r"\w://")
_QUOTES: Final = "\"'"
_LONG_LINE: Final = 300
_BLANKS: Final = {" ": "spaces", "\t": "tabs", "\n": "line breaks"}
_CRLF: Final = (
    "lines end in CRLF, but the grammar has no place for the CR; "
    "save the file with LF, or let the grammar accept `\\r\\n`"
)


@final
class TokenMistakes:
    def __init__(self, parser: Parser, grammar: FlatGrammar) -> None:
        self._parser = parser
        self._tree = parser.tree
        self._text = parser.text
        self._grammar = grammar
        self._own_comments: list[str] | None = None

    def unskipped_blank(self, run: Run) -> SyntaxProblem | None:
        """If a run starts with white space that no token takes. One message then stands for all such places."""
        start = run.token_start
        pair = self._text.slice(start, start + 2) if run.symbol == UNMATCHED else ""
        if pair[:1] not in _BLANKS and pair != "\r\n":
            return None
        end = start if pair[0] in "\r\n" else start + 1
        unknown = [name for blank, name in _BLANKS.items() if self._scanned(blank).terminal == UNMATCHED]
        if pair == "\r\n" and _BLANKS["\n"] not in unknown:
            return SyntaxProblem(start, end, _CRLF)
        if len(unknown) == len(_BLANKS):
            found = "a line break" if pair[0] in "\r\n" else "a space" if pair[0] == " " else "a tab"
            message = f"found {found}, but the grammar skips no white space; let it ignore white space, or remove that"
            return SyntaxProblem(start, end, message)
        if _BLANKS.get(pair[0], _BLANKS["\n"]) not in unknown:
            return None
        message = f"the grammar neither skips nor takes {listed(unknown)}; let it ignore such white space, or remove it"
        return SyntaxProblem(start, end, message)

    def foreign_comment(self, run: Run) -> SyntaxProblem | None:
        """If a run starts with what would be a comment in another language."""
        text, start = self._text, run.token_start
        if 0 < start == run.start and text.slice(start - 1, start + 1) == "/*":
            start -= 1  # The `/` has passed as an operator.
        head = text.slice(start, start + 5)
        opener = next((each for each in _TELLING_OPENERS if head.startswith(each)), None)
        if opener is None or opener in self._comment_openers():
            return None
        # `#fff`, `--2` and `http://` are values that went wrong.
        is_word = opener in ("#", "--") and not head[len(opener) :][:1].isspace() and not starts_line(text, start)
        if is_word or _SCHEME.search(text.slice(max(0, start - 2), start + 2)):
            return None
        # Where the sign is an operator, only a comment's layout tells the two apart.
        is_laid_out = starts_line(text, start) and (opener == "//" or head[len(opener) :][:1].isspace())
        if run.symbol != UNMATCHED and opener != "/*" and not is_laid_out:
            return None
        end, closer = int(text.line_end(text.line_of(start))), _COMMENTS[opener]
        length = text.slice(start, start + _LONGEST_COMMENT).find(closer, len(opener)) if closer else -1
        end = start + length + len(closer) if length >= 0 else end
        fixes = [Fix("Delete the comment", start, end, "")]
        for own in self._comment_openers()[:1]:
            if not closer:
                words = text.slice(start + len(opener), end) + (f" {_COMMENTS[own]}" if _COMMENTS[own] else "")
                fixes.insert(0, Fix(f"Start the comment with {quoted(own)}", start, end, own + words))
        return SyntaxProblem(start, end, self._about_comments(opener), (), tuple(fixes))

    def unclosed(self, run: Run, since: int) -> SyntaxProblem | None:
        """A long comment or string whose end the scanner looked for in vain. All text after it would be inside it."""
        tree, text, scanner = self._tree, self._text, self._parser.scanner
        for token, position in tokens_up_to(tree, run, _TOKENS_LOOKED_BACK):
            start, end = position + int(tree.padding(token)), position + int(tree.width(token))
            first, line_end = text.slice(start, start + 1), int(text.line_end(text.line_of(start)))
            is_plain_quote = first in "\"'" and tree.symbol(token) == UNMATCHED and end <= line_end
            if (
                start < since
                or end + tree.reach(token) <= text.length
                or first.isalnum()
                or first.isspace()
                or is_plain_quote
            ):
                continue
            scanner.scan(start)
            is_unfinished = scanner.terminal == UNMATCHED or scanner.end < text.length
            is_open = scanner.start == start < text.length - 2 and scanner.seen_end > text.length and is_unfinished
            if is_open and self._takes_any_words(start):
                end = min(line_end, start + LONGEST_EXCERPT)
                message = f"{excerpt(text, start, end)} starts a comment or string that never ends"
                return SyntaxProblem(start, end, message, hides_the_rest=True)
        return None

    def unpaired_quotes(self, run: Run) -> SyntaxProblem | None:
        """One quote too many or too few turns the strings of its line inside out, and the last one never ends."""
        tree, text = self._tree, self._text
        line_end = int(text.line_end(text.line_of(run.token_start)))
        if run.token_end >= line_end:
            return None
        path, position = path_to_token(tree, line_end - 1)
        start = int(position + tree.padding(path[-1]))
        quote = text.slice(start, start + 1)
        is_unclosed = start + 1 == line_end or text.slice(line_end - 1, line_end) != quote
        if tree.symbol(path[-1]) != UNMATCHED or quote not in _QUOTES or not is_unclosed or start < run.token_end:
            return None
        # On a very long line, only a quote right at the error can be told to be its cause.
        line_start = int(text.line_start(text.line_of(run.token_start)))
        nearby = line_start if line_end - line_start <= _LONG_LINE else max(line_start, run.token_start - 1)
        if quote not in text.slice(nearby, run.token_start + 1):
            return None
        message = "the quotes on this line do not pair up: there is one too many or too few"
        return SyntaxProblem(run.token_start, line_end, message)

    def flaw(self, run: Run) -> str:
        """The end of a message about a run's token: why it is not what it looks like."""
        start, end = run.token_start, run.token_end
        if run.symbol == ABANDONED:
            return ", on which a token pattern backtracks too much"
        if run.symbol > END:
            return self._reading(run)
        quote = self._text.slice(start, start + 1)
        if run.symbol != UNMATCHED or quote not in ("'", '"'):
            return ""
        is_closed = end - start > 1 and self._text.slice(end - 1, end) == quote
        return ", which is not a valid string" if is_closed else ", which has no closing quote"

    def _reading(self, run: Run) -> str:
        """If a token that fits has this spelling too, but another has won."""
        grammar, scanner = self._grammar, self._parser.scanner
        acceptable = self._parser.contexts.acceptable(run.context)
        spelling = self._text.slice(run.token_start, min(run.token_end, run.token_start + LONGEST_EXCERPT))
        if not spelling.strip():
            return ""
        dfa = self._parser.dfa
        rank = scanner.match(run.token_start, dfa.candidates(acceptable))
        is_matched = rank >= 0 and dfa.roles[rank] == SIGNIFICANT and dfa.terminals[rank] > END
        is_matched = is_matched and scanner.end == run.token_end
        if grammar.literal(run.symbol) is None:
            is_shadowed = is_matched or any([grammar.literal(each) == spelling for each in members_of(acceptable)])
            return f", which is read as {describe(grammar, run.symbol)}" if is_shadowed else ""
        is_meant_as_one = run.is_skipped and any([grammar.literal(each.symbol) is None for each in run.missing])
        return ", which is read as a keyword" if is_matched and is_meant_as_one and spelling[0].isalpha() else ""

    def _takes_any_words(self, start: int) -> bool:
        """As a comment or a string does, and a word that is only half typed does not."""
        rest = self._text.length - start
        if rest > LONGEST_EXCERPT:
            return True
        longer = self._text.slice(start, start + rest) + " x y"
        return self._scanned(longer).seen_end > len(longer)

    def _about_comments(self, opener: str) -> str:
        own = self._comment_openers()
        if own:
            return (
                f"{quoted(opener)} starts no comment in this language; write {listed([quoted(each) for each in own])}"
            )
        dfa = self._parser.dfa
        has_comments = any([dfa.roles[rank] == COMMENT for rank in range(len(dfa.rules))])
        return (
            f"{quoted(opener)} starts no comment in this language" if has_comments else "this language has no comments"
        )

    def _comment_openers(self) -> list[str]:
        """The common ones that this language has. They are tried in mid-text, where `#!` means nothing."""
        if self._own_comments is None:
            self._own_comments = [opener for opener, closer in _COMMENTS.items() if self._is_comment(opener, closer)]
        return self._own_comments

    def _is_comment(self, opener: str, closer: str) -> bool:
        sample = f"\n{opener} a {closer}"
        scanner = Scanner(self._parser.dfa, StringSource(sample + "\n"))
        scanner.scan(1)
        is_one_token = scanner.start == 1 and scanner.end >= len(sample) and scanner.terminal > END
        return is_one_token or scanner.start >= len(sample)

    def _scanned(self, sample: str) -> Scanner:
        scanner = Scanner(self._parser.dfa, StringSource(sample))
        scanner.scan(0)
        return scanner
