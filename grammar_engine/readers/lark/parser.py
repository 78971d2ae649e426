"""Tokens to statements. An error costs at most the rest of one alternative or directive."""

import re

from grammar_engine.grammar.diagnostics import error
from grammar_engine.grammar.model import Alternative, Choice, Expression, Ref, Repeat, Sequence
from grammar_engine.grammar.patterns import PatternError
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.lark.literals import literal_pattern, range_pattern
from grammar_engine.readers.lark.slips import FOREIGN_DIRECTIVES, advice_at, advice_on_line
from grammar_engine.readers.lark.statements import (
    Define,
    Ignore,
    Import,
    Line,
    Literal,
    Statement,
    TemplateUse,
    is_terminal_name,
)
from grammar_engine.readers.lark.tokens import NAME, statement_tokens
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import NotationError, Token, TokenStream

MAX_REPEAT = 10_000

DIRECTIVES = ("%import", "%ignore", "%declare", "%override", "%extend")
_OPERATORS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_MODIFIER = re.compile(r"\?[a-z_]")
_CLOSERS = {"(": ")", "[": "]"}
_ENDS_OF_SEQUENCE = {"|", "->", ")", "]", "end"}


def parse_statements(reading: Reading, path: str, lines: list[Line] | None = None) -> list[Statement]:
    """`lines` gets them too, with the tokens that they were made of."""
    statements: list[Statement] = []
    for tokens in statement_tokens(reading, path):
        first = len(statements)
        _Parser(reading, tokens[:-1], statements).statement()
        if lines is not None:
            lines.append(Line(tokens, statements[first:]))
    return statements


