"""One rule of EBNF, with the operators of both styles."""

from dataclasses import replace

from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.character_sets import ANY, CharacterSet
from grammar_engine.readers.ebnf.literals import class_members, regex_meaning, special_meaning, string_value
from grammar_engine.readers.ebnf.rex import AT_END
from grammar_engine.readers.ebnf.statements import Statement
from grammar_engine.readers.ebnf.style import Flavour
from grammar_engine.readers.terms import (
    Characters,
    Loop,
    Name,
    Options,
    Quoted,
    Series,
    Special,
    Term,
    Without,
    bare,
    children,
)
from grammar_engine.readers.token_stream import NotationError, Token, TokenStream, check_depth, range_of

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_COUNTS = {"?": (0, 1), "*": (0, None), "+": (1, None), "[": (0, 1), "{": (0, None)}
_STARTS_FACTOR = ("name", "string", "code", "class", "special", "regex", "any", "number", "empty", "at end", *_CLOSERS)
_MAX_COUNT = 1000


class RuleParser:
    def __init__(self, statement: Statement, style: Flavour) -> None:
        self.statement = statement
        self.style = style
        self.stream = TokenStream(statement.tokens)
        self.copies = 1
        """How often the counts around the present place repeat it."""

    def run(self) -> None:
        """Raises NotationError."""
        stream = self.stream
        stream.accept("label")
        head = stream.expect("name", "a rule's name")
        stream.expect("defines", quoted(self.style.sign))
        body = Options(self.alternatives(), head.span)
        if stream.peek().kind in _CLOSERS.values():
            raise NotationError(stream.peek().span, f"this {quoted(stream.peek().text)} closes nothing")
        if stream.peek().kind == "defines":
            raise NotationError(
                stream.peek().span, "a rule cannot start inside another; end that one, or quote this sign"
            )
        if stream.peek().kind != "end":
            stream.expect(";", "a name, a string, `|` or the end of the rule")
        check_depth(body)
        self.statement.body = body
        if stream.peek().kind != "end":
            stream.expect("name", "a rule's name")
            raise NotationError(stream.previous.span, f"expected {quoted(self.style.sign)} after this")

    def alternatives(self) -> tuple[Series, ...]:
        stream = self.stream
        parts = [self.series()]
        while stream.accept("|"):
            if dots := stream.accept(".."):
                stream.expect("|")
                first, last = bare(parts.pop()), bare(self.series())
                span = first.span.through(last.span)
                if not isinstance(first, Quoted) or not isinstance(last, Quoted):
                    raise NotationError(dots.span, f"{quoted(dots.text)} must stand between two characters")
                members = CharacterSet.of([range_of(first.value, last.value, span)])
                parts.append(Series((Characters(members, span),), span))
            else:
                parts.append(self.series())
        return tuple(parts)

    def series(self) -> Series:
        stream, parts = self.stream, []
        while stream.peek().kind in _STARTS_FACTOR:
            parts.append(self.difference())
            if stream.accept(",") and stream.peek().kind not in _STARTS_FACTOR:
                raise stream.unexpected("a name, a string or a bracket")
        series = stream.series(parts)
        return replace(series, parts=tuple(part for part in parts if not isinstance(part, Series)))

    def difference(self) -> Term:
        stream = self.stream
        term = self.factor()
        while minus := stream.accept("-"):
            is_attached = term.span.end == minus.span.start and stream.peek().span.start > minus.span.end
            is_loop = isinstance(term, Loop) and term.maximum is None
            if isinstance(term, Loop) and is_loop and (is_attached or stream.peek().kind not in _STARTS_FACTOR):
                term = replace(term, minimum=1, span=term.span.through(minus.span))
            else:
                excluded = self.factor()
                term = Without(term, excluded, term.span.through(excluded.span))
        return term

    def factor(self) -> Term:
        stream = self.stream
        count = stream.accept("number")
        if count:
            if not stream.accept("*"):
                raise NotationError(count.span, 'a number is a count, as in `3 * x`; for its digits, write `"3"`')
            if len(count.text) > 9 or int(count.text) > _MAX_COUNT:
                raise NotationError(count.span, f"a count can be at most {_MAX_COUNT}")
        outer = self.copies
        self.copies *= max(1, int(count.text)) if count else 1
        if count and self.copies > _MAX_COUNT:
            raise NotationError(count.span, f"counts inside one another can multiply to at most {_MAX_COUNT}")
        term = self.primary()
        self.copies = outer
        if bounds := stream.accept("bounds"):
            term = self.bounded(term, bounds)
        while operator := stream.accept("?", "*", "+"):
            is_braced = isinstance(term, Loop) and (term.minimum, term.maximum) == (0, None) and operator.kind != "?"
            item = term.item if isinstance(term, Loop) and is_braced else term
            term = Loop(item, *_COUNTS[operator.kind], term.span.through(operator.span))
        return Loop(term, int(count.text), int(count.text), count.span.through(term.span)) if count else term

    def bounded(self, term: Term, bounds: Token) -> Term:
        """`x{2}`, `x{2,}` or `x{2,4}`."""
        numbers = [each.strip() for each in bounds.text[1:-1].split(",")]
        check_depth(term)
        if any(len(each) > 9 or int(each or 0) * self.copies * _copies_in(term) > _MAX_COUNT for each in numbers):
            raise NotationError(bounds.span, f"counts can multiply to at most {_MAX_COUNT}")
        least, most = int(numbers[0]), int(numbers[-1]) if numbers[-1] else None
        if most is not None and most < least:
            raise NotationError(bounds.span, "the smaller count comes first")
        return Loop(term, least, most, term.span.through(bounds.span))

    def primary(self) -> Term:
        """What stands for nothing is an empty series."""
        stream = self.stream
        if token := stream.accept(*_CLOSERS):
            return self.group(token)
        if token := stream.accept("name"):
            is_empty = token.text in ("epsilon", "eps") and token.text not in self.style.names
            return Series((), token.span) if is_empty else Name(token.text, token.span)
        if token := stream.accept("class"):
            return Characters(class_members(token, self.style.has_escapes), token.span)
        if token := stream.accept("special"):
            return special_meaning(token)
        if token := stream.accept("regex"):
            return regex_meaning(token)
        if token := stream.accept("any"):
            return Characters(ANY, token.span)
        if token := stream.accept("at end"):
            return Special(AT_END, token.span)
        if token := stream.accept("empty"):
            return Series((), token.span)
        token = stream.accept("code") or stream.expect("string", "a name, a string or a bracket")
        value = string_value(token, self.style.has_escapes)
        if stream.peek().kind == ".." or self.is_dash_range(value):
            stream.take()
            last = stream.accept("code") or stream.expect("string", "the last character of the range")
            span = token.span.through(last.span)
            return Characters(
                CharacterSet.of([range_of(value, string_value(last, self.style.has_escapes), span)]), span
            )
        return Quoted(value, token.span) if value else Series((), token.span)

    def is_dash_range(self, first: str) -> bool:
        """As an exception, `"a" - "z"` would mean nothing."""
        dash, last = self.stream.peek(), self.stream.peek(1)
        if dash.kind != "-" or last.kind not in ("string", "code") or len(first) != 1:
            return False
        value = string_value(last, self.style.has_escapes)
        before = self.stream.peek(-2)
        return len(value) == 1 and first < value and before.kind != "-"

    def group(self, opener: Token) -> Term:
        self.stream.enter(opener)
        parts = self.alternatives()
        span = self.stream.leave(opener, _CLOSERS[opener.kind])
        if opener.kind == "(":
            return Options(parts, span)
        return Loop(Options(parts, parts[0].span.through(parts[-1].span)), *_COUNTS[opener.kind], span)


def _copies_in(term: Term) -> int:
    """How often its counts repeat the part that they repeat most."""
    own = max(1, term.maximum or term.minimum) if isinstance(term, Loop) else 1
    return own * max(map(_copies_in, children(term)), default=1)
