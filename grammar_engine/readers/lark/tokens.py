"""The tokens of Lark's notation, grouped into statements."""

import re

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.readers.lark.slips import Habits
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token

_TOKEN = re.compile(
    r"""(?P<newline>\r\n?|\n)
    |(?P<space>[^\S\r\n]+|\\[ ]*(?:\r\n?|\n))
    |(?P<comment>(?://|\#)[^\r\n]*)
    |(?P<foreign_comment>/\*(?:(?!/\*)[\s\S])*?\*/|\(\*\s(?:(?!\(\*)[\s\S])*?\*\)|--\s[^\r\n]*)
    |(?P<bare_regex>(?:(?:\[(?=\^|[^][\s"/]{0,40}?(?:\w-\w|\\\w)|\ \\)(?:\\.|[^][\\\r\n])++\]|\\[dswDSW])
        (?:[*+?]|\{[0-9,]+\})?)+)
    |(?P<single>'(?:\\[^\r\n]|[^'\\\r\n])++')
    |(?P<string>"(?:\\[^\r\n]|[^"\\\r\n])*+"i?)
    |(?P<regex>/(?:\\[^\r\n]|[^/\\\r\n])++/[imslux]*|/(?:\\[\s\S]|[^/\\])++/[imslu]*x[imslux]*)
    |(?P<unclosed>["/][^\r\n]*)
    |(?P<number>[+-]?[0-9]+(?!\w))
    |(?P<name>\w+)
    |(?P<directive>%\w*)
    |(?P<sign>->|\.\.|::?=|.)""",
    re.VERBOSE,
)
_LINE_END = re.compile(r"[ \t]*(?:[\r\n]|\Z)")


def statement_tokens(reading: Reading, path: str) -> list[list[Token]]:
    """One list for each statement, closed by an `end` token. A line that starts with `|` continues one."""
    statements: list[list[Token]] = []
    text, habits, on_new_line = reading.load(path), Habits(reading), True
    for match in _TOKEN.finditer(text):
        kind = match[0] if match.lastgroup == "sign" else match.lastgroup or ""
        token = Token(kind, match[0], Span(path, *match.span()))
        if kind == "newline":
            on_new_line = True
        elif kind in ("comment", "foreign_comment"):
            reading.comments.append(token.span)
            if kind == "foreign_comment":
                habits.comment(token, bool(_LINE_END.match(text, match.end())))
        elif kind != "space":
            if on_new_line and statements and kind == ":" and [each.kind for each in statements[-1]] == ["name"]:
                habits.broken_head(statements[-1][0], token)
            elif on_new_line and not (kind == "|" and statements):
                statements.append([])
            statements[-1].append(token)
            on_new_line = False
    statements = [mended for tokens in statements if (mended := list(habits.mended(tokens)))]
    habits.report()
    for tokens in statements:
        end = tokens[-1].span.end
        tokens.append(Token("end", "", Span(path, end, end)))
    return statements
