"""Mistakes in ANTLR's lexer rules."""

from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise

from grammar_engine.grammar.diagnostics import Diagnostic, error, warning
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.antlr.shapes import Shapes
from grammar_engine.readers.antlr.statements import RuleText
from grammar_engine.readers.antlr.tokens import is_token_name
from grammar_engine.readers.character_sets import ANY
from grammar_engine.readers.terms import (
    Characters,
    Loop,
    Name,
    Options,
    Series,
    Special,
    Term,
    Without,
    bare,
    in_order_of_need,
    names_in,
    walk,
)

_DISCARDS = ("skip", "more")


def lexer_mistakes(rules: Mapping[str, RuleText], shapes: Shapes, declared: Collection[str]) -> Iterator[Diagnostic]:
    bodies = {name: rule.body for name, rule in rules.items()}
    nullable: set[str] = set()
    for names, _ in in_order_of_need(bodies):
        nullable.update(name for name in names if _can_vanish(bodies[name], nullable))
    at_end: set[str] = set()
    for names, _ in in_order_of_need(bodies):
        at_end.update(name for name in names if _starts_at_end(bodies[name], nullable, at_end))
    for name, rule in rules.items():
        yield from _command_mistakes(rule)
        changes_mode = any("mode" in each.name.text.lower() for branch in rule.branches for each in branch.commands)
        if name in nullable and not rule.is_fragment and not changes_mode:
            message = f"{quoted(name)} can match the empty string, on which ANTLR's lexer never moves on"
            yield warning(rule.name.span, "empty-pattern", message)
    for name in shapes.oversized[:1]:
        message = f"{quoted(name)} cannot be scanned: it is too large once the rules that it uses are written out"
        yield error(rules[name].name.span, "bad-pattern", message)
    for term in (term for body in bodies.values() for term in walk(body)):
        if isinstance(term, Name) and not is_token_name(term.name):
            yield error(term.span, "misplaced", f"a lexer rule cannot use the parser rule {quoted(term.name)}")
        elif isinstance(term, Name) and term.name in declared and term.name not in rules:
            yield error(term.span, "undefined", f"{quoted(term.name)} is only declared, so it has no text to match")
        elif isinstance(term, Without) and (use := next(names_in(term), None)):
            if use.name in rules:
                yield error(use.span, "bad-pattern", "`~` cannot take a rule; write out its characters here")
        elif isinstance(term, Without) and not shapes.one_character(term.excluded):
            yield error(term.span, "bad-pattern", "`~` needs a set of single characters")
        elif isinstance(term, Loop) and term.maximum is None:
            if _can_vanish(term.item, nullable):
                yield error(term.span, "cycle", "this repeats something that can be empty")
            elif _starts_at_end(term.item, nullable, at_end):
                yield error(term.span, "cycle", "this can repeat `EOF` for ever; move `EOF` after the loop")
            elif not term.is_lazy and _has_wildcard(term.item):
                message = "this loop over `.` runs as far as it can, even past the first end; to stop there, add `?`"
                yield warning(term.span, "greedy", message)
    corners = {name: Series(tuple(_leading(body, nullable)), body.span) for name, body in bodies.items()}
    for names, is_recursive in in_order_of_need(corners):
        if is_recursive:
            message = f"{quoted(names[0])} is left-recursive, which a lexer rule cannot be; use `*` or `+`"
            yield error(rules[names[0]].name.span, "left-recursion", message)


def _command_mistakes(rule: RuleText) -> Iterator[Diagnostic]:
    for code, after in pairwise(rule.tokens) if rule.is_fragment else ():
        if code.kind == "code" and after.kind not in ("?", ">"):
            yield warning(code.span, "command", "a fragment makes no token, so its actions never run")
    for branch in rule.branches:
        if rule.is_fragment and branch.commands:
            yield warning(
                branch.commands[0].name.span, "command", "a fragment makes no token, so its commands never run"
            )
        earlier: dict[str, None] = {}
        for command in (each for each in branch.commands if each.action in (*_DISCARDS, "type", "channel", "mode")):
            name = command.action
            rivals = (each for each in earlier if "mode" not in (each, name) and {each, name}.intersection(_DISCARDS))
            if name in earlier:
                yield warning(command.name.span, "command", f"{quoted(name)} is given twice; only the last counts")
            elif rival := next(rivals, None):
                message = f"{quoted(rival)} and {quoted(name)} both say what becomes of the text; keep one"
                yield warning(command.name.span, "command", message)
            earlier[name] = None


def _has_wildcard(item: Term) -> bool:
    parts = item.parts if isinstance(item, Options) else (item,)
    return any(
        isinstance(each := bare(part), Characters) and each.members == ANY and not each.written for part in parts
    )


def _starts_at_end(term: Term, nullable: set[str], at_end: set[str]) -> bool:
    return any(isinstance(each, Special) or each.name in at_end for each in _leading(term, nullable))


def _can_vanish(term: Term, nullable: set[str]) -> bool:
    match term:
        case Name():
            return term.name in nullable
        case Series():
            return all(_can_vanish(part, nullable) for part in term.parts)
        case Options():
            return any(_can_vanish(part, nullable) for part in term.parts)
        case Loop():
            return not term.minimum or _can_vanish(term.item, nullable)
    return False


def _leading(term: Term, nullable: set[str]) -> Iterator[Name | Special]:
    match term:
        case Name() | Special():
            yield term
        case Loop():
            yield from _leading(term.item, nullable)
        case Series() | Options():
            for part in term.parts:
                yield from _leading(part, nullable)
                if isinstance(term, Series) and not _can_vanish(part, nullable):
                    break
