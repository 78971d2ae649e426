"""A lexer that is separate from its grammar, in the manner of flex: the longest match wins, then the first rule."""

from dataclasses import dataclass, field
from typing import Any, Literal

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.patterns import Pattern, Shape
from grammar_engine.values import value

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

UNKNOWN = " unknown"
"""Only while a flex file is read: code that we cannot see chooses the token."""

Switch = tuple[Literal["begin", "push", "pop"], int]
"""A change of start condition. Condition 0 is the initial one."""

Value = int | str | tuple[Any, int] | None
"""In an action: a number, a marker, a place in a string or table, or None for what we cannot know."""
Memory = tuple[Value, ...]
"""The values of the variables that last from one action to the next."""
Step = tuple[str, Value]
FIRST_TOKEN = 1 << 24
"""The number of the first of `Actions.tokens`. No action is likely to reach it by counting."""


@value
class Actions:
    """What a flex file's code does to the scanner, as steps for `lexer/actions/machine.py`."""

    steps: tuple[Step, ...]
    tokens: tuple[str, ...]
    memory: Memory
    """At the start of a text."""
    fleeting: tuple[int, ...]
    """The places in the memory that start afresh with each token, as the local variables of `yylex` do."""


@value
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
    entry: int | None = None
    """Its first step, if what it does depends on the text or the memory. Its other fields then say what it may do."""
    guess: str | None = None
    """If its action could not be followed: what to call the rule in a message."""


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
    actions: Actions | None = None
