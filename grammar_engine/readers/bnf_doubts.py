"""Warnings for what is good textbook BNF, but seems to be meant otherwise."""

from collections.abc import Iterator
from itertools import pairwise

from grammar_engine.grammar.diagnostics import Diagnostic, warning
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.bnf_words import Piece, Statement

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_POSTFIX = ("*", "+", "?")
# Quotes around these say nothing about the author's habits, as BNF itself demands them.
_NEED_QUOTES = frozenset("|'\"\\#/:=<>→ε \t")
# `S S+` and `R*` are a book's own terminals more often than not.
_SHORTEST_REPEATED = 3
_ELLIPSIS_ADVICE = "write out the alternatives that it stands for"
_ADVICE = {**dict.fromkeys("∈€Λ∅", "for the empty string, write `ε`"), **dict.fromkeys("…⋯", _ELLIPSIS_ADVICE)}


def doubts(statements: list[Statement], text: str) -> Iterator[Diagnostic]:
    yield from _lines_as_alternatives(statements, text)
    rules = {statement.name.name for statement in statements}
    for statement in statements:
        yield from _lone_signs(statement.body, rules)
    literals = [piece.text[1:-1] for statement in statements for piece in statement.body if piece.kind == "quoted"]
    quotes_signs = any(not any(map(str.isalnum, each)) and not _NEED_QUOTES.issuperset(each) for each in literals)
    operators = (piece for each in statements for piece in _operators(each.body, bool(literals), quotes_signs))
    if piece := next(operators, None):
        advice = "if it is an operator of EBNF, end the file's name in `.ebnf`; otherwise quote it"
        yield warning(piece.span, "undefined", f"{quoted(piece.text)} is read as a terminal; {advice}")


def _lines_as_alternatives(statements: list[Statement], text: str) -> Iterator[Diagnostic]:
    """The standards of C and Java have no bars, and put each alternative on a line of its own below the name."""
    if any(piece.kind == "bar" for statement in statements for piece in statement.body):
        return
    for statement in statements:
        spans = [statement.arrow, *(piece.span for piece in statement.body)]
        starts = [after for before, after in pairwise(spans) if "\n" in text[before.end : after.start]]
        if len(starts) > 1 and starts[0] == spans[1]:
            message = "this line continues the one before; if it is another alternative, start it with `|`"
            yield warning(starts[1], "continuation", message)
            return


def _lone_signs(body: list[Piece], rules: set[str]) -> Iterator[Diagnostic]:
    for at, piece in enumerate(body):
        advice = _ADVICE.get(piece.text)
        # Unlike `…`, three dots are a token of many languages.
        if piece.text in ("..", "...") and 2 <= at < len(body) - 2:
            is_range = all(len(body[at + side].text.strip("'\"")) == 1 for side in (-2, 2))
            advice = _ELLIPSIS_ADVICE if is_range else None
        neighbours = body[max(0, at - 1) : at] + body[at + 1 : at + 2]
        if advice and piece.text not in rules and all(each.kind == "bar" for each in neighbours):
            yield warning(piece.span, "undefined", f"{quoted(piece.text)} is read as a terminal; {advice}, or quote it")


def _operators(body: list[Piece], has_quotes: bool, quotes_signs: bool) -> Iterator[Piece]:
    """The more an author quotes, the less it takes for a bare sign to look like one."""
    openers: list[int] = []
    last_bar = -1
    for at, piece in enumerate(body):
        following = body[at + 1] if at + 1 < len(body) else None
        if piece.kind == "bar":
            last_bar = at
        elif piece.text in _CLOSERS:
            openers.append(at)
            starts_round = piece.text != "(" and following is not None and following.text in (",", ";")
            if quotes_signs or (has_quotes and piece.text != "(") or starts_round:
                yield piece
        elif openers and piece.text == _CLOSERS[body[openers[-1]].text]:
            opener = openers.pop()
            if opener + 1 < last_bar < at - 1:
                yield body[opener]
        elif piece.text in _POSTFIX and at and (quotes_signs or _is_postfix(body[at - 1], piece, following)):
            yield piece


def _is_postfix(before: Piece, sign: Piece, following: Piece | None) -> bool:
    is_operand = len(before.text) >= _SHORTEST_REPEATED or before.text in _CLOSERS.values()
    is_infix = following is not None and following.span.start == sign.span.end and following.kind not in ("bar", "sign")
    return is_operand and before.span.end == sign.span.start and not is_infix
