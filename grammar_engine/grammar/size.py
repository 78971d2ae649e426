"""The limit on a grammar's size. Counts multiply, so a short file can pass it."""

from grammar_engine.grammar.diagnostics import Diagnostic, error
from grammar_engine.grammar.model import Choice, Expression, Grammar, Ref, Repeat, Sequence

MAX_PARTS = 250_000


def oversized_rules(grammar: Grammar) -> list[Diagnostic]:
    """An error at the first rule that no longer fits, if any."""
    total = 0
    for rule in grammar.rules.values():
        total += sum(_parts(alternative.body) for alternative in rule.alternatives)
        if total > MAX_PARTS:
            message = f"with their counts written out, the rules pass the limit of {MAX_PARTS:,} parts"
            return [error(rule.span, "limit", message)]
    return []


def _parts(expression: Expression) -> int:
    """Symbols and alternatives."""
    match expression:
        case Ref():
            return 1
        case Sequence():
            return 1 + sum(map(_parts, expression.items))
        case Choice():
            return sum(map(_parts, expression.options))
        case Repeat():
            return _parts(expression.item) * max(expression.maximum or expression.minimum, 1)
