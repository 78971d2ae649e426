"""Sets, tables and traces as text in columns."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from grammar_engine.course.sheets import RuleSets, Sheet
from grammar_engine.grammar.wording import printable
from parsewright.cli.output.terminal import width_of

_WIDEST_GRID = 200
_WIDEST_PADDING = 100


def in_columns(rows: Sequence[Sequence[str]], to_the_right: int = -1) -> Iterator[str]:
    """The first row is the heading."""
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [min(max(map(width_of, column)), _WIDEST_PADDING) for column in zip(*rows, strict=True)]
    for row in (rows[0], ["─" * width for width in widths], *rows[1:]):
        gaps = [" " * (width - width_of(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = (gaps[index] + cell if index == to_the_right else cell + gaps[index] for index, cell in enumerate(row))
        yield "  ".join(cells).rstrip()


def sets_lines(sets: Iterable[RuleSets]) -> Iterator[str]:
    rows = [
        (each.rule, _braced([*each.first, "ε"] if each.is_nullable else each.first), _braced(each.follow))
        for each in sets
    ]
    return in_columns([("Rule", "FIRST", "FOLLOW"), *rows])


def sheet_lines(sheet: Sheet, corner: str) -> Iterator[str]:
    """A grid, or a list for each row where a grid would be too wide to read."""
    has_gotos = len(sheet.columns) > sheet.terminal_count
    if has_gotos:
        yield from (printable(f"({number}) {text}") for number, text in enumerate(sheet.productions) if number)
        yield ""
    lines = list(_grid(sheet, corner)) if 3 * len(sheet.columns) < _WIDEST_GRID else []
    if lines and len(lines[1]) <= _WIDEST_GRID:
        if has_gotos:
            yield (" " * (lines[1].index(" ") + 2) + "ACTION").ljust(_goto_column(lines[1], sheet) - 1) + " GOTO"
        yield from lines
        return
    for label, row in sheet.rows.items():
        yield printable(f"{corner} {label}")
        entries = sorted((" / ".join(cell), column) for column, cell in row.items())
        for text, group in groupby(entries, key=lambda entry: entry[0]):
            columns = [column for _, column in group]
            action = text if columns[0] < sheet.terminal_count else f"go to {text}"
            yield printable(f"  {action}  on {' '.join(sheet.columns[column] for column in columns)}")


def _grid(sheet: Sheet, corner: str) -> Iterator[str]:
    joint = "/" if len(sheet.columns) > sheet.terminal_count else " / "
    rows = [
        [label, *(joint.join(row.get(column, ())) for column in range(len(sheet.columns)))]
        for label, row in sheet.rows.items()
    ]
    return in_columns([[corner, *sheet.columns], *rows])


def _goto_column(ruler: str, sheet: Sheet) -> int:
    return sum(len(part) + 2 for part in ruler.split()[: sheet.terminal_count + 1])


def _braced(words: list[str]) -> str:
    return f"{{ {', '.join(words)} }}" if words else "{ }"
