"""Chooses how to reach the very verdicts and trees of our own parser, or says which conflict is in the way."""

from contextlib import suppress
from itertools import product
from typing import NamedTuple

from grammar_engine.analysis import Analysis
from grammar_engine.analysis.general import generality_of, lr_parser_method
from grammar_engine.explain.examples.search import Example
from grammar_engine.explain.examples.text import spelt
from grammar_engine.explain.first_alternatives import preferred_item
from grammar_engine.explain.report import ConflictReport
from grammar_engine.explain.settling import rejected_sentence
from grammar_engine.explain.winners import Referee
from grammar_engine.export.python.contexts import Contexts
from grammar_engine.export.python.cover import cover_steps
from grammar_engine.export.python.steps import ExportError, Step
from grammar_engine.export.python.top_down import top_down_steps
from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.graphs import cycles
from grammar_engine.grammar.lexer_model import MORE, SKIP
from grammar_engine.grammar.model import Choice, Expression, Grammar, Ref, Repeat, Sequence
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.grammar.sets import sole_parts
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.lexer.lexicon import Lexicon
from grammar_engine.lexer.overlaps import rival_tokens
from grammar_engine.loading import blueprint_of
from grammar_engine.readers.reading import LEVELS_DIFFER
from grammar_engine.syntax.language import Blueprint
from grammar_engine.tables.conflict import Conflict
from grammar_engine.tables.items import COMPLETE
from grammar_engine.tables.left_lists import contested_rules
from grammar_engine.tables.lr.plan import LRPlan, plan_of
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


def planned(analysis: Analysis) -> Plan:
    """Raises GrammarError."""
    ours = blueprint_of(analysis)
    _check_flex_rules(analysis.grammar)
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


def _check_flex_rules(grammar: Grammar) -> None:
    for rule in grammar.lexer.rules if grammar.lexer else ():
        problem = f"the flex rule for {quoted(grammar.text_at(rule.span))} cannot be written in Python"
        if rule.entry is not None:
            raise ExportError(f"{problem}: what its C code does depends on the text or on variables")
        if isinstance(rule.keeps, Pattern):
            can_be_empty = not rule.keeps.widths()[0]
        else:
            can_be_empty = rule.keeps is not None and (not rule.keeps or rule.pattern.widths()[0] + rule.keeps <= 0)
        if can_be_empty and not {SKIP, MORE}.issuperset(rule.results):
            raise ExportError(f"{problem}: it can give a token that has no text")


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
    elif table.needs_precedence and not grammar.is_glr:
        raise ExportError(f"the conflicts in {_contested(table)} are left to priorities, which weigh whole readings")
    if table.conflicts and not _has_only_dangling_parts(analysis, method):
        if table.needs_precedence and not grammar.is_glr:
            raise _conflict_error(analysis, method, "more lookahead cannot be combined with its operators")
        table = _looking_further(analysis, method)
    if table.strings.k == 1 and table.inadequate and not grammar.is_glr:
        _check_loses_nothing(table)
    if ours.lexicon.offers != "best":
        contexts = {table.rows[state].acceptable() & table.strings.single_tokens for state in scanning_states(table)}
        if (rivals := rival_tokens(ours.lexicon, contexts, tables.sets.follow)) is not None:
            raise _token_error(table.grammar, rivals, grammar.notation.name not in ("abnf", "gbnf"))
        table = split_for_scanner(table, ours.lexicon) if table.strings.k == 1 else table
    return table


def _token_error(grammar: FlatGrammar, rivals: list[int], has_lexer: bool) -> ExportError:
    names = [quoted(grammar.name(each)) for each in dict.fromkeys(rivals)]
    if len(names) > 1:
        problem = f"the token {names[0]} has a conflict with {listed(names[1:], 'and')}, which may take its text"
    elif names:
        problem = f"the token {names[0]} has a conflict with what follows it, which may take the end of its text"
    else:
        problem = "its tokens may have conflicts over where each ends"
    advice = '; if the best match should always win, set `lexing = "basic"`'
    return ExportError(problem + advice if has_lexer else problem)


def _check_loses_nothing(table: LRTable) -> None:
    if (sentence := rejected_sentence(table, plan_of(table))) is not None:
        text = quoted(" ".join(spelt(table.grammar, token) for token in sentence), 120)
        raise ExportError(f"one token cannot settle the conflicts in {_contested(table)}: it would reject {text}")


def _contested(table: LRTable) -> str:
    return listed(sorted({quoted(table.grammar.nonterminal(each).rule) for each in contested_rules(table)}), "and")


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
    """Then shifting gives an `else` to the nearest `if`. Raises ExportError if our own parser does not."""
    report = ConflictReport(analysis.grammar, analysis.bottom_up, method, 1)
    if analysis.grammar.is_glr or any(finding.shape != "dangling" for finding in report.findings):
        return False
    cells = {(cell.productions, cell.shifts): cell for cell in reversed(report.conflicts)}.values()
    for cell in cells:
        if not report.example(cell).is_ambiguous:
            return False
        if not _shift_wins(analysis, report.example(cell)) or _is_longer_first(analysis.bottom_up.grammar, cell):
            reason = "the order of its alternatives gives the optional part to the outer rule"
            remedy = "use `parser=lalr`" if analysis.grammar.notation.name == "lark" else "try the other order"
            raise _conflict_error(analysis, method, f"{reason} ({remedy})")
    return True


def _is_longer_first(grammar: FlatGrammar, cell: Conflict) -> bool:
    """Whether some rule tries the `if` with an `else` before the one without. An example shows only one such rule."""
    productions = grammar.productions

    def ways_to(number: int) -> list[int]:
        return [number, *(user for user, each in enumerate(productions) if each.rhs == (productions[number].lhs,))]

    pairs = product(
        ways_to(cell.productions[0]), (way for number, dot in cell.shifts if dot for way in ways_to(number))
    )
    return any(
        longer < shorter
        and productions[longer].lhs == productions[shorter].lhs
        and productions[longer].span != productions[shorter].span
        for shorter, longer in pairs
    )


def _shift_wins(analysis: Analysis, example: Example) -> bool:
    items, generality = analysis.bottom_up.items, generality_of(analysis)
    if generality is None:
        item = preferred_item(items.grammar, example)
        return item is None or items.next_symbol[item] != COMPLETE
    contest = Referee(items.grammar, False, generality.options_are_greedy).contest(example.trees)
    return contest is not None and items.next_symbol[example.items[contest.winner]] != COMPLETE


def _looking_further(analysis: Analysis, method: str) -> LRTable:
    with suppress(LimitError):
        for k in range(2, _MAX_LOOKAHEAD + 1):
            if not (table := analysis.bottom_up.lr("lalr", k)).conflicts:
                return table
    raise _conflict_error(analysis, method, "looking a few tokens ahead does not settle it")


def _conflict_error(analysis: Analysis, method: str, reason: str) -> ExportError:
    report = ConflictReport(analysis.grammar, analysis.bottom_up, method, 1)
    finding = min(report.findings, key=lambda each: each.shape == "dangling")
    cell = finding.cells[0]
    rule = quoted(report.sites(cell)[0][1])
    advice = f"`analyze --method {method} --explain` gives an example"
    return ExportError(f"{rule} has a {cell.kind} conflict, and {reason}: {finding.headline.rstrip('.')}; {advice}")
