"""Slips that the parser notices only a token or two later, or whose cheapest repair is not what was meant."""

import re
from typing import Final, final

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.wording import closest, quoted
from grammar_engine.lexer.scanner import UNMATCHED, Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.errors.blocks import starts_line
from grammar_engine.syntax.errors.fixes import Fixes
from grammar_engine.syntax.errors.literals import other_spellings
from grammar_engine.syntax.errors.runs import Run, tokens_up_to
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.problems import Fix, SyntaxProblem
from grammar_engine.syntax.recovery.search import CONVINCING_TOKENS, RANKING_TOKENS
from grammar_engine.syntax.words import LONGEST_EXCERPT, describe, gap_between

_TOKENS_LOOKED_BACK: Final = 2
_MAX_UNENDED: Final = 4
_LONGEST_SIGN: Final = 3
_LONGEST_LITERAL: Final = 1000
_NEARBY: Final = 2000
_WORD: Final = re.compile(r"[^\w\s\"']?[^\W\d][\w-]*")
_PARTS: Final = re.compile(r"\w+")
_SYNONYMS: Final = (
    ("!=", "~=", "<>", "/=", "!=="),
    ("===", "==", "="),
    ("&&", "and"),
    ("||", "or"),
    ("**", "^"),
    ("!", "not"),
    ("%", "mod"),
)
"""Operators that mean the same in different languages."""


