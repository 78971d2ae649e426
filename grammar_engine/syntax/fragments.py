"""Gives the substring parser a stretch of a document, or a piece of text by itself."""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.modes import Modes
from grammar_engine.lexer.reader import Reader, TokenSets
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.stack import Stack
from grammar_engine.syntax.substring.flanks import Symbols
from grammar_engine.syntax.substring.parser import SubstringParser
from grammar_engine.syntax.substring.tables import SubstringTables
from grammar_engine.syntax.tree import ERROR, NO_NODE, RULE, SCANNED

Piece = tuple[int, int, int]
"""A symbol, and the offsets of its text."""

# Farther than this from both ends of a stretch, we trust the tree and read its subtrees as single symbols.
_MARGIN: Final = 200
_NEARBY: Final = 40
_LONGEST_KEYWORD: Final = 40
_REMEMBERED: Final = 4096


@final
class Fragments:
    """The substring parser of one document. It remembers its verdicts, so an edit elsewhere runs nothing again."""

    def __init__(self, parser: Parser, tables: Callable[[], SubstringTables]) -> None:
        self._parser = parser
        self._tables = tables
        self._verdicts: dict[tuple[Symbols, ...], int] = {}
        self._keywords: dict[str, int] | None = None
        self._latest: tuple[tuple[Symbols, ...], int] = ((), 0)
        """One completion asks `acceptable_after` the same several times."""
        self._pending = Stack()

    def misfit(self, start: int, end: int, then: tuple[int, ...]) -> Piece | None:
        """Where the text between two offsets, and then some tokens without text, fit nowhere in the language."""
        # Most mistakes show within a few tokens.
        for low in (end - _NEARBY, start) if start < end - _NEARBY else (start,):
            pieces = self.pieces(low, end) + [(terminal, end, end) for terminal in then]
            symbols = tuple([self._readings(piece) for piece in pieces])
            if symbols not in self._verdicts:
                if len(self._verdicts) > _REMEMBERED:
                    self._verdicts.clear()
                self._verdicts[symbols] = self._run(symbols)[1]
            if self._verdicts[symbols] < len(pieces):
                return pieces[self._verdicts[symbols]]
        return None

    def is_exact(self, start: int, end: int) -> bool:
        """Whether a stretch is short enough to be read token by token."""
        return end - start <= 2 * _MARGIN

    def acceptable_after(self, start: int, end: int) -> int:
        """The terminals that can follow a stretch anywhere in the language; none if it is empty or fits nowhere."""
        symbols = tuple([self._readings(piece) for piece in self.pieces(start, end)])
        if symbols != self._latest[0]:
            parser, count = self._run(symbols)
            self._latest = (symbols, parser.acceptable() if count == len(symbols) > 0 else 0)
        return self._latest[1]

    def pieces(self, start: i64, end: i64) -> list[Piece]:
        """What lies wholly between two offsets, in O(log n) pieces beyond the margins."""
        tree = self._parser.tree
        pieces: list[Piece] = []
        pending = self._pending
        pending.size = 0
        pending.push(tree.root)
        offset: i64 = 0
        while pending.size and offset <= end:
            node = pending.pop()
            while offset + tree.width(node) < start and tree.thread(node) != NO_NODE:
                offset, node = offset + tree.width(node), tree.thread(node)
            if tree.thread(node) != NO_NODE:
                pending.push(tree.thread(node))
            stop = offset + tree.width(node)
            is_trusted = start + _MARGIN <= offset and stop <= end - _MARGIN and not tree.has(node, ERROR)
            if stop <= start or not tree.has(node, SCANNED) or (is_trusted and self._parser.is_whole_rounds(node)):
                offset = stop
            elif tree.is_leaf(node) or (is_trusted and tree.kind(node) == RULE):
                text_start = offset + (tree.padding(node) if tree.is_leaf(node) else 0)
                if start <= text_start and stop <= end and tree.symbol(node) != END and (offset < end or offset < stop):
                    pieces.append((int(tree.symbol(node)), int(text_start), int(stop)))
                offset = stop
            else:
                pending.push(tree.first_child(node))
        return pieces

    def _readings(self, piece: Piece) -> Symbols:
        """After a wrong repair, a scanner that goes by context may have taken a keyword for a name."""
        symbol, start, end = piece
        if not self._parser.dfa.is_contextual or end - start > _LONGEST_KEYWORD:
            return (symbol,)
        if symbol > END and (others := self._parser.terminals_for(start, end)):
            return (symbol, *[each for each in others if each not in (symbol, END)])
        if self._keywords is None:
            grammar = self._tables().items.grammar
            self._keywords = {word: each for each in range(grammar.terminal_count) if (word := grammar.literal(each))}
        keyword = self._keywords.get(self._parser.text.slice(start, end), symbol)
        return (symbol,) if keyword == symbol else (symbol, keyword)

    def _run(self, symbols: tuple[Symbols, ...]) -> tuple[SubstringParser, int]:
        """Also gives how many of the symbols fit."""
        parser = SubstringParser(self._tables())
        for count, readings in enumerate(symbols):
            if readings[0] < END or not parser.feed(readings):
                return parser, count
        return parser, len(symbols)


def read_fragment(text: str, dfa: Dfa, tables: SubstringTables) -> tuple[SubstringParser, list[Piece], bool]:
    """The parser after the tokens of a text, those tokens, and whether all fit; if not, the last one does not."""
    parser, scanner, modes = SubstringParser(tables), Scanner(dfa, StringSource(text)), Modes(dfa.lexicon.layout)
    tokens: list[Piece] = []
    position: i64 = 0
    mode: i64 = 0
    last: i64 = len(text.rstrip())
    while position < last:
        acceptable = parser.acceptable()
        reader = Reader(TokenSets(dfa, [acceptable]), modes, scanner)
        reader.read(position, 0, mode)
        terminal, start, end, after = int(scanner.terminal), int(scanner.start), int(scanner.end), reader.mode_if_taken
        if terminal == END:
            break
        tokens.append((terminal, start, end))
        readings = [terminal]
        if terminal > END and dfa.is_contextual:
            # With no context, a keyword may as well be a name.
            other = Reader(TokenSets(dfa, [acceptable & ~(1 << terminal)]), modes, scanner)
            other.read(position, 0, mode)
            if scanner.terminal > END and (scanner.start, scanner.end) == (start, end):
                readings.append(int(scanner.terminal))
        if terminal < END or not parser.feed(tuple(readings)):
            return parser, tokens, False
        position, mode = end, after
    return parser, tokens, True
