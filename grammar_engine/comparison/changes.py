"""Which parts of each grammar have no equal in the other. This aims the search, and says where to point."""

from bisect import bisect_left
from collections.abc import Hashable
from difflib import SequenceMatcher
from functools import cached_property

from grammar_engine.comparison.shapes import pattern_key
from grammar_engine.generation.generator import Generator
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.flat import END
from grammar_engine.grammar.model import Precedence

Keys = dict[int, Hashable]


class Side:
    """One of the two grammars."""

    def __init__(self, label: str, generator: Generator) -> None:
        self.label = label
        self.generator = generator
        self.grammar = generator.grammar
        self.deriver = generator.deriver
        self.vocabulary = generator.vocabulary
        self.lexicon = lexicon = generator.language.dfa.lexicon
        self.patterns = [pattern_key(rule.pattern, lexicon.parts) for rule in lexicon.rules]
        self.keys: Keys = {}
        """For each symbol: equal to the key of its counterpart, even if that has another name."""
        self.changed: list[int] = []
        """Productions."""
        self.touched: list[int] = []
        """Productions that are the same in themselves, but have changed neighbours."""
        self.changed_ranks: list[int] = []
        """Rules of the scanner."""
        self.common: set[int] = set()
        """Productions of the parser's own grammar whose alternatives the other has too, and shows alike in trees."""

    def rule_key(self, symbol: int) -> Hashable:
        """That of the author's rule which a nonterminal is, or is a part of."""
        return self.keys.get(self.rules.get(self.grammar.nonterminal(symbol).rule, symbol))

    @cached_property
    def rules(self) -> dict[str, int]:
        grammar = self.grammar
        symbols = range(grammar.terminal_count, grammar.symbol_count)
        return {grammar.name(symbol): symbol for symbol in symbols if not grammar.is_helper(symbol)}

    def source_of(self, rank: int) -> tuple[str, Span]:
        """The name and the place of a rule of the scanner."""
        rule, lexer = self.lexicon.rules[rank], self.lexicon.lexer
        terminal = self.grammar.terminals[rule.terminal]
        span = lexer.rules[rank].span if lexer else terminal.span
        if rule.terminal != END:
            return terminal.name, span
        return (span.end and self.generator.analysis.grammar.text_at(span)) or rule.pattern.shown, span


def find_changes(old: Side, new: Side) -> None:
    """Fills in both."""
    _match_terminals(old, new)
    _match_rules(old, new)
    numbers: dict[Hashable, int] = {}
    for side in (old, new):
        _describe_helpers(side, numbers)
    _compare_scanners(old, new)
    _compare_productions(old, new)
    _find_common(old, new)


def _match(old: Side, new: Side, old_marks: Keys, new_marks: Keys) -> None:
    """Pairs the symbols that have no key yet and have equal marks, in their order."""
    waiting: dict[Hashable, list[int]] = {}
    for symbol, mark in new_marks.items():
        if symbol not in new.keys:
            waiting.setdefault(mark, []).append(symbol)
    for symbol, mark in old_marks.items():
        if symbol not in old.keys and waiting.get(mark):
            old.keys[symbol] = new.keys[waiting[mark].pop(0)] = symbol


def _match_terminals(old: Side, new: Side) -> None:
    def marks(side: Side) -> tuple[Keys, Keys, Keys]:
        grammar, terminals = side.grammar, range(side.grammar.terminal_count)
        literals: Keys = {each: text for each in terminals if (text := grammar.literal(each))}
        patterns: Keys = {each: side.patterns[ranks[0]] for each, ranks in side.vocabulary.ranks.items()}
        return literals, {each: grammar.name(each) for each in terminals}, patterns

    for old_marks, new_marks in zip(marks(old), marks(new), strict=True):
        _match(old, new, old_marks, new_marks)


def _match_rules(old: Side, new: Side) -> None:
    def bodies(side: Side) -> Keys:
        grammar = side.grammar
        return {
            symbol: tuple(
                tuple(map(side.keys.get, grammar.productions[each].rhs)) for each in grammar.alternatives[symbol]
            )
            for symbol in side.rules.values()
        }

    def names(side: Side) -> Keys:
        return {symbol: name for name, symbol in side.rules.items()}

    _match(old, new, names(old), names(new))
    _match(old, new, bodies(old), bodies(new))
    _match(old, new, {old.grammar.start: 0}, {new.grammar.start: 0})


