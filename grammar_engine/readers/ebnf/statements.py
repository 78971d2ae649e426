"""Cuts EBNF's tokens into rules, and joins the words of each name."""

from dataclasses import dataclass
from itertools import groupby, pairwise

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.readers.ebnf.style import Flavour, canonical_name
from grammar_engine.readers.terms import Options
from grammar_engine.readers.token_stream import Token

_MAX_WORDS = 10


@dataclass(slots=True)
class Statement:
    tokens: list[Token]
    head: Token | None = None
    body: Options | None = None
    """None if it has a syntax error."""

    @property
    def extent(self) -> Span:
        return self.tokens[0].span.through(self.tokens[-1].span)


def statements_of(tokens: list[Token], text: str, style: Flavour) -> list[Statement]:
    """A rule ends where the next one starts, so a terminator is never needed to find it."""
    starts = {_start_of_rule(tokens, at, text) for at, token in enumerate(tokens) if token.kind == "defines"}
    # A rule that lacks its `=` is still a statement of its own.
    starts.update(
        at
        for at in range(1, len(tokens))
        if (tokens[at - 1].kind, tokens[at].kind) == (";", "name") and _starts_line(tokens, at, text)
    )
    pieces = [tokens[start:end] for start, end in pairwise(sorted({0, *starts, len(tokens)}))]
    heads = [_head(piece) for piece in pieces]
    names = {head.text for head, _ in heads if head}
    return [
        Statement([*piece[: piece[0].kind == "label"], head, *_with_names_joined(piece[at:], names, style)], head)
        if head
        else Statement(piece)
        for piece, (head, at) in zip(pieces, heads, strict=True)
    ]


def _start_of_rule(tokens: list[Token], sign: int, text: str) -> int:
    """That of the words before a `=`, if they start a line or follow a terminator; otherwise 0."""
    start = sign
    while start and tokens[start - 1].kind == "name" and (start == sign or not _starts_line(tokens, start, text)):
        start -= 1
    if start in (0, sign):
        return 0
    if tokens[start - 1].kind == "label":
        return start - 1
    if tokens[start - 1].kind == ";" or _starts_line(tokens, start, text):
        return start
    return sign - 1 if tokens[sign].text == "::=" else 0


def _starts_line(tokens: list[Token], at: int, text: str) -> bool:
    gap = text[tokens[at - 1].span.end : tokens[at].span.start]
    return "\n" in gap or "\r" in gap


def _head(tokens: list[Token]) -> tuple[Token | None, int]:
    """The name, and the position after it."""
    start = end = int(tokens[0].kind == "label")
    while end < len(tokens) and tokens[end].kind == "name":
        end += 1
    if start == end or end == len(tokens) or tokens[end].kind != "defines":
        return None, 0
    return _joined(tokens[start:end]), end


def _joined(words: list[Token]) -> Token:
    name = " ".join(canonical_name(word.text) for word in words)
    return Token("name", name, words[0].span.through(words[-1].span))


def _with_names_joined(tokens: list[Token], names: set[str], style: Flavour) -> list[Token]:
    joined: list[Token] = []
    for is_name, group in groupby(tokens, key=lambda token: token.kind == "name"):
        run = list(group)
        if not is_name:
            joined += run
            continue
        split = _longest_names(run, names)
        # With commas between the parts, words side by side are one name, unless each is known.
        is_one = style.has_commas and any(each.text not in names for each in split) and run[0].text[0] != "<"
        is_one = is_one and (any(" " in name for name in names) or all(each.text not in names for each in split))
        joined += [_joined(run)] if is_one else split
    return joined


def _longest_names(words: list[Token], names: set[str]) -> list[Token]:
    found, start = [], 0
    while start < len(words):
        sizes = range(min(_MAX_WORDS, len(words) - start), 1, -1)
        size = next((size for size in sizes if _joined(words[start : start + size]).text in names), 1)
        found.append(_joined(words[start : start + size]))
        start += size
    return found
