"""Tokens that an EBNF grammar leaves to a scanner which it does not describe."""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping

from grammar_engine.grammar.wording import closest
from grammar_engine.readers.ebnf.literals import special_meaning
from grammar_engine.readers.ebnf.statements import Statement
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.terms import Name, Options, Series, names_in
from grammar_engine.readers.token_stream import Token

_SAYS_EMPTY = re.compile(r"(?i)empty|nothing|epsilon|ε|\b(?:none|null|nil|void|blank|skip|no)\b")
_MAX_COMPARED = 100


def body_in_comment(reading: Reading, statement: Statement) -> Options | None:
    """`letter = /* any letter */ .` describes a token in words, unless they say that it is empty."""
    head, sign = statement.head, next((token for token in statement.tokens if token.kind == "defines"), None)
    if not head or not sign or any(token.kind != ";" for token in statement.tokens if token.span > sign.span):
        return None
    at = bisect_left(reading.comments, sign.span)
    if at == len(reading.comments) or reading.text[sign.span.end : reading.comments[at].start].strip(" \t"):
        return None
    span = reading.comments[at]
    comment = reading.text[span.start : span.end]
    prose = comment[2:-2].strip(" /")
    if comment[1:2] != "*" or not prose or _SAYS_EMPTY.search(f"{head.text} {prose}"):
        return None
    return Options((Series((special_meaning(Token("special", f"?{prose}?", span)),), span),), head.span)


def outside_tokens(bodies: Mapping[str, Options], known: Collection[str]) -> Iterator[Name]:
    """The first use of each name in capitals that has no rule, where capitals set tokens apart from rules."""
    capitals = [name for name in bodies if name.isupper()]
    if len(capitals) == len(bodies):
        return
    uses = [use for use in unknown_names(bodies, known) if use.name.isupper() and len(use.name) > 1]
    lower_case = {name.casefold() for name in bodies}
    for number, use in enumerate(uses):
        name = use.name
        is_slip = name.casefold() in lower_case or (number < _MAX_COMPARED and closest(name, capitals))
        if not is_slip:
            yield use


def unknown_names(bodies: Mapping[str, Options], known: Collection[str]) -> Iterator[Name]:
    """The first use of each."""
    first_uses: dict[str, Name] = {}
    for use in (use for body in bodies.values() for use in names_in(body)):
        if use.name not in bodies and use.name not in known:
            first_uses.setdefault(use.name, use)
    return iter(first_uses.values())