class _Parser(TokenStream):
    def __init__(self, reading: Reading, tokens: list[Token], statements: list[Statement]) -> None:
        super().__init__(tokens)
        self.reading = reading
        self.start = tokens[0].span
        self.text = reading.load(self.start.path)
        self.statements = statements
        self.is_whole = True

    def statement(self) -> None:
        try:
            directive = self.accept("directive")
            if directive is None or directive.text in ("%override", "%extend"):
                self.definition(directive.text if directive else "")
            elif directive.text == "%import":
                self.import_()
            elif directive.text == "%ignore":
                self.ignore()
            elif directive.text == "%declare":
                self.declare()
            elif directive.text in FOREIGN_DIRECTIVES:
                raise NotationError(directive.span, FOREIGN_DIRECTIVES[directive.text])
            else:
                suggestion = self.reading.did_you_mean(directive.text, DIRECTIVES)
                raise NotationError(directive.span, f"unknown directive {quoted(directive.text)}{suggestion}")
            self.expect("end", "the end of the line")
        except NotationError as problem:
            self.reading.malformed(problem.span, str(problem))

    def definition(self, directive: str) -> None:
        if advice := advice_on_line(self.text, self.start.start):
            raise NotationError(self.start, advice)
        modifiers, first = "", self.peek().span
        while self.peek().kind in ("?", "!") and self.peek().kind not in modifiers:
            modifiers += self.take().text
        name = self.name("a rule, a terminal or a directive; a line that continues a rule starts with `|`")
        define = Define(
            name, directive, inlines_single_child="?" in modifiers, keeps_tokens="!" in modifiers, is_whole=False
        )
        # Recorded at once, so that a half-typed definition does not make every use of it an error.
        self.statements.append(define)
        if modifiers and is_terminal_name(name.name):
            self.reading.malformed(self.start, f"{quoted(modifiers)} applies to rules, not to terminals")
        elif name.span.start - first.start > len(modifiers):
            self.reading.slip(first.through(name.span), "no space may follow `?` or `!`", modifiers + name.name)
        elif "?" in modifiers and name.name.startswith("_"):
            self.reading.malformed(name.span, "a rule that starts with `_` is always inlined; remove the `?`")
        if not is_terminal_name(name.name) and self.accept("{"):
            define.parameters = self.names("}")
        if self.accept("."):
            define.priority = self.number("a priority")
        self.expect(":", f"`:` after {quoted(name.name)}")
        define.alternatives = self.alternatives()
        define.is_whole = self.is_whole

    def import_(self) -> None:
        first = self.peek().span
        is_relative = self.accept(".") is not None
        path = [self.word("the name of a module")]
        while self.accept("."):
            path.append(self.word("a name"))
        if self.accept("("):
            names = tuple((name, name) for name in self.names(")"))
        elif len(path) == 1:
            raise NotationError(path[0].span, f"say what to import, as in `%import {path[0].name}.NAME`")
        else:
            name = path.pop()
            names = ((name, self.name("a new name") if self.accept("->") else name),)
        module = tuple(part.name for part in path)
        self.statements.append(Import(module, is_relative, first.through(path[-1].span), names))

    def ignore(self) -> None:
        first = self.peek()
        if first.kind == "end":
            raise self.unexpected("a terminal, a string or a regular expression")
        alternatives = self.alternatives()
        if self.is_whole:
            self.statements.append(Ignore(alternatives, first.span.through(self.previous.span)))

    def declare(self) -> None:
        while True:
            self.statements.append(Define(name := self.name("the name of a terminal"), "%declare"))
            if not is_terminal_name(name.name):
                self.reading.malformed(name.span, "only terminals can be declared, and their names are in upper case")
            if self.peek().kind == "end":
                return

    def alternatives(self) -> list[Alternative]:
        alternatives = []
        while True:
            start = self.position
            try:
                alternatives.append(self.alternative())
            except NotationError as problem:
                self.reading.malformed(problem.span, str(problem))
                self.is_whole = False
                self.skip_alternative(start)
            if not self.accept("|"):
                return alternatives

    def alternative(self) -> Alternative:
        self._depth = 0
        body = self.sequence()
        alias = None
        if self.accept("->"):
            alias = self.name("the alternative's name")
            if is_terminal_name(alias.name):
                raise NotationError(alias.span, "an alias is a rule name: write it in lower case")
        if self.peek().kind in (")", "]"):
            raise NotationError(self.peek().span, f"{quoted(self.peek().text)} closes nothing")
        if self.peek().kind not in ("|", "end"):
            raise self.unexpected("`|` or the end of the line")
        return Alternative(body, alias.name if alias else None)

    def skip_alternative(self, start: int) -> None:
        """Moves to the next `|` outside brackets, or to the end."""
        failed_at, self.position, depth = self.position, start, 0
        while self.peek().kind != "end" and not (self.peek().kind == "|" and depth <= 0 and self.position >= failed_at):
            kind = self.take().kind
            depth += (kind in ("(", "[")) - (kind in (")", "]"))

    def sequence(self) -> Sequence:
        items = []
        while self.peek().kind not in _ENDS_OF_SEQUENCE:
            items.append(self.repeated(self.atom()))
        return Sequence(tuple(items), items[0].span.through(self.previous.span) if items else self.previous.span)

    def repeated(self, item: Expression) -> Expression:
        maximum: int | None
        if self.peek().kind in _OPERATORS:
            minimum, maximum = _OPERATORS[(operator := self.take()).kind]
            if _MODIFIER.match(self.text, operator.span.start):
                self.reading.slip(operator.span, "directly before a name, `?` marks a definition", "? ")
        elif tilde := self.accept("~"):
            minimum = self.number("a count")
            maximum = self.number("the largest count") if self.accept("..") else minimum
            if not 0 <= minimum <= maximum <= MAX_REPEAT:
                message = f"counts go from 0 to {MAX_REPEAT}, the smaller one first"
                raise NotationError(tilde.span.through(self.previous.span), message)
        else:
            return item
        return Repeat(item, minimum, maximum, item.span.through(self.previous.span))

    def atom(self) -> Expression:
        if self.peek().kind not in _CLOSERS:
            return self.value()
        self.enter(opener := self.take())
        options = [self.sequence()]
        while self.accept("|"):
            options.append(self.sequence())
        closer = _CLOSERS[opener.kind]
        if self.peek().kind == "->":
            raise NotationError(self.peek().span, "an alias names a whole alternative, so it cannot be in brackets")
        if not self.accept(closer):
            raise NotationError(opener.span, f"this `{opener.text}` has no closing `{closer}`")
        self._depth -= 1
        group = Choice(tuple(options), opener.span.through(self.previous.span))
        return group if closer == ")" else Repeat(group, 0, 1, group.span)

    def value(self) -> Ref:
        if self.peek().kind in ("string", "regex"):
            return self.literal()
        if self.peek().kind in (*_OPERATORS, "~") and not advice_at(self.text, self.peek().span.start):
            raise NotationError(self.peek().span, f"`{self.peek().text}` must directly follow a name, string or group")
        if self.peek().kind == ":":
            raise NotationError(self.peek().span, "unexpected `:`; each definition needs a line of its own")
        name = self.name("a name, a string, a regular expression or a group")
        if self.peek().kind != "{":
            return name
        if self.peek(1).kind == "number" or is_terminal_name(name.name):
            raise self.unexpected("a name")
        self.enter(self.take())
        arguments = [self.value()]
        while self.accept(","):
            arguments.append(self.value())
        self.expect("}", "`,` or `}`")
        self._depth -= 1
        return TemplateUse(name.name, name.span.through(self.previous.span), tuple(arguments))

    def literal(self) -> Literal:
        first = self.take()
        last = self.expect("string", "the end of the range") if first.kind == "string" and self.accept("..") else None
        span = first.span.through(self.previous.span)
        name = f"{first.text}..{last.text}" if last else first.text
        try:
            return Literal(name, span, range_pattern(first.text, last.text) if last else literal_pattern(first.text))
        except PatternError as problem:
            self.reading.report(error(span, "bad-pattern", f"bad pattern: {problem}"))
            return Literal(name, span, None)

    def names(self, closer: str) -> tuple[Ref, ...]:
        names = [self.name("a name")]
        while self.accept(","):
            names.append(self.name("a name"))
        self.expect(closer, f"`,` or `{closer}`")
        return tuple(names)

    def name(self, wanted: str) -> Ref:
        if self.peek().text in ("ε", "λ"):
            raise self.unexpected(wanted)
        name = self.word(wanted)
        if not NAME.fullmatch(name.name):
            message = f"{quoted(name.name)} is not a valid name: rules are `lower_case` and terminals `UPPER_CASE`"
            message += "" if name.name.isascii() else ", in ASCII"
            self.reading.malformed(name.span, message)
        return name

    def word(self, wanted: str) -> Ref:
        token = self.expect("name", wanted)
        return Ref(token.text, token.span)

    def number(self, wanted: str) -> int:
        token = self.expect("number", wanted)
        if len(token.text) > 18:
            raise NotationError(token.span, "this number is too large")
        return int(token.text)

    def unexpected(self, wanted: str) -> NotationError:
        token = self.peek()
        if token.kind == "end":
            return NotationError(self.previous.span, f"expected {wanted}")
        if token.kind == "unclosed":
            what = "string" if token.text[0] == '"' else "regular expression"
            return NotationError(token.span, f"this {what} has no closing `{token.text[0]}`")
        if advice := FOREIGN_DIRECTIVES.get(token.text) or advice_at(self.text, token.span.start):
            return NotationError(token.span, f"unexpected {quoted(token.text)}; {advice}")
        return NotationError(token.span, f"unexpected {quoted(token.text)}; expected {wanted}")