def _describe_helpers(side: Side, numbers: dict[Hashable, int]) -> None:
    """A helper is known by what it holds, which was numbered before it."""
    grammar = side.grammar
    for symbol in range(grammar.symbol_count):
        if not grammar.is_helper(symbol):
            side.keys.setdefault(symbol, (side.label, symbol))
    for symbol in filter(grammar.is_helper, range(grammar.symbol_count)):
        body = tuple(_right_side(side, each) for each in grammar.alternatives[symbol])
        side.keys[symbol] = ("helper", numbers.setdefault(body, len(numbers)))


def _right_side(side: Side, number: int) -> Hashable:
    production = side.grammar.productions[number]
    return tuple(None if symbol == production.lhs else side.keys.get(symbol) for symbol in production.rhs)


def _unmatched(old: list[Hashable], new: list[Hashable]) -> tuple[list[int], list[int]]:
    """The places of what is only in one list, or has moved."""
    if old == new:
        return [], []
    edits = [each for each in SequenceMatcher(None, old, new, autojunk=False).get_opcodes() if each[0] != "equal"]
    return [at for each in edits for at in range(*each[1:3])], [at for each in edits for at in range(*each[3:5])]


def _compare_scanners(old: Side, new: Side) -> None:
    def described(side: Side, rank: int) -> Hashable:
        rule, lexer = side.lexicon.rules[rank], side.lexicon.lexer
        more = (lexer.rules[rank].conditions, lexer.rules[rank].switches, lexer.rules[rank].keeps) if lexer else ()
        return side.patterns[rank], rule.ignored or side.keys[rule.terminal], rule.priority, rule.needs_line_start, more

    lists = ([described(side, rank) for rank in range(len(side.patterns))] for side in (old, new))
    old.changed_ranks, new.changed_ranks = _unmatched(*lists)


def _compare_productions(old: Side, new: Side) -> None:
    ranked = [{side.keys[n] for n, each in enumerate(side.grammar.terminals) if each.precedence} for side in (old, new)]
    before, after = (_Summary(side, ranked[0] & ranked[1]) for side in (old, new))
    for side, own, other in ((old, before, after), (new, after, before)):
        reranked = {each for each, key in side.keys.items() if own.ranks.get(key) != other.ranks.get(key)}
        moved = {key for key, body in own.bodies.items() if body != other.bodies.get(key)}
        retokened = {side.lexicon.rules[rank].terminal for rank in side.changed_ranks} - {END}
        for number in side.deriver.productions:
            production = side.grammar.productions[number]
            if own.marks[number] not in other.all or reranked.intersection(production.rhs):
                side.changed.append(number)
            elif side.rule_key(production.lhs) in moved or retokened.intersection(production.rhs):
                side.touched.append(number)


def _find_common(old: Side, new: Side) -> None:
    def marks(side: Side) -> list[tuple[Span, Hashable]]:
        grammar = side.grammar
        return [
            (each.span, (side.rule_key(each.lhs), grammar.nonterminal(each.lhs).display, _right_side(side, number)))
            for number, each in enumerate(grammar.productions)
            if number
        ]

    before, after = marks(old), marks(new)
    for side, own, other in ((old, before, after), (new, after, before)):
        known = {mark for _, mark in other}
        spans = {span for span, _ in own} - {span for span, mark in own if mark not in known}
        productions = side.generator.language.grammar.productions
        side.common = {number for number, each in enumerate(productions) if each.span in spans}


class _Summary:
    """A grammar in the keys that it shares with the other."""

    def __init__(self, side: Side, ranked: set[Hashable]) -> None:
        grammar = side.grammar
        terminals = {side.keys[n]: each.precedence for n, each in enumerate(grammar.terminals) if each.precedence}
        self._levels = sorted(terminals[key].level for key in ranked)
        self.ranks = {key: self._rank(precedence) for key, precedence in terminals.items()}
        rules = side.generator.analysis.grammar.rules.values()
        to_the_right = {each.body.span for rule in rules for each in rule.alternatives if each.is_right_associative}
        self.marks: dict[int, Hashable] = {}
        self.bodies: dict[Hashable, list[Hashable]] = {}
        for number, each in list(enumerate(grammar.productions))[1:]:
            rule, nonterminal = side.rule_key(each.lhs), grammar.nonterminal(each.lhs)
            alternative = each.span in to_the_right, self._rank(each.precedence), each.dynamic_precedence
            self.marks[number] = (
                rule,
                nonterminal.is_helper,
                nonterminal.priority,
                _right_side(side, number),
                alternative,
            )
            self.bodies.setdefault(rule, []).append(self.marks[number])
        self.all = set(self.marks.values())

    def _rank(self, precedence: Precedence | None) -> Hashable:
        """A new level renumbers those above it, so what counts is how many of the shared tokens are below."""
        return precedence and (precedence.associativity, bisect_left(self._levels, precedence.level))