@final
class Slips:
    def __init__(self, parser: Parser, grammar: FlatGrammar, fixes: Fixes) -> None:
        self._parser = parser
        self._tree = parser.tree
        self._text = parser.text
        self._grammar = grammar
        self._fixes = fixes
        self._terminals: dict[str, int] = {}

    def at(self, run: Run, since: int) -> SyntaxProblem | None:
        slip = self._foreign_operator(run) or self._foreign_literal(run) or self._misspelling(run)
        return slip or self._unended_line(run, since)

    def _foreign_literal(self, run: Run) -> SyntaxProblem | None:
        """Such as `.5` in JSON. Dropping a part of it would be the cheapest repair, and would change its value."""
        for token, position in tokens_up_to(self._tree, run, 1):
            start = position + int(self._tree.padding(token))
            line_end = int(self._text.line_end(self._text.line_of(start)))
            ahead = self._text.slice(start, min(line_end, start + _LONGEST_LITERAL))
            for old, new, flaw in other_spellings(ahead):
                scanner, end = Scanner(self._parser.dfa, StringSource(new)), start + len(old)
                scanner.scan(0)
                is_token = scanner.terminal > END and scanner.end == len(new) and end > run.token_start
                if is_token and self._lasts(position, scanner.terminal, end, CONVINCING_TOKENS):
                    message = f"{flaw}; did you mean {quoted(new)}?"
                    return SyntaxProblem(start, end, message, (), (Fix(f"Change to {quoted(new)}", start, end, new),))
        return None

    def _foreign_operator(self, run: Run) -> SyntaxProblem | None:
        """Such as `!=` in Lua. Its first character may have passed as an operator of its own."""
        for _, position in tokens_up_to(self._tree, run, 1):
            start = run.token_start if position == run.start else run.token_start - 1
            ahead = self._text.slice(start, start + _LONGEST_SIGN) if position <= start else ""
            signs = [sign for row in _SYNONYMS for sign in row if ahead.startswith(sign) and not sign.isalpha()]
            sign = max(signs, key=len) if signs else ""
            if start + len(sign) > run.token_start and (problem := self._translation(sign, position, start)):
                return problem
        return None

    def _translation(self, sign: str, position: int, start: int) -> SyntaxProblem | None:
        grammar, end = self._grammar, start + len(sign)
        scanner = Scanner(self._parser.dfa, StringSource(sign))
        scanner.scan(0)
        if scanner.terminal != UNMATCHED and scanner.end == len(sign):
            return None
        own = self._by_spelling()
        for other in [other for row in _SYNONYMS if sign in row for other in row if other in own]:
            is_plainly_foreign = scanner.terminal == UNMATCHED and len(sign) > 1
            if is_plainly_foreign or self._lasts(position, own[other], end, CONVINCING_TOKENS):
                spelling = grammar.literal(own[other]) or other
                before, after = self._text.slice(max(0, start - 1), start), self._text.slice(end, end + 1)
                new = gap_between(before, other) + spelling + gap_between(other, after) if other.isalpha() else spelling
                fix = Fix(f"Replace {quoted(sign)} with {quoted(spelling)}", start, end, new)
                message = f"this language has no {quoted(sign)}; did you mean {quoted(spelling)}?"
                return SyntaxProblem(start, end, message, (), (fix,))
        return None

    def _misspelling(self, run: Run) -> SyntaxProblem | None:
        """A mistyped keyword is a good name, so the parser may have stumbled only a token or two after it."""
        parser, grammar, tree = self._parser, self._grammar, self._tree
        for token, position in tokens_up_to(tree, run, _TOKENS_LOOKED_BACK):
            start = position + int(tree.padding(token))
            ahead = self._text.slice(start, start + LONGEST_EXCERPT)
            if not _WORD.match(ahead) or grammar.literal(tree.symbol(token)):
                continue
            acceptable = parser.contexts.acceptable(parser.context_after(parser.path_before(position)))
            keywords = {grammar.literal(each) or "": each for each in members_of(acceptable)}
            needed = CONVINCING_TOKENS + (_TOKENS_LOOKED_BACK if start < run.start else 0)
            own = ahead[: int(tree.width(token) - tree.padding(token))]
            if (
                own in keywords
                and position < run.start
                and self._lasts(position, keywords[own], start + len(own), needed)
            ):
                message = f"{quoted(own)} is read as {describe(grammar, tree.symbol(token))}, and not as the keyword"
                return SyntaxProblem(start, start + len(own), f"{message}, as the scanner prefers that token")
            split = self._split(own, int(tree.symbol(token)), position, start, needed + 1)
            meant = [(own, split)] if split else []
            for word, keyword in _near_keywords(ahead, len(own), list(keywords)):
                if self._lasts(position, keywords[keyword], start + len(word), needed):
                    meant.append((word, keyword))
                    break
            if meant:
                fixes = [Fix(f"Change to {quoted(new)}", start, start + len(old), new) for old, new in meant]
                message = f"{quoted(meant[0][0])} does not fit here; did you mean {quoted(meant[0][1])}?"
                return SyntaxProblem(start, fixes[0].end, message, (), tuple(fixes))
        return None

    def _split(self, word: str, terminal: int, position: int, start: int, needed: int) -> str | None:
        """With the space that a keyword has lost. The other half must be one too, or stand by itself nearby."""
        if not word.isidentifier():
            return None
        for at in range(1, len(word)):
            head, tail = word[:at], word[at:]
            names = [half for half in (head, tail) if self._keyword(half) == END]
            if len(names) == 2:
                continue
            nearby = _PARTS.findall(self._text.slice(max(0, start - _NEARBY), start + _NEARBY))
            first = terminal if head in names else self._keyword(head)
            if all([name in nearby for name in names]) and self._lasts(position, first, start + at, needed):
                return None if self._grammar.skips_nothing else f"{head} {tail}"
        return None

    def _keyword(self, word: str) -> int:
        """The terminal that is spelt so, in any case that the scanner allows; or else END."""
        terminal = self._by_spelling().get(word.lower(), END) if len(word) > 1 else END
        if terminal == END or self._grammar.literal(terminal) == word:
            return terminal
        scanner = Scanner(self._parser.dfa, StringSource(word))
        scanner.scan(0)
        return terminal if scanner.terminal == terminal else END

    def _by_spelling(self) -> dict[str, int]:
        """The terminals, by their spellings in lower case."""
        grammar = self._grammar
        if not self._terminals:
            self._terminals = {(grammar.literal(each) or "").lower(): each for each in range(grammar.terminal_count)}
        return self._terminals

    def _unended_line(self, run: Run, since: int) -> SyntaxProblem | None:
        """Without its `;`, a line may take the first word of the next one, even a keyword, as a name of its own."""
        parser, grammar, tree = self._parser, self._grammar, self._tree
        tokens = tokens_up_to(tree, run, _TOKENS_LOOKED_BACK)
        firsts = [place for token, place in tokens if starts_line(self._text, place + int(tree.padding(token)))]
        if not firsts or run.symbol == END or firsts[-1] == run.start or firsts[-1] <= max(since, 0):
            return None
        place = firsts[-1]
        path = parser.path_before(place)
        context, mode = parser.context_after(path), parser.mode_after(path)
        end, contexts = max(run.end, run.token_end), parser.contexts
        for terminal in members_of(contexts.acceptable(context)):
            is_semicolon = grammar.literal(terminal) == ";"
            if is_semicolon and parser.recovery.gets_past(
                contexts.advance(context, terminal), place, mode, end, RANKING_TOKENS
            ):
                return self._missing_at([terminal], place)
        needed: list[int] = []
        for symbols, after in contexts.steps_to_the_end(context)[:_MAX_UNENDED]:
            needed.append(symbols[-1])
            # A block that goes on is far likelier than one that ends here unclosed.
            if (grammar.literal(symbols[-1]) or "").isalpha() or grammar.literal(symbols[-1]) == "}":
                break
            if parser.recovery.gets_past(after, place, mode, end, RANKING_TOKENS):
                return self._missing_at(needed, place)
        return None

    def _missing_at(self, symbols: list[int], place: int) -> SyntaxProblem:
        names, fix = self._fixes.insertion(symbols, place)
        return SyntaxProblem(place, place, f"missing {names} at the end of this line", (), (fix,))

    def _lasts(self, position: int, terminal: int, end: int, needed: int) -> bool:
        """Whether so many tokens are accepted if the text from a token's padding to an offset were a terminal."""
        parser = self._parser
        path = parser.path_before(position)
        after = parser.contexts.advance(parser.context_after(path), terminal)
        if after == REJECTED:
            return False
        count, stop = parser.recovery.trial(after, end, parser.mode_after(path), needed)
        is_at_end = stop == END and (count > 1 or (count == 0 and needed == CONVINCING_TOKENS))
        return count == needed or is_at_end


def _near_keywords(ahead: str, token_length: int, spellings: list[str]) -> list[tuple[str, str]]:
    """Starts of a text, each with the keyword that it is near. One such as `group by` may span several tokens."""
    keywords = [each for each in spellings if _WORD.match(each)]
    phrases = [each for each in keywords if len(_PARTS.findall(each)) > 1]
    ends = [match.end() for match in _PARTS.finditer(ahead.partition("\n")[0])]
    pairs: list[tuple[str, str]] = []
    for count in sorted({len(_PARTS.findall(each)) for each in phrases}, reverse=True):
        word = ahead[: ends[count - 1]] if count <= len(ends) else ""
        if word and word not in keywords and (keyword := closest(word, phrases)):
            pairs.append((word, keyword))
    word = ahead[:token_length]
    if _WORD.fullmatch(word) and word not in keywords and (keyword := closest(word, keywords, 0.6)):
        pairs.append((word, keyword))
    return pairs
