"""Productions as ANTLR reads a grammar: in its order of preference, and with left recursion turned into loops.

A left-recursive rule becomes one copy for each level of precedence that is used: an operand, and then a loop over the
operators of at least that level (Parr, Harwell and Fisher, 2014, appendix C).
"""

from dataclasses import replace

from grammar_engine.grammar.flat import FlatGrammar, Nonterminal, Production
from grammar_engine.grammar.lowering import Option, Symbols, TopDownLowering, without_useless
from grammar_engine.grammar.model import Alternative, Expression, Grammar, Ref, Repeat, Rule, Sequence


def lower_for_adaptive(grammar: Grammar) -> FlatGrammar:
    return replace(without_useless(_AdaptiveLowering(grammar).run()), is_ordered=True)


class _AdaptiveLowering(TopDownLowering):
    def options(self, expression: Expression) -> list[Option]:
        if isinstance(expression, Repeat) and expression.is_lazy:
            return self._lazy(replace(expression, item=expression.whole_item or expression.item, is_lazy=False))
        return super().options(expression)

    def _lazy(self, repeat: Repeat) -> list[Option]:
        """Leaving comes first."""
        if repeat.maximum is not None:
            return [((), repeat.span), *(option for option in self.options(repeat.item) if option[0])]
        options = self.loop(repeat)
        helper = options[0][0][-1][0]
        first = len(self.productions) - 1
        while self.productions[first - 1].lhs == helper:
            first -= 1
        self.productions.insert(first, self.productions.pop())
        return options

    def lower_rule(self, rule: Rule) -> None:
        if any(_is_use_of(rule, each.body.items[:1]) for each in rule.alternatives):
            self.rule = rule
            _Levels(self, rule).define()
        else:
            super().lower_rule(rule)


class _Levels:
    """A level is the number of operators that it takes: the first so many, as an earlier one binds tighter."""

    def __init__(self, lowering: _AdaptiveLowering, rule: Rule) -> None:
        self._lowering = lowering
        self._rule = rule
        self._operators = [each for each in rule.alternatives if _is_use_of(rule, each.body.items[:1])]
        own = lowering.numbers[rule.name]
        self._copies = {len(self._operators): own}
        self._operand = self._add(lowering.nonterminals[own - len(lowering.terminals)])
        # A copy holds one node, and so does not show. It has the rule's name for messages.
        self._wrapper = replace(lowering.nonterminals[-1], display="hidden-if-single")
        lowering.nonterminals[own - len(lowering.terminals)] = self._wrapper

    def define(self) -> None:
        productions = self._lowering.productions
        rounds: list[tuple[bool, int, Production]] = []
        for alternative in self._rule.alternatives:
            is_operator = _is_use_of(self._rule, alternative.body.items[:1])
            items = alternative.body.items[is_operator:]
            has_right_operand = _is_use_of(self._rule, items[-1:])
            level = len(rounds) + (is_operator and alternative.is_right_associative)
            symbols = self._symbols(alternative, items[: len(items) - has_right_operand])
            if has_right_operand:
                symbols += ((self._copy(level), items[-1].span),)
            production = _production(self._operand, symbols, alternative)
            if is_operator:
                rounds.append((not has_right_operand, len(rounds), production))
            else:
                productions.append(production)
        # ANTLR tries the operators that have a right operand before those that have none.
        ordered = [(place, production) for _, place, production in sorted(rounds, key=lambda each: each[:2])]
        for level, copy in self._copies.items():
            self._define_copy(copy, [production for place, production in ordered if place < level])

    def _define_copy(self, copy: int, rounds: list[Production]) -> None:
        span, productions = self._rule.span, self._lowering.productions
        if not rounds:
            productions.append(Production(copy, (self._operand,), span, (span,)))
            return
        loop = self._add(replace(self._wrapper, is_helper=True, display="hidden", has_rounds=True))
        productions.append(Production(copy, (self._operand, loop), span, (span, span)))
        productions += [
            replace(each, lhs=loop, rhs=(*each.rhs, loop), rhs_spans=(*each.rhs_spans, span), shown_as=self._operand)
            for each in rounds
        ]
        productions.append(Production(loop, (), span, ()))

    def _symbols(self, alternative: Alternative, items: tuple[Expression, ...]) -> Symbols:
        return self._lowering.sequence(Sequence(items, alternative.body.span))[0][0]

    def _copy(self, level: int) -> int:
        if level not in self._copies:
            self._copies[level] = self._add(self._wrapper)
        return self._copies[level]

    def _add(self, nonterminal: Nonterminal) -> int:
        self._lowering.nonterminals.append(nonterminal)
        return len(self._lowering.terminals) + len(self._lowering.nonterminals) - 1


def _is_use_of(rule: Rule, items: tuple[Expression, ...]) -> bool:
    return any(isinstance(item, Ref) and item.name == rule.name for item in items)


def _production(lhs: int, symbols: Symbols, source: Alternative) -> Production:
    numbers, spans = tuple(number for number, _ in symbols), tuple(span for _, span in symbols)
    return Production(lhs, numbers, source.body.span, spans, source.alias)
