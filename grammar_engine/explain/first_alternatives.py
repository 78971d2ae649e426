"""ANTLR's choice in an ambiguity, the first alternative that fits, as actions of an LR parser."""

from dataclasses import replace

from grammar_engine.explain.examples.search import Example
from grammar_engine.explain.report import ConflictReport
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.tables.derivation import UNEXPANDED
from grammar_engine.tables.lr.plan import LRPlan


def with_first_alternatives(plan: LRPlan, report: ConflictReport) -> LRPlan:
    """The plan must be that of the report's table. Where it shifts as ANTLR's greedy loops do, it is left alone."""
    items = report.tables.items
    shifts, reductions = list(plan.shifts), list(plan.reductions)
    for finding in report.findings:
        proven = report.ambiguous_cell(finding) if finding.shape == "other" else None
        item = preferred_item(items.grammar, report.example(proven)) if proven else None
        if item is None or item != items.last_item(winner := items.production[item]):
            continue
        for cell in (cell for cell in finding.cells if winner in cell.productions):
            token = 1 << cell.lookahead[0]
            shifts[cell.state] &= ~token
            reductions[cell.state] = {
                number: ahead | token if number == winner else ahead & ~token
                for number, ahead in reductions[cell.state].items()
            }
    return replace(plan, shifts=shifts, reductions=reductions)


def preferred_item(grammar: FlatGrammar, example: Example) -> int | None:
    """If the two trees first differ by taking two alternatives, neither of them left-recursive."""
    pending = [(example.trees[0], example.trees[1])]
    while pending:
        one, other = pending.pop()
        if one.production == other.production:
            pending += reversed(list(zip(one.children, other.children, strict=True)))
            continue
        if UNEXPANDED in (one.production, other.production):
            return None
        pair = grammar.productions[one.production], grammar.productions[other.production]
        if any(each.rhs[:1] == (each.lhs,) for each in pair) or (
            len(pair[0].rhs) != len(pair[1].rhs) and pair[0].span == pair[1].span
        ):
            return None
        return example.items[one.production > other.production]
    return None
