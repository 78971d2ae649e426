"""The steps for a grammar that runs on the LL(1) parser. They make that parser's choices."""

from collections.abc import Hashable
from typing import NamedTuple

from grammar_engine.export.python.contexts import Contexts
from grammar_engine.export.python.steps import Function, Step, node_step, switch
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.sets import SymbolSets, vanishing_productions
from grammar_engine.tables.ll.table import LLTable


class _Rest(NamedTuple):
    """What is left of a rule."""

    step: Step
    first: int
    can_vanish: bool


def top_down_steps(grammar: FlatGrammar, table: LLTable, contexts: Contexts) -> tuple[Step, int | None]:
    """The call of the start rule, and the context of the first token."""
    builder = _Builder(grammar, table, contexts)
    rest = builder.before(grammar.start, _Rest(Step("return"), 1 << END, False))
    while builder.pending:
        builder.fill(*builder.pending.pop())
    return rest.step, contexts.of(rest.first)


class _Builder:
    def __init__(self, grammar: FlatGrammar, table: LLTable, contexts: Contexts) -> None:
        self._grammar, self._table, self._contexts = grammar, table, contexts
        self._follow = SymbolSets(grammar).follow
        self._functions: dict[int, Function] = {}
        self._choices: dict[Hashable, Step] = {}
        self._rule = grammar.start
        self.pending: list[tuple[Step, int, _Rest, int]] = []

    def before(self, symbol: int, rest: _Rest) -> _Rest:
        grammar, contexts = self._grammar, self._contexts
        if grammar.is_terminal(symbol):
            then = contexts.of(rest.first, self._follow[self._rule] if rest.can_vanish else 0)
            step = Step(
                "take", [rest.step], tokens=1 << symbol, then=then, inherits=rest.can_vanish and then is not None
            )
        elif symbol > grammar.productions[0].lhs:  # An operator. A loop comes back to it with the same rest.
            step = self._choice(symbol, rest, self._rule)
        else:
            then = rest.first & contexts.contested
            step = Step("call", [rest.step], then=then, inherits=rest.can_vanish, callee=self._function(symbol))
        if self._table.nullable[symbol]:
            return _Rest(step, self._table.first[symbol] | rest.first, rest.can_vanish)
        return _Rest(step, self._table.first[symbol], False)

    def fill(self, step: Step, symbol: int, rest: _Rest, rule: int) -> None:
        grammar, self._rule = self._grammar, rule
        starts = dict.fromkeys(grammar.alternatives[symbol], 0)
        for terminal, number in self._table.choices[symbol].items():
            starts[number] |= 1 << terminal
        bodies = {}
        for number in starts:
            body = rest._replace(step=node_step(grammar, number, 0, rest.step))
            for part in reversed(grammar.productions[number].rhs):
                body = self.before(part, body)
            bodies[number] = body.step
        otherwise = bodies.get(vanishing_productions(grammar)[symbol])
        step.nexts = [switch([(tokens, bodies[number]) for number, tokens in starts.items()], otherwise)]

    def _function(self, symbol: int) -> Function:
        if symbol not in self._functions:
            body = self._choice(symbol, _Rest(Step("return"), 0, True), symbol)
            self._functions[symbol] = Function(symbol, Step("mark", [body]))
        return self._functions[symbol]

    def _choice(self, symbol: int, rest: _Rest, rule: int) -> Step:
        if (symbol, rest) not in self._choices:
            step = self._choices[symbol, rest] = Step("skip")
            self.pending.append((step, symbol, rest, rule))
        return self._choices[symbol, rest]
