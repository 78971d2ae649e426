"""Ranges of characters, in a `.bnf` file whose terminals are not all in quotes."""

import re

from grammar_engine.readers.bnf.words import Lexeme

_DOTS = ("..", "...", "…", "⋯")
_RANGE = r"\d-\d|[a-z]-[a-z]|[A-Z]-[A-Z]"
_CLASS = re.compile(rf"\[\^?_?(?:{_RANGE})+[^\s<>\[\]]{{0,9}}\]")
_MAX_PIECES = 12


def with_ranges(body: list[Lexeme]) -> list[Lexeme]:
    """`[a-z]` is one piece of the kind `class`, and the dots of `0..9` and `0 | ... | 9` have the kind `..`."""
    pieces, at = [], 0
    while at < len(body):
        piece, length = body[at], 1
        if piece.text == "[" and (run := _class_at(body, at)):
            piece = Lexeme("class", "".join(each.text for each in run), piece.span.through(run[-1].span))
            length = len(run)
        elif piece.text in _DOTS and _joins_characters(body, at):
            piece = Lexeme("..", piece.text, piece.span)
        pieces.append(piece)
        at += length
    return pieces


def _class_at(body: list[Lexeme], start: int) -> list[Lexeme]:
    run = [body[start]]
    for piece in body[start + 1 : start + _MAX_PIECES]:
        if run[-1].text == "]" or run[-1].span.end != piece.span.start:
            break
        run.append(piece)
    return run if _CLASS.fullmatch("".join(each.text for each in run)) else []


def _joins_characters(body: list[Lexeme], at: int) -> bool:
    reach = 2 if 0 < at < len(body) - 1 and body[at - 1].kind == body[at + 1].kind == "bar" else 1
    if not reach <= at < len(body) - reach:
        return False
    ends = body[at - reach], body[at + reach]
    first, last = (each.text[1:-1] if each.kind == "quoted" else each.text for each in ends)
    return first < last and bool(re.fullmatch(_RANGE, f"{first}-{last}"))
