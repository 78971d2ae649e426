"""The names of an ABNF file, and the body that each gets from `=`, `=/` and the core rules."""

import re

from grammar_engine.grammar.diagnostics import Related, error, warning
from grammar_engine.grammar.index import Correction
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.abnf.core import CORE_NAMES, core_term
from grammar_engine.readers.abnf.tokens import NAME
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.scannerless.statements import Statement
from grammar_engine.readers.terms import Options, Series
from grammar_engine.readers.token_stream import Token

_NAME_IN_ANGLES = re.compile(f"<({NAME})>")


def with_heads_in_angles(tokens: list[Token]) -> list[Token]:
    """RFC 5234 allows angles around a name, where they would otherwise hold prose."""
    return [
        Token("name", token.text[1:-1], token.span)
        if token.kind == "prose" and after.kind == "defines" and _NAME_IN_ANGLES.fullmatch(token.text)
        else token
        for token, after in zip(tokens, [*tokens[1:], *tokens[-1:]], strict=True)
    ]


def unify_names(statements: list[Statement]) -> dict[str, str]:
    """Gives each mention the spelling of its definition, and returns the spellings by their lower case."""
    spellings: dict[str, str] = {}
    for name in [*(each.head.text for each in statements if each.head), *CORE_NAMES]:
        spellings.setdefault(name.lower(), name)
    defined = set(spellings)
    for statement in statements:
        own = statement.tokens[0].text.lower()
        for at, token in enumerate(statement.tokens):
            inside = token.text[1:-1].lower()
            if token.kind == "name":
                statement.tokens[at] = token._replace(text=spellings.setdefault(token.text.lower(), token.text))
            elif token.kind == "prose" and inside in defined and inside != own:
                statement.tokens[at] = Token("name", spellings[inside], token.span)
    return spellings


def bodies_of(reading: Reading, statements: list[Statement], spellings: dict[str, str]) -> dict[str, Options]:
    """In the order of their first statements. A rule with a syntax error lacks alternatives."""
    by_name: dict[str, list[Statement]] = {}
    for statement in statements:
        if statement.head:
            by_name.setdefault(statement.head.text, []).append(statement)
    return {name: _body(reading, name, own, spellings) for name, own in by_name.items()}


def _body(reading: Reading, name: str, statements: list[Statement], spellings: dict[str, str]) -> Options:
    bases = [each for each in statements if each.tokens[1].text != "=/"]
    head, sign = (bases or statements)[0].tokens[:2]
    parts: list[Series] = []
    if not bases and name.upper() in CORE_NAMES:
        parts.append(Series((core_term(name.upper(), head.span, spellings),), head.span))
    elif not bases:
        message = f"`=/` adds alternatives to a rule, but no `=` defines {quoted(name)}"
        reading.report(error(sign.span, "undefined", message))
        reading.correct(sign.span, Correction("Change to `=`", [(sign.span, "=")]))
    repeats = {each.extent for each in bases[1:] if _report_duplicate(reading, bases[0], each)}
    parts += [part for each in statements if each.body and each.extent not in repeats for part in each.body.parts]
    return Options(tuple(parts), head.span)


def _report_duplicate(reading: Reading, first: Statement, second: Statement) -> bool:
    """Returns whether the two say the same, as when an RFC collects its rules in an appendix."""
    (head, sign), related = second.tokens[:2], Related(first.tokens[0].span, "the first definition")
    if [token.text for token in first.tokens] == [token.text for token in second.tokens]:
        reading.report(warning(head.span, "duplicate", f"{quoted(head.text)} is defined twice, alike", related))
        return True
    message = f"{quoted(head.text)} is defined twice; to add alternatives, write `=/`"
    if reading.as_saved(head.span) != reading.as_saved(related.span):
        message += ", or choose a name that differs in more than case"
    reading.report(error(head.span, "duplicate", message, related))
    reading.correct(head.span, Correction("Add to the first definition with `=/`", [(sign.span, "=/")]))
    return False
