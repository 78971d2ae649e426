"""The rewrites from text to text. A result is read again and checked before anyone sees it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from grammar_engine.analysis import Analysis
from grammar_engine.analysis.general import means_whole_language
from grammar_engine.edits.answers import Edit
from grammar_engine.edits.effects import new_errors
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.index import Index
from grammar_engine.grammar.model import Grammar, Terminal
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.readers.dialects import dialect_of
from grammar_engine.tables.ll.table import left_recursive_productions
from grammar_engine.transform.cover import build_cover
from grammar_engine.transform.draft import DeclinedError, Draft
from grammar_engine.transform.factoring import left_factored
from grammar_engine.transform.recursion import without_left_recursion
from grammar_engine.transform.style import styles_of
from grammar_engine.transform.writing import Writer
from grammar_engine.transform.written import WrittenGrammar

Target = Literal["ll", "no-left-recursion", "left-factored"]
Reader = Callable[[list[Edit]], Analysis]
"""Analyses the grammar as it would be after some edits."""


@dataclass(frozen=True, slots=True)
class Rewrite:
    edits: list[Edit]
    """In order, and all in the grammar's own file."""
    after: Analysis
    rules: list[str]
    """Those that were changed or added."""
    moved: tuple[str, ...] = ()
    """Those whose actions or aliases went with their alternatives to another place. The author must be told."""

    @property
    def text(self) -> str:
        return self.after.grammar.sources[self.after.grammar.path]


def rewrite(analysis: Analysis, index: Index, read: Reader, target: Target, k: int, only: str | None = None) -> Rewrite:
    """Of the whole grammar, or of one rule. Raises DeclinedError and LimitError."""
    if target == "ll":
        draft = build_cover(analysis, k, only)
    else:
        draft = (left_factored if target == "left-factored" else without_left_recursion)(analysis.as_written, only)
    result = write(analysis, index, read, draft)
    if only is None:
        _check_goal(result.after, target, k)
    return result


def write(analysis: Analysis, index: Index, read: Reader, draft: Draft) -> Rewrite:
    """Raises DeclinedError if the file cannot say what the draft does."""
    written = WrittenGrammar(analysis.grammar, index)
    problem = ""
    for style in styles_of(written):
        writer = Writer(written, draft, style)
        if not writer.changed:
            return Rewrite([], analysis, [])
        names = [draft.source.name(symbol) for symbol in writer.changed]
        edits = writer.edits()
        _check_precedence(analysis, {*names, *map(draft.source.name, writer.removed)})
        after = read(edits)
        problem = _new_error(analysis, after) or _misreading(writer, analysis.grammar, after.grammar)
        if after.is_whole and after.grammar.start != (start := analysis.grammar.start):
            problem = f"`{start}` would no longer be taken as the start; add the comment `parsewright: start={start}`"
        if not problem:
            canonical = dialect_of(analysis.grammar.path).canonical
            added = [after.grammar.defined_name(canonical(name)) for name in writer.phrasing.names.values()]
            return Rewrite(edits, after, [*names, *added], tuple(writer.phrasing.moved))
    raise DeclinedError(names[0], f"this notation cannot say the result: {problem}")


def adds_settled_conflicts(before: Analysis, after: Analysis) -> bool:
    """The rules then derive the same texts, but their parser may refuse some."""
    if after.grammar.notation.is_adaptive or means_whole_language(after):
        return False
    return len(after.bottom_up.conflicts("lalr")) > len(before.bottom_up.conflicts("lalr"))


def _check_goal(after: Analysis, target: Target, k: int) -> None:
    if target == "ll":
        for conflict in after.top_down.conflicts("ll", k):
            raise DeclinedError(after.top_down.grammar.rule_of(conflict.productions[0]), f"it would not be LL({k})")
    elif target == "no-left-recursion":
        for number in sorted(left_recursive_productions(after.as_written, SymbolSets(after.as_written))):
            raise DeclinedError(after.as_written.rule_of(number), "it would still be left-recursive")


def _check_precedence(analysis: Analysis, rules: set[str]) -> None:
    """Precedence belongs to a production, and settles nothing once that has another shape."""
    grammar = analysis.grammar
    ranked = {name for name, terminal in grammar.terminals.items() if terminal.precedence}
    suspects = {
        name
        for name in rules
        if any(each.precedence for each in grammar.rules[name].alternatives)
        or any(use.name in ranked for use in grammar.rules[name].references())
    }
    if not suspects:
        return
    table = analysis.bottom_up.lr("lalr")
    items, flat = table.automaton.items, table.grammar
    for state, row in table.inadequate.items():
        cells = row.contested()
        tokens = set(members_of(cells))
        rivals = [number for number, lookaheads in row.reductions.items() if lookaheads & cells]
        if any(flat.productions[number].precedence for number in rivals):
            closure = items.closure(table.automaton.kernels[state])
            rivals += [items.production[item] for item in closure if items.next_symbol[item] in tokens]
            for rule in sorted(suspects.intersection(map(flat.rule_of, rivals))):
                raise DeclinedError(rule, "precedence settles its conflicts, and the rewritten rule would lose that")


def _new_error(before: Analysis, after: Analysis) -> str:
    return next((found.message.partition("\n")[0] for found in new_errors(before.mistakes, after.mistakes)), "")


def _misreading(writer: Writer, old: Grammar, new: Grammar) -> str:
    """BNF and EBNF are read by the look of the whole file, so a new rule can change what another one means."""
    draft, phrasing = writer.draft, writer.phrasing
    canonical = dialect_of(old.path).canonical

    def name_of(symbol: int) -> str:
        is_new = symbol in phrasing.names
        return new.defined_name(canonical(phrasing.names[symbol])) if is_new else draft.source.name(symbol)

    wanted = {name: _words(old, (use.name for use in rule.references())) for name, rule in old.rules.items()}
    for symbol in (*writer.changed, *phrasing.names):
        parts, seen = [symbol], set[int]()
        for part in parts:
            inside = {each for body in draft.rules[part] for each in body if each >= 0} - seen
            seen |= inside
            parts += filter(phrasing.is_inline, inside)
        named = (each for each in seen if each in phrasing.names or not draft.source.is_helper(each))
        wanted[name_of(symbol)] = _words(old, map(name_of, named))
    removed = set(map(draft.source.name, writer.removed))
    for name in sorted((wanted.keys() - removed) & new.terminals.keys()):
        return f"`{name}` would be read as one token"
    for name, words in wanted.items():
        if name in removed or (name in old.rules and old.rules[name].stands_for):
            continue
        if name not in new.rules or _words(new, (use.name for use in new.rules[name].references())) != words:
            return f"`{name}` would be read differently"
    return ""


def _words(grammar: Grammar, names: Iterable[str]) -> set[tuple[bool, str]]:
    """A terminal is named by its first spelling, which may now be another."""

    def identity(terminal: Terminal) -> str:
        return terminal.identifier or (terminal.pattern.text if terminal.pattern else terminal.name)

    return {
        (True, identity(grammar.terminals[name])) if name in grammar.terminals else (False, name)
        for name in names
        if name not in grammar.rules or not grammar.rules[name].stands_for
    }
