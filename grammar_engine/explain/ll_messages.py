"""LL conflicts as diagnostics: one for all the cells that share a cause."""

from collections.abc import Iterator

from grammar_engine.explain.names import right_side, tokens_in_words
from grammar_engine.grammar.diagnostics import Diagnostic, Related, Span, warning
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.tables.conflict import Conflict
from grammar_engine.tables.ll import left_recursive_productions


def ll_diagnostics(grammar: FlatGrammar, sets: SymbolSets, conflicts: list[Conflict]) -> Iterator[Diagnostic]:
    groups: dict[tuple[str, tuple[int, ...]], list[Conflict]] = {}
    for conflict in conflicts:
        lhs = grammar.productions[conflict.productions[0]].lhs
        cause = conflict.productions if conflict.kind == "first-first" else (lhs,)
        groups.setdefault((conflict.kind, cause), []).append(conflict)
    left_recursive = left_recursive_productions(grammar, sets)
    for (kind, _), cells in groups.items():
        if kind == "left-recursion":
            yield _left_recursion(grammar, cells, left_recursive)
        elif kind == "first-first":
            yield _first_first(grammar, sets, cells)
        else:
            yield _first_follow(grammar, sets, cells)


def _left_recursion(grammar: FlatGrammar, cells: list[Conflict], left_recursive: set[int]) -> Diagnostic:
    involved = sorted({number for cell in cells for number in cell.productions})
    culprit = next(number for number in involved if number in left_recursive)
    production = grammar.productions[culprit]
    message = (
        f"LL conflict: {_subject(grammar, production.lhs)} is left-recursive through "
        f"{quoted(right_side(grammar, culprit))}, so a top-down parser cannot tell how often to enter it; "
        "write it as a repetition, or recurse on the right"
    )
    related = (
        Related(grammar.productions[number].span, "this alternative starts with the same tokens")
        for number in involved
        if number != culprit
    )
    return warning(production.span, "left-recursion", message, *related)


def _first_first(grammar: FlatGrammar, sets: SymbolSets, cells: list[Conflict]) -> Diagnostic:
    *earlier, last = numbers = sorted(cells[0].productions)
    tokens = tokens_in_words(grammar, (cell.lookahead for cell in cells))
    sides = listed([quoted(right_side(grammar, number)) for number in numbers], "and")
    if sum(sets.can_vanish(grammar.productions[number].rhs) for number in numbers) == len(numbers):
        cause = f"can each be empty, and each fits before {tokens}; let only one be empty"
    else:
        cause = f"can each be chosen on {tokens}; move what they start with in front of the choice"
    message = f"LL conflict in {quoted(grammar.rule_of(last))}: {sides} {cause}"
    related = (Related(grammar.productions[number].span, f"this can be chosen on {tokens} too") for number in earlier)
    return warning(grammar.productions[last].span, "first-first", message, *related)


def _first_follow(grammar: FlatGrammar, sets: SymbolSets, cells: list[Conflict]) -> Diagnostic:
    entering, leaving = (grammar.productions[number] for number in cells[0].productions)
    tokens = tokens_in_words(grammar, (cell.lookahead for cell in cells))
    message = (
        f"LL conflict: {_subject(grammar, entering.lhs)} can be empty, and {tokens} can both start it and follow it"
    )
    related = [] if grammar.is_helper(leaving.lhs) else [Related(leaving.span, "this alternative can be empty")]
    if place := _follower(grammar, sets, entering.lhs, cells[0].lookahead[0]):
        related.append(Related(place, f"{tokens_in_words(grammar, [cells[0].lookahead])} can follow it from here"))
    return warning(entering.span, "first-follow", message, *related)


def _follower(grammar: FlatGrammar, sets: SymbolSets, symbol: int, terminal: int) -> Span | None:
    """The nearest use of a symbol that puts the terminal into the FOLLOW set."""
    ending = {symbol}
    while True:
        wider = set(ending)
        for production in grammar.productions:
            can_follow = False
            for part, span in zip(production.rhs, production.rhs_spans, strict=True):
                if can_follow and sets.first[part] >> terminal & 1:
                    return span
                can_follow = part in ending or (can_follow and sets.nullable[part])
            if can_follow:
                wider.add(production.lhs)
        if wider == ending:
            return None
        ending = wider


def _subject(grammar: FlatGrammar, symbol: int) -> str:
    part = grammar.nonterminal(symbol)
    return f"{quoted(part.name)} in {quoted(part.rule)}" if part.is_helper else quoted(part.name)
