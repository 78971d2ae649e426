"""From a grammar to a language: the choice of parser, and its tables."""

import functools
import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, get_args

from grammar_engine.analysis import Analysis
from grammar_engine.analysis.general import lr_parser_method, means_whole_language, runs_top_down, wants_general_parser
from grammar_engine.analysis.lark_lalr import has_rivals, is_held_to_lark, needs_table_of_lark
from grammar_engine.caches.disk import DiskCache
from grammar_engine.config.project import Project
from grammar_engine.explain.examples.text import spelt
from grammar_engine.explain.first_alternatives import with_first_alternatives
from grammar_engine.explain.report import ConflictReport
from grammar_engine.explain.settling import rejected_sentence
from grammar_engine.grammar.adaptive_lowering import lower_for_adaptive
from grammar_engine.grammar.diagnostics import GrammarError, LimitError, errors_among
from grammar_engine.grammar.flat import END_NAME, JOINED_START_NAME
from grammar_engine.grammar.lints.general import scanned_terminals
from grammar_engine.grammar.lints.places import fitted_naming
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.grammar.settings import Settings
from grammar_engine.grammar.wording import counted, listed, quoted
from grammar_engine.lexer.lexicon import build_general_lexicon, build_lexicon
from grammar_engine.lexer.overlaps import has_rival_tokens
from grammar_engine.readers import extension_for
from grammar_engine.readers.files import Files
from grammar_engine.syntax.language import Blueprint, Language
from grammar_engine.syntax.text import Text
from grammar_engine.tables.general import general_plan, glr_plan
from grammar_engine.tables.left_lists import turn_lists, with_turned
from grammar_engine.tables.ll.reuse import find_reuse_points
from grammar_engine.tables.ll.table import build_ll_table, left_recursive_productions
from grammar_engine.tables.lr.plan import LRPlan, plan_of
from grammar_engine.tables.lr.table import LRTable
from grammar_engine.tables.scanning import scanning_states, split_for_scanner
from grammar_engine.tables.storage import ParserTables, as_data, from_data

Engine = Literal["ll", "lr"]

# Smaller tables are built in less time than it takes to find the cache.
MIN_PRODUCTIONS_CACHED = 40
# A running parser has a cell for each pair of state and symbol, or of symbol and terminal.
MAX_PARSER_CELLS = 50_000_000


class NoParserError(GrammarError):
    """A grammar has no mistake, but the parser that was asked for cannot run it."""


def load_language(name: str | os.PathLike[str], start: str | None = None, engine: Engine | None = None) -> Language:
    """The language of a grammar file, or one that is bundled or configured for this folder. Raises GrammarError."""
    name = os.fspath(name)
    project = Project(Files(named=[name]))
    choice = project.grammar_or_language(name)
    analysis = Analysis(choice.path, Settings(start=start).over(choice.settings), project.files)
    return language_of(analysis, engine)


def language_from_text(
    text: str, notation: str = "lark", start: str | None = None, engine: Engine | None = None
) -> Language:
    """No configuration applies, and imports start from the current folder. Raises GrammarError."""
    path = os.path.abspath(f"<grammar>{extension_for(notation)}")
    try:
        return language_of(Analysis(path, Settings(start=start), Files({path: text})), engine)
    except GrammarError as problem:
        raise GrammarError(str(problem).replace(path, "<grammar>")) from None


def language_of(analysis: Analysis, engine: Engine | None = None) -> Language:
    """As `cached_blueprint_of`. If the grammar may be meant for Earley, that parser is built for the first error."""
    if engine not in (None, *get_args(Engine)):
        advice = 'choose "ll" or "lr", or leave it out; for Earley, write the comment `parsewright: parser=earley`'
        raise GrammarError(f"there is no engine {quoted(str(engine))}; {advice}")
    blueprint, grammar = cached_blueprint_of(analysis, engine), analysis.grammar
    earley = functools.partial(_earley_language, grammar.path, grammar.settings, grammar.sources)
    return Language(blueprint, functools.cache(earley) if blueprint.may_mean_earley else None, grammar)


def _earley_language(path: str, settings: Settings, sources: dict[str, str]) -> Language | None:
    try:
        return Language(cached_blueprint_of(Analysis(path, replace(settings, parser="earley"), Files(sources))))
    except GrammarError:
        return None


def blueprint_of(analysis: Analysis, engine: Engine | None = None) -> Blueprint:
    """Raises GrammarError if the grammar has errors, and NoParserError if it is sound but cannot be run."""
    check_is_sound(analysis)
    if _runs_adaptively(analysis, engine):
        return _adaptive_blueprint(analysis)
    return _blueprint(analysis, _parser_tables(analysis, engine))


def cached_blueprint_of(analysis: Analysis, engine: Engine | None = None) -> Blueprint:
    """As `blueprint_of`, by way of the disk cache."""
    check_is_sound(analysis)
    if _runs_adaptively(analysis, engine):
        return _adaptive_blueprint(analysis)
    if len(analysis.as_written.productions) < MIN_PRODUCTIONS_CACHED or (cache := DiskCache.of_user()) is None:
        return _blueprint(analysis, _parser_tables(analysis, engine))
    key = f"{analysis.fingerprint.digest} {engine}"
    tables = from_data(cache.read(key))
    if tables is None:
        tables = _parser_tables(analysis, engine)
        cache.write(key, as_data(tables))
    return _blueprint(analysis, tables)


