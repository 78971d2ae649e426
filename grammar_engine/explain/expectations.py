"""Bison's `%expect`: conflicts that the author knows of are hints, and a wrong count is an error."""

from grammar_engine.explain.finding import Finding
from grammar_engine.grammar.diagnostics import Diagnostic, Severity
from grammar_engine.grammar.model import Expectation, Grammar
from grammar_engine.grammar.wording import counted
from grammar_engine.tables.conflict import Conflict
from grammar_engine.tables.lr.table import LRTable

_KINDS = ("shift-reduce", "reduce-reduce")


def apply_expectations(source: Grammar, table: LRTable, findings: list[Finding]) -> list[Diagnostic]:
    """Turns the findings that are expected into hints, and returns a diagnostic for each wrong count."""
    wrong, met = _compare(source, tuple(source.expectations), conflict_counts(table), "the grammar")
    covered = {(kind, number) for kind in met for number in range(len(table.grammar.productions))}
    cells_of: dict[int, list[Conflict]] = {}
    for cell in table.conflicts:
        for number in cell.productions:
            cells_of.setdefault(number, []).append(cell)
    for number, production in enumerate(table.grammar.productions):
        if production.expectations:
            own = _shares(cells_of.get(number, []))
            more, met = _compare(source, production.expectations, own, "this alternative")
            wrong += more
            covered.update((kind, number) for kind in met)
    for finding in findings:
        if all((cell.kind, number) in covered for cell in finding.cells for number in cell.productions):
            finding.severity = "hint"
    return wrong


def conflict_counts(table: LRTable, production: int | None = None) -> dict[str, int]:
    """By kind: in the whole grammar, or in one production."""
    if production is None:
        return {"shift-reduce": table.shift_reduce, "reduce-reduce": table.reduce_reduce}
    return _shares([cell for cell in table.conflicts if production in cell.productions])


def _shares(cells: list[Conflict]) -> dict[str, int]:
    """Of a production that each of the cells reduces."""
    return {
        "shift-reduce": sum(bool(cell.shifts) for cell in cells),
        "reduce-reduce": sum(len(cell.productions) - 1 for cell in cells),
    }


def _compare(
    source: Grammar, expectations: tuple[Expectation, ...], counts: dict[str, int], subject: str
) -> tuple[list[Diagnostic], list[str]]:
    """As in Bison, to expect one kind is to expect none of the other."""
    wrong, met = [], []
    for kind in _KINDS if expectations else ():
        given = next((each for each in expectations if each.kind == kind), None)
        expected = given.count if given else 0
        if counts[kind] == expected:
            met.append(kind)
            continue
        message = f"{subject} has {counted(counts[kind], f'{kind} conflict')}, but {expected or 'none'}"
        message += " is expected" if expected < 2 else " are expected"
        severity: Severity = "error"
        if source.own_method == "lor" and expected and counts[kind]:
            severity = "warning"
            message += "; Bison's IELR can have more copies of a state than LOR, and then counts more"
        wrong.append(Diagnostic((given or expectations[0]).span, severity, "expect", message))
    return wrong, met
