"""From the author's expressions to plain productions.

Top-down and bottom-up parsers need different productions for one expression. For `a? b+`, LL wants a
helper for each decision and recursion on the right. LR wants the optional written out and recursion
on the left, as Lark does it; helpers would add conflicts that the author's own tool does not have.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import replace

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.flat import END_NAME, FlatGrammar, Nonterminal, Production
from grammar_engine.grammar.graphs import reachable
from grammar_engine.grammar.model import Alternative, Choice, Expression, Grammar, Ref, Repeat, Rule, Sequence, Terminal
from grammar_engine.grammar.sets import productive_symbols

# Writing out n optional parts makes 2ⁿ productions; past this many, a helper takes the rest.
_MAX_WRITTEN_OUT = 2048
_MAX_WRITTEN_OUT_REPEAT = 49
# And past this many symbols in all, so that long or many such rules cannot multiply the grammar.
_MAX_SYMBOLS_WRITTEN_OUT = 250_000

Symbols = tuple[tuple[int, Span], ...]
Option = tuple[Symbols, Span]
"""One way to match an expression, and the source that it came from."""


def lower_for_ll(grammar: Grammar) -> FlatGrammar:
    return TopDownLowering(grammar).run()


def lower_for_lr(grammar: Grammar) -> FlatGrammar:
    return _BottomUp(grammar).run()


def without_useless(flat: FlatGrammar) -> FlatGrammar:
    """Drops the productions that no sentence uses. Symbols keep their numbers."""
    productive = productive_symbols(flat)
    finishing = [p for p in flat.productions[1:] if all(productive[symbol] for symbol in p.rhs)]
    uses: list[list[int]] = [[] for _ in range(flat.symbol_count)]
    for production in finishing:
        uses[production.lhs].extend(production.rhs)
    reached = reachable(uses, [flat.start])
    return replace(flat, productions=[flat.productions[0], *(p for p in finishing if reached[p.lhs])])


class _Lowering(ABC):
    def __init__(self, grammar: Grammar) -> None:
        assert grammar.start is not None
        self.grammar = grammar
        self.rule = grammar.rules[grammar.start]
        terminals = {END_NAME: Terminal(END_NAME, self.rule.span, None), **grammar.terminals}
        for rule in grammar.rules.values():
            for use in rule.references():
                # An undefined name counts as a terminal, so that conflicts stay up while it is typed.
                if use.name not in grammar.rules and use.name not in terminals:
                    terminals[use.name] = Terminal(use.name, use.span, None)
                elif use.name == END_NAME and not terminals[END_NAME].identifier:
                    terminals[END_NAME] = replace(terminals[END_NAME], identifier=grammar.text_at(use.span))
        self.terminals = list(terminals.values())
        self.nonterminals = [_nonterminal(rule) for rule in grammar.rules.values()]
        self.numbers = {name: number for number, name in enumerate([*terminals, *grammar.rules])}
        self.productions: list[Production] = []

    def run(self) -> FlatGrammar:
        span = self.rule.span
        self.define(self.new_helper(span), [(((self.numbers[self.rule.name], span),), span)])
        for rule in self.grammar.rules.values():
            self.lower_rule(rule)
        self.productions.sort(key=lambda production: production.order)
        return FlatGrammar(self.terminals, self.nonterminals, self.productions)

    def lower_rule(self, rule: Rule) -> None:
        self.rule = rule
        seen: set[Hashable] = set()
        for alternative in rule.alternatives:
            for symbols, _ in self.options(alternative.body):
                key = (_numbers(symbols), alternative.alias)
                if key not in seen or not self.grammar.notation.merges_equal_alternatives:
                    seen.add(key)
                    self.productions.append(_production(self.numbers[rule.name], symbols, alternative))

    def options(self, expression: Expression) -> list[Option]:
        match expression:
            case Ref():
                return [(((self.numbers[expression.name], expression.span),), expression.span)]
            case Choice():
                return _distinct([option for part in expression.options for option in self.options(part)])
            case Sequence():
                return self.sequence(expression)
            case Repeat(maximum=None):
                return self.loop(expression)
            case Repeat():
                return self.bounded(expression)

    @abstractmethod
    def sequence(self, sequence: Sequence) -> list[Option]: ...

    @abstractmethod
    def loop(self, repeat: Repeat) -> list[Option]: ...

    def bounded(self, repeat: Repeat) -> list[Option]:
        return self.chained(repeat, self.options(repeat.item))

    def chained(self, repeat: Repeat, options: list[Option]) -> list[Option]:
        """`x~1..3` becomes `x (x x?)?`."""
        assert repeat.maximum is not None
        nothing: list[Option] = [((), repeat.span)]
        if (repeat.minimum, repeat.maximum) == (0, 1):
            return options if _is_optional(repeat.item) else options + nothing
        item = self.as_one(options, repeat.item.span)
        rest: Symbols = ()
        for _ in range(repeat.maximum - repeat.minimum):
            rest = self.as_one([(item + rest, repeat.item.span), *nothing], repeat.span)
        return [(item * repeat.minimum + rest, repeat.span)]

    def as_one(self, options: list[Option], span: Span) -> Symbols:
        """Symbols that match any of the options, through a helper if there are several."""
        if len(options) == 1:
            return options[0][0]
        helper = self.new_helper(span)
        self.define(helper, options)
        return ((helper, span),)

    def new_helper(self, span: Span) -> int:
        self.nonterminals.append(Nonterminal(self.grammar.text_at(span), span, self.rule.name, True, "hidden"))
        return len(self.terminals) + len(self.nonterminals) - 1

    def define(self, lhs: int, options: list[Option]) -> None:
        for symbols, span in options:
            self.productions.append(Production(lhs, _numbers(symbols), span, _spans(symbols)))


class TopDownLowering(_Lowering):
    def sequence(self, sequence: Sequence) -> list[Option]:
        symbols: list[tuple[int, Span]] = []
        for item in sequence.items:
            if isinstance(item, Ref):
                symbols.append((self.numbers[item.name], item.span))
            else:
                symbols += self.as_one(self.options(item), item.span)
        return [(tuple(symbols), sequence.span)]

    def loop(self, repeat: Repeat) -> list[Option]:
        options = self.options(repeat.item)
        required: Symbols = ()
        if repeat.minimum:
            item = self.as_one(options, repeat.item.span)
            options, required = [(item, repeat.item.span)], item * repeat.minimum
        helper = self.new_helper(repeat.span)
        again = ((helper, repeat.span),)
        self.define(helper, [*((symbols + again, span) for symbols, span in options), ((), repeat.span)])
        return [(required + again, repeat.span)]


class _BottomUp(_Lowering):
    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        # Equal repetitions share a helper, so that a parser need not choose between them.
        self.lists: dict[Hashable, int] = {}
        self.room = _MAX_SYMBOLS_WRITTEN_OUT

    def sequence(self, sequence: Sequence) -> list[Option]:
        written_out: list[list[tuple[int, Span]]] = [[]]
        parts = [self.options(item) for item in sequence.items]
        longest = sum(map(_longest, parts))
        for item, options in zip(sequence.items, parts, strict=True):
            count = len(written_out) * len(options)
            if count > _MAX_WRITTEN_OUT or (len(parts) > 1 and count * longest > self.room):
                options = [(self.as_one(options, item.span), item.span)]
            if len(options) == 1:
                for prefix in written_out:
                    prefix.extend(options[0][0])
            else:
                written_out = [[*prefix, *symbols] for prefix in written_out for symbols, _ in options]
        if len(written_out) > 1 and len(parts) > 1:
            self.room -= sum(map(len, written_out))
        return _distinct([(tuple(symbols), sequence.span) for symbols in written_out])

    def loop(self, repeat: Repeat) -> list[Option]:
        shape = _shape(repeat.item)
        if shape not in self.lists:
            options = self.options(repeat.item)
            helper = self.lists[shape] = self.new_helper(repeat.span)
            self.define(helper, options)
            self.define(helper, [(((helper, repeat.span), *symbols), span) for symbols, span in options])
        required = self.as_one(self.options(repeat.item), repeat.item.span) if repeat.minimum > 1 else ()
        one_or_more: Option = ((*required * (repeat.minimum - 1), (self.lists[shape], repeat.span)), repeat.span)
        return [one_or_more] if repeat.minimum else [one_or_more, ((), repeat.span)]

    def bounded(self, repeat: Repeat) -> list[Option]:
        assert repeat.maximum is not None
        if repeat.maximum > _MAX_WRITTEN_OUT_REPEAT or (repeat.minimum, repeat.maximum) == (0, 1):
            return super().bounded(repeat)
        options = self.options(repeat.item)
        size = sum(len(symbols) for symbols, _ in options) * len(options) ** repeat.maximum
        if size > _MAX_WRITTEN_OUT:
            helper = self.new_helper(repeat.item.span)
            self.define(helper, options)
            options = [(((helper, repeat.item.span),), repeat.item.span)]
        written = sum(count * len(options) ** count for count in range(repeat.maximum + 1)) * _longest(options)
        if written > self.room:
            return self.chained(repeat, options)
        self.room -= written
        by_count: list[list[Symbols]] = [[()]]
        for _ in range(repeat.maximum):
            by_count.append([prefix + symbols for prefix in by_count[-1] for symbols, _ in options])
        return _distinct([(symbols, repeat.span) for row in by_count[repeat.minimum :] for symbols in row])


def _nonterminal(rule: Rule) -> Nonterminal:
    name, owner = rule.stands_for or (rule.name, rule.name)
    return Nonterminal(name, rule.span, owner, rule.stands_for is not None, rule.display, rule.priority)


def _production(lhs: int, symbols: Symbols, source: Alternative) -> Production:
    return Production(
        lhs,
        _numbers(symbols),
        source.body.span,
        _spans(symbols),
        source.alias,
        source.precedence,
        source.order,
        source.expectations,
        dynamic_precedence=source.dynamic_precedence,
        has_merge=source.has_merge,
    )


def _spans(symbols: Symbols) -> tuple[Span, ...]:
    return tuple([span for _, span in symbols])


def _numbers(symbols: Symbols) -> tuple[int, ...]:
    return tuple([number for number, _ in symbols])


def _longest(options: list[Option]) -> int:
    return max((len(symbols) for symbols, _ in options), default=0)


def _distinct(options: list[Option]) -> list[Option]:
    if len(options) == 1:
        return options
    first_seen: dict[tuple[int, ...], Option] = {}
    for option in options:
        first_seen.setdefault(_numbers(option[0]), option)
    return list(first_seen.values())


def _is_optional(expression: Expression) -> bool:
    """Whether the operators alone let it match nothing."""
    match expression:
        case Ref():
            return False
        case Repeat():
            return not expression.minimum or _is_optional(expression.item)
        case Sequence():
            return all(_is_optional(item) for item in expression.items)
        case Choice():
            return any(_is_optional(option) for option in expression.options)


def _shape(expression: Expression) -> Hashable:
    """Equal for expressions that are written alike, wherever they stand."""
    match expression:
        case Ref():
            return expression.name
        case Repeat():
            return (_shape(expression.item), expression.minimum, expression.maximum)
        case Sequence(items=parts) | Choice(options=parts):
            return (isinstance(expression, Choice), tuple(_shape(part) for part in parts))
