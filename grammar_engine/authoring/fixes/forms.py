"""The alternatives of a flat rule of operators, each with the level that it usually has."""

import re
from contextlib import suppress
from typing import NamedTuple

from grammar_engine.authoring.fixes.usual_order import (
    COMPARISON,
    EQUALITY,
    POSTFIX,
    RANKS,
    UNKNOWN,
    USUAL_LEVELS,
    infix_rank,
    prefix_rank,
)
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.model import Alternative, Choice, Expression, Grammar, Ref, Terminal, references
from grammar_engine.transform.draft import DeclinedError
from grammar_engine.transform.style import styles_of
from grammar_engine.transform.written import WrittenAlternative, WrittenGrammar

Level = tuple[int, int]
"""A rank among the usual levels, and a number that keeps apart the operators that we do not know."""

ATOM: Level = (len(USUAL_LEVELS), 0)
_LONGEST_PATTERN = 200
_SIGNS = [word for word in RANKS if not word.isalpha()]


class Form(NamedTuple):
    """An alternative, or those of its operators that share a level."""

    alternative: Alternative
    source: WrittenAlternative
    level: Level
    left: Span | None = None
    """Its operand at that end, if it has one."""
    right: Span | None = None
    operator: str = ""
    narrowing: tuple[tuple[Span, str], ...] = ()
    """What takes the place of a choice of operators."""


def forms_of(written: WrittenGrammar, name: str) -> list[Form]:
    """Raises DeclinedError."""
    forms: list[Form] = []
    for number, alternative in enumerate(written.grammar.rules[name].alternatives):
        source, items = written.rule(name).alternatives[alternative.body.span], alternative.body.items
        if source.obstacle or not items:
            raise DeclinedError(name, f"it has {source.obstacle or 'an empty alternative'}")
        left, right = (end.span if isinstance(end, Ref) and end.name == name else None for end in (items[0], items[-1]))
        form = Form(alternative, source, ATOM, left, right)
        inner = items[bool(left) : len(items) - bool(right)]
        if not left and not right:
            forms.append(form)
        elif not right or not inner:
            forms.append(form._replace(level=(POSTFIX, 0)))
        else:
            forms += _by_level(written, form, inner, number)
    return forms


def _by_level(written: WrittenGrammar, form: Form, inner: tuple[Expression, ...], number: int) -> list[Form]:
    grammar = written.grammar
    operator = next((part for part in inner if not _is_space(grammar, part)), inner[0])
    groups: dict[int, list[str]] = {}
    for option in operator.options if isinstance(operator, Choice) else [operator]:
        tokens, last = _tokens(grammar, option), _tokens(grammar, inner[-1])
        if form.left:
            ranks = {rank for token in tokens for rank in _infix_ranks(token)}
        else:
            length = sum(not _is_space(grammar, part) for part in inner)
            ranks = {prefix_rank(token, (last or tokens)[-1], length) for token in tokens}
        ranks = {COMPARISON} if ranks == {EQUALITY, COMPARISON} else ranks - {UNKNOWN} or {UNKNOWN}
        if len(ranks) > 1:
            raise DeclinedError(written.at(option.span), "it stands for operators of several levels")
        groups.setdefault(ranks.pop(), []).append(written.at(option.span))
    forms = []
    for rank, options in groups.items():
        text = f" {styles_of(written)[0].bar} ".join(options)
        is_bracketed = written.at(operator.span).startswith("(")
        narrowed = f"({text})" if is_bracketed and len(options) > 1 else text
        narrowing = ((operator.span, narrowed),) if len(groups) > 1 else ()
        forms.append(form._replace(level=(rank, number if rank == UNKNOWN else 0), operator=text, narrowing=narrowing))
    return forms


def _tokens(grammar: Grammar, part: Expression) -> list[Terminal]:
    """Those in a part, or in the rules that it names."""
    names = [use.name for use in references(part)]
    names += [use.name for name in names if name in grammar.rules for use in grammar.rules[name].references()]
    return [grammar.terminals[name] for name in names if name in grammar.terminals]


def _is_space(grammar: Grammar, part: Expression) -> bool:
    """In a notation that skips none, it stands around each operator."""
    return any(_matches(token, " ") for token in _tokens(grammar, part))


def _infix_ranks(token: Terminal) -> set[int]:
    is_literal = token.pattern is None or token.pattern.is_literal
    return {RANKS[sign] for sign in _SIGNS if not is_literal and _matches(token, sign)} or {infix_rank(token)}


def _matches(token: Terminal, text: str) -> bool:
    """The texts are too short for any pattern to take long."""
    if token.pattern and len(token.pattern.text) <= _LONGEST_PATTERN:
        with suppress(re.error):
            return re.fullmatch(token.pattern.regex, text) is not None
    return False
