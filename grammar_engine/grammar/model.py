"""The grammar as its author wrote it, whatever the notation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.lexer_model import Lexer
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.grammar.settings import Settings
from grammar_engine.values import value

# Readers refuse deeper expressions, so every walk over one may recurse.
MAX_NESTING = 50


@value
class Ref:
    """A use of a rule or a terminal."""

    name: str
    span: Span
    is_dropped: bool = field(default=False, kw_only=True)
    """Whether Lark leaves this token out of its own trees."""


@value
class Sequence:
    items: tuple["Expression", ...]
    span: Span


@value
class Choice:
    options: tuple[Sequence, ...]
    span: Span


@value
class Repeat:
    item: "Expression"
    minimum: int
    maximum: int | None
    span: Span
    is_lazy: bool = False
    whole_item: "Expression | None" = None
    """If `item` leaves out the tokens that end a lazy loop, for the tables that cannot look ahead: all of it."""

    @property
    def is_bracketed(self) -> bool:
        """Whether it is written `[...]`, with no operator after it."""
        return self.span == self.item.span


Expression = Ref | Sequence | Choice | Repeat

Display = Literal["shown", "hidden", "hidden-if-single"]
"""Whether a rule's nodes appear in the trees that people see."""


Associativity = Literal["left", "right", "nonassoc", "precedence"]
"""The last means that there is none."""


@value
class Precedence:
    level: int
    """Higher binds tighter."""
    associativity: Associativity


@value
class Expectation:
    """The author's word on how many conflicts of a kind there are."""

    kind: Literal["shift-reduce", "reduce-reduce"]
    count: int
    span: Span


@value
class Alternative:
    body: Sequence
    alias: str | None = None
    precedence: Precedence | None = None
    order: int = 0
    """Where the order across rules matters: of two reductions, the lower one wins."""
    expectations: tuple[Expectation, ...] = ()
    is_right_associative: bool = False
    """In a rule whose order gives the precedence."""
    dynamic_precedence: int = 0
    """Bison's `%dprec`: of two readings of one stretch, the higher one wins."""
    has_merge: bool = False
    """Bison's `%merge`: the author's code joins the readings of one stretch."""


@value
class Rule:
    name: str
    span: Span
    alternatives: tuple[Alternative, ...]
    priority: int = 0
    display: Display = "shown"
    stands_for: tuple[str, str] | None = None
    """For a rule that a reader made up: what the author wrote, and in which rule."""
    labels: tuple[tuple[str, Span], ...] = ()
    """ANTLR's `label=element`, each with its element. An inner one comes before one around it."""
    _uses: list[Ref] = field(default_factory=list, init=False, compare=False, repr=False)

    def references(self) -> Iterator[Ref]:
        if not self._uses:
            for item in (item for alternative in self.alternatives for item in alternative.body.items):
                self._uses.extend((item,) if isinstance(item, Ref) else references(item))
        return iter(self._uses)


@value
class Terminal:
    name: str
    span: Span
    pattern: Pattern | None
    """None if the terminal is only declared, or if its definition has an error."""
    priority: int = 0
    ignored: bool = False
    anonymous: bool = False
    """It has no definition of its own: its name is its spelling in a rule."""
    rank: int = 0
    """Of two terminals that match at one place, the lower rank wins."""
    precedence: Precedence | None = None
    identifier: str | None = None
    """What a separate lexer calls it, where rules call it by an alias."""


@value
class Notation:
    name: str
    default_methods: tuple[str, ...]
    merges_equal_alternatives: bool = False
    has_precedence: bool = False
    has_separate_lexer: bool = False
    prefers_first_reduction: bool = False
    is_general: bool = False
    """Its grammars mean every sentence that they derive, so settling a conflict must lose none."""
    is_adaptive: bool = False
    """Its tool looks as far ahead as it needs to, so only an ambiguity is a conflict."""
    infers_tokens: bool = False
    """The reader chooses the rules that are tokens. The longest acceptable one wins."""
    scans_exactly: bool = False
    """Only the tokens that can really come next compete. In Lark, all of a merged state's do."""
    names_ignore_case: bool = False


@dataclass(slots=True)
class Grammar:
    path: str
    notation: Notation
    sources: dict[str, str]
    """The text of the grammar's file and of those it imports, by path."""
    rules: dict[str, Rule] = field(default_factory=dict)
    terminals: dict[str, Terminal] = field(default_factory=dict)
    start: str | None = None
    start_is_guess: bool = False
    settings: Settings = field(default_factory=Settings)
    other_references: list[Ref] = field(default_factory=list)
    """Names used outside rule bodies: in terminal definitions, templates and directives."""
    imports: dict[str, Span] = field(default_factory=dict)
    """For each path that was tried as an import, the statement in our own file that led to it."""
    own_method: str | None = None
    """The one that the notation's own tool is told to use."""
    expectations: list[Expectation] = field(default_factory=list)
    keeps_unreachable_states: bool = False
    token_prefix: str = ""
    """What a separate lexer puts before the name of each token."""
    lexer: Lexer | None = None
    """In place of the patterns of the terminals, which then only say how each is spelt."""
    other_entries: list[str] = field(default_factory=list)
    """Rules besides the start that are meant to be parsed by themselves."""
    settled: list[Span] = field(default_factory=list)
    """Where the author settles choices by means that the model lacks: predicates and lazy loops."""
    is_glr: bool = False
    """Whether Bison would make a parser that follows every action of a conflict."""
    names_in_lark: dict[str, str] = field(default_factory=dict)
    """What Lark's trees call each terminal, each rule, and each `rule -> alias`."""

    @property
    def leaves_parser_open(self) -> bool:
        """Whether it could be meant for either of Lark's parsers."""
        return self.notation.name == "lark" and self.settings.parser is None

    def defined_name(self, name: str) -> str:
        """The spelling that the model has for a name from outside it, such as a setting."""
        if self.notation.name == "ebnf" and name.startswith("<"):
            return name[1:].removesuffix(">")
        if not self.notation.names_ignore_case or name in self.rules or name in self.terminals:
            return name
        return next((each for each in (*self.rules, *self.terminals) if each.lower() == name.lower()), name)

    def text_at(self, span: Span) -> str:
        """The source at a span, on one line."""
        return " ".join(self.sources[span.path][span.start : span.end].split())


def references(expression: Expression) -> Iterator[Ref]:
    match expression:
        case Ref():
            yield expression
        case Repeat(item=item):
            yield from references(item)
        case Sequence(items=parts) | Choice(options=parts):
            for part in parts:
                yield from references(part)


def map_references(sequence: Sequence, change: Callable[[Ref], Ref]) -> Sequence:
    def mapped(expression: Expression) -> Expression:
        match expression:
            case Ref():
                return change(expression)
            case Repeat():
                return replace(expression, item=mapped(expression.item))
            case Sequence():
                return map_references(expression, change)
            case Choice():
                options = tuple(map_references(option, change) for option in expression.options)
                return Choice(options, expression.span)

    return Sequence(tuple(mapped(item) for item in sequence.items), sequence.span)
