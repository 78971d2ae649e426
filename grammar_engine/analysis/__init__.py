"""All that we can say about one grammar. Each part is computed when it is first asked for."""

from collections import deque
from functools import cached_property

from grammar_engine.analysis.checked import CheckedGrammar
from grammar_engine.analysis.conflicts import Conflicts
from grammar_engine.analysis.lark_lalr import with_refusals
from grammar_engine.analysis.tokens import token_problems
from grammar_engine.grammar.diagnostics import Diagnostic, in_order


class Analysis(CheckedGrammar):
    @cached_property
    def conflicts(self) -> Conflicts:
        return Conflicts(self)

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The mistakes, and the conflicts under the grammar's methods, with the examples that were found so far."""
        conflicts = with_refusals(self, self.conflicts.diagnostics)
        return in_order([*self.mistakes, *self.naming_errors, *self._token_problems, *conflicts])

    def explained(self) -> list[Diagnostic]:
        deque(self.conflicts.explain(), maxlen=0)
        return self.diagnostics

    @cached_property
    def _token_problems(self) -> list[Diagnostic]:
        return token_problems(self)
