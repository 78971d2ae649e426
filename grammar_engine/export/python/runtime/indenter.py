"""The `indent` setting. It follows `lexer/reader.py` and `lexer/modes.py`."""

from __future__ import annotations

from collections.abc import Set
from typing import NamedTuple

from grammar_engine.export.python.runtime.tokens import END, Token, TokenSource, syntax_error


class Layout(NamedTuple):
    newline: str
    indent: str
    dedent: str
    openers: Set[str]
    closers: Set[str]
    tab_width: int


class Indenter:
    """Adds a token where a block starts or ends, and drops the line breaks inside brackets."""

    def __init__(self, scanner: TokenSource, layout: Layout) -> None:
        self.scanner, self.layout, self.text = scanner, layout, scanner.text
        self.blocks = [0]  # The column of each that is open.
        self.column = self.brackets = self.offset = 0
        self.is_line_empty = True

    def next_token(self, then: Set[str] | None) -> Token:
        layout = self.layout
        self.column = 0 if self.is_line_empty and self.offset == len(self.text) else self.column
        if self.column != self.blocks[-1]:
            return self.block_token()
        wanted = None if then is None else {*then, layout.newline}
        token = self.scanner.next_token(wanted)
        while token.kind == layout.newline and self.brackets:
            token = self.scanner.next_token(wanted)
        if token.kind == END:
            if self.is_line_empty or self.brackets or (then is not None and layout.newline not in then):
                self.column = 0
                return self.block_token() if len(self.blocks) > 1 else token
            token = token._replace(kind=layout.newline)  # The last line has no line break.
        self.offset, self.is_line_empty = token.end, token.kind == layout.newline
        self.brackets = max(0, self.brackets + (token.kind in layout.openers) - (token.kind in layout.closers))
        if self.is_line_empty:
            _, line_break, blanks = self.text[token.start : token.end].rpartition("\n")
            self.column = blanks.count(" ") + blanks.count("\t") * layout.tab_width if line_break else 0
        return token

    def block_token(self) -> Token:
        if self.column > self.blocks[-1]:
            self.blocks.append(self.column)
            return Token(self.layout.indent, self.offset, self.offset)
        self.blocks.pop()
        if self.column > self.blocks[-1]:
            raise syntax_error(self.text, self.offset, "expected the indentation of a block that is still open")
        return Token(self.layout.dedent, self.offset, self.offset)
