"""Chooses how to reach the very verdicts and trees of our own parser, or says which conflict is in the way."""

from contextlib import suppress
from typing import NamedTuple

from grammar_engine.analysis import Analysis
from grammar_engine.analysis.general import lr_parser_method
from grammar_engine.explain.report import ConflictReport
from grammar_engine.export.python.contexts import Contexts
from grammar_engine.export.python.cover import cover_steps
from grammar_engine.export.python.steps import ExportError, Step
from grammar_engine.export.python.top_down import top_down_steps
from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import cycles
from grammar_engine.grammar.model import Choice, Expression, Ref, Repeat, Sequence
from grammar_engine.grammar.sets import sole_parts
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.lexer.lexicon import Lexicon
from grammar_engine.lexer.overlaps import has_rival_tokens
from grammar_engine.loading import blueprint_of
from grammar_engine.readers.antlr.precedence import LEVELS_DIFFER
from grammar_engine.syntax.language import Blueprint
from grammar_engine.tables.lr.plan import LRPlan
from grammar_engine.tables.lr.table import LRTable
from grammar_engine.tables.scanning import scanning_states, split_for_scanner

_MAX_LOOKAHEAD = 3


class Plan(NamedTuple):
    grammar: FlatGrammar
    lexicon: Lexicon
    contested: int
    root: Step
    """The call of the start rule."""
    first_context: int | None
    is_top_down: bool


def plan_of(analysis: Analysis) -> Plan:
    """Raises GrammarError."""
    ours = blueprint_of(analysis)
    _check_patterns(analysis, ours.grammar)
    if isinstance(ours.tables, tuple):
        contexts = Contexts(ours.lexicon)
        steps = top_down_steps(ours.grammar, ours.tables[0], contexts)
        return Plan(ours.grammar, ours.lexicon, contexts.contested, *steps, True)
    _check_cycles(analysis)
    table = analysis.bottom_up.lr(lr_parser_method(analysis))
    if not isinstance(ours.tables, LRPlan) or ours.tables.is_general:
        table = _table_for_whole_language(analysis, ours, table)
    elif analysis.grammar.notation.scans_exactly:
        table = split_for_scanner(table, ours.lexicon)
    lexicon = ours.lexicon
    contexts = Contexts(lexicon)
    if table.strings.k > 1 and contexts.contested:
        raise _conflict_error(analysis, lr_parser_method(analysis), "its tokens depend on their context")
    return Plan(table.grammar, lexicon, contexts.contested, *cover_steps(table, contexts), False)


def _check_patterns(analysis: Analysis, flat: FlatGrammar) -> None:
    grammar, indent = analysis.grammar, analysis.grammar.settings.indent
    used = {symbol for production in flat.productions for symbol in production.rhs if flat.is_terminal(symbol)}
    unread = [
        quoted(flat.name(symbol))
        for symbol in sorted(used - {END})
        if flat.terminals[symbol].pattern is None and not flat.is_error(symbol)
        if not indent or flat.name(symbol) not in (indent.indent, indent.dedent)
    ]
    if unread and not grammar.lexer:
        advice = "name its lexer in the `lexer` setting, or give a pattern in `tokens`"
        raise ExportError(f"the grammar does not say what text is {listed(unread)}; {advice}")


def _check_cycles(analysis: Analysis) -> None:
    tables = analysis.bottom_up
    for members in cycles(sole_parts(tables.grammar, tables.sets.nullable)):
        rule = quoted(tables.grammar.nonterminal(min(members)).rule)
        raise ExportError(f"{rule} is in conflict with itself: it can come round again without taking a token")


def _table_for_whole_language(analysis: Analysis, ours: Blueprint, table: LRTable) -> LRTable:
    """The general and adaptive parsers follow every reading, so the table must lose none that they would choose."""
    grammar, tables, method = analysis.grammar, analysis.bottom_up, lr_parser_method(analysis)
    if grammar.notation.is_adaptive:
        _check_antlr_choices(analysis)
    if table.conflicts and not _has_only_dangling_parts(analysis, method):
        table = _looking_further(analysis, method)
    if ours.lexicon.offers != "best":
        contexts = {table.rows[state].acceptable() & table.strings.single_tokens for state in scanning_states(table)}
        if has_rival_tokens(ours.lexicon, contexts, tables.sets.follow):
            advice = 'with `lexing = "basic"`, the best match always wins'
            raise ExportError(f"its tokens are in conflict: only the text after them tells how to cut some; {advice}")
        table = split_for_scanner(table, ours.lexicon) if table.strings.k == 1 else table
    return table


def _check_antlr_choices(analysis: Analysis) -> None:
    """An LR table knows one level of precedence for each token, and no lazy loops."""
    grammar = analysis.grammar
    for note in analysis.read_diagnostics:
        if note.code == LEVELS_DIFFER:
            raise ExportError(f"its operators are in conflict: {note.message.splitlines()[0]}")
    for rule in grammar.rules.values():
        if any(_has_lazy_loop(each.body) for each in rule.alternatives):
            raise ExportError(
                f"{quoted(rule.name)} leaves a conflict to a non-greedy loop, which may look any distance"
            )


def _has_lazy_loop(expression: Expression) -> bool:
    match expression:
        case Ref():
            return False
        case Repeat():
            return expression.is_lazy or _has_lazy_loop(expression.item)
        case Sequence(items=parts) | Choice(options=parts):
            return any(map(_has_lazy_loop, parts))


def _has_only_dangling_parts(analysis: Analysis, method: str) -> bool:
    """Then shifting loses no sentence, and gives an `else` to the nearest `if`."""
    report = ConflictReport(analysis.grammar, analysis.bottom_up, method, 1)
    return not analysis.grammar.is_glr and all(finding.shape == "dangling" for finding in report.findings)


def _looking_further(analysis: Analysis, method: str) -> LRTable:
    with suppress(LimitError):
        for k in range(2, _MAX_LOOKAHEAD + 1):
            if not (table := analysis.bottom_up.lr(method, k)).conflicts:
                return table
    raise _conflict_error(analysis, method, "looking a few tokens ahead does not settle it")


def _conflict_error(analysis: Analysis, method: str, reason: str) -> ExportError:
    report = ConflictReport(analysis.grammar, analysis.bottom_up, method, 1)
    finding = min(report.findings, key=lambda each: each.shape == "dangling")
    cell = finding.cells[0]
    rule = quoted(report.sites(cell)[0][1])
    advice = f"`analyze --method {method} --explain` gives an example"
    return ExportError(f"{rule} has a {cell.kind} conflict, and {reason}: {finding.headline.rstrip('.')}; {advice}")
