"""ABNF's text to tokens. What an RFC prints between its pages counts as a comment."""

import re

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token

NAME = r"[A-Za-z][A-Za-z0-9-]*"
_PAGE_FOOT = r'[^;="\n]*\[Page[^\S\n]+[0-9ivx]+\]'
_PAGE_HEAD = r"(?:RFC[^\S\n]?[0-9]+|(?i:Internet.Draft))[^\S\n][^;=\n]*[A-Za-z,][^\S\n](?:19|20)[0-9]{2}"
_PAGE_LINE = re.compile(rf"(?:{_PAGE_FOOT}|{_PAGE_HEAD}|\^L|<CODE BEGINS>[^\r\n]*|<CODE ENDS>)(?=[^\S\n]*+$)", re.M)
_TOKEN = re.compile(
    r"""(?P<comment>;[^\r\n]*)
    |(?P<foreign_comment>(?://|/\*|\#[ \t#])[^\r\n]*)
    |(?P<name>[^\W\d][\w-]*)
    |(?P<defines>=/|::?=|=|:)
    |(?P<string>(?:%[sSiI])?"[^"\r\n]*"|'[^'\r\n]*'|[“”][^“”"\r\n]*[“”"])
    |(?P<open_string>(?:%[sSiI])?"[^\r\n]*)
    |(?P<value>%[A-Za-z0-9.%-]*|0[xX][0-9A-Fa-f]{2,6}\b)
    |(?P<list>[0-9]*\#[0-9]*)
    |(?P<repeat>[0-9]*\*[0-9]*|[0-9]+)
    |(?P<prose><[^>\n]*+(?:\n[^<>=\n]++){0,8}>)
    |(?P<open_prose><[^\r\n]*)
    |(?P<bar>[/|])
    |(?P<postfix>[+?])
    |(?P<through>\.\.\.?|-)
    |(?P<bracket>[][()])
    |(?P<other>\S)""",
    re.VERBOSE,
)
_BLANKS = re.compile(r"\s*")
_MISTAKES = {
    "foreign_comment": "a comment in ABNF starts with `;`",
    "open_string": 'this string is never closed; a string has no escapes, so write DQUOTE for a `"`',
    "open_prose": "this `<` is never closed; add `>`",
}
_ADVICE = {
    **dict.fromkeys("{}", "for a repetition, write `*( ... )`, or a count before the part, as in `2*4DIGIT`"),
    ",": "the parts of a sequence have only spaces between them",
    "\\": "strings have no escapes, so write DQUOTE, HTAB, CRLF or a value such as `%x5C`",
}


def tokens_of(reading: Reading) -> list[Token]:
    """The comments after `;` are among them, as they belong to the rule that they follow."""
    text, tokens, end = reading.text, list[Token](), 0
    while (blanks := _BLANKS.match(text, end)) and blanks.end() < len(text):
        starts_line = end == 0 or "\n" in blanks[0]
        page_line = _PAGE_LINE.match(text, blanks.end()) if starts_line else None
        match = page_line or _TOKEN.match(text, blanks.end())
        assert match is not None
        span, end = Span(reading.path, *match.span()), match.end()
        if page_line or match.lastgroup == "comment":
            reading.comments.append(span)
        if not page_line:
            tokens.append(_token(match.lastgroup or "", match[0], span))
    return tokens


def _token(kind: str, text: str, span: Span) -> Token:
    if kind == "other":
        advice = _ADVICE.get(text, "to match it, put it in double quotes")
        return Token("bad", f"{quoted(text)} means nothing in ABNF; {advice}", span)
    if kind in _MISTAKES:
        return Token("bad", _MISTAKES[kind], span)
    return Token(text if kind == "bracket" else kind, text, span)
