"""The limits on a grammar's size. Counts multiply, so a short file can pass them."""

from grammar_engine.grammar.diagnostics import Diagnostic, error
from grammar_engine.grammar.model import Choice, Expression, Grammar, Ref, Repeat, Sequence

MAX_PARTS = 250_000
# Most symbols have sets with a bit for every other, so the room that they take grows with the square of this.
MAX_SYMBOLS = 60_000


def oversized_rules(grammar: Grammar) -> list[Diagnostic]:
    """An error at the first rule that no longer fits, if any."""
    total = helpers = 0
    names = set(grammar.terminals)
    for rule in grammar.rules.values():
        total += sum(_parts(alternative.body) for alternative in rule.alternatives)
        if total > MAX_PARTS:
            message = f"with their counts written out, the rules pass the limit of {MAX_PARTS:,} parts"
            return [error(rule.span, "limit", message)]
        names.update([rule.name], (use.name for use in rule.references()))
        helpers += sum(_helpers(alternative.body) for alternative in rule.alternatives)
        if len(names) + helpers > MAX_SYMBOLS:
            message = f"the grammar passes the limit of {MAX_SYMBOLS:,} rules, terminals, groups and optional parts"
            return [error(rule.span, "limit", message)]
    return []


def _helpers(expression: Expression) -> int:
    """About how many rules its operators are lowered to."""
    match expression:
        case Ref():
            return 0
        case Sequence():
            return sum([_helpers(item) for item in expression.items if type(item) is not Ref])
        case Choice():
            return 1 + sum(map(_helpers, expression.options))
        case Repeat():
            return _helpers(expression.item) + (expression.maximum - expression.minimum if expression.maximum else 1)


def _parts(expression: Expression) -> int:
    """Symbols and alternatives."""
    match expression:
        case Ref():
            return 1
        case Sequence():
            return 1 + sum([1 if type(item) is Ref else _parts(item) for item in expression.items])
        case Choice():
            return sum(map(_parts, expression.options))
        case Repeat():
            return _parts(expression.item) * max(expression.maximum or expression.minimum, 1)
