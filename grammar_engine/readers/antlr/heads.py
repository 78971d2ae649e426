"""What stands before the alternatives of a rule or a group: names, declarations, options and named actions."""

from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.antlr.statements import (
    LOCAL,
    PARAMETER,
    RESULT,
    Option,
    RuleText,
)
from grammar_engine.readers.antlr.tokens import KEYWORDS
from grammar_engine.readers.token_stream import NotationError, Token, TokenStream


def read_name(stream: TokenStream, wanted: str) -> Token:
    name = stream.expect("name", wanted)
    if name.text in KEYWORDS:
        raise NotationError(name.span, f"{quoted(name.text)} is a keyword of ANTLR, so it cannot be {wanted}")
    if not name.text[0].isalpha():
        raise NotationError(name.span, "a name starts with a letter: upper case for a token, lower for a rule")
    return name


def read_options(stream: TokenStream) -> dict[str, Option]:
    """After the word `options`."""
    options = {}
    stream.expect("{")
    while name := stream.accept("name"):
        stream.expect("=")
        options[name.text] = Option(name, _option_value(stream))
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


class HeadParser:
    """The part of a rule's parser that reads no elements."""

    def __init__(self, stream: TokenStream, rule: RuleText, keywords: list[Token]) -> None:
        self.stream = stream
        self.rule = rule
        self.keywords = keywords

    def keyword(self, word: str) -> bool:
        if self.stream.peek().text != word:
            return False
        self.keywords.append(self.stream.take())
        return True

    def head(self) -> None:
        stream, rule = self.stream, self.rule
        if rule.is_lexical:
            self.options(rule.options)
        else:
            if parameters := stream.accept("arguments"):
                rule.declarations[PARAMETER] = parameters
            if self.keyword("returns"):
                rule.declarations[RESULT] = stream.expect("arguments", "declarations in `[ ]`")
            if self.keyword("throws"):
                _option_value(stream)
                while stream.accept(","):
                    _option_value(stream)
            if self.keyword("locals"):
                rule.declarations[LOCAL] = stream.expect("arguments", "declarations in `[ ]`")
            while self.options(rule.options) or self.named_action():
                pass
        if stream.peek().kind == "->":
            raise NotationError(stream.peek().span, "ANTLR writes `:` after a rule's name")
        stream.expect(":")

    def options(self, options: dict[str, Option]) -> bool:
        is_there = self.stream.peek().kind == "block" and self.keyword("options")
        options.update(read_options(self.stream) if is_there else {})
        return is_there

    def named_action(self) -> bool:
        if not self.stream.accept("@"):
            return False
        self.keywords.append(self.stream.expect("name", "an action's name"))
        self.rule.code.append(self.stream.expect("code", "an action in `{ }`"))
        return True

    def element_options(self) -> dict[str, Token]:
        stream, options = self.stream, dict[str, Token]()
        if stream.accept("<"):
            while stream.peek().kind != ">" or options:
                name = _option_value(stream)
                options[name.text] = _option_value(stream) if stream.accept("=") else name
                if not stream.accept(","):
                    break
            stream.expect(">")
        return options
