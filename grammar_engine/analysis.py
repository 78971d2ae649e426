"""All that we can say about one grammar. Each part is computed when it is first asked for."""

from functools import cached_property

from grammar_engine.explain.ll_messages import ll_diagnostics
from grammar_engine.explain.lr_messages import lr_diagnostics
from grammar_engine.grammar import lints
from grammar_engine.grammar.diagnostics import Diagnostic, LimitError, Span, error, in_order, warning
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.lowering import lower_for_ll, lower_for_lr, without_useless
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.grammar.settings import Settings
from grammar_engine.lexer.program import oversized_patterns
from grammar_engine.readers import read_grammar
from grammar_engine.readers.files import Files
from grammar_engine.readers.reading import MALFORMED
from grammar_engine.tables.actions import LRTable
from grammar_engine.tables.conflict import Conflict
from grammar_engine.tables.items import Items
from grammar_engine.tables.lalr import lalr_lookaheads
from grammar_engine.tables.ll import ll_conflicts
from grammar_engine.tables.lr0 import build_lr0


class Analysis:
    def __init__(self, path: str, settings: Settings, files: Files) -> None:
        """Raises GrammarError if the file cannot be read."""
        self.grammar, self._read_diagnostics = read_grammar(path, settings, files)

    @property
    def is_whole(self) -> bool:
        """Whether the model has all that the author wrote, so that what is missing from it means something."""
        return self.grammar.start is not None and all(found.code != MALFORMED for found in self._read_diagnostics)

    @property
    def methods(self) -> tuple[str, ...]:
        method = self.grammar.settings.method
        return (method,) if method else self.grammar.notation.default_methods

    @cached_property
    def mistakes(self) -> list[Diagnostic]:
        """What shows without a table."""
        grammar = self.grammar
        found = [*self._read_diagnostics, *lints.undefined_names(grammar), *lints.empty_patterns(grammar)]
        found += oversized_patterns(lints.scanned_terminals(grammar))
        if self.is_whole:
            found += lints.unused_names(grammar)
            found += lints.unproductive_rules(self._lowered_for_ll)
            found += lints.cyclic_rules(self._lowered_for_ll)
        elif not grammar.rules and not found and all(terminal.anonymous for terminal in grammar.terminals.values()):
            found.append(warning(Span(grammar.path, 0, 0), "empty", "this grammar has no rules"))
        return in_order(found)

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        """The mistakes, and the conflicts of the methods that the grammar is meant for."""
        found = list(self.mistakes)
        for method in self.methods if self.is_whole else ():
            try:
                found += self.conflict_diagnostics(method)
            except LimitError as problem:
                found.append(error(Span(self.grammar.path, 0, 0), "limit", str(problem)))
        return in_order(found)

    def conflict_diagnostics(self, method: str) -> list[Diagnostic]:
        if method == "ll":
            return list(ll_diagnostics(self.top_down, self.top_down_sets, self.ll_conflicts))
        return list(lr_diagnostics(self.bottom_up, self.lalr.conflicts))

    @cached_property
    def top_down(self) -> FlatGrammar:
        return without_useless(self._lowered_for_ll)

    @cached_property
    def top_down_sets(self) -> SymbolSets:
        return SymbolSets(self.top_down)

    @cached_property
    def ll_conflicts(self) -> list[Conflict]:
        return ll_conflicts(self.top_down, self.top_down_sets)

    @cached_property
    def bottom_up(self) -> FlatGrammar:
        return without_useless(lower_for_lr(self.grammar))

    @cached_property
    def lalr(self) -> LRTable:
        automaton = build_lr0(Items(self.bottom_up))
        return LRTable(automaton, lalr_lookaheads(automaton, SymbolSets(self.bottom_up).nullable))

    @cached_property
    def _lowered_for_ll(self) -> FlatGrammar:
        return lower_for_ll(self.grammar)
