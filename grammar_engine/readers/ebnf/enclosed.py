"""Ends free text at its first closer. As the longest match, `'"' { any } '"'` would run on to the file's last quote."""

from collections.abc import Mapping
from dataclasses import replace

from grammar_engine.readers.character_sets import LINE_ENDS, CharacterSet
from grammar_engine.readers.term_patterns import TermPatterns
from grammar_engine.readers.terms import Characters, Loop, Name, Options, Quoted, Series, Term, Without, bare


def bounded_rules(regular: Mapping[str, Term], patterns: TermPatterns) -> dict[str, Term]:
    """The new bodies of those that change."""
    found: dict[str, Term] = {}
    for name, body in regular.items():
        if isinstance(body, Options):
            parts = tuple(_bounded(series, regular, patterns) or series for series in body.parts)
            if parts != body.parts:
                found[name] = replace(body, parts=parts)
    return found


def _bounded(series: Series, regular: Mapping[str, Term], patterns: TermPatterns) -> Series | None:
    if len(series.parts) != 3 or not isinstance(loop := bare(series.parts[1]), Loop) or loop.maximum is not None:
        return None
    opener, _, closer = series.parts
    inside, closing = patterns.one_character(loop.item), patterns.alphabet(closer)
    if not (inside and inside.has(" ") and inside.has("a") and closing and _string(opener, regular)):
        return None
    sign = _string(closer, regular)
    if len(sign) == 1 or closing.without(LINE_ENDS) == CharacterSet():
        rest = inside.without(closing)
        middle: Term | None = replace(loop, item=Characters(rest, loop.span)) if rest and rest != inside else None
    else:
        anything = replace(loop, minimum=0)
        can_run_on = sign and all(map(inside.has, sign))
        middle = Without(loop, Series((anything, closer, anything), loop.span), loop.span) if can_run_on else None
    return replace(series, parts=(opener, middle, closer)) if middle else None


def _string(term: Term, regular: Mapping[str, Term]) -> str:
    """Empty unless it is a string, or the name of one."""
    term = bare(term)
    term = bare(regular[term.name]) if isinstance(term, Name) else term
    return term.value if isinstance(term, Quoted) else ""
