"""One ANTLR file, as it is written."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.readers.antlr.tokens import is_token_name
from grammar_engine.readers.terms import Name, Options, Quoted, Series, Term
from grammar_engine.readers.token_stream import Token

DEFAULT_MODE = "DEFAULT_MODE"
EOF = "EOF"
BUILT_IN_NAMES = (EOF, DEFAULT_MODE, "HIDDEN", "DEFAULT_TOKEN_CHANNEL")
RESERVED_NAMES = (*BUILT_IN_NAMES, "SKIP", "MORE", "MIN_CHAR_VALUE", "MAX_CHAR_VALUE")
PARAMETER, RESULT, LOCAL = "a parameter", "a return value", "a local"

_IN_DECLARATIONS = re.compile(r""""(?:\\.|[^"\\])*+"|'(?:\\.|[^'\\])*+'|//.*|/\*[\s\S]*?(?:\*/|\Z)|::|->|\w+|\S""")


class Option(NamedTuple):
    name: Token
    value: Token


class Action(NamedTuple):
    """`@scope::name { code }`, whose scope may be empty."""

    scope: str
    name: Token
    code: Token


class Label(NamedTuple):
    """`name=term` or `name+=term`."""

    name: Token
    is_list: bool
    term: Term

    @property
    def rule(self) -> str | None:
        return self.term.name if isinstance(self.term, Name) and not is_token_name(self.term.name) else None

    @property
    def holds(self) -> str:
        item = f"the rule `{self.rule}`" if self.rule else "a token"
        return f"a list with {item}" if self.is_list else item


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
    labels: list[Label] = field(default_factory=list)
    code: list[Token] = field(default_factory=list)
    """Its actions, predicates and arguments."""


@dataclass(slots=True)
class RuleText:
    name: Token
    tokens: list[Token]
    mode: str
    is_fragment: bool = False
    branches: list[Branch] = field(default_factory=list)
    """None if it has a syntax error."""
    options: dict[str, Option] = field(default_factory=dict)
    declarations: dict[str, Token] = field(default_factory=dict)
    """What stands in `[ ]` for PARAMETER, RESULT and LOCAL."""
    code: list[Token] = field(default_factory=list)
    """The actions outside its alternatives."""
    calls: list[tuple[Token, Token | None]] = field(default_factory=list)
    """The parser rules that it uses, each with its arguments."""

    @property
    def labels(self) -> list[Label]:
        return [label for branch in self.branches for label in branch.labels]

    @property
    def variables(self) -> list[tuple[str, Token]]:
        return [(what, name) for what, token in self.declarations.items() for name in _declared_names(token)]

    @property
    def literal(self) -> Quoted | None:
        """The one that parser rules may write for this token. ANTLR knows only a few shapes of such a rule."""
        if self.is_fragment or self.options or len(self.branches) != 1 or len(self.branches[0].body.parts) != 1:
            return None
        branch = self.branches[0]
        only, commands = branch.body.parts[0], branch.commands
        if not isinstance(only, Quoted) or only.span.start != branch.body.span.start:
            return None
        has_few_commands = len(commands) <= 2 and sum(each.argument is not None for each in commands) <= 1
        return only if has_few_commands and len(branch.code) + bool(commands) <= 1 else None

    @property
    def is_left_recursive(self) -> bool:
        firsts = (part for branch in self.branches for part in branch.body.parts[:1])
        return any(isinstance(part, Name) and part.name == self.name.text for part in firsts)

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

    @property
    def has_code_or_arguments(self) -> bool:
        return bool(self.code) or any(branch.code for branch in self.branches)


@dataclass(slots=True)
class GrammarFile:
    path: str
    tokens: list[Token]
    kind: str = "combined"
    """Or `lexer`, or `parser`."""
    name: Token | None = None
    options: dict[str, Option] = field(default_factory=dict)
    imports: list[Token] = field(default_factory=list)
    declared: list[Token] = field(default_factory=list)
    channels: list[Token] = field(default_factory=list)
    modes: list[Token] = field(default_factory=list)
    rules: list[RuleText] = field(default_factory=list)
    blocks: list[Span] = field(default_factory=list)
    keywords: list[Token] = field(default_factory=list)
    actions: list[Action] = field(default_factory=list)
    is_sound: bool = True
    """Whether all its statements could be read."""


def _declared_names(declarations: Token) -> Iterator[Token]:
    """Of `[int a = 0, Map<K, V> b]`, or of `[a: int]`: the last word before a `=`, `:` or `,`."""
    depth, is_named, last, span = 0, False, None, declarations.span
    last_closer = declarations.text.rfind(">")
    for part in _IN_DECLARATIONS.finditer(declarations.text[:-1] + ",", 1):
        text = part[0]
        if text in ("(", "[", "{") or (text == "<" and part.end() <= last_closer):
            depth += 1
        elif text in (")", "]", "}", ">"):
            depth = max(0, depth - 1)
        elif not depth and text in (",", "=", ":"):
            if last and not is_named:
                yield Token("name", last[0], Span(span.path, span.start + last.start(), span.start + last.end()))
            is_named, last = text != ",", None
        elif not depth and text.isidentifier():
            last = part