def check_is_sound(analysis: Analysis) -> None:
    """Raises GrammarError for the first error that shows without a table."""
    grammar = analysis.grammar
    for mistake in errors_among(analysis.mistakes):
        line = Text(grammar.sources.get(mistake.span.path, "")).line_of(mistake.span.start) + 1
        place = f"{mistake.span.path}:{line}" if mistake.span.path in grammar.sources else mistake.span.path
        raise GrammarError(f"{place}: {mistake.message}")
    if not analysis.is_whole and grammar.lexer and grammar.notation.is_adaptive and grammar.terminals:
        raise GrammarError(f"{grammar.path}: this grammar has only tokens; name the parser grammar that uses them")
    if not analysis.is_whole:
        raise GrammarError(f"{grammar.path}: this grammar has no rules")


def _runs_adaptively(analysis: Analysis, engine: Engine | None) -> bool:
    return analysis.grammar.notation.is_adaptive and engine != "lr"


def _adaptive_blueprint(analysis: Analysis) -> Blueprint:
    grammar = analysis.grammar
    _check_tokens_can_be_read(analysis, grammar.lexer.declared if grammar.lexer else [])
    flat = lower_for_adaptive(grammar)
    if len(flat.productions) == 1:
        raise NoParserError(f"{grammar.path}: no text matches the start rule {quoted(flat.name(flat.start))}")
    if cyclic := left_recursive_productions(flat, SymbolSets(flat)):
        rule = quoted(flat.rule_of(min(cyclic)))
        raise NoParserError(f"{grammar.path}: {rule} can lead back to itself without taking a token")
    if grammar.lexer:
        # Predicates count as true, and a rule without one takes the scanner's fast path.
        rules = [replace(rule, has_predicate=False) for rule in grammar.lexer.rules]
        grammar = replace(grammar, lexer=replace(grammar.lexer, rules=rules))
    lexicon, settings = build_lexicon(grammar, flat), grammar.settings
    shows_ambiguities = bool(settings.show_ambiguities)
    return Blueprint(flat, lexicon, None, fitted_naming(grammar), grammar.sources, shows_ambiguities=shows_ambiguities)


def _parser_tables(analysis: Analysis, engine: Engine | None) -> ParserTables:
    grammar = analysis.grammar
    if grammar.start == JOINED_START_NAME:
        raise NoParserError(f"{grammar.path}: the grammar has several start rules; choose one with `start`")
    if grammar.notation.is_general:
        _check_tokens_can_be_read(analysis)
    try:
        if engine is None and _needs_general_parser(analysis):
            return _general_tables(analysis)
        if needs_table_of_lark(analysis):
            return _plan_of_lark(analysis)
        if engine != "lr" and runs_top_down(analysis):
            flat = analysis.top_down.grammar
            _check_cell_count(flat.symbol_count * flat.terminal_count)
            table = build_ll_table(flat, analysis.top_down.sets)
            return ParserTables((table, find_reuse_points(flat, table)), [], bool(analysis.top_down.conflicts("ll")))
        if engine == "ll":
            raise NoParserError(f"{grammar.path}: the LL(1) parser cannot run this grammar")
        return _deterministic_plan(analysis)
    except LimitError as problem:
        raise NoParserError(f"{grammar.path}: {problem}") from None


def _needs_general_parser(analysis: Analysis) -> bool:
    """A grammar that means its whole language does without, where that is sure to make no difference."""
    if wants_general_parser(analysis):
        return True
    if not means_whole_language(analysis):
        return False
    if analysis.grammar.notation.name in ("abnf", "gbnf"):  # Its recovery suits tokens of one letter.
        return True
    tables = analysis.bottom_up
    table, lexicon = tables.lalr_without_limit, build_general_lexicon(analysis.grammar, tables.grammar)
    if table.inadequate and (not runs_top_down(analysis) or analysis.top_down.conflicts("ll")):
        return True
    contexts = {table.rows[state].acceptable() for state in scanning_states(table)}
    return lexicon.offers != "best" and has_rival_tokens(lexicon, contexts, tables.sets.follow)


def _general_tables(analysis: Analysis) -> ParserTables:
    tables = analysis.bottom_up
    _check_cell_count(_cell_count(tables.lalr_without_limit))
    if analysis.grammar.is_glr:
        return ParserTables(*glr_plan(tables, "lor" if analysis.methods[-1] in ("lor", "canonical") else "lalr"))
    # Where shifting settles every conflict, a course's LR parser gives one tree, and so should we.
    is_for_course = analysis.grammar.notation.name in ("bnf", "ebnf")
    return ParserTables(*general_plan(tables), is_for_course and not tables.lalr_without_limit.reduce_reduce)


def _cell_count(table: LRTable) -> int:
    return len(table.rows) * (table.grammar.symbol_count + table.grammar.terminal_count)


