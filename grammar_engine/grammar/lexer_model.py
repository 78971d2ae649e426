"""A lexer that is separate from its grammar, in the manner of flex: the longest match wins, then the first rule."""

from dataclasses import dataclass, field
from typing import Literal

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.patterns import Pattern, Shape

# In place of a terminal's name. No grammar can have these.
SKIP = " skip"
REJECT = " reject"
"""The text is an error."""
MORE = " more"
"""The text is the start of whatever is matched next."""
HIDDEN_MORE = " more, hidden"
"""The same, and that is ignored."""
STOP = " end of input"
"""The text, and all after it, is ignored."""
OWN_CHARACTER = " character"
"""The character literal that the text starts with."""

Switch = tuple[Literal["begin", "push", "pop"], int]
"""A change of start condition. Condition 0 is the initial one."""


@dataclass(frozen=True, slots=True)
class LexerRule:
    pattern: Pattern
    span: Span
    results: tuple[str, ...]
    """Where code chooses among several, we take the first that the parser can accept."""
    conditions: frozenset[int]
    switches: tuple[Switch, ...] = ()
    needs_line_start: bool = False
    keeps: int | Pattern | None = None
    """If only its start is taken: so many characters, all but so many (below 0), or what a pattern matches."""
    has_predicate: bool = False
    """Whether code can turn its match down."""


@dataclass(slots=True)
class Lexer:
    rules: list[LexerRule] = field(default_factory=list)
    unfinished_in: set[int] = field(default_factory=set)
    """The conditions in which the end of the text is an error."""
    last_token: str | None = None
    """What a rule for the end of the text gives once, where the grammar needs it: usually a line's end."""
    is_antlr: bool = False
    """Then a token may be empty, and one that ends a start condition does not take the text that was skipped in it."""
    parts: dict[str, Shape] = field(default_factory=dict)
    """What the shapes of its rules call."""
    declared: list[str] = field(default_factory=list)
    """The tokens that are declared without a rule, for commands or code to give."""
