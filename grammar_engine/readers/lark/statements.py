"""What a Lark file says, before its imports and templates are resolved."""

from dataclasses import dataclass, field

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.model import Alternative, Ref
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.readers.token_stream import Token
from grammar_engine.values import value


@value
class Literal(Ref):
    """A string, range or regular expression. Its name is its source text."""

    pattern: Pattern | None


@value
class TemplateUse(Ref):
    arguments: tuple[Ref, ...]


@dataclass(slots=True)
class Define:
    name: Ref
    directive: str = ""
    """`%override`, `%extend`, `%declare`, or empty."""
    parameters: tuple[Ref, ...] = ()
    priority: int = 0
    inlines_single_child: bool = False
    keeps_tokens: bool = False
    alternatives: list[Alternative] = field(default_factory=list)
    is_whole: bool = True
    """False if a syntax error took part of it away."""


@dataclass(frozen=True, slots=True)
class Import:
    module: tuple[str, ...]
    is_relative: bool
    span: Span
    names: tuple[tuple[Ref, Ref], ...]
    """Each name in the module, and the name that it gets here."""


@dataclass(frozen=True, slots=True)
class Ignore:
    alternatives: list[Alternative]
    span: Span


Statement = Define | Import | Ignore


@dataclass(frozen=True, slots=True)
class Line:
    """With the lines that continue it."""

    tokens: list[Token]
    statements: list[Statement]


def is_terminal_name(name: str) -> bool:
    return name.rpartition(".")[2].isupper()


def names_in(reference: Ref) -> list[Ref]:
    """The names that a reference mentions: none for a literal, several for a template with arguments."""
    if isinstance(reference, Literal):
        return []
    if isinstance(reference, TemplateUse):
        return [reference, *(name for argument in reference.arguments for name in names_in(argument))]
    return [reference]
