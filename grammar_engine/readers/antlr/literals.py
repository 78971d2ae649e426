"""What ANTLR's literals and sets mean."""

import re
from collections.abc import Iterator

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.patterns import PatternError, parse_regex
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.character_sets import LAST_CODE, CharacterSet
from grammar_engine.readers.terms import Characters
from grammar_engine.readers.token_stream import NotationError, Token, range_of

_PIECE = re.compile(r"\\u\{([0-9a-fA-F]+)\}|\\u([0-9a-fA-F]{4})|\\[pP]\{[^}]*\}|\\.|.", re.DOTALL)
_CONTROLS = dict(zip("nrtbf", "\n\r\t\b\f", strict=True))
_SIGNS = {"string": "\\'", "set": "\\]-"}
"""Those that may follow a backslash."""
_SHORTHANDS = {"d": "[0-9]", "w": "[a-zA-Z0-9_]", "s": "[ \\t\\r\\n]"}
# ANTLR's own names, with the nearest that Unicode has.
_PROPERTIES = {
    "emojipresentation=emojidefault": "Emoji_Presentation",
    "emojipresentation=textdefault": "Emoji",
    "emojipresentation=text": "Any",
    "emojirk": "Emoji",
    "emojinrk": "Emoji",
}


def needless_escapes(token: Token) -> Iterator[tuple[Span, str]]:
    """Each backslash that ANTLR refuses before a sign, with that sign."""
    for piece, span in _pieces(token) if "\\" in token.text and token.text[0] != '"' else ():
        if len(piece[0]) == 2 and not piece[0][1].isalnum() and piece[0][1] not in _SIGNS[token.kind]:
            yield span, piece[0][1]


def literal_value(token: Token) -> str:
    """Raises NotationError."""
    value = "".join(_character(piece, span) for piece, span in _pieces(token))
    if not value:
        raise NotationError(token.span, "a literal cannot be empty; for an optional part, use `?`")
    return value.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def characters_of(token: Token) -> Characters:
    """Raises NotationError."""
    pieces = list(_pieces(token))[::-1]
    if not pieces:
        raise NotationError(token.span, "a set cannot be empty")
    ranges, properties = [], []
    while pieces:
        piece, span = pieces.pop()
        if piece[0].startswith(("\\p{", "\\P{")):
            if len(pieces) > 1 and pieces[-1][0][0] == "-":
                raise NotationError(span, "a property cannot start a range; for a hyphen, write `\\-`")
            properties.append(_property(piece[0], span))
        elif len(pieces) > 1 and pieces[-1][0][0] == "-":
            pieces.pop()
            last, last_span = pieces.pop()
            ranges.append(range_of(_character(piece, span), _character(last, last_span), span.through(last_span)))
        else:
            code = ord(_character(piece, span))
            ranges.append((code, code))
    return Characters(CharacterSet.of(ranges, properties), token.span, tuple(ranges))


def _pieces(token: Token) -> Iterator[tuple[re.Match[str], Span]]:
    path, start = token.span.path, token.span.start
    for piece in _PIECE.finditer(token.text, 1, len(token.text) - 1):
        yield piece, Span(path, start + piece.start(), start + piece.end())


def _character(piece: re.Match[str], span: Span) -> str:
    if digits := piece[1] or piece[2]:
        if int(digits, 16) > LAST_CODE:
            raise NotationError(span, "this is past the last character of Unicode")
        return chr(int(digits, 16))
    if len(piece[0]) == 1:
        return piece[0]
    letter = piece[0][1]
    if letter in _SHORTHANDS:
        raise NotationError(span, f"ANTLR has no escape {quoted(piece[0])}; write the set `{_SHORTHANDS[letter]}`")
    if letter.isalnum() and letter not in _CONTROLS:
        raise NotationError(span, f"ANTLR has no escape {quoted(piece[0])} here; a backslash is written `\\\\`")
    return _CONTROLS.get(letter, letter)


def _property(written: str, span: Span) -> str:
    name = written[3:-1]
    escape = f"{written[:3]}{_PROPERTIES.get(name.lower(), name)}}}"
    try:
        parse_regex(escape)
    except PatternError as problem:
        raise NotationError(span, str(problem)) from None
    return escape
