"""The parsing tables and the LR states as compact data, which the page's script shows a part at a time."""

from collections import Counter, defaultdict
from functools import cached_property
from itertools import pairwise

from grammar_engine.course.notation import state_numbers, symbol_texts
from grammar_engine.course.sheets import Sheet, ll_sheet, lr_sheet
from grammar_engine.tables.conflict import Conflict
from grammar_engine.tables.lr.lr0 import Automaton
from grammar_engine.tables.methods import Tables, method_name
from parsewright.report.markup import visible
from parsewright.report.numbering import Numbering
from parsewright.report.places import Anchors

_BLOCK = 32
_MAX_LISTED_BLOCKS = 1_000_000


class Table:
    """For one token of lookahead, as `analyze --table` prints it."""

    key: str

    def __init__(self, tables: Tables, method: str, sheet: Sheet, places: Anchors) -> None:
        self.tables = tables
        self.method = method
        self.name = method_name(method, 1)
        self.sheet = sheet
        self.labels = list(sheet.rows)
        self.names = symbol_texts(tables.grammar)
        self.explanations: dict[str, str] = {}
        """From the anchor of a cell to that of the conflict that explains it."""
        self._places = places
        self._columns = {name: column for column, name in enumerate(sheet.columns[: sheet.terminal_count])}

    @cached_property
    def contested(self) -> list[tuple[int, int]]:
        """The row and column of each cell with several entries."""
        rows = enumerate(self.sheet.rows.values())
        return sorted((index, column) for index, row in rows for column, cell in row.items() if len(cell) > 1)

    def cell_anchor(self, row: int, column: int) -> str:
        return f"{self.key}-cell-{row}-{column}"

    def column_of(self, conflict: Conflict) -> int:
        return self._columns[self.names[conflict.lookahead[0]]]

    def data(self) -> dict[str, object]:
        """Rows are cut into blocks, which repeat a lot once each row's commonest cell has been set apart.

        In a block, 0 is an empty cell and 1 is that commonest one. A row is that cell and then its blocks. In a
        table with too many to list, -n stands for n empty ones, and the empty ones at a row's end are left out.
        """
        cells: Numbering[tuple[str, ...]] = Numbering({(): 0, ("",): 1})
        blocks: Numbering[tuple[int, ...]] = Numbering()
        rows, width = [], len(range(0, len(self.sheet.columns), _BLOCK))
        lists_all = width * len(self.sheet.rows) <= _MAX_LISTED_BLOCKS
        for row in self.sheet.rows.values():
            numbers = list(map(cells.__getitem__, map(tuple, row.values())))
            commonest, count = Counter(numbers).most_common(1)[0] if numbers else (0, 0)
            if count <= 1:
                commonest = 0
            filled: defaultdict[int, list[int]] = defaultdict(lambda: [0] * _BLOCK)
            for column, cell in zip(row, numbers, strict=True):
                filled[column // _BLOCK][column % _BLOCK] = 1 if cell == commonest else cell
            rows.append([commonest])
            for before, at in pairwise([-1, *(range(width) if lists_all else sorted(filled))]):
                if at > before + 1:
                    rows[-1].append(before + 1 - at)
                rows[-1].append(blocks[tuple(filled[at])])
        entries: Numbering[str] = Numbering()
        return {
            "columns": [visible(name) for name in self.sheet.columns],
            "terminalCount": self.sheet.terminal_count,
            "rows": rows,
            "blockSize": _BLOCK,
            "blocks": list(blocks),
            "cells": [[entries[entry] for entry in cell] for cell in cells],
            "entries": [visible(entry) for entry in entries],
            "explanations": self.explanations,
        }

    def _rule_anchor(self, symbol: int) -> str | None:
        grammar = self.tables.grammar
        return None if grammar.is_terminal(symbol) else self._places.rule_anchor(grammar.nonterminal(symbol).rule)


class TopDownTable(Table):
    key = "ll"

    def __init__(self, tables: Tables, places: Anchors) -> None:
        super().__init__(tables, "ll", ll_sheet(tables.grammar, tables.sets), places)
        symbols = dict.fromkeys(production.lhs for production in tables.grammar.productions[1:])
        self._rows = {symbol: row for row, symbol in enumerate(symbols)}

    def row_of(self, conflict: Conflict) -> int:
        return self._rows[self.tables.grammar.productions[conflict.productions[0]].lhs]

    def data(self) -> dict[str, object]:
        labels, anchors = map(visible, self.labels), map(self._rule_anchor, self._rows)
        return super().data() | {"labels": list(labels), "anchors": list(anchors)}


class BottomUpTable(Table):
    key = "lr"

    def __init__(self, tables: Tables, method: str, places: Anchors) -> None:
        """Raises LimitError."""
        self.table = tables.lr(method)
        self.numbers = state_numbers(self.table)
        super().__init__(tables, method, lr_sheet(self.table), places)

    def rows_of(self, automaton: Automaton) -> dict[int, int]:
        """For each of its states, the row that the same input leads to: more lookahead may have split states."""
        if automaton is self.table.automaton:
            return self.numbers
        ours, order = {0: 0}, [0]
        for state in order:
            for symbol, target in automaton.transitions[state].items():
                if target not in ours and self.table.automaton.transitions[ours[state]][symbol] in self.numbers:
                    ours[target] = self.table.automaton.transitions[ours[state]][symbol]
                    order.append(target)
        return {state: self.numbers[own] for state, own in ours.items()}

    def data(self) -> dict[str, object]:
        grammar, items, kernels = self.tables.grammar, self.tables.items, self.table.automaton.kernels
        parents: dict[int, int] = {}
        for state, number in self.numbers.items():
            for target in self.table.successors(state):
                parents.setdefault(target, number)
        return super().data() | {
            "symbols": [visible(name) for name in self.names],
            "anchors": [self._rule_anchor(symbol) for symbol in range(grammar.symbol_count)],
            "productions": [[production.lhs, *production.rhs] for production in grammar.productions],
            "kernels": [[(items.production[item], items.dot(item)) for item in kernels[at]] for at in self.numbers],
            "parents": [parents.get(state) for state in self.numbers],
        }
