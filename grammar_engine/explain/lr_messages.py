"""LR conflicts as diagnostics: one for all the cells that share a cause."""

from collections.abc import Iterator

from grammar_engine.explain.names import production_in_words, tokens_in_words
from grammar_engine.grammar.diagnostics import Diagnostic, Related, Span, warning
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.wording import listed
from grammar_engine.tables.conflict import Conflict


def lr_diagnostics(grammar: FlatGrammar, conflicts: list[Conflict]) -> Iterator[Diagnostic]:
    groups: dict[tuple[str, tuple[Span, ...]], list[Conflict]] = {}
    for conflict in conflicts:
        spans = tuple(grammar.productions[number].span for number in conflict.productions)
        groups.setdefault((conflict.kind, spans), []).append(conflict)
    for (kind, spans), cells in groups.items():
        tokens = tokens_in_words(grammar, (cell.lookahead for cell in cells))
        choices = [f"finish {production_in_words(grammar, number)}" for number in cells[0].productions]
        related = {span: f"or {choice}" for span, choice in zip(spans[1:], choices[1:], strict=True)}
        for number, dot in (shift for cell in cells for shift in cell.shifts):
            related.setdefault(
                grammar.productions[number].span, f"or go on in {production_in_words(grammar, number, dot)}"
            )
        choices += [f"go on in {production_in_words(grammar, *shift)}" for shift in cells[0].shifts[:1]]
        message = f"{kind} conflict on {tokens}: the parser can {listed(choices)}"
        yield warning(spans[0], kind, message, *(Related(span, text) for span, text in related.items()))
