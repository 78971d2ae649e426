"""llama.cpp expands rules from the left, so it refuses one that can come back to itself with nothing read."""

from collections.abc import Iterator, Mapping

from grammar_engine.grammar.diagnostics import Diagnostic, Related, error
from grammar_engine.grammar.graphs import cycles
from grammar_engine.grammar.lints.size import oversized_rules
from grammar_engine.grammar.lowering import lower_for_ll
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.sets import leading_symbols, nullable_symbols
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.readers.terms import Loop, Name, Options, Quoted, Term, walk


def left_recursive_rules(grammar: Grammar) -> Iterator[Diagnostic]:
    if oversized_rules(grammar):
        return
    flat = lower_for_ll(grammar)
    nullable = nullable_symbols(flat)
    starts_with: list[list[int]] = [[] for _ in range(flat.symbol_count)]
    for production in flat.productions:
        starts_with[production.lhs] += leading_symbols(production.rhs, nullable)
    for members in cycles(starts_with):
        if rules := [flat.nonterminal(symbol) for symbol in sorted(members) if not flat.is_helper(symbol)]:
            first, *others = rules
            through = f" through {listed([quoted(other.name) for other in others], 'and')}" if others else ""
            message = (
                f"{quoted(first.name)} is left-recursive{through}, which llama.cpp refuses; write it with `*`, "
                "or run `parsewright transform --to no-left-recursion`"
            )
            related = (Related(other.span, f"{quoted(other.name)} is in the cycle") for other in others)
            yield error(first.span, "left-recursion", message, *related)


def empty_loops(bodies: Mapping[str, Options]) -> Iterator[Diagnostic]:
    """llama.cpp writes a loop as a recursive rule, and sees that an item is empty only by its own alternatives."""
    with_empty = {name for name, body in bodies.items() if _has_empty_alternative(body)}
    for loop in (term for body in bodies.values() for term in walk(body) if isinstance(term, Loop)):
        is_empty = loop.item.name in with_empty if isinstance(loop.item, Name) else _has_empty_alternative(loop.item)
        if loop.maximum is None and is_empty:
            message = "this repeats something that can be empty, which llama.cpp refuses as left recursion"
            yield error(loop.span, "cycle", message)


def _has_empty_alternative(term: Term) -> bool:
    if isinstance(term, Options):
        return any(all(isinstance(part, Quoted) and not part.value for part in each.parts) for each in term.parts)
    return isinstance(term, Loop) and not term.minimum
