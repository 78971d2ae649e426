"""Habits from other notations, and how Lark writes the same thing."""

import re
from collections.abc import Iterator

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import Correction
from grammar_engine.grammar.wording import counted, quoted
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token

_LEVELS = 'Lark has no declarations of precedence; give each level a rule, as in `?sum: product | sum "+" product`'
_EMPTY = 'an empty alternative is written as nothing, as in `tail: "," item |`'
_NO_CODE = "a Lark grammar has only rules, terminals and directives; code goes into a `Transformer` in your program"
_IGNORE = "to skip a terminal, write `%ignore NAME` on a line of its own"

FOREIGN_DIRECTIVES = {
    **dict.fromkeys(("%left", "%right", "%nonassoc", "%precedence", "%prec"), _LEVELS),
    **dict.fromkeys(("%", "%union", "%type", "%code", "%define"), _NO_CODE),
    "%token": 'a terminal is defined by its text, as in `PLUS: "+"`, or declared without one by `%declare PLUS`',
    "%start": "Lark starts at the rule `start`, as in `start: program`",
    "%empty": _EMPTY,
    "%skip": _IGNORE,
    "%include": "to use another file, write `%import .module.NAME`",
}
# By the text at the token that does not fit.
_ADVICE = {
    r"\{\s*\d+\s*(,\s*\d*\s*)?\}": "a count follows `~`, as in `item~3` or `item~2..5`",
    r"\{": "braces hold the arguments of a template; to repeat something, write `(a b)*`",
    r"<[\w -]+>": "names have no angle brackets: rules are `lower_case` and terminals `UPPER_CASE`",
    r"(?<=\w)-[a-zA-Z]": "a name cannot have a `-`; write `_`",
    r'-\s*"': 'a range has two dots, as in `"a".."z"`',
    r",": 'items follow each other with only a space between them; to match a comma, write `","`',
    r"[ελ]": _EMPTY,
    r"\.(?![.\d])": "any one character is written `/./`, and a rule needs no full stop",
    r"\$": "there is no sign for the end of the text; the start rule always has to match all of it",
    r"[“”«„]": 'strings take straight double quotes, as in `"if"`',
    r"(?<=[*+?])\?": "only a regular expression can repeat lazily, as in `/.*?/`",
    r'[~^!](?=[\["(\'])': 'to match any other character, write a regular expression such as `/[^"]/`',
    r"(?<=\w)=": "items have no labels; `-> name` names a whole alternative",
}
_AT_LINE_START = {
    r"(import|ignore|declare)\s+[\w.\"/]": "a directive starts with `%`, as in `%import common.WS` and `%ignore WS`",
    r"(lexer |parser )?grammar\s+\w": "a Lark file has no heading; remove this line",
    r"fragment\s+\w": "Lark needs no `fragment`: a terminal that only other terminals use is never a token",
}
_HABITS = {
    "colon": "a definition has `:` after its name",
    "head": "the `:` stands on the line of the name",
    "semicolon": "a definition ends with its line, and has no `;`",
    "single": "strings take double quotes",
    "bare_regex": "characters are described by a regular expression, which stands between slashes",
    "foreign_comment": "a comment starts with `//` and ends with its line",
}


def advice_at(text: str, offset: int) -> str | None:
    return next((advice for sign, advice in _ADVICE.items() if re.compile(sign).match(text, offset)), None)


def advice_on_line(text: str, offset: int) -> str | None:
    return next((advice for sign, advice in _AT_LINE_START.items() if re.compile(sign).match(text, offset)), None)


def advice_on_alias(alias: str) -> str:
    """For one that follows a terminal."""
    return _IGNORE if alias in ("skip", "channel") else "only the alternatives of a rule can have an alias"


class Habits:
    """Slips whose meaning is plain. They are read as they were meant, and each kind gets one error and one fix."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._edits: dict[str, list[tuple[Span, str]]] = {}

    def comment(self, token: Token, ends_line: bool) -> None:
        body = token.text[2:] if token.text.startswith("--") else token.text[2:-2]
        lines = [f"// {line.strip().lstrip('*').strip()}".rstrip() for line in body.strip().splitlines() or [""]]
        line_break = "\r\n" if "\r\n" in self._reading.text else "\n"
        self._note("foreign_comment", token.span, line_break.join(lines) if ends_line else token.text)

    def broken_head(self, name: Token, colon: Token) -> None:
        self._note("head", name.span.through(colon.span), f"{name.text}:")

    def mended(self, tokens: list[Token]) -> Iterator[Token]:
        """The tokens of one statement."""
        is_head = tokens[0].kind != "directive" and all(token.kind != ":" for token in tokens)
        for index, token in enumerate(tokens):
            if is_head and index and token.kind in ("::=", ":=", "=", "->", "→"):
                is_head = False
                yield self._replaced("colon", token, ":", ":")
            elif token.kind == ";" and index == len(tokens) - 1:
                self._note("semicolon", token.span, "")
            elif token.kind == "single":
                body = re.sub(r"""\\.|\"""", lambda sign: {'"': '\\"', "\\'": "'"}.get(sign[0], sign[0]), token.text)
                yield self._replaced("single", token, "string", f'"{body[1:-1]}"')
            elif token.kind == "bare_regex":
                body = re.sub(r"\\.|/", lambda sign: "\\/" if sign[0] == "/" else sign[0], token.text)
                yield self._replaced("bare_regex", token, "regex", f"/{body}/")
            else:
                yield token

    def report(self) -> None:
        for habit, edits in self._edits.items():
            (span, mended), others = edits[0], len(edits) - 1
            changes = [(place, text) for place, text in edits if text != self._reading.as_saved(place)]
            shown = f"; write {quoted(mended)}" if mended and habit not in ("colon", "foreign_comment") else ""
            more = f" (and so in {counted(others, 'more place')})" if others else ""
            self._reading.malformed(span, f"in Lark, {_HABITS[habit]}{shown}{more}")
            if changes:
                self._reading.correct(span, Correction(f"Write {'them' if others else 'it'} as Lark does", changes))

    def _replaced(self, habit: str, token: Token, kind: str, text: str) -> Token:
        self._note(habit, token.span, text)
        return Token(kind, text, token.span)

    def _note(self, habit: str, span: Span, text: str) -> None:
        self._edits.setdefault(habit, []).append((span, text))
