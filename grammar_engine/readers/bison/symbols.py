"""Bison's tokens: one can be written as a name and as a string, and both spellings share a precedence."""

from dataclasses import dataclass

from grammar_engine.grammar.diagnostics import Related, Span, error, warning
from grammar_engine.grammar.flat import END_NAME, ERROR_NAME
from grammar_engine.grammar.model import Precedence, Terminal
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.bison.tokens import literal_value, spelling
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token

BUILT_IN = (ERROR_NAME, "YYerror", "YYEOF", "YYUNDEF")


@dataclass(eq=False, slots=True)
class TokenSymbol:
    span: Span
    first_spelling: str
    identifier: str | None = None
    literal: str | None = None
    name: str | None = None
    """The spelling that rules use first."""
    precedence: Precedence | None = None
    precedence_span: Span | None = None
    has_alias: bool = False
    is_implicit: bool = False


class TokenTable:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        nowhere = Span(reading.path, 0, 0)
        failure = TokenSymbol(nowhere, ERROR_NAME, name=ERROR_NAME, is_implicit=True)
        end = TokenSymbol(nowhere, END_NAME, name=END_NAME, is_implicit=True)
        invalid = TokenSymbol(nowhere, "YYUNDEF", is_implicit=True)
        self._symbols = {ERROR_NAME: failure, "YYerror": failure, "YYEOF": end, "YYUNDEF": invalid}

    def find(self, token: Token) -> TokenSymbol | None:
        """A literal needs no declaration."""
        return self._symbols.get(token.text) if token.kind == "name" else self.declare(token)

    def known(self, token: Token) -> TokenSymbol | None:
        return self._symbols.get(_key(token))

    def declare(self, token: Token) -> TokenSymbol:
        key = _key(token)
        if key not in self._symbols:
            symbol = self._symbols[key] = TokenSymbol(token.span, spelling(token))
            if token.kind == "name":
                symbol.identifier = token.text
            else:
                symbol.literal, symbol.is_implicit = literal_value(token), True
            if token.kind == "character" and (len(symbol.literal or "") != 1 or not token.text.isascii()):
                self._refuse_character(token)
        return self._symbols[key]

    def _refuse_character(self, token: Token) -> None:
        cause = "a literal in single quotes must be one ASCII character"
        if token.text == "''":
            self._reading.malformed(token.span, f"{cause}; an empty alternative is written `%empty`")
        else:
            self._reading.slip(token.span, cause, '"{}"'.format(token.text[1:-1].replace('"', '\\"')))

    def add_alias(self, symbol: TokenSymbol, alias: Token) -> None:
        """As in Bison, a second alias is a token of its own."""
        if not symbol.has_alias and _key(alias) not in self._symbols:
            self._symbols[_key(alias)] = symbol
            symbol.has_alias, symbol.literal = True, symbol.literal or literal_value(alias)
        elif self.known(alias) is not symbol:
            owner = symbol.first_spelling if symbol.has_alias else alias.text
            problem = "has an alias already" if symbol.has_alias else "stands for another token already"
            self._reading.report(warning(alias.span, "duplicate", f"{quoted(owner)} {problem}"))

    def make_end(self, symbol: TokenSymbol) -> None:
        """The token with the number 0 is the end of the input."""
        symbol.name, symbol.is_implicit = END_NAME, True
        self._symbols["YYEOF"] = symbol

    def set_precedence(self, token: Token, precedence: Precedence) -> None:
        symbol = self.declare(token)
        if symbol.precedence_span:
            first = Related(symbol.precedence_span, "first given here")
            self._reading.report(
                error(token.span, "duplicate", f"{quoted(token.text)} has a precedence already", first)
            )
        else:
            symbol.precedence, symbol.precedence_span = precedence, token.span

    def check_precedence_spellings(self) -> None:
        """`%left "+"` does nothing for `'+'`. The rules must have been read."""
        used = {each.literal: each for each in self._symbols.values() if each.name and not each.precedence}
        for symbol in dict.fromkeys(self._symbols.values()):
            if symbol.precedence_span and not symbol.name and symbol.literal and (other := used.get(symbol.literal)):
                message = f"this gives no precedence to {quoted(other.first_spelling)}, which is another token to Bison"
                self._reading.report(warning(symbol.precedence_span, "unused", message))

    def name_of(self, symbol: TokenSymbol, use: Token) -> str:
        symbol.name = symbol.name or spelling(use)
        return symbol.name

    def terminals(self) -> dict[str, Terminal]:
        """Longer literals rank first, as they would in a generated lexer."""
        symbols = list(dict.fromkeys(self._symbols.values()))
        ranks = {symbol: rank for rank, symbol in enumerate(sorted(symbols, key=lambda each: -len(each.literal or "")))}
        terminals = (
            Terminal(
                symbol.name or symbol.first_spelling,
                symbol.span,
                Pattern(symbol.literal, True) if symbol.literal and symbol.name != END_NAME else None,
                anonymous=symbol.is_implicit,
                rank=ranks[symbol],
                precedence=symbol.precedence,
                identifier=symbol.identifier,
            )
            for symbol in symbols
        )
        return {terminal.name: terminal for terminal in terminals}


def _key(token: Token) -> str:
    """Two spellings of one character are one token; two spellings of one string are not."""
    return f"'{literal_value(token)}" if token.kind == "character" else spelling(token)
