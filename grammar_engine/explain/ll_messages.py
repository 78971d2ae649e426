"""LL conflicts as findings."""

from grammar_engine.explain.causes import Cause, adjacent_parts, dangling_else
from grammar_engine.explain.finding import Finding
from grammar_engine.explain.names import right_side, tokens_in_words
from grammar_engine.explain.shapes import Shapes
from grammar_engine.grammar.diagnostics import Related
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.tables.conflict import Conflict
from grammar_engine.tables.ll.table import left_recursive_productions


def ll_findings(source: Grammar, conflicts: list[Conflict], shapes: Shapes) -> list[Finding]:
    grammar = shapes.grammar
    groups: dict[tuple[str, tuple[int, ...]], list[Conflict]] = {}
    for conflict in conflicts:
        lhs = grammar.productions[conflict.productions[0]].lhs
        cause = tuple(sorted(conflict.productions)) if conflict.kind == "first-first" else (lhs,)
        groups.setdefault((conflict.kind, cause), []).append(conflict)
    left_recursive = left_recursive_productions(grammar, shapes.sets)
    return [
        _left_recursion(grammar, cells, left_recursive)
        if kind == "left-recursion"
        else _first_first(shapes, cells)
        if kind == "first-first"
        else _first_follow(source, shapes, cells)
        for (kind, _), cells in groups.items()
    ]


def _left_recursion(grammar: FlatGrammar, cells: list[Conflict], left_recursive: set[int]) -> Finding:
    involved = sorted({number for cell in cells for number in cell.productions})
    culprit = next(number for number in involved if number in left_recursive)
    production = grammar.productions[culprit]
    others = (grammar.productions[number].span for number in involved if number != culprit)
    related = tuple(Related(span, "this alternative can start with the same tokens") for span in others)
    subject = f"LL conflict: {_subject(grammar, production.lhs)}"
    if grammar.is_helper(production.lhs) and production.rhs[-1] == production.lhs:
        remedy = "make that part match at least one token"
        return Finding(cells, production.span, f"{subject} repeats a part that can be empty", remedy, related)
    headline = f"{subject} is left-recursive through {quoted(right_side(grammar, culprit))}"
    remedy = "write it as a repetition, or recurse on the right: `A: A x | y` becomes `A: y R` with `R: x R | ε`"
    return Finding(
        cells, production.span, headline, remedy, related, "A top-down parser cannot tell how often to enter it."
    )


def _first_first(shapes: Shapes, cells: list[Conflict]) -> Finding:
    grammar = shapes.grammar
    *earlier, last = numbers = sorted(cells[0].productions)
    tokens = tokens_in_words(grammar, (cell.lookahead for cell in cells))
    sides = listed([quoted(right_side(grammar, number)) for number in numbers], "and")
    cause = Cause(f"{sides} can start alike", "move what they start with in front of the choice (left factoring)")
    if all(shapes.sets.can_vanish(grammar.productions[number].rhs) for number in numbers):
        cause = Cause(f"{sides} can each be empty", "let only one alternative be empty")
    elif len({grammar.productions[number].rhs for number in numbers}) == 1:
        cause = Cause("two alternatives match the same text", "remove one of them")
    related = tuple(
        Related(grammar.productions[number].span, f"this can be chosen on {tokens} too") for number in earlier
    )
    headline = f"LL conflict on {tokens} in {quoted(grammar.rule_of(last))}: {cause.name}"
    return Finding(cells, grammar.productions[last].span, headline, cause.remedy, related)


def _first_follow(source: Grammar, shapes: Shapes, cells: list[Conflict]) -> Finding:
    grammar, token = shapes.grammar, cells[0].lookahead[0]
    entering, leaving = (grammar.productions[number] for number in cells[0].productions)
    choice = f"{_subject(grammar, entering.lhs)} can be empty, and what starts it can also follow it"
    cause = Cause(choice, "make it required, close it with a token of its own, or move what follows into it")
    if shapes.is_dangling_option(cells[0].productions[0]):
        cause = dangling_else(grammar.written_name(token), has_precedence=False)
    elif neighbours := shapes.competing_neighbours({entering.lhs}, token):
        cause = adjacent_parts(source, neighbours)
    related = [] if grammar.is_helper(leaving.lhs) else [Related(leaving.span, "this alternative can be empty")]
    if place := shapes.follower(entering.lhs, token):
        related.append(Related(place, f"{tokens_in_words(grammar, [(token,)])} can follow it from here"))
    headline = f"LL conflict on {tokens_in_words(grammar, (cell.lookahead for cell in cells))}: {cause.name}"
    unsaid = "" if cause.name == choice else f"{choice}."
    return Finding(cells, entering.span, headline, cause.remedy, tuple(related), unsaid)


def _subject(grammar: FlatGrammar, symbol: int) -> str:
    part = grammar.nonterminal(symbol)
    return f"{quoted(part.name)} in {quoted(part.rule)}" if part.is_helper else quoted(part.name)
