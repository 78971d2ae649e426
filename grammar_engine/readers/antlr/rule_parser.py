"""One ANTLR rule, from after its name."""

from dataclasses import replace

from grammar_engine.readers.antlr.literals import characters_of, literal_value
from grammar_engine.readers.antlr.statements import EOF, Branch, Command, RuleText
from grammar_engine.readers.antlr.tokens import is_token_name
from grammar_engine.readers.character_sets import ANY, CharacterSet
from grammar_engine.readers.terms import Characters, Loop, Name, Options, Quoted, Series, Special, Term, Without
from grammar_engine.readers.token_stream import NotationError, Token, TokenStream, check_depth, range_of

_COUNTS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_STARTS_ELEMENT = ("name", "string", "set", "(", ".", "~", "code", "arguments")


def read_options(stream: TokenStream) -> dict[str, Token]:
    """After the word `options`."""
    options = {}
    stream.expect("{")
    while name := stream.accept("name"):
        stream.expect("=")
        options[name.text] = _option_value(stream)
        stream.expect(";")
    stream.expect("}", "an option or `}`")
    return options


def _option_value(stream: TokenStream) -> Token:
    value = stream.accept("name", "string", "number", "code")
    if value is None:
        raise stream.unexpected("a value")
    while value.kind == "name" and stream.accept(".", "::"):
        value = stream.expect("name", "a name")
    return value


class RuleParser:
    def __init__(self, stream: TokenStream, rule: RuleText, keywords: list[Token]) -> None:
        self.stream = stream
        self.rule = rule
        self.keywords = keywords
        self.has_predicate = False
        self.commands: list[Command] = []

    def run(self) -> None:
        """Raises NotationError."""
        stream = self.stream
        self.head()
        branches = [self.branch()]
        while stream.accept("|"):
            branches.append(self.branch())
        if stream.peek().kind == ")":
            raise NotationError(stream.peek().span, "this `)` closes nothing")
        if stream.peek().kind != "end":
            stream.expect(";", "`;` or `|`")
        for branch in branches:
            check_depth(branch.body)
        self.rule.branches = branches
        if stream.previous.kind != ";":
            raise NotationError(stream.previous.span, "expected `;` after this, to end the rule")
        while self.keyword("catch") or self.keyword("finally"):
            stream.accept("arguments")
            stream.expect("code", "an action in `{ }`")

    def keyword(self, word: str) -> bool:
        if self.stream.peek().text != word:
            return False
        self.keywords.append(self.stream.take())
        return True

    def head(self) -> None:
        stream = self.stream
        stream.accept("arguments")
        while True:
            if self.keyword("returns") or self.keyword("locals"):
                stream.expect("arguments", "declarations in `[ ]`")
            elif self.keyword("throws"):
                _option_value(stream)
                while stream.accept(","):
                    _option_value(stream)
            elif not self.prequel(self.rule.options):
                break
        stream.expect(":")

    def prequel(self, options: dict[str, Token]) -> bool:
        stream = self.stream
        if stream.peek().kind == "block" and self.keyword("options"):
            options.update(read_options(stream))
        elif stream.accept("@"):
            self.keywords.append(stream.expect("name", "an action's name"))
            stream.expect("code", "an action in `{ }`")
        else:
            return False
        return True

    def branch(self) -> Branch:
        self.has_predicate, self.commands = False, []
        associativity = self.element_options().get("assoc")
        if associativity and associativity.text not in ("left", "right"):
            raise NotationError(associativity.span, "`assoc` is `left` or `right`")
        body = self.series()
        label = self.stream.expect("name", "a label") if not self.rule.is_lexical and self.stream.accept("#") else None
        is_right = associativity is not None and associativity.text == "right"
        return Branch(body, label, is_right, self.commands, self.has_predicate)

    def series(self) -> Series:
        stream, parts = self.stream, []
        first = stream.peek()
        while stream.peek().kind in _STARTS_ELEMENT:
            if stream.accept("code"):
                self.has_predicate |= stream.accept("?") is not None
                self.element_options()
            else:
                parts.append(self.element())
        series = stream.series(parts)
        if parts:  # With its labels and code.
            series = replace(series, span=first.span.through(stream.previous.span))
        if arrow := stream.accept("->"):
            if not self.rule.is_lexical:
                raise NotationError(arrow.span, "only a lexer rule can have commands; its name starts with a capital")
            self.command()
            while stream.accept(","):
                self.command()
        return series

    def command(self) -> None:
        stream, argument = self.stream, None
        name = stream.expect("name", "a command, such as `skip`")
        if stream.accept("("):
            argument = stream.accept("number") or stream.expect("name", "a name")
            stream.expect(")")
        self.commands.append(Command(name, argument))

    def element(self) -> Term:
        stream = self.stream
        if stream.peek().kind == "name" and stream.peek(1).kind in ("=", "+="):
            self.rule.labels.append(stream.take())
            stream.take()
        first = stream.peek()
        term = self.atom()
        if operator := stream.accept(*_COUNTS):
            is_lazy = stream.accept("?") is not None
            return Loop(term, *_COUNTS[operator.kind], first.span.through(stream.previous.span), is_lazy)
        return term

    def atom(self) -> Term:
        stream = self.stream
        if opener := stream.accept("("):
            return self.group(opener)
        if tilde := stream.accept("~"):
            if stream.peek().kind == "~":
                raise stream.unexpected("a set")
            excluded = self.atom()
            return Without(Characters(ANY, tilde.span), excluded, tilde.span.through(excluded.span))
        term = self.leaf()
        self.element_options()
        return term

    def leaf(self) -> Term:
        stream, is_lexical = self.stream, self.rule.is_lexical
        if token := stream.accept("name"):
            if not is_lexical and not is_token_name(token.text):
                stream.accept("arguments")
            return Special(r"\Z", token.span) if is_lexical and token.text == EOF else Name(token.text, token.span)
        if token := stream.accept("."):
            return Characters(ANY, token.span)
        if token := stream.accept("set"):
            return characters_of(token)
        if token := stream.accept("arguments"):
            raise NotationError(token.span, "only a lexer rule can have a set; for an optional part, write `( )?`")
        token = stream.expect("string", "a name, a literal or `(`")
        if not stream.accept(".."):
            return Quoted(literal_value(token), token.span)
        last = stream.expect("string", "a literal")
        span = token.span.through(last.span)
        if not is_lexical:
            raise NotationError(span, "only a lexer rule can have a range; its name starts with a capital")
        ranges = (range_of(literal_value(token), literal_value(last), span),)
        return Characters(CharacterSet.of(ranges), span, ranges)

    def group(self, opener: Token) -> Options:
        stream = self.stream
        stream.enter(opener)
        while self.prequel({}):
            pass
        stream.accept(":")
        parts: list[Series] = []
        while not parts or stream.accept("|"):
            self.element_options()
            parts.append(self.series())
        return Options(tuple(parts), stream.leave(opener, ")"))

    def element_options(self) -> dict[str, Token]:
        stream, options = self.stream, {}
        if stream.accept("<"):
            while True:
                name = _option_value(stream)
                options[name.text] = _option_value(stream) if stream.accept("=") else name
                if not stream.accept(","):
                    break
            stream.expect(">")
        return options
