"""The tokens of Lark's notation, grouped into statements."""

import re

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token

_TOKEN = re.compile(
    r"""(?P<newline>\r\n?|\n)
    |(?P<space>[^\S\r\n]+|\\[ ]*(?:\r\n?|\n))
    |(?P<comment>(?://|\#)[^\r\n]*)
    |(?P<string>"(?:\\[^\r\n]|[^"\\\r\n])*+"i?)
    |(?P<regex>/(?:\\[^\r\n]|[^/\\\r\n])++/[imslux]*|/(?:\\[\s\S]|[^/\\])++/[imslu]*x[imslux]*)
    |(?P<unclosed>["/][^\r\n]*)
    |(?P<number>[+-]?[0-9]+(?!\w))
    |(?P<name>\w+)
    |(?P<directive>%\w*)
    |(?P<sign>->|\.\.|::=|'[^'\r\n]*'|.)""",
    re.VERBOSE,
)


def statement_tokens(reading: Reading, path: str) -> list[list[Token]]:
    """One list for each statement, closed by an `end` token. A line that starts with `|` continues one."""
    statements: list[list[Token]] = []
    on_new_line = True
    for match in _TOKEN.finditer(reading.load(path)):
        kind = match[0] if match.lastgroup == "sign" else match.lastgroup or ""
        if kind == "newline":
            on_new_line = True
        elif kind == "comment":
            reading.comments.append(Span(path, *match.span()))
        elif kind != "space":
            if on_new_line and not (kind == "|" and statements):
                statements.append([])
            statements[-1].append(Token(kind, match[0], Span(path, *match.span())))
            on_new_line = False
    for tokens in statements:
        end = tokens[-1].span.end
        tokens.append(Token("end", "", Span(path, end, end)))
    return statements
