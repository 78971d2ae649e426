"""What other notations write, in a Bison file. Each habit gets one error, which says how Bison writes it."""

import re
from collections import defaultdict

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import Correction
from grammar_engine.grammar.wording import counted, quoted
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token

_IN_ANGLES = re.compile(r"<[A-Za-z_][-\w]*>", re.ASCII)
_PREPROCESSOR = re.compile(r"#\s*(?:include|define|undef|pragma|if|ifdef|ifndef|else|elif|endif)\b")
_RULE_DIRECTIVES = ("%empty", "%prec", "%dprec", "%merge", "%expect", "%expect-rr")
_NEVER_SLIPS = frozenset(("name", "code", "character", "string", "|", ";"))
_NO_OPERATOR = "Bison has no operator {}; write a rule of its own, such as `{}`"
_OPERATORS = {
    "*": _NO_OPERATOR.format("`*`", "items: %empty | items item"),
    "+": _NO_OPERATOR.format("`+`", "items: item | items item"),
    "?": _NO_OPERATOR.format("`?`", "maybe_item: %empty | item"),
}
_GROUP = "Bison has no groups; move what is in the brackets into a rule of its own, or write `'('` for the token"
_OPTION = "Bison has no optional parts; write a rule with an `%empty` alternative, or `'['` for the token"
_PATTERN = "a token's pattern belongs in the lexer, such as a flex file; Bison only declares its name with `%token`"


def without_slips(reading: Reading, tokens: list[Token]) -> list[Token]:
    """Reports the tokens that are not Bison's, and leaves them out or puts what they mean in their place."""
    return _Slips(reading, tokens).run()


class _Slips:
    def __init__(self, reading: Reading, tokens: list[Token]) -> None:
        self.reading = reading
        self.tokens = tokens
        self.kept: list[Token] = []
        self.habits: dict[str, list[tuple[Span, str | None]]] = defaultdict(list)
        """By message: each place, and what mends it."""
        self.is_in_rule = False
        self.pattern_end = 0

    def run(self) -> list[Token]:
        for token, following in zip(self.tokens, [*self.tokens[1:], self.tokens[-1]], strict=True):
            if token.span.start < self.pattern_end and token.kind != "end":
                continue
            if token.kind in _NEVER_SLIPS:
                self.kept.append(token)
            else:
                self.take(token, following)
        for message, places in self.habits.items():
            others = f" (here and in {counted(len(places) - 1, 'more place')})" if len(places) > 1 else ""
            self.reading.malformed(places[0][0], message + others)
            if replacements := [(span, new) for span, new in places if new is not None]:
                title = f"Change to {quoted(replacements[0][1])}{', and the others likewise' if others else ''}"
                self.reading.correct(places[0][0], Correction(title, replacements))
        return self.kept

    def take(self, token: Token, following: Token) -> None:
        previous = self.kept[-1] if self.kept else token
        is_plain_equals = token.kind == "=" and previous.kind == "name" and following.kind != "code"
        if token.kind == "arrow" or (is_plain_equals and self.starts_line(previous)):
            self.habits[f"Bison starts a rule with `:`, not {quoted(token.text)}"].append((token.span, ":"))
            token = token._replace(kind=":")
        elif token.kind == "tag" and self.is_rule_name(previous, token, following):
            self.habits["Bison writes a rule's name without `<` and `>`"].append((token.span, token.text[1:-1]))
            token = Token("name", token.text[1:-1], Span(token.span.path, token.span.start + 1, token.span.end - 1))
        elif token.kind == "hash":
            is_code = _PREPROCESSOR.match(token.text)
            message = "C code must stand between `%{` and `%}`" if is_code else "Bison starts a comment with `//`"
            self.habits[message].append((token.span, None if is_code else f"//{token.text[1:]}"))
            return
        elif token.kind == "stray":
            self.stray(previous, token)
            return
        if token.kind in (":", "%%") or (token.kind == "directive" and token.text not in _RULE_DIRECTIVES):
            self.is_in_rule = token.kind == ":"
        self.kept.append(token)

    def starts_line(self, token: Token) -> bool:
        text = self.reading.text
        return not text[max(token.span.start - 1, 0) : token.span.start].strip("\r\n")

    def is_rule_name(self, previous: Token, tag: Token, following: Token) -> bool:
        is_used = self.is_in_rule and previous.text != "%merge" and following.kind != "code"
        return (is_used or following.kind in ("arrow", ":")) and bool(_IN_ANGLES.fullmatch(tag.text))

    def stray(self, previous: Token, token: Token) -> None:
        text, span = token.text, token.span
        if text in ("ε", "ϵ", "λ"):
            self.habits[f"Bison writes an empty alternative as `%empty`, not {quoted(text)}"].append((span, "%empty"))
        elif text[0].isalnum():
            cause = "a name cannot start with a digit" if text[0].isdigit() else "Bison's names are ASCII"
            self.reading.malformed(span, f"{quoted(text)} means nothing here; {cause}")
        elif pattern := _pattern_at(self.reading.text, span.start):
            self.habits[_PATTERN].append((Span(span.path, *pattern.span()), None))
            self.pattern_end = pattern.end()
        elif self.is_in_rule and text in _OPERATORS and self.reading.text[span.start - 1].strip():
            self.habits[_OPERATORS[text]].append((span, None))
        elif self.is_in_rule and text in "([":
            self.habits[_GROUP if text == "(" else _OPTION].append((span, None))
        elif text in ")]" and (_GROUP if text == ")" else _OPTION) in self.habits:
            return
        elif text in "+-*/^%!&~?()" and previous.kind not in ("code", "prologue"):
            self.habits["Bison writes a token of one character in single quotes"].append((span, f"'{text}'"))
        else:
            self.reading.malformed(span, f"{quoted(text)} means nothing here")


def _pattern_at(text: str, offset: int) -> re.Match[str] | None:
    """A class with a range, or a regular expression between slashes."""
    return re.compile(r"\[\^?\w-\w\S{0,200}|/[^\s/]{1,200}/(?!\w)").match(text, offset)
