"""What a scanner remembers between tokens, as numbers: start conditions, variables of actions, and indentation."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.lexer_model import Memory
from grammar_engine.lexer.conditions import INITIAL, Conditions
from grammar_engine.lexer.lexicon import Layout
from grammar_engine.lexer.scanner import BAD_INDENT

NO_TOKEN: Final = -100

_SETTLED: Final = -1
_NO_BLOCK: Final = -1


@final
class Mode:
    def __init__(
        self, conditions: Conditions, memory: Memory, block: int, brackets: int, column: int, is_line_empty: bool
    ) -> None:
        self.conditions = conditions
        self.memory = memory
        self.block = block
        self.brackets = brackets
        self.column = column
        """The indentation of a new line, until the tokens for it have been given."""
        self.is_line_empty = is_line_empty


@final
class Modes:
    """Mode 0 is the one at the start of a text."""

    def __init__(self, layout: Layout | None) -> None:
        self._layout = layout
        self.all: list[Mode] = []
        self._numbers: dict[tuple[Conditions, Memory, int, int, int, bool], int] = {}
        self._blocks: list[tuple[int, int, bool]] = []
        """The one around it, its column, and whether the parser knows of it."""
        self._block_numbers: dict[tuple[int, int, bool], int] = {}
        self._number(INITIAL, (), _NO_BLOCK, 0, _SETTLED, True)

    def with_conditions(self, number: i64, conditions: Conditions, memory: Memory) -> i64:
        mode = self.all[number]
        if conditions == mode.conditions and memory == mode.memory:
            return number
        return self._number(conditions, memory, mode.block, mode.brackets, mode.column, mode.is_line_empty)

    def layout_token(self, number: i64, is_at_end: bool) -> tuple[i64, i64, i64]:
        """The token that a change of indentation calls for, or NO_TOKEN; the modes if it is taken and if skipped.

        A block that the parser has skipped or given up ends without a token, so that one mistake is one error.
        """
        mode, layout = self.all[number], self._layout
        assert layout is not None
        block = mode.block
        if mode.column == _SETTLED and not is_at_end:
            return NO_TOKEN, number, number
        while block != _NO_BLOCK and (is_at_end or mode.column < self._blocks[block][1]):
            outer, _, is_known = self._blocks[block]
            if not is_at_end and mode.column > self._column(outer):
                after = self._moved(mode, self._block(outer, mode.column, is_known), _SETTLED)
                return BAD_INDENT, after, after
            if is_known:
                after = self._moved(mode, outer, mode.column)
                return layout.dedent, after, after
            block = outer
        if is_at_end or mode.column == self._column(block):
            after = self._moved(mode, block, _SETTLED)
            return NO_TOKEN, after, after
        taken, skipped = self._block(block, mode.column, True), self._block(block, mode.column, False)
        return layout.indent, self._moved(mode, taken, _SETTLED), self._moved(mode, skipped, _SETTLED)

    def after_newline(self, number: i64, column: int) -> i64:
        mode = self.all[number]
        return self._number(mode.conditions, mode.memory, mode.block, mode.brackets, column, True)

    def after_token(self, number: i64, terminal: int) -> i64:
        mode, layout = self.all[number], self._layout
        if layout is None:
            return number
        brackets = max(0, mode.brackets + (terminal in layout.openers) - (terminal in layout.closers))
        if brackets == mode.brackets and not mode.is_line_empty:
            return number
        return self._number(mode.conditions, mode.memory, mode.block, brackets, mode.column, False)

    def after_missing(self, number: i64, symbol: int) -> i64:
        mode, layout = self.all[number], self._layout
        if layout is None:
            return number
        if symbol == layout.indent:
            return self._moved(mode, self._block(mode.block, self._column(mode.block), True), mode.column)
        if symbol == layout.dedent and mode.block != _NO_BLOCK:
            outer, column, _ = self._blocks[mode.block]
            return self._moved(mode, self._block(outer, column, False), mode.column)
        return self.after_token(number, symbol) if symbol in layout.openers or symbol in layout.closers else number

    def _column(self, block: int) -> int:
        return 0 if block == _NO_BLOCK else self._blocks[block][1]

    def _block(self, outer: int, column: int, is_known: bool) -> int:
        key = (outer, column, is_known)
        if key not in self._block_numbers:
            self._block_numbers[key] = len(self._blocks)
            self._blocks.append(key)
        return self._block_numbers[key]

    def _moved(self, mode: Mode, block: int, column: int) -> int:
        return self._number(mode.conditions, mode.memory, block, mode.brackets, column, mode.is_line_empty)

    def _number(
        self, conditions: Conditions, memory: Memory, block: int, brackets: int, column: int, is_line_empty: bool
    ) -> int:
        key = (conditions, memory, block, brackets, column, is_line_empty)
        if key not in self._numbers:
            self._numbers[key] = len(self.all)
            self.all.append(Mode(conditions, memory, block, brackets, column, is_line_empty))
        return self._numbers[key]
