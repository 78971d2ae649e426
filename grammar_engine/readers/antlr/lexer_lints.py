"""Mistakes in ANTLR's lexer rules."""

from collections.abc import Iterator, Mapping

from grammar_engine.grammar.diagnostics import Diagnostic, error, warning
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.antlr.shapes import Shapes
from grammar_engine.readers.antlr.statements import RuleText
from grammar_engine.readers.antlr.tokens import is_token_name
from grammar_engine.readers.terms import Loop, Name, Options, Series, Term, Without, in_order_of_need, names_in, walk


def lexer_mistakes(rules: Mapping[str, RuleText], shapes: Shapes) -> Iterator[Diagnostic]:
    bodies = {name: rule.body for name, rule in rules.items()}
    nullable: set[str] = set()
    for names, _ in in_order_of_need(bodies):
        nullable.update(name for name in names if _can_vanish(bodies[name], nullable))
    for name, rule in rules.items():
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
        elif isinstance(term, Without) and not shapes.one_character(term.excluded):
            if all(use.name in rules and rules[use.name].branches for use in names_in(term)):
                yield error(term.span, "bad-pattern", "`~` needs a set of single characters")
        elif isinstance(term, Loop) and term.maximum is None and _can_vanish(term.item, nullable):
            yield warning(term.span, "cycle", "this repeats something that can be empty")
    corners = {name: Series(tuple(_leading(body, nullable)), body.span) for name, body in bodies.items()}
    for names, is_recursive in in_order_of_need(corners):
        if is_recursive:
            message = f"{quoted(names[0])} is left-recursive, which a lexer rule cannot be; use `*` or `+`"
            yield error(rules[names[0]].name.span, "left-recursion", message)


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


def _leading(term: Term, nullable: set[str]) -> Iterator[Name]:
    match term:
        case Name():
            yield term
        case Loop():
            yield from _leading(term.item, nullable)
        case Series() | Options():
            for part in term.parts:
                yield from _leading(part, nullable)
                if isinstance(term, Series) and not _can_vanish(part, nullable):
                    break
