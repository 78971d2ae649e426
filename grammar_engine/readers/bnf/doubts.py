"""Warnings for what is good textbook BNF, but seems to be meant otherwise. Guessing could change a language."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise

from grammar_engine.grammar.diagnostics import Diagnostic, warning
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.bnf.placed_brackets import telling_openers
from grammar_engine.readers.bnf.ranges import with_ranges
from grammar_engine.readers.bnf.words import EMPTY_WORDS, Lexeme, Statement

CLOSERS = {"(": ")", "[": "]", "{": "}"}
POSTFIX = ("*", "+", "?")
# Quotes around these say nothing about the author's habits, as BNF itself demands them.
_NEED_QUOTES = frozenset("|'\"\\#/:=<>→ε \t")
# `S S+` is a book's own terminal more often than not.
_SHORTEST_REPEATED = 3
_ELLIPSIS_ADVICE = "write out the alternatives that it stands for"
_ADVICE = {**dict.fromkeys("∈€Λ∅", "for the empty string, write `ε`"), **dict.fromkeys("…⋯", _ELLIPSIS_ADVICE)}
_RANGE = re.compile(r"0-9|1-9|a-[fz]|A-[FZ]")
_DIRECTIVES = ("empty", "prec", "left", "right", "nonassoc", "token", "start", "ignore")
_SET_APART = r"(?:(?<=\s\s)|(?<=\t))"
_COMMENT = re.compile(
    rf"(?:{_SET_APART};|(?<=;\s)#)[ \t]\w[^<|;\n]*$|{_SET_APART}\(\*\s[^|\n]{{0,200}}\*\)\s*$", re.MULTILINE
)
_EQUATION_NUMBER = re.compile(rf"{_SET_APART}\((?:\d+\.)?\d+\)[^\S\n]*$", re.MULTILINE)


def doubts(statements: list[Statement], text: str) -> Iterator[Diagnostic]:
    rules = {statement.name.name for statement in statements}
    for statement in statements:
        yield from _lone_signs(statement.body, rules)
    # A habit shows all over a file, and one warning is enough for it.
    yield from islice(_lines_as_alternatives(statements, text), 1)
    habits = {
        "if it is an operator of EBNF, end the file's name in `.ebnf`": operators_in(statements),
        "BNF has no classes or ranges, so list the characters with `|`, or name the file `.ebnf`": _classes(statements),
        "BNF has no `%` directives, and the empty string is `ε`": _directives(statements),
        "if it is the punctuation of a sentence, remove it": _sentence_punctuation(statements),
        "if it starts a comment, write `//`": _starts_of(_COMMENT, statements, text),
        "if it starts the number of an equation, remove that": _starts_of(_EQUATION_NUMBER, statements, text),
    }
    firsts = {piece: advice for advice, pieces in habits.items() for piece in islice(pieces, 1)}
    yield from (_as_terminal(piece, f"{advice}; otherwise quote it") for piece, advice in firsts.items())


def _as_terminal(piece: Lexeme, advice: str) -> Diagnostic:
    return warning(piece.span, "undefined", f"{quoted(piece.text)} is read as a terminal; {advice}")


def _lone_signs(body: list[Lexeme], rules: set[str]) -> Iterator[Diagnostic]:
    for at, piece in enumerate(body):
        advice = _ADVICE.get(piece.text)
        # Unlike `…`, three dots are a token of many languages.
        if piece.text in ("..", "...") and 2 <= at < len(body) - 2:
            ends = [body[at + side].text.strip("'\"") for side in (-2, 2)]
            advice = _ELLIPSIS_ADVICE if all(len(end) == 1 and end.isalnum() for end in ends) else None
        neighbours = body[max(0, at - 1) : at] + body[at + 1 : at + 2]
        if advice and piece.text not in rules and all(each.kind == "bar" for each in neighbours):
            yield _as_terminal(piece, f"{advice}, or quote it")


def _lines_as_alternatives(statements: list[Statement], text: str) -> Iterator[Diagnostic]:
    """The standards of C and Java have no bars, and put each alternative on a line of its own below `name:`."""
    if any(piece.kind == "bar" for statement in statements for piece in statement.body):
        return
    for statement in (each for each in statements if text[each.arrow.start : each.arrow.end] == ":"):
        spans = [statement.arrow, *(piece.span for piece in statement.body)]
        starts = [after for before, after in pairwise(spans) if "\n" in text[before.end : after.start]]
        if len(starts) > 1 and starts[0] == spans[1]:
            message = "this line continues the one before; if it is another alternative, start it with `|`"
            yield warning(starts[1], "continuation", message)


def _classes(statements: list[Statement]) -> Iterator[Lexeme]:
    for statement in statements:
        for opener, first in pairwise(statement.body):
            if opener.text == "[" and opener.span.end == first.span.start and _RANGE.match(first.text):
                yield opener
        for before, piece in pairwise(with_ranges(statement.body)):
            if piece.kind == ".." and before.kind != "bar":
                yield piece


def _directives(statements: list[Statement]) -> Iterator[Lexeme]:
    for statement in statements:
        for sign, word in pairwise(statement.body):
            if sign.text == "%" and sign.span.end == word.span.start and word.text in _DIRECTIVES:
                yield sign


def _sentence_punctuation(statements: list[Statement]) -> Iterator[Lexeme]:
    """Books set rules as parts of a sentence: `S → aSb,` and then `S → ε.`"""
    endings = [
        (body[-2], body[-1])
        for body in (statement.body for statement in statements)
        if len(body) > 1 and body[-1].text in (",", ".") and body[-2].span.end == body[-1].span.start
    ]
    is_habit = len(endings) >= max(2, len(statements) - 1) and any(sign.text == "," for _, sign in endings)
    return (sign for last, sign in endings if is_habit or last.text in EMPTY_WORDS)


def _starts_of(remark: re.Pattern[str], statements: list[Statement], text: str) -> Iterator[Lexeme]:
    """The signs that start a remark at the end of an alternative."""
    for statement in statements:
        for before, piece in pairwise(statement.body):
            if piece.kind == "sign" and before.kind != "bar" and remark.match(text, piece.span.start):
                yield piece


def quotes_signs(statements: list[Statement]) -> bool:
    literals = (piece.text[1:-1] for statement in statements for piece in statement.body if piece.kind == "quoted")
    return any(not any(map(str.isalnum, each)) and not _NEED_QUOTES.issuperset(each) for each in literals)


def operators_in(statements: list[Statement]) -> Iterator[Lexeme]:
    has_quotes = any(piece.kind == "quoted" for statement in statements for piece in statement.body)
    has_quoted_signs = quotes_signs(statements)
    for statement in statements:
        signs = [*_brackets(statement.body, has_quotes), *repetitions(statement, has_quoted_signs)]
        signs += [*repeating_braces(statement), *telling_openers(statement)]
        yield from sorted(set(signs), key=lambda piece: piece.span)


def repeating_braces(statement: Statement) -> Iterator[Lexeme]:
    """The openers in the alternatives `D { D }` and `T { + T }`. `S -> S { S }` describes nested braces."""
    body = statement.body
    for at, first in enumerate(body):
        if (at and body[at - 1].kind != "bar") or first.kind == "sign" or first.text == statement.name.name:
            continue
        rest = [each.text for each in body[at + 1 : at + 6]]
        ends = [end for end in (3, 4) if rest[end - 2 : end] == [first.text, "}"]]
        if rest[:1] == ["{"] and ends and "".join(rest[ends[0] :][:1]) not in POSTFIX:
            yield body[at + 1]


def _brackets(body: list[Lexeme], has_quotes: bool) -> Iterator[Lexeme]:
    """The openers of what looks like a choice, an optional part or a loop."""
    openers: list[int] = []
    last_bar = -1
    for at, piece in enumerate(body):
        if piece.kind == "bar":
            last_bar = at
        elif piece.text in CLOSERS:
            openers.append(at)
            starts_round = any(each.text in (",", ";") for each in body[at + 1 : at + 2])
            if piece.text != "(" and (has_quotes or starts_round):
                yield piece
        elif openers and piece.text == CLOSERS[body[openers[-1]].text]:
            opener = openers.pop()
            if opener + 1 < last_bar < at - 1:
                yield body[opener]


def repetitions(statement: Statement, has_quoted_signs: bool) -> Iterator[Lexeme]:
    """`R -> R*` would mean nothing in EBNF, so there the sign is a terminal."""
    body = statement.body
    for before, sign, after in zip(body, body[1:], [*body[2:], None], strict=False):
        if sign.text not in POSTFIX or before.kind == "bar" or before.text == statement.name.name:
            continue
        is_last = after is None or after.kind == "bar" or after.text in CLOSERS.values()
        is_infix = not is_last and after is not None and after.span.start == sign.span.end
        is_operand = len(before.text) >= _SHORTEST_REPEATED or before.text in CLOSERS.values()
        if (is_operand and before.span.end == sign.span.start and not is_infix) or (has_quoted_signs and is_last):
            yield sign
