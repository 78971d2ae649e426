"""From a grammar to a language: the choice of parser, and its tables."""

import os

from grammar_engine.analysis import Analysis
from grammar_engine.grammar.diagnostics import GrammarError, errors_among
from grammar_engine.grammar.sets import follow_within_rules
from grammar_engine.grammar.settings import Settings
from grammar_engine.grammar.wording import quoted
from grammar_engine.lexer.lexicon import build_lexicon
from grammar_engine.project import Project
from grammar_engine.readers import is_grammar_path
from grammar_engine.readers.files import Files
from grammar_engine.syntax.language import Blueprint, Language
from grammar_engine.syntax.text import Text
from grammar_engine.tables.ll import build_ll_table
from grammar_engine.tables.reuse import find_reuse_points


def load_language(name: str | os.PathLike[str], start: str | None = None) -> Language:
    """A bundled language by its name, or the language of a grammar file. Raises GrammarError."""
    name = os.fspath(name)
    project = Project(Files())
    is_path = is_grammar_path(name) or os.path.splitext(name)[1] or os.sep in name
    choice = project.grammar(name) if is_path else project.language_named(name, None)
    return Language(blueprint_of(Analysis(choice.path, Settings(start=start).over(choice.settings), project.files)))


def blueprint_of(analysis: Analysis) -> Blueprint:
    """Raises GrammarError if no parser can run the grammar."""
    grammar = analysis.grammar
    for mistake in errors_among(analysis.mistakes):
        line = Text(grammar.sources.get(mistake.span.path, "")).line_of(mistake.span.start) + 1
        place = f"{mistake.span.path}:{line}" if mistake.span.path in grammar.sources else mistake.span.path
        raise GrammarError(f"{place}: {mistake.message}")
    if not analysis.is_whole:
        raise GrammarError(f"{grammar.path}: this grammar has no rules")
    tables = analysis.top_down
    if not _runs_top_down(analysis):
        rule = tables.grammar.rule_of(tables.conflicts("ll")[0].productions[0])
        raise GrammarError(f"{grammar.path}: only LL(1) grammars can parse text, and {quoted(rule)} is not LL(1)")
    table = build_ll_table(tables.grammar, tables.sets)
    lexicon = build_lexicon(tables.grammar, grammar.settings.lexing != "basic")
    return Blueprint(tables.grammar, lexicon, table, find_reuse_points(tables.grammar, table))


def _runs_top_down(analysis: Analysis) -> bool:
    """Entering an optional part settles a conflict only where an LR parser could do no better than shift.

    It can do better if the token also follows inside the same rule, as it then keeps both ways open.
    """
    tables = analysis.top_down
    conflicts = tables.conflicts("ll")
    if any(conflict.kind != "first-follow" for conflict in conflicts):
        return False
    if not conflicts or analysis.grammar.settings.method == "ll":
        return True
    inner_follow = follow_within_rules(tables.grammar, tables.sets)
    if any(
        inner_follow[tables.grammar.productions[cell.productions[0]].lhs] >> cell.lookahead[0] & 1 for cell in conflicts
    ):
        return False
    lalr = analysis.bottom_up.lr("lalr")
    return not lalr.reduce_reduce and not lalr.needs_precedence
