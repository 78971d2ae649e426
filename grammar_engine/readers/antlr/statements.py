"""One ANTLR file, as it is written."""

from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.readers.antlr.tokens import is_token_name
from grammar_engine.readers.terms import Options, Series
from grammar_engine.readers.token_stream import Token

DEFAULT_MODE = "DEFAULT_MODE"
EOF = "EOF"
BUILT_IN_NAMES = (EOF, DEFAULT_MODE, "HIDDEN", "DEFAULT_TOKEN_CHANNEL")


class Command(NamedTuple):
    name: Token
    argument: Token | None

    @property
    def action(self) -> str:
        """ANTLR also takes `Skip` for `skip`."""
        return self.name.text[0].lower() + self.name.text[1:]


@dataclass(slots=True)
class Branch:
    """An alternative of a rule."""

    body: Series
    label: Token | None = None
    is_right_associative: bool = False
    commands: list[Command] = field(default_factory=list)
    has_predicate: bool = False


@dataclass(slots=True)
class RuleText:
    name: Token
    tokens: list[Token]
    mode: str
    is_fragment: bool = False
    branches: list[Branch] = field(default_factory=list)
    """None if it has a syntax error."""
    options: dict[str, Token] = field(default_factory=dict)
    labels: list[Token] = field(default_factory=list)

    @property
    def is_lexical(self) -> bool:
        return is_token_name(self.name.text)

    @property
    def extent(self) -> Span:
        return self.tokens[0].span.through(self.tokens[-1].span)

    @property
    def body(self) -> Options:
        return Options(tuple(branch.body for branch in self.branches), self.name.span)

    @property
    def has_code(self) -> bool:
        return any(token.kind == "code" for token in self.tokens)


@dataclass(slots=True)
class GrammarFile:
    path: str
    tokens: list[Token]
    kind: str = "combined"
    """Or `lexer`, or `parser`."""
    name: Token | None = None
    options: dict[str, Token] = field(default_factory=dict)
    imports: list[Token] = field(default_factory=list)
    declared: list[Token] = field(default_factory=list)
    channels: list[Token] = field(default_factory=list)
    modes: list[Token] = field(default_factory=list)
    rules: list[RuleText] = field(default_factory=list)
    blocks: list[Span] = field(default_factory=list)
    keywords: list[Token] = field(default_factory=list)
