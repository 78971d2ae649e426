"""Tokens to declarations and alternatives. After a mistake, it goes on at the next of either."""

import re
from dataclasses import dataclass, field

from grammar_engine.grammar.diagnostics import Span, warning
from grammar_engine.grammar.model import Associativity
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.bison.tokens import tokenize
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token
from grammar_engine.values import value

# What each directive takes, as a pattern over these letters, and in words.
_LETTERS = {"name": "n", "character": "c", "string": "s", "number": "1", "tag": "t", "code": "b", "=": "="}
_FORMS = [
    ("%token %term", "(t?([nc]1?s?)+)+", "names, each with an optional number and alias"),
    ("%nterm", "(t?n+)+", "the names of rules"),
    ("%left %right %nonassoc %binary %precedence", "(t?([nc]1?|s)+)+", "tokens"),
    ("%type", "(t?[ncs]+)+", "a `<type>` and symbols"),
    ("%start", "[ncs]+", "the name of a rule"),
    ("%expect %expect-rr", "1", "a number"),
    ("%define", "n[nsb]?", "a variable and an optional value"),
    ("%code %union", "n?b", "code in braces"),
    ("%destructor %printer", "b[ncst*]+", "code in braces, then symbols or types"),
    ("%initial-action", "b", "code in braces"),
    ("%param %lex-param %parse-param", "b+", "code in braces"),
    ("%header %defines", "s?", "an optional file name"),
    ("%language %require %skeleton", "s", "a string"),
    ("%file-prefix %name-prefix %output", "=?s", "a string"),
    ("%debug %locations %verbose %yacc %no-lines %token-table %error-verbose %pure-parser", "", "nothing"),
    ("%glr-parser %nondeterministic-parser %default-prec %no-default-prec %fixed-output-files", "", "nothing"),
]
_DIRECTIVES = {name: (re.compile(form), words) for names, form, words in _FORMS for name in names.split()}
SYMBOL_KINDS = ("name", "character", "string")
TOKEN_LINES = ("%token", "%term")
ASSOCIATIVITIES: dict[str, Associativity] = {
    "%left": "left",
    "%right": "right",
    "%nonassoc": "nonassoc",
    "%binary": "nonassoc",
    "%precedence": "precedence",
}
_IN_RULES = {
    "%prec": (SYMBOL_KINDS, "a token"),
    "%dprec": (("number",), "a number"),
    "%merge": (("tag",), "a `<function>`"),
    "%expect": (("number",), "a number"),
    "%expect-rr": (("number",), "a number"),
}
_AMONG_RULES = {*TOKEN_LINES, *ASSOCIATIVITIES, "%nterm", "%type", "%start", "%destructor", "%printer"}
_AMONG_RULES |= {"%code", "%union", "%default-prec", "%no-default-prec"}
DIRECTIVE_NAMES = tuple(dict.fromkeys([*_DIRECTIVES, *_IN_RULES, "%empty"]))


@value
class Declaration:
    directive: str
    """In its modern spelling."""
    span: Span
    arguments: list[Token]


@dataclass(slots=True)
class WrittenAlternative:
    rule: Token
    separator: Span
    parts: list[Token | Declaration] = field(default_factory=list)
    """Symbols, actions and directives."""


@dataclass
class Statements:
    declarations: list[Declaration] = field(default_factory=list)
    alternatives: list[WrittenAlternative] = field(default_factory=list)
    tokens: list[Token] = field(default_factory=list)
    _numbers: dict[int, int] = field(default_factory=dict)

    def of(self, *directives: str) -> list[Declaration]:
        return [found for found in self.declarations if found.directive in directives]

    def around(self, token: Token) -> tuple[Token, Token]:
        """The tokens before and after one."""
        number = self.number_at(token.span.start)
        return self.tokens[number - 1], self.tokens[number + 1]

    def number_at(self, offset: int) -> int:
        """The index of the token that starts there."""
        if not self._numbers:
            self._numbers = {token.span.start: number for number, token in enumerate(self.tokens)}
        return self._numbers[offset]


def parse_statements(reading: Reading) -> Statements:
    return _Parser(reading).run()


