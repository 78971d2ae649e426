"""One rule of ABNF."""

import re

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.readers.abnf.values import as_values, string_meaning, value_meaning
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.scannerless.statements import Statement, StatementParser
from grammar_engine.readers.terms import Loop, Name, Options, Quoted, Series, Special, Term
from grammar_engine.readers.token_stream import NotationError, Token

MAX_COUNT = 10_000
# A list holds its element twice, so each level doubles the rule.
_MAX_LIST_DEPTH = 4
_CLOSERS = {"(": ")", "[": "]"}
_ELEMENTS = ("name", "string", "value", "prose", *_CLOSERS)
_IN_ABNF = {"*": "*{}", "+": "1*{}", "?": "[{}]"}


class RuleParser(StatementParser):
    no_head = "expected a rule, as in `name = ...`; indent this to continue the rule above, or put `;` before prose"
    next_part = "a name, a string, a value, `/` or the end of the rule"

    def __init__(self, reading: Reading, statement: Statement, blank: str) -> None:
        """`blank` is the file's spelling of `WSP`."""
        super().__init__(reading, statement)
        self._blank = blank
        self._list_depth = 0

    def series(self) -> Series:
        parts = [self._repetition()]
        while self.stream.peek().kind in ("repeat", "list", *_ELEMENTS):
            parts.append(self._repetition())
        return self.stream.series(parts)

    def _repetition(self) -> Term:
        stream = self.stream
        repeat = stream.accept("repeat", "list")
        if repeat is None:
            return self._with_postfix(self._element())
        if repeat.text.isdigit() and stream.peek().kind not in _ELEMENTS:
            raise NotationError(repeat.span, 'a number is a count, as in `3DIGIT`; for its digits, write `"3"`')
        least, most = self._bounds(repeat)
        is_list = repeat.kind == "list"
        self._list_depth += is_list
        if self._list_depth > _MAX_LIST_DEPTH:
            raise NotationError(repeat.span, f"lists are nested more than {_MAX_LIST_DEPTH} deep; give one a rule")
        item = self._element()
        self._list_depth -= is_list
        span = repeat.span.through(item.span)
        return self._list(item, least, most, repeat.span) if is_list and most != 0 else Loop(item, least, most, span)

    def _bounds(self, repeat: Token) -> tuple[int, int | None]:
        numbers = re.split("[*#]", repeat.text)
        if any(len(each) > 9 or int(each or 0) > MAX_COUNT for each in numbers):
            raise NotationError(repeat.span, f"a count can be at most {MAX_COUNT:,}")
        least, most = int(numbers[0] or 0), int(numbers[-1]) if numbers[-1] else None
        if most is None or least <= most:
            return least, most
        self.reading.slip(repeat.span, "the smaller count comes first", f"{most}{repeat.text[len(numbers[0])]}{least}")
        return most, least

    def _list(self, item: Term, least: int, most: int | None, sign: Span) -> Term:
        """HTTP's `n#m`, as RFC 9110, section 5.6.1.1 has a sender write it: with no empty elements."""
        span, blanks = sign.through(item.span), Loop(Name(self._blank, sign), 0, None, sign)
        further = Series((blanks, Quoted(",", sign), blanks, item), span)
        whole = Series((item, Loop(further, max(least - 1, 0), most and most - 1, span)), span)
        return whole if least else Loop(whole, 0, 1, span)

    def _with_postfix(self, term: Term) -> Term:
        """As other notations write `x*`, `x+` and `x?`. In `a*b`, the star is ABNF's own."""
        sign, after = self.stream.peek(), self.stream.peek(1)
        is_leading = after.kind in _ELEMENTS and (after.span.start == sign.span.end or term.span.end < sign.span.start)
        if sign.kind != "postfix" and (sign.kind != "repeat" or sign.text != "*" or is_leading):
            return term
        span = term.span.through(self.stream.take().span)
        cause = "an optional part stands in brackets" if sign.text == "?" else "a repetition comes before its part"
        self.reading.slip(span, f"in ABNF, {cause}", _IN_ABNF[sign.text].format(self.written(term.span)))
        return Loop(term, int(sign.text == "+"), 1 if sign.text == "?" else None, span)

    def _element(self) -> Term:
        stream = self.stream
        if opener := stream.accept(*_CLOSERS):
            stream.enter(opener)
            parts = self.alternatives()
            span = stream.leave(opener, _CLOSERS[opener.kind])
            inside = parts[0].span.through(parts[-1].span)
            return Options(parts, span) if opener.kind == "(" else Loop(Options(parts, inside), 0, 1, span)
        if token := stream.accept("name"):
            return Name(token.text, token.span)
        if token := stream.accept("prose"):
            return Special(None, token.span)
        if token := stream.accept("value"):
            return value_meaning(self.reading, token)
        string = string_meaning(self.reading, stream.expect("string", "a name, a string, a value or a bracket"))
        if (stream.peek().kind, stream.peek(1).kind) == ("through", "string"):
            stream.take()
            self._report_range(string, string_meaning(self.reading, stream.take()))
        return string

    def _report_range(self, first: Quoted, last: Quoted) -> None:
        span, message = first.span.through(last.span), "a range in ABNF is between numbers"
        if len(first.value) != 1 or len(last.value) != 1:
            raise NotationError(span, f"{message}, as in `%x30-39`")
        self.reading.slip(span, message, f"{as_values(first.value)}-{ord(last.value):02X}")
