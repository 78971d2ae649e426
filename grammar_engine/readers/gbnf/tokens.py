"""GBNF's text to tokens, and those to statements."""

import re

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import Correction
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.scannerless.statements import Statement
from grammar_engine.readers.token_stream import Token

NAME = r"[A-Za-z0-9-]+"
# llama.cpp lets a string hold line breaks. Where a line looks like a rule, a quote was forgotten.
_BREAK_WITHIN = r"\n(?![ \t]*+[\w-]++[ \t]*+::=)"
_TOKEN = re.compile(
    rf"""(?P<comment>\#[^\r\n]*)
    |(?P<foreign_comment>(?://|/\*)[^\r\n]*)
    |(?P<name>[\w-]+)
    |(?P<defines>::?=|=|:)
    |(?P<string>"(?:[^"\\\n]|\\.|{_BREAK_WITHIN})*+(?P<end_of_string>")?|'[^'\r\n]*(?P<end_of_slip>'))
    |(?P<class>\[(?:[^]\\\n]|\\.|{_BREAK_WITHIN})*+(?P<end_of_class>\])?)
    |(?P<token>!?<[^>\r\n]*+(?P<end_of_token>>)?)
    |(?P<count>\{{[0-9,\s]*+\}})
    |(?P<postfix>[*+?])
    |(?P<any>\.)
    |(?P<bar>[|/])
    |(?P<bracket>[()\]])
    |(?P<other>\S)""",
    re.VERBOSE,
)
_CLOSERS = {"string": '"', "class": "]", "token": ">"}
_ENDS = ("end_of_string", "end_of_slip", "end_of_class", "end_of_token")
_ADVICE = {
    **dict.fromkeys("{}", "a count is `{2}`, `{2,}` or `{2,4}` after its part, and any number of times is `( ... )*`"),
    ",": "the parts of a sequence have only spaces between them",
    ";": "a rule ends with its line, and a comment starts with `#`",
    "!": "only a token can be negated, as in `!<think>`; for characters, write `[^...]`",
}
_ODD_BLANK = re.compile(r"[^ \t\r\n]")


def tokens_of(reading: Reading) -> list[Token]:
    tokens, odd_blanks, end = [], list[Span](), 0
    for match in _TOKEN.finditer(reading.text):
        blanks = _ODD_BLANK.finditer(reading.text, end, match.start())
        odd_blanks += [Span(reading.path, *each.span()) for each in blanks]
        span, end = Span(reading.path, *match.span()), match.end()
        if match.lastgroup == "comment":
            reading.comments.append(span)
        else:
            tokens.append(_token(match, span))
    reading.slips(odd_blanks, "llama.cpp takes only plain spaces and tabs as white space", " ")
    return tokens


def _token(match: re.Match[str], span: Span) -> Token:
    kind, text = match.lastgroup or "", match[0]
    if kind in _CLOSERS and not any(match.group(*_ENDS)):
        first_line = Span(span.path, span.start, span.start + len(text.partition("\n")[0].rstrip()))
        return Token("bad", f"this {kind} is never closed; add {quoted(_CLOSERS[kind])}", first_line)
    if kind == "foreign_comment":
        return Token("bad", "a comment in GBNF starts with `#`", span)
    if kind == "other":
        advice = _ADVICE.get(text, "to match it, put it in double quotes")
        return Token("bad", f"{quoted(text)} means nothing here in GBNF; {advice}", span)
    return Token(text if kind == "bracket" else kind, text, span)


def statements_of(reading: Reading, tokens: list[Token]) -> list[Statement]:
    """A line break ends a rule, unless it is inside parentheses or follows `::=` or `|`."""
    statements: list[Statement] = []
    depth = 0
    for at, token in enumerate(tokens):
        previous = tokens[at - 1]
        starts_line = not at or "\n" in reading.text[previous.span.end : token.span.start]
        is_open = at > 0 and previous.kind in ("defines", "bar")
        if not at or (starts_line and at + 1 < len(tokens) and tokens[at + 1].kind == "defines"):
            if is_open and not depth:
                _report_open_end(reading, previous)
            statements.append(Statement.of([token]))
            depth = 0
        else:
            if starts_line and depth <= 0 and not is_open and statements[-1].head and previous.kind != "bad":
                _report_line_break(reading, previous, token)
            statements[-1].add(token)
        depth += (token.kind == "(") - (token.kind == ")")
    return statements


def _report_open_end(reading: Reading, sign: Token) -> None:
    message = f'after {quoted(sign.text)}, llama.cpp reads on into the next rule; for an empty alternative, add `""`'
    reading.malformed(sign.span, message)
    reading.correct(sign.span, Correction('Add `""`', [(sign.span, f'{sign.text} ""')]))


def _report_line_break(reading: Reading, previous: Token, token: Token) -> None:
    ended = "the rule has ended with the line above"
    if token.kind == "bar":
        reading.malformed(token.span, f"{ended}; move this `|` to the end of that line, or put the rule in parentheses")
        above = Span(token.span.path, previous.span.end, previous.span.end)
        reading.correct(token.span, Correction("Move `|` to the line above", [(above, " |"), (token.span, " ")]))
    elif token.kind != "bad":
        advice = "start a new one with `name ::=`, or put a rule of several lines in parentheses"
        reading.malformed(token.span, f"{ended}; {advice}")
