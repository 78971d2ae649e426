"""The tokens of ANTLR's notation. Code in any target language is one token."""

import re

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import Correction
from grammar_engine.grammar.wording import counted
from grammar_engine.readers.c_code import end_of_unclosed
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token

_TOKEN = re.compile(
    r"""(?P<space>[\s\ufeff]+)
    |(?P<comment>//[^\r\n]*|/\*[\s\S]*?\*/)
    |(?P<string>'(?:\\[^\r\n]|[^'\\\r\n])*+')
    |(?P<misquoted>"(?:\\[^\r\n]|[^"\\\r\n])++")
    |(?P<number>[0-9]+)
    |(?P<block>(?:options|tokens|channels)(?=(?:\s|//[^\r\n]*+|(?>/\*[\s\S]{0,500}?\*/))*+\{))
    |(?P<name>\w+)
    |(?P<sign>->|\.\.|::|\+=|/\*|[\s\S])""",
    re.VERBOSE,
)
_SET = re.compile(r"\[(?:\\[^\r\n]|[^\]\\\r\n])*+\]")
_QUOTED = r""""(?:\\[\s\S]|[^"\\\r\n])*+"|'(?:\\[\s\S]|[^'\\\r\n])*+'"""
_LONG_QUOTED = r'"""[\s\S]*?"""' + r"|'''[\s\S]*?'''|`[^`\r\n]*`"
_COMMENTS = r"/\*[\s\S]*?(?:\*/|\Z)|//[^\r\n]*"
# The second reading of code is for languages in which `//` divides.
_IN_CODE = [
    re.compile(rf"{opaque}|\\[\s\S]|(\{{)|(\}})") for opaque in (f"{_LONG_QUOTED}|{_QUOTED}|{_COMMENTS}", _QUOTED)
]
_IN_ARGUMENTS = re.compile(rf"{_QUOTED}|\\[\s\S]|(\[)|(\])")
_REST_OF_LINE = re.compile(r"[^\r\n]*")
_NEXT_RULE = re.compile(r"^(?=(?:fragment\s+)?\w+\s*:)", re.MULTILINE)
_BEFORE_RULE_NAME = (";", "}", "code", "bad")
KEYWORDS = (
    "grammar",
    "lexer",
    "parser",
    "import",
    "mode",
    "fragment",
    "returns",
    "locals",
    "throws",
    "catch",
    "finally",
)


def is_token_name(name: str) -> bool:
    return name[:1].isupper()


def _single_quoted(content: str) -> str:
    swapped = re.sub(r"\\.|'", lambda piece: {'\\"': '"', "'": "\\'"}.get(piece[0], piece[0]), content)
    return f"'{swapped}'"


def tokenize(reading: Reading, path: str) -> list[Token]:
    return _Tokenizer(reading, path).run()


class _Tokenizer:
    def __init__(self, reading: Reading, path: str) -> None:
        self.reading = reading
        self.path = path
        self.text = reading.load(path)
        self.tokens: list[Token] = []
        self.is_in_lexer_rule = False
        self.last_head = ""
        self.unclosed = 0
        self.misquoted: list[Span] = []

    def run(self) -> list[Token]:
        offset = 0
        while match := _TOKEN.match(self.text, offset):
            kind, text, end = self.read(match)
            span = Span(self.path, offset, end)
            if kind == "comment":
                self.reading.comments.append(span)
            elif kind != "space":
                self.note_rule(kind, text)
                self.tokens.append(Token(kind, text or self.text[offset:end], span))
            offset = end
        self.report_double_quotes()
        return self.tokens

    def report_double_quotes(self) -> None:
        """They are read as literals, so that the habit costs one error."""
        if self.misquoted:
            edits = [(span, _single_quoted(self.text[span.start + 1 : span.end - 1])) for span in self.misquoted]
            others = f", here and in {counted(len(edits) - 1, 'more place')}" if len(edits) > 1 else ""
            self.reading.malformed(edits[0][0], f"ANTLR's literals are in single quotes{others}")
            self.reading.correct(edits[0][0], Correction("Change to single quotes", edits))

    def note_rule(self, kind: str, text: str) -> None:
        """`[` opens a set in a lexer rule, and arguments in any other."""
        previous = self.tokens[-1] if self.tokens else None
        if kind == ":" and previous:
            self.is_in_lexer_rule = is_token_name(previous.text if previous.kind == "name" else self.last_head)
        elif kind == ";" and not (len(self.tokens) > 1 and self.tokens[-2].kind == "="):
            self.is_in_lexer_rule = False
        elif kind == "name" and (not previous or previous.kind in _BEFORE_RULE_NAME or previous.text == "fragment"):
            self.last_head = text

    def read(self, match: re.Match[str]) -> tuple[str, str, int]:
        kind, start = match.lastgroup or "", match.start()
        if kind == "misquoted":
            self.misquoted.append(Span(self.path, *match.span()))
            return "string", match[0], match.end()
        if kind != "sign":
            return kind, match[0], match.end()
        if match[0] == "/*":
            return "bad", "this comment is never closed; add `*/`", len(self.text)
        if match[0] == "'":
            return "bad", "this literal is never closed; add `'`", self.end_of_line(start)
        if match[0] == '"':
            return "bad", "ANTLR's literals are in single quotes", match.end()
        if match[0] == "{" and not (self.tokens and self.tokens[-1].kind == "block"):
            return self.nested("code", _IN_CODE, start, "this action is never closed; add `}`")
        if match[0] == "[" and not self.is_in_lexer_rule:
            return self.nested("arguments", [_IN_ARGUMENTS], start, "this `[` is never closed; add `]`")
        if match[0] == "[":
            if found := _SET.match(self.text, start):
                return "set", "", found.end()
            return "bad", "this set is never closed; add `]`", self.end_of_line(start)
        return match[0], match[0], match.end()

    def nested(self, kind: str, readings: list[re.Pattern[str]], start: int, complaint: str) -> tuple[str, str, int]:
        for pattern in readings:
            depth = 0
            for match in pattern.finditer(self.text, start):
                depth += {1: 1, 2: -1}.get(match.lastindex or 0, 0)
                if not depth:
                    return kind, "", match.end()
        self.unclosed += 1
        end = end_of_unclosed(self.text, start + 1, _NEXT_RULE, self.unclosed)
        return "bad", complaint, start + len(self.text[start:end].rstrip())

    def end_of_line(self, start: int) -> int:
        match = _REST_OF_LINE.match(self.text, start)
        return match.end() if match else start
