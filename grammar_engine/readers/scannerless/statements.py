"""One definition, from its tokens to its body."""

import unicodedata
from abc import ABC, abstractmethod
from dataclasses import dataclass

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import Correction
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.terms import Options, Series
from grammar_engine.readers.token_stream import NotationError, Token, TokenStream, check_depth


@dataclass(slots=True)
class Statement:
    tokens: list[Token]
    extent: Span
    body: Options | None = None
    """Its span is that of the name. None if it has a syntax error."""

    @staticmethod
    def of(tokens: list[Token]) -> "Statement":
        return Statement(tokens, tokens[0].span.through(tokens[-1].span))

    @property
    def head(self) -> Token | None:
        return self.tokens[0] if is_head(self.tokens, 0) else None

    def add(self, token: Token) -> None:
        self.tokens.append(token)
        self.extent = self.extent.through(token.span)


def is_head(tokens: list[Token], at: int) -> bool:
    return [token.kind for token in tokens[at : at + 2]] == ["name", "defines"]


class StatementParser(ABC):
    """A slip whose meaning is plain is reported with its correction. Any other mistake ends the statement."""

    no_head: str
    """The message for a statement that does not start with a name and a sign."""
    next_part: str
    """What can follow a part of a rule, in words."""

    def __init__(self, reading: Reading, statement: Statement) -> None:
        self.reading = reading
        self.statement = statement
        self.stream = TokenStream(statement.tokens)

    def run(self) -> None:
        try:
            self.statement.body = self._body()
        except NotationError as problem:
            self.reading.malformed(problem.span, str(problem))

    def _body(self) -> Options:
        stream = self.stream
        if not self.statement.head:
            first = stream.peek()
            raise NotationError(first.span, first.text if first.kind == "bad" else self.no_head)
        head, _ = stream.take(), stream.take()
        body = Options(self.alternatives(), head.span)
        rest = stream.peek()
        if rest.kind in (")", "]"):
            raise NotationError(rest.span, f"this {quoted(rest.text)} closes nothing")
        if rest.kind == "defines":
            raise NotationError(rest.span, "each rule must start on a line of its own; or put this sign in quotes")
        if rest.kind != "end":
            raise stream.unexpected(self.next_part)
        check_depth(body)
        return body

    def alternatives(self) -> tuple[Series, ...]:
        parts = [self.series()]
        while self.stream.accept("bar"):
            parts.append(self.series())
        return tuple(parts)

    @abstractmethod
    def series(self) -> Series: ...

    def written(self, span: Span) -> str:
        return self.reading.text[span.start : span.end]


def report_bad_names(reading: Reading, tokens: list[Token], rule: str) -> None:
    """Once for each name, with a correction of all its mentions."""
    places: dict[str, list[Span]] = {}
    for token in tokens:
        if token.kind == "name" and ("_" in token.text or not token.text.isascii()):
            places.setdefault(token.text, []).append(token.span)
    for name, spans in places.items():
        mended = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().replace("_", "-").strip("-")
        if not mended[:1].isalpha():
            reading.malformed(spans[0], rule)
            continue
        reading.malformed(spans[0], f"{rule}; write {quoted(mended)}")
        reading.correct(spans[0], Correction(f"Rename to {quoted(mended)}", [(span, mended) for span in spans]))
