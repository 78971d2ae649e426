"""The two cases in which we can prove that grammars accept the same texts."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from itertools import combinations, product
from math import prod
from typing import Literal

from grammar_engine.analysis.lark_lalr import needs_table_of_lark
from grammar_engine.comparison.changes import Keys, Side
from grammar_engine.grammar.diagnostics import LimitError, Span
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import components, in_several
from grammar_engine.grammar.lowering import without_useless
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.lexer.conditions import ConditionRules
from grammar_engine.lexer.overlaps import takers

Proof = Literal["names", "helpers"]
"""They differ only in names, so that they also group alike; or only in which parts have rules of their own."""

_MAX_WRITTEN_OUT = 512
_NOWHERE = Span("", 0, 0)

Bodies = frozenset[tuple[Hashable, ...]]


def proof_of_sameness(old: Side, new: Side) -> Proof | None:
    old_tokens, new_tokens = _token_keys(old), _token_keys(new)
    if _scanner(old, old_tokens) != _scanner(new, new_tokens) or not _ranks_agree(old, new, old_tokens, new_tokens):
        return None
    if _parser(old, old_tokens) == _parser(new, new_tokens):
        return "names"
    numbers: dict[Hashable, int] = {}
    shared = {old.keys[each] for each in old.rules.values()} & {new.keys[each] for each in new.rules.values()}
    rules = _written_out(old, old_tokens, shared, numbers)
    if rules is None or rules != _written_out(new, new_tokens, shared, numbers):
        return None
    return "helpers" if all(_loses_nothing(side) and _scans_blindly(side) for side in (old, new)) else None


def _token_keys(side: Side) -> Keys:
    """What the scanner knows each terminal by. Those that it never gives are all alike, but for Yacc's `error`."""
    lexicon, lexer = side.lexicon, side.lexicon.lexer
    marks: list[list[Hashable]] = [
        [each == END, side.grammar.is_error(each)] for each in range(side.grammar.terminal_count)
    ]
    if lexer:
        names = [name for rule in lexer.rules for name in rule.results]
        names += [*(lexer.actions.tokens if lexer.actions else ()), lexer.last_token or ""]
        characters = [(name, name) for name in sorted(lexicon.numbers) if name[0] == "'" and not lexer.is_antlr]
        for mark, name in [*enumerate(names), *characters]:
            if name in lexicon.numbers:
                marks[lexicon.numbers[name]].append(mark)
    else:
        seen: Counter[Hashable] = Counter()
        for rule, pattern in zip(lexicon.rules, side.patterns, strict=True):
            seen[pattern] += 1
            marks[rule.terminal] += [pattern, seen[pattern], rule.priority, rule.ignored]
    if layout := lexicon.layout:
        roles = ({layout.newline}, {layout.indent}, {layout.dedent}, layout.openers, layout.closers)
        for terminal, each in enumerate(marks):
            each += [terminal in role for role in roles]
    return dict(enumerate(map(tuple, marks)))


def _scanner(side: Side, tokens: Keys) -> object:
    lexicon, lexer = side.lexicon, side.lexicon.lexer
    manner = replace(lexicon, rules=(), layout=None, lexer=None, numbers={}, parts={})
    tab_width = lexicon.layout and lexicon.layout.tab_width
    if lexer is None:
        return manner, tab_width, {tokens[rule.terminal] for rule in lexicon.rules}

    def given(names: tuple[str, ...]) -> list[Hashable]:
        return [tokens[lexicon.numbers[name]] if name in lexicon.numbers else name for name in names]

    rules = [
        (
            pattern,
            given(rule.results),
            replace(rule, pattern=Pattern("", True), span=_NOWHERE, results=(), guess=rule.guess and "guess"),
        )
        for rule, pattern in zip(lexer.rules, side.patterns, strict=True)
    ]
    actions = lexer.actions and (replace(lexer.actions, tokens=()), given(lexer.actions.tokens))
    return manner, tab_width, rules, actions, given((lexer.last_token or "",)), lexer.unfinished_in, lexer.is_antlr


def _ranks_agree(old: Side, new: Side, old_tokens: Keys, new_tokens: Keys) -> bool:
    """Whether the rules that have changed places cannot compete for a text."""
    if old.lexicon.lexer:
        return True
    rules, program = old.lexicon.rules, old.vocabulary.dfa.program
    new_ranks = {new_tokens[rule.terminal]: rank for rank, rule in enumerate(new.lexicon.rules)}
    places = [new_ranks[old_tokens[rule.terminal]] for rule in rules]
    words = [rule.pattern.text if rule.pattern.is_literal and not rule.pattern.flags else "" for rule in rules]

    def are_apart(one: int, other: int) -> bool:
        word, rival = words[one], words[other]
        if word and rival:
            is_prefix = word.startswith(rival) or rival.startswith(word)
            return word != rival and (old.lexicon.is_longest_match or not is_prefix)
        has_first_sets = rules[other].pattern.shape is None
        return bool(word) and has_first_sets and not program.starting_with(ord(word[0]), [other])

    pairs = combinations(range(len(rules)), 2) if places != sorted(places) else ()
    return all(are_apart(one, other) or are_apart(other, one) for one, other in pairs if places[one] > places[other])


