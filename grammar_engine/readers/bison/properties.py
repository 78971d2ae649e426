"""What declarations say of each symbol besides its precedence: its type, its number and its destructor."""

from collections.abc import Hashable, Iterator

from grammar_engine.grammar.diagnostics import Related, Span, error, warning
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.bison.parser import ASSOCIATIVITIES, SYMBOL_KINDS, TOKEN_LINES, Declaration, Statements
from grammar_engine.readers.bison.symbols import BUILT_IN, TokenTable
from grammar_engine.readers.bison.tokens import literal_value, number_value
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token

_LARGEST_NUMBER = 2**31 - 2


class Properties:
    """Reports those that are given twice."""

    def __init__(self, reading: Reading, statements: Statements, tokens: TokenTable) -> None:
        self._reading = reading
        self._tokens = tokens
        self._given: dict[tuple[str, Hashable], Span] = {}
        self._types: dict[Hashable, str] = {}
        self._types_by_text: dict[str, str | None] = {}
        self.has_destructors = bool(statements.of("%destructor"))
        self._numbers: dict[Hashable, int] = {}
        self._owners = {
            ord(literal_value(token)): token
            for token in statements.tokens
            if token.kind == "character" and len(literal_value(token)) == 1
        }
        for declaration in statements.of(*TOKEN_LINES, *ASSOCIATIVITIES, "%type", "%nterm"):
            self._read_symbols(declaration)
        for declaration in statements.of("%destructor", "%printer"):
            for token in declaration.arguments[1:]:
                self._give(f"a `{declaration.directive}`", token)
        self.has_types = bool(self._types or statements.of("%union"))

    def type_of(self, symbol: Token) -> str | None:
        """With its angle brackets."""
        if symbol.text not in self._types_by_text:
            self._types_by_text[symbol.text] = self._types.get(self._key(symbol))
        return self._types_by_text[symbol.text]

    def has_destructor(self, symbol: Token) -> bool:
        tag = self.type_of(symbol)
        defaults = () if symbol.text in BUILT_IN else ("<*>" if tag else "<>",)
        return any(("a `%destructor`", key) in self._given for key in (self._key(symbol), tag, *defaults))

    def _key(self, token: Token) -> Hashable:
        return (token.kind != "tag" and self._tokens.known(token)) or token.text

    def _read_symbols(self, declaration: Declaration) -> None:
        for tag, symbol, number in _entries(declaration):
            if tag and self._give("a type", symbol):
                self._types[self._key(symbol)] = tag.text
            if number:
                self._number(symbol, number)
            if declaration.directive in TOKEN_LINES:
                self._give("a `%token`", symbol, is_harmless=True)

    def _give(self, what: str, token: Token, is_harmless: bool = False) -> bool:
        first = self._given.setdefault((what, self._key(token)), token.span)
        if first != token.span:
            message, related = f"{quoted(token.text)} has {what} already", Related(first, "first given here")
            self._reading.report((warning if is_harmless else error)(token.span, "duplicate", message, related))
        return first == token.span

    def _number(self, symbol: Token, written: Token) -> None:
        number, key = number_value(written), self._key(symbol)
        owner = self._owners.setdefault(number, symbol)
        own = ord(literal_value(symbol)[:1] or "\0") if symbol.kind == "character" else number
        if number > _LARGEST_NUMBER:
            self._reading.report(error(written.span, "limit", f"a token's number can be at most {_LARGEST_NUMBER}"))
        elif self._numbers.setdefault(key, own) != number:
            self._reading.report(error(written.span, "duplicate", f"{quoted(symbol.text)} has another number already"))
        elif self._key(owner) != key:
            message = f"the number {number} belongs to {quoted(owner.text)}"
            self._reading.report(error(written.span, "duplicate", message, Related(owner.span, "it has it here")))


def _entries(declaration: Declaration) -> Iterator[tuple[Token | None, Token, Token | None]]:
    """Each symbol, between its type and its number. An alias is not a symbol of its own."""
    tag, arguments = None, declaration.arguments
    for token, following in zip(arguments, [*arguments[1:], None], strict=True):
        if token.kind == "tag":
            tag = token
        elif token.kind in SYMBOL_KINDS and not (token.kind == "string" and declaration.directive in TOKEN_LINES):
            yield tag, token, following if following and following.kind == "number" else None
