"""The tokens of one statement of a grammar, for a parser that gives the statement up at its first mistake."""

from typing import NamedTuple

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.model import MAX_NESTING
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.terms import Series, Term, depth_of

_TOO_DEEP = f"expressions are nested more than {MAX_NESTING} deep; move a part into a rule of its own"


class Token(NamedTuple):
    kind: str
    """A group of its notation's pattern; for a sign, its usual spelling.

    `bad` has the message for its text, and `end` follows the last one.
    """
    text: str
    span: Span


class NotationError(Exception):
    def __init__(self, span: Span, message: str) -> None:
        super().__init__(message)
        self.span = span


class TokenStream:
    def __init__(self, tokens: list[Token]) -> None:
        """There must be at least one."""
        last = tokens[-1].span
        self._tokens = [*tokens, Token("end", "", Span(last.path, last.end, last.end))]
        self.position = 0
        self._depth = 0

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[min(self.position + ahead, len(self._tokens) - 1)]

    @property
    def previous(self) -> Token:
        return self._tokens[max(self.position - 1, 0)]

    def take(self) -> Token:
        token = self.peek()
        self.position += token.kind != "end"
        return token

    def accept(self, *kinds: str) -> Token | None:
        return self.take() if self.peek().kind in kinds else None

    def expect(self, kind: str, wanted: str = "") -> Token:
        if token := self.accept(kind):
            return token
        raise self.unexpected(wanted or quoted(kind))

    def unexpected(self, wanted: str) -> NotationError:
        token = self.peek()
        if token.kind == "bad":
            return NotationError(token.span, token.text)
        if token.kind == "end":
            return NotationError(self.previous.span, f"expected {wanted} after this")
        return NotationError(token.span, f"expected {wanted}, not {quoted(token.text, 20)}")

    def enter(self, opener: Token) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise NotationError(opener.span, _TOO_DEEP)

    def leave(self, opener: Token, closer: str) -> Span:
        """The span of the whole group."""
        self._depth -= 1
        if self.peek().kind in ("end", ";"):
            raise NotationError(opener.span, f"this {quoted(opener.text)} is never closed; add {quoted(closer)}")
        return opener.span.through(self.expect(closer).span)

    def series(self, parts: list[Term]) -> Series:
        """An empty one stands after the token that was just taken."""
        last = self.previous.span
        return Series(
            tuple(parts), parts[0].span.through(parts[-1].span) if parts else Span(last.path, last.end, last.end)
        )


def check_depth(term: Term) -> None:
    """Operators nest without brackets, too."""
    if depth_of(term) > MAX_NESTING + 1:
        raise NotationError(term.span, _TOO_DEEP)


def range_of(first: str, last: str, span: Span) -> tuple[int, int]:
    if len(first) != 1 or len(last) != 1:
        raise NotationError(span, "each end of a range must be one character")
    if first > last:
        raise NotationError(span, f"this range is empty, as {quoted(first)} comes after {quoted(last)}")
    return ord(first), ord(last)
