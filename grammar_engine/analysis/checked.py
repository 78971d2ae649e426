"""A grammar as read: its mistakes, and its productions and tables for each kind of parser."""

from functools import cached_property

from grammar_engine.caches.fingerprint import Fingerprint, fingerprint_of
from grammar_engine.grammar.diagnostics import (
    Diagnostic,
    Span,
    errors_among,
    in_order,
    warning,
)
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.index import Index
from grammar_engine.grammar.lints import general as lints
from grammar_engine.grammar.lints.adaptive import adaptive_mistakes
from grammar_engine.grammar.lints.places import naming_errors, naming_warnings
from grammar_engine.grammar.lints.size import oversized_rules
from grammar_engine.grammar.lowering import lower_for_ll, lower_for_lr, without_useless
from grammar_engine.grammar.model import Ref
from grammar_engine.grammar.settings import Settings
from grammar_engine.lexer.program import oversized_patterns
from grammar_engine.readers import read_grammar
from grammar_engine.readers.files import Files
from grammar_engine.readers.reading import LEVELS_DIFFER, MALFORMED
from grammar_engine.tables.methods import Tables


class CheckedGrammar:
    def __init__(self, path: str, settings: Settings, files: Files, index: Index | None = None) -> None:
        """Raises GrammarError if the file cannot be read, or is in another tool's dialect. An index is filled in."""
        self.grammar, self.read_diagnostics = read_grammar(path, settings, files, index)
        self.oversized = oversized_rules(self.grammar)
        """The error, if the rules pass a limit on size."""
        self.k = self.grammar.settings.k or 1

    @property
    def is_whole(self) -> bool:
        """Whether the model has all that the author wrote, so that what is missing from it means something.

        A grammar that is too large to lower does not count as whole.
        """
        is_read = self.grammar.start is not None and all(found.code != MALFORMED for found in self.read_diagnostics)
        return is_read and not self.oversized

    @property
    def methods(self) -> tuple[str, ...]:
        method = self.grammar.settings.method or self.grammar.own_method
        return (method,) if method else self.grammar.notation.default_methods

    @property
    def chooses_adaptively(self) -> bool:
        """Whether the diagnostics tell of what ANTLR does, which takes no table."""
        return self.grammar.notation.is_adaptive and not self.grammar.settings.method

    @cached_property
    def mistakes(self) -> list[Diagnostic]:
        """What shows without a table."""
        grammar = self.grammar
        found = [*self.read_diagnostics, *lints.undefined_names(grammar), *lints.empty_patterns(grammar)]
        if self.chooses_adaptively:
            found = [each for each in found if each.code != LEVELS_DIFFER]
        found += self.oversized
        found += oversized_patterns(lints.scanned_patterns(grammar))
        if self.is_whole:
            found += lints.indent_names(grammar)
            found += naming_warnings(grammar)
            if grammar.notation.is_adaptive:
                found += adaptive_mistakes(grammar, self.as_written)
            else:
                found += lints.unused_names(grammar)
                found += lints.unproductive_rules(self.as_written)
                refused = {(each.span, each.code) for each in errors_among(found)}
                found += [each for each in lints.cyclic_rules(self.as_written) if (each.span, each.code) not in refused]
        elif not grammar.rules and not found and all(terminal.anonymous for terminal in grammar.terminals.values()):
            found.append(warning(Span(grammar.path, 0, 0), "empty", "this grammar has no rules"))
        return in_order(found)

    @cached_property
    def naming_errors(self) -> list[Diagnostic]:
        """They are not among the mistakes, since the language parses all the same."""
        return in_order(naming_errors(self.grammar)) if self.is_whole else []

    @cached_property
    def fingerprint(self) -> Fingerprint:
        return fingerprint_of(self.grammar, self.is_whole, bool(errors_among(self.mistakes)))

    @cached_property
    def as_written(self) -> FlatGrammar:
        """With its useless rules. The grammar must have a start rule, and not be oversized."""
        return lower_for_ll(self.grammar)

    @cached_property
    def top_down(self) -> Tables:
        if not self._has_operators:
            return self.bottom_up
        return Tables(without_useless(self.as_written))

    @cached_property
    def bottom_up(self) -> Tables:
        flat = lower_for_lr(self.grammar) if self._has_operators else self.as_written
        return Tables(without_useless(flat), self.grammar.keeps_unreachable_states)

    @cached_property
    def _has_operators(self) -> bool:
        """Without any, both kinds of parser get the same productions."""
        bodies = (alternative.body for rule in self.grammar.rules.values() for alternative in rule.alternatives)
        return not all(isinstance(item, Ref) for body in bodies for item in body.items)