def _parser(side: Side, tokens: Keys) -> object:
    """All that it is built from, with rules numbered in the order in which the start rule leads to them."""
    language, analysis = side.generator.language, side.generator.analysis
    flat, model = language.grammar, analysis.grammar
    order, numbers = [flat.productions[0].lhs], {flat.productions[0].lhs: 0}
    rules: list[object] = []
    visited: list[int] = []
    for symbol in order:
        visited += flat.alternatives[symbol]
        productions = [flat.productions[number] for number in flat.alternatives[symbol]]
        for part in (part for each in productions for part in each.rhs):
            if not flat.is_terminal(part) and part not in numbers:
                numbers[part] = len(order)
                order.append(part)
        bodies = [
            (
                [numbers.get(part) or (tokens[part], flat.terminals[part].precedence) for part in each.rhs],
                (each.precedence, each.dynamic_precedence, each.has_merge, each.is_prefix, each.has_prefix),
            )
            for each in productions
        ]
        rules.append((bodies, flat.nonterminal(symbol).priority, flat.nonterminal(symbol).has_rounds))
    # Between two reductions, the order of the rules in the file decides.
    is_contested = language.engine == "lr" and (language.is_general or _has_two_reductions(side))
    ranking = sorted(range(len(visited)), key=visited.__getitem__) if is_contested else None
    method = model.notation, analysis.methods, analysis.k, model.settings.parser, model.is_glr
    return method, language.engine, language.is_general, rules, ranking


def _has_two_reductions(side: Side) -> bool:
    rows = side.generator.analysis.bottom_up.lalr_without_limit.inadequate.values()
    return any(in_several(list(row.reductions.values())) for row in rows)


def _written_out(side: Side, tokens: Keys, shared: set[Hashable], numbers: dict[Hashable, int]) -> object:
    """The rules that both grammars have, with the others put in their places. None if those call each other."""
    language = side.generator.language
    flat: FlatGrammar = language.grammar if language.is_adaptive else without_useless(side.grammar)
    kept = {each: side.keys[each] for each in side.rules.values() if side.keys[each] in shared}
    meanings: dict[int, Bodies] = {symbol: frozenset({(("token", key),)}) for symbol, key in tokens.items()}
    meanings |= {symbol: frozenset({(("rule", key),)}) for symbol, key in kept.items()}

    def as_one(bodies: Bodies, kind: str) -> Bodies:
        return frozenset({((kind, numbers.setdefault(bodies, len(numbers))),)})

    def bodies_of(symbol: int) -> Bodies:
        found: set[tuple[Hashable, ...]] = set()
        for number in flat.alternatives[symbol]:
            parts = [meanings[part] for part in flat.productions[number].rhs]
            if (
                prod(map(len, parts)) > _MAX_WRITTEN_OUT
                or sum(max(map(len, each), default=0) for each in parts) > _MAX_WRITTEN_OUT
            ):
                parts = [as_one(each, "group") for each in parts]
            found.update(tuple(word for row in rows for word in row) for rows in product(*parts))
        return frozenset(found)

    edges = [
        [part for number in alternatives for part in flat.productions[number].rhs if part not in meanings]
        for alternatives in flat.alternatives
    ]
    for symbol, *others in components(edges):
        if others:
            return None
        if symbol not in meanings:
            meanings[symbol] = frozenset({("itself",)})
            bodies = bodies_of(symbol)
            meanings[symbol] = as_one(bodies, "loop") if symbol in edges[symbol] else bodies
    return meanings[flat.start], {key: bodies_of(symbol) for symbol, key in kept.items()}


def _loses_nothing(side: Side) -> bool:
    """Whether the parser accepts every row of tokens that the rules derive."""
    language, analysis = side.generator.language, side.generator.analysis
    if language.is_adaptive or (language.is_general and not any(each.precedence for each in side.grammar.terminals)):
        return True
    try:
        if language.engine == "ll":
            return not analysis.top_down.conflicts("ll")
        tables = analysis.bottom_up
        return not (tables.as_in_lark if needs_table_of_lark(analysis) else tables.lalr_without_limit).inadequate
    except LimitError:
        return False


def _scans_blindly(side: Side) -> bool:
    """Whether the tokens of a text do not depend on the parser's states."""
    lexicon = side.lexicon
    if lexicon.layout:
        return False
    if lexicon.lexer:
        return not ConditionRules(side.vocabulary.dfa, lexicon.lexer).looks_at_parser
    return not lexicon.is_contextual or lexicon.offers != "best" or not any(takers(lexicon))
