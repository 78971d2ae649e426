"""The tokens of a Bison file, up to its epilogue."""

import re

from grammar_engine.grammar.diagnostics import Span, error, warning
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.bison.slips import without_slips
from grammar_engine.readers.c_code import OPAQUE, end_of_braces, end_of_prologue, end_of_unclosed, unescaped
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token

NAME = r"[A-Za-z_.][-A-Za-z_.0-9]*"
LABEL = rf"\[(?:\s|/\*.*?\*/)*{NAME}(?:\s|/\*.*?\*/)*\]"
LABEL_NAME = re.compile(rf"\[(?:\s|/\*.*?\*/)*({NAME})")
_QUOTED = r'"(?:[^"\\\r\n]|\\.)*"'
_TOKEN = re.compile(
    rf"""\s*(?:
     (?P<string>{_QUOTED}|_\({_QUOTED}\))
    |(?P<name>{NAME})
    |(?P<arrow>::?=|-+>|=>|→)
    |(?P<comma>,)
    |(?P<sign>[:|;=]|%%)
    |(?P<character>'(?:[^'\\\r\n]|\\.)*')
    |(?P<code>(?:%\?\s*)?\{{)
    |(?P<comment>//[^\r\n]*|/\*[\s\S]*?\*/|(?<![^\n])\#line\ [^\r\n]*)
    |(?P<hash>\#[^\r\n]*)
    |(?P<directive>%{NAME})
    |(?P<prologue>%\{{)
    |(?P<tag><)
    |(?P<number>(?>0[xX][0-9a-fA-F]+|[0-9]+)(?![A-Za-z_.]))
    |(?P<label>{LABEL})
    |(?P<unclosed>/\*[\s\S]*|["'][^\r\n]*)
    |(?P<stray>\w+|\S)
    |(?P<end>\Z))""",
    re.VERBOSE,
)
_CLOSERS = {"code": "}", "prologue": "%}", "tag": ">"}
_ESCAPE = re.compile(
    r"""\\(?:(?P<number>[0-7]{1,3}|x[0-9a-fA-F]+|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})|[abfnrtv"'?\\]|(?P<bad>.))"""
)
_LONE_QUOTE = re.compile(rf"""{OPAQUE}|"|'""")
_LONGEST_NUMBER = 18
_LARGEST_BYTE = 255
_TAG_PART = re.compile(r"->|[<>]|%%")
_NEXT_STATEMENT = re.compile(rf"^(?:%|{NAME}\s*:(?!:))", re.MULTILINE)


def tokenize(reading: Reading) -> list[Token]:
    """The last token is `end`."""
    tokens = _all_tokens(reading)
    if commas := [token.span for token in tokens if token.kind == "comma"]:
        message = "Bison needs no commas, and reads them as spaces; for the token, write `','`"
        reading.report(warning(commas[0], "outdated", message))
    for code in (token for token in tokens if token.kind in ("code", "prologue")):
        _check_quotes(reading, code.span.start, code.span.end)
    _check_quotes(reading, tokens[-1].span.start, len(reading.text))
    return without_slips(reading, [token for token in tokens if token.kind != "comma"])


def _all_tokens(reading: Reading) -> list[Token]:
    text, path = reading.text, reading.path
    tokens: list[Token] = []
    offset = separators = unclosed = 0
    while True:
        match = _TOKEN.match(text, offset)
        assert match and match.lastgroup
        kind = match.lastgroup
        start, offset = match.span(kind)
        if kind == "name":  # Most of a grammar.
            tokens.append(Token(kind, text[start:offset], Span(path, start, offset)))
            continue
        if kind in _CLOSERS:
            opener = Span(path, start, offset)
            end = _end_of_block(text, kind, opener)
            if end is None:
                reading.malformed(opener, f"this {quoted(text[start:offset])} has no `{_CLOSERS[kind]}`")
                unclosed += 1
                end = end_of_unclosed(text, offset, _NEXT_STATEMENT, unclosed)
            offset = end
        span = Span(path, start, offset)
        if kind == "sign":
            kind = match["sign"]
            separators += kind == "%%"
        if kind == "end" or separators == 2:
            return [*tokens, Token("end", "", Span(path, start, start))]
        if kind in ("string", "character"):
            reading.check_spelling(span)
            _check_escapes(reading, span)
        if kind == "comment":
            reading.comments.append(span)
        elif kind == "unclosed":
            what = "comment has no `*/`" if text[start] == "/" else "literal has no closing quote on its line"
            reading.malformed(Span(path, start, start + 2) if text[start] == "/" else span, f"this {what}")
            reading.mark(span, "comment" if text[start] == "/" else "string")
        else:
            tokens.append(Token(kind, text[start:offset], span))


def _check_escapes(reading: Reading, literal: Span) -> None:
    for escape in _ESCAPE.finditer(reading.text, literal.start, literal.end):
        span, digits = Span(literal.path, *escape.span()), escape["number"]
        if escape["bad"]:
            reading.malformed(span, f"{quoted(escape[0])} is no escape; a backslash is written `\\\\`")
        elif digits and not 0 < (int(digits, 8) if digits.isdigit() else int(digits[1:], 16)) <= _LARGEST_BYTE:
            reading.malformed(span, f"an escape must stand for a byte from 1 to {_LARGEST_BYTE}")


def _check_quotes(reading: Reading, start: int, end: int) -> None:
    """Bison follows the quotes in code, to find its braces."""
    for found in _LONE_QUOTE.finditer(reading.text, start, end):
        if len(found[0]) == 1:
            message = "this quote is not closed on its line, which Bison asks of all code"
            reading.report(error(Span(reading.path, *found.span()), "action", message))
            return
        if found.end() == len(reading.text) and found[0].startswith("/*") and not found[0].endswith("*/", 2):
            reading.report(
                error(Span(reading.path, found.start(), found.start() + 2), "action", "this comment has no `*/`")
            )


def number_value(token: Token) -> int:
    digits = token.text[:_LONGEST_NUMBER]
    return int(digits, 16) if digits[:2].lower() == "0x" else int(digits)


def literal_value(token: Token) -> str:
    return unescaped(spelling(token)[1:-1])


def spelling(token: Token) -> str:
    """Without the mark for translation."""
    return token.text[2:-1] if token.kind == "string" and token.text[0] == "_" else token.text


def _end_of_block(text: str, kind: str, opener: Span) -> int | None:
    if kind == "code":
        return end_of_braces(text, opener.end - 1)
    return end_of_prologue(text, opener.end) if kind == "prologue" else _end_of_tag(text, opener.start)


def _end_of_tag(text: str, start: int) -> int | None:
    depth = 0
    for match in _TAG_PART.finditer(text, start):
        if match[0] == "%%":
            break
        depth += {"<": 1, ">": -1}.get(match[0], 0)
        if not depth:
            return match.end()
    return None
