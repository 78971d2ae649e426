"""Between offsets in code points and a client's positions."""

from lsprotocol import types

from grammar_engine.syntax.text import Measure, Text


def measure_for(encoding: str | None) -> Measure:
    if encoding == types.PositionEncodingKind.Utf32:
        return len
    return _utf8_units if encoding == types.PositionEncodingKind.Utf8 else _utf16_units


def offset_of(text: Text, position: types.Position) -> int:
    return text.offset(position.line, position.character)


def range_of(text: Text, start: int, end: int) -> types.Range:
    first, last = (types.Position(*text.position(min(offset, text.length))) for offset in (start, end))
    return types.Range(first, last)


def range_value(text: Text, start: int, end: int) -> dict[str, object]:
    """As plain JSON, where there are many."""
    (first, left), (last, right) = text.position(min(start, text.length)), text.position(min(end, text.length))
    return {"start": {"line": first, "character": left}, "end": {"line": last, "character": right}}


def _utf8_units(text: str) -> int:
    return len(text) if text.isascii() else len(text.encode("utf-8", "surrogatepass"))


def _utf16_units(text: str) -> int:
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2
