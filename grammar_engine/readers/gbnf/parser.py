"""One rule of GBNF."""

import re

from grammar_engine.grammar.diagnostics import Diagnostic, warning
from grammar_engine.grammar.model import MAX_NESTING
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.character_sets import ANY
from grammar_engine.readers.gbnf.literals import class_meaning, string_meaning, token_meaning
from grammar_engine.readers.scannerless.statements import StatementParser
from grammar_engine.readers.terms import Characters, Loop, Name, Options, Quoted, Series, Term
from grammar_engine.readers.token_stream import NotationError, Token

MAX_COUNT = 2000
"""llama.cpp's own."""
_BOUNDS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_ELEMENTS = ("name", "string", "class", "token", "any", "(")
_OPERATORS = ("postfix", "count")


class RuleParser(StatementParser):
    no_head = "expected a rule, as in `name ::= ...`, whose name has only letters, digits and `-`"
    next_part = "a name, a string, a class, `|` or the end of the line"

    def series(self) -> Series:
        stream, parts = self.stream, []
        if stream.peek().kind in _OPERATORS:
            raise NotationError(stream.peek().span, "a repetition comes after the part that it repeats")
        while stream.peek().kind in _ELEMENTS:
            parts.append(self._repetition())
        return stream.series(parts)

    def _repetition(self) -> Term:
        first, is_unbounded = self.stream.peek(), False
        term, depth = self._element(), 0
        while operator := self.stream.accept(*_OPERATORS):
            if isinstance(term, Quoted) and not term.value:
                raise NotationError(operator.span, "llama.cpp cannot repeat an empty string")
            if (depth := depth + 1) > MAX_NESTING:
                raise NotationError(operator.span, f"a part can have at most {MAX_NESTING} operators")
            least, most = _BOUNDS.get(operator.text) or self._bounds(operator)
            term = Loop(term, least, most, term.span.through(operator.span))
            is_unbounded = is_unbounded or most is None
        if first.text.startswith("!<") and not first.text.startswith("!<[") and not is_unbounded:
            message = f"{quoted(first.text)} is read as one character, though a token of the model may have several"
            self.reading.report(Diagnostic(first.span, "information", "guess", message))
        return term

    def _bounds(self, count: Token) -> tuple[int, int | None]:
        match = re.fullmatch(r"\{\s*+([0-9]{0,18}+)\s*+(?:(,)\s*+([0-9]{0,18}+)\s*+)?\}", count.text)
        if not match or not (match[1] or match[3]):
            raise NotationError(count.span, "expected a count, as in `{2}`, `{2,}` or `{2,4}`")
        least = int(match[1] or 0)
        most = least if not match[2] else int(match[3]) if match[3] else None
        if not match[1]:
            self.reading.slip(count.span, "a count needs its lower bound", f"{{0,{most}}}")
        if most is not None and most < least:
            least, most = most, least
            self.reading.slip(count.span, "the smaller count comes first", f"{{{least},{most}}}")
        if least > MAX_COUNT:
            raise NotationError(count.span, f"llama.cpp refuses a count above {MAX_COUNT:,}")
        if most is not None and most > MAX_COUNT:
            message = f"llama.cpp ignores or refuses a bound above {MAX_COUNT:,}, so this is read as `{{{least},}}`"
            self.reading.report(warning(count.span, "limit", message))
            return least, None
        return least, most

    def _element(self) -> Term:
        stream = self.stream
        token = stream.take()
        match token.kind:
            case "name":
                return Name(token.text, token.span)
            case "string":
                return string_meaning(self.reading, token)
            case "class":
                return class_meaning(self.reading, token)
            case "token":
                return token_meaning(token)
            case "any":
                return Characters(ANY, token.span)
        stream.enter(token)
        parts = self.alternatives()
        return Options(parts, stream.leave(token, ")"))
