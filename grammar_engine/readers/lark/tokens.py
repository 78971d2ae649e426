"""The tokens of Lark's notation, grouped into statements."""

import re

from grammar_engine.grammar.diagnostics import Span, warning
from grammar_engine.grammar.wording import listed, quoted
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
NAME = re.compile(r"_?[a-z][_a-z0-9]*|_?[A-Z][_A-Z0-9]*")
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
    names = {token.text for tokens in statements for token in tokens if token.kind == "name"}
    for tokens in statements:
        tokens[1:] = [part for token in tokens[1:] for part in _apart(reading, token, names)]
        end = tokens[-1].span.end
        tokens.append(Token("end", "", Span(path, end, end)))
    return statements


def _apart(reading: Reading, token: Token, names: set[str]) -> list[Token]:
    """Lark ends a name where its case changes, so `itemCOMMA` is two names. We follow it if the file has them all."""
    parts = list(NAME.finditer(token.text)) if token.kind == "name" else []
    words = [part[0] for part in parts]
    if len(words) < 2 or "".join(words) != token.text or not names.issuperset(words):
        return [token]
    message = f"Lark reads this as {listed([quoted(word) for word in words], 'and')}; put a space between them"
    reading.report(warning(token.span, "joined-names", message))
    path, start = token.span.path, token.span.start
    return [Token("name", part[0], Span(path, start + part.start(), start + part.end())) for part in parts]
