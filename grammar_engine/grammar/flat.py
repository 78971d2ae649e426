"""A grammar as numbered symbols and plain productions: what every table is built from."""

from dataclasses import dataclass, field
from typing import Final

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.model import Display, Expectation, Precedence, Terminal
from grammar_engine.values import value

END: Final = 0
"""The terminal that follows the last token."""
END_NAME: Final = "$end"
ERROR_NAME: Final = "error"
JOINED_START_NAME: Final = "%start"
SWITCH_PREFIX: Final = "YY_PARSE_"


@value
class Nonterminal:
    name: str
    """For a helper, the source text that it stands for."""
    span: Span
    rule: str
    """The author's rule that this is, or is a part of."""
    is_helper: bool = False
    display: Display = "shown"
    priority: int = 0
    has_rounds: bool = False
    """Whether it is the loop over a left-recursive rule's operators, each round of which encloses all before it."""


@value
class Production:
    lhs: int
    rhs: tuple[int, ...]
    span: Span
    """The alternative, or the part of one, that it came from."""
    rhs_spans: tuple[Span, ...]
    alias: str | None = None
    precedence: Precedence | None = None
    order: int = 0
    expectations: tuple[Expectation, ...] = ()
    shown_as: int | None = None
    """In a list that was turned from one kind of recursion to the other: the rule that this was a production of."""
    is_prefix: bool = False
    """There: whether that rule's node stays open for the rest of the list."""
    has_prefix: bool = False
    """There: whether its first symbol holds earlier rounds of the list, which enclose that node."""
    dynamic_precedence: int = 0
    has_merge: bool = False


@dataclass(slots=True)
class FlatGrammar:
    """Terminals are numbered first. Production 0 is the added one, which derives the start rule."""

    terminals: list[Terminal]
    nonterminals: list[Nonterminal]
    productions: list[Production]
    is_ordered: bool = False
    """Whether an earlier production is preferred to a later one."""
    vanishing: list[int] = field(init=False, default_factory=list, compare=False)
    """Where `vanishing_productions` keeps its answer."""
    appearances: list[int] = field(init=False, default_factory=list, compare=False)
    node_names: list[str] = field(init=False, default_factory=list, compare=False)
    token_names: list[str] = field(init=False, default_factory=list, compare=False)
    """Where the first view of a tree keeps how each production and terminal shows."""
    descriptions: dict[int, str] = field(init=False, default_factory=dict, compare=False)
    """Where `describe` keeps its answers."""
    alternatives: list[list[int]] = field(init=False)
    """The productions of each symbol; none for a terminal."""

    def __post_init__(self) -> None:
        self.alternatives = [[] for _ in range(self.symbol_count)]
        for number, production in enumerate(self.productions):
            self.alternatives[production.lhs].append(number)

    @property
    def terminal_count(self) -> int:
        return len(self.terminals)

    @property
    def symbol_count(self) -> int:
        return len(self.terminals) + len(self.nonterminals)

    @property
    def start(self) -> int:
        return self.productions[0].rhs[0]

    @property
    def skips_nothing(self) -> bool:
        """Whether a space between two tokens changes the text. What Yacc's separate lexer skips does not show here."""
        return not any(each.ignored or self.is_error(symbol) for symbol, each in enumerate(self.terminals))

    def is_terminal(self, symbol: int) -> bool:
        return symbol < len(self.terminals)

    def literal(self, symbol: int) -> str | None:
        """The spelling of a terminal that has only one."""
        pattern = self.terminals[symbol].pattern if 0 <= symbol < len(self.terminals) else None
        return pattern.text if pattern and pattern.is_literal else None

    def is_error(self, symbol: int) -> bool:
        """Whether it is the token by which a Yacc grammar recovers, which no text contains."""
        return self.is_terminal(symbol) and self.terminals[symbol].pattern is None and self.name(symbol) == ERROR_NAME

    def is_switch(self, symbol: int) -> bool:
        """Whether it is the made-up token that announces one of a Bison grammar's several start rules."""
        is_named_so = self.is_terminal(symbol) and self.name(symbol).startswith(SWITCH_PREFIX)
        return is_named_so and self.name(self.start) == JOINED_START_NAME

    def is_helper(self, symbol: int) -> bool:
        return not self.is_terminal(symbol) and self.nonterminal(symbol).is_helper

    def is_nameable(self, symbol: int) -> bool:
        """Whether it is a rule whose name means something to someone who writes in the language."""
        if self.is_terminal(symbol):
            return False
        rule = self.nonterminal(symbol)
        return rule.display != "hidden" and rule.name != "start" and "{" not in rule.name

    def nonterminal(self, symbol: int) -> Nonterminal:
        return self.nonterminals[symbol - len(self.terminals)]

    def name(self, symbol: int) -> str:
        return self.terminals[symbol].name if self.is_terminal(symbol) else self.nonterminal(symbol).name

    def written_name(self, symbol: int) -> str:
        """For messages: the end of the input may have a name of the author's, such as `EOF`."""
        return (symbol == END and self.terminals[END].identifier) or self.name(symbol)

    def uses(self) -> list[list[tuple[int, int]]]:
        """For each symbol: the productions that have it, each with its place there."""
        uses: list[list[tuple[int, int]]] = [[] for _ in range(self.symbol_count)]
        for number, production in enumerate(self.productions):
            for place, symbol in enumerate(production.rhs):
                uses[symbol].append((number, place))
        return uses

    def shown_rule(self, production: Production) -> Nonterminal:
        return self.nonterminal(production.lhs if production.shown_as is None else production.shown_as)

    def rule_of(self, production: int) -> str:
        return self.nonterminal(self.productions[production].lhs).rule
