"""How a notation spells what an editor writes for the author."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence

from grammar_engine.grammar.index import Mention, SymbolKind
from grammar_engine.grammar.model import Associativity
from grammar_engine.values import value


class PrecedenceSpelling(ABC):
    """For notations that settle and count conflicts by declarations."""

    @abstractmethod
    def line(self, associativity: Associativity, tokens: Sequence[str]) -> str: ...

    @abstractmethod
    def override(self, text: str, end: int, token: str) -> tuple[int, str]:
        """What to insert, and where, to give a token's precedence to the alternative whose symbols end there."""

    @abstractmethod
    def expectation(self, kind: str, count: int) -> str: ...


@value
class RuleSpelling:
    """How one file writes the bodies of its rules."""

    empty: str | None = ""
    """None if only an operator can say it."""
    gap: str = " "
    has_primes: bool = False
    has_brackets: bool = False
    """`[x]` and `{x}`, rather than `x?` and `x*`."""
    has_prefixes: bool = False
    """`[x]` and `*x`."""
    bar: str = "|"
    bar_ends_line: bool = False
    """Whether a line that starts with a bar would be a mistake."""
    word_joint: str = "_"
    """Between the words of a name."""


class Dialect(ABC):
    language: str
    """For a code block in Markdown."""
    directives: Sequence[str] = ()
    built_in_names: Sequence[str] = ()
    """The terminals that a grammar can use without defining them."""
    partial_word = re.compile(r"%?\w*\Z")
    """What a completion replaces, at the end of the text before the cursor."""
    completes_in_patterns = False
    has_imports = False
    sees_all_imported_names = False
    has_templates = False
    """As in `pair{key, value}`."""
    has_aliases = False
    """As in `-> name`, which one alternative can have while the others have none."""
    may_run_words_together = False
    """As in `aSb`."""
    precedence: PrecedenceSpelling | None = None

    @abstractmethod
    def name_problem(self, name: str, kind: SymbolKind) -> str | None:
        """A sentence, if a symbol of that kind cannot have the name."""

    def canonical(self, name: str) -> str:
        """Where one name has several spellings: the one in the model."""
        return name

    def respelt(self, mention: Mention, name: str, text: str) -> str:
        """What replaces a mention in a text when its symbol gets a new name."""
        return name

    def new_rule(self, name: str, text: str) -> str | None:
        """A definition for the author to fill in, in the manner of a text, if a rule can have the name."""
        return None

    def rule_spelling(self, text: str, directives: Sequence[str], operators: Sequence[str]) -> RuleSpelling:
        """Given the directives and the operators that the text has."""
        return RuleSpelling()

    def new_terminal(self, name: str) -> str | None:
        return None

    def module_after(self, line: str) -> str | None:
        """The file, relative to this one, whose symbols can follow the start of a line."""
        return None

    def words_after(self, line: str) -> Sequence[str] | None:
        """What can follow the start of a line, if that is not the grammar's symbols."""
        return None

    def kinds_after(self, line: str) -> Sequence[SymbolKind]:
        """The symbols that can follow the start of a line."""
        return ("rule", "terminal", "parameter")