def _check_cell_count(cells: int) -> None:
    if cells > MAX_PARSER_CELLS:
        raise LimitError(f"the parser's table would have {cells:,} cells, and the limit is {MAX_PARSER_CELLS:,}")


def _blueprint(analysis: Analysis, built: ParserTables) -> Blueprint:
    grammar, is_bottom_up = analysis.grammar, isinstance(built.tables, LRPlan)
    flat = with_turned(analysis.bottom_up.grammar, built.turned_lists) if is_bottom_up else analysis.top_down.grammar
    is_general = isinstance(built.tables, LRPlan) and built.tables.is_general
    lexicon = build_general_lexicon(grammar, flat) if is_general else build_lexicon(grammar, flat)
    if is_held_to_lark(analysis):
        lexicon = replace(lexicon, keeps_ignored_keywords=True)
    return Blueprint(
        flat,
        lexicon,
        built.tables,
        fitted_naming(grammar),
        grammar.sources,
        built.reads_on,
        may_mean_earley=grammar.leaves_parser_open and not is_general,
        shows_ambiguities=bool(grammar.settings.show_ambiguities),
        is_glr=grammar.is_glr and is_general,
    )


def _deterministic_plan(analysis: Analysis) -> ParserTables:
    grammar, tables = analysis.grammar, analysis.bottom_up
    method = lr_parser_method(analysis)
    table = tables.lr(method)
    _check_cell_count(_cell_count(table))
    if grammar.notation.is_general:
        if (plan := _lossless_plan(analysis, method)) != plan_of(table):
            return ParserTables(plan)
    elif not grammar.notation.prefers_first_reduction:
        _check_reductions(analysis, table)
    turned, lists = turn_lists(table, method)
    if lists and is_held_to_lark(analysis) and has_rivals(analysis, turned):
        return _plan_of_lark(analysis)
    if grammar.notation.scans_exactly:
        split = split_for_scanner(turned, build_lexicon(grammar, turned.grammar))
        turned = split if _cell_count(split) <= MAX_PARSER_CELLS else turned
    return ParserTables(plan_of(turned), lists, bool(table.shift_reduce))


def _plan_of_lark(analysis: Analysis) -> ParserTables:
    """Its lists stay as they are written, as turning one changes the tokens that a state looks for."""
    table = analysis.bottom_up.as_in_lark
    _check_cell_count(_cell_count(table))
    _check_reductions(analysis, table)
    return ParserTables(plan_of(table), [], bool(table.shift_reduce))


def _check_reductions(analysis: Analysis, table: LRTable) -> None:
    if table.reduce_reduce:
        cell = next(cell for cell in table.conflicts if len(cell.productions) > 1)
        rules = listed([quoted(rule) for rule in dict.fromkeys(map(table.grammar.rule_of, cell.productions))], "and")
        conflicts = counted(table.reduce_reduce, "reduce-reduce conflict")
        advice = "it needs Lark's Earley parser"
        raise NoParserError(f"{analysis.grammar.path}: the grammar has {conflicts}, the first in {rules}; {advice}")


def _check_tokens_can_be_read(analysis: Analysis, warned_of: Iterable[str] = ()) -> None:
    """A token that only code, prose or a missing lexer describes would make errors of valid text."""
    grammar, indent = analysis.grammar, analysis.grammar.settings.indent
    made = {result for rule in grammar.lexer.rules for result in rule.results} if grammar.lexer else set()
    made.update((END_NAME, *warned_of, *((indent.indent, indent.dedent) if indent else ())))
    # A token that ANTLR defines implicitly has its warning, and is meant to match nothing.
    made.update(name for name, each in grammar.terminals.items() if each.anonymous and grammar.lexer)
    unread = [
        quoted(each.name)
        for each in scanned_terminals(grammar)
        if each.pattern is None and each.name not in made and not each.ignored
    ]
    if unread:
        advice = "give a pattern in the `tokens` setting"
        raise NoParserError(f"{grammar.path}: the grammar does not say what text is {listed(unread)}; {advice}")


def _lossless_plan(analysis: Analysis, method: str) -> LRPlan:
    """A conflict may stay only if it is a choice between two trees of the same text."""
    table = analysis.bottom_up.lr(method)
    report, plan = ConflictReport(analysis.grammar, analysis.bottom_up, method, 1), plan_of(table)
    problem = f"{analysis.grammar.path}: one token of lookahead cannot parse this grammar"
    advice = "`analyze --method lalr` shows the conflicts"
    if (sentence := rejected_sentence(table, plan)) is not None:
        text = quoted(" ".join(spelt(table.grammar, token) for token in sentence), 120)
        raise NoParserError(f"{problem}: it would reject {text}, which is valid; {advice}")
    for finding in report.findings:
        if finding.shape != "dangling" and not report.ambiguous_cell(finding):
            raise NoParserError(f"{problem}, first in {quoted(report.sites(finding.cells[0])[0][1])}; {advice}")
    preferred = with_first_alternatives(plan, report) if analysis.grammar.notation.is_adaptive else plan
    return preferred if preferred != plan and rejected_sentence(table, preferred) is None else plan
