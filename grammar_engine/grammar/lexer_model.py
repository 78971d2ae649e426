"""A lexer that is separate from its grammar, in the manner of flex: the longest match wins, then the first rule."""

from dataclasses import dataclass, field
from typing import Literal

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.patterns import Pattern

# In place of a terminal's name. No grammar can have these.
SKIP = " skip"
REJECT = " reject"
"""The text is an error."""
MORE = " more"
"""The text is the start of whatever is matched next."""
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
    joins_pieces: bool = True
    """Whether a token that ends a start condition takes the text that was skipped in it."""
