"""What a scanner needs to know about a grammar's terminals, as plain data."""

from collections import Counter
from dataclasses import field, replace
from typing import Literal

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.lexer_model import SKIP, Lexer, LexerRule
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.patterns import Pattern, Shape
from grammar_engine.grammar.settings import Indent
from grammar_engine.values import value


@value
class TokenRule:
    terminal: int
    pattern: Pattern
    priority: int
    ignored: bool
    needs_line_start: bool = False
    is_ordinary: bool = True
    """Whether the whole of every match is that terminal, or is ignored."""
    changes_mode: bool = False


@value
class Layout:
    """The `indent` setting, with terminals as numbers."""

    newline: int
    indent: int
    dedent: int
    tab_width: int
    openers: frozenset[int]
    closers: frozenset[int]


@value
class Lexicon:
    rules: tuple[TokenRule, ...]
    """In order of rank: the first one that matches wins, or the first of the longest."""
    is_contextual: bool
    """Whether a token is looked for among those that the parser can accept."""
    layout: Layout | None = None
    lexer: Lexer | None = None
    """Its rules go with ours, one for one."""
    numbers: dict[str, int] = field(default_factory=dict)
    """For a lexer: the terminal of each name, and of each character literal by its character after a `'`."""
    is_longest_match: bool = False
    parts: dict[str, Shape] = field(default_factory=dict)
    """What the shapes of its rules call."""
    offers: Literal["best", "each", "all"] = "best"
    """For the general parser: one token at a place, or each terminal's own match, or that with all its ends."""
    keeps_ignored_keywords: bool = False
    """As in Lark: a token's pattern that matches just the text of an ignored string gives that string as a token."""

    @property
    def always_sought(self) -> int:
        """The terminals that are looked for whatever the parser accepts."""
        ignored = sum({1 << rule.terminal for rule in self.rules if rule.ignored})
        return ignored | (1 << self.layout.newline if self.layout else 0)

    @property
    def has_modes(self) -> bool:
        """Whether more than the best match decides a token."""
        return self.layout is not None or self.lexer is not None


def build_lexicon(grammar: Grammar, flat: FlatGrammar) -> Lexicon:
    layout = _layout(grammar.settings.indent, flat) if grammar.settings.indent else None
    if grammar.lexer:
        numbers = {terminal.name: number for number, terminal in enumerate(flat.terminals)}
        for number, terminal in enumerate(flat.terminals):
            if terminal.pattern and terminal.pattern.is_literal and terminal.identifier is None:
                numbers.setdefault(f"'{terminal.pattern.text}", number)
        rules = tuple(_from_lexer(rule, numbers) for rule in grammar.lexer.rules)
        return Lexicon(rules, False, layout, grammar.lexer, numbers, is_longest_match=True, parts=grammar.lexer.parts)
    used = {symbol for production in flat.productions for symbol in production.rhs}
    used.update([layout.newline] if layout else [])
    if grammar.notation.name == "lark" and grammar.settings.lexing == "basic":
        kept = _names_that_lark_keeps(grammar)
        used.update(number for number, terminal in enumerate(flat.terminals) if terminal.name in kept)
    ranked = sorted(enumerate(flat.terminals), key=lambda entry: entry[1].rank)
    rules = tuple(
        TokenRule(number, terminal.pattern, terminal.priority, terminal.ignored)
        for number, terminal in ranked
        if terminal.pattern and (terminal.ignored or number in used)
    )
    is_separate = grammar.notation.has_separate_lexer
    is_contextual = grammar.settings.lexing != "basic" if grammar.settings.lexing else not is_separate
    return Lexicon(rules, is_contextual, layout, is_longest_match=is_separate or grammar.notation.infers_tokens)


def build_general_lexicon(grammar: Grammar, flat: FlatGrammar) -> Lexicon:
    """As in Lark, the lexer is dynamic unless it is asked to be basic, or has to track indentation."""
    lexicon, is_lark = build_lexicon(grammar, flat), grammar.notation.name == "lark"
    if lexicon.has_modes or not lexicon.is_contextual:
        return replace(lexicon, is_contextual=False) if is_lark and not grammar.settings.lexing else lexicon
    return replace(lexicon, offers="each") if is_lark else replace(lexicon, offers="all", is_longest_match=True)


def _names_that_lark_keeps(grammar: Grammar) -> set[str]:
    """It drops only the rules that no other rule uses, so unreachable ones that use each other keep their tokens."""
    uses = {name: {use.name for use in rule.references()} - {name} for name, rule in grammar.rules.items()}
    users = Counter(name for names in uses.values() for name in names)
    unused = [name for name in uses if not users[name] and name != grammar.start]
    while unused:
        for name in uses[unused.pop()]:
            users[name] -= 1
            if not users[name] and name in uses and name != grammar.start:
                unused.append(name)
    return {name for name, count in users.items() if count}


def _from_lexer(rule: LexerRule, numbers: dict[str, int]) -> TokenRule:
    terminal, is_ignored = numbers.get(rule.results[0], END), rule.results == (SKIP,)
    has_one_result = is_ignored or (len(rule.results) == 1 and terminal != END)
    is_ordinary = has_one_result and rule.keeps is None and not rule.has_predicate and rule.entry is None
    return TokenRule(terminal, rule.pattern, 0, is_ignored, rule.needs_line_start, is_ordinary, bool(rule.switches))


def _layout(indent: Indent, flat: FlatGrammar) -> Layout:
    def called(names: tuple[str, ...]) -> frozenset[int]:
        return frozenset(
            number
            for number, each in enumerate(flat.terminals)
            if each.name in names or (each.pattern and each.pattern.is_literal and each.pattern.text in names)
        )

    numbers = {terminal.name: number for number, terminal in enumerate(flat.terminals)}
    newline, deeper, shallower = (numbers[name] for name in (indent.newline, indent.indent, indent.dedent))
    return Layout(newline, deeper, shallower, indent.tab_width, called(indent.open), called(indent.close))
