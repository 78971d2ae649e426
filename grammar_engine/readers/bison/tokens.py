"""The tokens of a Bison file, up to its epilogue."""

import re

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.c_code import end_of_braces, end_of_prologue, end_of_unclosed, unescaped
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token

NAME = r"[A-Za-z_.][-A-Za-z_.0-9]*"
LABEL = rf"\[(?:\s|/\*.*?\*/)*{NAME}(?:\s|/\*.*?\*/)*\]"
_QUOTED = r'"(?:[^"\\\r\n]|\\.)*"'
_TOKEN = re.compile(
    rf"""[\s,]*(?:
     (?P<string>{_QUOTED}|_\({_QUOTED}\))
    |(?P<name>{NAME})
    |(?P<sign>[:|;=]|%%)
    |(?P<character>'(?:[^'\\\r\n]|\\.)*')
    |(?P<code>(?:%\?\s*)?\{{)
    |(?P<comment>//[^\r\n]*|/\*[\s\S]*?\*/|(?<![^\n])\#line\ [^\r\n]*)
    |(?P<directive>%{NAME})
    |(?P<prologue>%\{{)
    |(?P<tag><)
    |(?P<number>0[xX][0-9a-fA-F]+|[0-9]+)
    |(?P<label>{LABEL})
    |(?P<unclosed>/\*[\s\S]*|["'][^\r\n]*)
    |(?P<stray>\w+|\S)
    |(?P<end>\Z))""",
    re.VERBOSE,
)
_CLOSERS = {"code": "}", "prologue": "%}", "tag": ">"}
_TAG_PART = re.compile(r"->|[<>]|%%")
_NEXT_STATEMENT = re.compile(rf"^(?:%|{NAME}\s*:(?!:))", re.MULTILINE)


def tokenize(reading: Reading) -> list[Token]:
    """The last token is `end`."""
    text, path = reading.text, reading.path
    tokens: list[Token] = []
    offset = separators = unclosed = 0
    while True:
        match = _TOKEN.match(text, offset)
        assert match and match.lastgroup
        kind = match.lastgroup
        start, offset = match.span(kind)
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
        if kind == "comment":
            reading.comments.append(span)
        elif kind == "unclosed":
            what = "comment has no `*/`" if text[start] == "/" else "literal has no closing quote on its line"
            reading.malformed(Span(path, start, start + 2) if text[start] == "/" else span, f"this {what}")
            reading.mark(span, "comment" if text[start] == "/" else "string")
        elif kind == "stray":
            advice = "; Bison's names are ASCII" if text[start].isalpha() else ""
            reading.malformed(span, f"{quoted(text[start:offset])} means nothing here{advice}")
        else:
            tokens.append(Token(kind, text[start:offset], span))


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