class _Parser:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.tokens = tokenize(reading)
        self.index = 0
        self.statements = Statements(tokens=self.tokens)
        self.is_in_rules = False
        self.is_after_rule = False
        """Whether a `|` or a `;` has a rule to belong to."""
        self.current: WrittenAlternative | None = None

    def run(self) -> Statements:
        while self.tokens[self.index].kind != "end":
            if self.is_at_rule():
                self.start_rule()
            else:
                self.index += 1
                self.take(self.tokens[self.index - 1])
        return self.statements

    def is_at_rule(self) -> bool:
        tokens, index = self.tokens, self.index
        return tokens[index].kind == "name" and tokens[index + 1 + (tokens[index + 1].kind == "label")].kind == ":"

    def start_rule(self) -> None:
        name = self.tokens[self.index]
        self.index += 2 + (self.tokens[self.index + 1].kind == "label")
        if not self.is_in_rules:
            self.reading.malformed(name.span, "a line with `%%` must come before the first rule")
            self.is_in_rules = True
        self.start_alternative(name, self.tokens[self.index - 1].span)

    def start_alternative(self, rule: Token, separator: Span) -> None:
        self.current, self.is_after_rule = WrittenAlternative(rule, separator), True
        self.statements.alternatives.append(self.current)

    def take(self, token: Token) -> None:
        alternatives = self.statements.alternatives
        if token.kind == "%%":
            self.is_in_rules, self.current = True, None
        elif token.kind == ";" and (self.is_after_rule or not self.is_in_rules):
            self.current = None
        elif token.kind == "|" and self.is_after_rule:
            self.start_alternative(alternatives[-1].rule, token.span)
        elif token.kind == "directive":
            self.directive(token)
        elif self.current is not None:
            self.take_in_rule(token, self.current)
        elif token.kind != "prologue" or self.is_in_rules:
            wanted = "a rule, such as `name: ...`" if self.is_in_rules else "a declaration, such as `%token`"
            self.reading.malformed(token.span, f"expected {wanted}")
            self.arguments()

    def take_in_rule(self, token: Token, alternative: WrittenAlternative) -> None:
        if token.kind in SYMBOL_KINDS or token.kind == "code":
            alternative.parts.append(token)
            self.index += self.tokens[self.index].kind == "label"
        elif token.kind == "tag" and self.tokens[self.index].kind == "code":
            return
        elif token.kind == "=" and self.tokens[self.index].kind == "code":
            self.reading.report(
                warning(token.span, "outdated", "only old Yacc takes `=` before an action; Bison refuses it")
            )
        else:
            self.reading.malformed(token.span, f"{quoted(token.text)} cannot stand in a rule")

    def directive(self, token: Token) -> None:
        name = token.text.replace("_", "-")
        if self.current is not None and name == "%empty":
            self.current.parts.append(Declaration(name, token.span, []))
        elif self.current is not None and name in _IN_RULES:
            argument = self.tokens[self.index]
            if argument.kind in _IN_RULES[name][0] and not self.is_at_rule():
                self.index += 1
                self.current.parts.append(Declaration(name, token.span.through(argument.span), [argument]))
            else:
                self.reading.malformed(token.span, f"`{name}` takes {_IN_RULES[name][1]}")
        elif name in _DIRECTIVES:
            self.current = None
            self.declaration(name, token.span)
            if self.is_in_rules:
                self.end_among_rules(name, token.span)
        else:
            problem = "can only stand in a rule"
            if name not in DIRECTIVE_NAMES:
                problem = f"is no directive{self.reading.did_you_mean(name, DIRECTIVE_NAMES)}"
            self.reading.malformed(token.span, f"{quoted(token.text)} {problem}")
            if self.current is None:
                self.arguments()

    def declaration(self, name: str, span: Span) -> None:
        arguments = self.arguments()
        form, words = _DIRECTIVES[name]
        letters = "".join("*" if each.text in ("<*>", "<>") else _LETTERS[each.kind] for each in arguments)
        match = form.match(letters)
        fitting = match.end() if match else 0
        if not match or fitting < len(letters):
            self.reading.malformed(arguments[fitting].span if match else span, f"`{name}` takes {words}")
        if match:
            whole = span.through(arguments[fitting - 1].span) if fitting else span
            self.statements.declarations.append(Declaration(name, whole, arguments[:fitting]))

    def end_among_rules(self, name: str, span: Span) -> None:
        is_closed = self.tokens[self.index].kind == ";"
        self.index += is_closed
        self.is_after_rule = False
        if name not in _AMONG_RULES:
            self.reading.malformed(span, f"`{name}` must come before the first `%%`")
        elif not is_closed:
            self.reading.malformed(span, f"after the first `%%`, a `{name}` must end with `;`")

    def arguments(self) -> list[Token]:
        start = self.index
        while self.tokens[self.index].kind in _LETTERS and not self.is_at_rule():
            self.index += 1
        return self.tokens[start : self.index]
