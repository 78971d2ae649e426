"""Where everything stands in a grammar's files: what a reader records for editors, whatever the notation."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from grammar_engine.grammar.diagnostics import Span

MarkKind = Literal[
    "comment", "string", "pattern", "number", "directive", "operator", "list", "label", "type", "value", "code"
]
"""A value is a `$1` in code, and a list is the `1#` of ABNF. Of marks and mentions that nest, the innermost shows."""

SymbolKind = Literal["rule", "terminal", "literal", "parameter", "label", "fragment", "condition", "module", "unknown"]

Role = Literal["definition", "declaration", "use", "value", "code"]
"""A declaration says something about a symbol without using it. A value is `$name`; code is a name in C."""

ALIASES = "aliases"
"""The space of the names that alternatives give to their nodes."""


class Mark(NamedTuple):
    span: Span
    kind: MarkKind


class Symbol(NamedTuple):
    """It is equal in the indexes of all grammars that can see it."""

    path: str
    """The file that gives it this name."""
    name: str
    space: str = ""
    """Names clash only within one space. That of rules and terminals is empty."""


class Mention(NamedTuple):
    span: Span
    symbol: Symbol
    role: Role
    prefix: int = 0
    """The length of what stands before the name in the same word, as in `TOK_PLUS`."""


@dataclass(slots=True)
class Meaning:
    kind: SymbolKind
    model_name: str | None = None
    """Its key among the grammar's rules or terminals."""
    stands_for: Symbol | None = None
    """For an alias: it shares that symbol's references, but is not renamed with it."""
    scope: Span | None = None
    """For a local name: where it is known."""
    fixed_because: str | None = None
    """A sentence, if it cannot be renamed."""


class Definition(NamedTuple):
    symbol: Symbol
    name: Span
    extent: Span


class Correction(NamedTuple):
    """A quick fix that the reader knows of as it reports a mistake."""

    title: str
    replacements: list[tuple[Span, str]]


@dataclass(slots=True)
class Index:
    meanings: dict[Symbol, Meaning] = field(default_factory=dict)
    mentions: list[Mention] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    """All but names. The comments that the reader reported are added for it."""
    definitions: list[Definition] = field(default_factory=list)
    blocks: list[Span] = field(default_factory=list)
    """What else can be folded and selected, such as declarations."""
    phrases: list[Span] = field(default_factory=list)
    """What can only be selected: alternatives and groups."""
    removals: dict[Symbol, list[Span]] = field(default_factory=dict)
    """What to delete so that a symbol with no uses is gone."""
    corrections: dict[Span, Correction] = field(default_factory=dict)
    """By the span of the diagnostic."""
    precedence_lines: list[Span] = field(default_factory=list)
    """One for each level, the loosest first."""
    declarations_end: int | None = None
    """In the grammar's own file, if its notation keeps declarations apart from rules."""

    def mention(self, span: Span, symbol: Symbol, role: Role, kind: SymbolKind = "unknown") -> Meaning:
        """The kind counts if the symbol is new."""
        self.mentions.append(Mention(span, symbol, role))
        if symbol not in self.meanings:
            self.meanings[symbol] = Meaning(kind)
        return self.meanings[symbol]

    def origin(self, symbol: Symbol) -> Symbol:
        """Behind all aliases."""
        seen = {symbol}
        while symbol in self.meanings and (other := self.meanings[symbol].stands_for) and other not in seen:
            seen.add(symbol := other)
        return symbol
