"""Between offsets in code points and a client's positions."""

from lsprotocol import types

from grammar_engine.syntax.text import Measure, Text


def measure_for(encoding: str | None) -> Measure:
    if encoding == types.PositionEncodingKind.Utf32:
        return len
    return _utf8_units if encoding == types.PositionEncodingKind.Utf8 else _utf16_units


def offset_of(text: Text, position: types.Position) -> int:
    return text.offset(position.line, position.character)


def offsets_of(text: Text, place: types.Range) -> tuple[int, int]:
    return offset_of(text, place.start), offset_of(text, place.end)


def whole_lines(text: Text, start: int, end: int) -> tuple[int, int]:
    """The offsets of the lines that a stretch touches, without the last line break."""
    return text.line_start(text.line_of(start)), text.line_end(text.line_of(end))


def range_of(text: Text, start: int, end: int) -> types.Range:
    return types.Range(types.Position(*text.editor_position(start)), types.Position(*text.editor_position(end)))


def range_value(text: Text, start: int, end: int) -> dict[str, object]:
    """As plain JSON, where there are many."""
    (first, left), (last, right) = text.editor_position(start), text.editor_position(end)
    return {"start": {"line": first, "character": left}, "end": {"line": last, "character": right}}


def range_json(text: Text, start: int, end: int) -> str:
    """Written out, where each keystroke has many."""
    return json_between(text.editor_position(start), text.editor_position(end))


def json_between(start: tuple[int, int], end: tuple[int, int]) -> str:
    """The range between two places, each a line and a column."""
    (first, left), (last, right) = start, end
    return f'{{"start":{{"line":{first},"character":{left}}},"end":{{"line":{last},"character":{right}}}}}'


def _utf8_units(text: str) -> int:
    return len(text) if text.isascii() else len(text.encode("utf-8", "surrogatepass"))


def _utf16_units(text: str) -> int:
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2
